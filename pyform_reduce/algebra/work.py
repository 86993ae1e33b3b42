"""What polynomial arithmetic costs, estimated from its operands, so that a budget ends at the same step everywhere."""

from __future__ import annotations

from math import comb

from flint import fmpq, fmpq_mpoly

SECOND = 10**9
"""Work is counted in nanoseconds of the machine of docs/performance.md. The estimates err on the high side."""

MILLISECOND, MICROSECOND = SECOND // 1000, SECOND // 1_000_000

_CALL = 3 * MICROSECOND  # Python's part in any operation
_LOW_DEGREE = 12  # up to which a division cannot run far before it fails


class TooLarge(Exception):
    """The work has passed its budget."""


class Budget:
    """Each method pays for an operation before it is done, and raises TooLarge if too little is left."""

    def __init__(self, work: int) -> None:
        self.left = work
        self._variables = 0
        self._words = 0  # of 64 bits, in the longest coefficient so far

    def spend(self, work: int) -> None:
        if work > self.left:
            raise TooLarge
        self.left -= work

    def ring(self, variables: int) -> None:
        """Every term stores an exponent for each variable of its ring, and so does every generator."""
        self._variables = variables
        self.spend(100 * MICROSECOND + 10 * MICROSECOND * variables + 100 * variables**2)

    def measure(self, polynomial: fmpq_mpoly) -> None:
        """Notes the length of its coefficients. Their sum shows the common denominator, which flint keeps."""
        self.spend(2 * _CALL + len(polynomial) * (400 + 8 * self._number_product()))  # each needs a gcd
        coefficients = polynomial.coeffs()
        bits = max(map(fmpq.height_bits, [*coefficients, sum(coefficients, fmpq(0))]))
        self._words = max(self._words, bits // 64)

    def addition(self, terms: int) -> None:
        self.spend(_CALL + terms * self._term())

    def multiplication(self, a: fmpq_mpoly, b: fmpq_mpoly) -> None:
        if len(a) > 1:  # the coefficients of a long product grow before anything measures them
            self._words = max(self._words, a.leading_coefficient().height_bits() // 64)
        self.spend(_CALL + len(a) * len(b) * self._term())

    def division(self, dividend: fmpq_mpoly, divisor: fmpq_mpoly) -> None:
        """A trial division. That of x^n by x+y+z writes out all monomials of degree n before it fails."""
        quotient = len(dividend)
        if len(divisor) > 1 and dividend.total_degree() > _LOW_DEGREE:
            self.spend(_CALL + 400 * self._variables)
            degrees = zip(dividend.degrees(), divisor.degrees(), strict=True)
            steps = [int(above // below) for above, below in degrees if below]
            others = min(len(steps), len(divisor) - 1)
            quotient = max(quotient, comb(max(steps) + others, others))
        self.spend(_CALL + quotient * len(divisor) * self._term() // 2)

    def factorisation(self, polynomial: fmpq_mpoly) -> None:
        """Contents and Hensel lifting pass over the terms for each variable; univariate images need the degree."""
        self.spend(10 * _CALL + 400 * self._variables)
        if len(polynomial) <= 1:
            return
        spans = zip(polynomial.degrees(), polynomial.term_content().degrees(), strict=True)
        degrees = [int(highest - lowest) for highest, lowest in spans if highest > lowest]
        lifting = 3 * MICROSECOND * len(polynomial) * len(degrees) * (1 + (max(degrees) // 16) ** 2)
        images = 100 * len(degrees) * max(degrees) ** 3
        self.spend((lifting + images) * (4 + self._words) // 4)

    def writing(self, polynomial: fmpq_mpoly) -> None:
        self.spend(len(polynomial) * (8 * MICROSECOND + 500 * self._variables + 10 * self._number_product()))

    def _term(self) -> int:
        """One product of two terms, with the memory that it may fill."""
        return 80 + 4 * self._variables + self._number_product()

    def _number_product(self) -> int:
        return 40 * self._words + self._words**2


class Unlimited(Budget):
    """For arithmetic that was asked for, whatever it costs."""

    def __init__(self) -> None:
        super().__init__(0)

    def spend(self, work: int) -> None:
        pass

    def measure(self, polynomial: fmpq_mpoly) -> None:
        pass
