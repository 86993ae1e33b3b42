"""A first-order recurrence in ball arithmetic, run in the direction in which errors shrink."""

from __future__ import annotations

from collections.abc import Sequence

from flint import acb, acb_poly, arb

from ..series import blur


def coefficients(polynomial: acb_poly, count: int) -> list[acb]:
    """Exactly this many, lowest first."""
    found: list[acb] = polynomial.coeffs()[:count]
    return found + [acb(0)] * (count - len(found))


def solve(p: acb, q: acb, ratios: Sequence[acb], source: acb_poly, first: acb, last: arb) -> list[acb]:
    """x_0 to x_N with p x_(k+1) = q ratios_k x_k + source_k, given x_0 = `first` and |x_N| <= `last`.

    The ratios are real and tend to 1 in size, and only the first may be zero. Where |q| > |p| the wanted solution
    is the one that decays while all others grow, so it is found from the far end (Miller's method).
    """
    count = len(ratios)
    if abs(q).mid() <= abs(p).mid():
        return _run(first, q / p, ratios, coefficients(source * (1 / p), count))
    inverses = [1 / ratio for ratio in reversed(ratios[1:])]
    sources = reversed(coefficients(source * (-1 / q), count)[1:])
    backwards = _run(blur(last), p / q, inverses, [s * c for s, c in zip(sources, inverses, strict=True)])
    return [first, *reversed(backwards)]


def _run(x: acb, factor: acb, ratios: Sequence[acb], sources: Sequence[acb]) -> list[acb]:
    """x_(k+1) = factor ratios_k x_k + sources_k, for |factor| <= 1."""
    if (abs(factor.real) + abs(factor.imag)).mid() > 0.9 and not factor.imag.is_zero():
        # A complex ball is a rectangle, which each turn would widen by up to sqrt(2). Turn every term just once.
        size, angle = abs(factor), acb(0, factor.arg() if factor.real > 0 else (-factor).arg() + arb.pi())
        turns = [(angle * k).exp() for k in range(len(ratios) + 1)]
        turned = _run(x, acb(size), ratios, [s * turn.conjugate() for s, turn in zip(sources, turns[1:], strict=True)])
        return [term * turn for term, turn in zip(turned, turns, strict=True)]
    return [x, *[x := x * ratio * factor + source for ratio, source in zip(ratios, sources, strict=True)]]
