"""An expression made short: logarithms combined, and a factored coefficient for each product of functions."""

from __future__ import annotations

from typing import Any

import sympy
from flint import fmpq

from ..algebra.rational import Rational
from .collected import Collected, SquareRoot
from .factored_form import factored_form
from .functions import Dilog, Ln, RootX, kallen
from .logarithms import LogarithmScales
from .symbols import CONSTANTS

_MOST_TRIALS = 400  # dilogarithms times terms, up to which each dilogarithm is tried both ways


def tidy(expression: Any) -> Any:
    """The same function, as short as we can write it. Only symbols that are positive count as masses."""
    collector = Collector()
    return collector.written(collector.collect(sympy.S.Zero + expression))


class Collector:
    """Reads SymPy expressions as `Collected` ones, and writes those back. `symbols` has the SymPy form of a name."""

    def __init__(self) -> None:
        self.symbols: dict[str, Any] = dict(CONSTANTS)
        self._names = {constant: name for name, constant in CONSTANTS.items()}
        self._logarithms = LogarithmScales()
        self._known: dict[Any, Collected] = {}

    def collect(self, expression: Any) -> Collected:
        """The expression multiplied out in its functions. The arguments of these stay as they are."""
        if expression not in self._known:
            self._known[expression] = self._collected(expression)
        return self._known[expression]

    def written(self, collected: Collected) -> Any:
        """The short form in SymPy."""
        return factored_form(self._logarithms.together(self._with_shorter_dilogarithms(collected)), self.symbols)

    def variable(self, symbol: Any) -> Rational:
        """The variable of a symbol: its name, unless another symbol has that."""
        if symbol not in self._names:
            name = symbol.name
            while name in self.symbols:
                name += "_"
            self._names[symbol], self.symbols[name] = name, symbol
        return Rational.variable(self._names[symbol])

    def _collected(self, expression: Any) -> Collected:
        if expression.is_Rational:
            return Collected.of(fmpq(expression.p, expression.q))
        if expression.is_Symbol or expression in self._names:
            return Collected.of(self.variable(expression))
        if expression.is_Add:
            return Collected.total(map(self.collect, expression.args))
        if expression.is_Mul:
            product = Collected.of(1)
            for factor in sorted(map(self.collect, expression.args), key=lambda factor: len(factor.terms)):
                product = product * factor
            return product
        if expression.is_Pow and expression.exp.is_Rational:
            return self._power(expression)
        if isinstance(expression, Ln | sympy.log):
            return self._logarithms.apart(expression)
        if isinstance(expression, Dilog) and (shorter := _with_ratios(expression)) != expression:
            return self.collect(shorter)
        if isinstance(expression, RootX) and (square := self.collect(kallen(*expression.args)).rational):
            return Collected.atom(SquareRoot(expression, square))
        return Collected.atom(expression)

    def _power(self, expression: Any) -> Collected:
        base, exponent = self.collect(expression.base), expression.exp
        if exponent.q == 2 and base.rational:
            return Collected.atom(SquareRoot(sympy.sqrt(expression.base), base.rational)) ** int(exponent.p)
        if exponent.q != 1:
            return Collected.atom(expression)
        if exponent > 0 or (all(isinstance(atom, SquareRoot) for atom in base.atoms) and len(base.terms) == 1):
            return base ** int(exponent)
        if not base.terms:
            raise ZeroDivisionError(f"{expression.base} is zero")
        return Collected.atom(1 / expression.base) ** int(-exponent)

    def _with_shorter_dilogarithms(self, collected: Collected) -> Collected:
        """By Li2(1 - x) + Li2(1 - 1/x) = -log(x)^2/2, wherever that makes a term cancel."""
        dilogarithms = sorted((atom for atom in collected.atoms if isinstance(atom, Dilog)), key=str)
        is_small = len(dilogarithms) * collected.size <= _MOST_TRIALS
        for atom in dilogarithms:
            (logarithm,) = atom.args
            inverse = Dilog(-logarithm)
            if not is_small and inverse not in collected.atoms:
                continue
            other = collected.replaced({atom: self.collect(-inverse - logarithm**2 / 2)})
            if inverse in collected.atoms or self._length(other) < self._length(collected):
                collected = other
        return collected

    def _length(self, collected: Collected) -> int:
        return len(self._logarithms.together(collected).terms)


def _with_ratios(dilogarithm: Any) -> Any:
    """With its argument tidied if that leaves fewer logarithms, so that equal dilogarithms are seen to be equal."""
    (logarithm,) = dilogarithm.args
    count = len(logarithm.atoms(Ln, sympy.log))
    if count > 1 and len((short := tidy(logarithm)).atoms(Ln, sympy.log)) < count:
        return Dilog(sympy.Add(*(sympy.Mul(*sympy.Mul.make_args(term)) for term in sympy.Add.make_args(short))))
    return dilogarithm
