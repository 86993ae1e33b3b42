"""An amplitude's tree as products of factors that can each be evaluated without expanding them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import chain, product
from operator import xor
from typing import assert_never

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


class LarinGamma5(Chirality):
    """Stands for e_ times four gamma matrices. Like an e_, it must be a factor of its own."""


@dataclass(frozen=True)
class Shape:
    """The spin lines and indices that a node holds, and whether it can be evaluated as it stands.

    A plain node is a polynomial in q with the same free indices in each term, and a matrix on at most one spin line.
    Loop lines, Passarino-Veltman functions, e_, spinors and unknown functions are not plain, nor is what holds them.
    """

    is_plain: bool
    lines: frozenset[int] = frozenset()
    gammas: int = 0  # the most gamma matrices in one term
    indices: frozenset[str] = frozenset()
    free: frozenset[str] = frozenset()  # the indices that it does not sum


@lru_cache(maxsize=4096)
def shape_of(node: Node) -> Shape:
    """What the node holds, found without multiplying it out."""
    match node:
        case Scalar():
            return Shape(is_plain=True)
        case Dot(left, right) | SplitMetric(_, left, right):
            return _shape_of_slots((left, right), is_plain=True)
        case Epsilon(slots) | Function(_, slots):
            return _shape_of_slots(slots, is_plain=False)
        case Gamma(line, slot):
            indices = frozenset([slot.name] if isinstance(slot, Index) else [])
            return Shape(is_plain=True, lines=frozenset({line}), gammas=1, indices=indices, free=indices)
        case LarinGamma5(line) | Spinor(line):
            return Shape(is_plain=False, lines=frozenset({line}))
        case Chirality(line):
            return Shape(is_plain=True, lines=frozenset({line}))
        case Propagator():
            return Shape(is_plain=node.power < 0)
        case Coefficient():
            return Shape(is_plain=False)
        case Sum(terms):
            return _shape_of_sum([shape_of(term) for term in terms])
        case Product() | Power():
            return _shape_of_product([shape_of(factor) for factor in factors_of(node)])
        case _:
            assert_never(node)


def _shape_of_slots(slots: Iterable[Slot], is_plain: bool) -> Shape:
    names = [slot.name for slot in slots if isinstance(slot, Index)]
    free = frozenset(name for name in names if names.count(name) == 1)
    return Shape(is_plain, indices=frozenset(names), free=free)


def _shape_of_sum(terms: Sequence[Shape]) -> Shape:
    lines = frozenset().union(*(term.lines for term in terms))
    indices = frozenset().union(*(term.indices for term in terms))
    free = frozenset().union(*(term.free for term in terms))
    is_plain = len(lines) < 2 and all(term.is_plain and term.lines == lines and term.free == free for term in terms)
    return Shape(is_plain, lines, max((term.gammas for term in terms), default=0), indices, free)


def _shape_of_product(factors: Sequence[Shape]) -> Shape:
    lines = frozenset().union(*(factor.lines for factor in factors))
    indices = frozenset().union(*(factor.indices for factor in factors))
    is_plain = len(lines) < 2 and all(factor.is_plain for factor in factors)
    return Shape(is_plain, lines, sum(factor.gammas for factor in factors), indices, free_indices(factors))


def free_indices(factors: Iterable[Shape]) -> frozenset[str]:
    """The indices that a product leaves free. One that is free in two factors is summed."""
    return reduce(xor, (factor.free for factor in factors), frozenset[str]())


def factors_of(node: Product | Power) -> tuple[Node, ...]:
    """The factors of a product, or the base of a power as often as its exponent says."""
    return (node.base,) * node.exponent if isinstance(node, Power) else node.factors


def as_products(node: Node) -> Iterator[tuple[Node, ...]]:
    """The node as a sum of products, multiplied out just so far that every sum and power in them is plain."""
    match node:
        case Scalar() | Dot() | SplitMetric() | Epsilon() | Gamma() | Chirality() | Spinor():
            yield (node,)
        case Propagator() | Coefficient() | Function():
            yield (node,)
        case Sum() | Power() if shape_of(node).is_plain:
            yield (node,)
        case Sum(terms):
            for term in terms:
                yield from as_products(term)
        case Product() | Power():
            for parts in product(*map(as_products, factors_of(node))):
                yield tuple(chain.from_iterable(parts))
        case _:
            assert_never(node)


def most_lines(node: Node, weight: Callable[[Propagator], int]) -> int:
    """The largest number of loop lines in one term, with each propagator counted `weight` times."""
    match node:
        case Scalar() | Dot() | SplitMetric() | Epsilon() | Gamma() | Chirality() | Spinor() | Function():
            return 0
        case Propagator():
            return weight(node) if node.power > 0 else 0
        case Coefficient():
            return node.lines
        case Sum(terms):
            return max((most_lines(term, weight) for term in terms), default=0)
        case Product() | Power():
            return sum(most_lines(factor, weight) for factor in factors_of(node))
        case _:
            assert_never(node)
