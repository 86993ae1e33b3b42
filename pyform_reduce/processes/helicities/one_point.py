"""One point to any number of digits: the coefficients from `evaluate`, and everything else in ball arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import partial
from math import ceil, floor, inf, log2
from typing import Any

from flint import acb, arb, ctx, fmpq

from ...algebra.rational import Rational
from ...core.stages import STAGES
from ...core.structure import Structure
from ...errors import Error, InputError, SingularPointError
from ...numerics.layers import Evaluator, Key
from ...numerics.precision import nearest_decimal
from ...numerics.refinement import Refinement
from ...reading.points.irrational import IMAGINARY, PRECISION, Irrational, enclosure, height
from ...reading.points.point import Point
from .amplitudes import AmplitudeSet, KinematicSite
from .arithmetic import Number
from .inputs import SCALE, PointInputs
from .tables import Coefficients, CoefficientSeries, HelicityTables, Quantity

Decimals = dict[Hashable, tuple[Decimal, Decimal]]
"""The real and the imaginary part of each number."""

_ROUNDS = 6
_NEGLIGIBLE = 16  # bits below the last digit of the largest number of a group, from which on a number is 0
_GUARD = 24  # bits for cancellations between structures, and to spare


class BallArithmetic:
    """Complex balls at flint's working precision, for a point whose values are good to `bits`."""

    def __init__(self, bits: int) -> None:
        self._bits = bits
        self.i, self.rounding, self.tolerance = acb(0, 1), arb(2) ** -(bits + 16), arb(2) ** -(3 * bits // 4)

    def number(self, value: Rational) -> acb:
        return enclosure(value, self._bits + 32) if value.constant is None else acb(value.constant)

    def sqrt(self, value: Number) -> acb:
        return acb(acb(value).real.nonnegative_part().sqrt().nonnegative_part()) if value != 0 else acb(0)

    def function(self, name: str, argument: acb) -> acb:
        if name == "abs":
            return acb(abs(argument))
        if name not in ("sqrt", "log", "exp", "sin", "cos", "tan", "conjugate", "li2"):
            raise InputError(f"the function {name} has no value")
        return argument.polylog(2) if name == "li2" else getattr(argument, name)()

    def estimate(self, value: Number) -> acb:
        return acb(value).mid()

    def is_zero(self, value: Number) -> bool:
        return bool(acb(value).contains(0))

    def is_less(self, left: Number, right: Number) -> bool:
        """Whether that is certain."""
        return bool(acb(left).real < acb(right).real)

    def choose(self, condition: bool, if_true: Number, if_false: Number) -> acb:
        return acb(if_true if condition else if_false)

    def refuse(self, condition: bool, cause: Callable[..., str], *values: Number) -> None:
        if condition:
            raise InputError(cause(*(complex(acb(value)) for value in values)))

    def doubt(self, condition: bool, error: Error) -> None:
        if condition:
            raise error


class ExactPoint:
    """The amplitudes at one point. The precision rises until the digits of what is asked for are certain.

    Consistent momenta are irrational, so fractions stand in for the invariants. They have over twice the digits,
    because on a threshold their error enters as its square root.
    """

    def __init__(self, amplitudes: AmplitudeSet, inputs: PointInputs, digits: int) -> None:
        self._amplitudes, self._inputs, self.digits = amplitudes, inputs, digits
        self._target = ceil((digits + 2) * log2(10))
        self._point_bits, self._coefficient_bits = 2 * self._target + 64, self._target + _NEGLIGIBLE + _GUARD
        self._lost_bits = 2 * _GUARD  # on the way from the masters to the coefficients
        self._tables: HelicityTables | None = None

    def values(self, quantity: Quantity) -> Decimals:
        """The numbers of the quantity, rounded. One that is negligible in its group is 0."""
        before = inf
        radii: dict[int, arb] = {}  # of the groups that could not be told from zero in the last round
        for _ in range(_ROUNDS):
            with PRECISION, ctx.workprec(max(self._point_bits, self._coefficient_bits) + 64):
                self._tables = self._tables or self._computed()
                groups = [{key: acb(number) for key, number in group.items()} for group in quantity(self._tables)]
                lacking, undecided = 0, False
                for k, group in enumerate(groups):
                    if not all(number.is_finite() and number.contains(0) for number in group.values()):
                        lacking = max(lacking, self._lacking_bits(group.values()))
                        continue
                    # No precision proves that all are zero. They count as zero once their errors have shrunk by the
                    # digits asked for, with a better point and better coefficients.
                    radius = max((number.rad() for number in group.values()), default=arb(0))
                    undecided |= not radius <= radii.get(k, 0) * arb(2) ** -self._target
                    radii[k] = radius
                if not lacking and not undecided:
                    return {key: pair for group in groups for key, pair in self._rounded(group).items()}
            if undecided or lacking > before / 2:  # better coefficients alone have not helped
                self._point_bits += max(self._target, lacking) + _GUARD
            self._coefficient_bits += max(self._target if undecided else 0, lacking) + _GUARD
            self._tables, before = None, lacking or inf
        raise SingularPointError(f"{self.digits} digits are still not certain at {self._coefficient_bits} bits")

    def _lacking_bits(self, numbers: Iterable[acb]) -> int:
        parts = [part for number in numbers for part in (number.real, number.imag)]
        if not all(part.is_finite() for part in parts):
            return self._coefficient_bits
        largest = max((part.abs_lower() for part in parts), default=arb(0))
        negligible = largest * arb(2) ** -(self._target + _NEGLIGIBLE)
        lacking = 0
        for part in parts:
            if part.abs_upper() > negligible:
                wanted = max(negligible / 2, part.abs_lower() * arb(2) ** -self._target, key=arb.mid)
                lacking = max(lacking, _exponent(part.rad() / wanted) if part.rad() > wanted else 0)
        return lacking

    def _rounded(self, group: dict[Hashable, acb]) -> Decimals:
        rounding = Context(prec=self.digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
        largest = max((abs(number).abs_lower() for number in group.values()), default=arb(0))
        negligible = largest * arb(2) ** -(self._target + _NEGLIGIBLE)

        def rounded(part: arb) -> Decimal:
            return nearest_decimal(part, rounding) if part.abs_upper() > negligible else Decimal(0)

        return {key: (rounded(number.real), rounded(number.imag)) for key, number in group.items()}

    def _computed(self) -> HelicityTables:
        numbers, bits = BallArithmetic(self._point_bits), self._point_bits
        blur = acb(arb(1, arb(2) ** -bits))
        scalars = {
            name: _fraction(numbers.number(value) * blur) if _is_long(value, bits) else value
            for name, value in self._inputs.scalars.items()
        }
        given: Any = {name: tuple(map(numbers.number, parts)) for name, parts in self._inputs.vectors.items()}
        site = self._amplitudes.site(scalars, {}, given, numbers)
        site.vectors = {name: (p[0] * blur, p[1] * blur, p[2] * blur, p[3] * blur) for name, p in site.vectors.items()}
        site.varying = self._amplitudes.invariants(site)
        values = {**scalars, **{name: _fraction(ball) for name, ball in site.varying.items()}}
        for particle in self._amplitudes.particles:  # a fault in these is found before the costly step
            site.states(particle)
        return HelicityTables(site, self._coefficients(site, values))

    def _coefficients(self, site: KinematicSite, values: dict[str, Rational]) -> Coefficients:
        mu2 = values.pop(SCALE, None)
        point = Point(values, {}, shared=frozenset(values), auxiliary=frozenset(values))
        coefficients: Coefficients = {key: {} for key in self._amplitudes.structures}
        for name, part in self._amplitudes.parts.items():
            stage = STAGES[part.evaluation.header.stage]
            depth = 0 if stage.is_expanded else 1
            highest = -1 if stage.is_pole else 0
            terms = part.evaluation.computed_at(point, partial(self._settled, depth=depth, highest=highest), mu2)
            largest = max((abs(term).abs_upper() for orders in terms.values() for term in orders.values()), default=0)
            for (amplitude, structure), orders in terms.items():
                if orders:
                    error = site.numbers.tolerance * largest  # from the fractions; the balls have the rest
                    coefficients[name, amplitude][Structure(structure)] = CoefficientSeries(orders, error)
        return coefficients

    def _settled(self, evaluator: Evaluator | Refinement, depth: int, highest: int) -> dict[Key, dict[int, acb]]:
        """The orders of each coefficient that are not zero, with the bits that are wanted of the largest.

        Poles in front of the masters cost depth in ep, and small determinants cost bits. If all coefficients may be
        zero, their errors must be far below anything that the point could explain.
        """
        for _ in range(2 * _ROUNDS):
            bits = self._coefficient_bits + self._lost_bits
            with ctx.workprec(max(ctx.prec, bits + 64)):
                found = evaluator.series(depth, bits)
            if (lacking := max((highest - series.top for series in found.values()), default=0)) > 0:
                depth += lacking
                continue
            terms = {
                key: {k: series[k] for k in range(series.low, highest + 1) if not series[k].is_zero()}
                for key, series in found.items()
            }
            balls = [term for orders in terms.values() for term in orders.values()]
            largest = max((ball.abs_lower() for ball in balls), default=arb(0))
            size = largest if largest > 0 else arb(2) ** (-3 * self._point_bits)
            allowed = size * arb(2) ** -self._coefficient_bits
            error = max((ball.rad() for ball in balls), default=arb(0))
            if error <= allowed:
                return terms
            self._lost_bits += min(_exponent(error / allowed) + _GUARD, 2 * bits)
        raise Error(f"the coefficients are still not certain at a working precision of {bits} bits")


def _is_long(value: Rational, bits: int) -> bool:
    return isinstance(value, Irrational) or height(value) > bits


def _exponent(number: arb) -> int:
    """The least e with number < 2^e."""
    mantissa, power = number.upper().man_exp()
    return int(power + mantissa.bit_length())


def _fraction(ball: acb) -> Rational:
    """A decimal that is off by a few times the ball's radius. So a short one, such as a zero, comes out exactly."""

    def decimal(part: arb) -> Rational:
        mantissa, power = part.mid().man_exp()
        exact = fmpq(mantissa) * fmpq(2) ** int(power)
        if part.is_exact():
            return Rational.of(exact)
        step = fmpq(10) ** (floor(_exponent(part.rad()) / log2(10)) + 2)
        return Rational.of((exact / step + fmpq(1, 2)).floor() * step)

    return decimal(ball.real) + IMAGINARY * decimal(ball.imag) if not ball.imag.is_zero() else decimal(ball.real)
