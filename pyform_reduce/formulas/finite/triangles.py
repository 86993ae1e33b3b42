"""The finite C0 with a light-like leg.

Let it lie between the lines 0 and 1, so that the denominator is linear in the Feynman parameter that joins them. With
F0 and F1 the denominators of the pairs (0, 2) and (1, 2), as in `edge`,

    C0 = -Int_0^1 dy (log F1 - log F0)/(m1 - m0 - y (s12 - s02))
       = 1/(s12 - s02) Int_0^infinity du [t/(1 + u t) - 1/(1 + u)] (log F1 - log F0),

where t = 1 - (s12 - s02)/(m1 - m0). F1 = F0 at u = -1/t, so either side of the cut of log t will do.
"""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr

from ...errors import SingularPointError
from ..functions import Dilog, Ln, LogX, RootX, kallen
from .bubbles import bubble
from .edge import EdgeFactors, edge_factors, simplified


def light_like_triangle(arguments: Sequence[Expr], mu2: Expr) -> Expr | None:
    """The value of a C0 without an infrared pole, or None if no leg is light-like. Of several, the best one serves."""
    s01, s12, s02, m0, m1, m2 = arguments
    rotations = [(s01, s12, s02, m0, m1, m2), (s12, s02, s01, m1, m2, m0), (s02, s01, s12, m2, m0, m1)]
    forms = [_triangle(*others, mu2) for leg, *others in rotations if leg == 0]
    return min(forms, key=lambda form: (len(form.atoms(Dilog)), sympy.count_ops(form)), default=None)


def _triangle(s12: Expr, s02: Expr, m0: Expr, m1: Expr, m2: Expr, mu2: Expr) -> Expr:
    """C0(0, s12, s02, m0, m1, m2)."""
    invariants, masses = simplified(s12 - s02), simplified(m1 - m0)
    if invariants == 0 and masses == 0:
        return _mass_derivative(s02, m0, m2, mu2)
    if invariants == 0:  # the Gram determinant vanishes, and partial fractions leave two bubbles
        first, second = (bubble(s02, mass, m2, mu2, 0) or {} for mass in (m1, m0))
        return (first[0] - second[0]) / masses
    first_edge, second_edge = edge_factors(s12, m1, m2), edge_factors(s02, m0, m2)
    t = None if masses == 0 else _one_fraction(1 - invariants / masses)
    return (_edge_integral(first_edge, t, mu2) - _edge_integral(second_edge, t, mu2)) / invariants


def _one_fraction(value: Expr) -> Expr:
    above, below = sympy.fraction(sympy.cancel(value))
    return (-above) / (-below) if below.could_extract_minus_sign() else above / below


def _edge_integral(edge: EdgeFactors, t: Expr | None, mu2: Expr) -> Expr:
    """Int du [t/(1 + u t) - 1/(1 + u)] log F, without what cancels between the two edges. None is an infinite t."""
    at_one = sympy.Add(*map(Dilog, edge.logarithms))
    if t is None:  # Dilog(l) tends to pi^2/6 for l -> -infinity
        return len(edge.logarithms) * sympy.zeta(2) - at_one
    if t == 0:  # and to -l^2/2 - pi^2/6 for l -> infinity
        return -sympy.Add(*(logarithm**2 / 2 + sympy.zeta(2) for logarithm in edge.logarithms)) - at_one
    log_t = Ln(t, evaluate=not t.is_negative or t.is_number)  # with widths, t may lie on either side of the cut
    at_t = sympy.Add(*(Dilog(logarithm - log_t) for logarithm in edge.logarithms))
    return Ln(edge.constant / mu2) * log_t - edge.power * log_t**2 / 2 + at_t - at_one


def _mass_derivative(s: Expr, a: Expr, b: Expr, mu2: Expr) -> Expr:
    """C0(0, s, s, a, a, b) = dB0(s, a, b)/da = -Int_0^1 dy (1 - y)/F. It has an infrared pole if a is zero."""
    if b == 0:
        return -1 / a if s == 0 else (Ln((a - s) / mu2) - Ln(a / mu2)) / s
    logarithm = Ln(a / mu2) - Ln(b / mu2)
    if s == 0:
        return -1 / (2 * a) if simplified(a - b) == 0 else b * logarithm / (a - b) ** 2 - 1 / (a - b)
    if simplified(kallen(s, a, b)) != 0:
        return -logarithm / (2 * s) + (s + b - a) / s * LogX(s, a, b) / RootX(s, a, b)
    if sympy.factor((s + a - b) * (s + b - a)).is_nonpositive:  # F = s (y - y0)^2, with y0 outside the interval
        return -logarithm / (2 * s) + 2 / (s + a - b)
    raise SingularPointError(f"{sympy.Function('C0')(0, s, s, a, a, b)} is infinite if it is at the threshold")
