"""The algebra of the infrared formulas: sums of products of 1/ep, pi^2, logarithms and dilogarithms.

A scalar integral depends only on Y_ij = m_i^2 + m_j^2 - s_ij and the masses. Each of these ten has one logarithm:

    m_i    log(m_i/mu)
    y_ij   log((Y_ij - i0)/mu^2), if line i or line j is massless
    x_ij   log x, with x + 1/x = (Y_ij - i0)/(m_i m_j) and |x| <= 1, if both are massive

A product of the ten is written as the sum of their logarithms, which keeps the sheet of every function of it.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

ENTRIES = ((0, 0), (1, 1), (2, 2), (3, 3), (0, 1), (1, 2), (2, 3), (0, 3), (0, 2), (1, 3))
"""The pairs of lines that the ten belong to: the masses, then LoopTools' order of the invariants of a box."""


@dataclass(frozen=True)
class LogSum:
    """A sum of the ten logarithms with whole coefficients: the logarithm of a product of powers."""

    powers: tuple[int, ...]

    def __add__(self, other: LogSum) -> LogSum:
        return LogSum(tuple(a + b for a, b in zip(self.powers, other.powers, strict=True)))

    def __sub__(self, other: LogSum) -> LogSum:
        return self + -other

    def __neg__(self) -> LogSum:
        return -1 * self

    def __rmul__(self, count: int) -> LogSum:
        return LogSum(tuple(count * power for power in self.powers))


class DilogFactor(NamedTuple):
    """Li2(1 - x), continued to where log x is the given sum."""

    logarithm: LogSum


@dataclass(frozen=True)
class PiSquared:
    """pi^2 as a factor of a term."""


WeightFactor = LogSum | DilogFactor | PiSquared


class InfraredTerm(NamedTuple):
    """coefficient ep^order times the factors."""

    coefficient: Fraction
    order: int
    factors: tuple[WeightFactor, ...]


@dataclass(frozen=True)
class TermSum:
    """A sum of terms. Nothing is multiplied out within a factor, so a formula stays as short as it was written."""

    terms: tuple[InfraredTerm, ...]

    def __add__(self, other: TermSum | int) -> TermSum:
        return TermSum(self.terms + _as_sum(other).terms)

    def __sub__(self, other: TermSum | int) -> TermSum:
        return self + -_as_sum(other)

    def __neg__(self) -> TermSum:
        return -1 * self

    def __mul__(self, other: TermSum | Fraction | int) -> TermSum:
        return TermSum(
            tuple(
                InfraredTerm(a.coefficient * b.coefficient, a.order + b.order, a.factors + b.factors)
                for a in self.terms
                for b in _as_sum(other).terms
            )
        )

    __rmul__ = __mul__

    def __truediv__(self, divisor: int) -> TermSum:
        return self * Fraction(1, divisor)

    def __pow__(self, exponent: int) -> TermSum:
        return self if exponent == 1 else self * self ** (exponent - 1)


class InfraredFormula(NamedTuple):
    """numerator/(over (1 - gap)), or numerator/over if there is no gap. `over` and `gap` are products of powers.

    Where the logarithm of `gap` vanishes the numerator does too, and the integral is the limit.
    """

    numerator: TermSum
    over: LogSum
    gap: LogSum | None = None

    @property
    def entry_of_gap(self) -> int:
        """The entry in whose logarithm the limit is taken."""
        return next(k for k, power in enumerate(self.gap.powers) if power > 0) if self.gap else 0


def _as_sum(value: TermSum | Fraction | int) -> TermSum:
    return value if isinstance(value, TermSum) else TermSum((InfraredTerm(Fraction(value), 0, ()),))


def _single(order: int, *factors: WeightFactor) -> TermSum:
    return TermSum((InfraredTerm(Fraction(1), order, factors),))


def ln(logarithm: LogSum) -> TermSum:
    """The sum of logarithms as a factor."""
    return _single(0, logarithm)


def li2(logarithm: LogSum) -> TermSum:
    """Li2(1 - x), where `logarithm` is log x. So li2(y12 - y02) is Li2(1 - Y_12/Y_02)."""
    return _single(0, DilogFactor(logarithm))


def power(logarithm: LogSum) -> TermSum:
    """x^(-ep) through ep^2, where `logarithm` is log x."""
    exponent = _single(1, logarithm)
    return -exponent + 1 + exponent**2 / 2


POLE = _single(-1)
PI2 = _single(0, PiSquared())

m0, m1, m2, m3, y01, y12, y23, y03, y02, y13 = (
    LogSum(tuple(int(entry == chosen) for entry in ENTRIES)) for chosen in ENTRIES
)
x12, x23, x13 = y12, y23, y13
