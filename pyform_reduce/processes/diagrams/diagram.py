"""The legs of a process, and a diagram as vertices joined by lines."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..models.records import FERMION, VECTOR, Orders, Particle, Vertex


@dataclass(frozen=True)
class ExternalLeg:
    """An external particle, and the names that it has in a job. Legs count from 1, the incoming ones first."""

    number: int
    particle: Particle
    is_incoming: bool
    is_off_shell: bool = False  # then it is amputated: no spinor, and a polarisation that need not be transverse

    @property
    def inflowing(self) -> Particle:
        """The particle that flows into the diagram here."""
        return self.particle if self.is_incoming else self.particle.anti()

    @property
    def momentum(self) -> str:
        """The physical momentum, with positive energy."""
        return f"p{self.number}"

    @property
    def polarisation(self) -> str | None:
        """The polarisation vector of a vector boson. For an outgoing one it stands for the complex conjugate."""
        return f"e{self.number}" if self.particle.spin == VECTOR else None

    @property
    def spinor(self) -> str | None:
        """The head of a fermion's spinor."""
        if self.particle.spin != FERMION or self.is_off_shell:
            return None
        if self.particle.pdg > 0:
            return "u_" if self.is_incoming else "ubar_"
        return "vbar_" if self.is_incoming else "v_"

    @property
    def colour_index(self) -> str | None:
        """The open colour index. It is a row of `T_` if an antitriplet flows in, and a column if a triplet does."""
        if self.particle.colour == 1:
            return None
        return f"a{self.number}" if self.particle.colour == 8 else f"i{self.number}"


class DiagramLine(NamedTuple):
    """A particle that flows with its momentum from the vertex `tail` to the vertex `head`."""

    particle: Particle
    tail: int | None  # None for an external line, which always flows in
    head: int
    legs: frozenset[int]  # the numbers of the legs whose inflowing momenta it carries, beside q if it is in the loop
    is_in_loop: bool = False


class VertexEnd(NamedTuple):
    """Where a line meets a vertex."""

    line: int
    flows_in: bool


@dataclass(frozen=True, eq=False)
class FeynmanDiagram:
    """A tree or a diagram with one loop. The loop's vertices come first, in the order in which q passes them."""

    vertices: tuple[Vertex, ...]
    ends: tuple[tuple[VertexEnd, ...], ...]  # for each vertex, what stands in each of its slots
    lines: tuple[DiagramLine, ...]
    orders: Orders
    symmetry_factor: Fraction = Fraction(1)
    mixing_line: int | None = None  # the propagator between a loop on an external leg and the rest

    @property
    def loop(self) -> tuple[Particle, ...]:
        """The particles in the loop. Number n flows from vertex n to the next."""
        return tuple(line.particle for line in self.lines if line.is_in_loop)

    @property
    def propagators(self) -> tuple[Particle, ...]:
        """The particles of the internal lines outside the loop."""
        return tuple(line.particle for line in self.lines if line.tail is not None and not line.is_in_loop)

    @property
    def has_fermion_loop(self) -> bool:
        """Whether the loop is a closed line of fermions."""
        return bool(self.loop) and all(particle.spin == FERMION for particle in self.loop)

    @property
    def stem(self) -> DiagramLine | None:
        """In a tadpole, the propagator with no momentum on which the loop hangs."""
        attached = [line for line in self.lines if line.head == 0 and not line.is_in_loop]
        return attached[0] if len(self.loop) == len(attached) == 1 else None

    def order(self, name: str) -> int:
        """The power of a coupling: that of g_s for "QCD"."""
        return dict(self.orders).get(name, 0)
