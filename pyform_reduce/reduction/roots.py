"""Square roots in one form, so that equal products of them look the same.

Only what holds on every branch is used: sqrt(x)^2 = x, and sqrt(c x) = sqrt(c) sqrt(x) for a positive number c.
So sqrt(x) sqrt(y) is not sqrt(x y), and sqrt(x^2) is not x.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpz

from ..algebra.rational import ONE, ZERO, Rational

_FACTORED_BITS = 100  # a larger number is only tried with small divisors, and for being a square
_SMALL_DIVISORS = range(2, 10_000)


class Roots(NamedTuple):
    """factor * sqrt(number) * sqrt(radicands[0]) * ..., with no square in the number and no content in a radicand."""

    factor: Rational
    number: fmpz
    radicands: tuple[Rational, ...]


def multiplied_roots(radicands: Iterable[Rational]) -> Roots:
    """The product of the square roots of the radicands."""
    factor, number, counts = ONE, fmpz(1), Counter[Rational]()
    for radicand in radicands:
        if not radicand:
            return Roots(ZERO, fmpz(1), ())
        content = _content(radicand.numerator) / _content(radicand.denominator)
        counts[radicand / content] += 1
        outside, inside = _without_squares(content.p * content.q)  # sqrt(p/q) = sqrt(p q)/q
        shared = number.gcd(inside)
        factor *= fmpq(outside * shared, content.q)
        number = (number // shared) * (inside // shared)
    for radicand, count in counts.items():
        factor *= radicand ** (count // 2)
    left = (radicand for radicand, count in counts.items() if count % 2 and radicand != ONE)
    return Roots(factor, number, tuple(sorted(left, key=str)))


def by_root_variables(value: Rational, squares: Mapping[str, Rational]) -> list[tuple[Rational, tuple[str, ...]]]:
    """The value as terms: a factor whose numerator has no variable that stands for a root, and such variables."""
    above, below = value.terms()
    for name in sorted(value.variables & squares.keys()):
        if all(name in dict(monomial) for _, monomial in below):  # 1/r = r/r^2
            terms = by_root_variables(value * Rational.variable(name) / squares[name], squares)
            return [(factor, (name, *names)) for factor, names in terms]
    denominator = Rational(value.ring, value.denominator)
    factors: dict[tuple[str, ...], Rational] = {}
    for number, monomial in above:
        names: tuple[str, ...] = ()
        term = Rational.of(number)
        for name, exponent in monomial:
            if name in squares:
                names += (name,) * exponent
            else:
                term *= Rational.variable(name) ** exponent
        factors[names] = factors.get(names, ZERO) + term
    return [(factor / denominator, names) for names, factor in factors.items()]


def _content(polynomial: fmpq_mpoly) -> fmpq:
    """The positive number that leaves coprime integers as coefficients."""
    numbers = polynomial.coeffs()
    return fmpq(reduce(fmpz.gcd, (abs(c.p) for c in numbers)), reduce(fmpz.lcm, (c.q for c in numbers)))


@lru_cache(1 << 10)
def _without_squares(number: fmpz) -> tuple[fmpz, fmpz]:
    """a and b with number = a^2 b."""
    outside = fmpz(1)
    if number.bit_length() > _FACTORED_BITS:
        for divisor in _SMALL_DIVISORS:
            while number % divisor**2 == 0:
                outside, number = outside * divisor, number // divisor**2
    if number.bit_length() <= _FACTORED_BITS:
        for prime, exponent in number.factor():
            root = prime ** (exponent // 2)
            outside, number = outside * root, number // root**2
    if number.is_square():
        return outside * number.isqrt(), fmpz(1)
    return outside, number
