"""The numbers that helicity amplitudes are computed with: complex balls at one point, or arrays over many."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

from ...algebra.rational import Rational
from ...errors import Error

Number: TypeAlias = Any
"""It has + - * /, `abs`, `.real`, `.imag` and `.conjugate()`. A Python integer can stand for one."""

Momentum: TypeAlias = tuple[Number, Number, Number, Number]
"""Any four-vector, by its upper components: energy, then x, y and z."""


class Arithmetic(Protocol):
    """What the operators of a `Number` do not cover. A condition is a truth value, or an array of them."""

    i: Number
    rounding: Number  # the relative error of one operation
    tolerance: Number  # what may be left of terms that cancel, relative to them

    def number(self, value: Rational) -> Number:
        """An exact number."""

    def sqrt(self, value: Number) -> Number:
        """The root of a number that is not negative."""

    def function(self, name: str, argument: Number) -> Number:
        """The principal value of an elementary function."""

    def estimate(self, value: Number) -> Number:
        """The number without its error."""

    def is_zero(self, value: Number) -> Any:
        """The condition that the number cannot be told from zero."""

    def is_less(self, left: Number, right: Number) -> Any:
        """The condition that one real number is below another."""

    def choose(self, condition: Any, if_true: Number, if_false: Number) -> Number:
        """The one or the other, point by point. What is not chosen may be undefined."""

    def refuse(self, condition: Any, cause: Callable[..., str], *values: Number) -> None:
        """Raises InputError where the condition holds. `cause` gets the values at that point, as Python numbers."""

    def doubt(self, condition: Any, error: Error) -> None:
        """Reports a failed test. Balls raise the error, and arrays hand those points on to the balls."""


def dot(a: Momentum, b: Momentum) -> Number:
    """The product in the metric (+, -, -, -)."""
    return a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]


def combine(terms: list[tuple[Number, Momentum]]) -> Momentum:
    """The sum of the vectors, each with its weight."""
    energy, x, y, z = (sum(weight * vector[mu] for weight, vector in terms) for mu in range(4))
    return energy, x, y, z
