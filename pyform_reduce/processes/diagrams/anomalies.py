"""The axial anomaly of the fermion triangles that a filter has left.

With the vertices gamma^mu (v + a gamma5), the anomaly of three vector bosons is proportional to the sum over the
fermions of colour times (v1+a1)(v2+a2)(v3+a3) - (v1-a1)(v2-a2)(v3-a3). It does not depend on their masses. Where it is
not zero, no scheme for gamma5 keeps the Ward identities of all three bosons.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction

from ..models.coupling import ONE, ZERO, Coupling
from ..models.records import VECTOR, Particle, Vertex
from .diagram import DiagramLine, FeynmanDiagram

_DYNKIN_INDEX = {3: Fraction(1, 2), 8: Fraction(3)}


def anomalous_bosons(diagrams: Iterable[FeynmanDiagram]) -> list[Particle] | None:
    """Three vector bosons whose anomaly does not cancel among these diagrams, or None."""
    anomalies: dict[tuple[DiagramLine, ...], Coupling] = {}
    for diagram in diagrams:
        outside = tuple(line for line in diagram.lines if not line.is_in_loop)
        bosons = _at_the_triangle(outside)
        if diagram.has_fermion_loop and len(diagram.loop) == 3 and [p.spin for p in bosons] == [VECTOR] * 3:
            colour = abs(diagram.loop[0].colour)
            weight = colour if all(boson.colour == 1 for boson in bosons) else _DYNKIN_INDEX.get(colour, 1)
            right, left = (
                math.prod((_chiral_coupling(vertex, sign) for vertex in diagram.vertices[:3]), start=ONE)
                for sign in (1, -1)
            )
            anomalies[outside] = anomalies.get(outside, ZERO) + (right - left) * weight
    return next((_at_the_triangle(outside) for outside, anomaly in anomalies.items() if anomaly), None)


def _at_the_triangle(outside: Iterable[DiagramLine]) -> list[Particle]:
    """The particles that flow into the first three vertices, which are those of the loop."""
    return [line.particle for line in outside if line.head < 3]


def _chiral_coupling(vertex: Vertex, sign: int) -> Coupling:
    """v + a or v - a."""
    currents = [(structure, x) for structure, x in vertex.terms if len(structure.gammas) == 1 and not structure.lorentz]
    return sum((coupling * (sign if structure.gamma5 else 1) for structure, coupling in currents), start=ZERO)
