"""The logarithms and dilogarithms in the infrared formulas, each with a bound on its rounding error."""

from __future__ import annotations

from typing import NamedTuple

from ..traced import FIRST_LINE, FIRST_SUMMAND, IS_DILOG, SECOND_LINE, SUMMAND_ENTRY, SUMMAND_POWER
from .intrinsics import EPSILON, NAN, complex_log, complex_sqrt, real_sqrt, size
from .logarithms import continued_dilog, dilog_slope, log_below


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
        logarithm = log_below(first / scale) / 2
        return LoggedValue(_root_from_below(first / scale), logarithm, _rounding_of(logarithm))
    if first != 0 and second != 0:
        return _threshold_entry(arguments[k], first, second, scale)
    value = (first + second - arguments[k]) / scale
    logarithm = log_below(value)
    return LoggedValue(value, logarithm, _rounding_of(logarithm))


def _rounding_of(logarithm: complex) -> float:
    return EPSILON * (1 + size(logarithm)) / 2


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
    if alignment < 0 or (alignment == 0 and root.imag > 0):  # where |x| = 1, s + i0 decides
        root = -root
    if y + root == 0:
        return LoggedValue(0j, 0j, NAN)
    x = 2 * masses / (y + root)
    are_tachyons = masses.imag == 0 and masses.real < 0
    logarithm = complex_log(x.conjugate()).conjugate() if are_tachyons else complex_log(x)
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
    value = continued_dilog(x, logarithm)
    value_error = steepness * error + EPSILON * (1 + size(value))
    if count == 0:
        return FactorValue(value, value_error, 0j, 0.0)
    slope_error = steepness * error
    if size(logarithm) >= 0.03:  # below that, the slope is a series and does not divide by 1 - x
        slope_error *= 1 + 1 / size(1 - x)
    return FactorValue(value, value_error, count * dilog_slope(x, logarithm), abs(count) * slope_error)
