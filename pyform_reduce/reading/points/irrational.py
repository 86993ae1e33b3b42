"""Exact numbers that hold pi, square roots and values of elementary functions.

Such a number is a rational function of constants. Each constant is named by the text that gives it, as `sqrt(2)` is,
so the text of a number can be read back. A square root stands only in the numerator and only to the first power,
which makes the form unique as long as the constants obey no other relation.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from threading import RLock
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from ...algebra.rational import IMAGINARY_UNIT, ONE, ZERO, Rational
from .. import limits
from ..fault import Fault, brief
from ..meaning.roots import even_and_odd

PRECISION = RLock()
"""Held while the working precision is changed: flint has one for all threads."""

IMAGINARY = Rational.variable(IMAGINARY_UNIT)
_LONGEST_NAME = 4000
_MOST_EXTRA_BITS = 2**16  # that cancellation may cost, before a number counts as one that cannot be told from zero


class Undefined(Fault):
    """Well-formed arithmetic has no value for these numbers."""


class _Constant(NamedTuple):
    """The number `function(argument)`."""

    function: Callable[[acb], acb]
    argument: Rational


_CONSTANTS: dict[str, _Constant] = {
    "pi_": _Constant(lambda _: acb.pi(), ZERO),
    "EulerGamma": _Constant(lambda _: acb(arb.const_euler()), ZERO),
}


class Irrational(Rational):
    """A rational function that holds constants. They do not count as its variables.

    Arithmetic gives a plain `Rational` again wherever the constants cancel.
    """

    __slots__ = ()

    @property
    def variables(self) -> frozenset[str]:
        """The symbols in it, without the constants."""
        return frozenset(name for name in super().variables if name not in _CONSTANTS)

    def substitute(self, values: Mapping[str, Rational]) -> Rational:
        """With values for symbols or constants, and in the normal form again."""
        return _normal(_plain(self).substitute(values))

    def __add__(self, other: Rational | int | fmpq) -> Rational:
        return _normal(_plain(self) + _plain(other))

    def __mul__(self, other: Rational | int | fmpq) -> Rational:
        return _normal(_plain(self) * _plain(other))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Rational:
        return Irrational(self.ring, -self.numerator, self.denominator)

    def __pow__(self, exponent: int) -> Rational:
        if exponent < 0:
            return _normal(_plain(self) ** -1) ** -exponent
        if exponent <= 1:
            return self if exponent else ONE
        return (self * self) ** (exponent // 2) * self ** (exponent % 2)


def _plain(number: Rational | int | fmpq) -> Rational:
    """The same number with its constants as ordinary variables."""
    if isinstance(number, Irrational):
        return Rational(number.ring, number.numerator, number.denominator)
    return Rational.of(number)


def _normal(number: Rational) -> Rational:
    """Takes the roots from the outermost inwards: (a + b r)/(c + e r) = (a + b r)(c - e r)/(c^2 - e^2 r^2)."""
    number = _plain(number)
    done: set[str] = set()
    while roots := {name for name in number.variables if name.startswith("sqrt(")} - done:
        name = max(sorted(roots), key=len)  # the name of a root holds those of the roots inside it
        done.add(name)
        position = number.ring.names.index(name)
        if number.numerator.degrees()[position] < 2 and number.denominator.degrees()[position] < 1:
            continue
        root, square = Rational.variable(name), _plain(_CONSTANTS[name].argument)
        a, b = even_and_odd(Rational(number.ring, number.numerator), name, square)
        c, e = even_and_odd(Rational(number.ring, number.denominator), name, square)
        if e:
            number = (a * c - b * e * square + (b * c - a * e) * root) / (c * c - e * e * square)
        else:
            number = (a + b * root) / c
    number = with_real_denominator(number)
    if number.variables.isdisjoint(_CONSTANTS):
        return number
    return Irrational(number.ring, number.numerator, number.denominator)


def with_real_denominator(number: Rational) -> Rational:
    """The same number without `i_` in its denominator, so that equal numbers have equal text."""
    below = Rational(number.ring, number.denominator)
    if IMAGINARY_UNIT not in below.variables:
        return number
    conjugate = below.substitute({IMAGINARY_UNIT: -IMAGINARY}).parts_in(number.ring)[0]
    return Rational(number.ring, number.numerator * conjugate, number.denominator * conjugate)


def constant(head: str, function: Callable[[acb], acb], argument: Rational) -> Rational:
    """The value of a function as a constant of its own, named `head(argument)`."""
    name = f"{head}({argument})"
    limits.require(len(name), _LONGEST_NAME, "characters in the exact argument of a function")
    _CONSTANTS.setdefault(name, _Constant(function, argument))
    return named_constant(name)


def named_constant(name: str) -> Rational:
    """The constant with one of the names that `constants_in` gives."""
    return _normal(Rational.variable(name))


PI, EULER_GAMMA = named_constant("pi_"), named_constant("EulerGamma")


def radicand(name: str) -> Rational | None:
    """The square of a constant that is a square root."""
    return _CONSTANTS[name].argument if name.startswith("sqrt(") else None


def constants_in(number: Rational) -> list[str]:
    """The names of the constants, without those that stand only inside others."""
    return sorted(name for name in _plain(number).variables if name in _CONSTANTS)


def is_number(value: Rational) -> bool:
    """Whether it holds no symbol. Constants and `i_` are none."""
    return value.variables <= {IMAGINARY_UNIT}


def enclosure(number: Rational, bits: int = 64) -> acb:
    """A ball around the number, with a radius below 2^-bits of its modulus."""
    if not number:
        return acb(0)
    extra = 32
    while extra <= _MOST_EXTRA_BITS:
        with PRECISION, ctx.workprec(bits + extra):
            ball = number.evaluate(partial(_ball, bits=bits + extra), acb)
            if ball.is_finite() and ball.rel_accuracy_bits() >= bits:
                return ball
        extra *= 8
    raise Undefined(f"{brief(number)} is infinite, or cannot be told from zero or from a branch cut; simplify it")


@lru_cache(maxsize=1024)
def _ball(name: str, bits: int) -> acb:
    if name == IMAGINARY_UNIT:
        return acb(0, 1)
    function, argument = _CONSTANTS[name]
    return function(argument.evaluate(lambda inner: _ball(inner, bits), acb))


def sign(number: Rational) -> int | None:
    """1, 0 or -1, and None unless the number is real."""
    if (fraction := number.constant) is not None:
        return int(fraction > 0) - int(fraction < 0)
    ball = enclosure(number)
    if not ball.imag.is_zero():
        return None
    return 1 if ball.real > 0 else -1


def approximation(number: Rational, bits: int) -> Rational:
    """The number with a fraction for each constant, which is off by about 2^-bits of it.

    Linear relations between numbers survive this. The fractions are off on purpose, so that two approximations never
    agree by rounding alone, and their difference shows how much the error matters.
    """
    if not isinstance(number, Irrational):
        return number
    return _plain(number).substitute({name: _fraction(name, bits) for name in constants_in(number)})


@lru_cache(maxsize=1024)
def _fraction(name: str, bits: int) -> Rational:
    ball = enclosure(named_constant(name), bits + 8)

    def rounded(part: arb) -> Rational:
        if part.contains(0):
            return ZERO
        mantissa, exponent = part.mid().man_exp()
        dropped = max(0, mantissa.bit_length() - bits - 8)
        return Rational.of(fmpq(int(mantissa) >> dropped) * fmpq(2) ** (int(exponent) + dropped))

    return (rounded(ball.real) + rounded(ball.imag) * IMAGINARY) * Rational.of(1 + fmpq(1, 2**bits))


def height(number: Rational) -> int:
    """The bits in the largest fraction that the number is made of, or in the size of one of its constants."""
    bits = [int(c.height_bits()) for part in (number.numerator, number.denominator) for c in part.coeffs()]
    for name in constants_in(number):
        mantissa, exponent = enclosure(named_constant(name)).abs_upper().man_exp()
        bits += [height(_CONSTANTS[name].argument), abs(int(exponent + mantissa.bit_length()))]
    return max(bits)
