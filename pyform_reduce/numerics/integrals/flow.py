"""Auxiliary mass flow at d = 4: from eta = -i infinity up the imaginary axis, halving eta at each step.

The method is that of Liu, Ma and Wang, arXiv:1711.09572. Here I(eta) is the finite part of a sector (`sector.py`).
Below the real axis |F + eta| >= |Im eta|, so the Feynman integral bounds every Taylor coefficient: truncation errors
are known, and a singular point of the equation that lies there is only apparent.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import factorial, perm

from flint import acb, acb_poly, arb

from ..exact import ball
from ..series import blur
from .recurrence import coefficients, solve
from .sector import FlowSector


def station(level: int) -> acb:
    """The point eta = -i 2^level."""
    return acb(0, -(arb(2) ** level))


def pole_source(sector: FlowSector, eta: acb_poly) -> acb_poly:
    """What the UV pole, times the -ep in (d - n - 1)/2, adds to the sum of the sources."""
    if sector.shift is None or sector.lines > 2:
        return acb_poly([])
    return -eta if sector.lines == 2 else -eta * (eta * acb(0.5) + ball(sector.shift))


class Flow:
    """The values of `sectors`, which come after their sources, at eta = `station(level)`.

    It starts at a level where |eta| is at least twice the largest |F|. Each expansion keeps enough terms for
    an error of about 2^-bits of the natural size, and comes with a bound on the sum of the terms left out.
    """

    def __init__(self, sectors: Sequence[FlowSector], level: int, bits: int) -> None:
        self.sectors, self.level = sectors, level
        self._start, self._lines = level, sectors[-1].lines
        self._bits = max(bits, 4 * self._lines + 8)  # from here on, each bound is under 3/4 of the one before
        self.values: dict[FlowSector, acb] = {}
        self.weights = {sector: [(ball(w), source) for w, source in sector.sources] for sector in sectors}
        self._ratios: dict[int, list[acb]] = {}

    def terms(self, level: int) -> int:
        """How many terms the step from this level takes."""
        return self._bits + max(0, self._lines - 2) * (self._start - level)

    def begin(self) -> dict[FlowSector, tuple[acb_poly, arb]]:
        """The g_k of eta I'(eta) = sum g_k (station/eta)^k at large eta. They are moments of F."""
        eta, count = station(self.level), self.terms(self.level)
        series: dict[FlowSector, acb_poly] = {}
        expansions = {}
        ratios = {n: [acb(2 * k) / (2 * k + 3 - n) for k in range(max(1, n - 2), count + 1)] for n in self._sizes}
        for sector in self.sectors:
            n, source = sector.lines, self._source(sector, series)
            skipped = max(0, n - 3)
            last = (
                arb(perm(count + 1, max(0, n - 2))) / factorial(n - 1) * arb(2) ** ((self.level - 1) * (2 - n) - count)
            )
            first = -ball(sector.y[0][0]) / 2 if n == 1 else acb(-1 if n == 2 else 0)
            if sector.shift is None:
                g = [first, *coefficients(source, count + 1)[skipped + 1 :]]
            else:  # eta g_k = k/(k + (3-n)/2) (source_(k-1) - r g_(k-1))
                scaled = [s * c for s, c in zip(coefficients(source, count)[skipped:], ratios[n], strict=True)]
                g = solve(eta, -ball(sector.shift), ratios[n], acb_poly(scaled), first, last)
            series[sector] = acb_poly(g).left_shift(skipped)
            expansions[sector] = series[sector], 3 * last
            if n == 1:
                self.values[sector] = (eta - first) * (1 - (eta - first).log())
            else:
                integral = series[sector].right_shift(1).integral()(acb(1))
                self.values[sector] = first * eta.log() - integral + blur(last)
        return expansions

    def step(self) -> dict[FlowSector, tuple[acb_poly, arb]]:
        """Go down one level. Returns the Taylor series of I(station (1 - t/2)) in t that led there."""
        eta, count = station(self.level), self.terms(self.level)
        path = acb_poly([eta, -eta / 2])
        last = {
            n: arb(perm(count + n - 3, max(0, n - 3))) / factorial(n - 1) * arb(2) ** (self.level * (2 - n) - count)
            for n in self._sizes
        }
        series: dict[FlowSector, acb_poly] = {}
        expansions = {}
        for sector in self.sectors:
            n, taylor = sector.lines, self._source(sector, series)
            if n <= 2:
                taylor += pole_source(sector, path)
            if sector.shift is not None:  # (eta + r) a_(k+1) = h ((3-n)/2 - k)/(k + 1) a_k + source_(k+1)
                p, ratios = eta + ball(sector.shift), self._taylor_ratios(n, count)
                taylor = acb_poly(solve(p, path[1], ratios, taylor.right_shift(1), self.values[sector], last[n]))
            series[sector] = taylor
            expansions[sector] = taylor, 3 * last[n]
            self.values[sector] = taylor(acb(1)) + blur(3 * last[n])
        self.level -= 1
        return expansions

    @property
    def _sizes(self) -> range:
        return range(1, self._lines + 1)

    def _source(self, sector: FlowSector, series: Mapping[FlowSector, acb_poly]) -> acb_poly:
        terms = [series[source] * weight for weight, source in self.weights[sector]] or [acb_poly([])]
        return sum(terms[1:], terms[0])

    def _taylor_ratios(self, lines: int, count: int) -> list[acb]:
        ratios = self._ratios.setdefault(lines, [])
        ratios.extend(acb(3 - lines - 2 * k) / (2 * k + 2) for k in range(len(ratios), count))
        return ratios[:count]
