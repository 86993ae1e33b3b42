"""The IR-finite box from `projection`'s formula: which null vectors to give it, and what to do if none serve.

Each choice has its own points where terms cancel, and the estimate of its error tells them. Where all choices fail,
as with zero momenta and equal masses, the integral is interpolated from neighbouring points.
"""

from __future__ import annotations

from .edges import LinePair, square_root
from .intrinsics import DIGITS, EPSILON, NAN, real_sqrt, size
from .projection import Rounded, projected_integral

# Which lines take the roles 0 to 3, in six ways. The first three pair the lines differently.
_ROLES = (0, 3, 1, 2, 0, 1, 2, 3, 0, 2, 1, 3, 1, 2, 0, 3, 2, 3, 0, 1, 1, 3, 0, 2)

# How k_ij, at 4 i + j, moves to reach the neighbours. Any symmetric numbers without a relation would do.
_DIRECTION = (0, 0.93, -0.61, 0.37, 0.93, 0, 0.79, -1, -0.61, 0.79, 0, -0.23, 0.37, -1, -0.23, 0)


def _is_better(new: Rounded, old: Rounded) -> bool:
    """An error of nan is the worst."""
    return new.error >= 0 and not old.error <= new.error


def _best_choice(masses: list[complex], pairs: list[LinePair]) -> Rounded:
    """The first choice that is good enough. The longer the search, the less will do."""
    order = [0] * 4
    count = 0
    for is_massive in range(2):  # massless lines first, since their vertices are the cheapest null vectors
        for i in range(4):
            if (masses[i] != 0) == (is_massive == 1):
                order[count] = i
                count += 1
    lines = [0] * 4
    tried_vertices = [False] * 16
    best, enough = Rounded(0, NAN), 2e4 * EPSILON
    for roots in range(4):
        for way in range(6):
            for role in range(4):
                lines[role] = order[_ROLES[4 * way + role]]
            v_is_vertex = masses[lines[0]] == 0 and roots // 2 == 0
            w_is_vertex = masses[lines[2]] == 0 and roots % 2 == 0
            if not v_is_vertex and (w_is_vertex or way >= 3):
                continue
            if w_is_vertex:
                both = 4 * min(lines[0], lines[2]) + max(lines[0], lines[2])
                if tried_vertices[both]:
                    continue
                tried_vertices[both] = True
            found = projected_integral(masses, pairs, lines, roots)
            if _is_better(found, best):
                best = found
            if best.error <= enough * size(best.value):
                return best
            if found.error >= 0:
                enough = min(5 * enough, 1e7 * EPSILON)
    return best


def _move(moved: list[LinePair], masses: list[complex], pairs: list[LinePair], h: float) -> None:
    """Moves each k by h times its distance from its threshold, so massless and on-shell lines stay what they are."""
    for i in range(4):
        for j in range(i + 1, 4):
            k, kallen, kallen_size = pairs[4 * i + j]
            threshold = -2 * (square_root(masses[i].conjugate()) * square_root(masses[j].conjugate())).conjugate()
            shift = h * _DIRECTION[4 * i + j] * abs(k - threshold)
            change = shift * (2 * k + shift)
            moved[4 * i + j] = LinePair(k + shift, kallen + change, kallen_size + size(change))
            moved[4 * j + i] = moved[4 * i + j]


def _interpolated(masses: list[complex], pairs: list[LinePair], step: float, bound: float) -> Rounded:
    """Newton's interpolation from h = step (1, -1, 3, -3, ...). It ends at a node whose error is above `bound`."""
    moved = [pairs[1]] * 16
    nodes = [0.0] * 24
    differences = [0j] * 24
    total, product, noise, last_term = 0j, 1.0, 0.0, 0.0
    best = Rounded(0, NAN)
    for n in range(3 * DIGITS // 4):
        nodes[n] = step * (n + 1 if n % 2 == 0 else -n)
        _move(moved, masses, pairs, nodes[n])
        found = _best_choice(masses, moved)
        if not found.error >= 0 or found.error > bound:
            break
        noise = max(noise, found.error)
        differences[n] = found.value
        for i in range(n - 1, -1, -1):
            differences[i] = (differences[i + 1] - differences[i]) / (nodes[n] - nodes[i])
        term = differences[0] * product
        total += term
        product *= -nodes[n]
        truncation, last_term = size(term) + last_term, size(term)
        if n >= 3:
            found = Rounded(total, 3 * truncation + noise)
            if _is_better(found, best):
                best = found
            if truncation < noise:
                break
    return best


def finite_box(masses: list[complex], pairs: list[LinePair]) -> Rounded:
    """The integral of 1/Q^2 over the simplex. `pairs[4 * i + j]` belongs to the lines i and j."""
    for i in range(4):
        if 0 < size(masses[i]) < 1e-130:  # its square would underflow
            return Rounded(0, NAN)
    best = _best_choice(masses, pairs)
    if best.error <= real_sqrt(EPSILON) * size(best.value):
        return best
    step, last = 1 / 64, Rounded(0, NAN)
    for _ in range(5):
        found = _interpolated(masses, pairs, step, best.error)
        # Near a singular point the interpolation does not converge, and its estimate means little.
        if found.error < 1e-6 * size(found.value) and _is_better(found, best):
            best = found
        # Double precision gives up sooner, since the point can be tried again with more digits.
        patience = 0.25 if DIGITS == 16 else 4.0
        if (
            not found.error >= 0
            or found.error > patience * last.error
            or best.error <= 1e5 * EPSILON * size(best.value)
        ):
            break
        step, last = step / 16, found
    return best
