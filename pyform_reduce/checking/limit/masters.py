"""A Laurent series for each master, which is random but for these facts:

- A0 = m^2/ep + finite, and B0 = 1/ep + finite, unless they are scaleless.
- C0 and D0 have poles only where they are soft or collinear (`algebra/infrared.py`).
- D00 and E00, the box and the pentagon in 6 - 2 ep dimensions, are finite unless their Cayley determinant vanishes.
  Their exact reductions then give a divergent D0 in terms of triangles, and E0 in terms of boxes.

What holds for random series with these properties holds for the integrals, whatever their values are.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from flint import nmod, nmod_mat

from ...algebra.arguments import line_count
from ...algebra.infrared import infrared_order, infrared_regions
from ...core.cayley import cayley_of_arguments
from ...core.model import Layers, Master
from ...core.structure import SCALAR
from .series import SeriesPoint, Value

_ORDERS = 12  # random ones in a series; a coefficient would need a pole as deep to see the end


class Reduced(NamedTuple):
    """An exact result whose amplitudes are single functions."""

    layers: Layers
    integrals: Mapping[str, Master]  # for each amplitude, the master that it belongs to


class MasterSeries:
    """The series of the masters at one point."""

    def __init__(self, at: SeriesPoint) -> None:
        self._at = at
        self._known: dict[Master, Value] = {}

    def __call__(self, master: Master) -> Value:
        """The same series each time."""
        if master not in self._known:
            self._known[master] = self._free(master)
        return self._known[master]

    def relate(self, six_dimensional: Reduced) -> None:
        """Takes the reductions of D00, or of E00, for some masters. Boxes must come first, before any is asked for.

        Each is slope * master + rest, and is finite.
        """
        layers, integrals = six_dimensional
        point, largest = self._at.point, set(integrals.values())
        rests = self._at.coefficients(layers, lambda master: point.zero if master in largest else self(master))
        slopes = self._at.coefficients(layers, lambda master: point.one if master in largest else point.zero)
        for name, master in integrals.items():
            slope, y = slopes[name].get(SCALAR), self._cayley(master)
            is_finite_box = len(y) == 4 and not _infrared_poles(y)
            if slope and not is_finite_box and nmod_mat(y, point.prime).det():
                self._known[master] = (self._finite() - rests[name].get(SCALAR, point.zero)) / slope

    def _free(self, master: Master) -> Value:
        y, ep = self._cayley(master), self._at.ep
        if not any(map(any, y)):
            return self._at.point.zero
        if len(y) == 1:
            return self._finite() + y[0][0] / 2 / ep
        if len(y) == 2:
            return self._finite() + ep**-1
        return self._finite() / ep ** _infrared_poles(y)

    def _finite(self) -> Value:
        series: Value = self._at.point.zero
        for _ in range(_ORDERS):
            series = self._at.ep * series + self._at.point.draw()
        return series

    def _cayley(self, master: Master) -> list[list[nmod]]:
        arguments: list[nmod] = [self._at.scalar(argument) for argument in master.arguments]
        return cayley_of_arguments(line_count(master.name), arguments, self._at.point.zero)


def _infrared_poles(y: list[list[nmod]]) -> int:
    return infrared_order(infrared_regions([[not entry for entry in row] for row in y]))
