"""Products of gamma matrices in d dimensions.

A matrix is a sum of blades, the antisymmetrised products of slashed basic vectors. A blade is the set of its
vectors, as bits. gamma5 is one more vector, the last, that is orthogonal to all others and lies outside the sums
over indices: it anticommutes and its square is 1, and nothing else is assumed. In the BMHV scheme it has
been written as four matrices before it comes here (`bmhv.py`).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple, assert_never

from flint import nmod_mpoly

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
    Spinor,
    SplitMetric,
    Sum,
)
from .factors import factors_of, shape_of
from .tensors import Space, Tensor, VectorSum, reordering_sign

_Blades = dict[int, nmod_mpoly]
"""Each blade with its coefficient. Bit x of a blade says whether it holds the basic vector x."""

_Term = tuple[int, nmod_mpoly]


class DiracMatrix(NamedTuple):
    """A matrix on one spin line, as a sum of blades."""

    blades: _Blades
    free: frozenset[int]  # its free indices: each stands once in every term, in the blade or in its coefficient


class ClosedLineTerm(NamedTuple):
    """A term of a spin line that has been traced or projected, and so is a matrix no more."""

    tensor: Tensor
    epsilon: list[VectorSum]  # the four slots of the e_ that multiplies the tensor, or none


def trace(space: Space, factors: Sequence[Node]) -> list[ClosedLineTerm]:
    """The trace of a product of plain factors.

    Only two kinds of blade have one: Tr 1 = 4, and with gamma5 at the right end, Tr[a b c d g5] = 4 e_(a,b,c,d).
    """
    matrix, gamma5 = _product(space, factors, longest=4), _gamma5_blade(space)
    terms = []
    for blade, value in matrix.blades.items():
        vectors = _members(blade & ~gamma5)
        if blade == 0 or (blade & gamma5 and len(vectors) == 4):
            tensor = Tensor(value * 4, matrix.free.difference(vectors))
            terms.append(ClosedLineTerm(tensor, [space.basic(x) for x in vectors]))
    return terms


def projection(space: Space, line: int, factors: Sequence[Node]) -> Tensor:
    """A random linear function of an open line: a blade of k vectors is contracted with the line's first k probes."""
    matrix, gamma5 = _product(space, factors, longest=space.size), _gamma5_blade(space)

    @cache
    def with_probes(blade: int) -> nmod_mpoly:
        """The determinant of the products of its vectors with the probes, expanded along the last probe."""
        if not blade:
            return space.one
        probe = space.probes["line", line, blade.bit_count() - 1]
        terms = (
            space.metric(probe, x) * reordering_sign(blade, x) * with_probes(blade ^ (1 << x)) for x in _members(blade)
        )
        return sum(terms, space.zero)

    total = space.zero
    for blade, value in matrix.blades.items():
        vectors = blade & ~gamma5
        weight = space.point.symbol(("line", line, vectors.bit_count(), bool(blade & gamma5)))
        total += value * with_probes(vectors) * weight
    return Tensor(total, matrix.free)


def _gamma5_blade(space: Space) -> int:
    return 1 << space.size


def _product(space: Space, factors: Sequence[Node], longest: int) -> DiracMatrix:
    """The product, without blades that cannot end with at most `longest` vectors besides gamma5.

    Each gamma matrix that is still to come shortens a blade by at most one vector, so these are dropped on the way.
    """
    matrix, all_vectors = DiracMatrix({0: space.one}, frozenset()), _gamma5_blade(space) - 1
    room = longest + sum(shape_of(factor).gammas for factor in factors)
    for factor in factors:
        blades, free = _times(space, matrix, factor)
        room -= shape_of(factor).gammas
        short_enough = {blade: value for blade, value in blades.items() if (blade & all_vectors).bit_count() <= room}
        matrix = DiracMatrix(short_enough, free)
    return matrix


def _times(space: Space, matrix: DiracMatrix, node: Node) -> DiracMatrix:
    """The matrix times a plain node."""
    if not shape_of(node).lines:
        factor, free = space.tensor(node)
        terms = ((blade, value * factor) for blade, value in matrix.blades.items())
        return _sum_shared_indices(space, terms, matrix.free, free)
    match node:
        case Gamma(_, slot):
            is_summed = isinstance(slot, Index) and slot.name in space.indices
            free = frozenset(x for x, _ in space.combination(slot) if is_summed)
            return _sum_shared_indices(space, _times_slash(space, matrix, space.combination(slot)), matrix.free, free)
        case Chirality():
            return DiracMatrix(_collect(space, _times_chirality(space, matrix, node)), matrix.free)
        case Sum(summands):
            parts = [_times(space, matrix, summand) for summand in summands]
            blades = _collect(space, (term for part in parts for term in part.blades.items()))
            return DiracMatrix(blades, parts[0].free)
        case Product() | Power():
            for child in factors_of(node):
                matrix = _times(space, matrix, child)
            return matrix
        case Scalar() | Dot() | SplitMetric() | Epsilon() | Spinor() | Propagator() | Coefficient() | Function():
            raise AssertionError(f"{node} is no Dirac matrix")
        case _:
            assert_never(node)


def _times_chirality(space: Space, matrix: DiracMatrix, chirality: Chirality) -> Iterator[_Term]:
    """gamma5 stands last in a blade and its square is 1, so it is added or removed with no sign."""
    gamma5 = _gamma5_blade(space)
    for blade, value in matrix.blades.items():
        yield blade, value * chirality.unit
        yield blade ^ gamma5, value * chirality.five


def _times_slash(space: Space, matrix: DiracMatrix, vector: VectorSum) -> Iterator[_Term]:
    """A blade times a slashed vector is their antisymmetrised product plus each single contraction."""
    products = [(y, space.dot(space.basic(y), vector)) for y in range(space.size)]
    for blade, value in matrix.blades.items():
        for x, factor in vector:
            if not blade & (1 << x):
                yield blade | (1 << x), value * (factor * reordering_sign(blade, x))
        for y, product in products:
            if blade & (1 << y) and product:
                yield blade ^ (1 << y), value * (product * reordering_sign(blade, y))


def _sum_shared_indices(
    space: Space, terms: Iterable[_Term], left: frozenset[int], right: frozenset[int]
) -> DiracMatrix:
    """The terms of a product whose two factors had these free indices, summed over those that both had."""
    blades = _collect(space, terms)
    for u in left & right:
        blades = _collect(space, _sum_index(space, blades, u))
    return DiracMatrix(blades, left ^ right)


def _sum_index(space: Space, blades: _Blades, u: int) -> Iterator[_Term]:
    """The sum over an index that stands twice. In a blade it is replaced by its partner in the coefficient."""
    for blade, value in blades.items():
        if not blade & (1 << u):
            yield blade, space.contract(value, u)
            continue
        rest = blade ^ (1 << u)
        for x, part in space.partners(value, u):
            if not rest & (1 << x):  # else the blade would hold x twice, and be zero
                yield rest | (1 << x), part * (reordering_sign(rest, u) * reordering_sign(rest, x))


def _collect(space: Space, terms: Iterable[_Term]) -> _Blades:
    blades: _Blades = defaultdict(lambda: space.zero)
    for blade, value in terms:
        blades[blade] = blades[blade] + value
    return {blade: value for blade, value in blades.items() if value}


def _members(blade: int) -> list[int]:
    return [x for x in range(blade.bit_length()) if blade & (1 << x)]
