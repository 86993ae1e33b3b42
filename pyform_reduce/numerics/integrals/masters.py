"""Laurent series of scalar integrals, with error bounds.

Every order in ep follows from the flow at d = 4, because for two or more lines

    Gamma(1 - ep) I(eta = 0; d = 4 - 2 ep) = -Int_0^(-i infinity) d eta eta^-ep I'(eta; d = 4).

This Mellin transform is Euler's beta integral under the Feynman parameters. It is taken term by term, over three
parts of the path: the series at large eta, which gives the UV pole; each Taylor step; and the series at small eta,
which gives the IR poles.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from math import comb, factorial
from typing import NamedTuple

from flint import acb, acb_mat, acb_poly, acb_series, arb, ctx, fmpq

from ..exact import ball, exponent
from ..series import BallSeries, error_ball, series_length
from .flow import Flow, TruncatedSeries, eta_at
from .origin import OriginSeries, expand_at_origin
from .recurrence import coefficients
from .sector import FlowSector, with_sources

_GUARD_BITS = 32  # for rounding errors
_PENTAGON_BITS = 20  # five lines or more lose more on the way, and a second attempt costs far more than this


def scalar_integrals(sectors: Collection[FlowSector], mu2: fmpq, order: int, bits: int) -> dict[FlowSector, BallSeries]:
    """mu^(2 ep)/r_Gamma times each integral up to ep^order, aiming at a relative error of 2^-bits.

    r_Gamma = Gamma(1 - ep)^2 Gamma(1 + ep)/Gamma(1 - 2 ep). The balls always hold the true values, but may be wider
    than the aim. An integral that is infinite at the point is left out. No sector may be scaleless, and Y must have
    no positive imaginary part.
    """
    order = max(order, 0)
    by_flow = [sector for sector in sectors if sector.lines > 1 and not sector.is_pinched]
    if any(sector.lines > 4 for sector in by_flow):
        bits += _PENTAGON_BITS
    with ctx.workprec(bits + _GUARD_BITS), series_length(order + 3):
        found: dict[FlowSector, BallSeries] = {}
        for group in _groups(by_flow, bits):
            found |= _mellin_transforms(group, order, bits)
        found |= {sector: _tadpole(sector, order) for sector in sectors if sector.lines == 1}
        ep = acb_series([0, 1])
        # mu^(2 ep)/(r_Gamma Gamma(1 - ep))
        norm = (ep * acb(mu2).log()).exp() * (1 - 2 * ep).gamma() * (1 + ep).rgamma() * (1 - ep).rgamma() ** 3
        found = {sector: series.times(_as_factor(norm, order)) for sector, series in found.items()}
    return {sector: _with_exact_parts(sector, series) for sector, series in found.items()}


def _as_factor(series: acb_series, order: int) -> BallSeries:
    """A power series in ep, deep enough to multiply a double pole."""
    return BallSeries(0, acb_poly(series.coeffs()), order + 2)


def _tadpole(sector: FlowSector, order: int) -> BallSeries:
    """Gamma(1 - ep) A0 = -Gamma(1 - ep) Gamma(ep - 1) (m^2 - i0)^(1 - ep)."""
    mass, ep = ball(sector.y[0][0]) / 2, acb_series([0, 1])
    log_mass = mass.conjugate().log().conjugate()  # on the cut, the value from below
    residue = (-ep * log_mass).exp() * (1 + ep).gamma() * (1 - ep).gamma() / (1 - ep)
    return BallSeries(-1, acb_poly(residue.coeffs()) * mass, order)


def _with_exact_parts(sector: FlowSector, series: BallSeries) -> BallSeries:
    """Puts in what is known exactly: the UV pole, and that there is no imaginary part where F is never negative."""
    terms = series.polynomial.coeffs()
    if sector.is_real:
        terms = [acb(term.real) for term in terms]
    if sector.lines == 1:
        terms[0] = ball(sector.y[0][0]) / 2
    elif sector.lines == 2:
        terms[0] = acb(1)
    return BallSeries(series.low, acb_poly(terms), series.top)


def _groups(targets: Sequence[FlowSector], bits: int) -> list[list[FlowSector]]:
    """Targets share a flow where that is cheaper. One with a light mass has a long way, which others need not go."""
    groups: list[tuple[list[FlowSector], _FlowSize]] = []
    for target in sorted(targets, key=lambda sector: -sector.lines):
        sectors = with_sources([target])
        alone = _FlowSize(frozenset(sectors), target.lines, *_levels([target], sectors))
        added_costs = [size.joined(alone).cost(bits) - size.cost(bits) for _, size in groups]
        if not groups or min(added_costs) > alone.cost(bits):
            groups.append(([target], alone))
        else:
            best = added_costs.index(min(added_costs))
            members, size = groups[best]
            groups[best] = [*members, target], size.joined(alone)
    return [members for members, _ in groups]


class _FlowSize(NamedTuple):
    """What the time of a flow depends on."""

    sectors: frozenset[FlowSector]
    most_lines: int
    first_level: int
    last_level: int

    def joined(self, other: _FlowSize) -> _FlowSize:
        return _FlowSize(
            self.sectors | other.sectors,
            max(self.most_lines, other.most_lines),
            max(self.first_level, other.first_level),
            min(self.last_level, other.last_level),
        )

    def cost(self, bits: int) -> int:
        """The terms of all series. The flow's own tables count as a few sectors, and its two ends as a few steps."""
        steps = self.first_level - self.last_level
        mean_term_count = bits + (self.most_lines - 2) * steps // 2
        return (len(self.sectors) + 4) * (steps + 4) * mean_term_count


