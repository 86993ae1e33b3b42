"""Larin's scheme: in a trace, gamma5 is e_(a,b,c,d) g_a g_b g_c g_d/24, and g_mu g5 is (g_mu g5 - g5 g_mu)/2."""

from __future__ import annotations

from collections.abc import Sequence
from typing import assert_never

from ..algebra.rational import ONE
from ..algebra.vector import Vector
from ..core.declarations import Declarations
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
from .factors import LarinGamma5, shape_of
from .point import AXES

_HALF = ONE / 2


def mark_gamma5(node: Node, declarations: Declarations, vertex: Gamma | None = None) -> Node:
    """The node, after the gamma matrix `vertex` if one is given, with each traced gamma5 as a LarinGamma5.

    An axial vertex is a gamma matrix with an index whose next factor on the line holds no gamma matrix.
    """
    match node:
        case Sum(terms):
            return Sum(tuple(mark_gamma5(term, declarations, vertex) for term in terms))
        case Product(factors) if shape_of(node).lines:
            return _mark_product(factors if vertex is None else (vertex, *factors), declarations)
        case Chirality() if node.five and declarations.is_traced(node.line):
            return _mark_chirality(node, vertex)
        case Product() | Power() | Chirality():  # no traced gamma5: the reader writes powers of matrices as products
            return _after(vertex, node)
        case Scalar() | Dot() | SplitMetric() | Epsilon() | Gamma() | Spinor():
            return _after(vertex, node)
        case Propagator() | Coefficient() | Function():
            return _after(vertex, node)
        case _:
            assert_never(node)


def _after(vertex: Gamma | None, node: Node) -> Node:
    return node if vertex is None else Product((vertex, node))


def _mark_chirality(node: Chirality, vertex: Gamma | None) -> Node:
    """g_mu (a + b g5) = a g_mu + b (g_mu g5 - g5 g_mu)/2, or with no vertex a + b g5."""
    gamma5: Node = LarinGamma5(node.line, 0, 1)
    if vertex is not None:
        gamma5 = _half_bracket(vertex, gamma5, -1)
    axial_part = Product((Scalar(ONE * node.five), gamma5))
    if not node.unit:
        return axial_part
    vector_part = _after(vertex, Chirality(node.line, node.unit, 0))
    return Sum((vector_part, axial_part))


def _mark_product(factors: Sequence[Node], declarations: Declarations) -> Node:
    """Marks each factor, and moves the gamma matrix of an axial vertex into the factor that follows it on its line."""
    marked: dict[int, Node] = {}  # by their place in the product
    candidates: dict[int, tuple[int, Gamma]] = {}  # for each line that so far ends in g_mu, its place and that matrix
    for place, factor in enumerate(factors):
        shape = shape_of(factor)
        preceding = [candidates.pop(line) for line in shape.lines if line in candidates]
        vertex = None
        if preceding and len(shape.lines) == 1 and not shape.gammas:
            vertex_place, vertex = preceding[0]
            del marked[vertex_place]
        marked[place] = mark_gamma5(factor, declarations, vertex)
        if isinstance(factor, Gamma) and isinstance(factor.slot, Index) and declarations.is_traced(factor.line):
            candidates[factor.line] = place, factor
    return Product(tuple(marked.values()))


def contract_gamma5(product: Sequence[Node]) -> Sequence[Node]:
    """The product with each LarinGamma5 as four gamma matrices, and its e_ contracted with a partner.

    An e_ that is left over by the others is the partner of the first gamma5. Then the gamma5 pair up in their order,
    and a last one takes the first four axes.
    """
    factors = list(product)
    fives = [(place, factor.line) for place, factor in enumerate(product) if isinstance(factor, LarinGamma5)]
    epsilons = [(place, factor.slots) for place, factor in enumerate(product) if isinstance(factor, Epsilon)]
    if fives and len(epsilons) % 2:  # g5 e_(a,b,c,d) = g_[a g_b g_c g_d]
        place, line = fives.pop(0)
        epsilon_place, slots = epsilons[-1]
        factors[place] = _antisymmetric_product(line, slots)
        factors[epsilon_place] = Scalar(ONE)
    while len(fives) >= 2:  # g5 ... g5 = g_[a g_b g_c g_d]/24 ... g_a g_b g_c g_d
        place, line = fives.pop(0)
        other_place, other_line = fives.pop(0)
        indices = [Index(f"gamma5 {place} {k}") for k in range(4)]
        factors[place] = Product((Scalar(ONE / 24), _antisymmetric_product(line, indices)))
        factors[other_place] = Product(tuple(Gamma(other_line, index) for index in indices))
    if fives:
        place, line = fives[0]
        factors[place] = Product(tuple(Gamma(line, Vector.named(axis)) for axis in AXES))
    return factors


def _antisymmetric_product(line: int, slots: Sequence[Slot]) -> Node:
    """g_[a g_b ...], with weight 1. For A of k matrices, the next is (A g + (-1)^k g A)/2."""
    product: Node = Gamma(line, slots[0])
    for k, slot in enumerate(slots[1:], 1):
        product = _half_bracket(product, Gamma(line, slot), (-1) ** k)
    return product


def _half_bracket(a: Node, b: Node, sign: int) -> Node:
    """(a b + sign b a)/2."""
    return Sum((Product((Scalar(_HALF), a, b)), Product((Scalar(_HALF * sign), b, a))))
