"""Spinors and polarisation vectors of definite helicity.

The phases are those of K. Hagiwara and D. Zeppenfeld, Nucl. Phys. B274 (1986) 1. The Dirac matrices are chiral, with
gamma5 = diag(-1, -1, 1, 1), so a spinor has its two left-handed components first.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from .arithmetic import Arithmetic, Momentum, Number

DiracSpinor: TypeAlias = tuple[Number, Number, Number, Number]


class Direction(NamedTuple):
    """The length and the angles of a momentum. On the z axis phi is 0, and at rest so is theta."""

    length: Number
    cos_theta: Number
    sin_theta: Number
    cos_phi: Number
    sin_phi: Number


def direction_of(p: Momentum, numbers: Arithmetic) -> Direction:
    """The polar coordinates of the three-momentum."""
    x, y, z = (numbers.choose(numbers.is_zero(part), 0, part) for part in p[1:])
    transverse, length = numbers.sqrt(x * x + y * y), numbers.sqrt(x * x + y * y + z * z)
    is_on_axis, is_at_rest = numbers.is_zero(transverse), numbers.is_zero(length)
    return Direction(
        length,
        cos_theta=numbers.choose(is_at_rest, 1, z / length),
        sin_theta=numbers.choose(is_at_rest, 0, transverse / length),
        cos_phi=numbers.choose(is_on_axis, 1, x / transverse),
        sin_phi=numbers.choose(is_on_axis, 0, y / transverse),
    )


def _chi(axis: Direction, helicity: int, numbers: Arithmetic) -> tuple[Number, Number]:
    """chi_+ = (cos theta/2, e^(i phi) sin theta/2) and chi_- = (-e^(-i phi) sin theta/2, cos theta/2)."""
    larger = numbers.sqrt((1 + abs(axis.cos_theta)) / 2)
    smaller = axis.sin_theta / (2 * larger)  # 1 - |cos theta| would lose digits near the axis
    is_backward = numbers.is_less(axis.cos_theta, 0)
    cos_half, sin_half = numbers.choose(is_backward, smaller, larger), numbers.choose(is_backward, larger, smaller)
    phase = axis.cos_phi + numbers.i * axis.sin_phi
    return (cos_half, phase * sin_half) if helicity > 0 else (-phase.conjugate() * sin_half, cos_half)


def spinor(kind: str, p: Momentum, mass: Number, helicity: int, numbers: Arithmetic) -> DiracSpinor:
    """`u_`, `v_`, `ubar_` or `vbar_`, with twice the helicity h of its particle and omega_h = sqrt(E + h |p|):

        u = (omega_-h chi_h, omega_h chi_h)        v = (-h omega_h chi_-h, h omega_-h chi_-h)

    With a negative energy, u(p) is v(-p) and v(p) is u(-p), which solve the same Dirac equations.
    """
    is_crossed = numbers.is_less(p[0], 0)
    p = with_positive_energy(p, numbers)
    axis, h = direction_of(p, numbers), helicity
    omega = {1: numbers.sqrt(p[0] + axis.length)}
    omega[-1] = mass / omega[1]
    u = [weight * part for weight in (omega[-h], omega[h]) for part in _chi(axis, h, numbers)]
    v = [weight * part for weight in (-h * omega[h], h * omega[-h]) for part in _chi(axis, -h, numbers)]
    plain, crossed = (u, v) if kind.startswith("u") else (v, u)
    a, b, c, d = (numbers.choose(is_crossed, other, own) for own, other in zip(plain, crossed, strict=True))
    if "bar" in kind:
        return c.conjugate(), d.conjugate(), a.conjugate(), b.conjugate()
    return a, b, c, d


def polarisation(k: Momentum, mass: Number, helicity: int, numbers: Arithmetic) -> Momentum:
    """The vector of an incoming particle with positive energy. An outgoing one has the conjugate.

    e(+-) = (-+ e_theta - i e_phi)/sqrt(2), with the unit vectors of polar coordinates, and e(0) = (|k|, E k/|k|)/m.
    """
    length, cos_theta, sin_theta, cos_phi, sin_phi = direction_of(k, numbers)
    if helicity == 0:
        gamma = k[0] / mass
        return length / mass, gamma * sin_theta * cos_phi, gamma * sin_theta * sin_phi, gamma * cos_theta
    e_theta = (0, cos_theta * cos_phi, cos_theta * sin_phi, -sin_theta)
    e_phi = (0, -sin_phi, cos_phi, 0)
    root = numbers.sqrt(2)
    t, x, y, z = ((-helicity * a - numbers.i * b) / root for a, b in zip(e_theta, e_phi, strict=True))
    return t, x, y, z


def with_positive_energy(p: Momentum, numbers: Arithmetic) -> Momentum:
    """p or -p."""
    sign = numbers.choose(numbers.is_less(p[0], 0), -1, 1)
    return sign * p[0], sign * p[1], sign * p[2], sign * p[3]


def slashed(a: Momentum, psi: DiracSpinor, i: Number) -> DiracSpinor:
    """a-slash times the spinor, where a-slash has a.sigma at its upper right and a.sigmabar at its lower left."""
    plus, minus, up, down = a[0] + a[3], a[0] - a[3], a[1] + i * a[2], a[1] - i * a[2]
    return (
        minus * psi[2] - down * psi[3],
        plus * psi[3] - up * psi[2],
        plus * psi[0] + down * psi[1],
        minus * psi[1] + up * psi[0],
    )


def with_chirality(chirality: str | None, psi: DiracSpinor) -> DiracSpinor:
    """gamma5, 1 + gamma5, 1 - gamma5 or 1 times the spinor."""
    left, right = {None: (1, 1), "g5_": (-1, 1), "g6_": (0, 2), "g7_": (2, 0)}[chirality]
    return left * psi[0], left * psi[1], right * psi[2], right * psi[3]


def epsilon(a: Momentum, b: Momentum, c: Momentum, d: Momentum, i: Number) -> Number:
    """e_(a,b,c,d) = Tr[gamma5 a b c d]/4 = i det(a, b, c, d), expanded in the minors of the first two rows."""

    def minors(m: int, n: int, r: int, s: int) -> Number:
        return (a[m] * b[n] - a[n] * b[m]) * (c[r] * d[s] - c[s] * d[r])

    even_orders = ((0, 1, 2, 3), (0, 2, 3, 1), (0, 3, 1, 2), (1, 2, 0, 3), (1, 3, 2, 0), (2, 3, 0, 1))
    return i * sum(minors(*order) for order in even_orders)
