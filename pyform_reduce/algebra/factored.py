"""Rational functions with factored denominators, which add without a greatest common divisor."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly
from flint.utils.flint_exceptions import DomainError

from .rational import Ring
from .work import Budget

Powers = tuple[tuple[int, int], ...]


@dataclass(frozen=True, slots=True)
class Fraction:
    numerator: fmpq_mpoly
    denominator: Powers = ()  # numbers of the field's irreducible factors, ascending, and their powers


class Field:
    """Arithmetic on fractions in the given variables. Raises TooLarge when the budget is spent."""

    def __init__(self, names: Sequence[str], budget: Budget) -> None:
        budget.ring(len(names))
        self.ring = Ring.of(names)
        self._budget = budget
        self._factors: list[fmpq_mpoly] = []
        self._products: dict[Powers, fmpq_mpoly] = {(): self.ring.context.constant(1)}

    def constant(self, value: fmpq) -> Fraction:
        number = self.ring.context.constant(value)
        self._budget.measure(number)
        return Fraction(number)

    def variable(self, name: str) -> Fraction:
        return Fraction(self.ring.gens[name])

    def product(self, factors: Sequence[Fraction]) -> Fraction:
        """Not in lowest terms."""
        numerator, denominator = factors[0].numerator, factors[0].denominator
        for factor in factors[1:]:
            numerator = self._times(numerator, factor.numerator)
            if factor.denominator:
                powers = dict(denominator)
                for number, power in factor.denominator:
                    powers[number] = powers.get(number, 0) + power
                denominator = tuple(sorted(powers.items()))
        return Fraction(numerator, denominator)

    def sum(self, terms: Iterable[Fraction]) -> Fraction:
        """In lowest terms."""
        groups: dict[Powers, list[fmpq_mpoly]] = {}
        for term in terms:
            groups.setdefault(term.denominator, []).append(term.numerator)
        common: dict[int, int] = {}
        for denominator in groups:
            for number, power in denominator:
                common[number] = max(power, common.get(number, 0))
        numerators = []
        for denominator, group in groups.items():
            own = dict(denominator)
            missing = tuple((n, power - own.get(n, 0)) for n, power in common.items() if power > own.get(n, 0))
            total = self._total(group)
            numerators.append(self._times(total, self._expanded(missing)) if missing else total)
        numerator = self.ring.reduced(self._total(numerators))
        self._budget.measure(numerator)
        if numerator.is_zero():
            return Fraction(numerator)
        for number in common:
            try:
                while common[number]:
                    self._budget.division(numerator, self._factors[number])
                    numerator /= self._factors[number]
                    common[number] -= 1
            except DomainError:
                pass
        return Fraction(numerator, tuple(sorted(item for item in common.items() if item[1])))

    def inverse(self, value: Fraction) -> Fraction:
        if value.numerator.is_zero():
            raise ZeroDivisionError("division by zero")
        self._budget.factorisation(value.numerator)
        content, factors = value.numerator.factor()
        for factor, _ in factors:
            if factor not in self._factors:
                self._factors.append(factor)
        denominator = sorted((self._factors.index(factor), int(power)) for factor, power in factors)
        return Fraction(self._expanded(value.denominator) / content, tuple(denominator))

    def text(self, value: Fraction) -> str:
        """Numerator and denominator in irreducible factors."""
        self._budget.factorisation(value.numerator)
        content, factors = value.numerator.factor()
        above = self._written(abs(content.p), factors)
        below = self._written(content.q, [(self._factors[number], power) for number, power in value.denominator])
        text = ("-" if content < 0 else "") + ("*".join(above) or "1")
        return text if not below else f"{text}/{below[0]}" if len(below) == 1 else f"{text}/({'*'.join(below)})"

    def _written(self, number: object, factors: list[tuple[fmpq_mpoly, int]]) -> list[str]:
        for factor, _ in factors:
            self._budget.writing(factor)
        texts = sorted((len(factor), self.ring.text(factor), power) for factor, power in factors)
        powers = [(f"({text})" if size > 1 else text) + (f"^{n}" if n > 1 else "") for size, text, n in texts]
        return powers if number == 1 else [str(number), *powers]

    def _expanded(self, powers: Powers) -> fmpq_mpoly:
        if powers not in self._products:
            number, power = powers[-1]
            rest = (*powers[:-1], (number, power - 1)) if power > 1 else powers[:-1]
            self._products[powers] = self._times(self._expanded(rest), self._factors[number])
        return self._products[powers]

    def _times(self, a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
        self._budget.multiplication(a, b)
        return a * b

    def _total(self, polynomials: list[fmpq_mpoly]) -> fmpq_mpoly:
        """Added in pairs, so that many small terms do not each copy one large sum."""
        while len(polynomials) > 1:
            self._budget.addition(sum(map(len, polynomials)))
            pairs = [a + b for a, b in zip(polynomials[::2], polynomials[1::2], strict=False)]
            polynomials = pairs + polynomials[2 * len(pairs) :]
        return polynomials[0]
