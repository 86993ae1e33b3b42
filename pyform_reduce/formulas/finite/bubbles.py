"""A0 and B0 as Laurent series. With g = Gamma(1 + ep)/r_Gamma, and F as in `edge`,

    A0(a) = g a (a/mu2)^-ep/(ep (1 - ep)),        B0(s, a, b) = g/ep Int_0^1 dy (F/mu2)^-ep.

Where that is a sum of powers it is given to any order, and otherwise through ep^1.
"""

from __future__ import annotations

import sympy
from sympy import Expr

from ..functions import Dilog, Ln, LogX, RootX, kallen
from .edge import edge_factors, simplified

Orders = dict[int, Expr]
"""The coefficient of each power of ep."""


def tadpole(a: Expr, mu2: Expr, through: int) -> Orders:
    """A0(a)."""
    return _over_ep([(a, a)], mu2, through, slope=1)


def bubble(s: Expr, a: Expr, b: Expr, mu2: Expr, through: int) -> Orders | None:
    """B0(s, a, b). None if it is not known to that order."""
    if a == 0:
        a, b = b, a
    if a == 0:  # Gamma(1 - ep)^2/Gamma(2 - 2 ep) cancels g
        return _over_ep([(sympy.S.One, -s)], mu2, through, slope=2, with_g=False) if s != 0 else {}
    if s == 0 and simplified(a - b) == 0:
        return _over_ep([(sympy.S.One, a)], mu2, through, slope=0)
    if s == 0:  # (A0(a) - A0(b))/(a - b)
        return _over_ep([(a / (a - b), a), (b / (b - a), b)], mu2, through, slope=1)
    if simplified(kallen(s, a, b)) == 0:  # on shell, at threshold or at pseudo-threshold: F = s (y - y0)^2
        y0 = (s + a - b) / (2 * s)
        return _over_ep([(y0, a), (1 - y0, b)], mu2, through, slope=2)
    if through > 1:
        return None
    orders = {-1: sympy.S.One, 0: _finite_part(s, a, b, mu2)}
    if through == 1:
        orders[1] = sympy.zeta(2) + _integral_of_log_squared(s, a, b, mu2) / 2
    return {order: value for order, value in orders.items() if order <= through}


def _finite_part(s: Expr, a: Expr, b: Expr, mu2: Expr) -> Expr:
    """-Int_0^1 dy log(F/mu2), for a and s other than zero."""
    log_a = Ln(a / mu2)
    if b == 0:
        return 2 - log_a + (a - s) / s * (Ln((a - s) / mu2) - log_a)
    return 2 - log_a + (s + b - a) / (2 * s) * (log_a - Ln(b / mu2)) - RootX(s, a, b) * LogX(s, a, b) / s


def _integral_of_log_squared(s: Expr, a: Expr, b: Expr, mu2: Expr) -> Expr:
    """Int_0^1 dy log^2(F/mu2), by parts in u. Each factor 1 + u r of F comes with the weight r/(r - 1)."""
    logarithms, log_a = edge_factors(s, a, b).logarithms, Ln(a / mu2)
    root = RootX(s, a, b)
    weights = [(s - a) / s] if b == 0 else [(s + b - a + root) / (2 * s), (s + b - a - root) / (2 * s)]
    total = log_a**2 + 4 * _finite_part(s, a, b, mu2)
    for weight, own in zip(weights, logarithms, strict=True):
        dilogarithms = sum(Dilog(other - own) - Dilog(other) for other in logarithms) - 2 * Dilog(-own)
        total += 2 * weight * (log_a * own + dilogarithms)
    return total


def _over_ep(terms: list[tuple[Expr, Expr]], mu2: Expr, through: int, *, slope: int, with_g: bool = True) -> Orders:
    """g/(ep (1 - slope ep)) times the sum of weight (scale/mu2)^-ep over the terms. A scale of zero gives zero."""
    count = through + 2
    factor = [sympy.Integer(slope) ** n for n in range(count)]
    if with_g:
        factor = _product(factor, _g(count))
    powers = [sympy.Add(*(weight * power_term(scale, mu2, n) for weight, scale in terms)) for n in range(count)]
    return dict(enumerate(_product(factor, powers), start=-1))


def power_term(scale: Expr, mu2: Expr, order: int) -> Expr:
    """The coefficient of ep^order in ((scale - i0)/mu2)^-ep."""
    return sympy.S.Zero if scale == 0 else (-Ln(scale / mu2)) ** order / sympy.factorial(order)


def _g(count: int) -> list[Expr]:
    """The first coefficients of g = Gamma(1 - 2 ep)/Gamma(1 - ep)^2, from g'/g = sum_k (2^k - 2) zeta(k) ep^(k-1)."""
    g = [sympy.S.One]
    for n in range(1, count):
        g.append(sympy.Add(*((2**k - 2) * sympy.zeta(k) * g[n - k] for k in range(2, n + 1))) / n)
    return g


def _product(left: list[Expr], right: list[Expr]) -> list[Expr]:
    """Of two power series, as far as the first goes."""
    return [sympy.Add(*(left[k] * right[n - k] for k in range(n + 1))) for n in range(len(left))]
