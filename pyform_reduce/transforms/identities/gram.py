"""Random four-vectors that have the products of a result.

With more than four vectors, the products obey the Gram constraint: for four independent vectors f and any others a
and b, the determinant of the products of (f, a) with (f, b) vanishes. These equations are solved for some symbols.
Their solutions can fall into families, as the helicities of polarisation vectors do. So every choice of a frame, a
factor or a root is made at random, and a claim is tested at many points.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from random import Random

from flint import nmod_mpoly, nmod_mpoly_ctx

from ...algebra.rational import IMAGINARY_UNIT, ONE, ZERO, Rational
from ...core.model import Header
from ..relations import stored_product
from .field import FourVector, ModularPoint, dependent_columns, primes

CONFIRMATIONS = 48
"""The number of points at which an expression must vanish to count as zero."""

_ATTEMPTS = 200  # for one point
_FRAMES = 6
_HIGHEST_DEGREE = 16  # of an equation from which a symbol is still eliminated
_REDRAWS = 8  # where a square root does not exist

_Equation = list[Rational]
"""Irreducible polynomials, of which one must vanish."""


class NoFourVectors(Exception):
    """No four-vectors with the given products were found."""


class FourVectors:
    """A source of points at which all vectors of a result are four-dimensional. It gives the same ones in every run."""

    def __init__(self, header: Header) -> None:
        self._names = header.vectors
        self.products = {(a, b): stored_product(header, a, b) for a in self._names for b in self._names}
        self._random = Random(0)
        self._equations: dict[tuple[str, ...], list[_Equation]] = {}
        self._frames = self._choose_frames()
        self._confirming: list[ModularPoint] = []

    def confirming(self) -> Iterator[ModularPoint]:
        """CONFIRMATIONS points, modulo various primes. They are made as needed, and are the same each time."""
        for place in range(CONFIRMATIONS):
            if place == len(self._confirming):
                self._confirming.append(self.point())
            yield self._confirming[place]

    def point(self, prime: int | None = None) -> ModularPoint:
        """A new point. Raises NoFourVectors."""
        for _ in range(_ATTEMPTS):
            point = ModularPoint(prime or self._random.choice(primes()), self._random)
            frame = self._random.choice(self._frames)
            try:
                if _solve(self._constraint(frame), point) and self._place_vectors(frame, point):
                    return point
            except ZeroDivisionError:
                continue
        raise NoFourVectors

    def _choose_frames(self) -> list[tuple[str, ...]]:
        """Some sets of four vectors with a non-zero Gram determinant, or one empty set if there is no constraint."""
        generic = ModularPoint(primes()[0], self._random)
        values = {pair: generic.value(value) for pair, value in self.products.items()}

        def rank(names: Sequence[str]) -> int:
            return len(names) - len(dependent_columns([[values[a, b] for b in names] for a in names], generic.prime))

        if len(self._names) <= 4 or rank(self._names) < 4:
            return [()]
        drawn = (tuple(sorted(self._random.sample(self._names, 4))) for _ in range(_ATTEMPTS))
        return [frame for frame in dict.fromkeys(drawn) if rank(frame) == 4][:_FRAMES] or [()]

    def _constraint(self, frame: tuple[str, ...]) -> list[_Equation]:
        """One equation for each pair of vectors outside the frame, without the factors that the frame's own has."""
        if frame and frame not in self._equations:
            excluded = _factors(self._determinant(frame, frame))
            others = [name for name in self._names if name not in frame]
            minors = (self._determinant((*frame, a), (*frame, b)) for a, b in combinations_with_replacement(others, 2))
            self._equations[frame] = [
                [factor for factor in _factors(minor) if factor not in excluded] for minor in minors if minor
            ]
        return self._equations.get(frame, [])

    def _determinant(self, rows: Sequence[str], columns: Sequence[str]) -> Rational:
        """By Laplace's expansion, row by row, with each minor computed once."""
        minors = {frozenset[int](): ONE}
        for row in rows:
            larger: dict[frozenset[int], Rational] = {}
            for used, minor in minors.items():
                for place, column in enumerate(columns):
                    if place not in used and self.products[row, column]:
                        sign = (-1) ** sum(other > place for other in used)
                        term = minor * self.products[row, column] * sign
                        larger[used | {place}] = larger.get(used | {place}, ZERO) + term
            minors = larger
        return sum(minors.values(), ZERO)

    def _place_vectors(self, frame: tuple[str, ...], point: ModularPoint) -> bool:
        """Gives the vectors their components, one after another. False if one cannot have its products."""
        others = [name for name in self._names if name not in frame]
        self._random.shuffle(others)
        for name in [*frame, *others]:
            conditions = [(vector, point.value(self.products[name, other])) for other, vector in point.vectors.items()]
            found = _vector_with(conditions, point.value(self.products[name, name]), point)
            if found is None:
                return False
            point.vectors[name] = found
        return True


