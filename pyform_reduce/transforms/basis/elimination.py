"""A basis inverted by Gauss-Jordan elimination over the rational functions."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ...algebra.generic import hashed_residue
from ...algebra.rational import IMAGINARY_UNIT, ONE, ZERO, Rational
from ...core.structure import Structure

_DISTANCE = "(distance)"  # no symbol has this name
_SLOPES = 1 << 32

Combination = dict[Structure, Rational]
"""A linear combination of structures. No coefficient is zero."""

PivotCost = Callable[[Structure, Rational], tuple[int | str, ...]]
"""Ranks a structure with its coefficient as the next pivot. The lowest is taken."""


class DependenceError(ValueError):
    """A combination of these elements is zero."""

    def __init__(self, elements: list[Structure]) -> None:
        super().__init__(elements)
        self.elements = elements


def inverted(elements: Mapping[Structure, Combination], cost: PivotCost) -> dict[Structure, Combination]:
    """For each element one structure, the pivot, as a combination of the elements' names and of the other structures.

    The names and the other structures are independent. So once the pivots are replaced, a combination of elements
    has only names left, whichever pivots were taken. Raises DependenceError.
    """
    # Each row is an identity: 0 = (what the element is) - (its name).
    waiting = [(dict(value), {name: -ONE}) for name, value in elements.items()]
    solved: dict[Structure, tuple[Combination, Combination]] = {}
    while waiting:
        for structures, names in waiting:
            if not structures:
                raise DependenceError([name for name in elements if name in names])
        _, place, pivot = min(
            (cost(structure, value), place, structure)
            for place, (structures, _) in enumerate(waiting)
            for structure, value in structures.items()
        )
        structures, names = waiting.pop(place)
        scale = _reciprocal(structures[pivot])
        structures, names = _scaled(structures, scale), _scaled(names, scale)
        for other_structures, other_names in (*waiting, *solved.values()):
            if factor := other_structures.get(pivot):
                _subtract(other_structures, structures, factor)
                _subtract(other_names, names, factor)
        solved[pivot] = structures, names
    return {
        pivot: {key: -value for key, value in (*names.items(), *structures.items()) if key != pivot}
        for pivot, (structures, names) in solved.items()
    }


def order_at(value: Rational, point: Mapping[str, Rational]) -> int:
    """The power of the distance with which a function vanishes on a generic line to the point. A pole's is negative."""
    distance = Rational.variable(_DISTANCE)
    line = {name: there + distance * (1 + hashed_residue(name) % _SLOPES) for name, there in point.items()}
    terms = value.substitute(line).terms()
    above, below = (min(dict(monomial).get(_DISTANCE, 0) for _, monomial in part) for part in terms)
    return above - below


def _reciprocal(value: Rational) -> Rational:
    """One over the value, with no imaginary unit in the denominator."""
    if IMAGINARY_UNIT not in value.variables:
        return value**-1
    conjugate = value.substitute({IMAGINARY_UNIT: -Rational.variable(IMAGINARY_UNIT)})
    return conjugate / (value * conjugate)


def _scaled(row: Combination, factor: Rational) -> Combination:
    return {key: value * factor for key, value in row.items()}


def _subtract(row: Combination, other: Combination, factor: Rational) -> None:
    for key, value in other.items():
        row[key] = row.get(key, ZERO) - factor * value
        if not row[key]:
            del row[key]
