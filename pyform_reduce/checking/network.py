"""The contraction of explicit sparse tensors modulo a prime."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import combinations
from math import prod
from typing import NamedTuple

Entries = Mapping[tuple[int, ...], int]
"""The components of a tensor that are not zero."""


class Leg(NamedTuple):
    """An index of a sparse tensor, which runs from 0 to `size` - 1."""

    label: Hashable
    size: int


class SparseTensor(NamedTuple):
    """Components, with a different leg for each place in their keys."""

    legs: tuple[Leg, ...]
    entries: Entries


def contracted(tensors: Iterable[SparseTensor], prime: int) -> int:
    """The value of a network in which each leg belongs to two tensors. The cheapest pair is always joined first."""
    remaining, value = list(tensors), 1
    while remaining:
        linked = [
            (_cost(a, b), i, j)
            for (i, a), (j, b) in combinations(enumerate(remaining), 2)
            if not set(a.legs).isdisjoint(b.legs)
        ]
        _, i, j = min(linked)
        joined = _join(remaining.pop(j), remaining.pop(i), prime)
        if joined.legs:
            remaining.append(joined)
        else:
            value = value * joined.entries.get((), 0) % prime
    return value


def _cost(a: SparseTensor, b: SparseTensor) -> tuple[int, int]:
    """The number of components that the joined tensor may have, and an estimate of the multiplications."""
    shared = set(a.legs) & set(b.legs)
    components = prod(leg.size for leg in (*a.legs, *b.legs) if leg not in shared)
    return components, len(a.entries) * len(b.entries) // prod(leg.size for leg in shared)


def _join(a: SparseTensor, b: SparseTensor, prime: int) -> SparseTensor:
    """The product, summed over the legs that both have."""
    shared = [leg for leg in a.legs if leg in b.legs]
    of_a, of_b = _grouped(a, shared), _grouped(b, shared)
    sums: dict[tuple[int, ...], int] = defaultdict(int)
    for key in of_a.keys() & of_b.keys():
        for left, x in of_a[key]:
            for right, y in of_b[key]:
                sums[left + right] += x * y
    legs = tuple(leg for leg in (*a.legs, *b.legs) if leg not in shared)
    return SparseTensor(legs, {key: value % prime for key, value in sums.items() if value % prime})


def _grouped(tensor: SparseTensor, shared: Sequence[Leg]) -> dict[tuple[int, ...], list[tuple[tuple[int, ...], int]]]:
    """For the values of the shared legs, the components with the values of the other legs."""
    inner = [tensor.legs.index(leg) for leg in shared]
    outer = [place for place in range(len(tensor.legs)) if place not in inner]
    groups = defaultdict(list)
    for key, value in tensor.entries.items():
        groups[tuple(key[place] for place in inner)].append((tuple(key[place] for place in outer), value))
    return groups