def _factors(function: Rational) -> list[Rational]:
    """The irreducible factors of the numerator."""
    return [
        Rational(function.ring, factor / factor.leading_coefficient()) for factor, _ in function.numerator.factor()[1]
    ]


def _vector_with(conditions: list[tuple[FourVector, int]], square: int, point: ModularPoint) -> FourVector | None:
    """A random vector with these products with other vectors, and this square."""
    prime = point.prime
    dependent = dependent_columns([[*vector, value] for vector, value in conditions] or [[0] * 5], prime)
    if 4 not in dependent:
        return None
    particular = dependent.pop(4)

    def random_solution(inhomogeneous: dict[int, int]) -> list[int]:
        components = [inhomogeneous.get(axis, 0) for axis in range(4)]
        for free, shares in dependent.items():
            components[free] = point.draw()
            for axis, share in shares.items():
                components[axis] -= share * components[free]
        return components

    for _ in range(_REDRAWS if len(dependent) > 1 else 1):
        start, step = random_solution(particular), random_solution({})
        distance = point.root([point.dot(start, start) - square, 2 * point.dot(start, step), point.dot(step, step)])
        if distance is not None:
            return tuple((a + distance * b) % prime for a, b in zip(start, step, strict=True))
    return None


def _solve(equations: list[_Equation], point: ModularPoint) -> bool:
    """Gives symbols values at which one factor of each equation vanishes. False if this attempt finds none."""
    if not all(equations):
        return False
    chosen = list(dict.fromkeys(point.random.choice(factors) for factors in equations))
    coupled, single = _peeled(chosen, point.random)
    if not _solve_for(_unknowns(coupled, point.random), coupled, point):
        return False
    return all(_solve_alone(unknown, polynomial, point) for unknown, polynomial in single)


def _peeled(polynomials: list[Rational], random: Random) -> tuple[list[Rational], list[tuple[str, Rational]]]:
    """The equations that must be solved together, and then in turn those with a symbol that none before them has."""
    coupled = {polynomial: sorted(polynomial.variables - {IMAGINARY_UNIT}) for polynomial in polynomials}
    single: list[tuple[str, Rational]] = []
    while True:
        counts = Counter(name for names in coupled.values() for name in names)
        own = [(name, polynomial) for polynomial, names in coupled.items() for name in names if counts[name] == 1]
        if not own:
            return list(coupled), single
        single.insert(0, random.choice(own))
        del coupled[single[0][1]]


def _solve_alone(unknown: str, polynomial: Rational, point: ModularPoint) -> bool:
    """Where there is no root, the symbols that are new in this equation are drawn again."""
    earlier = point.symbols
    for _ in range(_REDRAWS):
        point.symbols = dict(earlier)
        if _solve_for([unknown], [polynomial], point):
            return True
    return False


def _solve_for(unknowns: list[str], equations: list[Rational], point: ModularPoint) -> bool:
    if not unknowns:
        return not equations
    context = nmod_mpoly_ctx.get(("x", len(unknowns)), modulus=point.prime)
    polynomials = [context.from_dict(point.polynomial(factor, unknowns)) for factor in equations]
    values = _common_root(polynomials, list(range(len(unknowns))), point)
    if values is None:
        return False
    point.symbols.update({name: values[place] for place, name in enumerate(unknowns)})
    return True


def _unknowns(polynomials: list[Rational], random: Random) -> list[str]:
    """One symbol to solve each equation for: if possible, one that no equation still waiting has."""
    waiting = [polynomial.variables - {IMAGINARY_UNIT} for polynomial in polynomials]
    unknowns: list[str] = []
    while choices := [(name, names) for names in waiting for name in sorted(names) if name not in unknowns]:
        random.shuffle(choices)
        name, names = min(choices, key=lambda choice: sum(choice[0] in other for other in waiting))
        unknowns.append(name)
        waiting.remove(names)
    return unknowns


def _common_root(polynomials: list[nmod_mpoly], unknowns: list[int], point: ModularPoint) -> dict[int, int] | None:
    """Eliminates the first unknown with resultants, solves for the others, and then for it."""
    polynomials = [polynomial for polynomial in polynomials if not polynomial.is_zero()]
    if not unknowns:
        return None if polynomials else {}
    first, *rest = unknowns
    holding = sorted((p for p in polynomials if p.degrees()[first] > 0), key=lambda p: p.degrees()[first])
    if any(polynomial.total_degree() > _HIGHEST_DEGREE for polynomial in holding[1:]):
        return None
    without = [polynomial for polynomial in polynomials if polynomial.degrees()[first] == 0]
    values = _common_root(without + [holding[0].resultant(other, first) for other in holding[1:]], rest, point)
    if values is None:
        return None
    coefficients = {}
    if holding:
        coefficients = {int(powers[first]): int(value) for powers, value in holding[0].subs(values).terms()}
    root = point.root([coefficients.get(exponent, 0) for exponent in range(max(coefficients, default=0) + 1)])
    return None if root is None else values | {first: root}
