"""The logarithms that a pole adds to `projection`'s formula when its plane passes through the simplex.

The complex plane Z = xi X of a pole holds one real line. If that meets the simplex, it does so in a segment between
two faces, and on it d Q = L_v L_w. Cauchy's formula for functions that are not holomorphic then gives 2 pi i times
log(L_w/(d X)) at an end on the face x_0 = 0 or x_1 = 0, and log(L_v/X) at an end on x_2 = 0 or x_3 = 0. Their sheets
follow from three facts: the two add up to log(Q/X^2); Im Q <= 0; and a linear function turns by less than pi along
a segment. Where rounding leaves the sheet in doubt, the error is infinite.
"""

from __future__ import annotations

from typing import NamedTuple

from .edges import EdgeRoot
from .intrinsics import EPSILON, NAN, PI, angle, nearest_integer, size
from .logarithms import angle_below, log_modulus


class NullDirection(NamedTuple):
    """A null vector (1, -root) on one edge, and the gradient of Q there along the vertices of the opposite edge.

    For v on the edge (0, 1): X = x_1 + scale x_0, and L_v = root.gradient X + near x_3 + far x_2. For w, exchange
    (0, 1, X) with (2, 3, Z). The scale is the root, but 1 if the null vector is a massless vertex. The sizes are those
    of the terms in `near` and `far`. `spread` is the root's relative error, which grows near a threshold, and
    `gradient_drift` is what that does to the gradient, in units of EPSILON.
    """

    root: EdgeRoot
    scale: complex
    near: complex
    far: complex
    near_size: float
    far_size: float
    spread: float
    gradient_drift: float


class PoleTerm(NamedTuple):
    """A function of a pole, and its derivative by the pole's logarithm.

    `error` is that of rounding. `curvature` is the size of the higher derivatives.
    """

    value: complex
    slope: complex
    error: float
    curvature: float


class _SegmentEnd(NamedTuple):
    """A real point on a face. `own` is that of L_v and L_w whose ratio to X is the same all over the face.

    `other` is the second, and `trust` its size relative to its terms. The rest is about the ratio own/X.
    """

    own: complex
    other: complex
    trust: float
    x: complex
    x_angle: float
    slope: complex
    cancellation: float


def _segment_end(face: int, xi: complex, v: NullDirection, w: NullDirection, is_massless: bool) -> _SegmentEnd:
    """The end on the face x_face = 0."""
    fixed, free = v, w
    if face >= 2:
        fixed, free = w, v
    is_far = face % 2 == 1
    on_ray = fixed.scale if is_far else 1 + 0j
    in_wedge = on_ray * xi if face < 2 else on_ray / xi
    moving = free.root.gradient * in_wedge
    own = (free.far if is_far else free.near) + moving
    own_size = (free.far_size if is_far else free.near_size) * (1 + free.spread / EPSILON)
    own_size += size(moving) + free.gradient_drift * size(in_wedge)
    if face == 1 and is_massless:
        moving, own, own_size = 0j, free.far, free.far_size

    # in_wedge = x_near + scale x_far. A wedge that is a half plane has its points next to the null vector.
    scale = free.scale
    if scale.imag == 0:
        x_far = 1e40 * size(in_wedge) / abs(scale.real)
        x_near, x_size = x_far * abs(scale.real), x_far
    else:
        x_far = abs(in_wedge.imag / scale.imag)
        x_near, x_size = abs((in_wedge * scale.conjugate()).imag / scale.imag), size(in_wedge) / abs(scale.imag)
    other = fixed.root.gradient * on_ray + fixed.near * x_near + fixed.far * x_far
    other_size = (fixed.near_size * size(scale) + fixed.far_size) * x_size * (1 + fixed.spread / EPSILON)
    other_size += (size(fixed.root.gradient) + fixed.gradient_drift) * size(on_ray)
    if own == 0:
        return _SegmentEnd(own, other, 0, 1, 0, 0, NAN)
    trust = size(other) / other_size if other_size > 0 else 0.0
    cancellation = own_size / size(own)
    if face < 2:
        return _SegmentEnd(own, other, trust, on_ray, v.root.log.imag if is_far else 0.0, moving / own, cancellation)
    x_angle = angle(abs(in_wedge.imag), in_wedge.real)
    if v.root.log.imag < 0:
        x_angle = -x_angle
    return _SegmentEnd(own, other, trust, in_wedge, x_angle, 1 - moving / own, cancellation)


