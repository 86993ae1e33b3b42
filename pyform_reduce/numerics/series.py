"""Truncated Laurent series in ep whose coefficients are complex balls."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpq_series

from .exact import Exact, ExactScalar

_ALL_ORDERS = 1 << 60  # the `top` of a polynomial, which is known to every order
_MOST_ORDERS = 1 << 10  # to which a rational function is expanded
_NOT_LINEAR = "it is not linear in the masters"


@contextmanager
def series_length(terms: int) -> Iterator[None]:
    """Let flint's own power series keep this many terms."""
    before, ctx.cap = ctx.cap, terms
    try:
        yield
    finally:
        ctx.cap = before


def error_ball(radius: arb) -> acb:
    """A ball around zero that holds every complex number up to this size."""
    return acb(arb(0, radius.upper()), arb(0, radius.upper()))


class BallSeries:
    """ep^low * polynomial(ep), known up to and including ep^top. The value of a master, or of a sum of masters.

    Its operators are those that a result may apply to a master: sums, and products with an `ExactScalar`. The others
    raise ValueError. `times` multiplies two series.
    """

    __slots__ = ("low", "polynomial", "top")

    def __init__(self, low: int, polynomial: acb_poly, top: int) -> None:
        self.low, self.top = low, top
        length = top - low + 1
        self.polynomial = polynomial.truncate(max(0, length)) if len(polynomial) > length else polynomial

    @staticmethod
    def of(value: ExactScalar | BallSeries, top: int) -> BallSeries:
        """The value as a series that reaches ep^top, unless it is a series already."""
        if isinstance(value, BallSeries):
            return value
        if not isinstance(value, Exact):
            return BallSeries(0, acb_poly([value]), _ALL_ORDERS)
        low = _leading_order(value)
        if value.denominator.is_one():
            return BallSeries(
                low, _complex_polynomial(value.real.right_shift(low), value.imag.right_shift(low)), _ALL_ORDERS
            )
        terms = max(1, min(top, _MOST_ORDERS) - low + 1)
        pole = _lowest_power(value.denominator)
        with series_length(terms):
            inverse = fmpq_poly(fmpq_series(value.denominator.right_shift(pole).coeffs(), prec=terms).inv().coeffs())
        real, imag = (part.right_shift(low + pole) * inverse for part in (value.real, value.imag))
        return BallSeries(low, _complex_polynomial(real, imag), low + terms - 1)

    def __getitem__(self, order: int) -> acb:
        return self.polynomial[order - self.low] if order >= self.low else acb(0)

    def __add__(self, other: ExactScalar | BallSeries) -> BallSeries:
        if not isinstance(other, BallSeries | Exact) and not other:
            return self
        other = BallSeries.of(other, self.top)
        first, second = (self, other) if self.low <= other.low else (other, self)
        shifted = second.polynomial.left_shift(second.low - first.low) if second.low > first.low else second.polynomial
        return BallSeries(first.low, first.polynomial + shifted, min(self.top, other.top))

    def __mul__(self, other: ExactScalar) -> ExactScalar | BallSeries:
        if isinstance(other, BallSeries):
            raise ValueError(_NOT_LINEAR)
        if isinstance(other, Exact):
            return self.times(BallSeries.of(other, _leading_order(other) + self.top - self.low))
        return BallSeries(self.low, self.polynomial * acb(other), self.top) if other else other

    __radd__, __rmul__ = __add__, __mul__

    def times(self, other: BallSeries) -> BallSeries:
        """The product, to the order that both factors determine."""
        top = min(self.top + other.low, other.top + self.low)
        return BallSeries(self.low + other.low, self.polynomial * other.polynomial, top)

    def __neg__(self) -> BallSeries:
        return BallSeries(self.low, -self.polynomial, self.top)

    def __sub__(self, other: ExactScalar | BallSeries) -> BallSeries:
        return self + -other

    def __rsub__(self, other: ExactScalar) -> BallSeries:
        return -self + other

    def __truediv__(self, other: ExactScalar) -> ExactScalar | BallSeries:
        return self * (fmpq(1) / other)

    def __rtruediv__(self, other: object) -> BallSeries:
        raise ValueError(_NOT_LINEAR)

    def __pow__(self, exponent: int) -> BallSeries:
        if exponent != 1:
            raise ValueError(_NOT_LINEAR)
        return self


def _lowest_power(polynomial: fmpq_poly) -> int:
    return next((k for k in range(len(polynomial)) if polynomial[k]), _ALL_ORDERS)


def _leading_order(value: Exact) -> int:
    """The power of ep with which the value's Laurent series starts."""
    return min(_lowest_power(value.real), _lowest_power(value.imag)) - _lowest_power(value.denominator)


def _complex_polynomial(real: fmpq_poly, imag: fmpq_poly) -> acb_poly:
    return acb_poly(real) if imag.is_zero() else acb_poly(real) + acb_poly(imag) * acb(0, 1)
