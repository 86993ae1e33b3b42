"""Random vectors whose products are those that a job prescribes.

The products are linear in most of their variables. Eliminating those leaves linear relations among the products.
Vectors are then placed one at a time, each on the planes and the one quadric that its relations give.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from random import Random

from flint import nmod, nmod_mat
from flint.utils.flint_exceptions import DomainError

from ..algebra.rational import Rational, variable_order
from ..core.declarations import Declarations
from ..errors import InputError
from .bmhv import tilt_vectors
from .colour import colour_values
from .point import Components, RandomPoint
from .roots import set_root_variables

_Row = list[nmod]
"""The equation row[0]*x[0] + row[1]*x[1] + ... + row[-1] = 0."""

_Pair = tuple[str, str]
"""The product of two vectors, by their names."""

_ATTEMPTS = 400  # each in a field of its own, in which other numbers are squares
_ATTEMPTS_IN_GIVEN_ORDER = 100  # of the vectors; later ones shuffle it
_ATTEMPTS_WITH_ZERO = 20  # after so many points with a zero vector, the best of them is taken
_FIELDS = 20_000  # the roots of n primes all exist in one field of 2^n
_TRIES = 6  # a random line meets a quadric every second time


def random_point(declarations: Declarations, random: Random, d: int, axes: int, colours: int = 6) -> RandomPoint | None:
    """A point whose vectors span at most `axes` dimensions, or None if none was found.

    A symbol for the N of SU(N) gets the value `colours`.
    A vector that is zero hides every term that holds it, so such a point is the last resort.
    """
    order = list(declarations.vectors)
    with_zero: list[RandomPoint] = []
    for attempt in range(_ATTEMPTS):
        point = _point_with_roots(declarations, random, d, colour_values(declarations.colour, colours))
        if _place_vectors(point, declarations, order, axes):
            if declarations.gamma5 == "bmhv" and declarations.d_dimensional:
                tilt_vectors(point)
            if not point.zero_vectors:
                return point
            with_zero.append(point)
            if len(with_zero) == _ATTEMPTS_WITH_ZERO:
                break
        if with_zero or attempt >= _ATTEMPTS_IN_GIVEN_ORDER:
            random.shuffle(order)
    return min(with_zero, key=lambda point: point.zero_vectors, default=None)


def _point_with_roots(declarations: Declarations, random: Random, d: int, fixed: Mapping[str, Rational]) -> RandomPoint:
    """A point in a field in which all the job's square roots exist."""
    for _ in range(_FIELDS):
        point = RandomPoint(random, d)
        point.symbols.update({name: point.scalar(value) for name, value in fixed.items()})
        if set_root_variables(point, declarations.roots):
            return point
    raise InputError("the result cannot be checked: its job has too many different roots; write symbols for some")


def _place_vectors(point: RandomPoint, declarations: Declarations, order: Sequence[str], axes: int) -> bool:
    """Set the point's vectors, in at most `axes` dimensions, and the variables of their products.

    False if that failed, which another point or another order of the vectors may mend.
    """
    # The last vector's products come first, and its square before the others. In echelon form, a relation that leads
    # with a product of one vector then holds no later vector, and only one of these relations holds its square.
    pairs = [(order[i], order[j]) for i in reversed(range(len(order))) for j in reversed(range(i + 1))]
    values = [declarations.products[pair] for pair in pairs]
    unknowns = _linear_variables(values, point)
    count = len(unknowns)

    equations = []  # value - product = 0, in the unknowns and then the products
    for place, value in enumerate(values):
        *slopes, constant = _linear_form(value, unknowns, point)
        of_products = [point.zero] * len(pairs)
        of_products[place] = -point.one
        equations.append([*slopes, *of_products, constant])
    relations: dict[str, list[_Row]] = {name: [] for name in order}  # among the products alone, by their last vector
    for pivot, row in _echelon(equations, point).items():
        if pivot >= count:
            name, _ = pairs[pivot - count]
            relations[name].append(row[count:])

    used_axes = 0
    for name in order:
        vector = _new_vector(point, name, pairs, relations[name], used_axes, axes)
        if vector is None:
            return False
        point.vectors[name] = vector
        used_axes = len(vector)

    products = [point.dot(point.vectors[a], point.vectors[b]) for a, b in pairs]
    in_unknowns = [[*row[:count], point.dot(row[count:], products) + row[-1]] for row in equations]
    solution = _random_solution(in_unknowns, count, point)
    assert solution is not None, "the vectors obey every relation"
    point.symbols.update(zip(unknowns, solution, strict=True))
    return True


