"""Larin's scheme: in a trace, gamma5 is e_(a,b,c,d) g_a g_b g_c g_d/24, and g_mu g5 is (g_mu g5 - g5 g_mu)/2."""

from __future__ import annotations

from collections.abc import Sequence

from ..algebra.rational import ONE
from ..algebra.vector import Vector
from ..core.declarations import Declarations
from ..core.tree import Chirality, Epsilon, Gamma, Index, Node, Product, Scalar, Slot, Sum
from .factors import LarinGamma5, shape
from .point import AXES

_HALF = ONE / 2


def marked(node: Node, declarations: Declarations, *vertex: Node) -> Node:
    """The node, after the gamma matrix `vertex` if one is given, with each traced gamma5 as a LarinGamma5.

    An axial vertex is a gamma matrix with an index whose next factor on the line holds no gamma matrix.
    """
    if isinstance(node, Sum):
        return Sum(tuple(marked(term, declarations, *vertex) for term in node.terms))
    if isinstance(node, Chirality) and node.five and declarations.is_traced(node.line):
        five: Node = LarinGamma5(node.line, 0, 1)
        five = Product((Scalar(ONE * node.five), _bracket(vertex[0], five, -1) if vertex else five))
        return Sum((Product((*vertex, Chirality(node.line, node.unit, 0))), five)) if node.unit else five
    if not isinstance(node, Product) or not shape(node).lines:
        return Product((*vertex, node)) if vertex else node
    factors: dict[int, Node] = {}
    ends: dict[int, int] = {}  # for each line that ends in a gamma matrix with an index, the place of that
    for place, factor in enumerate((*vertex, *node.factors)):
        held = shape(factor)
        before = [ends.pop(line) for line in held.lines if line in ends]
        is_axial = before and len(held.lines) == 1 and not held.gammas
        factors[place] = marked(factor, declarations, *([factors.pop(before[0])] if is_axial else []))
        if isinstance(factor, Gamma) and isinstance(factor.slot, Index) and declarations.is_traced(factor.line):
            ends[factor.line] = place
    return Product(tuple(factors.values()))


def paired(product: Sequence[Node]) -> Sequence[Node]:
    """Contract the e_ of each gamma5 with its partner: another gamma5, an odd e_, or else the first four axes."""
    factors = list(product)
    fives = [(place, factor.line) for place, factor in enumerate(product) if isinstance(factor, LarinGamma5)]
    epsilons = [(place, factor.slots) for place, factor in enumerate(product) if isinstance(factor, Epsilon)]
    if fives and len(epsilons) % 2:
        (place, line), (partner, slots) = fives.pop(0), epsilons[-1]
        factors[place], factors[partner] = _antisymmetric(line, slots), Scalar(ONE)
    for (first, line), (second, other) in zip(fives[::2], fives[1::2], strict=False):
        indices = [Index(f"gamma5 {first} {k}") for k in range(4)]
        factors[first] = Product((Scalar(ONE / 24), _antisymmetric(line, indices)))
        factors[second] = Product(tuple(Gamma(other, index) for index in indices))
    if len(fives) % 2:
        place, line = fives[-1]
        factors[place] = Product(tuple(Gamma(line, Vector.named(axis)) for axis in AXES))
    return factors


def _antisymmetric(line: int, slots: Sequence[Slot]) -> Node:
    product: Node = Gamma(line, slots[0])
    for count, slot in enumerate(slots[1:], 1):
        product = _bracket(product, Gamma(line, slot), (-1) ** count)
    return product


def _bracket(a: Node, b: Node, sign: int) -> Node:
    """(a b + sign b a)/2."""
    return Sum((Product((Scalar(_HALF), a, b)), Product((Scalar(_HALF * sign), b, a))))
