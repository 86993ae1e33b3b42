"""Lorentz tensors in d dimensions as polynomials.

A summed index stands for a vector u of its own, and a tensor is linear in each. The variables are the products of u
with the basic vectors: the axes, the probes, q and the other indices. Summing over an index is then differentiation.
A probe is a random vector that closes something open, such as an open index (`integrand.py`).
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, assert_never

from flint import nmod, nmod_mpoly, nmod_mpoly_ctx

from ..core.tree import (
    Chirality,
    Coefficient,
    Dot,
    Epsilon,
    Function,
    Gamma,
    Index,
    Node,
    Power,
    Product,
    Propagator,
    Scalar,
    Slot,
    Spinor,
    SplitMetric,
    Sum,
)
from .factors import factors_of
from .point import RandomPoint, unit_vector

VectorSum = tuple[tuple[int, nmod], ...]
"""A vector as the numbers of basic vectors, each with its factor."""


class Tensor(NamedTuple):
    """A polynomial in the variables of a `Space` that is linear in each free index."""

    value: nmod_mpoly
    free: frozenset[int] = frozenset()  # the basic vectors of its free indices


class Space:
    """The basic vectors for some indices and probes, numbered in the order axes, probes, q, indices."""

    def __init__(self, point: RandomPoint, loop: str, indices: Sequence[str], probes: Sequence[Hashable]) -> None:
        self.point, self._loop_name = point, loop
        axes = [unit_vector(axis, point) for axis in range(point.width)]
        self._fixed = [*axes, *map(point.probe, probes)]
        self._q = len(self._fixed)
        self.probes = {key: point.width + k for k, key in enumerate(probes)}
        self.indices = {name: self._q + 1 + k for k, name in enumerate(indices)}
        self.size = self._q + 1 + len(indices)

        # The variables: q.q, the components of q, and the product of each index u with each basic vector x <= u.
        loop_names = ("qq", *(f"q{axis}" for axis in range(max(map(len, self._fixed)))))
        pairs = [(x, u) for u in self.indices.values() for x in range(u + 1)]
        self._places = {pair: len(loop_names) + k for k, pair in enumerate(pairs)}
        self.loop_ring = nmod_mpoly_ctx.get(loop_names, modulus=point.prime)
        self._ring = nmod_mpoly_ctx.get((*loop_names, *(f"u{u}x{x}" for x, u in pairs)), modulus=point.prime)
        self._variables = self._ring.gens()
        self.zero, self.one = self._ring.constant(0), self._ring.constant(1)
        self.four_axes = [self.basic(axis) for axis in range(4)]
        self.metric, self.tensor = cache(self._metric), cache(self._tensor)

    def _metric(self, x: int, y: int) -> nmod_mpoly:
        """The product of two basic vectors."""
        x, y = sorted((x, y))
        if y > self._q:
            return self._variables[self._places[x, y]]
        if y < self._q:
            return self.one * self.point.dot(self._fixed[x], self._fixed[y])
        if x == y:
            return self._variables[0]
        return sum((q * c for q, c in zip(self._variables[1:], self._fixed[x], strict=False)), self.zero)

    def basic(self, x: int) -> VectorSum:
        """The basic vector with the number x."""
        return ((x, self.point.one),)

    def combination(self, slot: Slot) -> VectorSum:
        """A summed index as its basic vector, an open one as its probe, or a vector in terms of the axes and q."""
        if isinstance(slot, Index):
            return self.basic(self.probes[slot] if slot in self.probes else self.indices[slot.name])
        of_q = self.point.scalar(slot.coefficient(self._loop_name))
        components = self.point.vector(slot.without(self._loop_name))
        parts = [*enumerate(components), (self._q, of_q)]
        return tuple((x, factor) for x, factor in parts if factor)

    def dot(self, a: VectorSum, b: VectorSum) -> nmod_mpoly:
        """The product a.b, with no index summed."""
        return sum((self.metric(x, y) * (f * g) for x, f in a for y, g in b), self.zero)

    def determinant(self, rows: Sequence[VectorSum], columns: Sequence[VectorSum]) -> nmod_mpoly:
        """The determinant of the products of two lists of vectors, by Laplace's expansion, a row at a time."""
        minors = {0: self.one}  # of the rows so far, by the set of their columns as bits
        for row in rows:
            entries = [self.dot(row, column) for column in columns]
            larger: dict[int, nmod_mpoly] = {}
            for used, minor in minors.items():
                for k, entry in enumerate(entries):
                    extended = used | (1 << k)
                    if extended != used:
                        larger[extended] = larger.get(extended, self.zero) + minor * entry * reordering_sign(used, k)
            minors = larger
        return minors[(1 << len(columns)) - 1]

    def sum_indices(self, value: nmod_mpoly, vectors: Iterable[VectorSum]) -> Tensor:
        """A polynomial that is linear in each of the vectors, summed over the indices that stand twice among them."""
        held = [x for vector in vectors for x, _ in vector if x > self._q]
        for u in {u for u in held if held.count(u) == 2}:
            value = self.contract(value, u)
        return Tensor(value, frozenset(u for u in held if held.count(u) == 1))

    def partners(self, value: nmod_mpoly, u: int) -> Iterator[tuple[int, nmod_mpoly]]:
        """Each other basic vector x whose product with the index u occurs, and the derivative by that product."""
        degrees = value.degrees()
        for x in range(self.size):
            place = self._places[min(x, u), max(x, u)]
            if x != u and degrees[place] > 0:
                yield x, value.derivative(place)

    def contract(self, value: nmod_mpoly, u: int) -> nmod_mpoly:
        """The sum over an index in which the polynomial is quadratic: half the Laplacian in d dimensions.

        It takes (u.x)(u.y) to x.y, and u.u to d.
        """
        total = value.derivative(self._places[u, u]) * (2 * self.point.d)
        for x, first in self.partners(value, u):
            total += sum((self.metric(x, y) * second for y, second in self.partners(first, u)), self.zero)
        return total * (1 / self.point.number(2))

    def product(self, tensors: Iterable[Tensor]) -> Tensor:
        """The contracted product, taken in an order that keeps few indices free."""
        remaining, total = list(tensors), Tensor(self.one)
        while remaining:
            costs = [(len(total.free ^ other.free), len(other.value)) for other in remaining]
            value, free = remaining.pop(costs.index(min(costs)))
            small, large = sorted((total.value, value), key=len)
            total = Tensor(self._times(small, large, total.free & free), total.free ^ free)
        return total

    def _times(self, a: nmod_mpoly, b: nmod_mpoly, shared: frozenset[int]) -> nmod_mpoly:
        """The product, summed over the shared indices. One by one, each is replaced in b by its partners in a."""
        if not shared:
            return a * b
        u = min(shared)
        total, parts = self.zero, list(self.partners(b, u))
        for x, first in self.partners(a, u):
            moved = sum((self.metric(x, y) * second for y, second in parts), self.zero)
            if x in shared:  # a held d_(u,x), so b now holds x twice
                moved = self.contract(moved, x)
            total += self._times(first, moved, shared - {u, x})
        return total

    def _tensor(self, node: Node) -> Tensor:
        """The value of a plain node that is on no spin line."""
        match node:
            case Scalar(value):
                return Tensor(self.one * self.point.scalar(value))
            case Dot(left, right):
                a, b = self.combination(left), self.combination(right)
                return self.sum_indices(self.dot(a, b), (a, b))
            case SplitMetric(part, left, right):
                a, b = self.combination(left), self.combination(right)
                barred = sum((self.dot(a, axis) * self.dot(axis, b) for axis in self.four_axes), self.zero)
                return self.sum_indices(barred if part == "bar" else self.dot(a, b) - barred, (a, b))
            case Propagator(momentum, mass, power):  # in the numerator: the power is negative
                p = self.combination(momentum)
                return Tensor((self.dot(p, p) - self.one * self.point.scalar(mass)) ** -power)
            case Sum(terms):
                parts = [self.tensor(term) for term in terms]
                return Tensor(sum((part.value for part in parts), self.zero), parts[0].free if parts else frozenset())
            case Product() | Power():
                return self.product(map(self.tensor, factors_of(node)))
            case Epsilon() | Gamma() | Chirality() | Spinor() | Coefficient() | Function():
                raise AssertionError(f"{node} is no plain tensor")
            case _:
                assert_never(node)


def reordering_sign(members: int, x: int) -> int:
    """The sign from moving x past the larger members of a set, which is given by its bits."""
    larger_members = members >> (x + 1)
    return -1 if larger_members.bit_count() % 2 else 1
