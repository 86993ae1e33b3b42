"""FeynCalc's three ways to write propagators, which differ in how they hold the mass."""

from __future__ import annotations

from typing import Any

from ...algebra.rational import ONE, ZERO, Rational
from ...algebra.vector import Vector
from ...core.tree import Dot, Node, Product, Scalar, Sum
from ..fault import Fault
from ..meaning import scalars
from ..meaning.factor import Factor
from ..meaning.meaning import Meaning, arguments
from ..meaning.products import power, product
from ..text.syntax import Syntax
from .options import without_options

SINGLE = ("PropagatorDenominator", "PD", "StandardPropagatorDenominator")
"""The heads of one propagator. Older versions of FeynCalc let them stand outside FeynAmpDenominator."""


def denominators(meaning: Meaning, call: Syntax) -> Factor:
    """A call of FAD, SFAD or FeynAmpDenominator, without the option Dimension, or of one of SINGLE."""
    if call.text in SINGLE:
        return _internal(meaning, call)
    read = {"FAD": _unsquared, "SFAD": _squared, "FeynAmpDenominator": _internal}[call.text]
    return product([read(meaning, part) for part in without_options(call, {"EtaSign": ("1",)}).parts])


def _unsquared(meaning: Meaning, line: Syntax) -> Factor:
    """`q`, `{q, m}` or `{q, m, power}`."""
    momentum, mass, exponent = _padded(line, 3, "{momentum, mass, power}")
    vector = meaning.vector(momentum)
    squared_mass = scalars.power(meaning.rational(mass, "a mass"), 2) if mass else ZERO
    return _raised(meaning, meaning.leaves.propagator(vector, squared_mass), exponent)


def _squared(meaning: Meaning, line: Syntax) -> Factor:
    """`{{q, linear part}, {m^2, sign of i0}, power}`, or with any of its later parts left out."""
    momenta, masses, exponent = _padded(line, 3, "{{momentum, 0}, {squared mass, 1}, power}")
    momentum, linear = _padded(momenta, 2, "{momentum, 0}")
    mass, sign = _padded(masses, 2, "{squared mass, 1}") if masses else (None, None)
    vector, squared_mass = meaning.vector(momentum), meaning.rational(mass, "a mass") if mass else ZERO
    _check_sign(sign)
    return _raised(meaning, _completed(meaning, vector, linear, squared_mass), exponent)


def _internal(meaning: Meaning, line: Syntax) -> Factor:
    if line.kind == "call" and line.text in ("PropagatorDenominator", "PD"):
        return _unsquared(meaning, line._replace(kind="list", parts=arguments(line, 1, 2, usage="PD[momentum, mass]")))
    if line.kind != "call" or line.text != "StandardPropagatorDenominator":
        raise Fault("expected PropagatorDenominator or StandardPropagatorDenominator", line.start)
    momentum, linear, added, last = arguments(line, 4, usage=f"{line.text}[momentum, 0, -m^2, {{power, 1}}]")
    exponent, sign = _padded(last, 2, "{power, 1}")
    vector, squared_mass = meaning.vector(momentum), -meaning.rational(added, "a mass")
    _check_sign(sign)
    return _raised(meaning, _completed(meaning, vector, linear, squared_mass), exponent)


def _completed(meaning: Meaning, momentum: Vector, linear: Syntax | None, squared_mass: Rational) -> Factor:
    """1/(momentum^2 + linear - squared_mass), with the square completed.

    For the momentum c q + k and w = v/(2c):  (c q + k)^2 + q.v = (c q + k + w)^2 - 2 k.w - w.w.
    """
    if linear is None:
        return meaning.leaves.propagator(momentum, squared_mass)
    loop, dot = meaning.declarations.loop, meaning.declarations.dot
    added = meaning.factor(linear)
    if added.rank > 1:
        raise Fault("the second entry of a propagator must be linear in the loop momentum", linear.start)
    slope, constant = _linear_form(meaning, added.node, linear)
    if not slope:
        return meaning.leaves.propagator(momentum, squared_mass - constant)
    if not meaning.leaves.has_loop(momentum):
        raise Fault("linear propagators are not supported: this one has no square of the loop momentum", linear.start)
    shift = slope * scalars.power(momentum.coefficient(loop) * 2, -1)
    squared_mass += dot(momentum.without(loop), shift) * 2 + dot(shift, shift) - constant
    return meaning.leaves.propagator(momentum + shift, squared_mass)


def _linear_form(meaning: Meaning, node: Node, place: Syntax) -> tuple[Vector, Rational]:
    """The v and c of a tree that is q.v + c. Its rank is at most 1."""
    loop = meaning.declarations.loop
    match node:
        case Scalar(value):
            return Vector(), value
        case Dot(Vector() as with_loop, Vector() as other):
            return other * with_loop.coefficient(loop), meaning.declarations.dot(with_loop.without(loop), other)
        case Sum(terms):
            forms = [_linear_form(meaning, term, place) for term in terms]
            return sum((v for v, _ in forms), Vector()), sum((c for _, c in forms), ZERO)
        case Product(factors):
            slope, constant = Vector(), ONE
            for v, c in (_linear_form(meaning, factor, place) for factor in factors):
                slope, constant = slope * c + v * constant, constant * c
            return slope, constant
    raise Fault("the second entry of a propagator holds only symbols and scalar products, as in 2 q.p", place.start)


def _padded(syntax: Syntax, length: int, usage: str) -> list[Any]:
    """The items of a list, or the one item that stands for it, and None for those left out."""
    is_list = syntax.kind == "list" or (syntax.kind, syntax.text) == ("call", "List")
    items = arguments(syntax, *range(1, length + 1), usage=usage) if is_list else (syntax,)
    return [*items, *[None] * (length - len(items))]


def _check_sign(sign: Syntax | None) -> None:
    if sign and sign.text != "1":
        raise Fault("only propagators with +i0 are supported", sign.start)


def _raised(meaning: Meaning, propagator: Factor, exponent: Syntax | None) -> Factor:
    return power(propagator, meaning.exponent(exponent)) if exponent else propagator
