"""Laurent series in ep whose coefficients are values of a program.

They are cut off after a fixed number of terms and know where, so a missing order raises TooShort and never counts as
zero. `plan` then starts again with longer series.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

from .program import ONE, ZERO, Register, StraightLineProgram


class TooShort(Exception):
    """The series were cut off before an order that is needed."""


class ProgramSeries:
    """terms[0] * ep^low + terms[1] * ep^(low+1) + ... + O(ep^cut).

    It keeps at most `length` terms, with no zeros in front. `cut` is infinite for a series that is exact.
    """

    __slots__ = ("cut", "length", "low", "program", "terms")

    def __init__(
        self, program: StraightLineProgram, length: int, terms: Sequence[Register], low: int = 0, cut: float = inf
    ) -> None:
        if len(terms) == 1 and terms[0] and low < cut:
            pass
        elif nonzero := [k for k, term in enumerate(terms) if term and low + k < cut]:
            first, last = nonzero[0], nonzero[-1]
            low, terms = low + first, terms[first : last + 1]
        elif cut == inf:
            low, terms = 0, ()
        else:
            low, terms = int(cut), ()
        if len(terms) > length:
            terms, cut = terms[:length], low + length
        self.program, self.length, self.terms, self.low, self.cut = program, length, terms, low, cut

    def like(self, terms: Sequence[Register], low: int = 0, cut: float = inf) -> ProgramSeries:
        """Another series of the same program and length."""
        return ProgramSeries(self.program, self.length, terms, low, cut)

    def __bool__(self) -> bool:
        """False only for an exact zero: O(ep^cut) alone may be anything."""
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
        if len(self.terms) == len(other.terms) == 1 and self.cut == other.cut == inf:  # by far the commonest case
            return self.like([self.program.multiply(self.terms[0], other.terms[0])], self.low + other.low)
        terms = [ZERO] * (len(self.terms) + len(other.terms) - 1)
        for i, a in enumerate(self.terms):
            for j, b in enumerate(other.terms[: self.length - i], i):
                terms[j] = self.program.add(terms[j], self.program.multiply(a, b))
        low, cut = self.low + other.low, min(self.cut + other.low, other.cut + self.low)
        if len(terms) > self.length:  # the later ones were not computed
            cut = min(cut, low + self.length)
        return self.like(terms, low, cut)

    def __pow__(self, exponent: int) -> ProgramSeries:
        base = self if exponent >= 0 else self._inverse()
        result = self.like([ONE])
        for bit in f"{abs(exponent):b}":  # square and multiply
            result = result * result
            if bit == "1":
                result = result * base
        return result

    def _inverse(self) -> ProgramSeries:
        """With x the terms of the series, those of its inverse are y_0 = 1/x_0, y_j = -y_0 sum_(k>0) x_k y_(j-k)."""
        if not self:
            raise ZeroDivisionError
        if not self.terms:  # its leading term lies beyond the cut
            raise TooShort
        program = self.program
        terms = [program.invert(self.terms[0])]
        if len(self.terms) == 1:
            return self.like(terms, -self.low, self.cut - 2 * self.low)
        for order in range(1, self.length):
            total = ZERO
            for k, term in enumerate(self.terms[1 : order + 1], 1):
                total = program.add(total, program.multiply(term, terms[order - k]))
            terms.append(-program.multiply(total, terms[0]))
        known_terms = min(self.cut - self.low, self.length)
        return self.like(terms, -self.low, known_terms - self.low)
