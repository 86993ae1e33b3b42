"""The linear relations among structures that remove one of them without a denominator.

Schouten's identity, and what follows from it on spin lines, is not a rule that can be applied from left to right. So
relations are found from values: a structure goes if it is a combination of simpler ones, each times monomials. The
numbers in front come from a null vector modulo a prime, and the exact relation is then tested modulo others.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement
from math import comb, prod
from random import Random
from typing import NamedTuple

from ...algebra.rational import IMAGINARY_UNIT, ONE, ZERO, Rational
from ...core.model import Header
from ...core.structure import Structure
from .chisholm import Image
from .field import ModularPoint, dependent_columns, primes, small_fraction
from .gram import FourVectors
from .parts import StructureTensors, TensorSpace, by_space, momentum_of, signed_mass
from .probe import Probe

_MOST_STRUCTURES = 1500  # in one space
_MOST_COLUMNS = 320  # structures times monomials, in one linear system
_HIGHEST_DEGREE = 4
_SPARE_ROWS = 4


class _Column(NamedTuple):
    """A structure times a monomial, whose factors are symbols or pairs of vectors."""

    structure: Structure
    monomial: tuple[str | tuple[str, str], ...]


_Relation = dict[_Column, Rational]
"""Columns, each with its number."""


class StructureRelations:
    """The relations among the structures of one result."""

    def __init__(self, header: Header, kinematics: FourVectors) -> None:
        self._vectors, self._kinematics = header.vectors, kinematics
        self._parts = cache(lambda structure: StructureTensors.of(structure, header.vectors))
        self._value = cache(lambda probe, structure: probe.value(self._parts(structure)))
        random = Random(0)

        def free_probe(prime: int) -> Probe:
            return Probe(ModularPoint(prime, random), self._vectors, on_shell=False)

        self._free_row = cache(lambda _: free_probe(primes()[0]))
        self._free_test = free_probe(primes()[1])
        self._special_point = cache(lambda _: kinematics.point(next(kinematics.confirming()).prime))
        self._special_row = cache(lambda place, _: self._on_shell(self._special_point(place)))
        self._special_test = cache(self._on_shell)

    def for_any_vectors(self, structures: Iterable[Structure]) -> dict[Structure, Image]:
        """Relations that hold whatever the products are. They have the same degree in each vector in every term."""
        images: dict[Structure, Image] = {}
        for space, group in self._groups(structures):
            if not space.lines and len(space.indices) < 5 and not any(self._parts(s).has_epsilon for s in group):
                continue  # nothing has five slots to antisymmetrise
            for vectors in dict.fromkeys(self._parts(structure).vectors for structure in group):
                columns = [
                    _Column(structure, pairs)
                    for structure in group
                    if structure not in images
                    for pairs in _completions(self._parts(structure).vectors, vectors)
                ]
                if len(columns) <= _MOST_COLUMNS:
                    rows = [self._free_row(place) for place in range(len(columns) + _SPARE_ROWS)]
                    images |= self._solve(columns, rows, lambda: [self._free_test])
        return _resolved(images)

    def for_these_products(self, structures: Iterable[Structure]) -> dict[Structure, Image]:
        """Relations that need the job's products, or the Dirac equation. Raises NoFourVectors."""
        images: dict[Structure, Image] = {}
        for space, group in self._groups(structures):
            if len(group) > _MOST_COLUMNS or self._is_generic(space, group):
                continue
            related, rank = self._related(group)
            if not related:
                continue
            symbols = self._symbols(space, related)
            degrees = [
                n for n in range(_HIGHEST_DEGREE + 1) if comb(len(symbols) + n, n) * len(related) <= _MOST_COLUMNS
            ]
            monomials = [monomial for n in degrees for monomial in combinations_with_replacement(symbols, n)]
            columns = [_Column(structure, monomial) for structure in related for monomial in monomials]
            # One point gives `rank` independent rows. Taking fewer leaves room for several families of points.
            per_point = max(1, rank // 2)
            rows = [self._special_row(*divmod(place, per_point)) for place in range(len(columns) + _SPARE_ROWS)]
            images |= self._solve(columns, rows, lambda: map(self._special_test, self._kinematics.confirming()))
        return _resolved(images)

    def _on_shell(self, point: ModularPoint) -> Probe:
        return Probe(point, self._vectors, on_shell=True)

    def _groups(self, structures: Iterable[Structure]) -> Iterator[tuple[TensorSpace, list[Structure]]]:
        """The structures of each space, the simplest first."""

        def complexity(structure: Structure) -> tuple[int, int, bool, list[int], str]:
            parts = self._parts(structure)
            places = sorted(map(self._vectors.index, parts.vectors), reverse=True)
            return len(parts.vectors), sum(parts.matrices), parts.has_epsilon, places, structure

        for space, group in by_space(structures, self._vectors).items():
            if len(group) <= _MOST_STRUCTURES and any(self._parts(structure).tensors for structure in group):
                yield space, sorted(group, key=complexity)

    def _related(self, group: list[Structure]) -> tuple[list[Structure], int]:
        """Those structures that are in any relation at one point, with whatever coefficients, and their rank."""
        probes = (self._special_row(0, place) for place in range(len(group) + 1))
        rows = [[self._value(probe, structure) for structure in group] for probe in probes]
        dependent = dependent_columns(rows, self._special_point(0).prime)
        related = [group[place] for place in sorted(set(dependent).union(*dependent.values()))]
        return related, len(related) - len(dependent)

    def _is_generic(self, space: TensorSpace, group: list[Structure]) -> bool:
        """Whether `for_any_vectors` has seen all that there is: no spinors, and no product with a value."""
        vectors = {name for structure in group for name in self._parts(structure).vectors}
        is_free = (str(self._kinematics.products[a, b]) in (f"{a}.{b}", f"{b}.{a}") for a in vectors for b in vectors)
        return not any(line.left or line.right for line in space.lines) and all(is_free)

    def _symbols(self, space: TensorSpace, group: list[Structure]) -> list[str]:
        """Those in the masses of the spinors, and in the products of their momenta and the structures' vectors."""
        ends = [end for line in space.lines for end in (line.left, line.right)]
        vectors = {name for structure in group for name in self._parts(structure).vectors}
        vectors.update(name for end in ends for name, _ in momentum_of(end, self._vectors).components)
        values = [*(self._kinematics.products[a, b] for a in vectors for b in vectors), *map(signed_mass, ends)]
        return sorted({name for value in values for name in value.variables} - {IMAGINARY_UNIT})

    def _solve(
        self, columns: list[_Column], probes: list[Probe], tests: Callable[[], Iterable[Probe]]
    ) -> dict[Structure, Image]:
        """The image of each structure that is a combination of the columns before it."""
        if not columns:
            return {}
        prime = probes[0].point.prime
        rows = [[self._entry(probe, column) for column in columns] for probe in probes]
        images = {}
        for place, shares in dependent_columns(rows, prime).items():
            target = columns[place]
            if target.monomial:
                continue
            relation = {columns[other]: Rational.of(small_fraction(share, prime)) for other, share in shares.items()}
            if all(self._holds(target, relation, probe) for probe in tests()):
                images[target.structure] = self._image(relation)
        return images

    def _entry(self, probe: Probe, column: _Column) -> int:
        point = probe.point
        value: int = self._value(probe, column.structure)
        for factor in column.monomial:
            value *= point.symbol(factor) if isinstance(factor, str) else point.dot(*map(point.vector, factor))
        return value % point.prime

    def _holds(self, target: _Column, relation: _Relation, probe: Probe) -> bool:
        total = sum(probe.point.value(number) * self._entry(probe, column) for column, number in relation.items())
        return total % probe.point.prime == self._entry(probe, target)

    def _image(self, relation: _Relation) -> Image:
        image: Image = {}
        for (structure, monomial), number in relation.items():
            factors = (Rational.variable(f) if isinstance(f, str) else self._kinematics.products[f] for f in monomial)
            image[structure] = image.get(structure, ZERO) + prod(factors, start=number)
        return image


def _completions(held: Sequence[str], wanted: Sequence[str]) -> list[tuple[tuple[str, str], ...]]:
    """The monomials in scalar products that bring the vectors of a structure up to the wanted ones."""
    if Counter(held) - Counter(wanted):
        return []
    return sorted(_pairings(tuple(sorted((Counter(wanted) - Counter(held)).elements()))))


@cache
def _pairings(names: tuple[str, ...]) -> set[tuple[tuple[str, str], ...]]:
    if not names:
        return {()}
    first, rest = names[0], names[1:]
    return {
        tuple(sorted([(first, partner), *pairs]))
        for place, partner in enumerate(rest)
        for pairs in _pairings(rest[:place] + rest[place + 1 :])
    }


def _resolved(images: dict[Structure, Image]) -> dict[Structure, Image]:
    """The images without the structures that have images themselves. Each holds only simpler ones, so this ends."""

    @cache
    def final(structure: Structure) -> Image:
        if structure not in images:
            return {structure: ONE}
        total: Image = {}
        for simpler, share in images[structure].items():
            for kept, value in final(simpler).items():
                total[kept] = total.get(kept, ZERO) + share * value
        return {kept: value for kept, value in total.items() if value}

    return {structure: final(structure) for structure in images}
