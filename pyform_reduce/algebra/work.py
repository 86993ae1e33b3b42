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
        """`work` is in the units of SECOND, and `left` is what remains of it."""
        self.left = work
        self._variables = 0
        self._words = 0  # of 64 bits, in the longest coefficient so far

    def spend(self, work: int) -> None:
        """Take work from what is left. If it is too much, raise TooLarge and take nothing."""
        if work > self.left:
            raise TooLarge
        self.left -= work

    def ring(self, variables: int) -> None:
        """Pay for making a ring. Each term and each generator stores an exponent for every variable."""
        self._variables = variables
        self.spend(100 * MICROSECOND + 10 * MICROSECOND * variables + 100 * variables**2)

    def measure(self, polynomial: fmpq_mpoly) -> None:
        """Note the length of its coefficients, which makes later operations dearer.

        Their sum shows the common denominator, which flint keeps.
        """
        self.spend(2 * _CALL + len(polynomial) * (400 + 8 * self._number_product()))  # each needs a gcd
        coefficients = polynomial.coeffs()
        bits = max(map(fmpq.height_bits, [*coefficients, sum(coefficients, fmpq(0))]))
        self._words = max(self._words, bits // 64)

    def addition(self, terms: int) -> None:
        """Pay for adding polynomials that have this many terms in all."""
        self.spend(_CALL + terms * self._term_product())

    def multiplication(self, a: fmpq_mpoly, b: fmpq_mpoly) -> None:
        """Pay for a product, in which each term of `a` meets each term of `b`."""
        if len(a) > 1:  # the coefficients of a long product grow before anything measures them
            self._words = max(self._words, a.leading_coefficient().height_bits() // 64)
        self.spend(_CALL + len(a) * len(b) * self._term_product())

    def division(self, dividend: fmpq_mpoly, divisor: fmpq_mpoly) -> None:
        """Pay for a trial division. That of x^n by x+y+z writes out all monomials of degree n before it fails."""
        quotient_terms = len(dividend)
        if len(divisor) > 1 and dividend.total_degree() > _LOW_DEGREE:
            self.spend(_CALL + 400 * self._variables)
            degrees = zip(dividend.degrees(), divisor.degrees(), strict=True)
            steps = [int(above // below) for above, below in degrees if below]
            others = min(len(steps), len(divisor) - 1)
            quotient_terms = max(quotient_terms, comb(max(steps) + others, others))
        self.spend(_CALL + quotient_terms * len(divisor) * self._term_product() // 2)

    def factorisation(self, polynomial: fmpq_mpoly) -> None:
        """Pay for factorising.

        Contents and Hensel lifting pass over the terms for each variable. Univariate images cost the degree cubed.
        """
        self.spend(10 * _CALL + 400 * self._variables)
        if len(polynomial) <= 1:
            return
        spans = zip(polynomial.degrees(), polynomial.term_content().degrees(), strict=True)
        degrees = [int(highest - lowest) for highest, lowest in spans if highest > lowest]
        lifting = 3 * MICROSECOND * len(polynomial) * len(degrees) * (1 + (max(degrees) // 16) ** 2)
        images = 100 * len(degrees) * max(degrees) ** 3
        self.spend((lifting + images) * (4 + self._words) // 4)

    def writing(self, polynomial: fmpq_mpoly) -> None:
        """Pay for turning the polynomial into text."""
        self.spend(len(polynomial) * (8 * MICROSECOND + 500 * self._variables + 10 * self._number_product()))

    def _term_product(self) -> int:
        """The cost of one product of two terms, with the memory that it may fill."""
        return 80 + 4 * self._variables + self._number_product()

    def _number_product(self) -> int:
        """The cost of one product of two coefficients, of the greatest length seen so far."""
        return 40 * self._words + self._words**2


class Unlimited(Budget):
    """For arithmetic that was asked for, whatever it costs."""

    def __init__(self) -> None:
        super().__init__(0)

    def spend(self, work: int) -> None:
        """Never raises TooLarge."""

    def measure(self, polynomial: fmpq_mpoly) -> None:
        """Skips the measuring, which itself takes time."""