def _turn(start: complex, end: complex) -> float:
    """By how much a linear function's argument grows between these values."""
    product = end * start.conjugate()
    return angle(product.imag, product.real)


def _own_turn(a: _SegmentEnd, b: _SegmentEnd, is_mixed: bool, d: complex, blur: float) -> float:
    """The turn from a to b of the function that b owns. It is nan if errors of relative size `blur` may change it.

    Where the function passes through zero, as it does for real masses, the turn follows from Q - i0.
    """
    own_start, other_start = a.own, a.other
    if is_mixed:
        own_start, other_start = a.other, a.own
    own_turn = _turn(own_start, b.own)
    direct = min(PI - abs(own_turn), a.trust if is_mixed else 1.0)
    if direct > 1e-3 and direct > blur and not is_mixed:
        return own_turn
    if d == 0:
        return own_turn if direct > blur and not is_mixed else NAN
    other_turn = _turn(other_start, b.other)
    start_angle, end_angle = angle_below(a.own * a.other / d), angle_below(b.own * b.other / d)
    # For mixed ends only start_angle + turn counts, so the noise in start_angle drops out.
    by_q = min(PI - abs(other_turn), b.trust if is_mixed else min(a.trust, b.trust))
    own_zero, other_zero = abs(own_start) * abs(b.other), abs(other_start) * abs(b.own)
    by_order = 0.0
    if max(PI - abs(own_turn), PI - abs(other_turn)) < 1e-3 and own_zero + other_zero > 0:
        by_order = 0.01 * min(abs(own_zero - other_zero) / (own_zero + other_zero), min(a.trust, b.trust))
    best = max(direct, max(by_q, by_order))
    if not best > blur:
        return NAN
    if best == direct:
        return own_turn
    if best == by_q:
        return end_angle - start_angle - other_turn
    # Both pass through zero. The first takes Q through the lower half plane, and the second takes it back.
    return -PI if (own_zero < other_zero) == (start_angle > -PI / 2) else PI


def winding_term(
    windings: list[int], xi: complex, v: NullDirection, w: NullDirection, d: complex, blur: float
) -> PoleTerm:
    """The term of the pole xi, whose relative error is `blur`.

    `windings` are the multiples of 2 pi i that make the pole's logarithm principal on the edges 13, 12, 03 and 02.
    """
    weights = [
        windings[0] - windings[1],
        windings[3] - windings[2],
        windings[0] - windings[2],
        windings[3] - windings[1],
    ]
    faces = [0] * 4
    count = 0
    for face in range(4):
        if weights[face] != 0:
            faces[count] = face
            count += 1
    if count != 2:
        return PoleTerm(0, 0, 0 if count == 0 else NAN, 0)
    is_massless = v.root.value == 0
    a, b = _segment_end(faces[0], xi, v, w, is_massless), _segment_end(faces[1], xi, v, w, is_massless)
    is_mixed = faces[0] < 2 and faces[1] >= 2
    if a.own == 0 or b.own == 0 or (is_mixed and d == 0):
        return PoleTerm(0, 0, NAN, 0)
    cancellation = a.cancellation + b.cancellation
    phase = _own_turn(a, b, is_mixed, d, 30 * (blur + EPSILON) * cancellation) - b.x_angle + a.x_angle
    if is_mixed:
        phase += angle_below(a.own * a.other / d) - 2 * a.x_angle
        ratio, slope = a.own * b.own / (a.x * b.x * d), b.slope + a.slope
        cancellation += (v.far_size + size(w.root.value) * v.near_size) / size(d)
    else:
        ratio, slope = b.own * a.x / (a.own * b.x), b.slope - a.slope
    principal = angle(ratio.imag, ratio.real)
    log = complex(log_modulus(ratio), principal + 2 * PI * nearest_integer((phase - principal) / (2 * PI)))
    if not abs(log.imag - phase) < 0.5:
        return PoleTerm(0, 0, NAN, 0)
    factor = complex(0, 2 * PI * weights[faces[1]])
    curvature = 2 * PI * (size(a.slope) + size(b.slope) + 1) ** 3
    return PoleTerm(factor * log, factor * slope, 2 * PI * EPSILON * (size(log) + cancellation), curvature)
