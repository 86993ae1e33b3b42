"""Auxiliary mass flow at d = 4: from eta = -i infinity up the imaginary axis, halving eta at each step.

The method is that of Liu, Ma and Wang, arXiv:1711.09572. Here I(eta) is the finite part of a sector with n lines,
which obeys (`sector.py`)

    (eta + r) I' = (3 - n)/2 I + S',        S = sum w J over its sources, plus `uv_pole_source`.

Below the real axis |F + eta| >= |Im eta|, so the Feynman integral bounds every Taylor coefficient: truncation errors
are known, and a singular point of the equation that lies there is only apparent.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import factorial, perm
from typing import NamedTuple

from flint import acb, acb_poly, arb

from ..exact import ball
from ..series import error_ball
from .recurrence import coefficients, solve_recurrence
from .sector import FlowSector

_TAIL_OVER_LAST = 3  # 3/4 + (3/4)^2 + ..., as each bound is under 3/4 of the one before


class TruncatedSeries(NamedTuple):
    """The first terms of a power series, and a bound on the sum of the sizes of all its other coefficients."""

    polynomial: acb_poly
    tail: arb


def eta_at(level: int) -> acb:
    """The point eta = -i 2^level of the path."""
    return acb(0, -(arb(2) ** level))


def uv_pole_source(sector: FlowSector, eta: acb_poly) -> acb_poly:
    """What the UV pole, times the -ep in (d - n - 1)/2, adds to S.

    The pole's residue is 1 for the bubble and eta + m^2 for the tadpole, and this is minus its integral over eta.
    """
    if sector.shift is None or sector.lines > 2:
        return acb_poly([])
    if sector.lines == 2:
        return -eta
    return -eta * (eta * acb(0.5) + ball(sector.shift))


class Flow:
    """The `values` of `sectors`, which come after their sources, at eta = `eta_at(level)`.

    It must start at a level where |eta| is at least twice the largest |F|. Call `expand_at_infinity` once, then `step`
    for each level. Each expansion keeps enough terms for an error of about 2^-bits of the natural size.
    """

    def __init__(self, sectors: Sequence[FlowSector], level: int, bits: int) -> None:
        self.sectors, self.level = sectors, level
        self.values: dict[FlowSector, acb] = {}
        self.sources = {sector: [(ball(weight), source) for weight, source in sector.sources] for sector in sectors}
        self._first_level = level
        self._most_lines = sectors[-1].lines
        self._line_counts = range(1, self._most_lines + 1)
        self._bits = max(bits, 4 * self._most_lines + 8)  # from here on, each bound is under 3/4 of the one before
        self._known_taylor_ratios: dict[int, list[acb]] = {}

    def term_count(self, level: int) -> int:
        """How many terms the step from this level takes. The bounds grow as |eta|^(2-n), and each term gains a bit."""
        return self._bits + max(0, self._most_lines - 2) * (self._first_level - level)

    def expand_at_infinity(self) -> dict[FlowSector, TruncatedSeries]:
        """Sets the values at the first point eta_0. Returns the g_k of eta I'(eta) = sum g_k (eta_0/eta)^k.

        They are moments of F. With s_k the same for S, the equation gives

            eta_0 g_k = k/(k + (3-n)/2) (s_(k-1) - r g_(k-1)).
        """
        eta, count = eta_at(self.level), self.term_count(self.level)
        ratios = {n: _large_eta_ratios(n, count) for n in self._line_counts}
        expansions: dict[FlowSector, TruncatedSeries] = {}
        for sector in self.sectors:
            n, source = sector.lines, self._sum_of_sources(sector, expansions)
            start = max(0, n - 3)  # from three lines on I falls like eta^(2-n), so g_k = 0 up to and including this k
            first = _first_large_eta_term(sector)
            last_bound = _large_eta_bound(n, self.level, count)
            if sector.shift is None:
                g = [first, *coefficients(source, count + 1)[start + 1 :]]
            else:
                s = coefficients(source, count)[start:]
                scaled_source = acb_poly([s_k * ratio for s_k, ratio in zip(s, ratios[n], strict=True)])
                g = solve_recurrence(eta, -ball(sector.shift), ratios[n], scaled_source, first, last_bound)
            series = acb_poly(g).left_shift(start)
            expansions[sector] = TruncatedSeries(series, _TAIL_OVER_LAST * last_bound)
            if n == 1:
                mass = eta - first  # eta + m^2
                self.values[sector] = mass * (1 - mass.log())
            else:  # I = g_0 log(eta_0) - sum g_k/k
                integral = series.right_shift(1).integral()(acb(1))
                self.values[sector] = first * eta.log() - integral + error_ball(last_bound)
        return expansions

    def step(self) -> dict[FlowSector, TruncatedSeries]:
        """Moves the values from eta_0 to eta_0/2. Returns the a_k of I(eta_0 + h t) = sum a_k t^k, with h = -eta_0/2.

        a_0 is the value at eta_0. With s_k the same for S, the equation gives

            (eta_0 + r) a_(k+1) = h ((3-n)/2 - k)/(k + 1) a_k + s_(k+1).
        """
        eta, count = eta_at(self.level), self.term_count(self.level)
        h = -eta / 2
        path = acb_poly([eta, h])
        last_bounds = {n: _taylor_bound(n, self.level, count) for n in self._line_counts}
        expansions: dict[FlowSector, TruncatedSeries] = {}
        for sector in self.sectors:
            n, source = sector.lines, self._sum_of_sources(sector, expansions)
            if n <= 2:
                source += uv_pole_source(sector, path)
            if sector.shift is None:
                taylor = source
            else:
                ratios, first = self._taylor_ratios(n, count), self.values[sector]
                a = solve_recurrence(eta + ball(sector.shift), h, ratios, source.right_shift(1), first, last_bounds[n])
                taylor = acb_poly(a)
            tail = _TAIL_OVER_LAST * last_bounds[n]
            expansions[sector] = TruncatedSeries(taylor, tail)
            self.values[sector] = taylor(acb(1)) + error_ball(tail)
        self.level -= 1
        return expansions

    def _sum_of_sources(self, sector: FlowSector, expansions: Mapping[FlowSector, TruncatedSeries]) -> acb_poly:
        """The series of sum w J."""
        terms = [expansions[source].polynomial * weight for weight, source in self.sources[sector]]
        return sum(terms[1:], terms[0]) if terms else acb_poly([])

    def _taylor_ratios(self, n: int, count: int) -> list[acb]:
        """((3-n)/2 - k)/(k + 1) for k below `count`. They are the same at every level."""
        ratios = self._known_taylor_ratios.setdefault(n, [])
        ratios.extend(acb(3 - n - 2 * k) / (2 * k + 2) for k in range(len(ratios), count))
        return ratios[:count]


def _first_large_eta_term(sector: FlowSector) -> acb:
    """The g_k that starts the recurrence.

    The tadpole has eta I' = -eta log(eta) - m^2 + ..., whose logarithm is no part of the series. The bubble has
    eta I' = -1 + ..., and all others vanish at infinity.
    """
    if sector.lines == 1:
        return -ball(sector.y[0][0]) / 2
    return acb(-1) if sector.lines == 2 else acb(0)


def _large_eta_ratios(n: int, count: int) -> list[acb]:
    """k/(k + (3-n)/2), for each g_k that the recurrence has to give."""
    return [acb(2 * k) / (2 * k + 3 - n) for k in range(max(1, n - 2), count + 1)]


def _large_eta_bound(n: int, level: int, k: int) -> arb:
    """A bound on |g_k|: expand (F + eta)^(1-n) with |F| <= |eta_0|/2, on a simplex of volume 1/(n-1)!."""
    return arb(perm(k + 1, max(0, n - 2))) / factorial(n - 1) * arb(2) ** ((level - 1) * (2 - n) - k)


def _taylor_bound(n: int, level: int, k: int) -> arb:
    """A bound on |a_k|: take k derivatives of (F + eta)^(2-n), with |F + eta_0| >= |eta_0| = 2 |h|."""
    return arb(perm(k + n - 3, max(0, n - 3))) / factorial(n - 1) * arb(2) ** (level * (2 - n) - k)
