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

from ..functions import Dilog, Ln, LogX, RootX, exponential, kallen
from .bubbles import bubble
from .edge import EdgeRoots, edge_factors, simplified


def light_like_triangle(arguments: Sequence[Expr], mu2: Expr) -> Expr | None:
    """The value of a C0 without an infrared pole, or None if no leg is light-like. Of several, the best one serves."""
    s01, s12, s02, m0, m1, m2 = arguments
    rotations = [(s01, s12, s02, m0, m1, m2), (s12, s02, s01, m1, m2, m0), (s02, s01, s12, m2, m0, m1)]
    forms = [_triangle(*rotation[1:], mu2) for rotation in rotations if rotation[0] == 0]
    return min(forms, key=lambda form: (len(form.atoms(Dilog)), sympy.count_ops(form)), default=None)


def _triangle(s12: Expr, s02: Expr, m0: Expr, m1: Expr, m2: Expr, mu2: Expr) -> Expr:
    """C0(0, s12, s02, m0, m1, m2)."""
    invariants, masses = simplified(s12 - s02), simplified(m1 - m0)
    if invariants == 0 and masses == 0:
        return _mass_derivative(s02, m0, m2, mu2)
    if invariants == 0:  # the Gram determinant vanishes, and partial fractions leave two bubbles
        bubbles = [bubble(s02, mass, m2, mu2, 0) or {} for mass in (m1, m0)]
        return (bubbles[0][0] - bubbles[1][0]) / masses
    edges = edge_factors(s12, m1, m2), edge_factors(s02, m0, m2)
    if masses == 0:  # t is infinite, and Dilog(l) tends to pi^2/6 for l -> -infinity
        first, second = (len(edge.logarithms) * sympy.zeta(2) - _at_one(edge) for edge in edges)
    elif (t := _one_fraction(1 - invariants / masses)) == 0:  # and to -l^2/2 - pi^2/6 for l -> infinity
        first, second = (
            -sympy.Add(*(log_r**2 / 2 + sympy.zeta(2) for log_r in edge.logarithms)) - _at_one(edge) for edge in edges
        )
    else:
        log_t = _side_of(t, s02, m0, m2, edges)
        first, second = (_at(log_t, edge, mu2) - _at_one(edge) for edge in edges)
    return (first - second) / invariants


def _at(log_t: Expr, edge: EdgeRoots, mu2: Expr) -> Expr:
    """Int du t/(1 + u t) log F, without the terms that do not depend on t or cancel between the two edges."""
    dilogarithms = sympy.Add(*(Dilog(log_r - log_t) for log_r in edge.logarithms))
    return Ln(edge.constant / mu2) * log_t - edge.power * log_t**2 / 2 + dilogarithms


def _at_one(edge: EdgeRoots) -> Expr:
    """The same for t = 1."""
    return sympy.Add(*map(Dilog, edge.logarithms))


def _side_of(t: Expr, s: Expr, a: Expr, b: Expr, edges: Sequence[EdgeRoots]) -> Expr:
    """log t. If the Cayley determinant vanishes, t is one of the r_j, and the wrong side would give Dilog(2 pi i)."""
    if simplified(a * t**2 - (a + b - s) * t + b) == 0:
        for log_r in (log_r for edge in edges for log_r in edge.logarithms if not log_r.has(LogX)):
            if simplified(exponential(log_r) - t) == 0:
                return log_r
        slope = simplified(b - a * t**2)  # it has the sign of dF/dy where F vanishes
        if t.is_negative and slope != 0:
            return Ln(slope) - Ln(slope / t)
    return Ln(t, evaluate=not t.is_negative or t.is_number)  # with widths, t may lie on either side of the cut


def _one_fraction(value: Expr) -> Expr:
    above, below = sympy.fraction(sympy.cancel(value))
    return (-above) / (-below) if below.could_extract_minus_sign() else above / below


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
    return sympy.zoo
