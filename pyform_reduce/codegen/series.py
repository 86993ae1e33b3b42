"""Laurent series in ep whose coefficients are values of a program."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

from .program import ONE, ZERO, Program, Register


class TooShort(Exception):
    """The series were cut off before an order that is needed."""


class ProgramSeries:
    """terms[0] * ep^low + terms[1] * ep^(low+1) + ... + O(ep^cut). It keeps at most `length` terms."""

    __slots__ = ("cut", "length", "low", "program", "terms")

    def __init__(
        self, program: Program, length: int, terms: Sequence[Register], low: int = 0, cut: float = inf
    ) -> None:
        nonzero = [k for k, term in enumerate(terms) if term and low + k < cut]
        if nonzero:
            low, terms = low + nonzero[0], terms[nonzero[0] : nonzero[-1] + 1]
        else:
            low, terms = (0 if cut == inf else int(cut)), ()
        if len(terms) > length:
            terms, cut = terms[:length], low + length
        self.program, self.length, self.terms, self.low, self.cut = program, length, terms, low, cut

    def like(self, terms: Sequence[Register], low: int = 0, cut: float = inf) -> ProgramSeries:
        return ProgramSeries(self.program, self.length, terms, low, cut)

    def __bool__(self) -> bool:
        return bool(self.terms) or self.cut < inf

    def __getitem__(self, order: int) -> Register:
        return self.terms[order - self.low] if 0 <= order - self.low < len(self.terms) else ZERO

    def __neg__(self) -> ProgramSeries:
        return self.like([-term for term in self.terms], self.low, self.cut)

    def __add__(self, other: ProgramSeries) -> ProgramSeries:
        orders = range(min(self.low, other.low), max(self.low + len(self.terms), other.low + len(other.terms)))
        terms = [self.program.add(self[order], other[order]) for order in orders]
        return self.like(terms, orders.start, min(self.cut, other.cut))

    def __mul__(self, other: ProgramSeries) -> ProgramSeries:
        if not (self and other):
            return self.like(())
        terms = [ZERO] * (len(self.terms) + len(other.terms) - 1)
        for i, a in enumerate(self.terms):
            for j, b in enumerate(other.terms[: self.length - i], i):
                terms[j] = self.program.add(terms[j], self.program.multiply(a, b))
        low, cut = self.low + other.low, min(self.cut + other.low, other.cut + self.low)
        return self.like(terms, low, min(cut, low + self.length) if len(terms) > self.length else cut)

    def __pow__(self, exponent: int) -> ProgramSeries:
        base, result = self if exponent >= 0 else self._inverse(), self.like([ONE])
        for bit in f"{abs(exponent):b}":
            result = result * result * base if bit == "1" else result * result
        return result

    def _inverse(self) -> ProgramSeries:
        if not self.terms:
            raise TooShort if self else ZeroDivisionError
        program = self.program
        terms = [program.invert(self.terms[0])]
        if len(self.terms) == 1:
            return self.like(terms, -self.low, self.cut - 2 * self.low)
        for order in range(1, self.length):
            total = ZERO
            for k, term in enumerate(self.terms[1 : order + 1], 1):
                total = program.add(total, program.multiply(term, terms[order - k]))
            terms.append(-program.multiply(total, terms[0]))
        return self.like(terms, -self.low, min(self.cut - self.low, self.length) - self.low)
