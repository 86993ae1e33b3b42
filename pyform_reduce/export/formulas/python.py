"""A formula as a Python module that needs nothing but SymPy."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from ...formulas.finite.numerical import C0, D0
from ...formulas.record import ByStructure, FormulaRecord
from ...formulas.view import users_view
from ..notes import commented
from .terms import NAMED_FUNCTIONS, remarks
from .text import PlainText

_ABOUT = "amplitudes[name][structure][order in ep] is an expression. C0 and D0, if any is left, have no values here."


class _SourcePrinter(StrPrinter):  # type: ignore[misc]
    """Users' names stand only in strings, and no fraction becomes a float."""

    def _print_Symbol(self, symbol: Any) -> str:
        return f"Symbol({symbol.name!r})"

    def _print_Rational(self, number: Any) -> str:
        return f"Rational({number.p}, {number.q})"

    def _print_Function(self, call: Any) -> str:
        name = type(call).__name__
        head = f"Function({name!r})" if isinstance(call, AppliedUndef | C0 | D0) else name
        return f"{head}({self.stringify(call.args, ', ')})"


def module(record: FormulaRecord) -> Iterator[str]:
    """The format "sympy", in pieces. The named functions are written out."""
    yield commented(["Written by pyform-reduce.", *remarks(record, PlainText(record).expression(record.scale))], "#")
    yield commented([_ABOUT], "#") + "from sympy import *\n"
    parts = {"amplitudes": record.orders, "ultraviolet": record.ultraviolet, "infrared": record.infrared}
    for name, entries in parts.items():
        if entries is not None:
            yield f"\n{name} = {_source(users_view(record.layers, entries), 0)}\n"


def _source(value: ByStructure | Any, depth: int) -> str:
    if isinstance(value, dict):
        indent = "    " * depth
        lines = (f"{indent}    {key!r}: {_source(entry, depth + 1)},\n" for key, entry in value.items())
        return f"{{\n{''.join(lines)}{indent}}}"
    if value.is_Integer:
        return f"Integer({value})"
    calls = {call: call.rewrite(sympy.log) for call in value.atoms(*NAMED_FUNCTIONS)}
    return str(_SourcePrinter().doprint(value.xreplace(calls)))
