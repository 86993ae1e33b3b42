"""Conditions that a job and a point put on the same names: solving the linear ones, and verifying all."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import arb

from ..algebra.rational import IMAGINARY_UNIT, ONE, ZERO, Rational, variable_order
from ..errors import InputError, InputWarning
from ..reading.points.irrational import Undefined, enclosure, is_number

_FLOAT_ERROR = 1e-14  # of a value that a program has worked out in double precision
_NOTICEABLE = 1e-3  # of a product, if rounded components miss it by this much


class ContradictionError(InputError):
    """Values of a point do not agree with each other and the job."""


class Condition(NamedTuple):
    """The job makes `name` equal to `expression`, and the point makes it `value`."""

    name: str
    expression: Rational
    value: Rational
    slack: arb | None = None  # by how much a value from rounded components may miss
    is_redundant: bool = False  # the result never reads `value`, so the error of a float in it does no harm


def solutions(
    conditions: Sequence[Condition], values: Mapping[str, Rational], kept: Collection[str] = ()
) -> dict[str, Rational]:
    """The further numbers that follow from linear conditions, exact ones first. None is solved for a name in `kept`."""
    return {name: value for name, value in _eliminate(conditions, values, kept).items() if is_number(value)}


def _eliminate(
    conditions: Sequence[Condition], values: Mapping[str, Rational], kept: Collection[str] = ()
) -> dict[str, Rational]:
    """Gaussian elimination: each condition is solved for one name, in terms of those that are still open."""
    solved: dict[str, Rational] = {}
    for condition in sorted(conditions, key=lambda c: (c.slack is not None, len(c.expression.variables))):
        rest = _expression_at(condition, values, solved) - condition.value
        for name in sorted(rest.variables - {IMAGINARY_UNIT, *kept}, key=variable_order, reverse=True):
            if (solution := _root(rest, name)) is not None:
                with suppress(ZeroDivisionError):  # an earlier condition cannot hold then, as `verify` will find
                    solved = {key: old.substitute({name: solution}) for key, old in solved.items()} | {name: solution}
                break
    return solved


def _root(rest: Rational, name: str) -> Rational | None:
    """The value of `name` at which `rest` is zero, if it enters the numerator linearly, times a number."""
    position = rest.ring.names.index(name)
    if rest.numerator.degrees()[position] != 1:
        return None
    above = type(rest)(rest.ring, rest.numerator)
    constant = above.substitute({name: ZERO})
    slope = above.substitute({name: ONE}) - constant
    return -constant / slope if slope and is_number(slope) else None


def _expression_at(condition: Condition, values: Mapping[str, Rational], solved: Mapping[str, Rational]) -> Rational:
    try:
        return condition.expression.substitute(values).substitute(solved)
    except ZeroDivisionError:
        raise InputError(
            f"the job has {condition.name} = {condition.expression}, which is infinite at this point"
        ) from None


def verify(conditions: Sequence[Condition], values: Mapping[str, Rational]) -> None:
    """Raises ContradictionError for a condition that fails, whatever the names without a value may be."""
    solved = _eliminate(conditions, values)
    for condition in conditions:
        name, expression, value, slack, is_redundant = condition
        expected = _expression_at(condition, values, solved)
        if not is_number(expected) or not (expected - value):
            continue
        if is_redundant:
            slack = _FLOAT_ERROR * (size(value) + _largest_term(expression, values))
        miss = size(expected - value)
        wanted = _decimal(expected) if is_number(expression) else f"{expression} = {_decimal(expected)}"
        if slack is None or miss > slack:
            by = f" by {miss.str(2, radius=False)}" if _decimal(expected) == _decimal(value) else ""
            raise ContradictionError(
                f"the point gives {name} = {_decimal(value)}, which contradicts {name} = {wanted}{by}; "
                "leave out a value that follows from the others"
            )
        if expected and not is_redundant and "." in name and miss > _NOTICEABLE * size(expected):
            warn(f"the components give {name} = {_decimal(value)}; they count as rounded, and {wanted} is used")


def _largest_term(expression: Rational, values: Mapping[str, Rational]) -> arb:
    """The size of the largest term, which sets the rounding error of a sum that cancels."""
    ring, largest = expression.ring, arb(0)
    for exponents, coefficient in expression.numerator.terms():
        term = type(expression)(ring, ring.context.from_dict({exponents: coefficient}), expression.denominator)
        if is_number(value := term.substitute(values)):
            largest = largest.max(size(value))
    return largest


def size(number: Rational) -> arb:
    """About the modulus, and zero for what cannot be told from it."""
    try:
        return enclosure(number).abs_upper()
    except Undefined:
        return arb(0)


def _decimal(number: Rational) -> str:
    value = complex(enclosure(number)) if size(number) > 0 else 0j
    return f"{value if value.imag else value.real:.10g}"


def warn(message: str) -> None:
    """Issues an InputWarning about the point."""
    warnings.warn(message, InputWarning, stacklevel=2)
