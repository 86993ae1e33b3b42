"""Python's expressions as typed values."""

from __future__ import annotations

import ast
import builtins
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from types import FunctionType
from typing import TYPE_CHECKING, Any, get_type_hints

from ..kernels import intrinsics
from .tree import (
    BuiltIn,
    ExactValue,
    KernelCall,
    KernelType,
    ListElement,
    ListType,
    NamedValue,
    NewRecord,
    OutsideSubset,
    RecordField,
    RecordType,
    TypedValue,
)
from .typing_rules import (
    BOOL,
    COMPLEX,
    FLOAT,
    INT,
    arithmetic,
    common_type,
    compared,
    converted,
    negated,
    number_type,
    power,
    truth,
)

if TYPE_CHECKING:
    from .library import KernelLibrary

_ARITHMETIC = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div"}
_INTEGER_ARITHMETIC = {ast.FloorDiv: "quotient", ast.Mod: "remainder"}
_COMPARISONS = {ast.Eq: "eq", ast.NotEq: "ne", ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge"}
_INTRINSIC_CONSTANTS = {"PI": FLOAT, "EPSILON": FLOAT, "NAN": FLOAT, "DIGITS": INT}


class ExpressionReader:
    """Reads the expressions of one function.

    Attributes:
        variables: the parameters and the local variables so far, by their names in Python.
    """

    def __init__(self, library: KernelLibrary, function: FunctionType, source: str) -> None:
        self.variables: dict[str, NamedValue] = {}
        self._library = library
        self._globals = function.__globals__
        self._lines = source.encode().splitlines()

    def value(self, node: ast.expr) -> TypedValue:
        """The value of an expression."""
        match node:
            case ast.Constant():
                return self._literal(node)
            case ast.Name(id=name):
                return self._named(name)
            case ast.BinOp(left=left, op=operator, right=right):
                return binary(operator, self.value(left), self.value(right))
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return negated(self.value(operand))
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return self.value(operand)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return BuiltIn(BOOL, "not", (truth(self.value(operand)),))
            case ast.BoolOp(op=connective, values=parts):
                name = "and" if isinstance(connective, ast.And) else "or"
                return _joined(name, [truth(self.value(part)) for part in parts])
            case ast.Compare(left=first, ops=operators, comparators=others):
                pairs = pairwise(map(self.value, [first, *others]))
                names = [_COMPARISONS[type(operator)] for operator in operators if type(operator) in _COMPARISONS]
                if len(names) == len(operators):
                    return _joined("and", [compared(name, *pair) for name, pair in zip(names, pairs, strict=True)])
            case ast.IfExp(test=test, body=body, orelse=orelse):
                choices = [self.value(body), self.value(orelse)]
                kind = common_type(choices)
                return BuiltIn(kind, "choose", (truth(self.value(test)), *(converted(one, kind) for one in choices)))
            case ast.Attribute(value=whole, attr=name):
                return _attribute(self.value(whole), name)
            case ast.Subscript(value=whole, slice=index):
                return _element(self.value(whole), converted(self.value(index), INT))
            case ast.Call(func=ast.Attribute(value=whole, attr="conjugate"), args=[]):
                return BuiltIn(COMPLEX, "conjugate", (converted(self.value(whole), COMPLEX),))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return self._call(name, [self.value(argument) for argument in arguments])
        raise OutsideSubset(f"cannot translate {ast.unparse(node)}")

    def annotated_type(self, node: ast.expr) -> KernelType:
        """The type that an annotation names."""
        match node:
            case ast.Subscript(value=ast.Name(id="list"), slice=element):
                return ListType(self.annotated_type(element))
            case ast.Name(id=name):
                return self._library.type_of(self._global(name))
        raise OutsideSubset(f"the type {ast.unparse(node)} is not one of the kernels'")

    def _literal(self, node: ast.Constant) -> TypedValue:
        if not isinstance(node.value, float | complex):
            return self._library.constant(repr(node.value), node.value)
        written = Fraction(self._lines[node.lineno - 1][node.col_offset : node.end_col_offset].decode().rstrip("jJ"))
        return (
            ExactValue(FLOAT, written) if isinstance(node.value, float) else ExactValue(COMPLEX, Fraction(0), written)
        )

    def _named(self, name: str) -> TypedValue:
        if name in self.variables:
            return self.variables[name]
        value = self._global(name)
        if name in _INTRINSIC_CONSTANTS and value is getattr(intrinsics, name):
            return BuiltIn(_INTRINSIC_CONSTANTS[name], f"constant_{name.lower()}")
        return self._library.constant(name, value)

    def _global(self, name: str) -> Any:
        for names in (self._globals, vars(builtins)):
            if name in names:
                return names[name]
        raise OutsideSubset(f"{name} is used before it has a value")

    def _call(self, name: str, operands: list[TypedValue]) -> TypedValue:
        callee = self._global(name)
        if isinstance(callee, FunctionType) and callee.__module__ == intrinsics.__name__:
            *parameters, result = map(self._library.type_of, get_type_hints(callee).values())
            return BuiltIn(result, callee.__name__, _passed(name, operands, parameters))
        if isinstance(callee, FunctionType):
            kernel = self._library.kernel(callee)
            return KernelCall(kernel.result, kernel.name, _passed(name, operands, [p.type for p in kernel.parameters]))
        if hasattr(callee, "_fields") and isinstance(record := self._library.type_of(callee), RecordType):
            return NewRecord(record, _passed(name, operands, [kind for _, kind in record.fields]))
        return _python_function(name, operands)


def binary(operator: ast.operator, left: TypedValue, right: TypedValue) -> TypedValue:
    """left operator right."""
    if type(operator) in _ARITHMETIC:
        return arithmetic(_ARITHMETIC[type(operator)], left, right)
    if type(operator) in _INTEGER_ARITHMETIC:
        return BuiltIn(INT, _INTEGER_ARITHMETIC[type(operator)], (converted(left, INT), converted(right, INT)))
    if isinstance(operator, ast.Pow) and isinstance(right, ExactValue) and right.type == INT:
        return power(left, int(right.real))
    raise OutsideSubset(f"cannot translate the operator {type(operator).__name__} for these operands")


def _python_function(name: str, operands: list[TypedValue]) -> TypedValue:
    kind = number_type(operands) if name != "len" else INT
    match name, operands:
        case "len", [whole] if isinstance(whole.type, ListType) and whole.type.length is not None:
            return ExactValue(INT, Fraction(whole.type.length))
        case "int", [value]:
            return converted(value, INT)
        case "float", [value]:
            return converted(value, FLOAT)
        case "complex", [value]:
            return converted(value, COMPLEX)
        case "complex", [real, imag]:
            return BuiltIn(COMPLEX, "make_complex", (converted(real, FLOAT), converted(imag, FLOAT)))
        case "abs", [value]:
            return BuiltIn(min(kind, FLOAT), "abs", (converted(value, kind),))
        case "min" | "max", [_, _, *_] if kind != COMPLEX:
            return _joined(name, [converted(value, kind) for value in operands])
    raise OutsideSubset(f"cannot translate this call of {name}")


def _passed(name: str, operands: list[TypedValue], parameters: list[KernelType]) -> tuple[TypedValue, ...]:
    if len(operands) != len(parameters):
        raise OutsideSubset(f"{name} takes {len(parameters)} values")
    return tuple(map(converted, operands, parameters))


def _joined(name: str, values: list[TypedValue]) -> TypedValue:
    kind = common_type(values)
    return reduce(lambda left, right: BuiltIn(kind, name, (left, right)), values)


def _attribute(whole: TypedValue, name: str) -> TypedValue:
    if isinstance(whole.type, RecordType) and name in dict(whole.type.fields):
        return RecordField(dict(whole.type.fields)[name], whole, name)
    if name in ("real", "imag"):
        return BuiltIn(FLOAT, f"{name}_part", (converted(whole, COMPLEX),))
    raise OutsideSubset(f"there is no field {name}")


def _element(whole: TypedValue, index: TypedValue) -> TypedValue:
    if not isinstance(whole.type, ListType) or (isinstance(index, ExactValue) and index.real < 0):
        raise OutsideSubset("only a list or a table has elements, and they count from 0")
    return ListElement(whole.type.element, whole, index)
