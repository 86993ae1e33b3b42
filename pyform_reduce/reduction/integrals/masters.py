"""One name for all equal integrals: the order of lines that gives the smallest arguments."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import factorial, prod

from flint import fmpq

from ...algebra.arguments import invariant_pairs, letter
from ...core.model import Master
from ..kinematics import Kinematics
from .family import Family
from .steps import LineNumber

Ranks = tuple[tuple[int, ...], ...]
"""The matrix of the (p_i - p_j)^2, with m_i^2 on its diagonal, and each value as its place among them all."""

_MOST_TIES = 5040  # all orders of seven lines; beyond that, equal integrals may keep different names


def coefficient_factor(metrics: int, raised: Iterable[int]) -> fmpq:
    """The coefficient of m metrics and e_j offsets p_j is (-1/2)^m prod e_j! times I(1+e) with shift m + sum e_j."""
    return fmpq(-1, 2) ** metrics * prod(map(factorial, raised))


class MasterNames:
    """Names for the integrals of one family."""

    def __init__(self, family: Family, kinematics: Kinematics) -> None:
        self._family = family
        values = sorted({*family.masses, *(s for row in family.distances for s in row)}, key=kinematics.scalar_order)
        rank = {value: place for place, value in enumerate(values)}
        # The masses take the place of the zeros on the diagonal.
        self._ranks = [
            [rank[family.masses[i] if i == j else s] for j, s in enumerate(row)]
            for i, row in enumerate(family.distances)
        ]

    def orders(self, lines: Sequence[LineNumber]) -> list[list[LineNumber]]:
        """The canonical orders of the lines: more than one if the integral has a symmetry."""
        ranks = tuple(tuple(self._ranks[i][j] for j in lines) for i in lines)
        return [[lines[place] for place in order] for order in _smallest_orders(ranks)]

    def scalar(self, lines: Sequence[LineNumber]) -> Master:
        """A0, B0 and so on of these lines, with the arguments in LoopTools' order."""
        return self._named("0", self.orders(lines)[0])

    def coefficient(
        self, lines: Sequence[LineNumber], metrics: int, raised: Sequence[int], repeated: Sequence[int]
    ) -> Master:
        """A Passarino-Veltman coefficient. Line j gives it `raised[j]` indices, and stands `repeated[j]` more times."""
        order = max(
            (order for order in self.orders(lines) if not raised[order[0]]),
            key=lambda order: [(raised[j], repeated[j]) for j in order],
        )
        indices = "".join(str(place) * raised[j] for place, j in enumerate(order))
        indices = "00" * metrics + indices
        again = [j for j in order for _ in range(repeated[j])]
        return self._named(indices or "0", order + again)

    def _named(self, indices: str, order: list[LineNumber]) -> Master:
        distances = [self._family.distances[order[i]][order[j]] for i, j in invariant_pairs(len(order))]
        masses = [self._family.masses[j] for j in order]
        return Master(letter(len(order)) + indices, tuple(map(str, distances + masses)))


@lru_cache(1 << 12)
def _smallest_orders(ranks: Ranks) -> list[tuple[int, ...]]:
    """The arguments start with s01, s12, s23, ..., so an order can be built line by line, keeping the ties."""
    count = len(ranks)
    orders: list[tuple[int, ...]] = [(j,) for j in range(count)]
    for _ in range(count - 1):
        longer = [(ranks[order[-1]][j], (*order, j)) for order in orders for j in range(count) if j not in order]
        smallest = min(longer)[0]
        orders = [order for rank, order in longer if rank == smallest][:_MOST_TIES]
    pairs = [*invariant_pairs(count), *((j, j) for j in range(count))]
    arguments = {order: [ranks[order[i]][order[j]] for i, j in pairs] for order in orders}
    best = min(arguments.values())
    return [order for order in orders if arguments[order] == best]
