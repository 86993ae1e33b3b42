"""Colour factors as numbers, from explicit generators of SU(N). No Fierz identity is used.

The generators t_a are Gell-Mann's with integer entries, so tr t_a t_b = n_a delta_ab/2 with some norm n_a. The usual
ones are T_a = t_a/sqrt(n_a), and so a summed index takes a weight 1/n_a and no root is needed. An open index is closed
with a random vector.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cache, reduce
from itertools import combinations, count
from operator import or_, xor
from typing import NamedTuple

from flint import nmod

from ..algebra.rational import IMAGINARY_UNIT, ONE, Rational
from ..core.declarations import COLOUR_HEADS, Declarations
from ..core.structure import PassedFunction
from ..core.tree import Function, Node, Power, Product, Sum
from ..errors import InputError
from ..reading.commuting import head_of
from .factors import factors_of
from .network import Entries, Leg, SparseTensor, contracted
from .point import RandomPoint

_ARGUMENT_COUNTS = {"f_": 3, "dsym_": 3, "dA_": 2, "dF_": 2}
_MOST_COLOURS = 16  # the adjoint matrices have N^4 entries


class _Generators(NamedTuple):
    """The invariant tensors of SU(N) in the basis t_a."""

    matrices: Entries  # (t_a)_ij
    norms: list[int]  # n_a = 2 tr t_a t_a
    commutators: Entries  # 2 tr [t_a,t_b] t_c, which is i f_abc
    anticommutators: Entries  # 2 tr {t_a,t_b} t_c, which is d_abc


@cache
def _generators(n: int) -> _Generators:
    basis = [{(i, j): 1, (j, i): sign} for i, j in combinations(range(n), 2) for sign in (1, -1)]
    basis += [{**{(i, i): 1 for i in range(k)}, (k, k): -k} for k in range(1, n)]
    matrices: Entries = {(a, i, j): x for a, matrix in enumerate(basis) for (i, j), x in matrix.items()}
    norms = [2 * sum(x * matrix[j, i] for (i, j), x in matrix.items()) for matrix in basis]

    at: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)  # the generators with an entry at (i, j)
    for (a, i, j), x in matrices.items():
        at[i, j].append((a, x))
    commutators: dict[tuple[int, ...], int] = defaultdict(int)
    anticommutators: dict[tuple[int, ...], int] = defaultdict(int)
    for (a, i, j), x in matrices.items():
        for k in range(n):
            for b, y in at[j, k]:
                for c, z in at[k, i]:
                    commutators[a, b, c] += 2 * x * y * z
                    commutators[b, a, c] -= 2 * x * y * z
                    anticommutators[a, b, c] += 2 * x * y * z
                    anticommutators[b, a, c] += 2 * x * y * z
    return _Generators(matrices, norms, _without_zeros(commutators), _without_zeros(anticommutators))


def _without_zeros(entries: Entries) -> Entries:
    return {key: value for key, value in entries.items() if value}


def is_colour(text: str, declarations: Declarations) -> bool:
    """Whether a function with this text is a colour object of a job that does the colour algebra."""
    return declarations.colour is not None and head_of(text) in COLOUR_HEADS


class _ColourObject(NamedTuple):
    """A call with its indices by representation. `T_(a)`, the open matrix, has no fundamental ones."""

    head: str
    adjoint: tuple[str, ...]
    fundamental: tuple[str, ...]


def _read(text: str) -> _ColourObject:
    call = PassedFunction.read(text)
    head, indices = call.name, call.arguments
    if len(indices) != _ARGUMENT_COUNTS.get(head, len(indices)) or (head == "T_" and len(indices) in (0, 2)):
        raise InputError(f"the result cannot be checked: {text} has the wrong number of colour indices")
    if head == "dF_" or (head == "T_" and len(indices) > 1):
        return _ColourObject(head, indices[:-2], indices[-2:])
    return _ColourObject(head, indices, ())


def colours_needed(node: Node) -> int:
    """The N from which the colour structures with a term's open indices are independent.

    That is the number of gluons and quark lines. One more is counted for the line of the open matrices `T_(a)`.
    """
    ends = _open_indices(node)
    adjoint = sum(is_adjoint for _, is_adjoint in ends)
    return adjoint + (len(ends) - adjoint) // 2 + 1


def _open_indices(node: Node) -> frozenset[tuple[str, bool]]:
    """The open colour indices, each with whether it is adjoint."""
    none = frozenset[tuple[str, bool]]()
    if isinstance(node, Sum):
        return reduce(or_, map(_open_indices, node.terms), none)
    if isinstance(node, Product | Power):
        return reduce(xor, map(_open_indices, factors_of(node)), none)
    if isinstance(node, Function) and head_of(node.pieces[0]) in COLOUR_HEADS:
        _, adjoint, fundamental = _read(node.pieces[0])
        ends = [*((name, True) for name in adjoint), *((name, False) for name in fundamental)]
        return frozenset(end for end in ends if ends.count(end) == 1)
    return none


def colour_values(colour: Rational | None, for_symbol: int) -> dict[str, Rational]:
    """The values of the Casimirs, and the value `for_symbol` for the job's N if that is a symbol."""
    if colour is None:
        return {}
    values = {name: Rational.of(for_symbol) for name in colour.variables}
    n = colour.substitute(values)
    if n.constant is None or n.constant.q != 1 or not 1 <= n.constant <= _MOST_COLOURS:
        raise InputError(
            f"the result cannot be checked: the check builds SU(N) for whole numbers N up to {_MOST_COLOURS}, and "
            f"needs N = {n}. For a large N, reduce and check with a symbol for `colour`"
        )
    return {"CA": n, "CF": (n * n - 1) / (n * 2), "TF": ONE / 2, **values}


