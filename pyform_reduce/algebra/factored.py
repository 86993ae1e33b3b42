"""Rational functions with factored denominators, which add without a greatest common divisor."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly, fmpz
from flint.utils.flint_exceptions import DomainError

from .rational import Ring
from .spelling import power_text, quotient_text
from .work import Budget

FactorPowers = tuple[tuple[int, int], ...]
"""A product of a field's irreducible factors: the number of each, ascending, and its power."""


@dataclass(frozen=True, slots=True)
class FactoredFraction:
    """A polynomial over a product of irreducible factors. It has a meaning only in the field that made it."""

    numerator: fmpq_mpoly
    denominator: FactorPowers = ()


class FactoredField:
    """Arithmetic on fractions in the given variables. Raises TooLarge when the budget is spent."""

    def __init__(self, names: Sequence[str], budget: Budget) -> None:
        budget.ring(len(names))
        self.ring = Ring.of(names)
        self._budget = budget
        self._factors: list[fmpq_mpoly] = []  # the irreducible factors of all denominators so far
        self._products: dict[FactorPowers, fmpq_mpoly] = {(): self.ring.context.constant(1)}

    def constant(self, value: fmpq) -> FactoredFraction:
        """A rational number as a fraction."""
        number = self.ring.context.constant(value)
        self._budget.measure(number)
        return FactoredFraction(number)

    def variable(self, name: str) -> FactoredFraction:
        """One of the field's variables as a fraction."""
        return FactoredFraction(self.ring.gens[name])

    def product(self, factors: Sequence[FactoredFraction]) -> FactoredFraction:
        """The product of one or more fractions, not in lowest terms: `sum` cancels later."""
        numerator, denominator = factors[0].numerator, factors[0].denominator
        for factor in factors[1:]:
            numerator = self._multiply(numerator, factor.numerator)
            if factor.denominator:
                powers = dict(denominator)
                for number, power in factor.denominator:
                    powers[number] = powers.get(number, 0) + power
                denominator = tuple(sorted(powers.items()))
        return FactoredFraction(numerator, denominator)

    def sum(self, terms: Iterable[FactoredFraction]) -> FactoredFraction:
        """The sum over the least common denominator, in lowest terms."""
        groups: dict[FactorPowers, list[fmpq_mpoly]] = {}
        for term in terms:
            groups.setdefault(term.denominator, []).append(term.numerator)
        common: dict[int, int] = {}  # the highest power of each factor
        for denominator in groups:
            for number, power in denominator:
                common[number] = max(power, common.get(number, 0))
        numerators = []
        for denominator, group in groups.items():
            own = dict(denominator)
            missing = tuple(
                (number, power - own.get(number, 0)) for number, power in common.items() if power > own.get(number, 0)
            )
            total = self._add_in_pairs(group)
            numerators.append(self._multiply(total, self._multiply_out(missing)) if missing else total)
        numerator = self.ring.reduced(self._add_in_pairs(numerators))
        self._budget.measure(numerator)
        if numerator.is_zero():
            return FactoredFraction(numerator)
        return self._cancel(numerator, common)

    def _cancel(self, numerator: fmpq_mpoly, powers: Mapping[int, int]) -> FactoredFraction:
        """The fraction in lowest terms. The factors are irreducible, so trial division finds all that cancels."""
        denominator = []
        for number, power in powers.items():
            factor = self._factors[number]
            while power:
                self._budget.division(numerator, factor)
                try:
                    numerator /= factor
                except DomainError:  # it leaves a remainder
                    denominator.append((number, power))
                    break
                power -= 1
        return FactoredFraction(numerator, tuple(sorted(denominator)))

    def inverse(self, value: FactoredFraction) -> FactoredFraction:
        """One over the value. Its numerator is factorised, and new factors join the field's list."""
        if value.numerator.is_zero():
            raise ZeroDivisionError("division by zero")
        self._budget.factorisation(value.numerator)
        content, factors = value.numerator.factor()
        for factor, _ in factors:
            if factor not in self._factors:
                self._factors.append(factor)
        denominator = sorted((self._factors.index(factor), int(power)) for factor, power in factors)
        return FactoredFraction(self._multiply_out(value.denominator) / content, tuple(denominator))

    def text(self, value: FactoredFraction) -> str:
        """The value as text, with numerator and denominator in irreducible factors."""
        self._budget.factorisation(value.numerator)
        content, factors = value.numerator.factor()
        above = self._factor_texts(abs(content.p), factors)
        below = self._factor_texts(content.q, [(self._factors[number], power) for number, power in value.denominator])
        text = quotient_text(above, below)
        return f"-{text}" if content < 0 else text

    def _factor_texts(self, number: fmpz, factors: list[tuple[fmpq_mpoly, int]]) -> list[str]:
        """The number unless it is 1, and then the powers of the factors, those with the fewest terms first."""
        for factor, _ in factors:
            self._budget.writing(factor)
        texts = [] if number == 1 else [str(number)]
        for terms, text, power in sorted((len(factor), self.ring.text(factor), power) for factor, power in factors):
            texts.append(power_text(f"({text})" if terms > 1 else text, power))
        return texts

    def _multiply_out(self, powers: FactorPowers) -> fmpq_mpoly:
        """A product of factors as one polynomial. Each is built from the one with a factor less, and kept."""
        if powers not in self._products:
            number, power = powers[-1]
            rest = (*powers[:-1], (number, power - 1)) if power > 1 else powers[:-1]
            self._products[powers] = self._multiply(self._multiply_out(rest), self._factors[number])
        return self._products[powers]

    def _multiply(self, a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
        self._budget.multiplication(a, b)
        return a * b

    def _add_in_pairs(self, polynomials: list[fmpq_mpoly]) -> fmpq_mpoly:
        """Added in pairs, so that many small terms do not each copy one large sum."""
        while len(polynomials) > 1:
            self._budget.addition(sum(map(len, polynomials)))
            pairs = [a + b for a, b in zip(polynomials[::2], polynomials[1::2], strict=False)]
            polynomials = pairs + polynomials[2 * len(pairs) :]
        return polynomials[0]
