"""Particles and vertices, as every model gives them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from .coupling import ZERO, Coupling

GHOST, SCALAR, FERMION, VECTOR = -1, 1, 2, 3
"""Spins as UFO counts them: 2 s + 1, and -1 for a ghost."""

Orders = tuple[tuple[str, int], ...]
"""The powers of the couplings, such as (("QCD", 2), ("QED", 1)): sorted, and without zeros."""


@dataclass(frozen=True)
class Particle:
    """A particle or an antiparticle. Its mass and width are symbols of the model, or None where they vanish."""

    name: str
    antiname: str
    pdg: int  # negative for an antiparticle
    spin: int
    colour: int = 1  # 1, 3, -3 or 8
    charge: Fraction = Fraction(0)
    mass: str | None = None
    width: str | None = None
    is_goldstone: bool = False
    yukawa_mass: str | None = None  # the symbol that stands for the mass in couplings, if the model has a second one
    unsupported: str = ""  # why no amplitude can hold it

    @property
    def is_self_conjugate(self) -> bool:
        """Whether it is its own antiparticle."""
        return self.name == self.antiname

    @property
    def is_quark(self) -> bool:
        """Whether it is a fermion in the triplet or antitriplet."""
        return self.spin == FERMION and abs(self.colour) == 3

    @property
    def is_physical(self) -> bool:
        """Whether it is neither a ghost nor a Goldstone boson."""
        return self.spin != GHOST and not self.is_goldstone

    @property
    def gauge_family(self) -> tuple[str | None, Fraction, int]:
        """What a gauge boson shares with its ghosts and Goldstone bosons in Feynman gauge."""
        return self.mass, abs(self.charge), abs(self.colour)

    def anti(self) -> Particle:
        """Its antiparticle."""
        if self.is_self_conjugate:
            return self
        colour = self.colour if self.colour in (1, 8) else -self.colour
        return replace(self, name=self.antiname, antiname=self.name, pdg=-self.pdg, colour=colour, charge=-self.charge)


class VertexTensor(NamedTuple):
    """A factor of a vertex. An index n >= 0 belongs to the particle in slot n, and a negative one is summed.

    Lorentz tensors are `metric(a,b)`, `epsilon(a,b,c,d)`, which is FORM's `e_`, and `momentum(a,slot)`, which flows in.
    Colour tensors are `T(a,row,column)`, `f(a,b,c)`, `dsym(a,b,c)`, `dA(a,b)` and `dF(row,column)`.
    """

    head: str
    indices: tuple[int, ...]


class VertexStructure(NamedTuple):
    """Colour tensors, Lorentz tensors, and the matrices gamma^a gamma^b ... gamma5 between the two fermions."""

    colour: tuple[VertexTensor, ...] = ()
    lorentz: tuple[VertexTensor, ...] = ()
    gammas: tuple[int, ...] = ()
    gamma5: bool = False


@dataclass(frozen=True, eq=False)
class Vertex:
    """A Feynman rule, with its factor i: a sum of structures times couplings. All particles flow in."""

    particles: tuple[str, ...]
    terms: tuple[tuple[VertexStructure, Coupling], ...]
    orders: Orders
    unsupported: str = ""  # why no amplitude can hold it

    @property
    def symbols(self) -> set[str]:
        """The parameters in its couplings."""
        return {symbol for _, coupling in self.terms for symbol in coupling.symbols}


def collected_terms(terms: Iterable[tuple[VertexStructure, Coupling]]) -> tuple[tuple[VertexStructure, Coupling], ...]:
    """The terms of a vertex with each structure once, and without those that cancel."""
    total: dict[VertexStructure, Coupling] = {}
    for structure, coupling in terms:
        total[structure] = total.get(structure, ZERO) + coupling
    return tuple((structure, total[structure]) for structure in sorted(total) if total[structure])


def added_orders(orders: Iterable[Orders]) -> Orders:
    """The orders of a product."""
    total: dict[str, int] = {}
    for factor in orders:
        for name, power in factor:
            total[name] = total.get(name, 0) + power
    return tuple(sorted(item for item in total.items() if item[1]))
