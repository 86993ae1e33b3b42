"""The IR-finite box from `projection`'s formula: which lines and roots to give it, and what to do if none serves.

Each choice has its own points where terms cancel, and the estimate of its error tells them. Where all choices fail,
as with zero momenta and equal masses, the integral is interpolated from neighbouring points.
"""

from __future__ import annotations

from .edges import LinePair, square_root
from .intrinsics import DIGITS, EPSILON, NAN, real_sqrt, size
from .projection import Rounded, projected_integral

# How the invariants 01, 02, 03, 12, 13 and 23 move to reach the neighbours. Any numbers without a relation would do.
_DIRECTION = (0, 0.93, -0.61, 0.37, 0.93, 0, 0.79, -1, -0.61, 0.79, 0, -0.23, 0.37, -1, -0.23, 0)


def _is_better(new: Rounded, old: Rounded) -> bool:
    return new.error >= 0 and not old.error <= new.error


def _best_choice(masses: list[complex], pairs: list[LinePair]) -> Rounded:
    """The first choice that is good enough. The longer the search, the less will do."""
    order = [0] * 4
    massless = 0
    for i in range(4):
        if masses[i] == 0:
            order[massless] = i
            massless += 1
    count = massless
    for i in range(4):
        if masses[i] != 0:
            order[count] = i
            count += 1
    best, enough = Rounded(0, NAN), 2e4 * EPSILON
    for attempt in range(12 if massless == 0 else 6 if massless == 1 else 1):
        lines = [order[0], order[2], order[1], order[3]]
        if massless < 2:
            lines[1], lines[2], lines[3] = (
                order[1 + attempt % 3],
                order[1 + (attempt + 1) % 3],
                order[1 + (attempt + 2) % 3],
            )
        found = projected_integral(masses, pairs, lines, attempt // 3)
        if _is_better(found, best):
            best = found
        if best.error <= enough * size(best.value):
            break
        enough *= 10
    return best


def _interpolated(masses: list[complex], pairs: list[LinePair], step: float) -> Rounded:
    """Newton's interpolation from the nodes h = step (1, -1, 3, -3, ...).

    Each k moves by h times its distance from its threshold, so massless and on-shell lines stay what they are.
    """
    moved = [pairs[1]] * 16
    nodes = [0.0] * 24
    differences = [0j] * 24
    total, product, noise, last_term = 0j, 1.0, 0.0, 0.0
    best = Rounded(0, NAN)
    for n in range(3 * DIGITS // 4):
        nodes[n] = step * (n + 1 if n % 2 == 0 else -n)
        for i in range(4):
            for j in range(4):
                k, kallen, kallen_size = pairs[4 * i + j]
                distance = abs(
                    k
                    + 2
                    * square_root(masses[i].conjugate()).conjugate()
                    * square_root(masses[j].conjugate()).conjugate()
                )
                shift = nodes[n] * _DIRECTION[4 * i + j] * distance
                change = shift * (2 * k + shift)
                moved[4 * i + j] = LinePair(k + shift, kallen + change, kallen_size + size(change))
        found = _best_choice(masses, moved)
        if not found.error >= 0:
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
    best = _best_choice(masses, pairs)
    if best.error <= real_sqrt(EPSILON) * size(best.value):
        return best
    step, last = 1 / 64, Rounded(0, NAN)
    for _ in range(5):
        found = _interpolated(masses, pairs, step)
        # Near a singular point the interpolation does not converge, and its estimate means little.
        if found.error < 1e-6 * size(found.value) and _is_better(found, best):
            best = found
        if found.error > 4 * last.error or best.error <= 1e5 * EPSILON * size(best.value):
            break
        step, last = step / 16, found
    return best if best.error < 0.01 * size(best.value) else Rounded(0, NAN)
