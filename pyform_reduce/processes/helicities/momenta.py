"""From momenta that are nearly on shell and conserved to ones that are so exactly, and to the invariants."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations

from ...algebra.rational import IMAGINARY_UNIT, ONE, ZERO, Monomial, Rational
from ...algebra.spelling import sum_text
from ...core.model import Header
from ...errors import InputError
from ...transforms.relations import stored_product
from .arithmetic import Arithmetic, Momentum, Number, combine, dot
from .linear import LinearSpan, Weights, product_weights, vector_weights

TOLERANCE = Rational.of(1) / 10**8
"""How far a given momentum may miss a condition, relative to the energies in it."""

_Pair = tuple[str, str]
_Place = tuple[str, int]  # a vector and one of its components
_Valuation = Callable[[Rational], Number]
_MOST_STEPS = 24
_AXES = ("E", "x", "y", "z")


@dataclass(frozen=True)
class ProductForm:
    """A linear function of the products of given vectors: sum of weight * a.b, plus a constant."""

    weights: Weights[_Pair]
    constant: Rational

    def at(self, vectors: Mapping[str, Momentum], value: _Valuation) -> Number:
        """Its value for these vectors."""
        terms = [value(weight) * dot(vectors[a], vectors[b]) for (a, b), weight in self.weights.items()]
        return sum(terms, value(self.constant))


class MomentumPlan:
    """What the products of a result mean for vectors with these names, if the symbols in `known` have values.

    A symbol that is not known, such as `s`, follows from the vectors. Products without one, such as p.p = m^2, are
    conditions on them, and so are the job's substitutions.
    """

    def __init__(self, header: Header, given: Sequence[str], known: Collection[str]) -> None:
        self._header = header
        self._given = {name: vector_weights(header, name) or {} for name in given}
        self._span: LinearSpan[str, str] = LinearSpan()
        found = [self._span.add(name, weights) for name, weights in self._given.items()]
        self._sums = [weights for weights in found if weights is not None]  # each is zero, as p1 + p2 - p3 - p4 is

        # The job writes each product in its symbols. A sum in which the unknown ones cancel is a condition.
        self._rests: dict[_Pair, Rational] = {}  # the part of each product that has no unknown
        products: LinearSpan[_Pair, _Pair] = LinearSpan()
        self._unknowns: LinearSpan[Monomial, _Pair] = LinearSpan()
        self._conditions: list[ProductForm] = []  # each is zero
        for a, b in [*zip(given, given, strict=True), *combinations(given, 2)]:
            weights = product_weights(header, self._given[a], self._given[b])
            if products.add((a, b), weights) is None:  # it does not follow from the earlier ones
                stored = sum((weight * stored_product(header, *pair) for pair, weight in weights.items()), ZERO)
                unknown, self._rests[a, b] = _split(stored, known)
                if (relation := self._unknowns.add((a, b), unknown)) is not None:
                    self._conditions.append(self._form(relation))

    def _form(self, weights: Weights[_Pair]) -> ProductForm:
        return ProductForm(weights, -sum((weight * self._rests[pair] for pair, weight in weights.items()), ZERO))

    def invariant(self, name: str) -> ProductForm | None:
        """How a symbol or a free product follows from the vectors, if it does."""
        weights = self._unknowns.expressed({((name, 1),): ONE})
        return None if weights is None else self._form(weights)

    def vector(self, weights: Weights[str], vectors: Mapping[str, Momentum], value: _Valuation) -> Momentum:
        """The components of a sum of independent vectors. One that was given keeps its own, with their zeros."""
        for name, own in self._given.items():
            if own == weights:
                return vectors[name]
        labels = self._span.expressed(weights)
        if labels is None:
            missing = [name for name in weights if self._span.expressed({name: ONE}) is None]
            raise InputError(f"no components are given for {', '.join(missing)}")
        return combine([(value(weight), vectors[name]) for name, weight in labels.items()])

    def refuse_inconsistent(self, vectors: Mapping[str, Momentum], value: _Valuation, numbers: Arithmetic) -> None:
        """Raises InputError, with the cause, if the vectors miss a condition by more than the tolerance."""
        tolerance = numbers.number(TOLERANCE)
        sizes = {name: numbers.sqrt(sum(abs(part) ** 2 for part in p)) for name, p in vectors.items()}
        for form in self._conditions:
            miss = form.at(vectors, value)
            scale = sum(abs(value(weight)) * sizes[a] * sizes[b] for (a, b), weight in form.weights.items())
            is_off = numbers.is_less(tolerance * scale, abs(miss))
            numbers.refuse(is_off, partial(_missed_product, form), miss, -value(form.constant))
        for weights in self._sums:
            total = combine([(value(weight), vectors[name]) for name, weight in weights.items()])
            scale = sum(abs(value(weight)) * sizes[name] for name, weight in weights.items())
            is_off = numbers.is_less(tolerance * scale, sum(map(abs, total)))
            numbers.refuse(is_off, partial(_missed_sum, weights), *total)

    def consistent(
        self, vectors: Mapping[str, Momentum], value: _Valuation, numbers: Arithmetic
    ) -> dict[str, Momentum]:
        """The nearest vectors that meet all conditions, by Newton's method.

        It makes the relative change of the components least. So a zero stays zero, and with it the axis of a spin.
        """
        parts = {(name, mu): p[mu] for name, p in vectors.items() for mu in range(4)}
        scales = {place: numbers.estimate(abs(part)) for place, part in parts.items()}
        for _ in range(_MOST_STEPS):
            moved = {name: (parts[name, 0], parts[name, 1], parts[name, 2], parts[name, 3]) for name in vectors}
            equations = self._equations(moved, value)
            worst = 0
            for miss, gradient in equations:
                size = sum(abs(slope) * scales[place] for place, slope in gradient.items())
                worst = worst | numbers.is_less(16 * numbers.rounding * size, abs(numbers.estimate(miss)))
            if not _anywhere(worst):
                return moved
            for place, step in _least_step(equations, scales, numbers).items():
                parts[place] = numbers.estimate(parts[place] + step)
        numbers.refuse(worst, lambda: "no momenta near these are exactly on shell and conserved")
        return moved

    def _equations(
        self, vectors: Mapping[str, Momentum], value: _Valuation
    ) -> list[tuple[Number, dict[_Place, Number]]]:
        """What each condition misses by, and its gradient."""
        equations = []
        for form in self._conditions:
            gradient: dict[_Place, Number] = {}
            for (a, b), weight in form.weights.items():
                for mu, sign in enumerate((1, -1, -1, -1)):
                    gradient[a, mu] = gradient.get((a, mu), 0) + sign * value(weight) * vectors[b][mu]
                    gradient[b, mu] = gradient.get((b, mu), 0) + sign * value(weight) * vectors[a][mu]
            equations.append((form.at(vectors, value), gradient))
        for weights in self._sums:
            total = combine([(value(weight), vectors[name]) for name, weight in weights.items()])
            equations += [(total[mu], {(name, mu): value(w) for name, w in weights.items()}) for mu in range(4)]
        return equations


def _anywhere(condition: Number) -> bool:
    return bool(condition.any() if hasattr(condition, "any") else condition)


def _least_step(
    equations: list[tuple[Number, dict[_Place, Number]]], scales: Mapping[_Place, Number], numbers: Arithmetic
) -> dict[_Place, Number]:
    """The step with gradient.step = -miss for all equations, and the least sum of |step/scale|^2, by Gram-Schmidt.

    The rounding error is added to each norm, so that an equation that repeats the others asks for no step.
    """
    step: dict[_Place, Number] = {}
    done: list[tuple[dict[_Place, Number], Number, Number]] = []
    for miss, gradient in equations:
        row = {place: numbers.estimate(slope * scales[place]) for place, slope in gradient.items()}
        floor = numbers.rounding * sum(abs(entry) ** 2 for entry in row.values())
        for earlier, earlier_miss, norm in done:
            overlap = sum(row[place] * earlier[place].conjugate() for place in row.keys() & earlier.keys()) / norm
            row |= {place: numbers.estimate(row.get(place, 0) - overlap * entry) for place, entry in earlier.items()}
            miss = miss - overlap * earlier_miss
        norm = numbers.estimate(sum(abs(entry) ** 2 for entry in row.values()) + floor)
        norm = numbers.choose(numbers.is_zero(norm), 1, norm)
        done.append((row, miss, norm))
        for place, entry in row.items():
            step[place] = step.get(place, 0) - scales[place] * entry.conjugate() * miss / norm
    return step


def _split(expression: Rational, known: Collection[str]) -> tuple[dict[Monomial, Rational], Rational]:
    """The weight of each monomial in the unknown symbols, and the term without one."""
    denominator = Rational(expression.ring, expression.denominator)
    if lacking := denominator.variables - {*known, IMAGINARY_UNIT}:
        raise InputError(f"no value is given for {', '.join(sorted(lacking))}")
    weights: dict[Monomial, Rational] = {}
    for coefficient, monomial in expression.terms()[0]:
        weight = Rational.of(coefficient) / denominator
        unknown = tuple((name, power) for name, power in monomial if name not in known and name != IMAGINARY_UNIT)
        for name, power in set(monomial) - set(unknown):
            weight *= Rational.variable(name) ** power
        weights[unknown] = weights.get(unknown, ZERO) + weight
    return weights, weights.pop((), ZERO)


def _shown(number: complex) -> str:
    return f"{number:.12g}" if number.imag else f"{number.real:.12g}"


def _sum_shown(weights: Mapping[str, Rational]) -> str:
    factors = {"1": "", "-1": "-"}
    return sum_text([factors.get(str(weight), f"({weight})*") + name for name, weight in weights.items()])


def _missed_product(form: ProductForm, miss: complex, wanted: complex) -> str:
    left = _sum_shown({f"{a}.{b}": weight for (a, b), weight in form.weights.items()})
    right = f"{-form.constant} = {_shown(wanted)}" if form.constant.variables else _shown(wanted)
    (a, b), *others = form.weights
    fault = f"{a} is off shell" if a == b and not others else "the momenta do not have the job's products"
    return f"{fault}: {left} is {_shown(wanted + miss)}, and must be {right}"


def _missed_sum(weights: Weights[str], *total: complex) -> str:
    parts = ", ".join(f"{axis} = {_shown(part)}" for axis, part in zip(_AXES, total, strict=True))
    return f"momentum is not conserved: {_sum_shown(weights)} has {parts}"
