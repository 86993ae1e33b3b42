"""The series of logarithms, roots and the two-line function. Arguments are rational in t, and ' is t d/dt."""

from __future__ import annotations

from flint import fmpq

from ...algebra.rational import ONE, Rational
from ..collected import Collected
from .atoms import EXACT_PI, AtomForms
from .truncated import (
    LazySeries,
    NoExpansionError,
    leading_term,
    prime,
    rational_series,
    solution,
    sum_of_series,
    times,
)

HALF = fmpq(1, 2)


def logarithm_series(z: Rational, forms: AtomForms) -> LazySeries:
    """log(z - i0), from f' = z'/z."""
    return solution(ONE, fmpq(0), rational_series(prime(z)) / rational_series(z), forms.logarithm(leading_term(z)[1]))


def root_series(z: Rational, forms: AtomForms) -> LazySeries:
    """sqrt(z - i0), from z f' - z' f/2 = 0."""
    power, coefficient = leading_term(z)
    if power % 2:
        raise NoExpansionError("it has roots that are nested too deeply")
    return solution(z, -HALF, sum_of_series([]), forms.root(coefficient))


def two_line_series(a: Rational, b: Rational, y: Rational, forms: AtomForms) -> LazySeries:
    """T(a, b, y), where K = y^2 - 4 a b is not zero, from

        K T' + K' T/2 = 2 y' - y (a b)'/(a b).

    Without a mass T = (2 log y - log a - log b)/y, and the logarithm of zero is left out.
    """
    if not a or not b:
        weighted = [(y, 2), (a, -1), (b, -1)]
        logarithms = sum_of_series(logarithm_series(z, forms) * rational_series(ONE * n) for z, n in weighted if z)
        return logarithms / rational_series(y)
    kallen, masses = y**2 - a * b * 4, a * b
    source = rational_series(prime(y) * masses * 2 - y * prime(masses)) / rational_series(masses)
    constant, lowest = _leading_two_lines(a, b, y, forms)
    return solution(kallen, HALF, source, constant, lowest)


def _leading_two_lines(a: Rational, b: Rational, y: Rational, forms: AtomForms) -> tuple[Collected, int]:
    """The constant of the differential equation, and the power at which T starts."""
    (a_power, a0), (b_power, b0) = leading_term(a), leading_term(b)
    masses_power = (a_power + b_power) // 2
    y_power, y0 = leading_term(y) if y else (masses_power + 1, y)
    if y_power > masses_power:
        return forms.two_lines(a0, b0, y0 * 0), -masses_power
    if y_power < masses_power:
        logarithms = times(forms.logarithm(y0), 2) + times(forms.logarithm(a0) + forms.logarithm(b0), -1)
        return times(logarithms, y0**-1), -y_power
    if y0**2 - a0 * b0 * 4:
        return forms.two_lines(a0, b0, y0), -y_power

    side = forms.signs.of(y0 / a0) or forms.signs.of(y0)
    if side > 0:  # at the pseudo-threshold T is regular
        return Collected.of(0), -y_power
    if side < 0:  # at the threshold it is 2 pi/sqrt(-K - i0), plus a regular function
        power, coefficient = leading_term(a * b * 4 - y**2)
        return times(forms.root(coefficient), EXACT_PI * 2 / coefficient), -power // 2
    raise NoExpansionError(f"the limit is a threshold or a pseudo-threshold, as {y0} is negative or positive")
