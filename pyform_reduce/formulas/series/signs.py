"""What is known to be positive: masses, squared masses and the scale. All other symbols may have either sign.

A mass with a width counts as positive. It stands for the continuation from real values.
"""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from ...algebra.rational import IMAGINARY_UNIT, Rational
from ...core.layer_text import PI


class Signs:
    """Knows that these symbols are positive, and so are the squared masses."""

    def __init__(self, positive: Iterable[str], squared_masses: Iterable[Rational]) -> None:
        self.symbols = frozenset({PI, *positive})
        self._positive = set(self.symbols)  # with the symbols that are squared masses
        self._factors: dict[Rational, int] = {}
        for mass in squared_masses:
            sign, unknown = self._known_part(mass) if mass else (0, [])
            if len(unknown) == 1:  # such as xi in xi*M^2, which then has the sign of the rest
                self._factors[unknown[0]] = sign
                if sign > 0 and str(unknown[0]) in unknown[0].variables:
                    self._positive.add(str(unknown[0]))

    def of(self, value: Rational) -> int:
        """1 or -1, and 0 if the value is zero or its sign is not known."""
        if not value:
            return 0
        sign, unknown = self._known_part(value)
        return 0 if unknown else sign

    def _known_part(self, value: Rational) -> tuple[int, list[Rational]]:
        """The sign, but for that of the factors in the list."""
        number, factors = factorised(value)
        sign, unknown = (1 if number > 0 else -1), []
        for factor, power in factors:
            known = self._factors.get(factor) or self._of_terms(factor)
            if known:
                sign *= known ** abs(power)
            elif power % 2 or IMAGINARY_UNIT in factor.variables:
                unknown.append(factor)
        return sign, unknown

    def _of_terms(self, polynomial: Rational) -> int:
        """The sign that all terms have, or 0."""
        signs = set()
        for number, monomial in polynomial.terms()[0]:
            is_known = all(name in self._positive or power % 2 == 0 for name, power in monomial)
            signs.add((1 if number > 0 else -1) if is_known else 0)
        return signs.pop() if len(signs) == 1 else 0


def factorised(value: Rational) -> tuple[fmpq, list[tuple[Rational, int]]]:
    """A number, and irreducible polynomials with their powers, which are negative in the denominator."""
    number, factors = fmpq(1), []
    for polynomial, sign in ((value.numerator, 1), (value.denominator, -1)):
        content, parts = polynomial.factor()
        number *= content**sign
        factors += [(Rational(value.ring, part), sign * int(power)) for part, power in parts]
    return number, factors