def _mellin_transforms(targets: Sequence[FlowSector], order: int, bits: int) -> dict[FlowSector, BallSeries]:
    """The right-hand side of the module's formula, for each target for which it is finite."""
    sectors = with_sources(targets)
    first_level, last_level = _levels(targets, sectors)
    flow = Flow(sectors, first_level, bits)

    def rescaled(part: BallSeries, level: int) -> BallSeries:
        """Each part is integrated with (eta/eta_0)^-ep for its own eta_0, so it lacks eta_0^-ep."""
        return part.times(_as_factor((acb_series([0, -1]) * eta_at(level).log()).exp(), order))

    totals = {}
    moments = _large_eta_moments(flow.term_count(first_level), order)
    for target, part in _integrate(targets, flow.expand_at_infinity(), moments).items():
        uv_pole = 1 if target.lines == 2 else 0  # -g_0/ep
        totals[target] = rescaled(BallSeries(-1, part.left_shift(1) + uv_pole, order), first_level)

    moments = _step_moments(flow.term_count(last_level), order)
    for level in range(first_level, last_level, -1):
        for target, part in _integrate(targets, flow.step(), moments).items():
            totals[target] += rescaled(BallSeries(0, part, order), level)

    at_origin = expand_at_origin(flow, bits)
    found = {}
    for target in targets:
        small_eta_part = _integrate_at_origin(target, at_origin[target], order)
        if small_eta_part is not None:
            total = totals[target] + rescaled(small_eta_part, last_level)
            low = -1 if target.lines == 2 else -target.infrared_poles
            found[target] = BallSeries(low, acb_poly([total[k] for k in range(low, order + 1)]), order)
    return found


def _levels(targets: Sequence[FlowSector], sectors: Sequence[FlowSector]) -> tuple[int, int]:
    """Where the flow starts and ends: at |eta| >= max |Y_ij| >= 2 |F|, and at |eta| <= |r|/4 for every r but zero."""
    entries = [entry for target in targets for row in target.y for entry in row]
    first = max(exponent(entry) for entry in entries if any(entry))
    last = first
    for sector in sectors:
        if sector.shift is not None and any(sector.shift):
            last = min(last, exponent(sector.shift) - 3)
    return first, last


def _integrate(
    targets: Sequence[FlowSector], expansions: Mapping[FlowSector, TruncatedSeries], moments: acb_mat
) -> dict[FlowSector, acb_poly]:
    """For each target, the sum over k of its kth coefficient times row k of the moments, a series in ep.

    No moment exceeds 1 in size, so the tail of the expansion bounds what is left out.
    """
    rows = acb_mat([coefficients(expansions[target].polynomial, moments.nrows()) for target in targets]) * moments
    integrals = {}
    for target, row in zip(targets, rows.tolist(), strict=True):
        error = error_ball(expansions[target].tail)
        integrals[target] = acb_poly([term + error for term in row])
    return integrals


def _large_eta_moments(count: int, order: int) -> acb_mat:
    """Row k > 0 is the series of -Int_1^infinity dx x^(-k-1-ep) = -1/(k + ep). Row 0, the UV pole, is left zero."""
    rows = [[arb(0)] * (order + 1)]
    for k in range(1, count + 1):
        rows.append([arb(-k) ** (-j - 1) for j in range(order + 1)])
    return acb_mat(rows)


def _step_moments(count: int, order: int) -> acb_mat:
    """Row k > 0 is the series of m_k = k Int_0^1 dt t^(k-1) (1 - t/2)^-ep, whose coefficients lie between 0 and 1.

    Integration by parts gives 2 m_k = 2^ep + (1 - ep/(k + 1)) m_(k+1). Each step down halves the error, so it can start
    from a mere bound at twice the k that is needed. Row 0 is zero, as a constant has no derivative.
    """
    two_to_ep = [arb(2).log() ** j / factorial(j) for j in range(order + 1)]
    highest = 2 * count if order else count  # at order ep^0 all are exactly 1
    rows = [[arb(1)] + [arb(0, 1)] * order]
    for k in range(highest, 0, -1):
        above = rows[-1]
        higher_orders = [(two_to_ep[j] + above[j] - above[j - 1] / (k + 1)) / 2 for j in range(1, order + 1)]
        rows.append([above[0], *higher_orders])
    return acb_mat([[0] * (order + 1), *reversed(rows[-count:])])


def _integrate_at_origin(sector: FlowSector, expansion: OriginSeries, order: int) -> BallSeries | None:
    """-Int_0^1 d tau tau^(e-1-ep) L^l = l!/(ep - e)^(l+1) for each term of eta I'. None if the integral is infinite.

    That is so where it has more logarithms than its soft and collinear regions explain, or grows like a power of 1/eta,
    as the massless box does at t = 0. Only the triangle C0(0,m^2,m^2;0,0,m^2) does that as a regular IR divergence.
    """
    poles = [acb(0), acb(0)]  # of 1/ep^2 and 1/ep
    regular = [error_ball(2 * expansion.tail)] * (order + 1)
    for two_e, term in expansion.logarithmic_derivative().items():
        for logs, c in enumerate(term.coeffs()):
            if two_e == 0:
                if logs < sector.infrared_poles:
                    poles[1 - logs] = c
                elif not c.contains(0):
                    return None
                # Otherwise c is zero within its error, and no region can give such a pole.
            elif two_e < 0 and sector.lines > 3 and not c.contains(0):
                return None
            else:  # l!/(ep - e)^(l+1) = l! (-1/e)^(l+1) sum_j binomial(l + j, j) (ep/e)^j
                inverse_e = arb(2) / two_e
                factor = c * (-inverse_e) ** (logs + 1) * factorial(logs)
                for j in range(order + 1):
                    regular[j] += factor * comb(logs + j, j)
                    factor *= inverse_e
    return BallSeries(-2, acb_poly(poles + regular), order)
