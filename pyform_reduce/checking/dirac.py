"""Products of gamma matrices in d dimensions.

A matrix is a sum of blades, the antisymmetrised products of slashed basic vectors. A blade is the set of its
vectors, as bits. gamma5 is one more vector, the last, that is orthogonal to all others and lies outside the sums
over indices: it anticommutes and its square is 1, and nothing else is assumed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from flint import nmod_mpoly

from ..core.tree import Chirality, Gamma, Index, Node, Power, Product, Sum
from .factors import children, shape
from .tensors import Space, Tensor, VectorSum, sign

Terms = Iterable[tuple[int, nmod_mpoly]]


class DiracMatrix(NamedTuple):
    blades: dict[int, nmod_mpoly]
    free: frozenset[int]  # each stands once in every term, in the blade or in its coefficient


def trace(space: Space, factors: Sequence[Node]) -> list[tuple[Tensor, list[VectorSum]]]:
    """The trace as terms: a tensor, and the four slots of the e_ that multiplies it or none.

    With gamma5 at the right end, the trace picks the blades of four vectors: Tr[a b c d g5] = 4 e_(a,b,c,d).
    """
    matrix, five = _multiplied(space, factors, 4), 1 << space.size
    terms = []
    for blade, value in matrix.blades.items():
        if blade == 0 or (blade & five and blade.bit_count() == 5):
            slots = _members(blade & ~five)
            terms.append((Tensor(value * 4, matrix.free.difference(slots)), [*map(space.basic, slots)]))
    return terms


def projection(space: Space, line: int, factors: Sequence[Node]) -> Tensor:
    """A random linear function of an open line: a blade of k vectors is contracted with the line's first k probes."""
    matrix, five = _multiplied(space, factors, space.size), 1 << space.size
    total = space.zero
    for blade, value in matrix.blades.items():
        slots = [*map(space.basic, _members(blade & ~five))]
        probes = [space.basic(space.probes["line", line, k]) for k in range(len(slots))]
        weight = space.point.symbol(("line", line, len(slots), blade & five > 0))
        total += value * space.determinant(probes, slots) * weight
    return Tensor(total, matrix.free)


def _multiplied(space: Space, factors: Sequence[Node], longest: int) -> DiracMatrix:
    """The product. Blades that cannot end with at most `longest` vectors besides gamma5 are dropped on the way."""
    matrix, vectors = DiracMatrix({0: space.one}, frozenset()), (1 << space.size) - 1
    room = longest + sum(shape(factor).gammas for factor in factors)
    for factor in factors:
        blades, free = _times(space, matrix, factor)
        room -= shape(factor).gammas
        matrix = DiracMatrix({b: value for b, value in blades.items() if (b & vectors).bit_count() <= room}, free)
    return matrix


def _times(space: Space, matrix: DiracMatrix, node: Node) -> DiracMatrix:
    """The matrix times a plain node."""
    terms: Terms
    if not shape(node).lines:
        factor, free = space.tensor(node)
        terms = ((blade, value * factor) for blade, value in matrix.blades.items())
    elif isinstance(node, Gamma):
        vector = space.combination(node.slot)
        free = frozenset({vector[0][0]} if isinstance(node.slot, Index) else ())
        terms = _slashed(space, matrix, vector)
    elif isinstance(node, Chirality):
        free, five = frozenset(), 1 << space.size
        terms = (
            term
            for blade, value in matrix.blades.items()
            for term in ((blade, value * node.unit), (blade ^ five, value * node.five))
        )
    elif isinstance(node, Sum):
        parts = [_times(space, matrix, term) for term in node.terms]
        return DiracMatrix(_collected(space, (term for part in parts for term in part.blades.items())), parts[0].free)
    else:
        assert isinstance(node, Product | Power)
        for child in children(node):
            matrix = _times(space, matrix, child)
        return matrix
    blades = _collected(space, terms)
    for u in matrix.free & free:
        blades = _collected(space, _contracted(space, blades, u))
    return DiracMatrix(blades, matrix.free ^ free)


def _slashed(space: Space, matrix: DiracMatrix, vector: VectorSum) -> Iterator[tuple[int, nmod_mpoly]]:
    """A blade times a slashed vector is their antisymmetrised product plus each single contraction."""
    products = [(y, space.dot(space.basic(y), vector)) for y in range(space.size)]
    for blade, value in matrix.blades.items():
        for x, factor in vector:
            if not blade >> x & 1:
                yield blade | 1 << x, value * (factor * sign(blade, x))
        for y, product in products:
            if blade >> y & 1 and product:
                yield blade ^ 1 << y, value * (product * sign(blade, y))


def _contracted(space: Space, blades: dict[int, nmod_mpoly], u: int) -> Iterator[tuple[int, nmod_mpoly]]:
    """The sum over an index that stands twice. In a blade it is replaced by its partner in the coefficient."""
    for blade, value in blades.items():
        if not blade >> u & 1:
            yield blade, space.contracted(value, u)
            continue
        rest = blade ^ 1 << u
        for x, part in space.partners(value, u):
            if not rest >> x & 1:
                yield rest | 1 << x, part * (sign(rest, u) * sign(rest, x))


def _collected(space: Space, terms: Terms) -> dict[int, nmod_mpoly]:
    blades: dict[int, nmod_mpoly] = defaultdict(lambda: space.zero)
    for blade, value in terms:
        blades[blade] = blades[blade] + value
    return {blade: value for blade, value in blades.items() if value}


def _members(blade: int) -> list[int]:
    return [x for x in range(blade.bit_length()) if blade >> x & 1]
