"""The points of a scan from compiled code, wherever that settles every digit that `evaluate` would give."""

from __future__ import annotations

import time
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from importlib.util import find_spec
from typing import TYPE_CHECKING

from flint import acb, acb_poly, arb, fmpq

from ..algebra.rational import ONE, Rational
from ..core.model import Layers
from ..core.structure import SCALAR, Structure
from ..errors import Error, InputError
from ..numerics.exact import ExactScalar, real_and_imaginary
from ..numerics.kinematics import scalar
from ..numerics.laurent import Values
from ..numerics.layers import Evaluator, Key, Numbers
from ..numerics.precision import round_with_certainty
from ..numerics.refinement import Refinement
from ..numerics.series import BallSeries
from ..reading.points.irrational import PRECISION, Irrational
from ..reading.points.point import Point
from ..transforms.relations import Relations
from .evaluation import Evaluation

if TYPE_CHECKING:
    from ..codegen.runtime.kinematics import GivenName
    from ..codegen.runtime.machine import Machine

_MOST_DIGITS = 20
_MARGIN = 1024  # the errors are estimates, and a scan promises each digit
_NO_SMALL_ZEROS = 128  # with this spread, a part counts as zero only if it is exactly so
_LOAD_SECONDS, _BUILD_SECONDS = 0.5, 20.0  # compiled code is used if the rest of the scan would take longer


class _Unsettled(Exception):
    """Double-double does not settle the digits at this point."""


class ScanEvaluation(Evaluation):
    """An evaluation that turns to compiled code once that promises to pay. The values do not depend on whether it does.

    Each point is read, checked and warned of as in `evaluate`. Only the sum of masters is replaced.
    """

    _points_left = 0
    _compiled: _CompiledSeries | None = None
    _general_numbers: Numbers | None = None  # of the present point, unless the job was reduced again there

    def expect(self, points: int) -> None:
        """Announces how many points will follow."""
        can_compile = self._layers.masters and self._order <= 0 and self._digits <= _MOST_DIGITS and find_spec("numpy")
        self._points_left = points if can_compile else 0

    def _evaluator(self, layers: Layers, numbers: Numbers) -> Evaluator | Refinement:
        self._general_numbers = numbers if layers is self._layers else None
        return super()._evaluator(layers, numbers)

    def _values(self, evaluator: Evaluator | Refinement) -> Values:
        if self._compiled and self._general_numbers:
            with suppress(_Unsettled):
                return self._compiled.values(self._general_numbers, self._digits, self._order)
        start = time.process_time()
        values = super()._values(evaluator)
        if self._points_left > 0:
            self._points_left -= 1
            self._compile_if_it_pays((time.process_time() - start) * self._points_left)
        return values

    def _compile_if_it_pays(self, seconds_left: float) -> None:
        if seconds_left < _LOAD_SECONDS:
            return
        from ..codegen.runtime.library import compiled_library, is_library_built

        cache = self._reduction.get("cache", True)
        if seconds_left < _BUILD_SECONDS and not is_library_built(cache):
            return
        self._points_left = 0
        with suppress(Error):  # without a compiler, or for a result that compiled code does not take
            compiled_library(cache)
            try:
                self._compiled = _CompiledSeries(self._layers)
            except InputError:
                self._compiled = self._in_the_limit()

    def _in_the_limit(self) -> _CompiledSeries | None:
        """For a job whose exact result needs masters beyond ep^0."""
        if self._job is None:
            return None
        with warnings.catch_warnings(action="ignore"):  # the first reduction has given them
            limit = self._reduced(self._job, only=self._only, sum=self._summed, limit=True)
        return _CompiledSeries(limit) if _keys(limit) == _keys(self._layers) else None


