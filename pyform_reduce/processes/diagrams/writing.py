"""Diagrams as the named amplitudes of a job."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..models.coupling import ONE, Coupling
from ..models.model import PhysicsModel
from ..models.records import FERMION
from .diagram import ExternalLeg, FeynmanDiagram
from .factors import Scaled, named_squares, product_of, sum_of, term_text
from .legs import conservation, products_of
from .rules import DiagramWriter, WrittenDiagram, loop_line

_SHAPES = ("tree", "snail", "bubble", "triangle", "box", "pentagon", "hexagon", "heptagon", "octagon")


class NamedAmplitude(NamedTuple):
    """An amplitude of a job, and the diagrams whose sum it is."""

    name: str
    text: str
    diagrams: tuple[FeynmanDiagram, ...]


class WrittenAmplitudes(NamedTuple):
    """Amplitudes, and the relations among the model's symbols that their job must know."""

    amplitudes: list[NamedAmplitude]
    relations: dict[str, Coupling]


def write_amplitudes(
    diagrams: Sequence[FeynmanDiagram],
    legs: Sequence[ExternalLeg],
    model: PhysicsModel,
    merge: bool = True,
    mass_insertions: Sequence[int | None] | None = None,
) -> WrittenAmplitudes:
    """An amplitude for each diagram, or with `merge` for all flavours and directions of a closed fermion loop.

    Those that are plainly zero, as by Furry's theorem, are left out.
    """
    squares = model.squares if _needs_relations(diagrams, model) else {}
    groups: dict[object, list[tuple[FeynmanDiagram, WrittenDiagram]]] = defaultdict(list)
    for n, diagram in enumerate(diagrams):
        if len(diagram.loop) == 1 and not diagram.loop[0].mass:
            continue  # it has no scale, and no logarithmic divergence either
        insertion = mass_insertions[n] if mass_insertions else None
        written = DiagramWriter(diagram, legs, model, squares, insertion).written()
        outline = (written.numerator, written.denominator, _branches(diagram), diagram.orders)
        groups[outline if merge and diagram.has_fermion_loop else n].append((diagram, written))
    sums = [(_sum([written for _, written in group], squares), [d for d, _ in group]) for group in groups.values()]
    sums = [(total, members) for total, members in sums if total.coupling]

    # Each amplitude gets the same power of sw in front, and the rest is rational in the masses.
    shared = ONE
    for symbol in squares:
        exponents = [dict(total.coupling.terms[0][0]).get(symbol, 0) for total, _ in sums]
        shared *= Coupling.of(symbol) ** min(exponents, default=0)
    numbers: Counter[str] = Counter()
    amplitudes = []
    for total, members in sums:
        coupling = shared * named_squares(total.coupling / shared, squares)
        shape = "tadpole" if members[0].stem else _SHAPES[len(members[0].loop)]
        numbers[shape] += 1
        name = "_".join([f"{shape}{numbers[shape]}", *_particle_tags(members)])
        amplitudes.append(NamedAmplitude(name, term_text(Scaled(coupling, total.text)), tuple(members)))
    relations = {f"{symbol}2": square for symbol, square in squares.items()}
    return WrittenAmplitudes(amplitudes, {**model.equalities, **relations} if squares else {})


def job_keys(written: WrittenAmplitudes, legs: Sequence[ExternalLeg]) -> dict[str, Any]:
    """The arguments of the Job, in the order of a job file."""
    words = {word for amplitude in written.amplitudes for word in re.findall(r"\w+", amplitude.text)}
    diagrams = [amplitude.diagrams[0] for amplitude in written.amplitudes]
    polarisations = [leg.polarisation for leg in legs if leg.polarisation]
    indices = sorted((word for word in words if re.fullmatch(r"mu[0-9]+", word)), key=lambda word: (len(word), word))
    last = conservation(legs) if len(legs) > 2 else {}
    keys = {
        "vectors": [leg.momentum for leg in (legs if last else legs[:1])] + polarisations,
        "polarisations": polarisations,
        "indices": indices,
        "traces": [loop_line(legs)] if any(diagram.has_fermion_loop for diagram in diagrams) else [],
        "colour": 3 if words & {"T_", "tr_", "f_", "dsym_", "dA_", "dF_"} else None,
        **({"measure": "physical"} if diagrams[0].loop else {"loop_free": "keep"}),
        "substitutions": last | {x: value.text() for x, value in written.relations.items() if x in words},
        "products": products_of(legs),
        "amplitudes": {amplitude.name: amplitude.text for amplitude in written.amplitudes},
    }
    return {key: value for key, value in keys.items() if value or key == "indices"}


def loop_flavours(diagrams: Sequence[FeynmanDiagram]) -> list[str]:
    """The particles in the loops, without their antiparticles."""
    found = {(abs(p.pdg), p.name if p.pdg > 0 else p.antiname) for diagram in diagrams for p in diagram.loop}
    return [name for _, name in sorted(found)]


def _needs_relations(diagrams: Sequence[FeynmanDiagram], model: PhysicsModel) -> bool:
    """Cancellations need cw = MW/MZ and sw^2 = 1 - cw^2 only where there is a cw, and bosons couple to each other."""
    symbols: set[str] = set()
    bosonic: set[str] = set()
    for vertex in {vertex for diagram in diagrams for vertex in diagram.vertices}:
        symbols |= vertex.symbols
        if all(model.particles[name].spin != FERMION for name in vertex.particles):
            bosonic |= vertex.symbols
    return not symbols.isdisjoint(model.equalities) and not bosonic.isdisjoint([*model.equalities, *model.squares])


def _branches(diagram: FeynmanDiagram) -> tuple[object, ...]:
    """What a diagram looks like outside its loop."""
    return tuple(line for line in diagram.lines if not line.is_in_loop)


def _sum(group: Sequence[WrittenDiagram], squares: Mapping[str, Coupling]) -> Scaled:
    """The sum of diagrams that differ only in their terms, with each trace written once."""
    by_trace = defaultdict(list)
    for written in group:
        for colour, trace in written.terms:
            by_trace[trace].append(colour)
    colours = {colour.text for terms in by_trace.values() for colour in terms if colour.coupling}
    shared = colours.pop() if len(colours) == 1 else ""
    parts = []
    for trace, terms in by_trace.items():
        factor = sum_of([Scaled(c.coupling, "" if shared else c.text) for c in terms], squares)
        parts.append(product_of([factor, Scaled(ONE, trace)]))
    traces = sum_of(parts, squares)
    texts = [shared, group[0].numerator, traces.text, group[0].denominator]
    return Scaled(traces.coupling, "*".join(filter(None, texts)))


def _particle_tags(diagrams: Sequence[FeynmanDiagram]) -> list[str]:
    """The particles of the loop, or of a tree's propagators, as parts of a name."""
    particles = [particle for diagram in diagrams for particle in diagram.loop or diagram.propagators]
    names = [particle.name if particle.pdg > 0 else particle.antiname for particle in particles]
    tags = list(dict.fromkeys(re.sub(r"[^A-Za-z0-9]", "", name) for name in names))
    if len(diagrams) > 1 and len(tags) > 2:
        return ["quarks" if all(particle.is_quark for particle in particles) else "fermions"]
    return [tag for tag in tags if tag]
