"""Which poles in ep a master can have, seen from its arguments."""

from __future__ import annotations

from ..algebra.arguments import invariant_pairs, line_count
from ..algebra.expression import evaluate
from ..algebra.infrared import Region, infrared_regions
from ..algebra.rational import Rational
from .model import Master


def generic_regions(master: Master) -> set[Region]:
    """Where it is soft or collinear for all values of its symbols."""
    lines = line_count(master.name)
    values = [evaluate(argument, Rational.variable, Rational.of) for argument in master.arguments]
    masses, squares = values[-lines:], {}
    for (i, j), square in zip(invariant_pairs(lines), values, strict=False):
        squares[i, j] = squares[j, i] = square
    return infrared_regions(
        [[not a + b - squares.get((i, j), 0) for j, b in enumerate(masses)] for i, a in enumerate(masses)]
    )


def pole_order(master: Master) -> int:
    """An upper bound: 2 if it is soft or collinear, else 1 if it is UV divergent, else 0."""
    lines = line_count(master.name)
    if lines > 2 and generic_regions(master):
        return 2
    return int(master.name.count("0") // 2 + 2 >= lines)
