"""One result at one point: its masters as series in ep, carried through the definitions to the amplitudes."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from flint import acb, acb_poly, arb, ctx, fmpq

from ..algebra.arguments import line_count
from ..algebra.expression import NAME, evaluate
from ..algebra.generic import generic_value
from ..algebra.rational import IMAGINARY_UNIT, ONE, Rational
from ..core.layer_text import PI
from ..core.model import Layers, Master
from ..core.stages import STAGES
from ..core.structure import SCALAR, Structure
from ..core.tree import Coefficient
from ..errors import InputError, SingularPointError
from ..reading.points import irrational
from ..results.vanishing import vanishing_factor
from ..transforms.denominators import vanishing_denominator
from ..transforms.relations import read_rational
from .exact import EP, IMAGINARY, Complex, ExactScalar, exponent, real_and_imaginary
from .integrals.masters import scalar_integrals
from .integrals.sector import CayleyMatrix, FlowSectors, cayley_at_point, determinant_vanishes, with_sources
from .kinematics import scalar
from .series import BallSeries
from .validity import check_validity

Key = tuple[str, str]
"""An amplitude and a structure."""

BUILT_IN: Mapping[str, ExactScalar] = {"ep": EP, "d": fmpq(4) - fmpq(2) * EP, IMAGINARY_UNIT: IMAGINARY}
_number = cache(fmpq)


class VanishingDenominatorError(SingularPointError):
    """The formula fails at the point, though the amplitude may be finite there."""


@dataclass(frozen=True)
class Numbers:
    """All that a result takes from a point."""

    values: Mapping[str, Rational]
    mu2: Rational
    structures: Mapping[
        Structure, tuple[Structure, Rational]
    ]  # what is left of each, and the value of its other factors


class Evaluator:
    """A result with the numbers of one point, which gives its series at any precision.

    `reduce_functions` turns Passarino-Veltman functions into a result with one amplitude for each.
    With `input_bits`, the numbers may be irrational, and fractions with that accuracy stand in for them.
    """

    def __init__(
        self,
        layers: Layers,
        numbers: Numbers,
        reduce_functions: Callable[[Mapping[str, Coefficient]], Layers],
        input_bits: int = 0,
    ) -> None:
        self._layers, self._numbers, self._input_bits = layers, numbers, input_bits
        self._mu2 = real_and_imaginary(scalar(numbers.mu2, input_bits))[0]
        self._given = {name: scalar(value, input_bits) for name, value in numbers.values.items()} | dict(BUILT_IN)
        sectors = FlowSectors()
        integrals = {master: self._matrix(master) for master in layers.masters.values()}
        self._sectors = {label: sectors.of(integrals[master]) for label, master in layers.masters.items()}
        named = self._matrices([*(d.integral for d in layers.header.determinants), *layers.header.expanded])
        self._divisors = [(d, named[d.integral]) for d in layers.header.determinants if d.integral in named]
        check_validity(layers.header, integrals | named)
        may_be_degenerate = not STAGES[layers.header.stage].has_scalar_masters
        functions = {
            label: master
            for label, master in layers.masters.items()
            if not _is_scalar(master) or (may_be_degenerate and _is_degenerate(master))
        }
        self._scalars = {label: sector for label, sector in self._sectors.items() if label not in functions}
        self._functions = self._reduced(functions, reduce_functions) if functions else None

    def _reduced(
        self, functions: Mapping[str, Master], reduce_functions: Callable[[Mapping[str, Coefficient]], Layers]
    ) -> Evaluator:
        """The functions are reduced at the point, with a symbol for each irrational constant."""
        symbols: dict[str, str] = {}

        def symbolic(number: Rational) -> Rational:
            for name in irrational.constants_in(number):
                symbols.setdefault(name, f"constant{len(symbols)}")
            return number.substitute({name: Rational.variable(symbol) for name, symbol in symbols.items()})

        calls = {}
        for label, master in functions.items():
            digits = master.name[1:]
            raised = tuple(sorted(int(digit) for digit in digits if digit != "0"))
            arguments = tuple(map(symbolic, self._exact_arguments(master)))
            calls[label] = Coefficient(line_count(master.name), digits.count("0") // 2, raised, arguments)
        layers = reduce_functions(calls)
        values = {symbol: irrational.named_constant(name) for name, symbol in symbols.items()}
        if values and vanishing_denominator(layers, values):
            raise VanishingDenominatorError("a Gram or Cayley determinant vanishes at this point")
        return Evaluator(layers, Numbers(values, self._numbers.mu2, {}), reduce_functions, self._input_bits)

    @cached_property
    def spread(self) -> int:
        """The bits in the numbers of the point, or between the scales of its sub-diagrams, whichever is more."""
        numbers = [real_and_imaginary(scalar(value)) for value in self._numbers.values.values()]
        numbers += [entry for sector in self._sectors.values() for row in sector.y for entry in row]
        height = max(int(part.height_bits()) for number in [(self._mu2,), *numbers] for part in number)
        scales = [exponent(s.shift) for s in with_sources(self._sectors.values()) if s.shift and any(s.shift)] or [0]
        return max(height, max(scales) - min(scales))

    @property
    def misses_a_threshold(self) -> bool:
        """Whether a sub-diagram is off a threshold or a pinch by no more than the error of the fractions explains."""
        for sector in with_sources(self._sectors.values()):
            if sector.shift and any(sector.shift):
                largest = max(exponent(entry) for row in sector.y for entry in row if any(entry))
                if exponent(sector.shift) < largest - self._input_bits // 2:
                    return True
        return False

    def series(self, depth: int, bits: int, wanted: Collection[Key] | None = None) -> dict[Key, BallSeries]:
        """The amplitudes, or the wanted ones, from masters that reach ep^depth with an error of about 2^-bits."""
        unneeded = frozenset() if wanted is None else self._unneeded_labels(wanted)
        masters, infinite = self._masters(depth, bits, unneeded)
        pi = scalar(irrational.PI, self._input_bits) if self._input_bits else _pi()
        known: dict[str, ExactScalar | BallSeries] = {**self._given, PI: pi, **masters}
        totals: dict[Key, ExactScalar | BallSeries] = {}
        try:
            for label, text in self._layers.definitions:
                if label not in unneeded:
                    known[label] = self._value(text, known)
            for key, number, text in self._terms(wanted):
                totals[key] = self._value(text, known) * scalar(number, self._input_bits) + totals.get(key, fmpq(0))
        except VanishingDenominatorError:
            if infinite:
                raise _singular(infinite[0]) from None
            raise
        pole = EP**-1 if STAGES[self._layers.header.stage].is_pole else fmpq(1)
        found = {key: BallSeries.of(total * pole, depth) for key, total in totals.items()}
        if infinite and not all(c.is_finite() for series in found.values() for c in series.polynomial.coeffs()):
            raise _singular(infinite[0])
        return found

    def _terms(self, wanted: Collection[Key] | None) -> Iterator[tuple[Key, Rational, str]]:
        """Each structure's key, the value of the factors that leave it, and its coefficient."""
        for name, structures in self._layers.amplitudes:
            for structure, text in (structures or {SCALAR: "0"}).items():
                rest, number = self._numbers.structures.get(structure, (structure, ONE))
                if wanted is None or (name, rest) in wanted:
                    yield (name, rest), number, text

    def _unneeded_labels(self, wanted: Collection[Key]) -> frozenset[str]:
        """The masters and definitions that only other series hold."""
        needed = {name for _, _, text in self._terms(wanted) for name in NAME.findall(text)}
        definitions = list(self._layers.definitions)
        for label, text in reversed(definitions):
            if label in needed:
                needed.update(NAME.findall(text))
        return frozenset([*self._layers.masters, *(label for label, _ in definitions)]) - needed

    def _masters(
        self, depth: int, bits: int, unneeded: Collection[str]
    ) -> tuple[dict[str, ExactScalar | BallSeries], list[Master]]:
        """An infinite master is NaN, so that it does no harm where its coefficient is exactly zero."""
        scalars = {label: sector for label, sector in self._scalars.items() if label not in unneeded}
        sectors = [sector for sector in dict.fromkeys(scalars.values()) if not sector.is_scaleless]
        found = scalar_integrals(sectors, self._mu2, depth, bits)
        undefined = BallSeries(-2, acb_poly([acb("nan")] * (max(depth, 0) + 3)), max(depth, 0))
        masters: dict[str, ExactScalar | BallSeries] = {
            label: fmpq(0) if sector.is_scaleless else found.get(sector, undefined) for label, sector in scalars.items()
        }
        if self._functions:
            masters |= {label: series for (label, _), series in self._functions.series(depth, bits).items()}
            masters |= {label: undefined for label, sector in self._sectors.items() if sector.is_pinched}
        return masters, [self._layers.masters[label] for label, value in masters.items() if value is undefined]

    def _value(self, text: str, known: Mapping[str, ExactScalar | BallSeries]) -> ExactScalar | BallSeries:
        try:
            return evaluate(text, known.__getitem__, _number)
        except ZeroDivisionError:
            raise VanishingDenominatorError(self._vanished(text, known)) from None
        except ValueError as error:
            raise InputError(f"cannot evaluate {text[:60]!r}: {error}") from None

    def _vanished(self, text: str, known: Mapping[str, ExactScalar | BallSeries]) -> str:
        """The message for an expression that divides by zero. It names the factor and, if it can, the determinant."""

        def coefficient(name: str) -> ExactScalar:
            return fmpq(1) if isinstance(value := known[name], BallSeries) else value

        factor = vanishing_factor(text, coefficient, fmpq, dict(self._layers.definitions))
        message = f"the denominator {factor} vanishes at this point"
        for determinant, y in self._divisors:
            if determinant.kind != "minor" and determinant_vanishes(y, determinant.kind):
                return f"{message}, as does the {determinant.kind.title()} determinant of {determinant.integral}"
        return message

    def _matrices(self, masters: list[Master]) -> dict[Master, CayleyMatrix]:
        """The Cayley matrices of those masters whose arguments have values."""
        matrices = {}
        for master in dict.fromkeys(masters):
            with suppress(KeyError, ZeroDivisionError):  # it may belong to an amplitude that was not asked for
                matrices[master] = cayley_at_point(line_count(master.name), self._arguments(master))
        return matrices

    def _arguments(self, master: Master) -> list[Complex]:
        if self._input_bits:  # exact first, so that the square of a root is exact
            return [real_and_imaginary(scalar(number, self._input_bits)) for number in self._exact_arguments(master)]
        return [real_and_imaginary(evaluate(text, self._given.__getitem__, _number)) for text in master.arguments]

    def _exact_arguments(self, master: Master) -> list[Rational]:
        arguments = [read_rational(text).substitute(self._numbers.values) for text in master.arguments]
        for argument in arguments:
            if "d" in argument.variables:
                raise ValueError("it depends on d")
            if not irrational.is_number(argument):
                raise KeyError(argument)
        return arguments

    def _matrix(self, master: Master) -> CayleyMatrix:
        """The master's Cayley matrix, Y_ij = m_i^2 + m_j^2 - (p_i - p_j)^2, which must have Im Y_ij <= 0."""
        try:
            y = cayley_at_point(line_count(master.name), self._arguments(master))
        except ZeroDivisionError:
            raise VanishingDenominatorError(f"a denominator in {master} vanishes at this point") from None
        except ValueError as error:
            raise InputError(f"cannot evaluate an argument of {master}: {error}") from None
        if any(imag > 0 for row in y for _, imag in row):
            raise InputError(
                f"{master} is not on the physical sheet at this point: a squared mass needs an imaginary part of at "
                "most zero, as in M^2 - i_*M*Gamma, and an invariant one of at least that of its two squared masses"
            )
        return y


