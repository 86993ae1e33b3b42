"""The declarations in the files of a UFO folder. The files are Python, and are parsed but never run."""

from __future__ import annotations

import ast
import warnings
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from types import UnionType
from typing import Any, NamedTuple

from ...errors import InputError
from ...reading import limits
from ...reading.fault import brief
from ...reading.files import read_text
from .expressions import ARITHMETIC, literal, plain_name

_POSITIONAL = {
    "Particle": ("pdg_code", "name", "antiname", "spin", "color", "mass", "width", "texname", "antitexname", "charge"),
    "Parameter": ("name", "nature", "type", "value", "texname", "lhablock", "lhacode"),
    "Coupling": ("name", "value", "order"),
    "Lorentz": ("name", "spins", "structure"),
    "Vertex": ("name", "particles", "color", "lorentz", "couplings"),
    "Function": ("name", "arguments", "expression"),
}
_FOR_OTHER_PROGRAMS = ("counterterm", "loop_particles")  # attributes of models for NLO in four dimensions


class UfoReference(NamedTuple):
    """The variable of another declaration, as in `Param.MZ`."""

    variable: str


@dataclass(frozen=True)
class UfoDeclaration:
    """`variable = Class(key=value, ...)`, with its keys in lower case. `x = y.anti()` has only the key "anti"."""

    variable: str
    place: str
    fields: dict[str, Any]

    def field(self, key: str, kind: type | UnionType) -> Any:
        """The value of a key that must be there, and be of this type."""
        if not isinstance(self.fields.get(key), kind):
            raise self.fault(f"its {key} is {'not understood' if key in self.fields else 'missing'}")
        return self.fields[key]

    def lookup(self, reference: object, table: dict[str, Any], kind: str) -> Any:
        """What a reference in this declaration stands for."""
        if not isinstance(reference, UfoReference) or reference.variable not in table:
            name = reference.variable if isinstance(reference, UfoReference) else brief(reference)
            raise self.fault(f"{name} is no {kind} of the model")
        return table[reference.variable]

    def fault(self, cause: str) -> InputError:
        """An error with the place of this declaration."""
        return InputError(f"{self.place}: {self.variable}: {cause}")


def read_declarations(path: Path, kind: str, strict: bool = True) -> list[UfoDeclaration]:
    """The objects of one class. Any statement that might make or change one in another way is refused, if strict."""
    try:
        with warnings.catch_warnings(action="ignore"):
            module = ast.parse(read_text(path, limits.CHARACTERS))
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}") from None
    except (ValueError, RecursionError, MemoryError):
        raise InputError(f"{path}: it cannot be parsed as Python") from None
    declarations = []
    for statement in module.body:
        place = f"{path}, line {statement.lineno}"
        match statement:
            case ast.Assign([ast.Name(variable)], ast.Call(ast.Attribute(ast.Name(other), "anti"), [], [])):
                declarations.append(UfoDeclaration(variable, place, {"anti": UfoReference(other)}))
            case ast.Assign([ast.Name(variable)], ast.Call(function, values, keywords)) if plain_name(function) == kind:
                fields = dict(zip(_POSITIONAL[kind], values, strict=False))
                fields |= {(keyword.arg or "**").lower(): keyword.value for keyword in keywords}
                if "**" in fields:
                    raise InputError(f"{place}: arguments passed with ** are not read")
                declarations.append(UfoDeclaration(variable, place, {key: _value(x) for key, x in fields.items()}))
            case _ if strict and not _is_harmless(statement):
                text = brief(ast.unparse(statement).partition("\n")[0])
                raise InputError(f"{place}: `{text}` is no plain declaration, and a model's files are never run")
    return declarations


def _is_harmless(statement: ast.stmt) -> bool:
    match statement:
        case ast.Import() | ast.ImportFrom() | ast.Pass() | ast.Expr(ast.Constant()):
            return True
        case ast.Assign([ast.Name()], ast.Constant()):
            return True
        case ast.Assign([ast.Attribute(attr=attribute)]):
            return attribute in _FOR_OTHER_PROGRAMS
        case ast.Try(body, handlers, orelse, finalbody):
            handled = [inner for handler in handlers for inner in handler.body]
            return all(map(_is_harmless, [*body, *handled, *orelse, *finalbody]))
    return False


def _value(node: ast.expr) -> object:
    """Numbers, texts, lists, dictionaries and references. Anything else stays a node, which no field accepts."""
    match node:
        case ast.Constant(str() | bool() | None as constant):
            return constant
        case _ if (number := literal(node)) is not None:
            return number
        case ast.BinOp(left, operation, right) if type(operation) in ARITHMETIC:
            first, second = _value(left), _value(right)
            if isinstance(first, Fraction) and isinstance(second, Fraction) and second:
                return ARITHMETIC[type(operation)](first, second)
        case ast.List(items) | ast.Tuple(items):
            return tuple(map(_value, items))
        case ast.Dict(keys, values) if all(isinstance(key, ast.Constant | ast.Tuple) for key in keys):
            return {_key(key): _value(value) for key, value in zip(keys, values, strict=True) if key}
        case ast.Attribute(ast.Name(), variable) | ast.Name(variable):
            return UfoReference(variable)
    return node


def _key(node: ast.expr) -> object:
    return tuple(map(literal, node.elts)) if isinstance(node, ast.Tuple) else _value(node)
