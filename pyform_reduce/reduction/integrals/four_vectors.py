"""Values modulo a prime for a job's symbols and free products, at which its vectors fit into four dimensions.

The generic point of the fingerprints takes no notice of that, and usually need not. But a light-like vector that is
orthogonal to three others forces their Gram determinant to vanish, which only such a point shows.

The matrix of all products has rank 4 if, for four independent vectors B, every minor with the rows B, a and the
columns B, b vanishes. These equations are solved one by one, each for a variable that no earlier one holds.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from math import prod
from random import Random
from typing import Any

from flint import fmpq, nmod, nmod_mat, nmod_poly

from ...algebra.graph import Graph, Inverse, Leaf, NodeId
from ...algebra.rational import IMAGINARY_UNIT, Rational
from ...core.declarations import Declarations
from ..kinematics import Kinematics

_PRIME = 2**62 - 87  # it is 1 modulo 4, so -1 is a square
_ATTEMPTS = 300  # choices of B and of the unknowns
_FRUITLESS = 150  # equations; after attempts with so many and no point, the job is taken to have none
_DRAWS = 8  # a quadratic equation has a root every second time
_POINTS = 24  # enough to meet each branch, where the constraints factorise


class FourVectorPoint:
    """A variable that was not solved for takes a random value when it is first used."""

    def __init__(self, random: Random) -> None:
        self._random = random
        self.values = {IMAGINARY_UNIT: nmod(-1, _PRIME).sqrt()}

    def draw(self, name: str) -> None:
        """Gives the variable a new value."""
        self.values[name] = nmod(self._random.randrange(1, _PRIME), _PRIME)

    def variable(self, name: str) -> nmod:
        """The value of a symbol or a free product."""
        if name not in self.values:
            self.draw(name)
        return self.values[name]

    def scalar(self, value: Rational) -> nmod:
        """The value of a rational function."""
        return value.evaluate(self.variable, _number)

    @staticmethod
    def matrix(rows: Sequence[Sequence[Any]]) -> nmod_mat:
        """The matrix of these values, for its rank and null space."""
        return nmod_mat([list(row) for row in rows], _PRIME)


class NodesAtPoint:
    """The values of a graph's nodes at such a point, in place of their fingerprints."""

    def __init__(self, graph: Graph, point: FourVectorPoint) -> None:
        self._graph, self._point = graph, point
        self._values: dict[NodeId, nmod] = {}

    def value(self, node: NodeId) -> nmod:
        """The value of a node that holds no master."""
        if node not in self._values:
            form = self._graph.forms[node]
            if isinstance(form, list):
                self._values[node] = sum(prod(map(self.value, term)) for term in form)
            elif isinstance(form, Inverse):
                self._values[node] = 1 / self.value(form.node)
            elif isinstance(form, Leaf):
                self._values[node] = self._point.variable(form.name)
            else:
                self._values[node] = _number(form)
        return self._values[node]

    def matrix(self, rows: Sequence[Sequence[NodeId]]) -> nmod_mat:
        """The values of a matrix of nodes."""
        return self._point.matrix([[self.value(node) for node in row] for row in rows])


def _number(fraction: fmpq) -> nmod:
    return nmod(fraction.p, _PRIME) / nmod(fraction.q, _PRIME)


@lru_cache(8)
def first_point(kinematics: Kinematics) -> FourVectorPoint | None:
    """None if the generic point is four-dimensional itself, or if no point is found."""
    return next(_points(kinematics.declarations), None)


@lru_cache(8)
def many_points(kinematics: Kinematics) -> list[FourVectorPoint]:
    """Only what holds at all of them counts as following from the four dimensions."""
    return [point for _, point in zip(range(_POINTS), _points(kinematics.declarations), strict=False)]


def _points(declarations: Declarations) -> Iterator[FourVectorPoint]:
    """At none of them is a product zero that the job does not make so. They are the same in every run."""
    order, products, random = list(declarations.vectors), declarations.products, Random(0)

    def rank(point: FourVectorPoint) -> int:
        return int(point.matrix([[point.scalar(products[a, b]) for b in order] for a in order]).rank())

    if len(order) <= 4 or rank(FourVectorPoint(random)) <= 4:
        return
    constants = {IMAGINARY_UNIT, "pi_", "d", *declarations.roots}
    for value in products.values():
        constants.update(name for _, monomial in value.terms()[1] for name, _ in monomial)  # of denominators
    has_found, equations = False, 0
    for attempt in range(_ATTEMPTS):
        if equations > _FRUITLESS and not has_found:
            return
        # The first equation of a vector can use its products with B. A square that the job fixes needs those.
        squares, mixed = [(a, a) for a in order[4:]], list(combinations(order[4:], 2))
        pairs = squares + mixed if attempt % 2 else mixed + squares
        equations += len(pairs)
        point = FourVectorPoint(random)
        try:
            is_found = _solve(point, order[:4], pairs, products, constants, random) and rank(point) <= 4
            is_found = is_found and all(point.scalar(value) for value in set(products.values()) if value)
        except ZeroDivisionError:
            is_found = False
        if is_found:
            has_found = True
            yield point
        if attempt % 2:
            random.shuffle(order)


def _solve(
    point: FourVectorPoint,
    basis: Sequence[str],
    pairs: Sequence[tuple[str, str]],
    products: Mapping[tuple[str, str], Rational],
    constants: set[str],
    random: Random,
) -> bool:
    """Makes the minor of each pair a, b vanish. False where an equation has no solution."""
    settled = set(constants)
    for a, b in pairs:
        minor = [[products[row, column] for column in (*basis, b)] for row in (*basis, a)]
        unsettled = sorted(frozenset().union(*(entry.variables for row in minor for entry in row)) - settled)
        if not _make_singular(minor, unsettled, point, random):
            return False
        settled.update(unsettled)
    return True


def _make_singular(
    minor: Sequence[Sequence[Rational]], unsettled: Sequence[str], point: FourVectorPoint, random: Random
) -> bool:
    """Solves for one of the unsettled variables, and draws the others."""
    for _ in range(_DRAWS):
        if not point.matrix([[point.scalar(entry) for entry in row] for row in minor]).det():
            return True
        if not unsettled:
            return False
        unknown = random.choice(unsettled)
        polynomial = _determinant([[_in_unknown(entry, unknown, point) for entry in row] for row in minor])
        roots = sorted(int(root) for root, _ in polynomial.roots() if root) if polynomial.degree() > 0 else []
        if roots:
            point.values[unknown] = nmod(random.choice(roots), _PRIME)
            return True
        for name in unsettled:
            point.draw(name)
    return False


def _in_unknown(entry: Rational, unknown: str, point: FourVectorPoint) -> nmod_poly:
    """The entry as a polynomial in one variable, which stands in no denominator."""
    x = nmod_poly([0, 1], _PRIME)
    return x**0 * entry.evaluate(lambda name: x if name == unknown else point.variable(name), _number)


def _determinant(rows: Sequence[Sequence[nmod_poly]]) -> nmod_poly:
    """By Laplace's expansion, one row after another."""
    minors: dict[tuple[int, ...], Any] = {(): 1}
    for count, row in enumerate(rows, 1):
        minors = {
            columns: sum(
                (-1) ** (count - 1 - k) * row[column] * minors[columns[:k] + columns[k + 1 :]]
                for k, column in enumerate(columns)
            )
            for columns in combinations(range(len(rows)), count)
        }
    [determinant] = minors.values()
    return determinant
