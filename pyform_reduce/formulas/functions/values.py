"""Numbers for the named functions. `ctx` is mpmath's `mp`, for any precision, or its `fp`, for Python's floats."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import mpmath

Number = Any
Context = Any
_ROUNDING = 256
"""A point within so many units in the last place of a cut that no real argument marks is taken to lie on it."""


def ln(ctx: Context, z: Number) -> Number:
    """log(z - i0)."""
    if z == 0:
        return ctx.mpc(-ctx.inf)
    if z.imag == 0 and z.real < 0:
        return ctx.mpc(ctx.log(-z.real), -ctx.pi)
    return ctx.log(z)


def dilog(ctx: Context, logarithm: Number) -> Number:
    """Li2(1 - x), continued to where log x = `logarithm`."""
    if not math.isfinite(abs(complex(logarithm))):
        return ctx.mpc(ctx.nan, ctx.nan)
    if logarithm.real > _ROUNDING * ctx.eps * abs(logarithm):
        return -dilog(ctx, -logarithm) - logarithm**2 / 2
    one_minus_x = -2 * ctx.exp(logarithm / 2) * ctx.sinh(logarithm / 2)
    if abs(logarithm) < 0.5:
        return one_minus_x * _li2_over_argument(ctx, one_minus_x)
    is_branch_point = abs(one_minus_x) < _ROUNDING * ctx.eps
    if is_branch_point:
        return ctx.mpc(ctx.nan, ctx.nan)
    return ctx.pi**2 / 6 - ctx.polylog(2, ctx.exp(logarithm)) - logarithm * ctx.log(one_minus_x)


def _li2_over_argument(ctx: Context, z: Number) -> Number:
    """Li2(z)/z, since mpmath sums Li2 to an absolute error only."""
    return ctx.hyper([1, 1, 1], [2, 2], z)


def root_x(ctx: Context, s: Number, a: Number, b: Number) -> Number:
    """The root of Källén's function for which |x| <= 1. Where both have |x| = 1, s + i0 decides."""
    root = ctx.sqrt(ctx.mpc((a - b) ** 2 + s * (s - 2 * a - 2 * b)))
    y = a + b - s
    alignment = (root * y.conjugate()).real
    if abs(alignment) <= _ROUNDING * ctx.eps * abs(root * y):
        alignment = -(root * _principal_root(ctx, a * b).conjugate()).imag
    return root if alignment >= 0 else -root


def log_x(ctx: Context, s: Number, a: Number, b: Number) -> Number:
    """log x, where x + 1/x = (a + b - s - i0)/sqrt(a b)."""
    if a == 0 or b == 0:
        return ctx.mpc(ctx.nan, ctx.nan)
    root, masses = root_x(ctx, s, a, b), _mass_product(ctx, a, b)
    y = a + b - s
    is_near_one = abs(root) < abs(y) / 4 and (y / masses).real > 0
    if is_near_one:
        return -_atanh(ctx, root / y)
    x = 2 * masses / (y + root)
    are_tachyons = masses.imag == 0 and masses.real < 0
    return ln(ctx, x) if are_tachyons else -ln(ctx, 1 / x)


def _atanh(ctx: Context, z: Number) -> Number:
    return z * ctx.hyper([0.5, 1], [1.5], z * z)


def _principal_root(ctx: Context, z: Number) -> Number:
    """sqrt(z + i0), whatever the sign of a zero."""
    return ctx.sqrt(ctx.mpc(z.real, z.imag + 0.0))


def _mass_product(ctx: Context, a: Number, b: Number) -> Number:
    """sqrt(a - i0) sqrt(b - i0)."""
    first, second = (ctx.mpc(0, -ctx.sqrt(-z.real)) if z.imag == 0 and z.real < 0 else ctx.sqrt(z) for z in (a, b))
    return first * second


def for_lambdify(function: Callable[..., Number]) -> Callable[..., Any]:
    """One of the functions above for whatever `lambdify` hands it: mpmath's numbers, Python's, or NumPy's arrays."""

    def in_floats(*arguments: Any) -> complex:
        return complex(function(mpmath.fp, *map(complex, arguments)))

    def implementation(*arguments: Any) -> Any:
        if any(getattr(argument, "ndim", 0) for argument in arguments):
            import numpy

            return numpy.vectorize(in_floats, otypes=[complex])(*arguments)
        if mpmath.mp.prec > 53 or any(isinstance(argument, mpmath.mpf | mpmath.mpc) for argument in arguments):
            with mpmath.extraprec(20):
                return function(mpmath.mp, *map(mpmath.mpmathify, arguments))
        return in_floats(*arguments)

    return implementation
