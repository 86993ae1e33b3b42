"""Why a process or a diagram is refused."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...errors import InputError
from ..models.model import PhysicsModel
from ..models.records import FERMION, VECTOR, Orders
from .diagram import ExternalLeg, FeynmanDiagram
from .legs import process_text

_PARTICLE_NUMBERS = {  # with the PDG codes of the particles that they count
    "baryon number": range(1, 7),
    "lepton number": range(11, 17),
    "electron number": (11, 12),
    "muon number": (13, 14),
    "the number of quarks of the first generation": (1, 2),
    "the number of quarks of the second generation": (3, 4),
}


def broken_law(legs: Sequence[ExternalLeg], model: PhysicsModel) -> str | None:
    """What the process would fail to conserve, if all vertices of the model conserve it."""
    before, after = (sum(leg.particle.charge for leg in legs if leg.is_incoming == side) for side in (True, False))
    if before != after:
        return f"electric charge is not conserved: {before} comes in, and {after} goes out"
    if sum(leg.particle.spin == FERMION for leg in legs) % 2:
        return "angular momentum is not conserved, since the number of fermions is odd"
    colours = [leg.inflowing.colour for leg in legs if leg.particle.colour != 1]
    if set(colours) <= {3, -3, 8} and (len(colours) == 1 or (colours.count(3) - colours.count(-3)) % 3):
        return "colour is not conserved"
    for name, codes in _PARTICLE_NUMBERS.items():
        counts = {x: int(p.pdg in codes) - int(-p.pdg in codes) for x, p in model.particles.items()}
        changes = {sum(counts[particle] for particle in vertex.particles) for vertex in model.vertices}
        imbalance = sum(counts[leg.inflowing.name] for leg in legs)
        if imbalance and changes <= {0}:
            return f"the model conserves {name}"
    return None


def missing_mass(legs: Sequence[ExternalLeg], model: PhysicsModel) -> str | None:
    """The mass whose vanishing took away the one vertex of the process. Chirality then forbids it in loops too."""
    fermions = [leg.particle for leg in legs if leg.particle.spin == FERMION]
    is_yukawa_vertex = len(legs) == 3 and bool(fermions) and all(leg.particle.spin != VECTOR for leg in legs)
    if not is_yukawa_vertex or any(fermion.mass for fermion in fermions) or any(leg.is_off_shell for leg in legs):
        return None
    zeros = model.vanished.get(tuple(sorted(leg.inflowing.name for leg in legs)), frozenset())
    return min(zeros, default=None)


def refuse_unsupported(diagrams: Iterable[FeynmanDiagram], legs: Sequence[ExternalLeg], model: PhysicsModel) -> None:
    """Refuses the process if a diagram holds something for which there is no rule."""
    for diagram in diagrams:
        if cause := _unsupported(diagram, legs, model):
            raise InputError(f"{process_text(legs)} needs {cause}")


def _unsupported(diagram: FeynmanDiagram, legs: Sequence[ExternalLeg], model: PhysicsModel) -> str | None:
    for line in diagram.lines:
        particle = line.particle
        if particle.unsupported:
            return f"the particle {particle.name}, which is not supported: it {particle.unsupported}"
        if line is diagram.stem and not particle.mass:
            return f"a tadpole of the massless {particle.name}, which is infinite"
    for vertex in diagram.vertices:
        if vertex.unsupported:
            return f"the vertex {' '.join(vertex.particles)}, which is not supported: it has {vertex.unsupported}"
    if diagram.loop and all(map(model.lacks_ghosts, diagram.loop)) and len(diagram.loop) > 1:
        return f"a loop of {diagram.loop[0].name} in Feynman gauge, but the model has no ghost for it"
    if diagram.mixing_line is not None:
        line = diagram.lines[diagram.mixing_line]
        (leg,) = (leg for leg in legs if leg.number not in line.legs)
        if line.particle.mass == leg.particle.mass:
            return f"the mixing of {leg.particle.name} with {line.particle.name}, which is infinite for equal masses"
    return None


def orders_text(orders: Iterable[Orders]) -> str:
    """Sets of orders for a message."""
    return " or ".join(" ".join(f"{name}={power}" for name, power in each) or "0" for each in sorted(set(orders)))
