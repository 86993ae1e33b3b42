"""Exact values of the expressions that hold no master: rational functions of ep with complex coefficients."""

from __future__ import annotations

from typing import TypeAlias

from flint import acb, fmpq, fmpq_poly

Complex: TypeAlias = tuple[fmpq, fmpq]
"""A real and an imaginary part."""

_ZERO, _ONE = fmpq_poly([]), fmpq_poly([1])


class Exact:
    """(real + i*imag)/below, in lowest terms. Real numbers stay plain `fmpq`, which is ten times faster."""

    __slots__ = ("below", "imag", "real")

    def __init__(self, real: fmpq_poly, imag: fmpq_poly = _ZERO, below: fmpq_poly = _ONE) -> None:
        self.real, self.imag, self.below = real, imag, below

    def __add__(self, other: object) -> ExactScalar:
        if isinstance(other, fmpq):
            return _reduced(self.real + self.below * other, self.imag, self.below)
        if not isinstance(other, Exact):
            return NotImplemented
        return _reduced(
            self.real * other.below + other.real * self.below,
            self.imag * other.below + other.imag * self.below,
            self.below * other.below,
        )

    def __mul__(self, other: object) -> ExactScalar:
        if isinstance(other, fmpq):
            return Exact(self.real * other, self.imag * other, self.below) if other else other
        if not isinstance(other, Exact):
            return NotImplemented
        return _reduced(
            self.real * other.real - self.imag * other.imag,
            self.real * other.imag + self.imag * other.real,
            self.below * other.below,
        )

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Exact:
        return Exact(-self.real, -self.imag, self.below)

    def __sub__(self, other: ExactScalar) -> ExactScalar:
        return self + -other

    def __rsub__(self, other: fmpq) -> ExactScalar:
        return -self + other

    def __truediv__(self, other: ExactScalar) -> ExactScalar:
        return self * (1 / other)

    def __rtruediv__(self, other: fmpq | int) -> ExactScalar:
        if self.imag.is_zero():
            return _reduced(self.below * other, _ZERO, self.real)
        scaled = self.below * other
        return _reduced(self.real * scaled, -self.imag * scaled, self.real**2 + self.imag**2)

    def __pow__(self, exponent: int) -> ExactScalar:
        if exponent < 0:
            return (1 / self) ** -exponent
        if exponent <= 1:
            return self if exponent else fmpq(1)
        return (self * self) ** (exponent // 2) * self ** (exponent % 2)


ExactScalar: TypeAlias = "fmpq | Exact"
"""Zero is always the `fmpq`."""

EP = Exact(fmpq_poly([0, 1]))
IMAGINARY = Exact(_ZERO, _ONE)


def _reduced(real: fmpq_poly, imag: fmpq_poly, below: fmpq_poly) -> ExactScalar:
    if not below.is_one():
        common = below.gcd(real).gcd(imag) * below.leading_coefficient()
        real, imag, below = real // common, imag // common, below // common
    if imag.is_zero() and real.degree() < 1 and below.is_one():
        return real[0]
    return Exact(real, imag, below)


def parts(value: ExactScalar) -> Complex:
    """The real and imaginary part of a number. Raises ValueError if the value depends on ep."""
    if not isinstance(value, Exact):
        return value, fmpq(0)
    if max(value.real.degree(), value.imag.degree(), value.below.degree()) > 0:
        raise ValueError("it depends on d")
    return value.real[0], value.imag[0]


def ball(number: Complex) -> acb:
    return acb(*number)


def exponent(number: Complex) -> int:
    """The least e with |number| <= 2^e, for a number other than zero."""
    square = number[0] ** 2 + number[1] ** 2
    least = (int(square.p.bit_length()) - int(square.q.bit_length()) - 1) // 2
    while fmpq(4) ** least < square:
        least += 1
    return least
