"""FeynCalc's three ways to write propagators, which differ in how they hold the mass."""

from __future__ import annotations

from ...algebra.rational import ZERO, Rational
from ...algebra.vector import Vector
from ..fault import Fault
from ..meaning import scalars
from ..meaning.division import as_quadratic, completed_square
from ..meaning.factor import Factor
from ..meaning.meaning import Meaning, arguments
from ..meaning.products import power, product
from ..text.syntax import Syntax
from .options import without_options

SINGLE = ("PropagatorDenominator", "PD", "StandardPropagatorDenominator")
"""The heads of one propagator. Older versions of FeynCalc let them stand outside FeynAmpDenominator."""


def denominators(meaning: Meaning, call: Syntax) -> Factor:
    """The propagators of FAD, SFAD, FeynAmpDenominator or one of SINGLE, in a call without the option Dimension."""
    if call.text in SINGLE:
        return _internal(meaning, call)
    read = {"FAD": _unsquared, "SFAD": _squared, "FeynAmpDenominator": _internal}[call.text]
    return product([read(meaning, part) for part in without_options(call, {"EtaSign": ("1",)}).parts])


def _unsquared(meaning: Meaning, line: Syntax) -> Factor:
    """`q`, `{q, m}` or `{q, m, power}`."""
    momentum, (mass, exponent) = _padded(line, 3, "{momentum, mass, power}")
    vector = meaning.vector(momentum)
    squared_mass = scalars.power(meaning.rational(mass, "a mass"), 2) if mass else ZERO
    return _raised(meaning, meaning.leaves.propagator(vector, squared_mass), exponent)


def _squared(meaning: Meaning, line: Syntax) -> Factor:
    """`{{q, linear part}, {m^2, sign of i0}, power}`, or with any of its later parts left out."""
    momenta, (masses, exponent) = _padded(line, 3, "{{momentum, 0}, {squared mass, 1}, power}")
    momentum, (linear,) = _padded(momenta, 2, "{momentum, 0}")
    mass, (sign,) = _padded(masses, 2, "{squared mass, 1}") if masses else (None, [None])
    vector, squared_mass = meaning.vector(momentum), meaning.rational(mass, "a mass") if mass else ZERO
    _check_sign(sign)
    return _raised(meaning, _with_linear_part(meaning, vector, linear, squared_mass), exponent)


def _internal(meaning: Meaning, line: Syntax) -> Factor:
    """`PD[q, m]`, or `StandardPropagatorDenominator[q, linear part, -m^2, {power, sign of i0}]`."""
    if line.kind == "call" and line.text in ("PropagatorDenominator", "PD"):
        return _unsquared(meaning, line._replace(kind="list", parts=arguments(line, 1, 2, usage="PD[momentum, mass]")))
    if line.kind != "call" or line.text != "StandardPropagatorDenominator":
        raise Fault("expected PropagatorDenominator or StandardPropagatorDenominator", line.start)
    momentum, linear, added, last = arguments(line, 4, usage=f"{line.text}[momentum, 0, -m^2, {{power, 1}}]")
    exponent, (sign,) = _padded(last, 2, "{power, 1}")
    vector, squared_mass = meaning.vector(momentum), -meaning.rational(added, "a mass")
    _check_sign(sign)
    return _raised(meaning, _with_linear_part(meaning, vector, linear, squared_mass), exponent)


def _with_linear_part(meaning: Meaning, momentum: Vector, linear: Syntax | None, squared_mass: Rational) -> Factor:
    """1/(momentum^2 + linear - squared_mass), where `linear` is of the form q.v + c."""
    if linear is None:
        return meaning.leaves.propagator(momentum, squared_mass)
    added = meaning.factor(linear)
    if added.rank > 1:
        raise Fault("the second entry of a propagator must be linear in the loop momentum", linear.start)
    try:
        _, slope, constant = as_quadratic(added.node, meaning.leaves)
    except Fault:
        cause = "the second entry of a propagator holds only symbols and scalar products, as in 2 q.p"
        raise Fault(cause, linear.start) from None
    if not slope:
        return meaning.leaves.propagator(momentum, squared_mass - constant)
    if not meaning.leaves.has_loop(momentum):
        raise Fault("linear propagators are not supported: this one has no square of the loop momentum", linear.start)
    return completed_square(momentum, slope, squared_mass - constant, meaning.leaves)


def _padded(syntax: Syntax, length: int, usage: str) -> tuple[Syntax, list[Syntax | None]]:
    """The first item of a list and the others, with None for those left out. A single item may stand for its list."""
    is_list = syntax.kind == "list" or (syntax.kind, syntax.text) == ("call", "List")
    items = arguments(syntax, *range(1, length + 1), usage=usage) if is_list else (syntax,)
    left_out = [None] * (length - len(items))
    return items[0], [*items[1:], *left_out]


def _check_sign(sign: Syntax | None) -> None:
    if sign and sign.text != "1":
        raise Fault("only propagators with +i0 are supported", sign.start)


def _raised(meaning: Meaning, propagator: Factor, exponent: Syntax | None) -> Factor:
    return power(propagator, meaning.exponent(exponent)) if exponent else propagator