class ColourFactors:
    """A random linear function of the products of colour objects, at a point where N is a number."""

    def __init__(self, colour: Rational, point: RandomPoint) -> None:
        self._point, self._n = point, int(point.scalar(colour))
        self._group = _generators(self._n)
        self._fresh = count()
        self._unit: Entries = {(i, i): 1 for i in range(self._n)}
        self._weights: Entries = {(a, a): pow(norm, -1, point.prime) for a, norm in enumerate(self._group.norms)}
        self.value = cache(self._value)

    def _value(self, texts: tuple[str, ...]) -> nmod:
        """The product of the objects. The open matrices `T_(a)` are multiplied in their order."""
        tensors: list[SparseTensor] = []
        legs: dict[tuple[str, bool], list[Leg]] = defaultdict(list)  # each place of an index has its own leg
        open_line: list[Leg] = []
        factor = self._point.one
        for head, adjoint_names, fundamental_names in map(_read, texts):
            adjoint = tuple(self._leg(is_adjoint=True) for _ in adjoint_names)
            fundamental = tuple(self._leg(is_adjoint=False) for _ in fundamental_names)
            for name, leg in zip(adjoint_names, adjoint, strict=True):
                legs[name, True].append(leg)
            for name, leg in zip(fundamental_names, fundamental, strict=True):
                legs[name, False].append(leg)
            if head == "T_" and not fundamental:
                open_line += adjoint
            else:
                tensors += self._tensors(head, adjoint, fundamental)
            if head == "f_":
                factor /= self._point.symbol(IMAGINARY_UNIT)
        for (name, is_adjoint), places in legs.items():
            tensors.append(self._closing(name, is_adjoint, places))
        if open_line:
            tensors += self._open_line(open_line)
        return factor * contracted(tensors, self._point.prime)

    def _leg(self, *, is_adjoint: bool) -> Leg:
        return Leg(next(self._fresh), self._n**2 - 1 if is_adjoint else self._n)

    def _tensors(self, head: str, adjoint: tuple[Leg, ...], fundamental: tuple[Leg, ...]) -> list[SparseTensor]:
        if head == "f_":
            return [SparseTensor(adjoint, self._group.commutators)]
        if head == "dsym_":
            return [SparseTensor(adjoint, self._group.anticommutators)]
        if head == "dA_":
            return [SparseTensor(adjoint, {(a, a): norm for a, norm in enumerate(self._group.norms)})]
        if head == "tr_":
            ends = self._leg(is_adjoint=False), self._leg(is_adjoint=False)
            return [*self._chain(adjoint, *ends), SparseTensor(ends, self._unit)]
        return list(self._chain(adjoint, *fundamental))

    def _chain(self, adjoint: Sequence[Leg], row: Leg, column: Leg) -> Iterator[SparseTensor]:
        """(t_a t_b ...)_(row,column), which is the unit matrix if there is no generator."""
        for leg in adjoint:
            inner = self._leg(is_adjoint=False)
            yield SparseTensor((leg, row, inner), self._group.matrices)
            row = inner
        yield SparseTensor((row, column), self._unit)

    def _closing(self, name: str, is_adjoint: bool, places: Sequence[Leg]) -> SparseTensor:
        """The sum over an index that stands twice, or the random vector for one that stands once."""
        if len(places) > 2:
            raise InputError(f"the result cannot be checked: the colour index {name} stands more than twice in a term")
        if len(places) == 2:
            return SparseTensor(tuple(places), self._weights if is_adjoint else self._unit)
        return _vector(places[0], self._random_vector((name, is_adjoint), places[0].size))

    def _open_line(self, adjoint: Sequence[Leg]) -> list[SparseTensor]:
        """l t_a t_b ... r with random vectors l and r. Since l.r = 1, a term with no matrix holds the unit matrix."""
        row, column = self._leg(is_adjoint=False), self._leg(is_adjoint=False)
        left, right = self._random_vector("row", self._n), self._random_vector("column", self._n)
        overlap = self._point.dot(left, right)
        return [_vector(row, left), *self._chain(adjoint, row, column), _vector(column, [x / overlap for x in right])]

    def _random_vector(self, key: Hashable, size: int) -> list[nmod]:
        return [self._point.symbol(("colour", key, k)) for k in range(size)]


def _vector(leg: Leg, components: Sequence[nmod]) -> SparseTensor:
    return SparseTensor((leg,), {(k,): int(x) for k, x in enumerate(components)})
