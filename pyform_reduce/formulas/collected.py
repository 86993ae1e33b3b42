"""Expressions as polynomials in transcendental functions, whose coefficients are exact rational functions.

SymPy is slow at rational functions, so they are kept in python-flint from the reading to the writing.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from ..algebra.rational import ONE, Rational

AtomPowers = frozenset[tuple[Any, int]]
"""A product of atoms, each with its power. An atom is a SymPy expression, a `SquareRoot` or a `ScaleLogarithm`."""

NO_ATOMS: AtomPowers = frozenset()


@dataclass(frozen=True)
class SquareRoot:
    """The SymPy expression `root`, whose square is rational. It stands to the first power only."""

    root: Any
    square: Rational


@dataclass(frozen=True)
class Collected:
    """A sum of products of atoms, each with a coefficient that is not zero."""

    terms: Mapping[AtomPowers, Rational]

    @staticmethod
    def of(value: Rational | int | fmpq) -> Collected:
        """A rational function."""
        return Collected({NO_ATOMS: Rational.of(value)} if value else {})

    @staticmethod
    def atom(atom: Hashable) -> Collected:
        """One function, with the coefficient 1."""
        return Collected({frozenset({(atom, 1)}): ONE})

    @staticmethod
    def total(parts: Iterable[Collected]) -> Collected:
        """The sum. What cancels is dropped."""
        gathered: dict[AtomPowers, list[Rational]] = {}
        for part in parts:
            for atoms, coefficient in part.terms.items():
                gathered.setdefault(atoms, []).append(coefficient)
        sums = {atoms: _sum_in_pairs(coefficients) for atoms, coefficients in gathered.items()}
        return Collected({atoms: coefficient for atoms, coefficient in sums.items() if coefficient})

    @property
    def atoms(self) -> set[Any]:
        """All that occur."""
        return {atom for atoms in self.terms for atom, _ in atoms}

    @property
    def rational(self) -> Rational | None:
        """The value if there is no atom."""
        return None if self.atoms else self.terms.get(NO_ATOMS, Rational.of(0))

    @property
    def size(self) -> int:
        """The number of terms in all numerators and denominators."""
        return sum(len(value.numerator) + len(value.denominator) for value in self.terms.values())

    def __add__(self, other: Collected) -> Collected:
        return Collected.total([self, other])

    def __mul__(self, other: Collected) -> Collected:
        return Collected.total(
            _term([*mine, *others], left * right)
            for mine, left in self.terms.items()
            for others, right in other.terms.items()
        )

    def __pow__(self, exponent: int) -> Collected:
        """A negative power is that of a single term."""
        if exponent < 0 or len(self.terms) == 1:
            ((atoms, coefficient),) = self.terms.items()
            return _term([(atom, power * exponent) for atom, power in atoms], coefficient**exponent)
        product = Collected.of(1)
        for _ in range(exponent):
            product = product * self
        return product

    def replaced(self, values: Mapping[Any, Collected]) -> Collected:
        """With these values for some atoms, whose powers are positive."""
        parts = []
        for atoms, coefficient in self.terms.items():
            factor = Collected.of(1)
            for atom, power in atoms:
                if atom in values:
                    factor = factor * values[atom] ** power
            parts.append(factor * _term([entry for entry in atoms if entry[0] not in values], coefficient))
        return Collected.total(parts)


def _term(factors: Iterable[tuple[Any, int]], coefficient: Rational) -> Collected:
    powers: dict[Any, int] = {}
    for atom, power in factors:
        powers[atom] = powers.get(atom, 0) + power
    for atom, power in powers.items():
        if isinstance(atom, SquareRoot) and power not in (0, 1):
            coefficient *= atom.square ** (power // 2)
            powers[atom] = power % 2
    return Collected({frozenset(entry for entry in powers.items() if entry[1]): coefficient})


def _sum_in_pairs(values: list[Rational]) -> Rational:
    """So that many small terms do not each meet one large sum."""
    while len(values) > 1:
        pairs = [a + b for a, b in zip(values[::2], values[1::2], strict=False)]
        values = pairs + values[2 * len(pairs) :]
    return values[0]
