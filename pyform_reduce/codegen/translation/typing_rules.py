"""Which type an operation has, and the conversions that its operands need."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from fractions import Fraction

from .tree import BuiltIn, ExactValue, KernelType, ListType, OutsideSubset, Primitive, TypedValue

BOOL, INT, FLOAT, COMPLEX = Primitive
_EXACT_ARITHMETIC = {"add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": operator.truediv}


def converted(value: TypedValue, wanted: KernelType) -> TypedValue:
    """The value as a `wanted`. Numbers only widen."""
    given = value.type
    if given == wanted or (isinstance(given, ListType) and ListType(given.element) == wanted):
        return value
    if not isinstance(given, Primitive) or not isinstance(wanted, Primitive) or given > wanted:
        raise OutsideSubset(f"{given!r} cannot become {wanted!r}")
    if isinstance(value, ExactValue):
        return ExactValue(wanted, value.real)
    narrower = converted(value, Primitive(wanted - 1))
    return BuiltIn(wanted, f"to_{wanted.name.lower()}", (narrower,))


def common_type(values: Sequence[TypedValue]) -> KernelType:
    """The narrowest type that all the values can take."""
    kinds = {value.type for value in values}
    numbers = [kind for kind in kinds if isinstance(kind, Primitive)]
    if numbers and len(numbers) == len(kinds):
        return max(numbers)
    if len(kinds) == 1 and (only := kinds.pop()) is not None:
        return only
    raise OutsideSubset("these values have no common type")


def number_type(values: Sequence[TypedValue], at_least: Primitive = INT) -> Primitive:
    """The common type of values that must be numbers."""
    kind = common_type(values)
    if not isinstance(kind, Primitive):
        raise OutsideSubset(f"{kind!r} is no number")
    return max(kind, at_least)


def arithmetic(name: str, left: TypedValue, right: TypedValue) -> TypedValue:
    """The operation "add", "sub", "mul" or "div". Real literals are combined exactly."""
    kind = number_type([left, right], FLOAT if name == "div" else INT)
    if isinstance(left, ExactValue) and isinstance(right, ExactValue) and kind != COMPLEX:
        return ExactValue(kind, Fraction(_EXACT_ARITHMETIC[name](left.real, right.real)))
    operands = tuple(converted(value, number_type([value], min(kind, FLOAT))) for value in (left, right))
    return BuiltIn(kind, name, operands)


def negated(value: TypedValue) -> TypedValue:
    """-value."""
    kind = number_type([value])
    if isinstance(value, ExactValue):
        return ExactValue(kind, -value.real, -value.imag)
    return BuiltIn(kind, "neg", (converted(value, kind),))


def power(base: TypedValue, exponent: int) -> TypedValue:
    """base ** exponent, by squaring."""
    one = ExactValue(number_type([base]), Fraction(1))
    if exponent < 0:
        return arithmetic("div", one, power(base, -exponent))
    if isinstance(base, ExactValue) and base.type != COMPLEX:
        return ExactValue(one.type, base.real**exponent)
    if exponent <= 1:
        return base if exponent else one
    even = BuiltIn(one.type, "square", (power(converted(base, one.type), exponent // 2),))
    return arithmetic("mul", even, base) if exponent % 2 else even


def compared(name: str, left: TypedValue, right: TypedValue) -> TypedValue:
    """The comparison "eq", "ne", "lt", "le", "gt" or "ge"."""
    kind = number_type([left, right])
    if kind == COMPLEX and name not in ("eq", "ne"):
        raise OutsideSubset("complex numbers have no order")
    return BuiltIn(BOOL, name, (converted(left, kind), converted(right, kind)))


def truth(value: TypedValue) -> TypedValue:
    """A value as a condition: a number is true unless it is zero."""
    return value if value.type == BOOL else compared("ne", value, ExactValue(INT, Fraction(0)))
