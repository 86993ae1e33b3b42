"""From what a user gives, numbers and 4-vectors, to the values of a result's own symbols, products and structures."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations_with_replacement, permutations
from math import prod

from flint import arb

from ..algebra.rational import ONE, ZERO, Rational
from ..core.structure import Structure, WrittenFactor, slot_part
from ..errors import InputError, SingularPointError
from ..reading.points import irrational
from ..reading.points.formula import is_elementary
from ..reading.points.point import FourVector, Point, minkowski, read_number
from ..reading.text.syntax import Syntax
from ..transforms.casimirs import with_casimirs
from ..transforms.conditions import Condition, size, solutions, verify, warn
from ..transforms.relations import Relations, product, read_rational, stored_product
from .exact import IMAGINARY, ExactScalar, real_and_imaginary

_TOLERANCE = 1e-6  # typed components are rounded, so they cannot be exactly on shell


def scalar(number: Rational, bits: int = 256) -> ExactScalar:
    """The number as the evaluator computes with it: exact, unless it is irrational, and then good to `bits`."""
    value: ExactScalar = irrational.approximation(number, bits).evaluate(lambda _: IMAGINARY, lambda fraction: fraction)
    return value


def approximate(text: str) -> complex:
    """The number that a text such as "sqrt(2)/3" stands for, in double precision."""
    real, imag = real_and_imaginary(scalar(read_number(text)))
    return complex(float(real), float(imag))


@dataclass(frozen=True)
class PointKinematics:
    """Numbers for symbols, calls and free products, and the components of those independent vectors that have them."""

    values: Mapping[str, Rational]
    vectors: Mapping[str, FourVector]
    relations: Relations

    def contracted(self, structure: Structure, elementary: bool) -> tuple[Structure, Rational]:
        """The structure without the factors that are numbers here, and their product.

        Those are `e_(a,b,c,d)` of four known vectors, products and calls that have a value and, with `elementary`,
        functions such as `log(m)` of known arguments.
        """
        functions = self.relations.spellings.functions(structure)
        kept, total = [], ONE
        for factor in structure.calls:
            value = self._function(functions[factor], elementary) if factor in functions else self._tensor(factor)
            if value is None:
                kept.append(factor)
            else:
                total *= value
        return Structure.of(kept), total

    def _tensor(self, factor: WrittenFactor) -> Rational | None:
        """The value of `e_` or `d_` with vectors in all its slots. None if it has none, and for any other factor.

        e_(a,b,c,d) = i det(a, b, c, d), with upper components in the rows. A vector with four components has no hat.
        """
        if factor.name not in ("d_", "e_") or not factor.arguments:
            return None
        parts, names = zip(*map(slot_part, factor.arguments), strict=True)
        has_components = all(name in self.vectors for name in names)
        if has_components and "hat" in parts:
            return ZERO
        if factor.name == "e_":
            return (
                irrational.IMAGINARY * _determinant([self.vectors[name] for name in names]) if has_components else None
            )
        if any(parts) and not has_components:
            return None
        expression = product(self.relations.header, *names)
        if expression is None:
            return None
        value = expression.substitute(self.values)
        return value if irrational.is_number(value) else None

    def _function(self, call: Syntax, elementary: bool) -> Rational | None:
        """The value of a call in a structure, or None if it is to stay there."""
        name = self.relations.spellings.name_of(call)
        given = self.values.get(name)
        if not is_elementary(call) or (given is None and not elementary):
            return given
        value = self.relations.number(call, self.values)
        if value is None:
            try:
                self.relations.require_finite(call, self.values)
            except SingularPointError as error:
                warn(f"{error}; it stays a structure")
                return None
            return given
        if given is not None:
            verify([Condition(name, value, given, is_redundant=True)], {})
        self.relations.warn_of_cuts(call, self.values)
        return value


def kinematics_at(point: Point, relations: Relations) -> PointKinematics:
    """All values that follow from a point. Raises InputError if it contradicts itself or the job."""
    header, spellings = relations.header, relations.spellings
    given, components = spellings.renamed(point.values), spellings.renamed(point.vectors)
    if vectors_with_numbers := given.keys() & {*header.vectors, *header.substitutions}:
        name = min(vectors_with_numbers)
        raise InputError(f"{name} is a vector: give it four components, or give its products such as {name}.{name}")
    if symbols_with_components := components.keys() & header.symbols.keys():
        name = min(symbols_with_components)
        raise InputError(f"{name} is no vector: the job makes it {header.symbols[name]}")
    vectors = _independent_vectors(components, given, relations)
    conditions = []
    for a, b in combinations_with_replacement(vectors, 2):
        slack = _TOLERANCE * _largest(vectors[a]) * _largest(vectors[b])
        conditions.append(Condition(f"{a}.{b}", stored_product(header, a, b), minkowski(vectors[a], vectors[b]), slack))
    values = {"EulerGamma": irrational.EULER_GAMMA, **relations.completed(given, conditions)}
    return PointKinematics(with_casimirs(header, values), vectors, relations)


def _independent_vectors(
    components: Mapping[str, FourVector], given: Mapping[str, Rational], relations: Relations
) -> dict[str, FourVector]:
    """A substituted vector can stand in for one that it depends on. Given beside them, it must agree."""
    header = relations.header
    declared = {name: v for name, v in components.items() if name in header.vectors or name in header.substitutions}
    if not declared:
        return {}
    values = relations.completed(given)
    slack = _TOLERANCE * _largest(tuple(component for vector in declared.values() for component in vector))
    columns = []
    for axis in range(4):
        conditions = [
            Condition(f"{name}[{axis}]", read_rational(header.substitutions.get(name, name)), vector[axis], slack)
            for name, vector in declared.items()
        ]
        columns.append(solutions(conditions, values))
        verify(conditions, values | columns[-1])
    known = [name for name in header.vectors if all(name in column for column in columns)]
    return {name: tuple(column[name] for column in columns) for name in known}


def _determinant(rows: list[FourVector]) -> Rational:
    """Of four rows, by Leibniz' formula."""
    total = ZERO
    for order in permutations(range(4)):
        swaps = sum(a > b for k, a in enumerate(order) for b in order[k + 1 :])
        total += prod((row[k] for row, k in zip(rows, order, strict=True)), start=Rational.of((-1) ** swaps))
    return total


def _largest(components: FourVector) -> arb:
    return max(map(size, components))
