"""The relations among the elements of the trace basis that hold only for a given N.

N + 1 fundamental indices cannot be antisymmetrised, so there are relations once an element has more than N adjoint
indices and chains together. They are the theorem of Cayley and Hamilton in all its forms. To find them, all elements
with the same indices are put in a fixed order and evaluated exactly on random traceless matrices and vectors of
integers. Row reduction then writes each element with the earliest independent ones.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice, permutations
from math import prod
from random import Random

from flint import fmpq, fmpz, fmpz_mat

from ...algebra.rational import variable_order
from .basis import GeneratorChain, TraceProduct
from .products import ROW

MOST_ELEMENTS = 400  # with the same indices: six adjoint indices have 265, and five with a chain 309

_SPARE_SAMPLES = 12  # beyond one for each element; a false relation would have to hold at these too
_LARGEST_ENTRY = 1000

_Combination = dict[TraceProduct, fmpq]


def independent(element: TraceProduct, n: int) -> _Combination | None:
    """The element as a combination of those that are independent in SU(n), or None if there are too many to tell.

    A factor dF_ stands aside, since it does not say which of its indices is the row.
    """
    deltas = [chain for chain in element.chains if not chain.generators]
    chains = [chain for chain in element.chains if chain.generators]
    words = [*element.cycles, *(chain.generators for chain in chains)]
    adjoint = sorted((index for word in words for index in word), key=variable_order)
    rows = sorted((chain.row for chain in chains), key=variable_order)
    columns = sorted((chain.column for chain in chains), key=variable_order)
    if len(adjoint) + len(chains) <= n:
        return {element: fmpq(1)}
    if ROW in rows and len(rows) > 1:  # a relation would tie the open matrices to another chain
        return None
    relations = _relations(len(adjoint), len(chains), n)
    if relations is None:
        return None
    numbers = [*_numbers("a", len(adjoint)), *_numbers("i", len(rows)), *_numbers("j", len(rows))]
    names = dict(zip(numbers, [*adjoint, *rows, *columns], strict=True))
    key = _renamed(TraceProduct(element.cycles, tuple(chains)), {name: number for number, name in names.items()}, [])
    return {_renamed(other, names, deltas): factor for other, factor in relations[key].items()}


def _numbers(letter: str, count: int) -> list[str]:
    """The indices of the tables: a0, a1, ... are adjoint, i0, ... are rows and j0, ... columns."""
    return [f"{letter}{number}" for number in range(count)]


def _renamed(element: TraceProduct, names: Mapping[str, str], deltas: Sequence[GeneratorChain]) -> TraceProduct:
    """The element with other names for its indices, times the deltas."""
    cycles = [tuple(names[index] for index in cycle) for cycle in element.cycles]
    chains = [
        GeneratorChain(names[row], names[column], tuple(names[index] for index in generators))
        for row, column, generators in element.chains
    ]
    return TraceProduct.of(cycles, [*chains, *deltas])


@lru_cache(maxsize=64)
def _relations(adjoint_count: int, chain_count: int, n: int) -> dict[TraceProduct, _Combination] | None:
    """Each element with so many indices as a combination of the independent ones, or None if they are too many."""
    elements = list(islice(_elements(adjoint_count, chain_count), MOST_ELEMENTS + 1))
    if len(elements) > MOST_ELEMENTS:
        return None
    elements.sort(key=_simplicity)
    random = Random(0)
    samples = [_Sample(adjoint_count, chain_count, n, random) for _ in range(len(elements) + _SPARE_SAMPLES)]
    echelon, denominator, rank = fmpz_mat([list(map(sample.value, elements)) for sample in samples]).rref()
    relations: dict[TraceProduct, _Combination] = {element: {} for element in elements}
    for row in echelon.tolist()[:rank]:
        entries = [(element, entry) for element, entry in zip(elements, row, strict=True) if entry]
        pivot, _ = entries[0]
        for element, entry in entries:
            relations[element][pivot] = fmpq(entry, denominator)
    return relations


def _elements(adjoint_count: int, chain_count: int) -> Iterator[TraceProduct]:
    """One for each way to give every row and generator a successor, which is another generator or a column."""
    adjoint, rows, columns = _numbers("a", adjoint_count), _numbers("i", chain_count), _numbers("j", chain_count)
    # Where the orders are countless, those that come first must not be the ones in which a generator follows itself.
    for successors in permutations([*adjoint[1:], *columns, *adjoint[:1]]):
        following = dict(zip([*adjoint, *rows], successors, strict=True))
        if any(following[index] == index for index in adjoint):  # tr T^a = 0
            continue
        chains = []
        for row in rows:
            *generators, column = _followed(row, following)
            chains.append(GeneratorChain(row, column, tuple(generators)))
        cycles = []
        while following:
            cycles.append(tuple(_followed(next(iter(following)), following)))
        yield TraceProduct.of(cycles, chains)


def _followed(index: str, following: dict[str, str]) -> list[str]:
    """The successors of an index, up to a column or back to itself. They are taken out of `following`."""
    found = []
    while index in following:
        index = following.pop(index)
        found.append(index)
    return found


def _simplicity(element: TraceProduct) -> tuple[object, ...]:
    """Sort key: few and short chains of generators come first, and then short traces."""
    lengths = [len(chain.generators) for chain in element.chains if chain.generators]
    return len(lengths), sum(lengths), [len(cycle) for cycle in element.cycles], element


class _Sample:
    """A random traceless matrix for each adjoint index, and a random vector for each fundamental one."""

    def __init__(self, adjoint_count: int, chain_count: int, n: int, random: Random) -> None:
        def drawn(rows: int, columns: int) -> fmpz_mat:
            entries = [random.randint(-_LARGEST_ENTRY, _LARGEST_ENTRY) for _ in range(rows * columns)]
            return fmpz_mat(rows, columns, entries)

        self._products: dict[tuple[str, ...], fmpz_mat] = {}
        for index in _numbers("a", adjoint_count):
            matrix = self._products[index,] = drawn(n, n)
            matrix[0, 0] -= _trace(matrix)
        for row, column in zip(_numbers("i", chain_count), _numbers("j", chain_count), strict=True):
            self._products[row,], self._products[column,] = drawn(1, n), drawn(n, 1)

    def value(self, element: TraceProduct) -> fmpz:
        """The element contracted with them. dA_(a,b) is 2 tr T^a T^b."""
        factors = [self._product((row, *generators, column))[0, 0] for row, column, generators in element.chains]
        for cycle in element.cycles:
            trace = _trace(self._product(cycle))
            factors.append(2 * trace if len(cycle) == 2 else trace)
        return prod(factors, start=fmpz(1))

    def _product(self, indices: tuple[str, ...]) -> fmpz_mat:
        if indices not in self._products:
            self._products[indices] = self._product(indices[:-1]) * self._products[indices[-1:]]
        return self._products[indices]


def _trace(matrix: fmpz_mat) -> fmpz:
    return sum((matrix[k, k] for k in range(matrix.nrows())), fmpz(0))
