"""A tree sorted by what its terms hold, with no more of it multiplied out than that takes."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Sequence

from ...core.tree import Function, Node, Power, Product, Sum

Marks = tuple[str, ...]
Marker = Callable[[Function], tuple[Marks, Node]]
"""Gives the marks of a function, and what takes its place."""


def sorted_by_marks(node: Node, mark: Marker) -> dict[Marks, Node]:
    """Parts that add up to the node. All terms of a part have its marks, which are those of their functions in order.

    A Power holds no colour object, so it is shown to `mark` but stays as it is.
    """
    if isinstance(node, Function):
        marks, replacement = mark(node)
        return {marks: replacement}
    if isinstance(node, Power):
        sorted_by_marks(node.base, mark)
    if not isinstance(node, Sum | Product):
        return {(): node}
    children = node.terms if isinstance(node, Sum) else node.factors
    parts = [sorted_by_marks(child, mark) for child in children]
    if all(map(operator.is_, children, (part.get(()) for part in parts))):
        return {(): node}  # the same object, since the reduction does repeated ones once
    return _added(parts) if isinstance(node, Sum) else _multiplied(parts)


def sum_of(terms: Sequence[Node]) -> Node:
    """The sum of one term or more."""
    return terms[0] if len(terms) == 1 else Sum(tuple(terms))


def product_of(*factors: Node) -> Node:
    """The product, without brackets around factors that are products themselves."""
    return Product(tuple(part for node in factors for part in (node.factors if isinstance(node, Product) else [node])))


def _added(terms: Sequence[dict[Marks, Node]]) -> dict[Marks, Node]:
    groups: dict[Marks, list[Node]] = defaultdict(list)
    for term in terms:
        for marks, part in term.items():
            groups[marks].append(part)
    return {marks: sum_of(parts) for marks, parts in groups.items()}


def _multiplied(factors: Sequence[dict[Marks, Node]]) -> dict[Marks, Node]:
    result = factors[0]
    for factor in factors[1:]:
        result = _added([{a + b: product_of(left, right)} for a, left in result.items() for b, right in factor.items()])
    return result
