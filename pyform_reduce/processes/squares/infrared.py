"""The infrared poles that a renormalised QCD correction must have.

They are those of S. Catani, hep-ph/9802439, and with massive quarks those of S. Catani, S. Dittmaier and Z. Trocsanyi,
hep-ph/0011222. In units of alpha_s/(2 pi), with s_jk = 2 p_j.p_k, the poles of 2 Re(M0* M1) are those of

    <M0| sum over j != k of T_j.T_k (mu^2/s_jk)^ep V_jk - sum over j of gamma_j/ep |M0>.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations

from ...algebra.rational import Rational
from ..diagrams.diagram import ExternalLeg
from ..helicities.amplitudes import KinematicSite
from ..helicities.arithmetic import Number, dot
from ..helicities.colour import ColourCharge
from ..helicities.inputs import SCALE
from ..models.records import Particle
from .counterterms import CF, QcdContent, beta0


def predicted_poles(
    legs: Sequence[ExternalLeg],
    content: QcdContent,
    correlation: Callable[[tuple[ColourCharge, ColourCharge]], Number],
    site: KinematicSite,
) -> dict[int, Number]:
    """The coefficients of 1/ep^2 and 1/ep, divided by the Born term. `correlation` is <T_j.T_k> divided by it too."""
    poles = {-2: 0, -1: -sum(site.value(_gamma(particle, content)) for particle in content.legs)}
    for j, k in combinations([leg for leg in legs if leg.particle.colour != 1], 2):
        both_orders = 2 * correlation((_charge(j), _charge(k)))
        for order, value in _dipole(j, k, site).items():
            poles[order] = poles[order] + both_orders * value
    return poles


def _gamma(particle: Particle, content: QcdContent) -> Rational:
    """CF for a massive quark, 3/2 CF for a massless one, and beta0/2 for a gluon."""
    if particle.is_quark:
        return CF if particle.mass else CF * 3 / 2
    return beta0(content.light_flavours) / 2


def _dipole(j: ExternalLeg, k: ExternalLeg, site: KinematicSite) -> dict[int, Number]:
    """The poles of (mu^2/s)^ep V, with the relative velocity v:

    no mass: V = 1/ep^2        one: V = 1/(2 ep^2) + log(m^2/s)/(2 ep)        two: V = log((1-v)/(1+v))/(2 v ep)
    """

    def log(value: Number) -> Number:
        return site.numbers.function("log", value).real

    s, mu2 = 2 * dot(site.vectors[j.momentum], site.vectors[k.momentum]), site.symbol(SCALE)
    masses = [site.symbol(leg.particle.mass) for leg in (j, k) if leg.particle.mass]
    if not masses:
        return {-2: 1, -1: log(mu2 / s)}
    if len(masses) == 1:
        return {-2: site.value(Rational.of(1) / 2), -1: (log(mu2 / s) + log(masses[0] ** 2 / s)) / 2}
    one_minus_v2 = (2 * masses[0] * masses[1] / s) ** 2
    v = site.numbers.sqrt(1 - one_minus_v2)
    return {-1: log(one_minus_v2 / (1 + v) ** 2) / (2 * v)}


def _charge(leg: ExternalLeg) -> ColourCharge:
    assert leg.colour_index is not None
    return ColourCharge(leg.colour_index, leg.inflowing.anti().colour)
