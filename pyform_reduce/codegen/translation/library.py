"""The kernels that some functions need, with their records and tables."""

from __future__ import annotations

import ast
import inspect
import textwrap
from collections.abc import Iterable
from fractions import Fraction
from types import FunctionType
from typing import Any, get_args, get_origin, get_type_hints

from .names import NameScope
from .statements import BodyReader
from .tree import ConstantTable, ExactValue, Kernel, KernelType, ListType, OutsideSubset, Primitive, RecordType
from .typing_rules import common_type, converted

_PRIMITIVES = {bool: Primitive.BOOL, int: Primitive.INT, float: Primitive.FLOAT, complex: Primitive.COMPLEX}
_MOST_DIGITS = 12  # a constant with more was rounded to double precision


class KernelLibrary:
    """Reads functions and all that they use.

    A function is read from its file, or from its attribute `kernel_source` if it was generated.

    Attributes:
        kernels: each after those that it calls.
        records: each after those that it holds.
        tables: the constant tuples.
    """

    def __init__(self, entries: Iterable[Any]) -> None:
        self.kernels: dict[FunctionType, Kernel] = {}
        self.records: dict[type, RecordType] = {}
        self.tables: dict[int, ConstantTable] = {}
        self._scope = NameScope()
        self._unfinished: set[FunctionType] = set()
        entries = list(entries)
        self._names = {entry: self._scope.new(entry.__name__) for entry in entries}  # entries keep their names
        for entry in entries:
            self.kernel(entry)

    def kernel(self, function: FunctionType) -> Kernel:
        """The function as a typed tree."""
        if function not in self.kernels:
            if function in self._unfinished:
                raise OutsideSubset(f"{function.__name__} calls itself")
            self._unfinished.add(function)
            source = getattr(function, "kernel_source", None) or textwrap.dedent(inspect.getsource(function))
            definition = ast.parse(source).body[0]
            if not isinstance(definition, ast.FunctionDef):
                raise OutsideSubset(f"{function.__name__} is not defined by def")
            name = self._names.get(function) or self._scope.new(function.__name__)
            self.kernels[function] = BodyReader(self, function, source).kernel(name, definition)
        return self.kernels[function]

    def type_of(self, annotation: Any) -> KernelType:
        """What an evaluated annotation means."""
        if annotation in _PRIMITIVES:
            return _PRIMITIVES[annotation]
        if get_origin(annotation) is list:
            return ListType(self.type_of(get_args(annotation)[0]))
        if not hasattr(annotation, "_fields"):
            raise OutsideSubset(f"the type {annotation} is not one of the kernels'")
        if annotation not in self.records:
            fields = tuple((name, self.type_of(hint)) for name, hint in get_type_hints(annotation).items())
            if any(isinstance(kind, ListType) for _, kind in fields):
                raise OutsideSubset(f"the record {annotation.__name__} holds a list")
            self.records[annotation] = RecordType(self._scope.new(annotation.__name__), fields)
        return self.records[annotation]

    def constant(self, name: str, value: object) -> ExactValue | ConstantTable:
        """A module's number, or tuple of numbers."""
        if not isinstance(value, tuple):
            return _exact(name, value)
        if id(value) not in self.tables:
            numbers = [_exact(name, item) for item in value]
            element = common_type(numbers)
            widened = tuple(number for item in numbers if isinstance(number := converted(item, element), ExactValue))
            self.tables[id(value)] = ConstantTable(ListType(element, len(value)), self._scope.new(name), widened)
        return self.tables[id(value)]


def _exact(name: str, value: object) -> ExactValue:
    match value:
        case bool():
            return ExactValue(Primitive.BOOL, Fraction(value))
        case int():
            return ExactValue(Primitive.INT, Fraction(value))
        case Fraction():
            return ExactValue(Primitive.FLOAT, value)
        case float():
            return ExactValue(Primitive.FLOAT, _unrounded(name, value))
        case complex():
            return ExactValue(Primitive.COMPLEX, _unrounded(name, value.real), _unrounded(name, value.imag))
    raise OutsideSubset(f"{name} is neither a number nor a tuple of numbers")


def _unrounded(name: str, value: float) -> Fraction:
    """The number that a float stands for: a short decimal, or a short binary fraction."""
    if float(f"{value:.{_MOST_DIGITS}g}") == value:
        return Fraction(repr(value))
    if value.hex().partition("p")[0].endswith("000000"):
        return Fraction(value)
    raise OutsideSubset(f"{name} holds {value}, which is rounded to double precision: give it as a Fraction")
