"""Series in t and log t, found as far as they are asked for.

They are sparse: only the powers that occur cost anything. So a regulator may be a very high power of t.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from flint import fmpq, fmpq_mpoly

from ...algebra.rational import ZERO, Rational
from ..collected import Collected

T = "t'"
"""The name of the variable, which no symbol can have."""

LOG_T = "log(t')"
"""The atom for its logarithm."""

Terms = dict[int, Collected]
"""The coefficient of each power of t. It is a polynomial in `LOG_T` and other atoms, and is not zero."""

_LARGEST = 200_000  # terms in one coefficient
_LARGEST_PRODUCT = 100_000_000  # products of terms in one multiplication


class NoExpansionError(Exception):
    """The series cannot be found. The message says why."""


class LazySeries:
    """A series with no power below `lowest`. `compute(n)` gives its terms through t^n."""

    def __init__(self, lowest: int, compute: Callable[[int], Terms]) -> None:
        self.lowest, self._compute = lowest, compute
        self._known: Terms = {}
        self._known_through = lowest - 1

    def through(self, highest: int) -> Terms:
        """All terms up to and including t^highest."""
        if highest > self._known_through:
            self._known, self._known_through = self._compute(highest), highest
        return {power: value for power, value in self._known.items() if power <= highest}

    def __mul__(self, other: LazySeries) -> LazySeries:
        def compute(highest: int) -> Terms:
            left, right = self.through(highest - other.lowest), other.through(highest - self.lowest)
            return added((i + j, _product(a, b)) for i, a in left.items() for j, b in right.items() if i + j <= highest)

        return LazySeries(self.lowest + other.lowest, compute)

    def __truediv__(self, divisor: LazySeries) -> LazySeries:
        """Long division. The divisor is rational, and does start at its `lowest` power."""
        first = divisor.lowest

        def compute(highest: int) -> Terms:
            higher = divisor.through(highest - self.lowest + 2 * first)
            inverse = higher.pop(first) ** -1
            # The remainder, by the power of the quotient that it gives.
            pending = {power - first: [value] for power, value in self.through(highest + first).items()}
            terms = {}
            while pending:
                n = min(pending)
                if (term := Collected.total(pending.pop(n)) * inverse).terms:
                    terms[n] = _not_too_large(term)
                    for k, d_k in higher.items():
                        if n + k - first <= highest:
                            pending.setdefault(n + k - first, []).append(_product(term, times(d_k, -1)))
            return terms

        return LazySeries(self.lowest - first, compute)


def sum_of_series(parts: Iterable[LazySeries]) -> LazySeries:
    """The sum."""
    listed = list(parts)
    lowest = min((part.lowest for part in listed), default=0)
    return LazySeries(lowest, lambda highest: added(term for part in listed for term in part.through(highest).items()))


def added(terms: Iterable[tuple[int, Collected]]) -> Terms:
    """The sum of terms, each a power of t and its coefficient."""
    by_power: dict[int, list[Collected]] = {}
    for power, value in terms:
        by_power.setdefault(power, []).append(value)
    totals = {power: Collected.total(values) for power, values in by_power.items()}
    return {power: _not_too_large(total) for power, total in totals.items() if total.terms}


def exact_series(terms: Terms) -> LazySeries:
    """The series that has these terms and no others."""
    return LazySeries(min(terms, default=0), lambda _: terms)


def power_series(coefficient: Callable[[int], Collected], z: LazySeries) -> LazySeries:
    """sum_n coefficient(n) delta^n, where delta has the positive powers of t in z."""

    def compute(highest: int) -> Terms:
        delta = exact_series({power: value for power, value in z.through(highest).items() if power > 0})
        terms: list[tuple[int, Collected]] = []
        n, delta_to_n = 0, {0: Collected.of(1)}
        while delta_to_n:
            factor = coefficient(n)
            terms += [(power, _product(factor, value)) for power, value in delta_to_n.items()]
            n, delta_to_n = n + 1, (exact_series(delta_to_n) * delta).through(highest)
        return added(terms)

    return LazySeries(0, compute)


def primed_series(f: LazySeries) -> LazySeries:
    """t df/dt."""

    def compute(highest: int) -> Terms:
        return added((n, times(f_n, n) + _derivative_by_log(f_n)) for n, f_n in f.through(highest).items())

    return LazySeries(f.lowest, compute)


def rational_series(value: Rational) -> LazySeries:
    """The series of a rational function of t."""
    above, below = (_polynomial_series(Rational(value.ring, part)) for part in (value.numerator, value.denominator))
    return above if value.denominator.is_one() else above / below


def _polynomial_series(polynomial: Rational) -> LazySeries:
    return exact_series({power: Collected.of(value) for power, value in _by_powers(polynomial).items() if value})


def solution(
    determinant: Rational, exponent: fmpq, source: LazySeries, constant: Collected, lowest: int | None = None
) -> LazySeries:
    """The f with D f' + exponent D' f = source, where ' is t d/dt and D is the `determinant`.

    With D = sum d_k t^k, which starts at k = k0, and f = sum f_n t^n, the power t^(n + k0) of the equation is

        sum_k d_k (n + k0 - k + exponent k + d/dlog(t)) f_(n + k0 - k) = source_(n + k0).

    That gives each f_n from those before it. Only the part of f_n without log t stays open at n = -exponent k0, where
    D^-exponent starts. This is the `constant`. If `lowest` is given, f is known to have no power below it.
    """
    d = rational_series(determinant)
    k0 = d.lowest
    free_power = -exponent * k0
    start = int(free_power.floor()) if lowest is None else lowest

    def compute(highest: int) -> Terms:
        higher = d.through(highest - start + k0)
        inverse = higher.pop(k0) ** -1
        # For each n that is still to come: the source, and what the earlier f have brought to the right side.
        pending = {power - k0: [value] for power, value in source.through(highest + k0).items() if power - k0 >= start}
        if constant.terms:
            pending.setdefault(int(free_power), [])
        terms = {}
        while pending:
            n = min(pending)
            right_side = Collected.total(pending.pop(n)) * inverse
            if n == free_power:
                f = _integral_over_log(right_side) + constant
            else:
                f = _divided_by_operator(right_side, n - free_power)
            if f.terms:
                terms[n] = _not_too_large(f)
                for k, d_k in higher.items():
                    if n + k - k0 <= highest:
                        term = times(f, -n - exponent * k) + times(_derivative_by_log(f), -1)
                        pending.setdefault(n + k - k0, []).append(_product(term, d_k))
        return terms

    return LazySeries(start, compute)


def times(value: Collected, factor: Rational | int | fmpq) -> Collected:
    """The product with a rational function."""
    return Collected({atoms: coefficient * factor for atoms, coefficient in value.terms.items()} if factor else {})


def without_log_t(value: Collected) -> Collected:
    """The value at log t = 0."""
    return Collected({atoms: coefficient for atoms, coefficient in value.terms.items() if LOG_T not in dict(atoms)})


def scaled(value: Rational, weights: Mapping[str, int]) -> Rational:
    """The function with each of these symbols multiplied by t to its weight."""
    if value.variables.isdisjoint(weights):
        return value
    ring = (Rational.variable(T) * Rational(value.ring, value.ring.context.constant(1))).ring
    place = ring.names.index(T)
    weighted = [(i, weights[name]) for i, name in enumerate(ring.names) if name in weights]
    numerator, denominator = (list(part.terms()) for part in value.parts_in(ring))

    def power_of_t(exponents: tuple[int, ...]) -> int:
        return sum(exponents[i] * weight for i, weight in weighted)

    lowest = min(power_of_t(exponents) for exponents, _ in numerator + denominator)  # negative for a large scale

    def with_t(terms: list[tuple[tuple[int, ...], fmpq]]) -> fmpq_mpoly:
        return ring.context.from_dict({(*e[:place], power_of_t(e) - lowest, *e[place + 1 :]): n for e, n in terms})

    return Rational(ring, with_t(numerator), with_t(denominator))


def leading_term(value: Rational) -> tuple[int, Rational]:
    """The lowest power of t in a function that is not zero, and its coefficient."""
    above, below = (_by_powers(Rational(value.ring, part)) for part in (value.numerator, value.denominator))
    return min(above) - min(below), above[min(above)] / below[min(below)]


def degree_in_t(value: Rational) -> int:
    """The highest power of t in the numerator or the denominator."""
    if T not in value.variables:
        return 0
    place = value.ring.names.index(T)
    return int(max(value.numerator.degrees()[place], value.denominator.degrees()[place]))


def prime(value: Rational) -> Rational:
    """t d/dt."""
    if T not in value.variables:
        return ZERO
    ring, above, below = value.ring, value.numerator, value.denominator
    place = ring.names.index(T)
    derivative = above.derivative(place) * below - above * below.derivative(place)
    return Rational(ring, derivative * ring.gens[T], below * below)


def _by_powers(polynomial: Rational) -> dict[int, Rational]:
    if T not in polynomial.variables:
        return {0: polynomial}
    ring = polynomial.ring
    place = ring.names.index(T)
    parts: dict[int, dict[tuple[int, ...], Any]] = {}
    for exponents, number in polynomial.numerator.terms():
        parts.setdefault(int(exponents[place]), {})[(*exponents[:place], 0, *exponents[place + 1 :])] = number
    return {power: Rational(ring, ring.context.from_dict(terms)) for power, terms in parts.items()}


def _derivative_by_log(value: Collected) -> Collected:
    terms = {atoms: coefficient * n for atoms, coefficient in value.terms.items() if (n := dict(atoms).get(LOG_T))}
    return Collected(terms) * Collected.atom(LOG_T) ** -1


def _integral_over_log(value: Collected) -> Collected:
    terms = {atoms: coefficient / (dict(atoms).get(LOG_T, 0) + 1) for atoms, coefficient in value.terms.items()}
    return Collected(terms) * Collected.atom(LOG_T)


def _divided_by_operator(value: Collected, number: fmpq) -> Collected:
    """The polynomial f with (number + d/dlog t) f = value, as a geometric series that ends."""
    parts = []
    while value.terms:
        parts.append(times(value, 1 / number))
        value = times(_derivative_by_log(parts[-1]), -1)
    return Collected.total(parts)


def _product(left: Collected, right: Collected) -> Collected:
    if left.size * right.size > _LARGEST_PRODUCT:
        raise _too_large()
    return left * right


def _not_too_large(value: Collected) -> Collected:
    if value.size > _LARGEST:
        raise _too_large()
    return value


def _too_large() -> NoExpansionError:
    return NoExpansionError("it is too large to be of use. Give numbers to some symbols, or ask for a lower order")
