"""The points of a compiled result that are left to `evaluate`: to be computed, refused or warned of."""

from __future__ import annotations

import cmath
import time
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy
from numpy.typing import NDArray

from ...algebra.rational import Rational
from ...codegen.runtime.machine import Machine
from ...codegen.runtime.passes import CompiledPasses
from ...codegen.runtime.points import GivenArray, PointGrid
from ...codegen.runtime.tables import FIVE_DIMENSIONAL, ON_CUT, REFUSED, ROUNDED
from ...errors import Error, InputError
from ...numerics.kinematics import kinematics_at
from ...numerics.laurent import Values
from ...reading.points.irrational import IMAGINARY
from ...reading.points.point import Point
from ...transforms.conditions import warn
from ...transforms.relations import Relations
from ..evaluation import Evaluation

MOST_DIGITS = 15
_NOISE = 10  # a series within this many errors of zero may be zero
_SAMPLE, _LONG_SECONDS = 5, 120  # after so many points, a wait of this length is announced


class Rescue:
    """Mends the output of the compiled passes.

    Attributes:
        causes: why a point has no value, by its index in the caller's arrays.
    """

    def __init__(
        self,
        evaluation: Evaluation,
        machine: Machine,
        arrays: Sequence[GivenArray],
        grid: PointGrid,
        found: CompiledPasses,
    ) -> None:
        self._evaluation, self._machine, self._arrays, self._grid = evaluation, machine, arrays, grid
        self._output, self._passes = found
        self.causes: dict[tuple[int, ...], str] = {}

    def refuse_bad_input(self) -> None:
        """Raises the InputError of `evaluate` at the first point that has one."""
        for number in numpy.flatnonzero(self._output.flags & REFUSED).tolist():
            self._evaluate(number, refusing=True)

    def warn(self, relations: Relations, warned: set[int]) -> None:
        """Gives the warnings of `evaluate` at the first point that has each flag, unless the flag is in `warned`."""
        raised = int(numpy.bitwise_or.reduce(self._output.flags))
        for flag in (ROUNDED, ON_CUT, FIVE_DIMENSIONAL):
            if not raised & flag or flag in warned:
                continue
            warned.add(flag)
            point = self._point(int(numpy.flatnonzero(self._output.flags & flag)[0]))
            if flag == FIVE_DIMENSIONAL:
                warn(
                    "some products are not those of four-dimensional momenta, which the reduction of six or more "
                    "lines assumes; give 4-vectors, or set d_dimensional in the job"
                )
            elif point is not None:
                with suppress(Error):  # the point has no value then
                    values = kinematics_at(point, relations).values  # this warns of rounded components
                    for call in relations.spellings.computed.values():
                        if flag == ON_CUT and relations.number(call, values) is not None:
                            relations.warn_of_cuts(call, values)

    def reach(self, digits: int) -> None:
        """Evaluates each point that has fewer digits, unless only vanishing series are to blame."""
        poor = numpy.flatnonzero((self._output.digits < digits) & (self._passes < 3))
        left = self._without_vanishing(poor, digits).tolist() if len(poor) else []
        start = time.monotonic()
        for done, number in enumerate(left, 1):
            self._evaluate(number)
            if done == _SAMPLE and (seconds := (time.monotonic() - start) / done * (len(left) - done)) > _LONG_SECONDS:
                warn(
                    f"{len(left)} points are left to `evaluate`, which will take about {seconds / 60:.0f} minutes; "
                    "passes=2 gives them with the digits that they have"
                )

    def _without_vanishing(self, poor: NDArray[numpy.intp], digits: int) -> NDArray[numpy.intp]:
        """The points that stay poor once series that vanish are set to zero.

        No precision shows that a sum of masters is zero. Of the points where double-double cannot tell a series from
        zero, `evaluate` gets those with the largest and the smallest error. A series that had merely lost all its
        digits would show there. If it is zero at both, it is taken for zero at the others.
        """
        values, errors, all_digits, _ = self._output
        sizes, own_errors = abs(values[poor]).max(axis=2), errors[poor]
        is_poor = ~(own_errors <= 10.0**-digits * sizes)
        may_vanish = is_poor & (sizes <= _NOISE * own_errors) & (self._passes[poor] == 2)[:, None]
        can_be_spared = may_vanish.any(axis=1) & (may_vanish == is_poor).all(axis=1)
        is_zero = numpy.zeros_like(may_vanish)
        witnesses: set[int] = set()
        for row in numpy.flatnonzero(may_vanish[can_be_spared].any(axis=0)):
            places = numpy.flatnonzero(may_vanish[:, row] & can_be_spared)
            extremes = poor[places[[own_errors[places, row].argmax(), own_errors[places, row].argmin()]]].tolist()
            for number in set(extremes) - witnesses:
                self._evaluate(number)
            witnesses.update(extremes)
            is_zero[places, row] = not values[extremes, row].any()
        is_open = ~numpy.isin(poor, list(witnesses))
        is_spared = is_open & can_be_spared & (is_zero == is_poor).all(axis=1)
        places, rows = numpy.nonzero(is_zero & is_spared[:, None])
        values[poor[places], rows] = 0
        relative = numpy.divide(own_errors, sizes, out=numpy.zeros_like(sizes), where=~is_poor & (sizes > 0))
        worst = relative[is_spared].max(axis=1, initial=10.0**-MOST_DIGITS)
        all_digits[poor[is_spared]] = numpy.floor(-numpy.log10(worst))
        return poor.compress(is_open & ~is_spared)

    def _evaluate(self, number: int, refusing: bool = False) -> None:
        values, errors, digits, _ = self._output
        self._passes[number] = 3
        values[number], errors[number], digits[number] = complex("nan+nanj"), numpy.inf, 0
        index, point = self._grid.index(number), self._point(number)
        if point is None:
            self.causes[index] = "a value of the point is not finite"
            return
        try:
            self._store(number, self._evaluation.at(point))
        except Error as error:
            if refusing and isinstance(error, InputError):
                place = f"point {list(index)}: " if index else ""
                raise InputError(f"{place}{error}") from None
            self.causes[index] = str(error).partition("\n")[0]

    def _store(self, number: int, found: Values) -> None:
        values, errors, digits, _ = self._output
        orders = self._machine.orders
        for (amplitude, structure), row in self._machine.rows.items():
            series = found[amplitude].get(structure)
            if series is None:
                raise Error(f"{structure} is a number here but not at other points: give values for all its factors")
            if min(series) < orders.start:
                raise Error(f"this point has a pole 1/ep^{-min(series)}, which others lack; `evaluate` gives it")
            terms = [series.get(order, 0j) for order in orders]
            if not all(map(cmath.isfinite, terms)) or (any(map(any, map(series.decimals, series))) and _is_tiny(terms)):
                raise Error("the value is outside the range of double precision; `evaluate` gives it")
            values[number, row] = terms
        errors[number] = 2.0**-52 * abs(values[number]).max(axis=1)
        digits[number] = MOST_DIGITS

    def _point(self, number: int) -> Point | None:
        """The exact values of the doubles. None if one is nan or infinite."""
        scalars, vectors = {}, {}
        for array, numbers in zip(self._arrays, self._grid.point(number), strict=True):
            if not all(map(cmath.isfinite, numbers)):
                return None
            exact = tuple(Rational.of(Fraction(z.real)) + IMAGINARY * Rational.of(Fraction(z.imag)) for z in numbers)
            if array.is_vector:
                vectors[array.key] = exact
            else:
                scalars[array.key] = exact[0]
        return Point(scalars, vectors, auxiliary=frozenset({*scalars, *vectors}))  # unused names have had their warning


def _is_tiny(terms: Sequence[complex]) -> bool:
    return max(map(abs, terms)) < 1e-307
