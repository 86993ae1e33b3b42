"""A formula's SymPy expressions as terms of another language, in the order in which people write them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy

from ...core.stages import STAGES
from ...core.structure import Structure
from ...formulas.functions import Dilog, Ln, LogX, RootX
from ...formulas.record import FormulaRecord
from ...formulas.symbols import CONSTANTS, SCALE
from ..notation import WrittenTerm
from ..notes import status

NAMED_FUNCTIONS = (Ln, LogX, RootX, Dilog)
_NAMES = {constant: name for name, constant in CONSTANTS.items()}


class FormulaLanguage(ABC):
    """Leaves it to a subclass how each part is written."""

    poles = ("ep", "epUV", "epIR")

    def __init__(self, record: FormulaRecord) -> None:
        self.record = record

    @abstractmethod
    def name(self, name: str) -> str:
        """A symbol of the result, a constant, or one of `poles`."""

    @abstractmethod
    def product(self, term: WrittenTerm) -> str:
        """A term without its sign."""

    @abstractmethod
    def function(self, function: Any) -> str:
        """Anything but a rational function: a call, a root, or one of SymPy's constants."""

    def bracketed(self, text: str) -> str:
        """A sum that is to be a factor."""
        return f"({text})"

    def power(self, function: Any, exponent: int) -> tuple[str, int]:
        """A function with its power, as a factor of a term."""
        return self.function(function), exponent

    def sum(self, terms: Sequence[WrittenTerm], *, is_polynomial: bool = False) -> str:
        """The terms in a row, without a leading plus."""
        if not terms:
            return "0"
        first = ("-" if terms[0].negative else "") + self.product(terms[0])
        return " ".join([first, *map(self.signed, terms[1:])])

    def signed(self, term: WrittenTerm) -> str:
        """A term behind its plus or minus."""
        return f"{'-' if term.negative else '+'} {self.product(term)}"

    def expression(self, expression: Any) -> str:
        """A whole expression."""
        return self.sum(self.terms(expression), is_polynomial=not expression.atoms(sympy.Function))

    def terms(self, expression: Any) -> list[WrittenTerm]:
        """Rational terms come first, then those with ever more functions. A positive one leads, if it can."""
        if expression == 0:
            return []
        ordered = sorted(expression.as_ordered_terms(), key=_weight)
        alike = (term for term in ordered if _weight(term) == _weight(ordered[0]) or len(ordered) == 2)
        first = next((term for term in alike if not _is_negative(term)), ordered[0])
        return [self._term(term) for term in [first, *(term for term in ordered if term is not first)]]

    def series(self, amplitude: str, structure: Structure) -> list[WrittenTerm]:
        """The poles, each as one term, and then the terms of the finite part."""
        record, terms = self.record, []
        whole, ultraviolet, infrared = self.poles
        for order, expression in record.orders[amplitude][structure].items():
            if order == 0:
                terms += self.terms(expression)
            elif record.ultraviolet is None or record.infrared is None:
                terms += self._pole(expression, whole, -order)
            elif order == -1:
                terms += self._pole(record.ultraviolet[amplitude][structure], ultraviolet, 1)
                terms += self._pole(record.infrared[amplitude][structure], infrared, 1)
            else:
                terms += self._pole(expression, infrared, -order)
        return terms

    def _pole(self, expression: Any, name: str, power: int) -> list[WrittenTerm]:
        if expression == 0:
            return []
        is_negative = expression.is_Add and all(map(_is_negative, expression.args))
        term = self._term(-expression if is_negative else expression)
        return [replace(term, negative=term.negative or is_negative, below=(*term.below, (self.name(name), power)))]

    def _term(self, term: Any) -> WrittenTerm:
        number, rest = term.as_coeff_Mul(rational=True)
        above = [] if abs(number.p) == 1 else [(str(abs(number.p)), 1)]
        below = [] if number.q == 1 else [(str(number.q), 1)]
        for factor in sorted(sympy.Mul.make_args(rest), key=_place) if rest != 1 else ():
            base, exponent = factor.args if factor.is_Pow and factor.exp.is_Rational else (factor, sympy.S.One)
            if exponent.q != 1:
                base = sympy.Pow(base, sympy.Rational(1, exponent.q), evaluate=False)
            (above if exponent > 0 else below).append(self._factor(base, abs(int(exponent.p))))
        return WrittenTerm(bool(number < 0), tuple(above), tuple(below))

    def _factor(self, base: Any, exponent: int) -> tuple[str, int]:
        if base.is_Symbol or base in _NAMES:
            return self.name(_NAMES.get(base) or base.name), exponent
        if base.is_Add or base.is_Mul:
            return self.bracketed(self.expression(base)), exponent
        return self.power(base, exponent)


def _is_negative(term: Any) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)


def _weight(expression: Any) -> int:
    """Roughly the transcendental weight, counted so that pi^2 comes before a logarithm."""
    if expression.is_Add:
        return max(map(_weight, expression.args))
    if expression.is_Mul:
        return sum(map(_weight, expression.args))
    if expression.is_Pow and expression.exp.is_Rational:
        return _weight(expression.base) * max(0, int(expression.exp))
    if expression.is_Function and not isinstance(expression, sympy.core.function.AppliedUndef):
        return {RootX: 1, LogX: 5, Dilog: 20}.get(type(expression), 4 if len(expression.args) == 1 else 30)
    return int(expression == sympy.pi)


def _place(factor: Any) -> tuple[Any, ...]:
    """Constants, symbols, polynomials, and then functions."""
    base = factor.base if factor.is_Pow else factor
    kind = 0 if base.is_number and not base.args else 1 if base.is_Symbol else 2
    return kind, _weight(base) if kind == 2 else 0, len(base.args), base is sympy.pi, base.sort_key()


def used_functions(record: FormulaRecord) -> list[Any]:
    """Those of the named functions that the formula holds."""
    poles = (value for entries in (record.infrared or {}).values() for value in entries.values())
    used = {type(call) for expression in (*record.expressions(), *poles) for call in expression.atoms(sympy.Function)}
    return [function for function in NAMED_FUNCTIONS if function in used]


def remarks(record: FormulaRecord, scale: str) -> Iterator[str]:
    """What every format says of the orders that are kept. `scale` is the text of what stands for mu2."""
    header = record.layers.header
    parts = ["The UV pole" if STAGES[header.stage].is_pole else "Through ep^0"]
    for text in record.series:
        variables, _, order = text.rpartition(":")
        parts.append(f"order {order} in {variables}")
    at_scale = "" if record.scale == SCALE else f" and mu2 = {scale}"
    yield f"{' and '.join(parts)}, with d = 4 - 2*ep{at_scale}."
    yield from status(replace(header, stage="exact"))
