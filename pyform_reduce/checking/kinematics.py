"""Random vectors whose products are those that a job prescribes.

The products are linear in most of their variables. Eliminating those leaves linear relations among the products.
Vectors are then placed one at a time, each on the planes and the one quadric that its relations give.
"""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from flint import nmod, nmod_mat
from flint.utils.flint_exceptions import DomainError

from ..algebra.rational import Rational, variable_order
from ..core.declarations import Declarations
from ..errors import InputError
from .point import Components, RandomPoint
from .roots import set_root_variables

Row = list[nmod]
"""The equation row[0]*x[0] + row[1]*x[1] + ... + row[-1] = 0."""

_ATTEMPTS = 400  # each in a field of its own, in which other numbers are squares
_FIELDS = 20_000  # the roots of n primes all exist in one field of 2^n
_TRIES = 6  # a random line meets a quadric every second time


def random_point(declarations: Declarations, random: Random, d: int, axes: int) -> RandomPoint | None:
    """A point whose vectors span at most `axes` dimensions, or None if none was found.

    A vector that is zero hides every term that holds it, so such a point is the last resort.
    """
    order, with_zero = list(declarations.vectors), []
    for attempt in range(_ATTEMPTS):
        point = _point_with_roots(declarations, random, d)
        if _place_vectors(point, declarations, order, axes):
            if all(map(any, point.vectors.values())):
                return point
            with_zero.append(point)
            if len(with_zero) == _ATTEMPTS // 20:
                break
        if with_zero or attempt >= _ATTEMPTS // 4:
            random.shuffle(order)
    return max(with_zero, key=lambda point: sum(map(any, point.vectors.values())), default=None)


def _point_with_roots(declarations: Declarations, random: Random, d: int) -> RandomPoint:
    for _ in range(_FIELDS):
        point = RandomPoint(random, d)
        if set_root_variables(point, declarations.roots):
            return point
    raise InputError("the result cannot be checked: its job has too many different roots; write symbols for some")


def _place_vectors(point: RandomPoint, declarations: Declarations, order: Sequence[str], axes: int) -> bool:
    """Set the point's vectors, in at most `axes` dimensions, and the variables of their products.

    False if that failed, which another point or another order of the vectors may mend.
    """
    pairs = [(a, b) for j, a in reversed(list(enumerate(order))) for b in order[j::-1]]
    values = [declarations.products[pair] for pair in pairs]
    unknowns = _linear_variables(values, point)
    rows = []
    for place, value in enumerate(values):
        *slopes, constant = _linear_form(value, unknowns, point)
        rows.append([*slopes, *(-point.one if k == place else point.zero for k in range(len(pairs))), constant])
    relations = _echelon(rows, point)

    width, start = 0, len(unknowns)
    for name in order:
        own = [row[start:] for pivot, row in relations.items() if pivot >= start and pairs[pivot - start][0] == name]
        vector = _new_vector(point, name, pairs, own, width, axes)
        if vector is None:
            return False
        point.vectors[name], width = vector, len(vector)

    products = [point.dot(point.vectors[a], point.vectors[b]) for a, b in pairs]
    solution = _solve([[*row[:start], point.dot(row[start:], products) + row[-1]] for row in rows], start, point)
    assert solution is not None
    point.symbols.update(zip(unknowns, solution, strict=True))
    return True


def _linear_variables(values: Sequence[Rational], point: RandomPoint) -> list[str]:
    """Variables in which all values are jointly linear, free products before symbols."""
    above = {monomial for value in values for _, monomial in value.terms()[0]}
    below = {name for value in values for _, monomial in value.terms()[1] for name, _ in monomial}
    barred = below | {name for monomial in above for name, exponent in monomial if exponent > 1}
    chosen = []
    for name in sorted({name for monomial in above for name, _ in monomial}, key=variable_order, reverse=True):
        if name not in barred and name not in point.symbols:
            chosen.append(name)
            barred.update(other for monomial in above if (name, 1) in monomial for other, _ in monomial)
    return chosen


def _linear_form(value: Rational, unknowns: Sequence[str], point: RandomPoint) -> Row:
    def at(unit: str | None) -> nmod:
        point.symbols.update({name: point.number(name == unit) for name in held})
        return point.scalar(value)

    held = value.variables.intersection(unknowns)
    constant = at(None)
    return [*(at(name) - constant if name in held else point.zero for name in unknowns), constant]


def _new_vector(
    point: RandomPoint, name: str, pairs: Sequence[tuple[str, str]], relations: Sequence[Row], used: int, axes: int
) -> Components | None:
    """A vector on as few new axes as make it independent of the earlier ones, while axes are left."""
    for width in range(min(used + 1, axes), min(used + 2, axes) + 1):
        planes, quadric = [], None
        for relation in relations:
            row = [*[point.zero] * width, relation[-1]]
            for factor, (a, b) in zip(relation, pairs, strict=False):
                if factor and a != name:
                    row[-1] += factor * point.dot(point.vectors[a], point.vectors[b])
                elif factor and b != name:
                    for axis, component in enumerate(point.vectors[b]):
                        row[axis] += factor * component
            if relation[pairs.index((name, name))]:
                quadric = row
            else:
                planes.append(row)
        for _ in range(_TRIES):
            vector = _intersection(planes, quadric, width, point)
            if vector is not None and (width == axes or vector[-1]):
                return tuple(vector)
    return None


def _intersection(planes: Sequence[Row], quadric: Row | None, width: int, point: RandomPoint) -> Row | None:
    """A point x on the planes with x.x + quadric(x) = 0, sought along a random line."""
    start, end = _solve(planes, width, point), _solve(planes, width, point)
    if start is None or end is None or quadric is None:
        return start
    step = [y - x for x, y in zip(start, end, strict=True)]
    a = point.dot(step, step)
    b = 2 * point.dot(start, step) + point.dot(quadric, step)
    c = point.dot(start, start) + point.dot(quadric, start) + quadric[-1]
    if not a and not b:
        return None if c else start
    try:
        t = ((b * b - 4 * a * c).sqrt() * point.random.choice((1, -1)) - b) / (2 * a) if a else -c / b
    except DomainError:
        return None
    return [x + t * dx for x, dx in zip(start, step, strict=True)]


def _solve(rows: Sequence[Row], size: int, point: RandomPoint) -> Row | None:
    """A random solution, or None if there is none."""
    reduced = _echelon(rows, point)
    if size in reduced:
        return None
    free = [point.zero if k in reduced else point.draw() for k in range(size)]
    return [-point.dot(reduced[k], free) - reduced[k][-1] if k in reduced else free[k] for k in range(size)]


def _echelon(rows: Sequence[Row], point: RandomPoint) -> dict[int, Row]:
    """The rows of the reduced echelon form, by the column of their leading 1."""
    if not rows:
        return {}
    matrix, rank = nmod_mat(list(rows), point.prime).rref()
    return {next(k for k, x in enumerate(row) if x): row for row in matrix.tolist()[:rank]}
