"""Rational functions of ep modulo a prime, and the coefficients of a result as such."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from typing import TypeAlias

from flint import nmod, nmod_poly

from ...algebra.expression import evaluate
from ...core.model import Header, Layers, Master
from ...core.structure import SCALAR, Structure
from ..claims import Claims
from ..integrand import Integrand

STRUCTURE_DIMENSION = 10
"""The d of a point, in which structures get their numbers. Any even one serves that is well above 4."""


class EpFunction:
    """A quotient of polynomials in ep, in lowest terms. It mixes with the numbers of its field."""

    __slots__ = ("above", "below")

    def __init__(self, above: nmod_poly, below: nmod_poly | None = None) -> None:
        if below is None:
            below = above**0
        elif below.is_zero():
            raise ZeroDivisionError("division by zero")
        elif not below.is_one():
            common = above.gcd(below) * below.leading_coefficient()
            above, below = above // common, below // common
        self.above, self.below = above, below

    def __add__(self, other: Value) -> EpFunction:
        if not isinstance(other, EpFunction):
            return EpFunction(self.above + self.below * other, self.below)
        if self.below == other.below:
            return EpFunction(self.above + other.above, self.below)
        return EpFunction(self.above * other.below + other.above * self.below, self.below * other.below)

    def __mul__(self, other: Value) -> EpFunction:
        if not isinstance(other, EpFunction):
            return EpFunction(self.above * other, self.below)
        return EpFunction(self.above * other.above, self.below * other.below)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> EpFunction:
        return EpFunction(-self.above, self.below)

    def __sub__(self, other: Value) -> EpFunction:
        return self.__add__(-other)

    def __rsub__(self, other: nmod) -> EpFunction:
        return (-self).__add__(other)

    def __truediv__(self, other: Value) -> EpFunction:
        if not other:
            raise ZeroDivisionError("division by zero")
        return self.__mul__(other**-1)

    def __rtruediv__(self, other: nmod) -> EpFunction:
        return (self**-1).__mul__(other)

    def __pow__(self, exponent: int) -> EpFunction:
        if exponent < 0:
            return EpFunction(self.below**-exponent, self.above**-exponent)
        return EpFunction(self.above**exponent, self.below**exponent)

    def __bool__(self) -> bool:
        return not self.above.is_zero()


Value: TypeAlias = EpFunction | nmod
"""What does not depend on ep stays a number, which is much quicker."""


def vanishes_through(value: Value, order: int) -> bool:
    """Whether the Laurent series has no term up to and including ep^order."""
    if not value:
        return True
    if not isinstance(value, EpFunction):
        return order < 0
    return _lowest_power(value.above) - _lowest_power(value.below) > order


def _lowest_power(polynomial: nmod_poly) -> int:
    return next(power for power, coefficient in enumerate(polynomial.coeffs()) if coefficient)


class SeriesPoint:
    """The point of an Integrand, at which d = 4 - 2 ep stays a variable of the coefficients.

    Structures do not count as functions of ep. They take the numbers that the exact check gives them.
    """

    def __init__(self, integrand: Integrand) -> None:
        self.declarations, self.point = integrand.declarations, integrand.point
        self.ep = EpFunction(nmod_poly([0, 1], self.point.prime))
        self._claims = Claims(integrand)
        self.variable = cache(self._variable)

    def scalar(self, text: str) -> Value:
        """An expression without labels, such as an argument of a master."""
        return evaluate(text, self.variable, self.point.number)

    def structure(self, structure: Structure) -> nmod:
        """The number for a structure in d dimensions."""
        return self._claimed(structure, "1")

    def coefficients(self, layers: Layers, master: Callable[[Master], Value]) -> dict[str, Mapping[Structure, Value]]:
        """For each amplitude the coefficients of its structures, with these values of the masters."""
        labels = {label: master(integral) for label, integral in layers.masters.items()}

        def value(text: str) -> Value:
            return evaluate(
                text, lambda name: labels[name] if name in labels else self.variable(name), self.point.number
            )

        for label, text in layers.definitions:
            labels[label] = value(text)
        return {name: {key: value(text) for key, text in parts.items()} for name, parts in layers.amplitudes}

    def _variable(self, name: str) -> Value:
        if name == "ep":
            return self.ep
        if name == "d":
            return self.ep * self.point.number(-2) + self.point.number(4)
        return self._claimed(SCALAR, name)

    def _claimed(self, structure: Structure, coefficient: str) -> nmod:
        term = Layers(Header(), {}, (), (("term", {structure: coefficient}),))
        return self._claims.residues(term, ["term"], self.point.one)["term"]
