"""A SymPy expression as text in FORM's notation."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

import sympy

from ..fault import Fault, brief
from ..text.names import NAME
from .form import MATRICES, SPINORS


def sympy_text(expression: Any) -> str:
    """Symbols and functions keep their names, so `Symbol("k1.k2")` is a product and `Function("prop")` a propagator."""
    if isinstance(expression, sympy.Basic):
        _check_dummies(expression)
    return _text(expression)


def _text(expression: Any) -> str:
    if expression is sympy.I:
        return "i_"
    if expression is sympy.pi:
        return "pi_"
    if isinstance(expression, sympy.Rational):
        return f"({expression})" if expression.q != 1 or expression.p < 0 else str(expression)
    if isinstance(expression, sympy.Float):
        return f"({sympy.sstr(expression, full_prec=False)})"
    if isinstance(expression, sympy.Symbol) and re.fullmatch(rf"(?:{NAME.pattern})(?:\.\w+)?", expression.name):
        return str(expression.name)
    if isinstance(expression, sympy.Add):
        return f"({'+'.join(map(_text, expression.args))})"
    if isinstance(expression, sympy.Mul):
        _check_order(expression.args)
        _check_symbols_commute(expression)
        return f"({'*'.join(map(_text, expression.args))})"
    if isinstance(expression, sympy.Pow):
        _check_symbols_commute(expression)
        return f"(({_text(expression.base)})^({_text(expression.exp)}))"
    if isinstance(expression, sympy.Function) and NAME.fullmatch(name := type(expression).__name__):
        return f"{name}({','.join(map(_text, expression.args))})"
    raise Fault(f"the SymPy object {brief(expression)} has no meaning in an amplitude")


def _check_order(factors: tuple[Any, ...]) -> None:
    """SymPy sorts commuting factors, so the order of Dirac matrices among them is already lost."""
    seen: set[Any] = set()
    for factor in factors:
        calls = [call for call in factor.atoms(sympy.Function) if type(call).__name__ in MATRICES + SPINORS]
        lines = {call.args[:1] for call in calls if call.is_commutative}
        if lines & seen:
            raise Fault('SymPy has reordered the Dirac matrices; define them as Function("g_", commutative=False)')
        seen |= lines


def _check_dummies(expression: Any) -> None:
    """Text has only names, so a Dummy would become one with any other symbol of its name."""
    symbols = expression.atoms(sympy.Symbol)
    counts = Counter(symbol.name for symbol in symbols)
    shared = [symbol.name for symbol in symbols if isinstance(symbol, sympy.Dummy) and counts[symbol.name] > 1]
    if shared:
        raise Fault(f"a Dummy and another symbol are both named {brief(min(shared))}; give each its own name")


def _check_symbols_commute(product: Any) -> None:
    """Every symbol of an amplitude commutes, so A*B - B*A would be read as zero."""
    ordered = _ordered_parts(product)
    names = [part.name for part in ordered if isinstance(part, sympy.Symbol)]
    if names and len(ordered) > 1:
        name = brief(min(names))
        raise Fault(
            f"symbols commute, so {name} would lose its place in a product; write a matrix as a function, "
            f'as Function("{name}", commutative=False)(1)'
        )


def _ordered_parts(expression: Any) -> set[Any]:
    """The symbols and calls, outside the arguments of any function, that were declared not to commute."""
    if expression.is_commutative:
        return set()
    if isinstance(expression, sympy.Symbol):
        return {expression}
    if isinstance(expression, sympy.Function):
        is_declared = all(argument.is_commutative for argument in expression.args)  # and not inherited from those
        return {expression} if is_declared else set()
    return {part for argument in expression.args for part in _ordered_parts(argument)}
