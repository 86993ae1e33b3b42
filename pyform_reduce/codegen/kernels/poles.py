"""What one pole of `projection`'s formula contributes: the function Phi, with its slope and its error."""

from __future__ import annotations

from typing import NamedTuple

from .edges import EdgeFactors
from .intrinsics import EPSILON, PI, angle, size
from .logarithms import continued_dilog, dilog_slope, log_below, log_modulus
from .windings import NullDirection, PoleTerm, winding_term

_SIGNS = (1, -1, -1, 1)


class QuadraticPole(NamedTuple):
    """y, the sign of its i0, and its relative error.

    `place` is -1 for y = 0 and 1 for infinity. Then `blur` is the absolute error of y or of 1/y.
    """

    y: complex
    side: int
    place: int
    blur: float


class EdgeRay(NamedTuple):
    """An edge as a ray in xi. Its F takes y times `scale`. `log_lowest` belongs to Q/X^2.

    `spread` is the relative error of the null vectors.
    """

    scale: complex
    log_scale: complex
    log_lowest: complex
    spread: float


def set_rays(rays: list[EdgeRay], edges: list[EdgeFactors], v: NullDirection, w: NullDirection) -> None:
    """Fills in the rays of the edges 13, 12, 03 and 02."""
    log_p, log_r, inverse_r = v.root.log, w.root.log, 1 / w.scale
    log_13, log_03 = log_below(edges[0].lowest), log_below(edges[2].lowest)
    log_12, log_02 = log_13, log_03
    if edges[1].lowest != edges[0].lowest:
        log_12 = log_below(edges[1].lowest)
    if edges[3].lowest != edges[2].lowest:
        log_02 = log_below(edges[3].lowest)
    spread = v.spread + w.spread
    rays[0] = EdgeRay(1, 0, log_13, spread)
    rays[1] = EdgeRay(inverse_r, -log_r, log_12, spread)
    rays[2] = EdgeRay(v.scale, log_p, log_03 - 2 * log_p, spread)
    rays[3] = EdgeRay(v.scale * inverse_r, log_p - log_r, log_02 - 2 * log_p, spread)


def _edge_term(edge: EdgeFactors, y: complex, log_y: complex, place: int, spread: float) -> PoleTerm:
    """F(y) without the term in log(lowest)."""
    value, slope = -0.5 * edge.power * log_y * log_y, -edge.power * log_y
    sizes, curvature, first_slope, error = size(value), size(slope), 0j, 0.0
    for n in range(edge.brackets):
        root = edge.large if n == 0 else edge.small
        z, log_z = root.value * y, root.log + log_y
        if place == 0:
            term, term_slope = continued_dilog(z, log_z), dilog_slope(z, log_z)
        elif place < 0:
            term, term_slope = complex(PI**2 / 6, 0), 0j
        else:
            term, term_slope = -(PI**2) / 6 - 0.5 * log_z * log_z, -log_z
        value += term
        slope += term_slope
        steepness = size(term_slope)
        sizes += 1 + size(term) + 2 * steepness + min(steepness, size(log_z) + 1) * abs(log_y.real)
        curvature += steepness
        if abs(log_z.imag) > PI:  # on this sheet z = 1 is a branch point
            curvature += steepness**3 / 40
            error += spread * steepness
        if n == 0:
            first_slope = term_slope
        else:
            error += edge.spread * size(term_slope - first_slope)
    return PoleTerm(value, slope, error + EPSILON * sizes, curvature)


def _sum_over_edges(
    pole: QuadraticPole, log_y: complex, windings: list[int], edges: list[EdgeFactors], rays: list[EdgeRay]
) -> PoleTerm:
    """F_13 - F_12 - F_03 + F_02, up to a constant."""
    value, slope, error, curvature = 0j, 0j, 0.0, 0.0
    for e in range(4):
        turn = complex(0, 2 * PI * windings[e])
        term = _edge_term(
            edges[e], pole.y * rays[e].scale, log_y + rays[e].log_scale + turn, pole.place, rays[e].spread
        )
        log_ratio = rays[e].log_lowest - rays[0].log_lowest
        constant = log_ratio * log_y + rays[e].log_lowest * turn
        value += _SIGNS[e] * (term.value - constant)
        slope += _SIGNS[e] * (term.slope - log_ratio)
        error += term.error + EPSILON * size(constant)
        curvature += term.curvature
    return PoleTerm(value, slope, error, curvature)


