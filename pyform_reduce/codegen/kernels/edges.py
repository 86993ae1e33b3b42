"""The Feynman denominator along one edge of the simplex, as a product of linear factors.

With squared masses m_i and k_ij = m_i + m_j - s_ij, the denominator is

    Q = Sum_i m_i x_i^2 + Sum_(i<j) k_ij x_i x_j - i0.

Where only x_i = 1 and x_j = x are not zero, Q = m_i + k_ij x + m_j x^2 = m_i (1 + large x)(1 + small x).
"""

from __future__ import annotations

from typing import NamedTuple

from .intrinsics import EPSILON, angle, complex_sqrt, real_sqrt, size
from .logarithms import log_below, log_modulus


class LinePair(NamedTuple):
    """k_ij, the Kallen function k_ij^2 - 4 m_i m_j, and the latter's rounding error in units of EPSILON."""

    k: complex
    kallen: complex
    kallen_size: float


class EdgeRoot(NamedTuple):
    """The rho of a factor 1 + rho x, its logarithm with the i0, and k_ij - 2 rho m_i, a root of Kallen's function."""

    value: complex
    log: complex
    gradient: complex


class EdgeFactors(NamedTuple):
    """lowest x^power (1 + large x)(1 + small x), of whose brackets only the first `brackets` are there.

    `spread` is the relative error by which the two roots may have moved apart.
    """

    lowest: complex
    power: int
    brackets: int
    large: EdgeRoot
    small: EdgeRoot
    spread: float


def line_pair(s: float, m0: complex, m1: complex) -> LinePair:
    """The pair of two squared masses with the invariant s, in the forms that cancel least."""
    if abs(m0.real) < abs(m1.real):
        m0, m1 = m1, m0
    k = (m0 - s) + m1
    if m0 == m1:
        kallen = s * (s - 4 * m0)
        return LinePair(k, kallen, size(kallen))
    size_by_k = size(k) ** 2 + 4 * size(m0) * size(m1)
    size_by_s = size(m0 - m1) ** 2 + abs(s) * (abs(s) + 2 * size(m0 + m1))
    if size_by_k < size_by_s:
        return LinePair(k, k * k - 4 * m0 * m1, size_by_k)
    return LinePair(k, (m0 - m1) ** 2 + s * (s - 2 * (m0 + m1)), size_by_s)


def square_root(z: complex) -> complex:
    """The principal root, quickly for real z."""
    if z.imag != 0:
        return complex_sqrt(z)
    return complex(real_sqrt(z.real), 0) if z.real >= 0 else complex(0, real_sqrt(-z.real))


def _edge_root(rho: complex, gradient: complex) -> EdgeRoot:
    """Im Q <= 0 for all x > 0, so a rho with Re rho < 0 has Im rho Re gradient <= 0. That gives the i0."""
    if abs(rho.imag) < 16 * EPSILON * abs(rho.real):
        rho = complex(rho.real, 0)
    phase = angle(rho.imag, rho.real)
    if rho.real < 0 and (rho.imag == 0 or abs(gradient.real) > abs(gradient.imag)):
        phase = -abs(phase) if gradient.real > 0 else abs(phase)
        rho = complex(rho.real, abs(rho.imag) if phase > 0 else -abs(rho.imag))
    return EdgeRoot(rho, complex(log_modulus(rho), phase), gradient)


def linear_edge(constant: complex, linear: complex) -> EdgeFactors:
    """The factors of constant + linear x - i0."""
    none = EdgeRoot(0, 0, linear)
    if constant == 0:
        return EdgeFactors(linear, 1, 0, none, none, 0)
    if linear == 0:
        return EdgeFactors(constant, 0, 0, none, none, 0)
    rho = linear / constant
    if constant.imag == 0 and linear.imag == 0 and rho.real > 0:
        return EdgeFactors(constant, 0, 1, EdgeRoot(rho, log_modulus(rho), -linear), none, 0)
    return EdgeFactors(constant, 0, 1, EdgeRoot(rho, log_below(linear) - log_below(constant), -linear), none, 0)


def quadratic_edge(m0: complex, pair: LinePair, m1: complex) -> EdgeFactors:
    """The factors of m0 + k x + m1 x^2 - i0."""
    if m1 == 0:
        return linear_edge(m0, pair.k)
    if m0 == 0:
        rest = linear_edge(pair.k, m1)
        return EdgeFactors(rest.lowest, rest.power + 1, rest.brackets, rest.large, rest.small, 0)
    root = square_root(pair.kallen)
    if pair.k.real * root.real + pair.k.imag * root.imag < 0:
        root = -root
    half_sum = 0.5 * (pair.k + root)
    large = _edge_root(half_sum / m0, -root)
    if root.real == 0 and m0.imag == 0 and m1.imag == 0 and large.value.imag != 0:
        small = EdgeRoot(large.value.conjugate(), large.log.conjugate(), root)
    else:
        small = _edge_root(m1 / half_sum, root)
    if root == 0 and large.value.real < 0:  # on the threshold, the i0 parts the two roots
        small = EdgeRoot(small.value, large.log.conjugate(), root)
    blur = EPSILON * pair.kallen_size
    spread = blur / ((size(root) + real_sqrt(blur)) * 4 * size(half_sum)) if blur > 0 else 0.0
    return EdgeFactors(m0, 0, 2, large, small, spread)
