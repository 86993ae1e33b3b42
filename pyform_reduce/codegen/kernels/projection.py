"""The integral of 1/Q^2 over four Feynman parameters, as 16 dilogarithms at most.

This follows A. Denner, U. Nierste and R. Scharf, Nucl. Phys. B 367 (1991) 637, but lets both null vectors be complex.
Take v = (1, -p, 0, 0) and w = (0, 0, 1, -r) with Q(v) = Q(w) = 0. Let L_v and L_w be the derivatives of Q along
them, and d the derivative along both. X = x_1 + p x_0 and Z = x_3 + r x_2 are constant along both, and so is

    P(X, Z) = d Q - L_v L_w = X^2 (a xi^2 + b xi + c),   xi = Z/X.

Now 1/Q^2 = (d/dv)(d/dw) log(Q)/P, so Stokes' theorem leaves the edges 13, 12, 03 and 02, which are rays in xi.
With P = a X^2 (xi + y_-)(xi + y_+) and y_-+ = (b -+ sqrt(b^2 - 4 a c))/(2 a),

    D0 = (Phi(y_-) - Phi(y_+))/sqrt(b^2 - 4 a c),
    Phi(y) = F_13(y) - F_12(y/r) - F_03(y p) + F_02(y p/r) + the term of `windings`,
    F(y) = Sum Li2(1 - rho y) - log(lowest) log(y) - power log(y)^2/2,

where the edge has Q/X^2 = lowest x^power Product (1 + rho x). If line 0 is massless, v is its vertex: then L_v takes
the place of Q on the edges from 0, and 1 that of p. The same holds for line 2 and w. For real p and r, the poles have
the i0 of P - i0 d. Nothing here assumes a region of the invariants. `poles` has Phi.
"""

from __future__ import annotations

from typing import NamedTuple

from .edges import EdgeFactors, EdgeRoot, LinePair, linear_edge, quadratic_edge, square_root
from .intrinsics import EPSILON, NAN, is_finite, real_sqrt, size
from .poles import EdgeRay, QuadraticPole, pole_term, set_rays
from .windings import NullDirection


class Rounded(NamedTuple):
    """A number and an estimate of its absolute error, which is nan if there is no number."""

    value: complex
    error: float


def _null_direction(
    masses: list[complex], pairs: list[LinePair], far: int, near: int, other_far: int, other_near: int, is_large: bool
) -> NullDirection:
    """The null vector between the lines `far` and `near`, which are 0 and 1 for v. Its scale is 0 if there is none."""
    pair = pairs[4 * far + near]
    root, spread, scale = EdgeRoot(0, 0, pair.k), 0.0, 1 + 0j
    if masses[far] != 0 or is_large:
        edge = quadratic_edge(masses[near], pair, masses[far])
        root, spread = edge.large if is_large else edge.small, edge.spread
        scale = root.value if masses[near] != 0 else 0j
    rho = root.value
    far_near, near_near = pairs[4 * far + other_near].k, pairs[4 * near + other_near].k
    far_far, near_far = pairs[4 * far + other_far].k, pairs[4 * near + other_far].k
    return NullDirection(
        root,
        scale,
        far_near - rho * near_near,
        far_far - rho * near_far,
        size(far_near) + size(rho) * size(near_near),
        size(far_far) + size(rho) * size(near_far),
        spread,
        2 * spread / EPSILON * size(rho) * size(masses[near]),
    )


def _discriminant_error(masses: list[complex], pairs: list[LinePair], far: int, i: int, j: int, k: int) -> float:
    """What the rounding of Kallen's function of the lines `far` and i does to b^2 - 4 a c.

    That is the determinant of Q's Hessian, and the rounding acts like an error of the mass of `far`.
    """
    k_ij, k_ik, k_jk = pairs[4 * i + j].k, pairs[4 * i + k].k, pairs[4 * j + k].k
    minor = 4 * masses[i] * masses[j] * masses[k] + k_ij * k_ik * k_jk
    minor -= masses[i] * k_jk**2 + masses[j] * k_ik**2 + masses[k] * k_ij**2
    return 0.5 * EPSILON * pairs[4 * far + i].kallen_size * size(minor) / size(masses[i])


