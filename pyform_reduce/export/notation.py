"""Expressions and structures rewritten for a language that is not FORM's. A language is a subclass of `Notation`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import assert_never

from flint import fmpz

from ..algebra.expression import evaluate
from ..core.layer_text import evaluate_calls
from ..core.model import Header
from ..core.structure import (
    COLOUR_HEADS,
    Component,
    EpsilonTensor,
    Metric,
    NamedStructure,
    PassedFunction,
    SpinLine,
    Structure,
    StructureFactor,
    slot_part,
)


@dataclass(frozen=True)
class WrittenTerm:
    """The product of the factors above, over that of those below. Each factor is text, and comes with its power."""

    negative: bool
    above: tuple[tuple[str, int], ...]
    below: tuple[tuple[str, int], ...] = ()


class Notation(ABC):
    """Reads expressions and structures, and leaves it to a subclass how each part is written."""

    def __init__(self, header: Header) -> None:
        self.header = header
        self.vectors = frozenset({*header.vectors, *header.substitutions})

    @abstractmethod
    def name(self, name: str) -> str:
        """A symbol, label, vector, index or product `a.b`."""

    @abstractmethod
    def product(self, term: WrittenTerm) -> str:
        """A term without its sign."""

    @abstractmethod
    def function(self, factor: PassedFunction) -> str:
        """A function that passed through, or the call that a name stands for."""

    @abstractmethod
    def colour(self, factor: PassedFunction) -> str:
        """A colour object."""

    @abstractmethod
    def split_product(self, left: str, right: str, part: str) -> str:
        """The scalar product of the "hat" or the "bar" parts of two vectors."""

    @abstractmethod
    def component(self, factor: Component, part: str | None = None) -> str:
        """A vector with an index, or its "hat" or "bar" part."""

    @abstractmethod
    def metric(self, factor: Metric, part: str | None = None) -> str:
        """The metric tensor between two indices, or its "hat" or "bar" part."""

    @abstractmethod
    def epsilon(self, factor: EpsilonTensor) -> str:
        """FORM's e_, with whatever factor relates it to the language's own Levi-Civita tensor."""

    @abstractmethod
    def spin_line(self, factor: SpinLine) -> str:
        """A whole spin line, with its spinors."""

    def terms(self, text: str) -> list[WrittenTerm]:
        """The outermost terms of an expression, with their factors already in this language."""
        return evaluate(text, self._variable, self._number).terms

    def expression(self, text: str) -> str:
        """An expression of a result in this language."""
        return self.sum(self.terms(text))

    def argument(self, text: str) -> str:
        """An argument of a spinor or of a function that passed through."""

        def variable(name: str) -> _WrittenSum:
            return self._atom(self.name_in_argument(name))

        return self.sum(evaluate_calls(text, variable, self._number, lambda f: self._atom(self.function(f))).terms)

    def name_in_argument(self, name: str) -> str:
        """There, a name may also be a label or one of Mathematica's constants."""
        return self.name(name)

    def signed(self, term: WrittenTerm) -> str:
        """A term behind its plus or minus."""
        return f"{'-' if term.negative else '+'} {self.product(term)}"

    def sum(self, terms: Sequence[WrittenTerm]) -> str:
        """The terms in a row, without a leading plus."""
        first = ("-" if terms[0].negative else "") + self.product(terms[0])
        return " ".join([first, *map(self.signed, terms[1:])])

    def bracketed(self, text: str) -> str:
        """A sum that is to be a factor."""
        return f"({text})"

    def factors(self, structure: Structure) -> list[tuple[StructureFactor, str]]:
        """Each factor of a structure, with its text in this language."""
        return [(factor, self._factor(factor)) for factor in structure.factors(self.vectors)]

    def _factor(self, factor: StructureFactor) -> str:
        match factor:
            case Component():
                return self.component(factor)
            case Metric():
                return self._contraction(factor)
            case EpsilonTensor():
                return self.epsilon(factor)
            case SpinLine():
                return self.spin_line(factor)
            case PassedFunction(name) if self.header.colour and name in COLOUR_HEADS:
                return self.colour(factor)
            case PassedFunction():
                return self.function(factor)
            case NamedStructure(name):
                return self.name(name)
            case _:
                assert_never(factor)

    def _contraction(self, factor: Metric) -> str:
        """Hat and bar are orthogonal projectors, so one on either slot acts on both."""
        (left_part, left), (right_part, right) = slot_part(factor.left), slot_part(factor.right)
        if left_part and right_part and left_part != right_part:
            return "0"
        part = left_part or right_part
        if left in self.vectors and right in self.vectors:
            return self.split_product(left, right, part) if part else self.name(f"{left}.{right}")
        if left in self.vectors:
            return self.component(Component(left, right), part)
        if right in self.vectors:
            return self.component(Component(right, left), part)
        return self.metric(Metric(left, right), part)

    def _variable(self, name: str) -> _WrittenSum:
        return self._atom(self.name(name))

    def _number(self, value: int) -> _WrittenSum:
        return _WrittenSum(self, [WrittenTerm(False, ())]) if value == 1 else self._atom(str(fmpz(value)))

    def _atom(self, text: str) -> _WrittenSum:
        return _WrittenSum(self, [WrittenTerm(False, ((text, 1),))])


@dataclass
class _WrittenSum:
    """An expression while it is read. Adding uses up the left operand."""

    notation: Notation = field(repr=False)
    terms: list[WrittenTerm]

    def _single(self) -> WrittenTerm:
        """As one term, in brackets if there are several."""
        if len(self.terms) == 1:
            return self.terms[0]
        return WrittenTerm(False, ((self.notation.bracketed(self.notation.sum(self.terms)), 1),))

    def __add__(self, other: _WrittenSum) -> _WrittenSum:
        self.terms += other.terms
        return self

    def __neg__(self) -> _WrittenSum:
        term = self._single()
        return _WrittenSum(self.notation, [replace(term, negative=not term.negative)])

    def __sub__(self, other: _WrittenSum) -> _WrittenSum:
        return self + -other

    def __mul__(self, other: _WrittenSum) -> _WrittenSum:
        a, b = self._single(), other._single()
        return _WrittenSum(self.notation, [WrittenTerm(a.negative != b.negative, a.above + b.above, a.below + b.below)])

    def __truediv__(self, other: _WrittenSum) -> _WrittenSum:
        return self * other**-1

    def __pow__(self, exponent: int) -> _WrittenSum:
        term = self._single()
        above, below = _raised(term.above, abs(exponent)), _raised(term.below, abs(exponent))
        if exponent < 0:
            above, below = below, above
        return _WrittenSum(self.notation, [WrittenTerm(term.negative and exponent % 2 == 1, above, below)])


def _raised(factors: tuple[tuple[str, int], ...], exponent: int) -> tuple[tuple[str, int], ...]:
    return tuple((text, power * exponent) for text, power in factors) if exponent else ()
