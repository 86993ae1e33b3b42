"""FeynCalc's parameters, and what may stand inside a function that passes through."""

from __future__ import annotations

from collections.abc import Mapping

from ..fault import Fault, brief
from ..meaning.factor import Factor
from ..meaning.meaning import Value
from ..text.syntax import Syntax
from . import feyncalc_heads as heads
from . import loop_functions
from .feyncalc_commands import is_command

_INERT = heads.OPERATORS | {"SMP", "Momentum", "Complex", "Rational", "Sqrt", "Subscript"}
MEANINGFUL = (heads.READ | heads.REFUSED.keys() | loop_functions.HEADS) - _INERT
"""Heads whose meaning would be lost inside a function that passes through."""


def parameter_name(call: Syntax, declared: Mapping[str, Value]) -> Syntax:
    """The symbol that `SMP["m_e"]` or `FCGV["MZ"]` stands for."""
    if [part.kind for part in call.parts] != ["string"]:
        raise Fault(f'write {call.text}["name"]', call.start)
    name = call.parts[0].text
    written = f'{call.text}["{brief(name)}"]'
    if not name.isidentifier():
        raise Fault(f"{written} is no plain name; write a symbol of letters, digits and _ for it", call.start)
    if name in ("D", "I", "Pi", "ep", "GA5") or (name in declared and not isinstance(declared[name], Factor)):
        raise Fault(f"{written} is the symbol {name}, and that name has another meaning here; rename one", call.start)
    if call.text == "SMP" and name in heads.POLES and name not in declared:
        raise Fault(f'{written} is a pole in the dimension; put {name} = "1/ep" under [substitutions]', call.start)
    return call.parts[0]._replace(kind="name")


def as_passed(call: Syntax, declared: Mapping[str, Value]) -> Syntax:
    """The call as it passes through. Raises Fault where it would hide a matrix, a regulator or a command."""
    for part in call.walk():
        if part.kind == "call" and part.text not in heads.KNOWN and is_command(part.text):
            cause = f"{brief(part.text)} is a command of FeynCalc; let FeynCalc carry it out, and give the result"
            raise Fault(cause, part.start)
        if part.kind == "name" and (part.text == "GA5" or part.text in heads.REFUSED_SYMBOLS):
            raise Fault(f"{part.text} stands inside the function {brief(call.text)}, where it is lost", part.start)
        is_colour_matrix = part.kind == "call" and part.text in heads.MATRICES
        if is_colour_matrix and call.text in heads.SCALARS - {"SUNTrace"}:
            raise Fault(f"{call.text} of the matrix {part.text} is not supported; write SUNTF with indices", part.start)
    return call._replace(parts=tuple(_unwrapped(part, declared) for part in call.parts))


def _unwrapped(syntax: Syntax, declared: Mapping[str, Value]) -> Syntax:
    """With `FCGV["x"]` and `SmallVariable[x]` as x, and a product of colour matrices as a call of Dot."""
    if syntax.kind == "call" and syntax.text == "FCGV":
        return parameter_name(syntax, declared)
    parts = tuple(_unwrapped(part, declared) for part in syntax.parts)
    if syntax.kind == "call" and syntax.text == "SmallVariable" and len(parts) == 1:
        return parts[0]
    if syntax.kind == "dot" and all(part.kind == "call" and part.text in heads.MATRICES for part in parts):
        return Syntax("call", "Dot", parts, syntax.start)
    return syntax._replace(parts=parts)
