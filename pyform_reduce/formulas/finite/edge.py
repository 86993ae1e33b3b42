"""The Feynman denominator of two lines with squared masses a and b, and the invariant s between them.

    F(y) = (1 - y) a + y b - y (1 - y) s - i0

With u = y/(1 - y), which runs from 0 to infinity,

    log F = log c + k log u + sum_j log(1 + u r_j) - 2 log(1 + u).

F never has a positive imaginary part, so no factor 1 + u r_j crosses the cut, and each log r_j has its imaginary part
between -pi and pi. That is the method of Denner, Nierste and Scharf, Nucl. Phys. B367 (1991) 637. Every integral over u
then comes from one, in which `Dilog` needs no eta function:

    Int_0^U du t/(1 + u t) log(1 + u r) = log^2(U r)/2 + Dilog(log r - log t)    for large U.
"""

from __future__ import annotations

from dataclasses import dataclass

import sympy
from sympy import Expr

from ..functions import Ln, LogX


@dataclass(frozen=True)
class EdgeRoots:
    """c, k and each log r_j."""

    constant: Expr
    power: int
    logarithms: tuple[Expr, ...]


def edge_factors(s: Expr, a: Expr, b: Expr) -> EdgeRoots:
    """The factors of (1 + u)^2 F = a + (a + b - s) u + b u^2, which must not vanish identically."""
    middle = simplified(a + b - s)
    if a != 0 and b != 0 and s == 0:
        return EdgeRoots(a, 0, (log_ratio(b, a), sympy.S.Zero))
    if a != 0 and b != 0:
        mean = log_ratio(b, a) / 2
        if a.is_positive and b.is_positive:
            mean = sympy.log(sympy.sqrt(b / a))
        return EdgeRoots(a, 0, (mean + LogX(s, a, b), mean - LogX(s, a, b)))
    if a != 0:
        return EdgeRoots(a, 0, (log_ratio(middle, a),) if middle != 0 else ())
    if middle == 0:
        return EdgeRoots(b, 2, ())
    return EdgeRoots(middle, 1, (log_ratio(b, middle),) if b != 0 else ())


def log_ratio(above: Expr, below: Expr) -> Expr:
    """log(above - i0) - log(below - i0). It is one logarithm if either has a positive real part."""
    if below.is_positive:
        return Ln(above / below)
    if above.is_positive:
        return -Ln(below / above)
    return Ln(above) - Ln(below)


def simplified(expression: Expr) -> Expr:
    """A rational function in lowest terms, so that zero is seen to be zero."""
    expanded = sympy.expand(expression)
    return expanded if expanded.is_polynomial() else sympy.cancel(expanded)
