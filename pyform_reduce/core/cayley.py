"""The Cayley matrix Y of a one-loop integral, in any arithmetic.

For the lines (q + p_i)^2 - m_i^2,

    Y_ij = m_i^2 + m_j^2 - (p_i - p_j)^2.

The Feynman polynomial is F = x.Y.x/2, and the determinants of the recurrences are minors of Y with a border of ones.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol, Self, TypeVar

from ..algebra.arguments import invariant_pairs


class _Additive(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...


_Number = TypeVar("_Number", bound=_Additive)


def masses_and_distances(
    lines: int, arguments: Sequence[_Number], zero: _Number
) -> tuple[tuple[_Number, ...], tuple[tuple[_Number, ...], ...]]:
    """The m_i^2 and the symmetric matrix (p_i - p_j)^2, from a master's arguments in LoopTools' order."""
    pairs = invariant_pairs(lines)
    distances = [[zero] * lines for _ in range(lines)]
    for (i, j), square in zip(pairs, arguments, strict=False):
        distances[i][j] = distances[j][i] = square
    return tuple(arguments[-lines:]), tuple(map(tuple, distances))


def _entry(first_mass: _Number, second_mass: _Number, distance: _Number) -> _Number:
    return first_mass + second_mass - distance


def cayley_of_lines(
    masses: Sequence[_Number],
    distances: Sequence[Sequence[_Number]],
    entry: Callable[[_Number, _Number, _Number], _Number] = _entry,
) -> list[list[_Number]]:
    """Y from the m_i^2 and the (p_i - p_j)^2. `entry(a, b, c)` is a + b - c: pass a cached one where that is dear."""
    lines = range(len(masses))
    return [[entry(masses[i], masses[j], distances[i][j]) for j in lines] for i in lines]


def cayley_of_arguments(lines: int, arguments: Sequence[_Number], zero: _Number) -> list[list[_Number]]:
    """Y from a master's arguments in LoopTools' order. `zero` is that of their arithmetic."""
    masses, distances = masses_and_distances(lines, arguments, zero)
    return cayley_of_lines(masses, distances)
