"""A model's expressions, which have Python's syntax. They are parsed into a tree, and never run."""

from __future__ import annotations

import ast
import operator
import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import mpmath

from ...reading.fault import brief

MAX_EXPONENT = 100


class UnsupportedError(Exception):
    """A part of a model that cannot be used. It becomes an InputError once a process needs that part."""


class ModelFunction(NamedTuple):
    """A function that the model defines."""

    arguments: tuple[str, ...]
    body: str


def parsed(text: str) -> ast.expr:
    """The tree of an expression."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise UnsupportedError(f"`{brief(text)}`, which is no expression") from None


def literal(node: ast.expr) -> Fraction | None:
    """The value of a real number with its sign. A decimal counts as it is written."""
    match node:
        case ast.Constant(value=int() | float() as number) if abs(number) < 1e300:
            return Fraction(repr(number + 0))
        case ast.UnaryOp(op=ast.USub(), operand=operand) if (size := literal(operand)) is not None:
            return -size
    return None


def plain_name(node: ast.expr) -> str | None:
    """`sqrt` for both `sqrt` and `cmath.sqrt`."""
    match node:
        case ast.Name(id=name) | ast.Attribute(value=ast.Name(id="cmath" | "math"), attr=name):
            return name
    return None


ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_COMPARISONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_ELEMENTARY = "sqrt exp log log10 sin cos tan sec csc cot asin acos atan asec acsc sinh cosh tanh asinh acosh atanh"
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(mpmath, name) for name in _ELEMENTARY.split()},
    "abs": abs,
    "complex": lambda real, imaginary=0: real + imaginary * mpmath.j,
    "complexconjugate": mpmath.conj,
    "re": mpmath.re,
    "im": mpmath.im,
}
_ZERO_AT_ZERO = {"sqrt", "sin", "tan", "asin", "atan", "sinh", "tanh", "abs", "complex", "complexconjugate", "re", "im"}


def numerical_value(node: ast.expr, value_of: Callable[[str], Any], functions: Mapping[str, ModelFunction]) -> Any:
    """The value as a number of mpmath, at its working precision."""

    def value(part: ast.expr) -> Any:
        if (number := literal(part)) is not None:
            return mpmath.mpf(number.numerator) / number.denominator
        match part:
            case ast.Constant(value=complex() as imaginary):
                return mpmath.j * mpmath.mpf(repr(imaginary.imag))
            case ast.Attribute() if plain_name(part) == "pi":
                return +mpmath.pi
            case ast.Name(id=name):
                return value_of(name)
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return -value(operand) if isinstance(sign, ast.USub) else value(operand)
            case ast.BinOp(op=ast.Pow(), left=base, right=right):
                exponent = value(right)
                if abs(exponent) > MAX_EXPONENT:
                    raise UnsupportedError(f"an exponent above {MAX_EXPONENT}")
                return value(base) ** exponent
            case ast.BinOp(op=operation, left=left, right=right) if type(operation) in ARITHMETIC:
                return ARITHMETIC[type(operation)](value(left), value(right))
            case ast.Attribute(value=inner, attr="real" | "imag" as component):
                return getattr(value(inner), component)
            case ast.Call(func=ast.Attribute(value=inner, attr="conjugate"), args=[]):
                return mpmath.conj(value(inner))
            case ast.Call(func=function, args=arguments, keywords=[]) if name_of_function := plain_name(function):
                return call(name_of_function, [value(argument) for argument in arguments])
            case ast.IfExp(test=test, body=body, orelse=otherwise):
                return value(body if value(test) else otherwise)
            case ast.Compare(left=left, ops=[relation], comparators=[right]) if type(relation) in _COMPARISONS:
                return _COMPARISONS[type(relation)](value(left), value(right))
        raise UnsupportedError(f"the expression `{brief(ast.unparse(part))}`")

    def call(name: str, arguments: list[Any]) -> Any:
        if name in _FUNCTIONS:
            return _FUNCTIONS[name](*arguments)
        if name not in functions or len(arguments) != len(functions[name].arguments):
            raise UnsupportedError(f"the function {name}")
        local = dict(zip(functions[name].arguments, arguments, strict=True))
        others = {other: function for other, function in functions.items() if other != name}
        return numerical_value(parsed(functions[name].body), lambda x: local[x] if x in local else value_of(x), others)

    return value(node)


def vanishes(node: ast.expr, is_zero: Callable[[str], bool]) -> bool:
    """Whether the expression is zero for any values of the names that are not."""
    match node:
        case ast.Constant(value=number):
            return number == 0
        case ast.Name(id=name):
            return is_zero(name)
        case ast.UnaryOp(op=ast.USub() | ast.UAdd(), operand=inner):
            return vanishes(inner, is_zero)
        case ast.BinOp(op=ast.Add() | ast.Sub(), left=left, right=right):
            return vanishes(left, is_zero) and vanishes(right, is_zero)
        case ast.BinOp(op=ast.Mult(), left=left, right=right):
            return vanishes(left, is_zero) or vanishes(right, is_zero)
        case ast.BinOp(op=ast.Div(), left=left, right=right):
            return vanishes(left, is_zero) and not vanishes(right, is_zero)
        case ast.BinOp(op=ast.Pow(), left=base, right=exponent):
            return vanishes(base, is_zero) and (literal(exponent) or 0) > 0
        case ast.Call(func=function, args=arguments) if plain_name(function) in _ZERO_AT_ZERO:
            return all(vanishes(argument, is_zero) for argument in arguments)
    return False
