"""The values of CA, CF and TF at a point: CA = N, CF = (N^2 - 1)/(2 N) and TF = 1/2."""

from __future__ import annotations

from collections.abc import Mapping

from ..algebra.rational import ONE, ZERO, Rational
from ..core.model import Header
from ..reading.points.irrational import is_number
from .conditions import Condition, verify, warn
from .relations import read_rational

CASIMIRS = ("CA", "CF", "TF")
_TWO = Rational.of(2)


def with_casimirs(header: Header, values: Mapping[str, Rational]) -> dict[str, Rational]:
    """The values, with those of the Casimirs and of N that follow. Raises ContradictionError.

    Where N has a value, a given Casimir must agree with it. Otherwise N is CA, and the others are taken as given.
    """
    if not header.casimirs:
        return dict(values)
    group = read_rational(header.colour).substitute(values)
    if is_number(group):
        found = _casimirs(group)
        given = [name for name in found if name in values]
        verify([Condition(name, found[name], values[name], is_redundant=True) for name in given], {})
        return {**values, **found}
    found = {"TF": ONE / _TWO}
    if "CA" in values:
        found = _casimirs(values["CA"])
        if header.colour.isidentifier():
            found[header.colour] = values["CA"]
    if odd := [name for name in CASIMIRS if name in found and values.get(name, found[name]) != found[name]]:
        warn(f"{odd[0]} is taken as given, but the colour algebra was done in SU(N), where it is {found[odd[0]]}")
    return {**found, **values}


def _casimirs(n: Rational) -> dict[str, Rational]:
    found = {"CA": n, "TF": ONE / _TWO}
    if n != ZERO:
        found["CF"] = (n * n - ONE) / (_TWO * n)
    return found