def _coefficient(value: complex, terms: float) -> Rounded:
    """A coefficient of P from terms of this size. If it is all rounding, it is taken for zero."""
    return Rounded(value if size(value) > 0.5 * EPSILON * terms else 0j, 0.5 * EPSILON * terms)


def _pole(
    numerator: Rounded, denominator: Rounded, side: int, a: Rounded, b: Rounded, c: Rounded, gap: float
) -> QuadraticPole:
    """The pole y = numerator/denominator. `gap` is the size of the discriminant's root, or of its error."""
    if numerator.value == 0:
        return QuadraticPole(1, side, -1, numerator.error / size(denominator.value))
    if denominator.value == 0:
        return QuadraticPole(1, side, 1, denominator.error / size(numerator.value))
    y = numerator.value / denominator.value
    return QuadraticPole(y, side, 0, (a.error * size(y) + b.error + c.error / size(y)) / gap)


def _may_move_pole(is_at_zero: bool, is_at_infinity: bool, v: NullDirection, w: NullDirection, d: complex) -> bool:
    """Whether the i0 of such a pole is of no account.

    It matters if a null vector lies on the simplex, and L_v and Q change their signs together on the way to it.
    """
    if abs(v.scale.imag) < -1e-6 * v.scale.real:
        return False
    if not abs(w.scale.imag) < -1e-6 * w.scale.real:
        return True
    keeps_sign = (v.root.gradient * d.conjugate()).real > 0
    return v.root.value == 0 and is_at_zero and keeps_sign and not is_at_infinity


def _integral(
    a: Rounded, b: Rounded, c: Rounded, edges: list[EdgeFactors], v: NullDirection, w: NullDirection, d: complex
) -> Rounded:
    """The sum over the two poles. Its error includes that of a, b and c, to first order."""
    discriminant = b.value * b.value - 4 * a.value * c.value
    root = square_root(discriminant)
    if b.value.real * root.real + b.value.imag * root.imag < 0:
        root = -root
    half_sum = Rounded(0.5 * (b.value + root), 0)
    if not size(half_sum.value) > 1e-130:  # P has a double root at 0 or infinity, or its square underflows
        return Rounded(0, NAN)
    uncertainty = 2 * size(b.value) * b.error + 4 * size(a.value) * c.error + 4 * size(c.value) * a.error
    uncertainty += b.error**2 + 4 * a.error * c.error
    gap = max(size(root), square_root(uncertainty).real)
    side = -1 if (d.real >= 0) == (root.real >= 0) else 1
    minus, plus = _pole(c, half_sum, side, a, b, c, gap), _pole(half_sum, a, -side, a, b, c, gap)

    rays = [EdgeRay(0, 0, 0, 0)] * 4
    set_rays(rays, edges, v, w)
    first = pole_term(minus, edges, rays, v, w, d)
    second = pole_term(plus, edges, rays, v, w, d)

    result = Rounded(0, NAN)
    if size(discriminant) > 4 * uncertainty:
        value = (first.value - second.value) / root
        by_a = first.slope * minus.y + second.slope * plus.y + 2 * value * c.value
        by_b = first.slope + second.slope + value * b.value
        by_c = first.slope / minus.y + second.slope / plus.y + 2 * value * a.value
        error = (size(by_a) * a.error + size(by_b) * b.error + size(by_c) * c.error) / size(discriminant)
        result = Rounded(value, error + 0.5 * (first.error + second.error) / size(root))
    # Two poles that nearly coincide give the derivative of Phi, unless they pinch a ray.
    if gap < 1e-4 * size(b.value) and size(first.value - second.value) < 1:
        centre = pole_term(QuadraticPole(0.5 * b.value / a.value, side, 0, minus.blur), edges, rays, v, w, d)
        value = -2 * centre.slope / b.value
        error = (centre.curvature * (gap / size(b.value)) ** 2 + 10 * centre.error) / size(b.value)
        if error >= 0 and not result.error <= error:
            result = Rounded(value, error)
    return result


