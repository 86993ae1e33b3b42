"""Square roots at a random point."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from flint import fmpq, nmod
from flint.utils.flint_exceptions import DomainError

from ..algebra.rational import ONE, Rational
from .point import RandomPoint

_TRIES = 20  # a random number is a square every second time


def set_root_variables(point: RandomPoint, squares: Mapping[str, Rational]) -> bool:
    """Gives each variable that stands for a root a value with the right square. False if this field has none."""
    for name, square in squares.items():
        if name in point.symbols:
            continue
        inner_roots = {inner: squares[inner] for inner in square.variables & squares.keys()}
        if not set_root_variables(point, inner_roots) or not _set_root(point, name, square):
            return False
    return True


def _set_root(point: RandomPoint, name: str, square: Rational) -> bool:
    """Draws the variables of `square` that have no value yet until it has a root, and gives that a random sign."""
    unset = sorted(square.variables - point.symbols.keys())
    for _ in range(_TRIES if unset else 1):
        point.symbols.update({variable: point.draw() for variable in unset})
        try:
            root = point.scalar(square).sqrt()
        except DomainError:
            continue
        point.symbols[name] = root * point.random.choice((1, -1))
        return True
    return False


class RandomRootProducts:
    """A random linear function of the products of roots that pass through, with no factoring.

    Two radicands are of one kind if their ratio is a positive number, and two positive numbers if their product is a
    square. A product of roots is a multiple of that of the first ones of their kinds, which gets a random value.
    """

    def __init__(self, point: RandomPoint) -> None:
        self._point = point
        self._radicands = [ONE]
        self._numbers = [fmpq(1)]

    def value(self, radicands: Iterable[Rational]) -> nmod:
        """The number for the product of the roots of these radicands."""
        value = self._point.one  # of the roots that have met in pairs
        number = fmpq(1)  # the positive numbers that were taken out of the radicands, still under a root
        unpaired: set[Rational] = set()
        for radicand in radicands:
            if not radicand:
                return self._point.zero
            first, ratio = self._first_radicand(radicand)
            number *= ratio
            if first in unpaired:
                value *= self._point.scalar(first)
                unpaired.remove(first)
            else:
                unpaired.add(first)
        first_number, factor = self._first_number(number)
        rest = frozenset(unpaired - {ONE})
        if rest or first_number != 1:
            value *= self._point.symbol(("roots", first_number, rest))
        return value * self._point.scalar(Rational.of(factor))

    def _first_radicand(self, radicand: Rational) -> tuple[Rational, fmpq]:
        """r and c > 0 with radicand = c r."""
        for first in self._radicands:
            ratio = (radicand / first).constant
            if ratio is not None and ratio > 0:
                return first, ratio
        self._radicands.append(radicand)
        return radicand, fmpq(1)

    def _first_number(self, number: fmpq) -> tuple[fmpq, fmpq]:
        """n and c with sqrt(number) = c sqrt(n)."""
        for first in self._numbers:
            ratio = number / first
            if ratio.p.is_square() and ratio.q.is_square():
                return first, fmpq(ratio.p.isqrt(), ratio.q.isqrt())
        self._numbers.append(number)
        return number, fmpq(1)
