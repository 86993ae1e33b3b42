"""Numbers from a job or a stored result."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from ..algebra.expression import NAME
from ..algebra.rational import ONE, Rational
from ..core.layer_text import variables
from ..core.model import Layers
from ..core.stages import STAGES
from ..core.structure import Structure
from ..core.tree import Coefficient
from ..errors import InputError, InputWarning, SchemeWarning, SingularPointError
from ..numerics.kinematics import PointKinematics, kinematics_at
from ..numerics.landau import LandauSearch
from ..numerics.laurent import Values
from ..numerics.layers import Evaluator, Numbers, VanishingDenominatorError
from ..numerics.precision import round_with_certainty
from ..numerics.refinement import Refinement
from ..numerics.special_point import job_at
from ..numerics.usage import SCALE, Usage, require
from ..reading.job.job import Job
from ..reading.job.trees import job_of_trees
from ..reading.points.irrational import PI, PRECISION, Irrational, height, sign
from ..reading.points.point import At, Point, TypedNumber, read_point
from ..results.calls import structures_of
from ..transforms.conditions import warn
from ..transforms.denominators import vanishing_denominator
from ..transforms.relations import Relations, read_rational
from ..transforms.selection import select_amplitudes
from .result import Result, layers_of

if TYPE_CHECKING:
    from fractions import Fraction

T = TypeVar("T")

MOST_DIGITS, HIGHEST_ORDER = 2000, 50


class _Default(int):
    """A number that can be told from an equal one that the caller gave."""


DEFAULT_SCALE = _Default(1)


def evaluate(
    source: Job | Result,
    at: At = (),
    *,
    mu2: str | float | Fraction = DEFAULT_SCALE,
    digits: int = 16,
    order: int = 0,
    only: Sequence[str] | None = None,
    sum: bool = False,
) -> Values:
    """The Laurent series in ep of each amplitude at a point. Every digit is right.

    The series is mu^(2 ep)/r_Gamma times the amplitude, as in LoopTools.

    Parameters
    ----------
    source
        A job or a result. A job is reduced again where a denominator of its general result vanishes.
    at
        Maps symbols, calls and products `a.b` to numbers, and vectors to four components; or it is `name=value` text
        or the path of a point file. A value may hold roots, `pi_` and other names of the point.
    mu2
        The squared scale. It may also stand in the point.
    digits
        How many digits to give, from 1 to 2000.
    order
        The highest power of ep, from -2 to 50.
    only
        The names of the amplitudes to evaluate. By default, all.
    sum
        Whether to add the amplitudes, before they are rounded.

    Returns
    -------
    dict
        A `Laurent` series as `values[amplitude][structure]`.

    Raises
    ------
    InputError
        If a value is missing, or the values contradict each other or the job.
    SingularPointError
        If the amplitude is infinite at the point, or a stored result does not hold there.

    Examples
    --------
    A0(m^2) = m^2 (1/ep + 1 - log(m^2/mu^2)):

    >>> from pyform_reduce import Job, evaluate
    >>> series = evaluate(Job({"tadpole": "prop(q,m^2)"}), {"m": 2}, mu2=4)["tadpole"]["1"]
    >>> complex(series[-1]), complex(series[0])
    ((4+0j), (4+0j))
    """
    point = read_point(at)
    return Evaluation(source, mu2=mu2, digits=digits, order=order, only=only, summed=sum).at(point)


class Evaluation:
    """A job or result made ready for any number of points. `reduction` holds further options of `reduce`.

    With `elementary`, functions such as `sqrt(2)` and `log(m)` leave the structures and become part of the numbers.
    """

    def __init__(
        self,
        source: Job | Result,
        *,
        mu2: object,
        digits: int,
        order: int,
        only: Sequence[str] | None,
        summed: bool,
        reduction: Mapping[str, Any] | None = None,
        elementary: bool = False,
    ) -> None:
        self._mu2 = None if mu2 is DEFAULT_SCALE else TypedNumber.of(mu2, SCALE)
        if self._mu2 and not self._mu2.needs:
            _positive(self._mu2.at(Point({}, {})))
        self._digits = _whole_number("digits", digits, 1, MOST_DIGITS)
        self._order = _whole_number("order", order, -2, HIGHEST_ORDER)
        self._only = [only] if isinstance(only, str) else only
        self._summed, self._elementary = summed, elementary
        self._reduction = reduction or {}
        self._job: Job | None = None
        self._integrands: LandauSearch | None = None
        if isinstance(source, Job):
            whole = self._layers = self._reduced(source, only=self._only, sum=summed)
            self._job, self._integrands = source, LandauSearch(source, self._only)
        elif isinstance(source, Result):
            whole = layers_of(source)
            self._layers = select_amplitudes(whole, self._only, summed)
            for warning in whole.header.warnings:  # whoever takes the numbers may not have seen the reduction
                warnings.warn(warning, SchemeWarning, stacklevel=3)
        else:
            raise InputError(f"expected a Job or a Result, not {type(source).__name__}; Job.load reads a job file")
        if STAGES[self._layers.header.stage].is_expanded and order > 0:
            raise InputError(
                "a result in the limit d -> 4 has no orders above ep^0; evaluate its job, or an exact result"
            )
        if STAGES[self._layers.header.stage].is_pole:
            self._order = -1
        self._variables = variables(self._layers)
        self._structures = structures_of(self._layers)
        self._relations = Relations(self._layers.header)
        self.header, self.spellings = self._layers.header, self._relations.spellings
        self.usage = Usage(whole, self._relations, self._job)
        self._functions: tuple[Mapping[str, Coefficient], Layers] | None = None
        self._has_warned = False

    @property
    def layers(self) -> Layers:
        """The general result, with the amplitudes that are evaluated."""
        return self._layers

    def at(self, point: Point) -> Values:
        """The values at a point."""
        return self.computed_at(point, self._values)

    def computed_at(
        self, point: Point, compute: Callable[[Evaluator | Refinement], T], mu2: Rational | None = None
    ) -> T:
        """What `compute` makes of the series at a point, and at the scale `mu2` if that is given.

        Where the general result divides by zero, a job is reduced again at the point.
        """
        with self._with_spellings():
            kinematics = kinematics_at(point, self._relations)
            require(self._variables, kinematics, point)
            mu2 = self._scale(point) if mu2 is None else _positive(mu2)
            self._warn_once(point, kinematics)
            if self._integrands is not None:
                self._integrands.refuse_singular({**kinematics.values, "pi_": PI})
            numbers = self._numbers(kinematics, self._variables, self._structures, mu2)
            try:
                return compute(self._evaluator(self._layers, numbers))
            except VanishingDenominatorError as error:
                if self._job is None:
                    advice = "evaluate the job instead, which is then reduced there"
                    raise SingularPointError(f"{error}; {advice}") from None
                vanished = str(error)
            self._refuse_hidden_threshold(numbers, vanished)
            layers, constants = self._reduced_at(self._job, kinematics.values, vanished)
            return compute(self._evaluator(layers, self._special_numbers(layers, constants, kinematics, point, mu2)))

    def _special_numbers(
        self, layers: Layers, constants: Mapping[str, Rational], general: PointKinematics, point: Point, mu2: Rational
    ) -> Numbers:
        """What a result that was reduced at the point still takes from it."""
        relations, needed = Relations(layers.header), variables(layers)
        values = {**general.values, **constants}
        values |= relations.calls_at(values)
        kinematics = PointKinematics(values, general.vectors, relations)
        require(needed, kinematics, point)
        return self._numbers(kinematics, needed, structures_of(layers), mu2)

    def inputs(self, point: Point) -> list[object]:
        """All that the values at the point are computed from. None stands for what is missing."""
        with self._with_spellings():
            kinematics = kinematics_at(point, self._relations)
            factors = [kinematics.contracted(structure, self._elementary) for structure in self._structures]
            scale = self._scale(point) if self._layers.masters else None
        return [scale, *factors, *map(kinematics.values.get, self._variables)]

    def require_values(self, point: Point) -> None:
        """Raises InputError if the point lacks one."""
        with self._with_spellings():
            require(self._variables, kinematics_at(point, self._relations), point)

    def _scale(self, point: Point) -> Rational:
        """Where the job has a symbol mu2 of its own, the point's mu2 is that symbol and nothing else."""
        option = self._mu2.at(point) if self._mu2 else None
        if SCALE not in point.values or self.usage.has_symbol(SCALE):
            return _positive(ONE if option is None else option)
        if option is not None and option != point.values[SCALE]:
            raise InputError(f"{SCALE} is {point.values[SCALE]} in the point and {option} in the option; give it once")
        return _positive(point.values[SCALE])

    def _warn_once(self, point: Point, kinematics: PointKinematics) -> None:
        """Of values that are not used, at the first point only. Branch cuts are looked for at every point."""
        for name, call in self.spellings.computed.items():
            if name in self._variables and self._relations.number(call, kinematics.values) is not None:
                self._relations.warn_of_cuts(call, kinematics.values)
        if self._has_warned:
            return
        self._has_warned = True
        self.usage.warn_of_unused(point, self._elementary, self._mu2.needs if self._mu2 else ())
        if not self._mu2 and self._layers.masters and SCALE in point.values and self.usage.has_symbol(SCALE):
            warn(f"{SCALE} is a symbol of the job, so the scale of the integrals stays 1; the option --mu2 sets that")

    def _numbers(
        self, kinematics: PointKinematics, needed: Sequence[str], structures: Sequence[Structure], mu2: Rational
    ) -> Numbers:
        """An irrational value that the result does not need is left out, so that it costs no time."""
        values = {k: v for k, v in kinematics.values.items() if k in needed or not isinstance(v, Irrational)}
        header = kinematics.relations.header
        if header.expanded:  # the poles of these are checked, though they have left the result
            names = NAME.findall(" ".join(text for master in header.expanded for text in master.arguments))
            values |= {name: kinematics.values[name] for name in names if name in kinematics.values}
        return Numbers(values, mu2, {key: kinematics.contracted(key, self._elementary) for key in structures})

    def _evaluator(self, layers: Layers, numbers: Numbers) -> Evaluator | Refinement:
        if spread := _irrational_spread(layers, numbers):
            if factor := vanishing_denominator(layers, numbers.values):
                raise VanishingDenominatorError(f"the denominator {factor} vanishes at this point")
            return Refinement(lambda bits: Evaluator(layers, numbers, self._reduced_functions, bits), spread)
        return Evaluator(layers, numbers, self._reduced_functions)

    def _values(self, evaluator: Evaluator | Refinement) -> Values:
        """The series, worked out with more and more bits until every digit is certain."""
        values: Values = {}
        with PRECISION:
            found = round_with_certainty(evaluator.series, self._digits, self._order, evaluator.spread)
        for (name, structure), series in found.items():
            values.setdefault(name, {})[str(structure)] = series
        return values

    def _refuse_hidden_threshold(self, numbers: Numbers, vanished: str) -> None:
        """On s = (m1 + m2)^2 with irrational m1 m2, a pinch would escape the test that comes before a new reduction."""
        if spread := _irrational_spread(self._layers, numbers):
            try:
                evaluator = Evaluator(self._layers, numbers, self._reduced_functions, 256 + 16 * spread)
            except VanishingDenominatorError:
                return
            if evaluator.misses_a_threshold:
                raise SingularPointError(
                    f"{vanished}, which lies on a threshold at irrational invariants and may be singular; "
                    "choose masses whose products are rational"
                )

    def _reduced_at(
        self, job: Job, values: Mapping[str, Rational], vanished: str
    ) -> tuple[Layers, dict[str, Rational]]:
        """The result with those values in the job that can matter, and the values of the constants in it."""
        header = self._layers.header
        wanted = {*self._variables, *self.usage.in_job, *header.calls} - {*header.symbols, *job.propagators, "D", "pi_"}
        values = {name: value for name, value in values.items() if name in wanted or "." in name}
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", SchemeWarning)  # the general reduction has given them
                warnings.simplefilter("ignore", InputWarning)
                moved, constants = job_at(job, values, {*self.usage.in_job, *values})
                return self._reduced(moved, only=self._only, sum=self._summed), constants
        except InputError as error:
            raise SingularPointError(f"{vanished}, and the job itself is singular there: {error}") from None

    def _reduced_functions(self, functions: Mapping[str, Coefficient]) -> Layers:
        """Passarino-Veltman functions in terms of scalar integrals. The last reduction is kept."""
        if not self._functions or self._functions[0] != functions:
            self._functions = functions, self._reduced(job_of_trees(functions))
        return self._functions[1]

    @contextmanager
    def _with_spellings(self) -> Iterator[None]:
        """Messages show `MN(1)` where the result has `MN_1`."""
        try:
            yield
        except (InputError, SingularPointError) as error:
            error.args = (self.spellings.shown(str(error)),)
            raise

    def _reduced(self, job: Job, **options: Any) -> Layers:
        from .reduction import reduce  # a stored result is evaluated without loading the reduction

        return layers_of(reduce(job, **options, **self._reduction))


def _whole_number(name: str, value: object, least: int, most: int) -> int:
    if not isinstance(value, int) or not least <= value <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    return value


def _positive(scale: Rational) -> Rational:
    if sign(scale) != 1:
        raise InputError(f"{SCALE} must be a positive real number, not {scale}")
    return scale


def _irrational_spread(layers: Layers, numbers: Numbers) -> int:
    """The bits in the numbers if one of them or an argument of a master is irrational, and 0 if none is."""
    everything = [numbers.mu2, *numbers.values.values(), *(factor for _, factor in numbers.structures.values())]
    masters = [*layers.masters.values(), *layers.header.expanded]
    arguments = [text for master in masters for text in master.arguments]
    has_pi = "pi_" in NAME.findall(" ".join(arguments))
    if not has_pi and not any(isinstance(number, Irrational) for number in everything):
        return 0
    return max(map(height, [*everything, *map(read_rational, arguments)]))
