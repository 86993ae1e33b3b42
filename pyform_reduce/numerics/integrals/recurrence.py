"""A first-order recurrence in ball arithmetic, run in the direction in which errors shrink."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb, acb_poly, arb

from ..series import error_ball

_SAFE_GROWTH = 0.9  # while |Re| + |Im| of a factor is below this, multiplying by it makes a ball's rectangle smaller


def coefficients(polynomial: acb_poly, count: int) -> list[acb]:
    """The first `count` coefficients, lowest first, padded with zeros."""
    found: list[acb] = polynomial.coeffs()[:count]
    return found + [acb(0)] * (count - len(found))


def solve_recurrence(p: acb, q: acb, ratios: Sequence[acb], source: acb_poly, first: acb, last_bound: arb) -> list[acb]:
    """x_0 to x_N with p x_(k+1) = q ratios_k x_k + source_k, given x_0 = `first` and |x_N| <= `last_bound`.

    The ratios are real and tend to 1 in size, and only the first may be zero. Where |q| > |p| the wanted solution
    is the one that decays while all others grow, so it is found from the far end (Miller's method).
    """
    count = len(ratios)
    if abs(q).mid() <= abs(p).mid():
        return _iterate(first, q / p, ratios, coefficients(source * (1 / p), count))
    # x_k = (p x_(k+1) - source_k)/(q ratios_k), from k = N - 1 down to 1
    inverses = [1 / ratio for ratio in reversed(ratios[1:])]
    sources = reversed(coefficients(source * (-1 / q), count)[1:])
    scaled_sources = [term * inverse for term, inverse in zip(sources, inverses, strict=True)]
    backwards = _iterate(error_ball(last_bound), p / q, inverses, scaled_sources)
    return [first, *reversed(backwards)]


def _iterate(x: acb, factor: acb, ratios: Sequence[acb], sources: Sequence[acb]) -> list[acb]:
    """All x_k from x_0 = x and x_(k+1) = factor ratios_k x_k + sources_k, for |factor| <= 1."""
    if (abs(factor.real) + abs(factor.imag)).mid() > _SAFE_GROWTH and not factor.imag.is_zero():
        return _iterate_without_rotation(x, factor, ratios, sources)
    solution = [x]
    for ratio, source in zip(ratios, sources, strict=True):
        x = x * ratio * factor + source
        solution.append(x)
    return solution


def _iterate_without_rotation(x: acb, factor: acb, ratios: Sequence[acb], sources: Sequence[acb]) -> list[acb]:
    """The same through x_k = exp(i k phi) y_k with phi = arg(factor), so that the y_k have a real factor.

    A complex ball is a rectangle, which each rotation would widen by up to sqrt(2). This rotates every term just once.
    """
    phi = factor.arg() if factor.real > 0 else (-factor).arg() + arb.pi()  # away from the cut of arg
    i_phi = acb(0, phi)
    phases = [(i_phi * k).exp() for k in range(len(ratios) + 1)]
    rotated_sources = [source * phase.conjugate() for source, phase in zip(sources, phases[1:], strict=True)]
    rotated = _iterate(x, acb(abs(factor)), ratios, rotated_sources)
    return [y * phase for y, phase in zip(rotated, phases, strict=True)]
