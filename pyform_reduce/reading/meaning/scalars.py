"""Exact numbers, and arithmetic on scalars that refuses to grow beyond the limits."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from math import comb, log10, prod
from typing import assert_never

from flint import fmpq, fmpz

from ...algebra.rational import IMAGINARY_UNIT, ONE, Rational
from ...algebra.vector import Vector
from ...core.tree import (
    Chirality,
    Coefficient,
    Dot,
    Epsilon,
    Function,
    Gamma,
    Node,
    Power,
    Product,
    Propagator,
    Scalar,
    Spinor,
    SplitMetric,
    Sum,
)
from .. import limits
from ..fault import Fault

_DIGITS = "digits in a number"
_COEFFICIENT_TERMS = 1000  # terms in the coefficient of a vector
_NUMBER = re.compile(r"([0-9]*)\.?([0-9]*)(?:`[0-9.]*)?(?:(?:[eE]|\*\^)([-+]?[0-9]+))?([jJ]?)")


@lru_cache(maxsize=256)
def number(token: str) -> Rational:
    """`12`, `80.4`, `1e-3`, `1.5*^-3` or `160j`, exactly."""
    match = _NUMBER.fullmatch(token)
    assert match is not None
    whole, decimals, exponent, imaginary = match.groups("0")
    shift = int(fmpz(exponent.removeprefix("+")))
    limits.require(len(whole + decimals) + abs(shift), limits.DIGITS, _DIGITS)
    value = Rational.of(fmpq(fmpz(whole + decimals)) * fmpq(10) ** (shift - len(decimals)))
    return value * Rational.variable(IMAGINARY_UNIT) if imaginary else value


def length(value: Rational) -> int:
    """The number of terms in the numerator or in the denominator, whichever has more."""
    return max(len(value.numerator), len(value.denominator))


@lru_cache(maxsize=256)
def power(base: Rational, exponent: int) -> Rational:
    """base^exponent. Raises Fault where it has no value, or would be too large to multiply out."""
    if not base and exponent <= 0:
        raise Fault("division by zero" if exponent else "0^0 has no value")
    if base and abs(exponent) > 1:
        _check_size_of_power(base, abs(exponent))
    return base**exponent


def _check_size_of_power(base: Rational, times: int) -> None:
    for part in (base.numerator, base.denominator):
        limits.require(int(part.total_degree()) * times, limits.DEGREE, "symbols in one term of a scalar")
        height = max(max(abs(int(c.p)), int(c.q)) for c in part.coeffs())
        digits = int(times * log10(len(part) * height))
        limits.require(digits, limits.DIGITS, _DIGITS)
        # Two bounds on the terms: the ways to choose `times` terms of the base, and the monomials within the degrees.
        choices = comb(len(part) + times - 1, times)
        monomials = prod(max(int(degree), 0) * times + 1 for degree in part.degrees())
        size = min(choices, monomials) * (1 + digits // 100)  # a hundred digits weigh as much as a term
        limits.require(size, limits.POLYNOMIAL, "terms in a power once it is multiplied out")


def multiplied_out(node: Node, limit: int = limits.POLYNOMIAL) -> Rational:
    """The value of a tree of scalars. Parts are combined in pairs, so that a long sum takes n log n steps."""
    match node:
        case Scalar(value):
            return value
        case Sum(parts):
            combine = operator.add
        case Product(parts):
            combine = operator.mul
        case (
            Power()
            | Dot()
            | SplitMetric()
            | Epsilon()
            | Gamma()
            | Chirality()
            | Spinor()
            | Propagator()
            | Coefficient()
            | Function()
        ):
            raise AssertionError(f"a {type(node).__name__} in a tree of scalars")
        case _:
            assert_never(node)
    values = [multiplied_out(part, limit) for part in parts]
    while len(values) > 1:
        unpaired = values[-1:] if len(values) % 2 else []
        pairs = zip(values[::2], values[1::2], strict=False)
        values = [combined(combine, a, b, limit) for a, b in pairs] + unpaired
    return values[0]


def mapped(node: Node, function: Callable[[Rational], Rational]) -> Node:
    """The tree with the function applied to each Scalar. What does not change stays the same object."""
    match node:
        case Scalar(value):
            new_value = function(value)
            return node if new_value is value else Scalar(new_value)
        case Sum(parts) | Product(parts):
            new_parts = tuple(mapped(part, function) for part in parts)
            return node if all(map(operator.is_, parts, new_parts)) else type(node)(new_parts)
        case Power(base, exponent):
            new_base = mapped(base, function)
            return node if new_base is base else Power(new_base, exponent)
        case (
            Dot()
            | SplitMetric()
            | Epsilon()
            | Gamma()
            | Chirality()
            | Spinor()
            | Propagator()
            | Coefficient()
            | Function()
        ):
            return node
        case _:
            assert_never(node)


def combined(
    combine: Callable[[Rational, Rational], Rational], a: Rational, b: Rational, limit: int = limits.POLYNOMIAL
) -> Rational:
    """The sum or the product of a and b. Raises Fault if it could have over `limit` terms, or passes another limit."""
    adds_polynomials = combine is operator.add and len(a.denominator) == len(b.denominator) == 1
    terms = length(a) + length(b) if adds_polynomials else length(a) * length(b)
    limits.require(terms, limit, "terms in a mass, divisor or other scalar that has to be multiplied out")
    limits.require(len({*a.ring.names, *b.ring.names}), limits.SYMBOLS, "different symbols in one scalar")
    value = combine(a, b)
    if value:
        degree = max(value.numerator.total_degree(), value.denominator.total_degree())
        limits.require(degree, limits.DEGREE, "symbols in one term of a scalar")
        limits.require(int(value.numerator.leading_coefficient().height_bits() * log10(2)), limits.DIGITS, _DIGITS)
    return value


def linear_combination(terms: Iterable[tuple[Rational, Vector]]) -> Vector:
    """The sum of factor * vector over the pairs."""
    totals: dict[str, Rational] = {}
    for factor, vector in terms:
        for name, value in vector.components:
            value = value if factor is ONE else combined(operator.mul, factor, value, _COEFFICIENT_TERMS)
            totals[name] = combined(operator.add, totals[name], value, _COEFFICIENT_TERMS) if name in totals else value
    return Vector.of(totals.items())


@lru_cache(maxsize=4096)
def symbol(name: str) -> Rational:
    """The variable of this name, but (4-d)/2 for `ep`."""
    return 2 - Rational.variable("d") / 2 if name == "ep" else Rational.variable(name)
