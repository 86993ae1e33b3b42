"""The functions of a scale that a result holds besides its masters, as atoms.

A result keeps a function such as log(1+s) in a structure. One that divides, or that stands in an argument of a master,
has a name instead, which its header spells out.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import sympy
from flint import fmpq
from sympy.core.function import AppliedUndef

from ...algebra.rational import Rational
from ...core.model import Layers
from ...core.structure import PassedFunction, Structure
from ...results.calls import elementary, names_in
from ..collected import Collected
from ..replaced import ReplacedValues, names_within
from ..symbols import CONSTANTS
from .atoms import AtomForms
from .signs import factorised
from .truncated import NoExpansionError

_CONSTANT_NAMES = {constant: name for name, constant in CONSTANTS.items()}


class ScaleFactors:
    """Finds the functions of these `scales`. A name that is a scale itself, or that a master holds, stays a symbol."""

    def __init__(self, layers: Layers, scales: Collection[str], forms: AtomForms) -> None:
        self._scales, self._forms, self._header = set(scales), forms, layers.header
        self._values = ReplacedValues(layers)
        calls = {name: PassedFunction.read(spelling) for name, spelling in layers.header.calls.items()}
        kept = {*scales, *(name for master in layers.masters.values() for name in names_in(" ".join(master.arguments)))}
        self._named = {
            name: call for name, call in calls.items() if name not in kept and elementary(call.name, call.arguments)
        }
        self._dependent = {name for name, call in self._named.items() if self._holds_scale(call)}
        others = calls.keys() - self._named.keys() - layers.header.symbols.keys()
        self._symbols = {self._values[name]: sympy.Symbol(name) for name in others}  # MN(1) is MN_1 in coefficients

    def of_structure(self, structure: Structure) -> tuple[Structure, Collected]:
        """The structure without its functions of a scale, and their product."""
        kept, product = [], Collected.of(1)
        for call in structure.calls:
            if isinstance(call, PassedFunction) and elementary(call.name, call.arguments) and self._holds_scale(call):
                product = product * self._of_call(call)
            else:
                kept.append(call)
        return Structure.of(kept), product

    def of_coefficient(self, value: Rational) -> Collected:
        """With an atom for each name that stands for a function of a scale."""
        if value.variables.isdisjoint(self._dependent):
            return Collected.of(value)
        number, factors = factorised(value)
        product = Collected.of(number)
        for polynomial, power in factors:
            if polynomial.variables.isdisjoint(self._dependent):
                product = product * Collected.of(polynomial**power)
            else:
                product = product * self._power(self._of_polynomial(polynomial), power)
        return product

    def _holds_scale(self, call: PassedFunction) -> bool:
        return not self._scales.isdisjoint(names_within(str(call), self._header))

    def _of_polynomial(self, polynomial: Rational) -> Collected:
        terms = []
        for number, monomial in polynomial.terms()[0]:
            term = Collected.of(number)
            for name, power in monomial:
                factor = self._of_call(self._named[name]) if name in self._named else _variable(name)
                term = term * factor**power
            terms.append(term)
        return Collected.total(terms)

    def _of_call(self, call: PassedFunction) -> Collected:
        return self._in_atoms(self._values.function(call).xreplace(self._symbols))

    def _in_atoms(self, expression: Any) -> Collected:
        """Raises NoExpansionError for a function that has no series."""
        if expression.is_Rational:
            return Collected.of(fmpq(expression.p, expression.q))
        if expression.is_Symbol or expression in _CONSTANT_NAMES:
            return _variable(_CONSTANT_NAMES.get(expression, str(expression)))
        if expression == sympy.E:
            return self._forms.elementary("exp", Collected.of(1))
        if expression.is_Add:
            return Collected.total(map(self._in_atoms, expression.args))
        if expression.is_Mul:
            product = Collected.of(1)
            for factor in expression.args:
                product = product * self._in_atoms(factor)
            return product
        if expression.is_Pow and expression.exp.is_Rational and expression.exp.q.bit_count() == 1:
            base = self._in_atoms(expression.base)
            for _ in range(expression.exp.q.bit_length() - 1):
                base = self._forms.elementary("sqrt", base)
            return self._power(base, expression.exp.p)
        if isinstance(expression, sympy.tan | sympy.cot):  # SymPy writes tan(x + pi/2) so
            sine, cosine = (self._forms.elementary(f, self._in_atoms(expression.args[0])) for f in ("sin", "cos"))
            above, below = (sine, cosine) if isinstance(expression, sympy.tan) else (cosine, sine)
            return above * self._power(below, -1)
        if isinstance(expression, sympy.log | sympy.exp | sympy.sin | sympy.cos):
            return self._forms.elementary(type(expression).__name__, self._in_atoms(expression.args[0]))
        if isinstance(expression, sympy.polylog):
            return self._forms.elementary("li2", self._in_atoms(expression.args[1]))
        is_constant = self._scales.isdisjoint(names_within(str(expression), self._header))
        if is_constant and isinstance(expression, AppliedUndef | sympy.Abs):
            return Collected.atom(expression)
        shown = str(expression).replace("**", "^")
        raise NoExpansionError(f"{shown} has no series. Give it a name of its own in the job, or write it otherwise")

    def _power(self, base: Collected, exponent: int) -> Collected:
        return (base if exponent > 0 else self._forms.elementary("inverse", base)) ** abs(exponent)


def _variable(name: str) -> Collected:
    return Collected.of(Rational.variable(name))
