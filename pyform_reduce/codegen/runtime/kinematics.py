"""The program from what a caller gives to the inputs of the algebra, the masters' arguments and the tests."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from ...algebra import rational
from ...algebra.arguments import line_count
from ...core.cayley import cayley_of_arguments
from ...core.model import Layers, Master
from ...core.poles import pole_order
from ...core.stages import STAGES
from ...core.structure import Structure, WrittenFactor, slot_part
from ...numerics.kinematics import PointKinematics
from ...numerics.usage import require
from ...reading.points.point import Point
from ...transforms.relations import Relations
from ..inputs import every_computed_call
from ..program import ZERO, Register, StraightLineProgram
from .guards import cayley_matrices, fifth_dimension, new_infrared_regions
from .recording import Recorded, determinant, minors_of
from .relations import Comparison, Components, RecordedPoint
from .tables import EXCEEDS, FIVE_DIMENSIONAL, NO_VALUE, ON_CUT, REFUSED, ROUNDED, VANISH


class GivenName(NamedTuple):
    """One entry of a caller's point, without its numbers."""

    name: str  # the result's plain one
    is_vector: bool
    is_complex: bool


class KinematicProgram:
    """It reads mu2 as x[0], and then each given scalar and the four components of each given vector.

    Attributes:
        is_complex: for each x.
        outputs: mu2, then what `share` was given, then what the masters and tests need.
        masters, tests: rows of the tables of c/tables.h.
    """

    def __init__(self, layers: Layers, relations: Relations, given: Sequence[GivenName]) -> None:
        self._layers, self._relations = layers, relations
        self.program = StraightLineProgram()
        self.is_complex: list[bool] = []
        self.outputs: list[Register] = [self._next_input(is_complex=False).rounded().register]
        self.masters: list[tuple[int, ...]] = []
        self.tests: list[tuple[int, ...]] = []
        scalars: dict[str, Recorded] = {}
        vectors: dict[str, Components] = {}
        for name, is_vector, is_complex in given:
            if is_vector:
                vectors[name] = [self._next_input(is_complex) for _ in range(4)]
            else:
                scalars[name] = self._next_input(is_complex)
        self._point = RecordedPoint(self.program, layers.header, every_computed_call(layers), scalars, vectors)

    def inputs(self, names: Sequence[str], point: Point) -> list[Recorded]:
        """The values of the result's inputs. Raises InputError if one lacks, with hints from the keys of `point`."""
        values = {}
        for name in names:
            try:
                values[name] = self._point.value(name)
            except KeyError:
                continue
        if missing := [name for name in names if name not in values]:
            known = dict.fromkeys(self._point.values, rational.ONE)
            require(missing, PointKinematics(known, {}, self._relations), point)
        return list(values.values())

    def contracted(self, structure: Structure) -> tuple[Structure, Recorded]:
        """The structure without the factors that are numbers here, and their product, as in `PointKinematics`."""
        spellings = self._relations.spellings
        functions = spellings.functions(structure)
        kept, total = [], self._point.number(1)
        for factor in structure.calls:
            if factor in functions:
                value = self._point.values.get(spellings.name_of(functions[factor]))
            else:
                value = self._tensor(factor)
            if value is None:
                kept.append(factor)
            else:
                total *= value
        return Structure.of(kept), total

    def share(self, values: Iterable[Recorded]) -> None:
        """Hands values to the algebra."""
        self.outputs += (value.rounded().register for value in values)

    def add_master(self, master: Master) -> None:
        """Its arguments, and the principal minors of the Cayley matrix that they make once they are rounded."""
        lines = line_count(master.name)
        arguments = [self._point.read(text).rounded() for text in master.arguments]
        minor = minors_of(cayley_of_arguments(lines, arguments, self._point.number(0)))
        subsets = (subset for size in range(1, lines + 1) for subset in combinations(range(lines), size))
        minors = sorted({abs(minor(subset, subset).register) for subset in subsets} - {ZERO})
        self.masters.append((lines, pole_order(master), len(self.outputs), len(minors)))
        self.outputs += [*(argument.register for argument in arguments), *minors]

    def add_tests(self) -> None:
        """For points that `evaluate` would refuse or warn of, and for those with poles that the algebra lacks."""
        point, header = self._point, self._layers.header
        matrices = cayley_matrices(self._layers, point)
        if not header.d_dimensional:
            self._add_comparisons((fifth_dimension(y) for y in matrices.values() if len(y) >= 6), FIVE_DIMENSIONAL)
        self._add_comparisons(point.contradictions, REFUSED)
        self._add_comparisons(point.remarks, ROUNDED)
        self._add_zeros(([abs(z) + z] for z in point.cut_arguments), ON_CUT)
        if not STAGES[header.stage].is_expanded:  # then only the masters' own poles matter
            matrices = {master: matrices[master] for master in self._layers.masters.values()}
        self._add_zeros((entries for y in matrices.values() for entries in new_infrared_regions(y)), NO_VALUE)

    def _add_comparisons(self, comparisons: Iterable[Comparison], flag: int) -> None:
        for miss, allowed in dict.fromkeys(comparisons):
            if miss:
                self.tests.append((EXCEEDS, flag, len(self.outputs), len(self.outputs) + 1, 0))
                self.outputs += [miss.register, allowed.register]

    def _add_zeros(self, groups: Iterable[list[Recorded]], flag: int) -> None:
        """A test for each group of up to three values, which raises the flag where they all vanish."""
        distinct = {frozenset(abs(value.register) for value in group) for group in groups}
        alone = {register for group in distinct if len(group) == 1 for register in group}
        for group in sorted(map(sorted, distinct)):
            if len(group) == 1 or alone.isdisjoint(group):
                self.tests.append((VANISH, flag, *(len(self.outputs) + k % len(group) for k in range(3))))
                self.outputs += group

    def _next_input(self, is_complex: bool) -> Recorded:
        self.is_complex.append(is_complex)
        return Recorded(self.program, self.program.read("x", len(self.is_complex) - 1))

    def _tensor(self, factor: WrittenFactor) -> Recorded | None:
        """e_(a,b,c,d) = i det(a, b, c, d), and d_(a,b) = a.b. A vector with four components has no hat."""
        if factor.name not in ("d_", "e_") or not factor.arguments:
            return None
        point = self._point
        parts, names = zip(*map(slot_part, factor.arguments), strict=True)
        has_components = all(name in point.vectors for name in names)
        if has_components and "hat" in parts:
            return point.number(0)
        if not has_components and (factor.name == "e_" or any(parts)):
            return None
        if factor.name == "e_":
            return point.value(rational.IMAGINARY_UNIT) * determinant([point.vectors[name] for name in names])
        try:
            return point.value(".".join(names))
        except KeyError:
            return None
