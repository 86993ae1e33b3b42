"""Formulas written with operators, and recorded in a straight-line program."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from ..program import ZERO, Register, StraightLineProgram


@dataclass(frozen=True, slots=True)
class Recorded:
    """A value of a program. It is false if it vanishes identically."""

    program: StraightLineProgram
    register: Register

    def __bool__(self) -> bool:
        return self.register != ZERO

    def __add__(self, other: Recorded) -> Recorded:
        return Recorded(self.program, self.program.add(self.register, other.register))

    def __neg__(self) -> Recorded:
        return Recorded(self.program, -self.register)

    def __sub__(self, other: Recorded) -> Recorded:
        return self + -other

    def __mul__(self, other: Recorded) -> Recorded:
        return Recorded(self.program, self.program.multiply(self.register, other.register))

    def __truediv__(self, other: Recorded) -> Recorded:
        return self * other**-1

    def __pow__(self, exponent: int) -> Recorded:
        return Recorded(self.program, self.program.power(self.register, exponent))

    def __abs__(self) -> Recorded:
        return Recorded(self.program, self.program.call("abs", abs(self.register))) if self else self

    @property
    def is_constant(self) -> bool:
        """Whether it is a rational number."""
        return abs(self.register) in self.program.numbers

    def times(self, factor: Fraction) -> Recorded:
        """Its product with a number."""
        return self * Recorded(self.program, self.program.number(factor))

    def rounded(self) -> Recorded:
        """The value at the precision of the pass. Equal and opposite values stay so."""
        if not self:
            return self
        size = Recorded(self.program, self.program.call("round", abs(self.register)))
        return size if self.register > 0 else -size


def largest(values: Iterable[Recorded]) -> Recorded:
    """The largest modulus, from max(a, b) = (a + b + |a - b|)/2."""
    found, *others = map(abs, values)
    for size in others:
        found = (found + size + abs(found - size)).times(Fraction(1, 2))
    return found


def minors_of(matrix: Sequence[Sequence[Recorded]]) -> Callable[[tuple[int, ...], tuple[int, ...]], Recorded]:
    """The determinant of any rows and columns, by Laplace's expansion along the first row."""

    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Recorded:
        if len(rows) == 1:
            return matrix[rows[0]][columns[0]]
        total = Recorded(matrix[0][0].program, ZERO)
        for k, column in enumerate(columns):
            if entry := matrix[rows[0]][column]:
                term = entry * minor(rows[1:], columns[:k] + columns[k + 1 :])
                total = total - term if k % 2 else total + term
        return total

    return minor


def determinant(matrix: Sequence[Sequence[Recorded]]) -> Recorded:
    """Of a square matrix."""
    everything = tuple(range(len(matrix)))
    return minors_of(matrix)(everything, everything)
