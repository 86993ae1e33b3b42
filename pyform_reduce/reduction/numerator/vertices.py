"""Brackets of Feynman rules with fewer terms. FORM multiplies a product of brackets out, so each term saved counts."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from ...algebra.rational import ONE, ZERO, Rational
from ...algebra.vector import Vector
from ...core.tree import Chirality, Dot, Gamma, Index, Node, Product, Scalar, Sum
from ..kinematics import Kinematics

_SHORT = 16  # terms of a bracket that is worth remembering


class _ChiralVertex(NamedTuple):
    """matrix * (unit + five * gamma5) on one spin line."""

    line: int
    matrix: Gamma | None
    unit: Rational
    five: Rational


def shortened(node: Sum, kinematics: Kinematics) -> tuple[Node, ...]:
    """Terms with the same sum."""
    return _remembered(node, kinematics) if len(node.terms) <= _SHORT else _with_vectors_added(node)


@lru_cache(1 << 12)
def _remembered(node: Sum, kinematics: Kinematics) -> tuple[Node, ...]:
    vertex = _as_vertex(node)
    if vertex is None:
        return _with_vectors_added(node)
    return _terms_of(vertex, kinematics.declarations.is_traced(vertex.line))


def _with_vectors_added(node: Sum) -> tuple[Node, ...]:
    """q(mu) X + 2 k(mu) X as one vector times X, where X is 1 or a metric."""
    vectors: dict[tuple[Index, tuple[Node, ...]], Vector] = {}
    rest = []
    for term in node.terms:
        scale, others = _scale_and_others(term)
        if scale.constant is not None:
            match sorted(others, key=_is_metric):
                case [Dot(Vector() as v, Index() as i) | Dot(Index() as i, Vector() as v), *metrics]:
                    if all(map(_is_metric, metrics)):
                        key = i, tuple(metrics)
                        vectors[key] = vectors.get(key, Vector()) + v * scale
                        continue
        rest.append(term)
    return (*(Product((Dot(vector, index), *metrics)) for (index, metrics), vector in vectors.items()), *rest)


def _is_metric(node: Node) -> bool:
    return isinstance(node, Dot) and isinstance(node.left, Index) and isinstance(node.right, Index)


def _scale_and_others(node: Node) -> tuple[Rational, list[Node]]:
    """The product of a term's numbers, and its other factors."""
    scale, others = ONE, []
    for factor in node.factors if isinstance(node, Product) else (node,):
        if isinstance(factor, Scalar) and factor.value.constant is not None:
            scale *= factor.value
        else:
            others.append(factor)
    return scale, others


def _as_vertex(node: Node) -> _ChiralVertex | None:
    """None unless all terms have the same matrix, or none, and after that only 1 and gamma5 of the same line."""
    if isinstance(node, Gamma):
        return _ChiralVertex(node.line, node, ONE, ZERO)
    if isinstance(node, Chirality):
        return _ChiralVertex(node.line, None, Rational.of(node.unit), Rational.of(node.five))
    if isinstance(node, Product):
        return _product_as_vertex(node)
    if not isinstance(node, Sum):
        return None
    parts = [vertex for vertex in map(_as_vertex, node.terms) if vertex is not None]
    if len(parts) < len(node.terms) or len({(part.line, part.matrix) for part in parts}) != 1:
        return None
    unit, five = sum((part.unit for part in parts), ZERO), sum((part.five for part in parts), ZERO)
    return parts[0]._replace(unit=unit, five=five)


def _product_as_vertex(node: Product) -> _ChiralVertex | None:
    """A matrix is joined with gamma5 only where it stands bare before it, as in an axial vertex of Larin's scheme."""
    match [factor for factor in node.factors if not isinstance(factor, Scalar)]:
        case [factor]:
            vertex = _as_vertex(factor)
        case [Gamma() as matrix, factor]:
            after = _as_vertex(factor)
            if after is None or after.matrix is not None or after.line != matrix.line:
                return None
            vertex = after._replace(matrix=matrix)
        case _:
            return None
    if vertex is None:
        return None
    for scalar in node.factors:
        if isinstance(scalar, Scalar):
            vertex = vertex._replace(unit=vertex.unit * scalar.value, five=vertex.five * scalar.value)
    return vertex


def _terms_of(vertex: _ChiralVertex, is_traced: bool) -> tuple[Node, ...]:
    """A trace has the fewest terms with 1 and gamma5, and an open line with one coupling for each chirality."""
    line, matrix, unit, five = vertex
    if unit and five and not is_traced:
        couplings = {Chirality(line, 1, 1): (unit + five) / 2, Chirality(line, 1, -1): (unit - five) / 2}
    else:
        couplings = {Chirality(line, 1, 0): unit, Chirality(line, 0, 1): five}
    matrices = () if matrix is None else (matrix,)
    terms = tuple(Product((Scalar(value), *matrices, ending)) for ending, value in couplings.items() if value)
    return terms or (Product((Scalar(ZERO), *matrices, Chirality(line, 1, 0))),)
