"""The arithmetic of numbers in a point, and of the functions in a result that can be given a number."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial, reduce
from types import MappingProxyType

from ...algebra.rational import IMAGINARY_UNIT, ONE, Rational
from ..fault import Fault, brief
from ..meaning import scalars
from ..text.preparation import is_mathematica
from ..text.syntax import Syntax, parse
from .elementary import FUNCTIONS, power
from .irrational import IMAGINARY, PI, Undefined, is_number, with_real_denominator

_WRAPPERS = ("SMP", "FCGV", "SmallVariable")  # each stands for its argument
_ONLY_IN_FORM = re.compile(rf"\b(?:{'|'.join(FUNCTIONS)})\(|\b[0-9.]+[eEdD][-+]?[0-9]|\b[0-9.]+[jJ]\b|\*\*")
_CONSTANTS = {IMAGINARY_UNIT: IMAGINARY, "pi_": PI}
_SIGNS = {"sum": "+", "product": "*", "power": "^", "dot": "."}


class Unknown(Fault):
    """A name, product or call has no value."""

    def __init__(self, name: str, position: int | None = None) -> None:
        super().__init__(f"{brief(name)} has no value", position)
        self.name = name


def formula(text: str, square_is_round: bool = False) -> Syntax:
    """The syntax of a text in FORM's notation or Mathematica's. Calls may have square brackets in both.

    `square_is_round` settles that `f(x)` beside `g[x]` is a call, and not a product as in Mathematica.
    """
    text = re.sub(r'(?<=[\[(,])(\s*)"(\w+)"', r"\1 \2 ", text)
    if not is_mathematica(text):
        return _unwrapped(parse(text, mathematica=False))
    if square_is_round or _ONLY_IN_FORM.search(text):
        return _unwrapped(parse(text.replace("[", "(").replace("]", ")"), mathematica=False))
    return _unwrapped(parse(text, mathematica=True))


def _unwrapped(syntax: Syntax) -> Syntax:
    """Without the heads that only stand for their argument, and with Li2(x) for PolyLog(2,x)."""
    parts = tuple(map(_unwrapped, syntax.parts))
    if syntax.kind == "call" and syntax.text in _WRAPPERS and len(parts) == 1:
        return parts[0]
    if syntax.kind == "call" and syntax.text in ("PolyLog", "polylog") and len(parts) == 2 and parts[0].text == "2":
        return syntax._replace(text="Li2", parts=parts[1:])
    return syntax._replace(parts=parts)


def spelling(syntax: Syntax, calls: Mapping[str, str] = MappingProxyType({})) -> str:
    """One text for all ways to type a name, product or call. `calls` has the spellings of plain names."""

    def operand(part: Syntax) -> str:
        text = spelling(part, calls)
        return f"({text})" if part.kind == "sum" or (syntax.kind == "power" and part.parts) else text

    if syntax.kind in ("call", "list", "rule"):
        head = "sqrt" if syntax.text in ("Sqrt", "sqrt_") else syntax.text
        return f"{head}({','.join(spelling(part, calls) for part in syntax.parts)})"
    if syntax.kind == "negative":
        return f"-{operand(syntax.parts[0])}"
    if syntax.kind == "inverse":
        return f"1/({spelling(syntax.parts[0], calls)})"
    if syntax.kind in _SIGNS:
        return _SIGNS[syntax.kind].join(map(operand, syntax.parts)).replace("+-", "-")
    return calls.get(syntax.text, syntax.text)


def is_elementary(syntax: Syntax) -> bool:
    """Whether it is a call of a function that can be computed, such as `sqrt(x)`."""
    return syntax.kind == "call" and syntax.text in FUNCTIONS and len(syntax.parts) == 1


def operands(syntax: Syntax) -> Iterator[Syntax]:
    """The names, products and calls whose values `calculated` asks for."""
    if syntax.kind in ("name", "dot", "call") and not is_elementary(syntax):
        if syntax.text not in _CONSTANTS:
            yield syntax
    else:
        for part in syntax.parts:
            yield from operands(part)


def calculated(syntax: Syntax, value_of: Callable[[Syntax], Rational]) -> Rational:
    """The exact value. `value_of` gives those of the `operands`, or raises Unknown."""
    try:
        if syntax.kind == "number":
            return scalars.number(syntax.text)
        if syntax.kind == "name" and syntax.text in _CONSTANTS:
            return _CONSTANTS[syntax.text]
        if syntax.kind in ("name", "dot", "call") and not is_elementary(syntax):
            return value_of(syntax)
        return with_real_denominator(_applied(syntax, [calculated(part, value_of) for part in syntax.parts]))
    except ZeroDivisionError:
        raise Undefined("division by zero", syntax.start) from None
    except Fault as fault:
        raise fault.at(syntax.start) from None


def _applied(syntax: Syntax, values: list[Rational]) -> Rational:
    """The value of an operation or an elementary function, from the values of its parts."""
    match syntax.kind:
        case "sum":
            return reduce(partial(scalars.combined, operator.add), values)
        case "product":
            return reduce(partial(scalars.combined, operator.mul), values)
        case "negative":
            return -values[0]
        case "inverse":
            return ONE / values[0]
        case "power" if values[0] and values[1].constant is not None and values[1].constant.q == 1:
            return power(*values)  # also of a symbol
        case "power" | "call" if not all(map(is_number, values)):
            raise Unknown(spelling(syntax))
        case "power":
            return power(*values)
        case "call":
            return FUNCTIONS[syntax.text](values[0])
    raise Fault("expected a number")
