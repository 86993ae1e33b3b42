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
_Pole = tuple[tuple[str, int], ...]  # ep and its power, or nothing
_NAMES = {constant: name for name, constant in CONSTANTS.items()}


class FormulaLanguage(ABC):
    """Leaves it to a subclass how each part is written."""

    poles = ("epUV", "epIR")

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
        alike = (term for term in ordered if _weight(term) == _weight(ordered[0]))
        first = next((term for term in alike if not _is_negative(term)), ordered[0])
        return [self._term(term) for term in [first, *(term for term in ordered if term is not first)]]

    def series(self, amplitude: str, structure: Structure) -> tuple[str, list[WrittenTerm]]:
        """The factor that all orders have in common, or "", and the terms behind it: first the poles."""
        pieces = list(self._pieces(amplitude, structure))
        forms = [self._behind(_common_factors([expression for expression, _ in pieces]), pieces)]
        if pieces and pieces[0][1] and not pieces[0][0].atoms(sympy.Add, sympy.Function):  # as in 4/3 (1/ep + ...)
            number, rest = pieces[0][0].as_coeff_Mul()
            if abs(number.p) * rest != 1:
                forms.append(self._behind([abs(number), *sympy.Mul.make_args(rest)], pieces))
        return min(forms, key=_factor_count)

    def _behind(self, factors: list[Any], pieces: list[tuple[Any, _Pole]]) -> tuple[str, list[WrittenTerm]]:
        """The factors as text, and the terms divided by them."""
        factors, terms = [factor for factor in factors if factor != 1], []
        for expression, pole in pieces:
            if pole:
                terms.append(self._pole(_divided(expression, factors, is_pole=True), pole))
            elif expression.is_Add and _weight(expression):
                terms += self.terms(sympy.Add(*(_divided(term, factors, is_pole=False) for term in expression.args)))
            else:
                terms += self.terms(_divided(expression, factors, is_pole=False))
        if factors and len(terms) == 1:
            return "", [self._pole(*pieces[0])]
        return self.product(self._term(sympy.Mul(*factors, evaluate=False))) if factors else "", terms

    def _pieces(self, amplitude: str, structure: Structure) -> Iterator[tuple[Any, _Pole]]:
        record = self.record
        ultraviolet, infrared = map(self.name, self.poles if record.infrared else ("ep", "ep"))
        for order, parts in record.orders[amplitude][structure].items():
            if order == -1 and record.ultraviolet and record.infrared:
                yield from ((part, ((ultraviolet, 1),)) for part in record.ultraviolet[amplitude][structure])
                yield from ((part, ((infrared, 1),)) for part in record.infrared[amplitude][structure])
            else:
                yield from ((part, ((infrared, -order),) if order else ()) for part in parts)

    def _pole(self, expression: Any, pole: _Pole) -> WrittenTerm:
        is_negative = expression.is_Add and all(map(_is_negative, expression.args))
        term = self._term(-expression if is_negative else expression)
        return replace(term, negative=term.negative or is_negative, below=(*term.below, *pole))

    def _term(self, term: Any) -> WrittenTerm:
        number, rest = term.as_coeff_Mul(rational=True)
        above = [] if abs(number.p) == 1 else [(str(abs(number.p)), 1)]
        below = [] if number.q == 1 else [(str(number.q), 1)]
        for factor in sorted((factor for factor in sympy.Mul.make_args(rest) if factor != 1), key=_place):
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


def _factor_count(form: tuple[str, list[WrittenTerm]]) -> int:
    common, terms = form
    return bool(common) + sum(len(term.above) + len(term.below) for term in terms)


def _common_factors(expressions: list[Any]) -> list[Any]:
    """The rational factors that all have above, or all below, and then also the number of the first."""
    powers = [dict(factor.as_base_exp() for factor in sympy.Mul.make_args(e.as_coeff_Mul()[1])) for e in expressions]
    factors = []
    for base in powers[0] if powers else ():
        exponents = [entry.get(base, sympy.S.Zero) for entry in powers]
        is_rational = base != 1 and _weight(base) <= 1 and all(exponent.is_Rational for exponent in exponents)
        if is_rational and (min(exponents) > 0 or max(exponents) < 0):
            factors.append(base ** min(exponents, key=abs))
    return [abs(expressions[0].as_coeff_Mul()[0]), *factors] if factors else []


def _divided(expression: Any, factors: list[Any], *, is_pole: bool) -> Any:
    """A number is multiplied into a sum only if the terms of that are to stand apart."""
    numbers, others = sympy.sift([*sympy.Mul.make_args(expression), *(1 / f for f in factors)], _is_number, binary=True)
    number, rest = sympy.Mul(*numbers), sympy.Mul(*others)
    if rest.is_Add and abs(number) != 1 and (is_pole or not _weight(rest)):
        return sympy.Mul(number, rest, evaluate=False)
    return number * rest


def _is_number(factor: Any) -> bool:
    return bool(factor.is_Rational)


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
    return (
        kind,
        _weight(base) if kind == 2 else 0,
        len(base.args),
        base is sympy.pi,
        "." in getattr(base, "name", ""),
        base.sort_key(),
    )


def used_functions(record: FormulaRecord) -> list[Any]:
    """Those of the named functions that the formula holds."""
    used = {type(call) for expression in record.expressions() for call in expression.atoms(sympy.Function)}
    return [function for function in NAMED_FUNCTIONS if function in used]


def remarks(record: FormulaRecord, scale: str) -> Iterator[str]:
    """What every format says of the orders that are kept. `scale` is the text of what stands for mu2."""
    header = record.layers.header
    parts = ["The UV pole" if STAGES[header.stage].is_pole else "Through ep^0"]
    parts += (f"order {request.order} in {request.text}" for request in record.series)
    at_scale = "" if record.scale == SCALE else f" and mu2 = {scale}"
    yield f"{' and '.join(parts)}, with d = 4 - 2*ep{at_scale}."
    yield from status(replace(header, stage="exact"))
