"""The renormalisation of QCD corrections, in Feynman gauge.

alpha_s is that of MS-bar with the massless quarks. The loops of massive quarks are subtracted at zero momentum, and
their masses and fields are on shell. A self-energy on a massless leg is scaleless, unless a massive quark runs in it.
Each constant is in units of g_s^2/(16 pi^2) (4 pi)^ep r_Gamma, as a map from the order in ep to its value.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...algebra.rational import Rational
from ..helicities.amplitudes import KinematicSite
from ..helicities.arithmetic import Number
from ..helicities.inputs import SCALE
from ..helicities.tables import HelicityTable
from ..models.records import Particle

CA, CF, TF = Rational.of(3), Rational.of(4) / 3, Rational.of(1) / 2

Constant = Mapping[int, Number]


@dataclass(frozen=True)
class QcdContent:
    """What the counterterms of a process depend on."""

    coupling: str  # the symbol of g_s
    power: int  # of g_s in the trees
    legs: tuple[Particle, ...]  # the coloured ones
    light_flavours: int
    heavy_masses: tuple[str, ...]  # one symbol for each massive quark


def beta0(flavours: int) -> Rational:
    """11/3 CA - 4/3 TF nf."""
    return CA * 11 / 3 - TF * 4 * flavours / 3


def loop_factor(content: QcdContent, site: KinematicSite) -> Number:
    """g_s^2/(16 pi^2), which is alpha_s/(4 pi)."""
    return site.symbol(content.coupling) ** 2 / (16 * site.symbol("pi_") ** 2)


class OnShellConstants:
    """The counterterms, with UV and IR poles identified."""

    def __init__(self, content: QcdContent, site: KinematicSite) -> None:
        self._content, self._site = content, site

    def _logarithm(self, mass: str) -> Number:
        return self._site.numbers.function("log", self._site.symbol(SCALE) / self._site.symbol(mass) ** 2)

    def mass(self, mass: str) -> Constant:
        """delta m/m = -CF (3/ep + 4 + 3 log(mu^2/m^2))."""
        cf = self._site.value(CF)
        return {-1: -3 * cf, 0: -cf * (4 + 3 * self._logarithm(mass))}

    def field(self, particle: Particle) -> Constant:
        """delta Z2 = delta m/m for a massive quark, and 0 for a massless one. delta Z3 = -(the massive loops)."""
        if particle.is_quark:
            return self.mass(particle.mass) if particle.mass else {}
        return {order: -value for order, value in self._heavy_loops().items()}

    def coupling(self) -> Constant:
        """delta g/g = -beta0(light flavours)/(2 ep) + (the massive loops)/2."""
        loops = self._heavy_loops()
        return {-1: (loops[-1] - self._site.value(beta0(self._content.light_flavours))) / 2, 0: loops[0] / 2}

    def _heavy_loops(self) -> Constant:
        """The vacuum polarisation at zero momentum: 4/3 TF (1/ep + log(mu^2/m^2)) for each massive quark."""
        weight, masses = self._site.value(TF * 4 / 3), self._content.heavy_masses
        return {-1: weight * len(masses), 0: weight * sum(map(self._logarithm, masses))}


class UltravioletConstants:
    """The UV poles of the counterterms alone, in which a quark's mass makes no difference."""

    def __init__(self, content: QcdContent, site: KinematicSite) -> None:
        self._flavours, self._value = content.light_flavours + len(content.heavy_masses), site.value

    def mass(self, mass: str) -> Constant:
        """delta m/m = -3 CF/ep."""
        return {-1: self._value(-3 * CF)}

    def field(self, particle: Particle) -> Constant:
        """delta Z2 = -CF/ep, and delta Z3 = (5/3 CA - 4/3 TF nf)/ep."""
        return {-1: self._value(-CF if particle.is_quark else CA * 5 / 3 - TF * 4 * self._flavours / 3)}

    def coupling(self) -> Constant:
        """delta g/g = -beta0/(2 ep)."""
        return {-1: self._value(-beta0(self._flavours) / 2)}


def renormalised(
    bare: HelicityTable,
    tree: HelicityTable,
    mass_shifts: Mapping[str, HelicityTable],
    constants: OnShellConstants | UltravioletConstants,
    content: QcdContent,
    site: KinematicSite,
) -> HelicityTable:
    """M1 + (n delta g/g + sum over legs of delta Z/2) M0 + sum over massive quarks of (delta m/m) m dM0/dm.

    The derivative acts on propagators and Yukawa couplings. With four-dimensional legs, a tree does not depend on ep.
    """
    factors = [(content.power, constants.coupling())]
    factors += [(site.value(Rational.of(1) / 2), constants.field(particle)) for particle in content.legs]
    overall = {order: sum(weight * constant.get(order, 0) for weight, constant in factors) for order in (-1, 0)}
    terms = [(overall, tree), *((constants.mass(mass), shift) for mass, shift in mass_shifts.items())]
    unit = loop_factor(content, site)
    total = {order: dict(vector) for order, vector in bare.items()}
    for constant, table in terms:
        for order, value in constant.items():
            vector = total.setdefault(order, {})
            for colour, numbers in table.get(0, {}).items():
                vector[colour] = _plus(vector.get(colour), unit * value, numbers)
    return total


def _plus(earlier: Sequence[Number] | None, factor: Number, numbers: Sequence[Number]) -> list[Number]:
    if earlier is None:
        return [factor * number for number in numbers]
    return [old + factor * number for old, number in zip(earlier, numbers, strict=True)]
