"""From reduced amplitudes to their values by helicity and colour.

1. `AmplitudeSet.site` makes the momenta consistent, and takes the invariants from them.
2. `one_point.py` or `many_points.py` evaluates the coefficients of all structures, once.
3. `tables.py` multiplies them with the structures' values, for each choice of helicities.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING

from ...algebra.expression import NAME
from ...algebra.rational import IMAGINARY_UNIT, Rational
from ...api.evaluation import Evaluation
from ...core.layer_text import evaluate_argument, variables
from ...core.structure import SCALAR, PassedFunction, Structure
from ...errors import InputError
from ...numerics.kinematics import PointKinematics
from ...reading.points.irrational import is_number
from ...results.calls import elementary
from ...transforms.relations import Relations, read_rational
from .arithmetic import Arithmetic, Momentum, Number, combine, dot
from .externals import External, ExternalFermion, ExternalVector
from .inputs import SCALE, PointInputs
from .linear import Weights
from .momenta import MomentumPlan
from .states import polarisation, spinor, with_positive_energy
from .structures import StructureParts, parts_of

if TYPE_CHECKING:
    from ...api.compiled import CompiledFunction

AmplitudeKey = tuple[str, str]
"""A part, and one of its amplitudes."""


@dataclass(frozen=True)
class ReducedPart:
    """A result, for one point and for arrays."""

    evaluation: Evaluation
    compiled: Callable[[], CompiledFunction]


class AmplitudeSet:
    """Results with the same kinematics and the same external particles, such as a tree and its loops."""

    def __init__(self, parts: Mapping[str, ReducedPart], particles: Sequence[External]) -> None:
        self.parts, self.particles = parts, tuple(particles)
        layers = {name: part.evaluation.layers for name, part in parts.items()}
        self.header = next(iter(layers.values())).header
        self.relations = Relations(self.header)
        self.structures = {(part, name): tuple(entries) for part in parts for name, entries in layers[part].amplitudes}
        self.parts_of: Callable[[Structure], StructureParts] = cache(
            lambda structure: parts_of(structure, self.header, self.particles)
        )
        for structures in self.structures.values():  # what has no value is refused before any point is given
            for structure in structures:
                self.parts_of(structure)
        names = NAME.findall(" ".join(self.header.products.values()))
        self.symbols = sorted({*names, *(name for result in layers.values() for name in variables(result))})
        self._plan = cache(lambda given, known: MomentumPlan(self.header, given, known))

    def completed(self, inputs: PointInputs) -> PointInputs:
        """The inputs by the result's plain names, with the values that follow from them without the vectors."""
        scalars, arrays = self._renamed(inputs.scalars), self._renamed(inputs.scalar_arrays)
        vectors, tables = self._renamed(inputs.vectors), self._renamed(inputs.vector_arrays)
        if wrong := scalars.keys() & {*self.header.vectors, *self.header.substitutions}:
            raise InputError(f"{min(wrong)} is a vector: give it four components")
        for name in arrays:
            if name in self.header.symbols or "." in name:
                raise InputError(
                    f"{name} follows from the other values of the point, and cannot be an array of its own"
                )
        polarisations = {boson.label for boson in self.particles if isinstance(boson, ExternalVector)}
        if wrong := polarisations & {*vectors, *tables}:
            name = min(wrong)
            raise InputError(f"{name} is a polarisation vector, which takes each helicity in turn: give it no value")
        derived = {*self.header.symbols, *self.relations.spellings.computed}
        scalars = {name: value for name, value in self.relations.completed(scalars).items() if name not in derived}
        scalars |= {SCALE: inputs.scalars[SCALE]} if SCALE in inputs.scalars else {}
        arrays |= {SCALE: inputs.scalar_arrays[SCALE]} if SCALE in inputs.scalar_arrays else {}
        return replace(inputs, scalars=scalars, scalar_arrays=arrays, vectors=vectors, vector_arrays=tables)

    def _renamed(self, values: Mapping[str, Number]) -> dict[str, Number]:
        """Without the scale."""
        keys = self.relations.spellings.renamed({key: key for key in values if key != SCALE})
        return {name: values[key] for name, key in keys.items()}

    def site(
        self,
        exact: Mapping[str, Rational],
        varying: Mapping[str, Number],
        vectors: Mapping[str, Momentum],
        numbers: Arithmetic,
    ) -> KinematicSite:
        """The point with consistent momenta. Raises InputError if they are too far from that."""
        exact = {**exact, **self.relations.calls_at(exact)}
        plan = self._plan(tuple(vectors), frozenset({*exact, *varying}))
        site = KinematicSite(self, plan, exact, dict(varying), dict(vectors), numbers)
        plan.refuse_inconsistent(vectors, site.value, numbers)
        site.vectors = plan.consistent(vectors, site.value, numbers)
        return site

    def invariants(self, site: KinematicSite) -> dict[str, Number]:
        """The symbols and free products that follow from the vectors."""
        forms = {name: site.plan.invariant(name) for name in self.symbols}
        return {name: form.at(site.vectors, site.value) for name, form in forms.items() if form is not None}


