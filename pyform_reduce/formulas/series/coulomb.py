"""The Coulomb singularity: a soft line between two massive lines that approach their threshold.

With the names of `leading._soft`,

    V = 1/c_03 Int dx/q (log(c_03) + h_0 + h_3).

Near the threshold q = c_22 (x - x*)^2 + kappa is small at a positive x*, and the leading terms come from there:

    Int dx/q = T = pi/sqrt(c_22 kappa),        Int dx log(q)/q = T log(4 kappa).

A soft line is cut off by its mass at x_0^2 = kappa/c_00, or by l = c_01 + c_02 x* at x_0 = kappa/l.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from flint import fmpq

from ...algebra.rational import ZERO, Rational
from ..collected import Collected
from .atoms import EXACT_PI, AtomForms
from .regions import LINES, Entries, Pair, pair
from .truncated import leading_term, times


class _Cutoff(NamedTuple):
    """The h of a soft line, and twice the power of t at which its Feynman parameter is cut off."""

    h: Collected
    power: int


def coulomb_term(y: Entries, vertices: Collection[frozenset[Pair]], forms: AtomForms) -> Collected | None:
    """The leading coefficient of V(Y) without log t, or None if the limit is not of this kind."""
    everywhere = frozenset.intersection(*vertices)
    massive = [i for i in LINES if (i, i) in everywhere]
    if len(vertices) != 2 or len(massive) != 2 or pair(*massive) not in everywhere:
        return None
    soft = [k for k in LINES if k not in massive]
    i, j = massive
    a, b, middle = y[i, i] / 2, y[j, j] / 2, y[i, j]
    x_star, kappa = -middle / (b * 2), a - middle**2 / (b * 4)
    is_threshold = _power(kappa) > _power(a) and forms.signs.of(_coefficient(x_star)) > 0
    if not is_threshold:
        return None

    parts, reach = [forms.logarithm(_coefficient(y[pair(*soft)]))], 2 * _power(y[pair(*soft)])
    for k in soft:
        linear = [y.get(pair(k, i), ZERO), y.get(pair(k, j), ZERO) * x_star]
        cutoff = _cutoff(y.get((k, k), ZERO) / 2, linear, kappa, forms)
        if cutoff is None:
            return None
        parts.append(cutoff.h)
        reach += cutoff.power
    if reach >= 2 * _power(kappa):  # c_03 x_0 x_3 never outgrows q: the exchange has a range, as Yukawa's potential
        return None
    radicand = _coefficient(b * kappa)
    two_lines = times(forms.root(radicand), EXACT_PI / radicand)
    return times(two_lines * Collected.total(parts), _coefficient(y[pair(*soft)]) ** -1)


def _cutoff(mass: Rational, linear: list[Rational], kappa: Rational, forms: AtomForms) -> _Cutoff | None:
    """None if the mass and l matter at once, or if the terms of l cancel."""
    linear_power = min((_power(term) for term in linear if term), default=None)
    if mass and (linear_power is None or 2 * linear_power > _power(mass * kappa)):
        return _Cutoff(times(forms.logarithm(_coefficient(mass)), fmpq(-1, 2)), _power(kappa) - _power(mass))
    total = linear[0] + linear[1]
    if not total or _power(total) != linear_power or (mass and 2 * _power(total) == _power(mass * kappa)):
        return None
    h = times(forms.logarithm(_coefficient(kappa) * 4), fmpq(1, 2)) + times(forms.logarithm(_coefficient(total)), -1)
    return _Cutoff(h, 2 * (_power(kappa) - _power(total)))


def _power(value: Rational) -> int:
    return leading_term(value)[0]


def _coefficient(value: Rational) -> Rational:
    return leading_term(value)[1]