def _is_scalar(master: Master) -> bool:
    """True for A0, B0, ..., and false for a tensor coefficient such as C12."""
    return master.name[1:] == "0"


@lru_cache(maxsize=4096)
def _is_degenerate(master: Master) -> bool:
    """Whether it has four or more lines, and a Gram or Cayley determinant that is zero for all values of its symbols.

    That is how a raised power, a repeated line, is written. Such an integral can diverge like a power at d = 4, and
    then only its reduction gives the value that dimensional regularisation defines.
    """

    def generic(name: str) -> ExactScalar:
        return BUILT_IN[name] if name in BUILT_IN else fmpq(generic_value(name))

    lines = line_count(master.name)
    y = cayley_at_point(lines, [real_and_imaginary(evaluate(text, generic, _number)) for text in master.arguments])
    return lines >= 4 and (determinant_vanishes(y, "gram") or determinant_vanishes(y, "cayley"))


def _pi() -> fmpq:
    """Coefficients are exact, so pi is a fraction, with an error far below the rounding errors of the balls."""
    with ctx.workprec(2 * ctx.prec):
        mantissa, power = arb.pi().mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(power)


def _singular(master: Master) -> SingularPointError:
    return SingularPointError(f"{master} is infinite at this point, which lies on a Landau singularity")
