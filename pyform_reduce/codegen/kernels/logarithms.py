"""Logarithms and dilogarithms. A number's i0 and sheet are carried by its logarithm.

Li2(1 - e^l) is analytic in l for |Im l| < 2 pi, so a dilogarithm of a product needs no eta terms once it is given
the sum of the factors' logarithms (A. van Hameren, arXiv:1007.4716). Its series in l has Bernoulli numbers for
coefficients (G. 't Hooft and M. Veltman, Nucl. Phys. B 153 (1979) 365).
"""

from __future__ import annotations

from fractions import Fraction
from math import factorial

from flint import fmpq

from .intrinsics import DIGITS, PI, angle, real_log, real_log1p, size

_BERNOULLI = [Fraction(str(fmpq.bernoulli(2 * n))) for n in range(1, 21)]
_DILOG_SERIES = tuple(number / factorial(2 * n + 1) for n, number in enumerate(_BERNOULLI, 1))
_SLOPE_SERIES = tuple(number / factorial(2 * n) for n, number in enumerate(_BERNOULLI[:7], 1))


def log_modulus(z: complex) -> float:
    """log |z|."""
    if z.imag == 0:
        return real_log(abs(z.real))
    if 1e-100 < size(z) < 1e100:
        return 0.5 * real_log(z.real**2 + z.imag**2)
    return real_log(abs(z))


def angle_below(z: complex) -> float:
    """The argument of z - i0, in [-pi, 0], for a z whose imaginary part is positive by rounding at most."""
    return -angle(abs(z.imag), z.real)


def log_below(z: complex) -> complex:
    """log(z - i0) for Im z <= 0."""
    return complex(log_modulus(z), angle_below(z))


def log_one_plus(z: complex) -> complex:
    """The principal log(1 + z), which keeps its digits for small z."""
    if size(z) > 0.5:
        return complex(log_modulus(1 + z), angle(z.imag, 1 + z.real))
    return complex(0.5 * real_log1p(z.real * (2 + z.real) + z.imag**2), angle(z.imag, 1 + z.real))


def _real_dilog_series(u: float) -> float:
    """Li2(1 - e^-u) for |u| <= log 2."""
    square, total = u * u, 0.0
    for n in range(DIGITS // 2 - 1, -1, -1):
        total = total * square + _DILOG_SERIES[n]
    return u + square * (u * total - 0.25)


def _dilog_series(u: complex) -> complex:
    """Li2(1 - e^-u) for |u| <= pi/3. The polynomial in u^2 is real, so it is divided by u^2's own quadratic."""
    square = u * u
    trace, norm = 2 * square.real, square.real**2 + square.imag**2
    linear, constant = 0.0, 0.0
    for n in range(5 * DIGITS // 8 - 1, -1, -1):
        linear, constant = constant + trace * linear, _DILOG_SERIES[n] - norm * linear
    return u + square * (u * (linear * square + constant) - 0.25)


def _dilog_inside(z: complex, log_z: complex) -> complex:
    """Li2(1 - z) for |z| <= 1."""
    if z.imag == 0:
        if z.real <= 0.5:
            log_rest = real_log(1 - z.real)
            return PI**2 / 6 - _real_dilog_series(-log_rest) - log_z * log_rest
        if abs(log_z.imag) < PI:
            return _real_dilog_series(-log_z.real)
    if z.real <= 0.5:
        u = -complex(log_modulus(1 - z), angle(-z.imag, 1 - z.real))
        return PI**2 / 6 - _dilog_series(u) + log_z * u
    if abs(log_z.imag) < PI:
        return _dilog_series(-log_z)
    turn = complex(0, 2 * PI if log_z.imag > 0 else -2 * PI)
    return _dilog_series(turn - log_z) - turn * complex(log_modulus(1 - z), angle(-z.imag, 1 - z.real))


def continued_dilog(z: complex, log_z: complex) -> complex:
    """Li2(1 - z) on the sheet where the logarithm of z is `log_z`, with |Im log_z| <= 2 pi.

    The absolute error is about EPSILON (1 + |log_z|^2).
    """
    if log_z.real <= 0:
        return _dilog_inside(z, log_z)
    return -_dilog_inside(1 / z, -log_z) - 0.5 * log_z * log_z


def dilog_slope(z: complex, log_z: complex) -> complex:
    """z log(z)/(1 - z), the derivative of `continued_dilog` by log z. It is huge at z = 1 on another sheet."""
    if size(log_z) < 0.03:
        square, total = log_z * log_z, 0j
        for n in range(DIGITS // 4 - 2, -1, -1):
            total = total * square + _SLOPE_SERIES[n]
        return -1 - 0.5 * log_z - square * total
    if z == 1:
        return 1e60 * log_z
    return z / (1 - z) * log_z


def dilog(z: complex) -> complex:
    """The principal Li2(z), which keeps its digits for small z. On the cut z > 1 it is the value from below."""
    log_rest = log_one_plus(-z)
    if size(z) < 0.5:
        return _dilog_series(-log_rest)
    if z == 1:
        return PI**2 / 6
    return continued_dilog(1 - z, log_rest)
