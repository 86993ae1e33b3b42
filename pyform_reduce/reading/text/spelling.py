"""A call as text in the notation of results, and the plain name that stands for it where it is used as a symbol."""

from __future__ import annotations

import re
from collections.abc import Container

from ..fault import Fault
from ..meaning import scalars
from .names import NAME, plain_name
from .syntax import Syntax

ROOTS = frozenset({"Sqrt", "sqrt", "sqrt_"})
"""The square root, as Mathematica, SymPy and FORM name it."""

_REAL_FUNCTIONS = ("log", "ln", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan", "abs")
ELEMENTARY = frozenset(
    {
        *ROOTS,
        *_REAL_FUNCTIONS,
        *(name.capitalize() for name in _REAL_FUNCTIONS),
        *("ln_", "li2_", "sin_", "cos_", "tan_", "abs_", "conjg_"),
        *("Li2", "li2", "polylog", "PolyLog", "ArcSin", "ArcCos", "ArcTan", "ArcTanh", "Zeta", "zeta"),
    }
)
"""Functions of numbers, as FORM, SymPy and Mathematica name them."""

QUOTED = ("SMP", "FCGV")
"""FeynCalc's heads around the name of a symbol: SMP["m_e"] is m_e."""

_BINDING = {"sum": 1, "negative": 1, "product": 2, "power": 3, "dot": 4}
_TIGHTEST = 5
_SMALL_EXPONENT = re.compile(r"[0-9]{1,3}|\(-[0-9]{1,3}\)")


def is_root(syntax: Syntax) -> bool:
    """Whether it is a square root of one argument."""
    return syntax.kind == "call" and syntax.text in ROOTS and len(syntax.parts) == 1


def with_names(syntax: Syntax, heads: Container[str]) -> Syntax:
    """The syntax with a plain name in place of each call of these functions."""
    if syntax.kind == "call" and syntax.text in heads:
        return Syntax("name", plain_name(spelling(syntax)), (), syntax.start)
    if not syntax.parts:
        return syntax
    return syntax._replace(parts=tuple(with_names(part, heads) for part in syntax.parts))


def spelling(syntax: Syntax, binding: int = 0) -> str:
    """The text without spaces and with round brackets. It is put in brackets if it binds no tighter than `binding`."""
    kind, parts = syntax.kind, syntax.parts
    own = _BINDING.get(kind, _TIGHTEST)
    if kind == "number":
        text = str(scalars.number(syntax.text))
        if not text.isdigit():  # 1.5 has become 3/2
            own = _BINDING["product"]
    elif kind in ("name", "string") and NAME.fullmatch(syntax.text):
        text = syntax.text
    elif kind in ("call", "list", "rule") and NAME.fullmatch(syntax.text):
        text = f"{syntax.text}({','.join(map(spelling, parts))})"
    elif kind == "negative":
        text = "-" + spelling(parts[0], own)
    elif kind == "sum":
        terms = (spelling(part) if part.kind == "negative" else "+" + spelling(part, own) for part in parts)
        text = "".join(terms).lstrip("+")
    elif kind == "product":
        text = "".join(map(_with_operator, parts)).lstrip("*")
    elif kind == "power" and _SMALL_EXPONENT.fullmatch(exponent := spelling(parts[1], own)):
        text = f"{spelling(parts[0], own)}^{exponent}"
    elif kind == "dot" and [part.kind for part in parts] == ["name", "name"]:
        text = f"{parts[0].text}.{parts[1].text}"
    else:
        raise Fault(
            "the argument of an unknown function holds only numbers, names, products a.b of two names, functions, "
            "+ - * / and powers with a small integer exponent",
            syntax.start,
        )
    return f"({text})" if own <= binding else text


def _with_operator(factor: Syntax) -> str:
    """A factor of a product, after its * or /."""
    if factor.kind == "inverse":
        return "/" + spelling(factor.parts[0], _BINDING["product"])
    return "*" + spelling(factor, _BINDING["product"])
