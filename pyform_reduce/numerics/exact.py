"""Exact values of the expressions that hold no master: rational functions of ep with complex coefficients."""

from __future__ import annotations

from typing import TypeAlias

from flint import acb, fmpq, fmpq_poly

Complex: TypeAlias = tuple[fmpq, fmpq]
"""A real and an imaginary part."""

_ZERO, _ONE = fmpq_poly([]), fmpq_poly([1])


class Exact:
    """(real + i*imag)/denominator, three polynomials in ep with no common factor.

    Real numbers stay plain `fmpq`, which is ten times faster.
    """

    __slots__ = ("denominator", "imag", "real")

    def __init__(self, real: fmpq_poly, imag: fmpq_poly = _ZERO, denominator: fmpq_poly = _ONE) -> None:
        self.real, self.imag, self.denominator = real, imag, denominator

    def __add__(self, other: object) -> ExactScalar:
        if isinstance(other, fmpq):
            return _in_lowest_terms(self.real + self.denominator * other, self.imag, self.denominator)
        if not isinstance(other, Exact):
            return NotImplemented
        return _in_lowest_terms(
            self.real * other.denominator + other.real * self.denominator,
            self.imag * other.denominator + other.imag * self.denominator,
            self.denominator * other.denominator,
        )

    def __mul__(self, other: object) -> ExactScalar:
        if isinstance(other, fmpq):
            return Exact(self.real * other, self.imag * other, self.denominator) if other else other
        if not isinstance(other, Exact):
            return NotImplemented
        return _in_lowest_terms(
            self.real * other.real - self.imag * other.imag,
            self.real * other.imag + self.imag * other.real,
            self.denominator * other.denominator,
        )

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Exact:
        return Exact(-self.real, -self.imag, self.denominator)

    def __sub__(self, other: ExactScalar) -> ExactScalar:
        return self + -other

    def __rsub__(self, other: fmpq) -> ExactScalar:
        return -self + other

    def __truediv__(self, other: ExactScalar) -> ExactScalar:
        return self * (1 / other)

    def __rtruediv__(self, other: fmpq | int) -> ExactScalar:
        if self.imag.is_zero():
            return _in_lowest_terms(self.denominator * other, _ZERO, self.real)
        scaled = self.denominator * other
        return _in_lowest_terms(self.real * scaled, -self.imag * scaled, self.real**2 + self.imag**2)

    def __pow__(self, exponent: int) -> ExactScalar:
        if exponent < 0:
            return (1 / self) ** -exponent
        if exponent == 0:
            return fmpq(1)
        if exponent == 1:
            return self
        return (self * self) ** (exponent // 2) * self ** (exponent % 2)


ExactScalar: TypeAlias = "fmpq | Exact"
"""Zero is always the `fmpq`."""

EP = Exact(fmpq_poly([0, 1]))
IMAGINARY = Exact(_ZERO, _ONE)


def _in_lowest_terms(real: fmpq_poly, imag: fmpq_poly, denominator: fmpq_poly) -> ExactScalar:
    """The fraction with a monic denominator, or the `fmpq` if it is a real number."""
    if not denominator.is_one():
        common = denominator.gcd(real).gcd(imag) * denominator.leading_coefficient()
        real, imag, denominator = real // common, imag // common, denominator // common
    if imag.is_zero() and real.degree() < 1 and denominator.is_one():
        return real[0]
    return Exact(real, imag, denominator)


def real_and_imaginary(value: ExactScalar) -> Complex:
    """The real and imaginary part of a number. Raises ValueError if the value depends on ep."""
    if not isinstance(value, Exact):
        return value, fmpq(0)
    if max(value.real.degree(), value.imag.degree(), value.denominator.degree()) > 0:
        raise ValueError("it depends on d")
    return value.real[0], value.imag[0]


def ball(number: Complex) -> acb:
    """The number as a complex ball, at flint's working precision."""
    return acb(*number)


def exponent(number: Complex) -> int:
    """The least e with |number| <= 2^e, for a number other than zero."""
    square = number[0] ** 2 + number[1] ** 2
    least = (int(square.p.bit_length()) - int(square.q.bit_length()) - 1) // 2
    while fmpq(4) ** least < square:
        least += 1
    return least
