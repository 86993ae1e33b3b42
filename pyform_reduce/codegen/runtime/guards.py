"""The rules of `numerics.validity` for arrays: tests for points at which a result may not hold."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from math import prod

from ...algebra.arguments import line_count
from ...core.cayley import cayley_of_arguments
from ...core.model import Layers, Master
from .algebra import gram_matrix
from .recording import Recorded, determinant, largest
from .relations import Comparison, RecordedPoint

_ROUNDING = Fraction(1, 10**9)  # of the largest value that a Gram determinant with such rows could have

_Cayley = list[list[Recorded]]


def cayley_matrices(layers: Layers, point: RecordedPoint) -> dict[Master, _Cayley]:
    """Of all integrals that a result names, and whose arguments have values."""
    header, matrices = layers.header, {}
    named = [*layers.masters.values(), *(entry.integral for entry in header.determinants), *header.expanded]
    for master in dict.fromkeys(named):
        with suppress(KeyError, ZeroDivisionError):  # it may belong to an amplitude that has cancelled
            arguments = [point.read(text) for text in master.arguments]
            matrices[master] = cayley_of_arguments(line_count(master.name), arguments, point.number(0))
    return matrices


def new_infrared_regions(y: _Cayley) -> Iterator[list[Recorded]]:
    """Sets of entries that make the integral soft or collinear if they all vanish: see `algebra.infrared`."""
    for i, row in enumerate(y):
        others = [j for j in range(len(y)) if j != i]
        collinear = [(row[i], row[j], y[j][j]) for j in others]
        soft = [(row[i], row[j], row[k]) for j, k in combinations(others, 2)]
        for region in collinear + soft:
            entries = [entry for entry in region if entry]
            if entries and not any(entry.is_constant for entry in entries):
                yield entries


def fifth_dimension(y: _Cayley) -> Comparison:
    """The Gram determinant of the first six lines, which is zero for momenta in four dimensions."""
    gram = gram_matrix([row[:6] for row in y[:6]])
    first, *others = map(largest, gram)
    return Comparison(determinant(gram), prod(others, start=first.times(_ROUNDING)))
