"""FeynCalc's three ways to write propagators, which differ in how they hold the mass."""

from __future__ import annotations

from typing import Any

from ...algebra.rational import ZERO
from .. import scalars
from ..factor import Factor
from ..fault import Fault
from ..meaning import Meaning, arguments
from ..products import power, product
from ..syntax import Syntax


def denominators(meaning: Meaning, call: Syntax) -> Factor:
    read = {"FAD": _unsquared, "SFAD": _squared, "FeynAmpDenominator": _internal}[call.text]
    for option in (part for part in call.parts if part.kind == "rule"):
        if [part.text for part in option.parts] not in (["Dimension", "D"], ["EtaSign", "1"]):
            raise Fault(f"{call.text} takes no option but Dimension -> D and EtaSign -> 1", option.start)
    return product([read(meaning, part) for part in call.parts if part.kind != "rule"])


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
    _check_standard(linear, sign)
    vector = meaning.vector(momentum)
    return _raised(
        meaning, meaning.leaves.propagator(vector, meaning.rational(mass, "a mass") if mass else ZERO), exponent
    )


def _internal(meaning: Meaning, line: Syntax) -> Factor:
    if line.kind == "call" and line.text in ("PropagatorDenominator", "PD"):
        return _unsquared(meaning, line._replace(kind="list", parts=arguments(line, 1, 2, usage="PD[momentum, mass]")))
    if line.kind != "call" or line.text != "StandardPropagatorDenominator":
        raise Fault("expected PropagatorDenominator or StandardPropagatorDenominator", line.start)
    momentum, linear, added, last = arguments(line, 4, usage=f"{line.text}[momentum, 0, -m^2, {{power, 1}}]")
    exponent, sign = _padded(last, 2, "{power, 1}")
    _check_standard(linear, sign)
    vector = meaning.vector(momentum)
    return _raised(meaning, meaning.leaves.propagator(vector, -meaning.rational(added, "a mass")), exponent)


def _padded(syntax: Syntax, length: int, usage: str) -> list[Any]:
    """The items of a list, or the one item that stands for it, and None for those left out."""
    items = arguments(syntax, *range(1, length + 1), usage=usage) if syntax.kind == "list" else (syntax,)
    return [*items, *[None] * (length - len(items))]


def _check_standard(linear: Syntax | None, sign: Syntax | None) -> None:
    if linear and linear.text != "0":
        raise Fault("linear propagators are not supported; if there is a square too, complete it", linear.start)
    if sign and sign.text != "1":
        raise Fault("only propagators with +i0 are supported", sign.start)


def _raised(meaning: Meaning, propagator: Factor, exponent: Syntax | None) -> Factor:
    return power(propagator, meaning.exponent(exponent)) if exponent else propagator
