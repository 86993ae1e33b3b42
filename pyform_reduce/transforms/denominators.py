"""Whether a denominator of a result vanishes at irrational values, where no fraction near them would show it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from flint import acb, ctx, fmpq

from ..algebra.expression import evaluate
from ..algebra.generic import generic_value
from ..algebra.graph import PRIME
from ..algebra.rational import Rational
from ..core.model import Layers
from ..reading.points.irrational import IMAGINARY, PI, PRECISION, Undefined, enclosure, height
from ..results.vanishing import vanishing_factor


@dataclass(frozen=True, slots=True)
class _Ball:
    """A complex interval, which counts as zero if it holds zero."""

    value: acb

    def __bool__(self) -> bool:
        return not self.value.contains(0)

    def __add__(self, other: _Ball) -> _Ball:
        return _Ball(self.value + other.value)

    def __neg__(self) -> _Ball:
        return _Ball(-self.value)

    def __sub__(self, other: _Ball) -> _Ball:
        return _Ball(self.value - other.value)

    def __mul__(self, other: _Ball) -> _Ball:
        return _Ball(self.value * other.value)

    def __truediv__(self, other: _Ball) -> _Ball:
        return self * other**-1

    def __pow__(self, exponent: int) -> _Ball:
        if exponent < 0 and not self:
            raise ZeroDivisionError
        return _Ball(self.value**exponent)


def vanishing_denominator(layers: Layers, values: Mapping[str, Rational]) -> str | None:
    """The text of the first denominator that vanishes at the values, with generic values for all other names.

    One that is not zero is taken for it only if it is smaller by some 300 digits than the numbers could explain.
    """
    values = {**values, "i_": IMAGINARY, "pi_": PI}
    bits = 1024 + 16 * max(map(height, values.values()))
    known: dict[str, _Ball] = {}

    def variable(name: str) -> _Ball:
        if name not in known:
            try:
                ball = enclosure(values[name], bits) if name in values else acb(fmpq(generic_value(name), PRIME))
            except Undefined:
                ball = acb(0)
            known[name] = _Ball(ball)
        return known[name]

    def number(integer: int) -> _Ball:
        return _Ball(acb(integer))

    with PRECISION, ctx.workprec(bits):
        text = ""
        try:
            for label, text in layers.definitions:
                known[label] = evaluate(text, variable, number)
            for _, structures in layers.amplitudes:
                for text in structures.values():
                    evaluate(text, variable, number)
        except ZeroDivisionError:
            return vanishing_factor(text, variable, number, dict(layers.definitions))
    return None
