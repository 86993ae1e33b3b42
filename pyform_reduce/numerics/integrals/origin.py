"""The end of the flow: each sector near eta = 0, as a series in powers and logarithms of eta.

With tau = eta/station and L = log(tau), I = sum_e c_e(L) tau^e over whole and half-integer e. The equation of a
sector fixes all of the polynomials c_e but for one constant, and the value at the station fixes that. Infrared poles
show as logarithms in c_0, and thresholds as half-integer powers.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from flint import acb, acb_poly, arb

from ..exact import ball
from ..series import blur
from .flow import Flow, pole_source, station
from .sector import FlowSector

OriginTerms = dict[int, acb_poly]
"""c_e under the key 2e."""


@dataclass(frozen=True)
class OriginSeries:
    """The terms with e < `end`. For all others, the sizes of the coefficients of c_e add up to at most bound/2^e."""

    terms: OriginTerms
    end: int
    bound: arb

    @property
    def tail(self) -> arb:
        """A bound on the sum of what is left out."""
        return 4 * self.bound / arb(2) ** self.end


def expand_at_origin(flow: Flow, bits: int) -> dict[FlowSector, OriginSeries]:
    """The flow must stand where |eta| is at most a quarter of every shift that is not zero."""
    eta, lines = station(flow.level), flow.sectors[-1].lines
    # Past 8 lines + 10, the operators e + d/dL below change the size of a term by less than 3/2, as the bounds assume.
    reach = max(bits // 2 + 2, 8 * lines + 10) + lines
    expansions: dict[FlowSector, OriginSeries] = {}
    for sector in flow.sectors:
        end = reach - sector.lines
        poles = pole_source(sector, acb_poly([0, eta])).coeffs()
        source, bound = {2 * e: acb_poly([c]) for e, c in enumerate(poles)}, arb(0)
        for weight, child in flow.weights[sector]:
            bound += abs(weight) * expansions[child].bound
            for key, term in expansions[child].terms.items():
                source[key] = source[key] + term * weight if key in source else term * weight
        given = OriginSeries(source, end + 1, _bound(source, end, bound))
        if sector.shift is None:
            expansions[sector] = OriginSeries({key: c for key, c in source.items() if key < 2 * end}, end, given.bound)
        elif any(sector.shift):
            expansions[sector] = _regular(sector, ball(sector.shift), given, eta, flow.values[sector])
        else:
            expansions[sector] = _singular(sector, given, eta, flow.values[sector])
    return expansions


def _regular(sector: FlowSector, shift: acb, source: OriginSeries, eta: acb, value: acb) -> OriginSeries:
    """r c_e = source_e + station (e + d/dL)^-1 ((3-n)/2 - (e-1) - d/dL) c_(e-1). Free: (eta + r)^((3-n)/2)."""
    end, inverse, u = source.end - 1, 1 / shift, eta / shift
    terms: OriginTerms = {}
    for key in range(min(source.terms), 2 * end):
        if key in source.terms:
            terms[key] = source.terms[key] * inverse
        if key - 2 in terms:
            lower = _euler(terms[key - 2], key - 5 + sector.lines)
            carried = _inverse_euler(lower, key) * u
            terms[key] = terms[key] - carried if key in terms else -carried
    inherited = 4 * source.bound * abs(inverse)
    particular = OriginSeries(terms, end, _bound(terms, end - 1, inherited))
    constant = _mismatch(particular, value) / (1 + u) ** acb(sector.power)
    for e in range(end):
        terms[2 * e] = terms[2 * e] + constant if 2 * e in terms else acb_poly([constant])
        constant = constant * u * _half(3 - sector.lines - 2 * e) / _half(2 * e + 2)
    return OriginSeries(terms, end, _bound(terms, end - 1, inherited))


def _singular(sector: FlowSector, source: OriginSeries, eta: acb, value: acb) -> OriginSeries:
    """(e - (3-n)/2 + d/dL) c_e = (e + 1 + d/dL) source_(e+1) / station. Free: eta^((3-n)/2)."""
    free, inverse = 3 - sector.lines, 1 / eta
    terms = {key - 2: _inverse_euler(_euler(c, key), key - 2 - free) * inverse for key, c in source.terms.items()}
    expansion = OriginSeries(terms, source.end - 1, source.bound * abs(inverse))
    terms[free] = terms.get(free, acb_poly([])) + _mismatch(expansion, value)
    return expansion


def slope(expansion: OriginSeries) -> OriginTerms:
    """The terms of eta I'(eta)."""
    return {key: _euler(term, key) for key, term in expansion.terms.items()}


@cache
def _half(key: int) -> acb:
    return acb(key / 2)


def _euler(term: acb_poly, key: int) -> acb_poly:
    """(key/2 + d/dL) term."""
    scaled = term * _half(key)
    return scaled + term.derivative() if len(term) > 1 else scaled


def _inverse_euler(term: acb_poly, key: int) -> acb_poly:
    if not key:
        return term.integral()
    inverse = 1 / _half(key)
    total = term = term * inverse
    while len(term) > 1:
        term = term.derivative() * -inverse
        total += term
    return total


def _mismatch(expansion: OriginSeries, value: acb) -> acb:
    """What the expansion lacks at tau = 1."""
    return value - sum((term[0] for term in expansion.terms.values()), blur(expansion.tail))


def _bound(terms: OriginTerms, start: int, at_least: arb) -> arb:
    """A bound in the sense of `Expansion` that also covers the terms with e = start and start + 1/2."""
    sizes = (abs(c) for key in (2 * start, 2 * start + 1) if key in terms for c in terms[key].coeffs())
    return (at_least + sum(sizes, arb(0)) * arb(2) ** (start + 1)).upper()
