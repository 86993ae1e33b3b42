"""Laurent series of scalar integrals, with error bounds.

Every order in ep follows from the flow at d = 4, because for two or more lines

    Gamma(1 - ep) I(eta = 0; d = 4 - 2 ep) = -Int_0^infinity d eta eta^-ep I'(eta; d = 4).

The UV pole comes from the expansion at large eta and the IR poles from that at small eta, both in closed form.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import comb, factorial

from flint import acb, acb_mat, acb_poly, acb_series, arb, ctx, fmpq

from ..exact import ball, exponent
from ..series import BallSeries, blur, series_length
from .flow import Flow, station
from .origin import OriginSeries, expand_at_origin, slope
from .recurrence import coefficients
from .sector import FlowSector, with_sources


def scalar_integrals(sectors: Collection[FlowSector], mu2: fmpq, order: int, bits: int) -> dict[FlowSector, BallSeries]:
    """mu^(2 ep)/r_Gamma times each integral up to ep^order, aiming at a relative error of 2^-bits.

    The balls always hold the true values, but may be wider than the aim. An integral that is infinite at the point
    is left out. No sector may be scaleless, and Y must have no positive imaginary part.
    """
    order = max(order, 0)
    loops = [sector for sector in sectors if sector.lines > 1 and not sector.is_pinched]
    if any(sector.lines > 4 for sector in loops):
        bits += 20  # pentagons lose more on the way, and a second attempt costs far more than this
    with ctx.workprec(bits + 32), series_length(order + 3):
        found = _transforms(loops, order, bits) if loops else {}
        found |= {sector: _tadpole(sector, order) for sector in sectors if sector.lines == 1}
        ep = acb_series([0, 1])
        norm = (ep * acb(mu2).log()).exp() * (1 - 2 * ep).gamma() * (1 + ep).rgamma() * (1 - ep).rgamma() ** 3
        found = {sector: series.times(_series(norm, order)) for sector, series in found.items()}
    return {sector: _sharpened(sector, series) for sector, series in found.items()}


def _series(series: acb_series, order: int) -> BallSeries:
    return BallSeries(0, acb_poly(series.coeffs()), order + 2)


def _tadpole(sector: FlowSector, order: int) -> BallSeries:
    """Gamma(1 - ep) A0 = -Gamma(1 - ep) Gamma(ep - 1) (m^2 - i0)^(1 - ep)."""
    mass, ep = ball(sector.y[0][0]) / 2, acb_series([0, 1])
    residue = (-ep * mass.conjugate().log().conjugate()).exp() * (1 + ep).gamma() * (1 - ep).gamma() / (1 - ep)
    return BallSeries(-1, acb_poly(residue.coeffs()) * mass, order)


def _sharpened(sector: FlowSector, series: BallSeries) -> BallSeries:
    """With what is known exactly: the UV pole, and that there is no imaginary part."""
    terms = [acb(c.real) if sector.is_real else c for c in series.polynomial.coeffs()]
    if sector.lines <= 2:
        terms[0] = acb(1) if sector.lines == 2 else ball(sector.y[0][0]) / 2
    return BallSeries(series.low, acb_poly(terms), series.top)


def _transforms(targets: Sequence[FlowSector], order: int, bits: int) -> dict[FlowSector, BallSeries]:
    """The right-hand side of the formula above."""
    sectors = with_sources(targets)
    top = max(exponent(entry) for sector in targets for row in sector.y for entry in row if any(entry))
    bottom = min([top, *(exponent(sector.shift) - 3 for sector in sectors if sector.shift and any(sector.shift))])
    flow = Flow(sectors, top, bits)

    def weighted(series: BallSeries, level: int) -> BallSeries:
        return series.times(_series((acb_series([0, -1]) * station(level).log()).exp(), order))

    def integrated(expansions: dict[FlowSector, tuple[acb_poly, arb]], moments: acb_mat) -> list[acb_poly]:
        rows = acb_mat([coefficients(expansions[target][0], moments.nrows()) for target in targets]) * moments
        tails = (blur(expansions[target][1]) for target in targets)
        return [acb_poly([c + tail for c in row]) for row, tail in zip(rows.tolist(), tails, strict=True)]

    totals = {}
    for target, part in zip(targets, integrated(flow.begin(), _outer_moments(flow.terms(top), order)), strict=True):
        pole = 1 if target.lines == 2 else 0
        totals[target] = weighted(BallSeries(-1, part.left_shift(1) + pole, order), top)
    moments = _step_moments(flow.terms(bottom), order)
    for level in range(top, bottom, -1):
        for target, part in zip(targets, integrated(flow.step(), moments), strict=True):
            totals[target] += weighted(BallSeries(0, part, order), level)
    expansions = expand_at_origin(flow, bits)
    found = {}
    for target in targets:
        inner = _inner(target, expansions[target], order)
        if inner is not None:
            total = totals[target] + weighted(inner, bottom)
            low = -1 if target.lines == 2 else -target.infrared_poles
            found[target] = BallSeries(low, acb_poly([total[k] for k in range(low, order + 1)]), order)
    return found


def _outer_moments(count: int, order: int) -> acb_mat:
    """Row k > 0 is the series of -Int_1^infinity x^(-k-1-ep) = -1/(k + ep)."""
    return acb_mat([[arb(-k) ** (-j - 1) if k else 0 for j in range(order + 1)] for k in range(count + 1)])


def _step_moments(count: int, order: int) -> acb_mat:
    """Row k > 0 is the series of m_k = k Int_0^1 t^(k-1) (1 - t/2)^-ep, whose coefficients lie between 0 and 1."""
    rows = [[arb(1)] + [arb(0, 1)] * order]
    boundary = [arb(2).log() ** j / factorial(j) for j in range(order + 1)]
    for k in range(2 * count if order else count, 0, -1):  # 2 m_k = 2^ep + (1 - ep/(k + 1)) m_(k+1)
        above = rows[-1]
        rows.append([above[0], *((boundary[j] + above[j] - above[j - 1] / (k + 1)) / 2 for j in range(1, order + 1))])
    return acb_mat([[0] * (order + 1), *reversed(rows[-count:])])


def _inner(sector: FlowSector, expansion: OriginSeries, order: int) -> BallSeries | None:
    """-Int_0^1 d tau tau^(e-1-ep) L^l = l!/(ep - e)^(l+1) for each term of eta I'. None if the integral is infinite.

    That is so where it has more logarithms than its soft and collinear regions explain, or grows like a power of 1/eta,
    as the massless box does at t = 0. Only the triangle C0(0,m^2,m^2;0,0,m^2) does that as a regular IR divergence.
    """
    poles, regular = [acb(0), acb(0)], [blur(2 * expansion.tail)] * (order + 1)
    for key, term in slope(expansion).items():
        for logs, c in enumerate(term.coeffs()):
            if key == 0 and logs < sector.infrared_poles:
                poles[1 - logs] = c
            elif (key == 0 or (key < 0 and sector.lines > 3)) and not c.contains(0):
                return None
            elif key:
                inverse = arb(2) / key
                c = c * (-inverse) ** (logs + 1) * factorial(logs)
                for j in range(order + 1):
                    regular[j] += c * comb(logs + j, j)
                    c *= inverse
    return BallSeries(-2, acb_poly(poles + regular), order)