def _linear_variables(values: Sequence[Rational], point: RandomPoint) -> list[str]:
    """Variables in which all values are jointly linear, free products before symbols."""
    monomials = set()  # of the numerators
    nonlinear: set[str] = set()
    for value in values:
        numerator, denominator = value.terms()
        for _, monomial in numerator:
            monomials.add(monomial)
            nonlinear.update(name for name, exponent in monomial if exponent > 1)
        for _, monomial in denominator:
            nonlinear.update(name for name, _ in monomial)
    chosen = []
    for name in sorted({name for monomial in monomials for name, _ in monomial}, key=variable_order, reverse=True):
        if name not in nonlinear and name not in point.symbols:
            chosen.append(name)
            for monomial in monomials:
                if (name, 1) in monomial:  # what multiplies an unknown cannot be one too
                    nonlinear.update(other for other, _ in monomial)
    return chosen


def _linear_form(value: Rational, unknowns: Sequence[str], point: RandomPoint) -> _Row:
    """The slope of the value in each unknown, then its constant term. It leaves trial values in the point."""
    held = value.variables.intersection(unknowns)

    def value_with_one_for(unit: str | None) -> nmod:
        point.symbols.update({name: point.one if name == unit else point.zero for name in held})
        return point.scalar(value)

    constant = value_with_one_for(None)
    slopes = [value_with_one_for(name) - constant if name in held else point.zero for name in unknowns]
    return [*slopes, constant]


def _new_vector(
    point: RandomPoint, name: str, pairs: Sequence[_Pair], relations: Sequence[_Row], used: int, axes: int
) -> Components | None:
    """A vector on as few new axes as make it independent of the earlier ones, while axes are left."""
    square = pairs.index((name, name))
    for width in range(min(used + 1, axes), min(used + 2, axes) + 1):
        planes, quadric = [], None
        for relation in relations:
            row = _in_components(relation, name, pairs, width, point)
            if relation[square]:
                quadric = row
            else:
                planes.append(row)
        for _ in range(_TRIES):
            vector = _intersection(planes, quadric, width, point)
            if vector is not None and (width == axes or vector[-1]):
                return tuple(vector)
    return None


def _in_components(relation: _Row, name: str, pairs: Sequence[_Pair], width: int, point: RandomPoint) -> _Row:
    """A relation among products, without the square of the vector `name`, as an equation for that one's components."""
    slopes, constant = [point.zero] * width, relation[-1]
    for factor, (a, b) in zip(relation, pairs, strict=False):
        if not factor:
            continue
        if a != name:
            constant += factor * point.dot(point.vectors[a], point.vectors[b])
        elif b != name:
            for axis, component in enumerate(point.vectors[b]):
                slopes[axis] += factor * component
    return [*slopes, constant]


def _intersection(planes: Sequence[_Row], quadric: _Row | None, width: int, point: RandomPoint) -> list[nmod] | None:
    """A point x on the planes with x.x + quadric(x) = 0, sought along a random line."""
    start, end = _random_solution(planes, width, point), _random_solution(planes, width, point)
    if start is None or end is None or quadric is None:
        return start
    step = [y - x for x, y in zip(start, end, strict=True)]
    # At x = start + t*step the condition is a t^2 + b t + c = 0.
    a = point.dot(step, step)
    b = 2 * point.dot(start, step) + point.dot(quadric, step)
    c = point.dot(start, start) + point.dot(quadric, start) + quadric[-1]
    if not a and not b:
        return None if c else start
    if a:
        try:
            root = (b * b - 4 * a * c).sqrt()
        except DomainError:
            return None
        t = (root * point.random.choice((1, -1)) - b) / (2 * a)
    else:
        t = -c / b
    return [x + t * dx for x, dx in zip(start, step, strict=True)]


def _random_solution(rows: Sequence[_Row], size: int, point: RandomPoint) -> list[nmod] | None:
    """Random values of `size` unknowns that solve the equations, or None if these contradict each other."""
    reduced = _echelon(rows, point)
    if size in reduced:  # 1 = 0
        return None
    free = [point.zero if k in reduced else point.draw() for k in range(size)]
    return [-point.dot(reduced[k], free) - reduced[k][-1] if k in reduced else free[k] for k in range(size)]


def _echelon(rows: Sequence[_Row], point: RandomPoint) -> dict[int, _Row]:
    """The rows of the reduced echelon form, by the column of their leading 1."""
    if not rows:
        return {}
    matrix, rank = nmod_mat(list(rows), point.prime).rref()
    return {next(k for k, x in enumerate(row) if x): row for row in matrix.tolist()[:rank]}
