"""Expressions as a graph of sums of products, in which equal expressions are one node.

Each node has a fingerprint: its value modulo a prime of 127 bits, at a point that hashing the names of the variables
gives. Two different rational functions of degree n share a fingerprint with a chance of about n/2^127, so a
fingerprint decides whether a determinant vanishes, and whether two expressions are equal, without expanding either.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from hashlib import blake2b
from math import prod
from typing import Any, TypeAlias

from flint import fmpq, fmpz_mod_ctx, fmpz_mod_mat

from .rational import IMAGINARY_UNIT, Monomial, Rational

PRIME = 2**127 - 39
_SQUARE_ROOT_OF_MINUS_ONE = next(
    root for base in range(2, 99) if (root := pow(base, (PRIME - 1) // 4, PRIME)) ** 2 % PRIME == PRIME - 1
)

NodeId: TypeAlias = int
"""A node of a `Graph`: its place in the graph's lists."""

Term = tuple[NodeId, ...]
"""A product of nodes."""

HAS_VARIABLE, HAS_D, HAS_MASTER = 1, 2, 4
ZERO, ONE, MINUS_ONE = 0, 1, 2


@dataclass(frozen=True, slots=True)
class Leaf:
    """A variable, or a master integral."""

    name: str


@dataclass(frozen=True, slots=True)
class Inverse:
    node: NodeId


Form: TypeAlias = fmpq | Leaf | Inverse | list[Term]


class Graph:
    """A node is an integer, larger than those of its parts. Node 0 is zero."""

    def __init__(self) -> None:
        self.forms: list[Form] = []
        self.fingerprints: list[int] = []
        self.flags: list[int] = []
        self._nodes: dict[int, NodeId] = {}
        self._numbers: dict[int | str, NodeId] = {}
        self._rationals: dict[Rational, NodeId] = {}
        # Known from the start, so that a long expression with one of these values is never kept.
        for number in (0, 1, -1, 2, -2, "1/2", "-1/2"):
            self.number(number)

    def number(self, value: int | str) -> NodeId:
        """An integer, or a fraction such as "-3/4"."""
        node = self._numbers.get(value)
        if node is None:
            node = self._numbers[value] = self.constant(fmpq(value))
        return node

    def constant(self, value: fmpq) -> NodeId:
        return self._node(int(value.p) * pow(int(value.q), -1, PRIME) % PRIME, value, 0)

    def variable(self, name: str) -> NodeId:
        fingerprint = _SQUARE_ROOT_OF_MINUS_ONE if name == IMAGINARY_UNIT else _hashed(name)
        return self._node(fingerprint, Leaf(name), HAS_VARIABLE | (HAS_D if name == "d" else 0))

    def master(self, name: str) -> NodeId:
        return self._node(_hashed(name), Leaf(name), HAS_VARIABLE | HAS_MASTER)

    def rational(self, value: Rational) -> NodeId:
        node = self._rationals.get(value)
        if node is None:
            above, below = (self.add([self._monomial(*term) for term in terms]) for terms in value.terms())
            node = self._rationals[value] = self.multiply(above, self.inverse(below))
        return node

    def add(self, terms: Sequence[Term]) -> NodeId:
        """The sum of the products."""
        fingerprint_of = self.fingerprints.__getitem__
        fingerprint = sum([prod(map(fingerprint_of, term)) for term in terms]) % PRIME
        node = self._nodes.get(fingerprint)
        if node is not None:
            return node
        opposite = self._nodes.get(PRIME - fingerprint)
        kept = [term for term in terms if ZERO not in term] if opposite is None else [(MINUS_ONE, opposite)]
        flags = 0
        for flag in {self.flags[factor] for term in kept for factor in term}:
            flags |= flag
        if flags:
            return self._node(fingerprint, kept, flags)
        numbers: list[Any] = self.forms
        return self._node(fingerprint, sum([prod([numbers[f] for f in term]) for term in kept], fmpq(0)), 0)

    def multiply(self, *factors: NodeId) -> NodeId:
        return self.add([factors])

    def inverse(self, node: NodeId) -> NodeId:
        if node == ZERO:
            raise ZeroDivisionError("division by zero")
        form = self.forms[node]
        if isinstance(form, fmpq):
            return self.constant(1 / form)
        return self._node(pow(self.fingerprints[node], -1, PRIME), Inverse(node), self.flags[node])

    def parts(self, node: NodeId) -> list[NodeId]:
        """The nodes that this one is made of, each as often as it stands there."""
        form = self.forms[node]
        if isinstance(form, list):
            return [factor for term in form for factor in term]
        return [form.node] if isinstance(form, Inverse) else []

    def reachable(self, roots: Iterable[NodeId]) -> list[NodeId]:
        """The nodes that the roots need, parts first."""
        seen = set(roots)
        waiting = list(seen)
        while waiting:
            new = set(self.parts(waiting.pop())) - seen
            seen |= new
            waiting += new
        return sorted(seen)

    def replaced(self, roots: Sequence[NodeId], masters: Mapping[NodeId, NodeId], target: Graph) -> list[NodeId]:
        """The roots as nodes of a graph, which may be this one, with some masters replaced by nodes of that graph."""
        new = dict(masters)
        for node in self.reachable(roots):
            form = self.forms[node]
            if isinstance(form, list):
                new[node] = target.add([tuple(map(new.__getitem__, term)) for term in form])
            elif isinstance(form, Inverse):
                new[node] = target.inverse(new[form.node])
            elif node not in new:
                new[node] = target._node(self.fingerprints[node], form, self.flags[node])
        return [new[root] for root in roots]

    def idle_masters(self, roots: Sequence[NodeId]) -> set[NodeId]:
        """Masters that stand in the roots, but whose coefficient is zero in each."""
        derivatives: dict[NodeId, int] = {root: _hashed(f"root {root}") for root in roots}
        idle: set[NodeId] = set()
        for node in range(max(roots, default=0), 0, -1):
            if node not in derivatives:
                continue
            derivative, form = derivatives.pop(node) % PRIME, self.forms[node]
            if isinstance(form, list):
                for term in form:
                    linear, coefficient = ZERO, derivative
                    for factor in term:
                        if self.flags[factor] & HAS_MASTER:
                            linear = factor
                        else:
                            coefficient *= self.fingerprints[factor]
                    if linear:
                        derivatives[linear] = derivatives.get(linear, 0) + coefficient
            elif not derivative and self.flags[node] & HAS_MASTER:
                idle.add(node)
        return idle

    def matrix(self, rows: Sequence[Sequence[NodeId]]) -> fmpz_mod_mat:
        """The fingerprints of a matrix of nodes, for its rank and null space."""
        return fmpz_mod_mat([[self.fingerprints[node] for node in row] for row in rows], _FIELD)

    def _monomial(self, coefficient: fmpq, monomial: Monomial) -> Term:
        return self.constant(coefficient), *(node for name, n in monomial for node in [self.variable(name)] * n)

    def _node(self, fingerprint: int, form: Form, flags: int) -> NodeId:
        node = self._nodes.setdefault(fingerprint, len(self.forms))
        if node == len(self.forms):
            self.forms.append(form)
            self.fingerprints.append(fingerprint)
            self.flags.append(flags)
        return node


def _hashed(name: str) -> int:
    return int.from_bytes(blake2b(name.encode(), digest_size=24).digest()) % PRIME


_FIELD = fmpz_mod_ctx(PRIME)
