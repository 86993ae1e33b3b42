"""What each language and precision supplies to the kernels. These definitions serve when a kernel runs in Python."""

from __future__ import annotations

import cmath
import math
import sys

PI = math.pi
NAN = math.nan
EPSILON = sys.float_info.epsilon
"""The relative spacing of numbers at the working precision."""

DIGITS = 16
"""16 or 32, for the length of a series."""


def real_sqrt(x: float) -> float:
    """The root of x >= 0, and otherwise nan."""
    return math.sqrt(x) if x >= 0 else math.nan


def real_log(x: float) -> float:
    """The logarithm of x > 0. It is -inf at 0, and nan below."""
    if x == 0:
        return -math.inf
    return math.log(x) if x > 0 else math.nan


def real_log1p(x: float) -> float:
    """log(1 + x), which keeps its digits for small x."""
    if x == -1:
        return -math.inf
    return math.log1p(x) if x > -1 else math.nan


def angle(y: float, x: float) -> float:
    """The argument of x + i y, in (-pi, pi]. The sign of a zero means nothing."""
    return math.atan2(y + 0.0, x + 0.0)


def complex_sqrt(z: complex) -> complex:
    """The principal root. On the negative axis it is that from above, whatever the sign of a zero."""
    return cmath.sqrt(complex(z.real, z.imag + 0.0))


def complex_log(z: complex) -> complex:
    """The principal logarithm. On the negative axis it is that from above, whatever the sign of a zero."""
    return complex(real_log(abs(z)), angle(z.imag, z.real))


def size(z: complex) -> float:
    """|Re z| + |Im z| to double precision, which is much cheaper than `abs`."""
    return abs(z.real) + abs(z.imag)


def nearest_integer(x: float) -> int:
    """The integer next to x, and 0 if x is nan or beyond a million."""
    return math.floor(x + 0.5) if abs(x) < 1e6 else 0


def is_finite(z: complex) -> bool:
    """Whether neither part is nan or infinite."""
    return cmath.isfinite(z)
