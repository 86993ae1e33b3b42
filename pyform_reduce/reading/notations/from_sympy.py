"""A SymPy expression as text in FORM's notation."""

from __future__ import annotations

import re
from typing import Any

import sympy

from ..fault import Fault, brief
from ..text.names import NAME


def sympy_text(expression: Any) -> str:
    """Symbols and functions keep their names, so `Symbol("k1.k2")` is a product and `Function("prop")` a propagator."""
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
        return f"({'+'.join(map(sympy_text, expression.args))})"
    if isinstance(expression, sympy.Mul):
        _check_order(expression.args)
        return f"({'*'.join(map(sympy_text, expression.args))})"
    if isinstance(expression, sympy.Pow):
        return f"(({sympy_text(expression.base)})^({sympy_text(expression.exp)}))"
    if isinstance(expression, sympy.Function) and NAME.fullmatch(name := type(expression).__name__):
        return f"{name}({','.join(map(sympy_text, expression.args))})"
    raise Fault(f"the SymPy object {brief(expression)} has no meaning in an amplitude")


def _check_order(factors: tuple[Any, ...]) -> None:
    """SymPy sorts commuting factors, so the order of Dirac matrices among them is already lost."""
    from .form import MATRICES, SPINORS

    seen: set[Any] = set()
    for factor in factors:
        calls = [call for call in factor.atoms(sympy.Function) if type(call).__name__ in MATRICES + SPINORS]
        lines = {call.args[:1] for call in calls if call.is_commutative}
        if lines & seen:
            raise Fault('SymPy has reordered the Dirac matrices; define them as Function("g_", commutative=False)')
        seen |= lines