class KinematicSite:
    """One point, or an array of them, in some arithmetic. `exact` values are the same at all points."""

    def __init__(
        self,
        amplitudes: AmplitudeSet,
        plan: MomentumPlan,
        exact: Mapping[str, Rational],
        varying: dict[str, Number],
        vectors: dict[str, Momentum],
        numbers: Arithmetic,
    ) -> None:
        self.amplitudes, self.plan, self.numbers = amplitudes, plan, numbers
        self.exact, self.varying, self.vectors = exact, varying, vectors
        self.value: Callable[[Rational], Number] = cache(self._value)

    def _value(self, expression: Rational) -> Number:
        expression = expression.substitute(self.exact)
        if is_number(expression):
            return self.numbers.number(expression)
        return expression.evaluate(self.symbol, lambda fraction: self.numbers.number(Rational.of(fraction)))

    def symbol(self, name: str) -> Number:
        """The value of a symbol, or of `SCALE`. Raises InputError if it has none."""
        if name in self.varying:
            return self.varying[name]
        if name in self.exact or name in (IMAGINARY_UNIT, "pi_"):
            return self.numbers.number(self.exact[name] if name in self.exact else read_rational(name))
        raise InputError(f"no value is given for {self.amplitudes.relations.spellings.shown(name)}")

    def momentum(self, weights: Weights[str]) -> Momentum:
        """The components of a sum of independent vectors."""
        return self.plan.vector(weights, self.vectors, self.value)

    def function(self, factor: PassedFunction) -> Number | None:
        """The value of a function in a structure, or None if it is only a label."""
        kinematics = PointKinematics(self.exact, {}, self.amplitudes.relations)
        rest, number = kinematics.contracted(Structure.of([factor]), elementary=True)
        if rest == SCALAR:
            return self.numbers.number(number)
        if elementary(factor.name, factor.arguments) is None:
            return None

        def applied(head: str, arguments: list[Number]) -> Number:
            return self.numbers.function(elementary(head, arguments) or head, arguments[0])

        return evaluate_argument(str(factor), self.symbol, lambda n: self.numbers.number(Rational.of(n)), applied)

    def states(self, particle: External) -> dict[int, Momentum]:
        """The spinor or polarisation vector for each helicity."""
        numbers, p = self.numbers, self.momentum(particle.momentum)
        is_complex = numbers.is_less(0, sum(abs(part.imag) for part in p))
        numbers.refuse(is_complex, lambda: f"the momentum of {particle.label} is not real")
        numbers.refuse(numbers.is_zero(p[0]), lambda: f"the momentum of {particle.label} has no energy")
        if isinstance(particle, ExternalFermion):
            return {h: spinor(particle.kind, p, self.value(particle.mass), h, numbers) for h in (-1, 1)}
        k = with_positive_energy(p, numbers)
        states = (
            self._massive(particle, k) if particle.squared_mass.substitute(self.exact) else self._massless(particle, k)
        )
        if particle.is_incoming:
            return states
        return {h: (e[0].conjugate(), e[1].conjugate(), e[2].conjugate(), e[3].conjugate()) for h, e in states.items()}

    def _massless(self, boson: ExternalVector, k: Momentum) -> dict[int, Momentum]:
        """The gauge e.n = 0 is e - k e.n/k.n."""
        states = {h: polarisation(k, 0, h, self.numbers) for h in (-1, 1)}
        if boson.reference is None:
            return states
        n = self.momentum(boson.reference)
        return {h: combine([(1, e), (-dot(e, n) / dot(k, n), k)]) for h, e in states.items()}

    def _massive(self, boson: ExternalVector, k: Momentum) -> dict[int, Momentum]:
        label, square = boson.label, self.value(boson.squared_mass)
        if boson.reference is not None:
            raise InputError(f"the job makes {label} orthogonal to a second momentum, which needs a massless particle")
        self.numbers.refuse(
            self.numbers.is_less(square.real, 16 * self.numbers.rounding * abs(k[0]) ** 2),
            lambda value: (
                f"the momentum of {label} has the square {value.real:.6g}: set it to 0 in the job for a "
                "massless particle; a massive one needs a positive square"
            ),
            square,
        )
        return {h: polarisation(k, self.numbers.sqrt(square.real), h, self.numbers) for h in (-1, 0, 1)}