def _term_at_end(pole: QuadraticPole, edges: list[EdgeFactors], rays: list[EdgeRay]) -> PoleTerm:
    """Phi at zero or infinity. The terms in log y cancel there, so any value that needs no winding serves for it."""
    windings = [0] * 4
    value, slope, error, curvature = _sum_over_edges(
        pole, complex(0.3, -0.5 * rays[3].log_scale.imag), windings, edges, rays
    )
    # If they do not cancel, the integral diverges, or depends on how far from there the pole really is.
    error += 1000 * max(0.0, size(slope) - 4 * error)
    # A pole that is there only by rounding misses terms in rho y log y, or in log(y)/(rho y).
    for e in range(4):
        for n in range(edges[e].brackets):
            rho = size(rays[e].scale * (edges[e].large.value if n == 0 else edges[e].small.value))
            error += 20 * pole.blur * (rho if pole.place < 0 else 1 / rho)
    return PoleTerm(value, 0, error, curvature)


def _term_beside(
    pole: QuadraticPole,
    log_y: complex,
    nudge: float,
    edges: list[EdgeFactors],
    rays: list[EdgeRay],
    v: NullDirection,
    w: NullDirection,
    d: complex,
) -> PoleTerm:
    """Phi, continued from the side of the rays where the pole would be if its phase were larger by `nudge`."""
    windings = [0] * 4
    for e in range(4):
        phase = log_y.imag + rays[e].log_scale.imag + nudge
        if abs(phase) > PI:
            windings[e] = -1 if phase > 0 else 1
    term = _sum_over_edges(pole, log_y, windings, edges, rays)
    extra = winding_term(windings, -pole.y, v, w, d, pole.blur)
    return PoleTerm(
        term.value + extra.value, term.slope + extra.slope, term.error + extra.error, term.curvature + extra.curvature
    )


def pole_term(
    pole: QuadraticPole, edges: list[EdgeFactors], rays: list[EdgeRay], v: NullDirection, w: NullDirection, d: complex
) -> PoleTerm:
    """Phi(y), up to a constant."""
    if pole.place != 0:
        return _term_at_end(pole, edges, rays)
    y, doubt = pole.y, 4 * min(pole.blur + 2 * EPSILON, 1e-4)
    phase = angle(y.imag, y.real)

    # All rays and the pole are real, so the i0 decides.
    if v.scale.imag == 0 and w.scale.imag == 0 and abs(y.imag) <= min(doubt, 4e-7) * abs(y.real):
        if y.real < 0 and pole.side * phase < 0:
            phase += 2 * PI * pole.side
        nudge = pole.side * (-0.1 if y.real < 0 else 0.1)
        return _term_beside(pole, complex(log_modulus(y), phase), nudge, edges, rays, v, w, d)

    # Phi is continuous across a ray, except where Q vanishes next to the pole. So in doubt both sides must agree.
    log_y, is_on_ray = complex(log_modulus(y), phase), False
    for e in range(4):
        is_on_ray = is_on_ray or abs(abs(phase + rays[e].log_scale.imag) - PI) < doubt
    term = _term_beside(pole, log_y, 2 * doubt if is_on_ray else 0.0, edges, rays, v, w, d)
    if not is_on_ray:
        return term
    other = _term_beside(pole, log_y, -2 * doubt, edges, rays, v, w, d)
    error = 0.5 * (term.error + other.error) + size(term.value - other.value)
    return PoleTerm(term.value, term.slope, error, term.curvature)
