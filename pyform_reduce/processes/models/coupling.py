"""Couplings: sums of products of parameters, with integer powers of either sign."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from ...algebra.spelling import quotient_text, sum_text

Powers = tuple[tuple[str, int], ...]
"""Symbols and their exponents, sorted by name."""

_ROOT = re.compile(r"sqrt([1-9][0-9]*)")


def _square_of(symbol: str) -> int | None:
    """The number that is the square of `i_`, or of a root such as `sqrt2`."""
    if symbol == "i_":
        return -1
    root = _ROOT.fullmatch(symbol)
    return int(root[1]) if root else None


@dataclass(frozen=True)
class Coupling:
    """A Laurent polynomial with rational coefficients. `i_` and roots such as `sqrt2` stand in the first power only."""

    terms: tuple[tuple[Powers, Fraction], ...] = ()

    @staticmethod
    def of(value: Coupling | str | int | Fraction) -> Coupling:
        """A symbol or a number as a coupling."""
        if isinstance(value, Coupling):
            return value
        if isinstance(value, str):
            return Coupling(((((value, 1),), Fraction(1)),))
        return Coupling((((), Fraction(value)),) if value else ())

    @staticmethod
    def collected(terms: Iterable[tuple[Iterable[tuple[str, int]], Fraction]]) -> Coupling:
        """The sum of terms in which a symbol may stand several times."""
        total: dict[Powers, Fraction] = {}
        for factors, number in terms:
            exponents: dict[str, int] = {}
            for symbol, exponent in factors:
                exponents[symbol] = exponents.get(symbol, 0) + exponent
            for symbol, exponent in exponents.items():
                if exponent not in (0, 1) and (square := _square_of(symbol)):
                    number *= Fraction(square) ** (exponent // 2)
                    exponents[symbol] = exponent % 2
            powers = tuple(sorted(item for item in exponents.items() if item[1]))
            total[powers] = total[powers] + number if powers in total else number
        return Coupling(tuple(sorted(item for item in total.items() if item[1])))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Coupling | int | Fraction) -> Coupling:
        return Coupling.collected(self.terms + Coupling.of(other).terms)

    def __neg__(self) -> Coupling:
        return Coupling(tuple((powers, -number) for powers, number in self.terms))

    def __sub__(self, other: Coupling | int | Fraction) -> Coupling:
        return self + -Coupling.of(other)

    def __mul__(self, other: Coupling | int | Fraction) -> Coupling:
        if not isinstance(other, Coupling | int | Fraction):
            return NotImplemented
        return _product(self, Coupling.of(other))

    __rmul__ = __mul__

    def __truediv__(self, other: Coupling | int | Fraction) -> Coupling:
        return self * Coupling.of(other) ** -1

    def __pow__(self, exponent: int) -> Coupling:
        """A negative power needs a single term."""
        if exponent < 0 and not self.terms:
            raise ZeroDivisionError
        if exponent < 0 or len(self.terms) == 1:
            ((powers, number),) = self.terms
            return Coupling.collected([([(symbol, n * exponent) for symbol, n in powers], number**exponent)])
        return math.prod([self] * exponent, start=ONE)

    @property
    def symbols(self) -> set[str]:
        """The parameters in it."""
        return {symbol for powers, _ in self.terms for symbol, _ in powers} - {"i_", "pi_"}

    def conjugate(self) -> Coupling:
        """The complex conjugate, if all parameters are real."""
        return self.substituted({"i_": -IMAGINARY})

    def substituted(self, values: Mapping[str, Coupling]) -> Coupling:
        """The coupling with some symbols replaced. It raises ZeroDivisionError if a divisor becomes zero."""
        if not any(symbol in values for powers, _ in self.terms for symbol, _ in powers):
            return self
        total = ZERO
        for powers, number in self.terms:
            factors = [values.get(symbol, Coupling.of(symbol)) ** exponent for symbol, exponent in powers]
            total += math.prod(factors, start=Coupling.of(number))
        return total

    def scaling(self, symbols: Iterable[str]) -> Coupling:
        """The sum of x d/dx over these symbols."""
        chosen = set(symbols)
        return Coupling.collected(
            (powers, number * sum(n for symbol, n in powers if symbol in chosen)) for powers, number in self.terms
        )

    def text(self) -> str:
        """A product that can be multiplied as it stands, such as `-e*(3-4*sw^2)/(6*cw*sw)`."""
        if not self.terms:
            return "0"
        factor = common_factor([self])
        rest = [f"({sum_text(_term_text(*term) for term in (self / factor).terms)})"] if len(self.terms) > 1 else []
        return _term_text(*factor.terms[0], rest)


@lru_cache(maxsize=4096)
def _product(first: Coupling, second: Coupling) -> Coupling:
    return Coupling.collected((a + b, x * y) for a, x in first.terms for b, y in second.terms)


ZERO, ONE, IMAGINARY = Coupling.of(0), Coupling.of(1), Coupling.of("i_")


def common_factor(couplings: Iterable[Coupling]) -> Coupling:
    """The single term that leaves polynomials with coprime integers, the first of them positive."""
    terms = [term for coupling in couplings for term in coupling.terms]
    exponents = [dict(powers) for powers, _ in terms]
    lowest = [(symbol, min(powers.get(symbol, 0) for powers in exponents)) for symbol in set().union(*exponents)]
    numbers = [number for _, number in terms]
    size = Fraction(math.gcd(*(n.numerator for n in numbers)), math.lcm(*(n.denominator for n in numbers)))
    return Coupling.collected([(lowest, size if numbers[0] > 0 else -size)])


def _term_text(powers: Powers, number: Fraction, brackets: Iterable[str] = ()) -> str:
    above = [str(abs(number.numerator))] if abs(number.numerator) != 1 else []
    below = [str(number.denominator)] if number.denominator != 1 else []
    for symbol, exponent in sorted(powers, key=lambda power: power[0] != "i_"):
        side = above if exponent > 0 else below
        side.append(symbol if abs(exponent) == 1 else f"{symbol}^{abs(exponent)}")
    return ("-" if number < 0 else "") + quotient_text([*above, *brackets], below)
