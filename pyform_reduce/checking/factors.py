"""An amplitude's tree as products of factors that can each be evaluated without expanding them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import chain, product
from operator import xor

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
    Sum,
)


class LarinGamma5(Chirality):
    """Stands for e_ times four gamma matrices. Like an e_, it must be a factor of its own."""


@dataclass(frozen=True)
class Shape:
    """What a node holds."""

    plain: bool  # a polynomial in q with the same indices in each term, and a matrix on at most one spin line
    lines: frozenset[int] = frozenset()
    gammas: int = 0  # the most gamma matrices in one term
    indices: frozenset[str] = frozenset()
    free: frozenset[str] = frozenset()  # the indices that it does not sum


@lru_cache(maxsize=4096)
def shape(node: Node) -> Shape:
    match node:
        case Dot(left, right):
            return _indexed(True, (left, right))
        case Epsilon(slots) | Function(_, slots):
            return _indexed(False, slots)
        case Gamma(line, slot):
            return _indexed(True, (slot,), frozenset({line}))
        case Chirality(line) | Spinor(line):
            return Shape(type(node) is Chirality, frozenset({line}))
        case Propagator():
            return Shape(node.power < 0)
        case Scalar() | Coefficient():
            return Shape(isinstance(node, Scalar))
    parts = [shape(child) for child in children(node)]
    lines = frozenset().union(*(part.lines for part in parts))
    indices = frozenset().union(*(part.indices for part in parts))
    plain = len(lines) < 2 and all(part.plain for part in parts)
    if isinstance(node, Sum):
        free = frozenset().union(*(part.free for part in parts))
        plain = plain and all((part.lines, part.free) == (lines, free) for part in parts)
        return Shape(plain, lines, max((part.gammas for part in parts), default=0), indices, free)
    free = reduce(xor, (part.free for part in parts), frozenset[str]())
    return Shape(plain, lines, sum(part.gammas for part in parts), indices, free)


def _indexed(plain: bool, slots: Iterable[Slot], lines: frozenset[int] = frozenset()) -> Shape:
    names = [slot.name for slot in slots if isinstance(slot, Index)]
    return Shape(plain, lines, len(lines), frozenset(names), frozenset(n for n in names if names.count(n) == 1))


def children(node: Sum | Product | Power) -> tuple[Node, ...]:
    if isinstance(node, Power):
        return (node.base,) * node.exponent
    return node.terms if isinstance(node, Sum) else node.factors


def products(node: Node) -> Iterator[tuple[Node, ...]]:
    """The node as a sum of products, in which every sum and power is plain."""
    if not isinstance(node, Sum | Product | Power) or (shape(node).plain and not isinstance(node, Product)):
        yield (node,)
    elif isinstance(node, Sum):
        for term in node.terms:
            yield from products(term)
    else:
        for parts in product(*map(products, children(node))):
            yield tuple(chain.from_iterable(parts))


def most_lines(node: Node, weight: Callable[[Propagator], int]) -> int:
    """The largest number of loop lines in one term, with each propagator counted `weight` times."""
    if isinstance(node, Propagator):
        return weight(node) if node.power > 0 else 0
    if isinstance(node, Sum | Product | Power):
        counts = [most_lines(child, weight) for child in children(node)]
        return max(counts, default=0) if isinstance(node, Sum) else sum(counts)
    return node.lines if isinstance(node, Coefficient) else 0
