"""Sums over helicities and colours."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...core.structure import COLOUR_HEADS
from ...errors import Error, InputError
from .arithmetic import Number
from .colour import ColourCharge, ColourStructure, colour_matrix
from .tables import HelicityTables

ColourVector = Mapping[ColourStructure, Sequence[Number]]
"""One order of one amplitude: for each colour structure, one number for each choice of helicities."""

SpinSums = dict[tuple[ColourStructure, ColourStructure], Number]


def spin_sums(left: ColourVector, right: ColourVector) -> SpinSums:
    """The sum over helicities of conjugate(left) * right, for each pair of colour structures."""
    sums = {}
    for first, numbers in left.items():
        conjugates = [number.conjugate() for number in numbers]
        for second, others in right.items():
            sums[first, second] = sum(a * b for a, b in zip(conjugates, others, strict=True))
    return sums


def colour_sum(
    sums: SpinSums, colours: tuple[ColourStructure, ...], tables: HelicityTables, charges: tuple[ColourCharge, ...] = ()
) -> Number:
    """The real part of the spin sums times the colour matrix of `colours`, or with two charges that of T_i.T_j."""
    total = tables.numbers.i * 0
    for (row, column), entry in matrix_entries(colours, tables, charges).items():
        if (colours[row], colours[column]) in sums:
            total = total + entry * sums[colours[row], colours[column]]
    return total.real


def matrix_entries(
    colours: tuple[ColourStructure, ...], tables: HelicityTables, charges: tuple[ColourCharge, ...] = ()
) -> dict[tuple[int, int], Number]:
    """The whole Hermitian matrix as numbers, without its zeros."""
    n = tables.site.amplitudes.header.colour
    for factor in (factor for colour in colours for factor in colour):
        if not n or factor.name not in COLOUR_HEADS:
            advice = "give it one in the point" if n else "give it one in the point, or the job the key `colour`"
            raise InputError(f"{factor} has no value, so the amplitudes cannot be squared: {advice}")
    upper = {place: tables.site.value(entry) for place, entry in colour_matrix(colours, n, charges).items()}
    return {(column, row): entry.conjugate() for (row, column), entry in upper.items()} | upper


def magnitude(vector: ColourVector) -> Number:
    """The sum of all absolute values: a measure of size that needs no colour matrix."""
    return sum(abs(number) for numbers in vector.values() for number in numbers)


def require_finite(table: Mapping[int, ColourVector], tables: HelicityTables, cause: str) -> None:
    """Doubts the point unless the poles of an amplitude vanish beside its finite part."""
    poles = sum(magnitude(vector) for order, vector in table.items() if order < 0)
    bound = tables.numbers.tolerance * magnitude(table.get(0, {}))
    tables.numbers.doubt(tables.numbers.is_less(bound, poles), Error(cause))
