"""A kernel after reading: each value has its type, and each conversion is spelled out."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from typing import Literal

Precision = Literal["double", "double-double"]


class Primitive(IntEnum):
    """Each type of number widens to those after it."""

    BOOL = 0
    INT = 1
    FLOAT = 2
    COMPLEX = 3


@dataclass(frozen=True)
class RecordType:
    """A `NamedTuple` class."""

    name: str
    fields: tuple[tuple[str, KernelType], ...]


@dataclass(frozen=True)
class ListType:
    """A list. That of a parameter has no known length."""

    element: KernelType
    length: int | None = None


KernelType = Primitive | RecordType | ListType


@dataclass(frozen=True)
class ExactValue:
    """A literal or a constant: real + i imag."""

    type: Primitive
    real: Fraction
    imag: Fraction = Fraction(0)


@dataclass(frozen=True)
class NamedValue:
    """A parameter or a local variable."""

    type: KernelType
    name: str


@dataclass(frozen=True)
class ConstantTable:
    """A tuple of numbers from a module."""

    type: ListType
    name: str
    values: tuple[ExactValue, ...]


@dataclass(frozen=True)
class ListElement:
    """whole[index]."""

    type: KernelType
    whole: TypedValue
    index: TypedValue


@dataclass(frozen=True)
class RecordField:
    """whole.name."""

    type: KernelType
    whole: TypedValue
    name: str


@dataclass(frozen=True)
class NewRecord:
    """A record from the values of its fields."""

    type: RecordType
    fields: tuple[TypedValue, ...]


@dataclass(frozen=True)
class BuiltIn:
    """An operator, a conversion or an intrinsic. Arithmetic may mix a real operand with a complex one."""

    type: KernelType
    name: str
    operands: tuple[TypedValue, ...] = ()


@dataclass(frozen=True)
class KernelCall:
    """The call of another kernel. It has no type if that returns nothing."""

    type: KernelType | None
    name: str
    operands: tuple[TypedValue, ...]


TypedValue = ExactValue | NamedValue | ConstantTable | ListElement | RecordField | NewRecord | BuiltIn | KernelCall


@dataclass(frozen=True)
class Store:
    """target = value."""

    target: TypedValue
    value: TypedValue


@dataclass(frozen=True)
class Branch:
    """if condition: then, else: otherwise."""

    condition: TypedValue
    then: Steps
    otherwise: Steps


@dataclass(frozen=True)
class WhileLoop:
    """while condition: body."""

    condition: TypedValue
    body: Steps


@dataclass(frozen=True)
class CountedLoop:
    """for counter in range(start, stop, step). The body changes neither `counter` nor `stop`."""

    counter: NamedValue
    start: TypedValue
    stop: TypedValue
    step: int
    body: Steps


@dataclass(frozen=True)
class Jump:
    """A way out of a loop or a function. Only "return" may have a value."""

    kind: Literal["break", "continue", "return"]
    value: TypedValue | None = None


KernelStep = Store | Branch | WhileLoop | CountedLoop | Jump | KernelCall
Steps = tuple[KernelStep, ...]


@dataclass(frozen=True)
class Kernel:
    """One function."""

    name: str
    summary: str
    parameters: tuple[NamedValue, ...]
    result: KernelType | None
    variables: tuple[NamedValue, ...]
    body: Steps


class OutsideSubset(Exception):
    """A kernel holds what cannot be translated. That is a fault of the package, never of a user's input."""
