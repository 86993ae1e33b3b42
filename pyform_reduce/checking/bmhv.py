"""The scheme of 't Hooft, Veltman, Breitenlohner and Maison, on components.

The first four axes are the four dimensions. gamma5 is the product of their gamma matrices, so no rule says how it
commutes. With an orthonormal basis, its square is 1 and Tr[g_1 g_2 g_3 g_4 g5] = 4, which makes e_(1,2,3,4) = 1.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import zip_longest

from flint import nmod
from flint.utils.flint_exceptions import DomainError

from ..algebra.rational import ONE
from ..algebra.vector import Vector
from ..core.tree import Chirality, Gamma, Node, Product, Scalar, SplitMetric, Sum
from .factors import shape_of
from .point import AXES, Components, RandomPoint


def explicit_lines(
    spin_lines: Mapping[int, Sequence[Node]], tensors: Sequence[Node]
) -> tuple[dict[int, list[Node]], list[Node]]:
    """The spin lines of a product with gamma5 written out, and its other tensors.

    A split metric moves behind the first matrix that it is summed with. Until it is, that index doubles the blades.
    """
    remaining = list(tensors)
    lines: dict[int, list[Node]] = {line: [] for line in spin_lines}
    for line, chain in spin_lines.items():
        for factor in chain:
            free = shape_of(factor).free
            metrics = [node for node in remaining if isinstance(node, SplitMetric) and shape_of(node).free & free]
            remaining = [node for node in remaining if node not in metrics]
            lines[line] += [_with_explicit_gamma5(factor), *metrics]
    return lines, remaining


def _with_explicit_gamma5(node: Node) -> Node:
    """A plain node with each gamma5 written as g_1 g_2 g_3 g_4."""
    if isinstance(node, Chirality) and node.five:
        matrices = (Gamma(node.line, Vector.named(axis)) for axis in AXES)
        axial_part = Product((Scalar(ONE * node.five), *matrices))
        return Sum((Chirality(node.line, node.unit, 0), axial_part)) if node.unit else axial_part
    if isinstance(node, Sum) and shape_of(node).lines:
        return Sum(tuple(map(_with_explicit_gamma5, node.terms)))
    if isinstance(node, Product) and shape_of(node).lines:
        return Product(tuple(map(_with_explicit_gamma5, node.factors)))
    return node  # a Power holds no spin line


def tilt_vectors(point: RandomPoint) -> None:
    """Turns the job's vectors at random against the four dimensions, so that each has a barred and a hatted part.

    Their axes are mapped to random orthonormal vectors, which keeps all products.
    """
    frame: list[Components] = []
    for _ in range(max(map(len, point.vectors.values()), default=0)):
        frame.append(_next_unit_vector(frame, point))
    for name, components in point.vectors.items():
        point.vectors[name] = _combination(components, frame, point)


def _next_unit_vector(frame: Sequence[Components], point: RandomPoint) -> Components:
    """A random unit vector that is orthogonal to the k earlier ones.

    It uses k + 1 barred axes, or all four, and k + 1 hatted ones. Rotations within the two parts bring any frame to
    that form, and the zeros keep the polynomials in q short.
    """
    count = len(frame) + 1
    while True:  # every second length has a root
        barred = [point.draw() if axis < count else point.zero for axis in range(len(AXES))]
        drawn = (*barred, *(point.draw() for _ in range(count)))
        overlaps = [-point.dot(drawn, earlier) for earlier in frame]
        orthogonal = _combination([point.one, *overlaps], [drawn, *frame], point)
        with suppress(DomainError):
            length = point.dot(orthogonal, orthogonal).sqrt()
            return tuple(x / length for x in orthogonal)


def _combination(factors: Sequence[nmod], vectors: Sequence[Components], point: RandomPoint) -> Components:
    """The sum of the first vectors, each times its factor."""
    rows = [[factor * x for x in vector] for factor, vector in zip(factors, vectors, strict=False)]
    return tuple(sum(column, point.zero) for column in zip_longest(*rows, fillvalue=point.zero))
