"""Exact numbers, and arithmetic on scalars that refuses to grow beyond the limits."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from math import comb, log10, prod

from flint import fmpq, fmpz

from ...algebra.rational import IMAGINARY_UNIT, ONE, Rational
from ...algebra.vector import Vector
from ...core.tree import Node, Power, Product, Scalar, Sum
from .. import limits
from ..fault import Fault

_DIGITS = "digits in a number"
_COEFFICIENT = 1000  # terms in the coefficient of a vector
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
    return max(len(value.numerator), len(value.denominator))


@lru_cache(maxsize=256)
def power(base: Rational, exponent: int) -> Rational:
    if not base and exponent <= 0:
        raise Fault("division by zero" if exponent else "0^0 has no value")
    times = abs(exponent)
    for part in (base.numerator, base.denominator) if base and times > 1 else ():
        degrees = [max(int(degree), 0) for degree in part.degrees()]
        limits.require(int(part.total_degree()) * times, limits.DEGREE, "symbols in one term of a scalar")
        digits = int(times * log10(len(part) * max(max(abs(int(c.p)), int(c.q)) for c in part.coeffs())))
        limits.require(digits, limits.DIGITS, _DIGITS)
        terms = min(comb(len(part) + times - 1, times), prod(degree * times + 1 for degree in degrees))
        limits.require(terms * (1 + digits // 100), limits.POLYNOMIAL, "terms in a power once it is multiplied out")
    return base**exponent


def multiplied_out(node: Node, limit: int = limits.POLYNOMIAL) -> Rational:
    """The value of a tree of scalars. Parts are combined in pairs, so that a long sum takes n log n steps."""
    if isinstance(node, Scalar):
        return node.value
    assert isinstance(node, Sum | Product)
    parts, combine = (node.terms, operator.add) if isinstance(node, Sum) else (node.factors, operator.mul)
    values = [multiplied_out(part, limit) for part in parts]
    while len(values) > 1:
        pairs = zip(values[::2], values[1::2], strict=False)
        values = [combined(combine, a, b, limit) for a, b in pairs] + values[len(values) // 2 * 2 :]
    return values[0]


def mapped(node: Node, function: Callable[[Rational], Rational]) -> Node:
    """The tree with the function applied to each Scalar. What does not change stays the same object."""
    if isinstance(node, Scalar):
        value = function(node.value)
        return node if value is node.value else Scalar(value)
    if isinstance(node, Power):
        base = mapped(node.base, function)
        return node if base is node.base else Power(base, node.exponent)
    if isinstance(node, Sum | Product):
        old = node.terms if isinstance(node, Sum) else node.factors
        new = tuple(mapped(part, function) for part in old)
        return node if all(map(operator.is_, old, new)) else type(node)(new)
    return node


def combined(
    combine: Callable[[Rational, Rational], Rational], a: Rational, b: Rational, limit: int = limits.POLYNOMIAL
) -> Rational:
    """The sum or the product."""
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
    totals: dict[str, Rational] = {}
    for factor, vector in terms:
        for name, value in vector.components:
            value = value if factor is ONE else combined(operator.mul, factor, value, _COEFFICIENT)
            totals[name] = combined(operator.add, totals[name], value, _COEFFICIENT) if name in totals else value
    return Vector.of(totals.items())


@lru_cache(maxsize=4096)
def symbol(name: str) -> Rational:
    return 2 - Rational.variable("d") / 2 if name == "ep" else Rational.variable(name)