def projected_integral(masses: list[complex], pairs: list[LinePair], lines: list[int], roots: int) -> Rounded:
    """The integral, with `lines` in the roles 0 to 3. `pairs[4 * i + j]` belongs to the lines i and j.

    The bits of `roots` choose the large root for r and for p. The small root is 0 if line 0 or 2 is massless, and r
    may be 0 only if p is. If line 1 is massless, line 0 must be so too, and likewise for 3 and 2.
    """
    v = _null_direction(masses, pairs, lines[0], lines[1], lines[2], lines[3], roots // 2 == 1)
    w = _null_direction(masses, pairs, lines[2], lines[3], lines[0], lines[1], roots % 2 == 1)
    if v.scale == 0 or w.scale == 0:
        return Rounded(0, NAN)
    p, r, mu_v, mu_w = v.root.value, w.root.value, v.root.gradient, w.root.gradient

    m0, m1, m2, m3 = masses[lines[0]], masses[lines[1]], masses[lines[2]], masses[lines[3]]
    pair02, pair03 = pairs[4 * lines[0] + lines[2]], pairs[4 * lines[0] + lines[3]]
    pair12, pair13 = pairs[4 * lines[1] + lines[2]], pairs[4 * lines[1] + lines[3]]
    edges = [quadratic_edge(m1, pair13, m3)] * 4
    edges[1] = quadratic_edge(m1, pair12, m2) if r != 0 else linear_edge(pair12.k, mu_w)
    if p != 0:
        edges[2] = quadratic_edge(m0, pair03, m3)
        edges[3] = quadratic_edge(m0, pair02, m2)
    else:
        edges[2] = linear_edge(mu_v, pair03.k)
        edges[3] = linear_edge(mu_v, pair02.k) if r != 0 else linear_edge(pair02.k, 0)

    # P on the edge 13, where L_v = mu_v + v.near xi and L_w = w.near + mu_w xi
    d, d_size = v.far - r * v.near, v.far_size + size(r) * v.near_size
    a = _coefficient(d * m3 - v.near * mu_w, d_size * size(m3) + v.near_size * size(mu_w))
    b = _coefficient(
        d * pair13.k - mu_v * mu_w - v.near * w.near,
        d_size * size(pair13.k) + size(mu_v) * size(mu_w) + v.near_size * size(w.near) + size(v.near) * w.near_size,
    )
    c = _coefficient(d * m1 - mu_v * w.near, d_size * size(m1) + size(mu_v) * w.near_size)

    # Near a threshold or pseudo-threshold, p and r have fewer digits than the terms above.
    at_threshold = (v.spread if p.real < 0 else 0.0) + (w.spread if r.real < 0 else 0.0)
    growth = max(1.0, at_threshold / EPSILON)
    a, b, c = Rounded(a.value, growth * a.error), Rounded(b.value, growth * b.error), Rounded(c.value, growth * c.error)
    drift = 0.0
    if v.spread > 2 * EPSILON:
        drift += _discriminant_error(masses, pairs, lines[0], lines[1], lines[2], lines[3])
    if w.spread > 2 * EPSILON:
        drift += _discriminant_error(masses, pairs, lines[2], lines[3], lines[0], lines[1])
    if drift > 0 and b.value != 0:
        b = Rounded(b.value, b.error + drift / (2 * size(b.value) + 4 * real_sqrt(size(a.value) * size(c.value))))

    if (a.value == 0 or c.value == 0) and not _may_move_pole(c.value == 0, a.value == 0, v, w, d):
        return Rounded(0, NAN)
    value, error = _integral(a, b, c, edges, v, w, d)
    error += size(value) * (EPSILON + 4 * at_threshold)
    if not (is_finite(value) and error < 1e-4 * size(value)):  # a first-order estimate holds no further
        return Rounded(0, NAN)
    return Rounded(value, error)
