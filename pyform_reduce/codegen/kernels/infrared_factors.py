"""The logarithms and dilogarithms in the infrared formulas, each with a bound on its rounding error."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import flint

from ..traced import FIRST_LINE, FIRST_SUMMAND, IS_DILOG, SECOND_LINE, SUMMAND_ENTRY, SUMMAND_POWER
from .intrinsics import DIGITS, EPSILON, NAN, PI, complex_log, complex_sqrt, real_sqrt, size

BERNOULLI = tuple(Fraction(str(flint.fmpq.bernoulli(2 * n))) / math.factorial(2 * n + 1) for n in range(1, 24))


class LoggedValue(NamedTuple):
    """A number and its logarithm on the right sheet. `error` is absolute for the logarithm, relative for the value."""

    value: complex
    logarithm: complex
    error: float


class FactorValue(NamedTuple):
    """A factor of a term. Where a limit is taken, `slope` is its derivative by the logarithm of one entry."""

    value: complex
    error: float
    slope: complex
    slope_error: float


def logged_entry(arguments: list[complex], k: int, scale: float) -> LoggedValue:
    """m_i, Y_ij or x_ij, with `scale` as the unit of a squared mass."""
    first = arguments[FIRST_LINE[k]]
    second = arguments[SECOND_LINE[k]]
    if k < 4:
        logarithm = _log_from_below(first / scale) / 2
        return LoggedValue(_root_from_below(first / scale), logarithm, _rounding_of(logarithm))
    if first != 0 and second != 0:
        return _threshold_entry(arguments[k], first, second, scale)
    value = (first + second - arguments[k]) / scale
    logarithm = _log_from_below(value)
    return LoggedValue(value, logarithm, _rounding_of(logarithm))


def _rounding_of(logarithm: complex) -> float:
    return EPSILON * (1 + size(logarithm)) / 2


def _log_from_below(z: complex) -> complex:
    return complex_log(z.conjugate()).conjugate()


def _root_from_below(z: complex) -> complex:
    return complex_sqrt(z.conjugate()).conjugate()


def _threshold_entry(s: complex, a: complex, b: complex, scale: float) -> LoggedValue:
    """x, as `formulas.functions.LogX` defines it. Differences are taken before the scale rounds their parts."""
    if size(a) < size(b):
        a, b = b, a
    if a == b:
        kallen = s / scale * ((s - 4 * a) / scale)
        kallen_error = EPSILON * size(kallen)
    else:
        small, other = s, b
        if size(b) < size(s):
            small, other = b, s
        square = ((a - other) / scale) ** 2
        kallen = square + small / scale * ((small - 2 * a - 2 * other) / scale)
        kallen_error = 3 * EPSILON * (size(square) + 2 * size(small) / scale * (size(a) + size(other)) / scale)
    y = (a - s + b) / scale
    masses = _root_from_below(a / scale) * _root_from_below(b / scale)
    root = complex_sqrt(kallen)
    alignment = (root * y.conjugate()).real
    if alignment < 0 or (alignment == 0 and (root * masses.conjugate()).imag > 0):
        root = -root
    if y + root == 0:
        return LoggedValue(0j, 0j, NAN)
    x = 2 * masses / (y + root)
    are_tachyons = masses.imag == 0 and masses.real < 0
    logarithm = _log_from_below(x) if are_tachyons else complex_log(x)
    if alignment == 0 or logarithm.real > 0:
        logarithm = complex(0, logarithm.imag)
    error = 2 * EPSILON + _rounding_of(logarithm)
    if kallen_error > 0:
        error += kallen_error / (size(root) + real_sqrt(kallen_error)) / size(y + root)
    return LoggedValue(x, logarithm, error)


def product_of_entries(factor: int, entries: list[LoggedValue]) -> LoggedValue:
    """The product of powers whose logarithm stands in a factor."""
    above = 1 + 0j
    below = 1 + 0j
    logarithm = 0j
    error = 0.0
    for summand in range(FIRST_SUMMAND[factor], FIRST_SUMMAND[factor + 1]):
        entry = entries[SUMMAND_ENTRY[summand]]
        power = SUMMAND_POWER[summand]
        logarithm += power * entry.logarithm
        error += abs(power) * entry.error
        for _ in range(power):
            above *= entry.value
        for _ in range(-power):
            below *= entry.value
    return LoggedValue(above / below, logarithm, error)


def factor_value(factor: int, entries: list[LoggedValue], limit_entry: int) -> FactorValue:
    """A logarithm or dilogarithm of the tables. `limit_entry` is the entry for its slope, or -1 for none."""
    logarithm = 0j
    error = 0.0
    count = 0
    for summand in range(FIRST_SUMMAND[factor], FIRST_SUMMAND[factor + 1]):
        power = SUMMAND_POWER[summand]
        logarithm += power * entries[SUMMAND_ENTRY[summand]].logarithm
        error += abs(power) * entries[SUMMAND_ENTRY[summand]].error
        if SUMMAND_ENTRY[summand] == limit_entry:
            count = power
    if IS_DILOG[factor] == 0:
        return FactorValue(logarithm, error, count, 0.0)
    x = product_of_entries(factor, entries).value
    # The slope is l x/(1 - x). Only beyond the first sheet is it large for x near 1.
    is_first_sheet = abs(logarithm.imag) < 4
    if not is_first_sheet and size(1 - x) < 64 * error:
        return FactorValue(complex(NAN, NAN), NAN, 0j, NAN)
    nearness = 1.0 if is_first_sheet else 1 + 1 / size(1 - x)
    steepness = (1 + size(logarithm)) * min(1.0, size(x)) * nearness
    value = _continued_li2(x, logarithm)
    value_error = steepness * error + EPSILON * (1 + size(value))
    if count == 0:
        return FactorValue(value, value_error, 0j, 0.0)
    if size(logarithm) ** 7 < EPSILON:
        slope = -1 - logarithm / 2 - logarithm**2 / 12 + logarithm**4 / 720
        return FactorValue(value, value_error, count * slope, abs(count) * error)
    slope_error = steepness * error * (1 + 1 / size(1 - x))
    return FactorValue(value, value_error, count * logarithm * x / (1 - x), abs(count) * slope_error)


def _continued_li2(x: complex, logarithm: complex) -> complex:
    """Li2(1 - x), as `formulas.functions.Dilog` defines it."""
    if logarithm.real > 0:
        return -_li2_in_disc(1 / x, -logarithm) - logarithm * logarithm / 2
    return _li2_in_disc(x, logarithm)


def _li2_in_disc(x: complex, logarithm: complex) -> complex:
    if x.real <= 0.5:
        other = complex_log(1 - x)
        return PI * PI / 6 - _series(-other) - logarithm * other
    if abs(logarithm.imag) < PI:
        return _series(-logarithm)
    principal = complex_log(x)
    return _series(-principal) + (principal - logarithm) * complex_log(1 - x)


def _series(u: complex) -> complex:
    square = u * u
    total = 0j
    for n in range(DIGITS * 11 // 16, -1, -1):
        total = total * square + BERNOULLI[n]
    return u - square / 4 + u * square * total