class _CompiledSeries:
    """The double-double pass at one point, with exact numbers in and intervals out."""

    def __init__(self, layers: Layers) -> None:
        from ..codegen.runtime.algebra import row_algebra

        self._keys = _keys(layers)
        # The point has values for all calls, and its structures are dealt with here: the code sees plain symbols.
        header = replace(layers.header, calls={}, symbols={}, products={}, substitutions={}, casimirs=False)
        texts = [text for _, entries in layers.amplitudes for text in (entries or {SCALAR: "0"}).values()]
        amplitudes = [(str(number), {SCALAR: text}) for number, text in enumerate(texts)]
        self._layers = replace(layers, header=header, amplitudes=amplitudes)
        self._algebra = row_algebra(self._layers)
        self._machines: dict[tuple[GivenName, ...], Machine | None] = {}

    def values(self, numbers: Numbers, digits: int, order: int) -> Values:
        """Raises _Unsettled unless the intervals are narrow enough to round every part."""
        attempts = iter([numbers])

        def series(depth: int, bits: int, wanted: object) -> Mapping[Key, BallSeries]:
            if next(attempts, None) is None:
                raise _Unsettled
            return self._series(numbers)

        with PRECISION:
            found = round_with_certainty(series, digits, order, _NO_SMALL_ZEROS)
        values: Values = {}
        for (name, structure), laurent in found.items():
            values.setdefault(name, {})[str(structure)] = laurent
        return values

    def _series(self, numbers: Numbers) -> dict[Key, BallSeries]:
        import numpy

        from ..codegen.runtime.kinematics import GivenName
        from ..codegen.runtime.machine import LowParts

        parts = {name: real_and_imaginary(scalar(value)) for name, value in numbers.values.items()}
        machine = self._machine(tuple(GivenName(name, False, bool(imag)) for name, (_, imag) in parts.items()))
        reals = [real_and_imaginary(scalar(numbers.mu2))[0]]
        reals += (part for real, imag in parts.values() for part in ((real, imag) if imag else (real,)))
        high, low = numpy.array(list(zip(*map(_double_double, reals), strict=True)))[:, :, None]
        output = machine.empty_output(1)
        more = LowParts(low, numpy.empty_like(output.values), numpy.empty_like(output.values))
        machine.run(high, output, is_wide=True, low_parts=more)
        if output.flags[0] or not numpy.isfinite(output.errors).all():
            raise _Unsettled
        rows = zip(output.values[0].tolist(), more.values[0].tolist(), more.errors[0].tolist(), strict=True)
        balls = [BallSeries(machine.orders.start, acb_poly(list(map(_ball, *row))), 0) for row in rows]
        totals: dict[Key, BallSeries] = {}
        for (name, structure), row in zip(self._keys, machine.rows.values(), strict=True):
            rest, factor = numbers.structures.get(structure, (structure, ONE))
            term = balls[row] if factor == ONE else BallSeries.of(balls[row] * _exact(factor), 0)
            totals[name, rest] = totals[name, rest] + term if (name, rest) in totals else term
        return totals

    def _machine(self, given: tuple[GivenName, ...]) -> Machine:
        from ..codegen.runtime.machine import Machine

        if given not in self._machines:
            self._machines[given] = None
            with suppress(Error):  # the limit may need a value that the exact result does not
                relations = Relations(self._layers.header)
                self._machines[given] = Machine(self._layers, relations, self._algebra, given, Point({}, {}))
        if (machine := self._machines[given]) is None:
            raise _Unsettled
        return machine


def _keys(layers: Layers) -> list[tuple[str, Structure]]:
    return [(name, structure) for name, entries in layers.amplitudes for structure in entries or (SCALAR,)]


def _exact(factor: Rational) -> ExactScalar:
    """Irrational factors may cancel exactly, which fractions in their place would not."""
    if isinstance(factor, Irrational):
        raise _Unsettled
    return scalar(factor)


def _double_double(number: fmpq) -> tuple[float, float]:
    """A low part of zero says that the number is exact."""
    exact = Fraction(int(number.p), int(number.q))
    if exact and not 1e-100 < abs(exact) < 1e100:
        raise _Unsettled
    high = float(exact)
    return high, float(exact - Fraction(high))


def _ball(high: complex, low: complex, error: complex) -> acb:
    real = arb(high.real, _MARGIN * error.real) + low.real
    return acb(real, arb(high.imag, _MARGIN * error.imag) + low.imag)
