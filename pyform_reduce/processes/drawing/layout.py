"""Where the vertices and the ends of the legs of a diagram go, so that no lines cross.

With its loop shrunk to a point a diagram is a tree, whose branches can be turned freely. The order is chosen in which
the legs come closest to their usual places. They are pinned to the frame, and the lines pull the vertices like
springs, which leaves a tree untangled (Tutte). The loop is a regular polygon that turns and moves as a whole.
Points are complex numbers, with the origin in the middle and the imaginary axis upwards.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import islice, permutations, product
from typing import NamedTuple

from ..diagrams.diagram import ExternalLeg, FeynmanDiagram

_RADII = {2: 23.0, 3: 31.0, 4: 36.0}
_LARGEST_RADIUS = 38.0
_TADPOLE_STEM = 26.0
_SWEEPS = 60
_MAX_ORDERS = 2000


class DiagramLayout(NamedTuple):
    """The place of each vertex, of the free end of each leg, and of the middle of the loop."""

    vertices: list[complex]
    legs: dict[int, complex]
    centre: complex


def frame_corner(legs: Sequence[ExternalLeg]) -> complex:
    """The top right corner of the frame, which grows with the number of legs."""
    extra = max(0, len(legs) - 4)
    return complex(100 + 25 * extra, 62 + 22 * extra)


def lay_out(diagram: FeynmanDiagram, legs: Sequence[ExternalLeg]) -> DiagramLayout:
    """The places for one diagram."""
    incoming = sum(leg.is_incoming for leg in legs)
    order, turn = min(islice(_leg_orders(diagram), _MAX_ORDERS), key=lambda x: _untidiness(x[0], incoming))
    ends = _pinned_ends(order, incoming, frame_corner(legs))
    # The outgoing legs together pull as hard as the incoming ones, unless they stand on both sides.
    softness = incoming / (len(legs) - incoming) if incoming == 1 or order[-1] == 2 else 1.0
    size = len(diagram.loop)
    ring = range(size if size > 1 else 0)
    radius = _RADII.get(size, _LARGEST_RADIUS)
    corners = [cmath.rect(radius, turn * math.tau * n / size) for n in ring]
    stem = diagram.stem
    springs = [line for line in diagram.lines if not line.is_in_loop and line is not stem]

    places, centre = [0j] * len(diagram.vertices), 0j
    for sweep in range(_SWEEPS):
        # Later sweeps stiffen the long springs, which evens out the lengths.
        pulls: list[list[tuple[float, complex]]] = [[] for _ in places]
        for line in springs:
            tail = ends[min(line.legs)] if line.tail is None else places[line.tail]
            stiffness = 1.0 if sweep < _SWEEPS // 2 else (abs(tail - places[line.head]) + 1) ** 0.8
            if line.tail is None and min(line.legs) > incoming:
                stiffness *= softness**1.3
            pulls[line.head].append((stiffness, tail))
            if line.tail is not None:
                pulls[line.tail].append((stiffness, places[line.head]))
        targets = [_mean(found) if found else place for found, place in zip(pulls, places, strict=True)]
        if ring:
            torque = sum(k * (point - centre) * corners[n].conjugate() for n in ring for k, point in pulls[n])
            rotation = torque / abs(torque) if torque else 1
            centre = _mean([(k, point - rotation * corners[n]) for n in ring for k, point in pulls[n]])
            targets[:size] = [centre + rotation * corner for corner in corners]
        places = [(old + 3 * new) / 4 for old, new in zip(places, targets, strict=True)]

    if stem is not None and stem.tail is not None:
        direction = _widest_gap(diagram, stem.tail, places, ends, ignored=stem.head)
        places[stem.head] = places[stem.tail] + _TADPOLE_STEM * direction
    if size == 1:
        centre = places[0] + 15 * _widest_gap(diagram, 0, places, ends, ignored=0)
    return DiagramLayout(places, ends, centre)


def _mean(points: Sequence[tuple[float, complex]]) -> complex:
    return sum(weight * point for weight, point in points) / sum(weight for weight, _ in points)


def _leg_orders(diagram: FeynmanDiagram) -> Iterator[tuple[tuple[int, ...], int]]:
    """Each order, clockwise from leg 1, in which the legs can stand, with +1 if the loop then runs anticlockwise."""

    def below(vertex: int) -> Iterator[tuple[int, ...]]:
        lines = [line for line in diagram.lines if line.head == vertex and not line.is_in_loop]
        branches = [[tuple(line.legs)] if line.tail is None else list(below(line.tail)) for line in lines]
        for arrangement in permutations(branches):
            yield from (sum(parts, ()) for parts in product(*arrangement))

    for parts in product(*map(below, range(len(diagram.loop) or 1))):
        for turn in (-1, 1):
            order = sum(parts[::-turn], ())
            yield order[order.index(1) :] + order[: order.index(1)], turn


def _untidiness(order: tuple[int, ...], incoming: int) -> tuple[bool, tuple[int, ...]]:
    """Best is leg 1 at the top left, the outgoing legs from top to bottom, and leg 2 at the bottom left."""
    return incoming == 2 and order[-1] != 2, tuple(99 if number == incoming else number for number in order[1:])


def _pinned_ends(order: tuple[int, ...], incoming: int, corner: complex) -> dict[int, complex]:
    """Incoming legs on the left and outgoing ones on the right or, if they alternate, as in a head-on collision."""
    ends = {}
    if incoming == 1 or order[-1] == 2:
        for x, side in ((-1, range(1, incoming + 1)), (1, [number for number in order if number > incoming])):
            for n, number in enumerate(side):
                y = 1 - 2 * n / (len(side) - 1) if len(side) > 1 else 0
                bulge = 1 - 0.3 * y**2 if len(side) > 2 else 1
                ends[number] = complex(x * bulge * corner.real, y * corner.imag)
        return ends
    for sign, row in ((1, order[1 : order.index(2)]), (-1, order[order.index(2) + 1 :])):
        for n, number in enumerate(row):
            along = 1.5 * (2 * (n + 1) / (len(row) + 1) - 1)
            ends[number] = sign * complex(along * corner.real, corner.imag + 8)
    return {1: complex(-corner.real), 2: complex(corner.real), **ends}


def _widest_gap(
    diagram: FeynmanDiagram, vertex: int, places: Sequence[complex], ends: dict[int, complex], ignored: int
) -> complex:
    """The direction from a vertex that is farthest from its lines, upwards if there is a choice."""
    neighbours = []
    for line in diagram.lines:
        if line.head == vertex and line.tail != ignored:
            neighbours.append(ends[min(line.legs)] if line.tail is None else places[line.tail])
        elif line.tail == vertex and line.head != ignored:
            neighbours.append(places[line.head])
    angles = sorted(cmath.phase(point - places[vertex]) for point in neighbours)
    gaps = [
        (end - start, (start + end) / 2) for start, end in zip(angles, [*angles[1:], angles[0] + math.tau], strict=True)
    ]
    return cmath.rect(1, max(gaps, key=lambda gap: gap[0] + 0.05 * math.sin(gap[1]))[1])
