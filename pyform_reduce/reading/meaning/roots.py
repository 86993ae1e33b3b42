"""Square roots as variables, for a job that has one in a mass, a divisor or its kinematics.

A root is the principal one. Only positive numbers are taken out of it, since sqrt(a*b) = sqrt(a)*sqrt(b) fails for
negative a and b, and sqrt(m^2) = m for negative m.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from math import prod

from flint import fmpq, fmpz

from ...algebra.rational import IMAGINARY_UNIT, ZERO, Rational
from ..text.names import plain_name

_FACTORED_BITS = 100  # larger integers could take too long to factor


def root(radicand: Rational, squares: dict[str, Rational]) -> Rational:
    """The root as a number times variables. New ones are added to `squares`, each with its square."""
    if not radicand:
        return ZERO
    coefficients = radicand.numerator.coeffs()
    above = reduce(fmpz.gcd, (c.p for c in coefficients), fmpz(0))
    below = reduce(fmpz.lcm, (c.q for c in coefficients), fmpz(1))
    # The radicand is rest * above/below, and sqrt(above/below) = sqrt(above*below)/below.
    value: Rational = _integer_root(above * below, squares) / fmpq(below)
    rest = radicand / fmpq(above, below)
    if rest == 1:
        return value
    return value * (Rational.variable(IMAGINARY_UNIT) if rest == -1 else _variable(rest, squares))


def without_squared_roots(value: Rational, squares: Mapping[str, Rational]) -> Rational:
    """The value with r^2 replaced for each root r, and with no root as a factor of its denominator."""
    if not squares:
        return value
    for name in reversed(list(squares)):  # a later root may hold an earlier one
        if name in value.variables:
            variable = Rational.variable(name)
            even, odd = even_and_odd(Rational(value.ring, value.numerator), name, squares[name])
            even_below, odd_below = even_and_odd(Rational(value.ring, value.denominator), name, squares[name])
            if even_below:
                value = (even + odd * variable) / (even_below + odd_below * variable)
            else:  # (a + b r)/(c r) = (b + a r/r^2)/c
                value = (odd + even * variable / squares[name]) / odd_below
    return value


def even_and_odd(polynomial: Rational, name: str, square: Rational) -> tuple[Rational, Rational]:
    """a and b such that the polynomial is a + b*r, where r is the named root."""
    ring = polynomial.ring
    if name not in ring.gens:
        return polynomial, ZERO
    even = odd = ZERO
    rest, power = polynomial.numerator, 0
    while not rest.is_zero():
        rest, coefficient = divmod(rest, ring.gens[name])
        term = Rational(ring, coefficient) * square ** (power // 2)
        if power % 2:
            odd += term
        else:
            even += term
        power += 1
    return even, odd


def _integer_root(number: fmpz, squares: dict[str, Rational]) -> Rational:
    """With one variable for each prime, so that sqrt(2)*sqrt(3) is sqrt(6)."""
    if number.is_square():
        return Rational.of(fmpq(number.isqrt()))
    factors = number.factor() if number.bit_length() <= _FACTORED_BITS else [(number, 1)]
    outside = prod((fmpq(factor) ** (power // 2) for factor, power in factors), start=fmpq(1))
    inside = (_variable(Rational.of(fmpq(factor)), squares) for factor, power in factors if power % 2)
    return prod(inside, start=Rational.of(outside))


def _variable(square: Rational, squares: dict[str, Rational]) -> Rational:
    """The variable for the root of `square`. Its name is lengthened while another root has it."""
    name = plain_name("sqrt " + str(square).replace("(", "").replace(")", ""))
    while squares.setdefault(name, square) != square:
        name += "_2"
    return Rational.variable(name)
