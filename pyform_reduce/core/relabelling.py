"""A tree with other names for some indices and other numbers for some spin lines."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import assert_never

from ..algebra.vector import Vector
from .declarations import COLOUR_HEADS
from .tree import (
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

COLOUR_SUM = "sum_"
"""The head that stands for FeynArts' SumOver of a colour index until the reader has the whole term."""


def relabelled(
    tree: Node, indices: Mapping[str, str], lines: Mapping[int, int], colours: Mapping[str, str] | None = None
) -> Node:
    """A copy with the new name or number for each Lorentz index, spin line and colour index in these mappings."""

    def index(old: Index) -> Index:
        return Index(indices.get(old.name, old.name))

    def slot(old: Slot) -> Slot:
        match old:
            case Index():
                return index(old)
            case Vector():
                return old
            case _:
                assert_never(old)

    def visit(node: Node) -> Node:
        match node:
            case Sum(terms):
                return Sum(tuple(map(visit, terms)))
            case Product(factors):
                return Product(tuple(map(visit, factors)))
            case Power(base, exponent):
                return Power(visit(base), exponent)
            case Dot(left, right):
                return Dot(slot(left), slot(right))
            case SplitMetric(part, left, right):
                return SplitMetric(part, slot(left), slot(right))
            case Epsilon((a, b, c, d)):
                return Epsilon((slot(a), slot(b), slot(c), slot(d)))
            case Function((text,), ()) if colours:
                head, _, arguments = text.removesuffix(")").partition("(")
                if head not in COLOUR_HEADS and head != COLOUR_SUM:
                    return node
                names = ",".join(colours.get(name, name) for name in arguments.split(","))
                return Function((f"{head}({names})",), ())
            case Function(_, slots):
                return replace(node, slots=tuple(map(index, slots)))
            case Gamma(line, old):
                return Gamma(lines.get(line, line), slot(old))
            case Chirality() | Spinor():
                return replace(node, line=lines.get(node.line, node.line))
            case Scalar() | Propagator() | Coefficient():
                return node
            case _:
                assert_never(node)

    return visit(tree)
