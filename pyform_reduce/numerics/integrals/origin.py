"""The end of the flow: each sector near eta = 0, as a series in powers and logarithms of eta.

With eta_0 the flow's last point, tau = eta/eta_0 and L = log(tau),

    I = sum_e c_e(L) tau^e

over whole and half-integer e. On such a term, eta d/d eta acts as the Euler operator e + d/dL. The equation of a sector
(`flow.py`) fixes all of the polynomials c_e but for one constant, and the value at eta_0 fixes that. Infrared poles
show as logarithms in c_0, and thresholds as half-integer powers.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from flint import acb, acb_poly, arb

from ..exact import ball
from ..series import error_ball
from .flow import Flow, eta_at, uv_pole_source
from .sector import FlowSector

OriginTerms = dict[int, acb_poly]
"""c_e under the key 2e, which the code calls `two_e`."""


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

    def logarithmic_derivative(self) -> OriginTerms:
        """The terms of eta I'(eta)."""
        return {two_e: _euler(term, two_e) for two_e, term in self.terms.items()}


def expand_at_origin(flow: Flow, bits: int) -> dict[FlowSector, OriginSeries]:
    """The series of each sector. The flow must stand where |eta| is at most a quarter of every r that is not zero."""
    eta, most_lines = eta_at(flow.level), flow.sectors[-1].lines
    # Past 8 lines + 10, the operators e + d/dL below change the size of a term by less than 3/2, as the bounds assume.
    shortest = max(bits // 2 + 2, 8 * most_lines + 10)
    expansions: dict[FlowSector, OriginSeries] = {}
    for sector in flow.sectors:
        end = shortest + most_lines - sector.lines  # an equation may need one more term of its sources
        source = _source_series(flow, sector, expansions, end)
        if sector.shift is None:  # I = S
            terms = {two_e: term for two_e, term in source.terms.items() if two_e < 2 * end}
            expansions[sector] = OriginSeries(terms, end, source.bound)
        elif any(sector.shift):
            expansions[sector] = _solve_at_regular_point(sector, ball(sector.shift), source, eta, flow.values[sector])
        else:
            expansions[sector] = _solve_at_singular_point(sector, source, eta, flow.values[sector])
    return expansions


def _source_series(flow: Flow, sector: FlowSector, known: dict[FlowSector, OriginSeries], end: int) -> OriginSeries:
    """S, with one more power than the sector's own series, which stops before `end`."""
    from_pole = uv_pole_source(sector, acb_poly([0, eta_at(flow.level)])).coeffs()
    terms = {2 * e: acb_poly([c]) for e, c in enumerate(from_pole)}
    bound = arb(0)
    for weight, source in flow.sources[sector]:
        bound += abs(weight) * known[source].bound
        for two_e, term in known[source].terms.items():
            terms[two_e] = terms[two_e] + term * weight if two_e in terms else term * weight
    return OriginSeries(terms, end + 1, _covering_bound(terms, end, bound))


def _solve_at_regular_point(sector: FlowSector, r: acb, source: OriginSeries, eta: acb, value: acb) -> OriginSeries:
    """The solution for r != 0 that has this value at eta_0. With s_e the terms of S,

        r c_e = s_e - eta_0 (e + d/dL)^-1 (e - 1 - (3-n)/2 + d/dL) c_(e-1).

    A multiple of the homogeneous solution (1 + u tau)^((3-n)/2), with u = eta_0/r, is free.
    """
    n, end = sector.lines, source.end - 1
    inverse, u = 1 / r, eta / r
    terms: OriginTerms = {}
    for two_e in range(min(source.terms), 2 * end):
        if two_e in source.terms:
            terms[two_e] = source.terms[two_e] * inverse
        if two_e - 2 in terms:
            lower = _euler(terms[two_e - 2], two_e - 2 - (3 - n))
            carried = _inverse_euler(lower, two_e) * u
            terms[two_e] = terms[two_e] - carried if two_e in terms else -carried
    source_bound = 4 * source.bound * abs(inverse)
    particular = OriginSeries(terms, end, _covering_bound(terms, end - 1, source_bound))

    binomial_term = _mismatch(particular, value) / (1 + u) ** acb(sector.homogeneous_power)
    for e in range(end):
        terms[2 * e] = terms[2 * e] + binomial_term if 2 * e in terms else acb_poly([binomial_term])
        binomial_term = binomial_term * u * _half(3 - n - 2 * e) / _half(2 * e + 2)
    return OriginSeries(terms, end, _covering_bound(terms, end - 1, source_bound))


def _solve_at_singular_point(sector: FlowSector, source: OriginSeries, eta: acb, value: acb) -> OriginSeries:
    """The solution for r = 0 that has this value at eta_0. With s_e the terms of S,

        eta_0 (e - (3-n)/2 + d/dL) c_e = (e + 1 + d/dL) s_(e+1).

    A multiple of the homogeneous solution tau^((3-n)/2) is free.
    """
    two_e_free, inverse = 3 - sector.lines, 1 / eta
    terms: OriginTerms = {}
    for two_e_source, term in source.logarithmic_derivative().items():
        two_e = two_e_source - 2
        terms[two_e] = _inverse_euler(term, two_e - two_e_free) * inverse
    end, bound = source.end - 1, source.bound * abs(inverse)
    constant = _mismatch(OriginSeries(terms, end, bound), value)
    terms[two_e_free] = terms.get(two_e_free, acb_poly([])) + constant
    return OriginSeries(terms, end, bound)


@cache
def _half(number: int) -> acb:
    return acb(number / 2)


def _euler(term: acb_poly, two_e: int) -> acb_poly:
    """(e + d/dL) term."""
    scaled = term * _half(two_e)
    return scaled + term.derivative() if len(term) > 1 else scaled


def _inverse_euler(term: acb_poly, two_e: int) -> acb_poly:
    """(e + d/dL)^-1 term: a geometric series in d/dL that ends, or for e = 0 an integral with one more logarithm."""
    if two_e == 0:
        return term.integral()
    inverse = 1 / _half(two_e)
    term = term * inverse
    total = term
    while len(term) > 1:
        term = term.derivative() * -inverse
        total += term
    return total


def _mismatch(expansion: OriginSeries, value: acb) -> acb:
    """What the expansion lacks of the value at eta_0, where tau = 1 and L = 0."""
    return value - sum((term[0] for term in expansion.terms.values()), error_ball(expansion.tail))


def _covering_bound(terms: OriginTerms, e: int, at_least: arb) -> arb:
    """A bound in the sense of `OriginSeries` that also covers the terms with the powers e and e + 1/2."""
    size = arb(0)
    for two_e in (2 * e, 2 * e + 1):
        if two_e in terms:
            size = sum(map(abs, terms[two_e].coeffs()), size)
    return (at_least + size * arb(2) ** (e + 1)).upper()
