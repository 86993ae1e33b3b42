"""A result with the closed forms in place of its masters, as a Laurent series in ep."""

from __future__ import annotations

from collections.abc import Mapping
from math import factorial

from flint import fmpq_mpoly

from ..algebra.explicit import NO_MASTER, explicit_coefficients
from ..algebra.rational import Rational
from ..algebra.work import SECOND, Budget
from ..core.layer_text import DIMENSIONS, variables
from ..core.model import Layers, Master
from ..core.stages import STAGES
from ..core.structure import Structure
from ..errors import InputError
from .collected import Collected
from .masters import closed_form
from .symbols import NamedSymbols, rational_of, sympy_of
from .tidy import Collector

Expansions = dict[str, dict[Structure, dict[int, Collected]]]
"""For each amplitude and structure, the coefficient of each power of ep."""

_WORK = 6 * SECOND  # of multiplying out the layers
_MOST_CHARACTERS = 300_000  # of the coefficients: a hundred pages
_DEEPEST_POLE = 2  # of a master
_EP = Rational.variable("ep")


def laurent_series(layers: Layers, symbols: NamedSymbols, collector: Collector) -> Expansions:
    """Each amplitude through ep^0. Raises InputError if that would be too large, or a master is not known."""
    texts = list(dict.fromkeys(text for _, entries in layers.amplitudes for text in entries.values()))
    masters = _Masters(layers.masters, symbols, collector)
    shift = -1 if STAGES[layers.header.stage].is_pole else 0
    series = {}
    for text, coefficients in zip(texts, master_coefficients(layers, texts), strict=True):
        series[text] = {order + shift: value for order, value in _sum(coefficients, masters).items()}
    return {name: {key: series[text] for key, text in entries.items()} for name, entries in layers.amplitudes}


def master_coefficients(layers: Layers, texts: list[str]) -> list[dict[str, str]]:
    """For each expression, the coefficient of each master. Raises InputError if they would be too large."""
    try:
        found = explicit_coefficients(layers.definitions, texts, layers.masters, Budget(_WORK))
    except ZeroDivisionError:
        raise InputError("the result divides by zero") from None
    if found is None or sum(len(text) for entry in found for text in entry.values()) > _MOST_CHARACTERS:
        names = [name for name in variables(layers) if name not in DIMENSIONS]
        listed = ", ".join(names[:12]) + (f" and {len(names) - 12} more" if len(names) > 12 else "")
        raise InputError(
            f"the formula would be too large to be of use: give numbers to some of {listed} with --at, "
            "or choose amplitudes with --only"
        )
    return found


class _Masters:
    """The closed forms, each made once for each depth that is asked for."""

    def __init__(self, masters: Mapping[str, Master], symbols: NamedSymbols, collector: Collector) -> None:
        self._masters, self._symbols, self._collector = masters, symbols, collector
        self._known: dict[tuple[str, int], dict[int, Collected]] = {}

    def coefficient(self, value: Rational) -> Collected:
        """A rational function of the result's names."""
        for name in value.variables:
            self._collector.variable(self._symbols[name])
        return Collected.of(value)

    def series(self, label: str, through: int) -> dict[int, Collected]:
        if label == NO_MASTER:
            return {0: Collected.of(1)}
        if (label, through) not in self._known:
            master = self._masters[label]
            values = [rational_of(text) for text in master.arguments]
            if any(value.variables & DIMENSIONS for value in values):
                raise InputError(f"an argument of {master} depends on d, so it has no closed form")
            form = closed_form(master.name, [sympy_of(value, self._symbols) for value in values], through)
            self._known[label, through] = {order: self._collector.collect(value) for order, value in form.items()}
        return self._known[label, through]


def _sum(coefficients: Mapping[str, str], masters: _Masters) -> dict[int, Collected]:
    """The sum of coefficient times master. A pole of a coefficient takes a higher order of its master."""
    parts: dict[int, list[Collected]] = {}
    for label, text in coefficients.items():
        expansion = in_powers_of_ep(rational_of(text), _DEEPEST_POLE)
        if not expansion:
            continue
        for order, value in masters.series(label, max(0, -min(expansion))).items():
            for power, coefficient in expansion.items():
                if order + power <= 0:
                    parts.setdefault(order + power, []).append(masters.coefficient(coefficient) * value)
    return {order: Collected.total(terms) for order, terms in parts.items()}


def in_powers_of_ep(value: Rational, through: int) -> dict[int, Rational]:
    """The terms of the Laurent series that are not zero, with d = 4 - 2 ep."""
    value = value.substitute({"d": 4 - 2 * _EP})
    if "ep" not in value.variables:
        return {0: value} if value else {}
    above, below = _coefficients_in_ep(value, value.numerator), _coefficients_in_ep(value, value.denominator)
    pole = min(below)
    series: dict[int, Rational] = {}
    for order in range(min(above) - pole, through + 1):  # above = below * series, order by order
        rest = above.get(order + pole, Rational.of(0))
        for earlier, term in series.items():
            if order + pole - earlier in below:
                rest -= term * below[order + pole - earlier]
        if rest:
            series[order] = rest / below[pole]
    return series


def _coefficients_in_ep(value: Rational, polynomial: fmpq_mpoly) -> dict[int, Rational]:
    place, coefficients = value.ring.names.index("ep"), {}
    for power in range(polynomial.degrees()[place] + 1):
        if not (at_zero := polynomial.subs({place: 0})).is_zero():
            coefficients[power] = Rational(value.ring, at_zero / factorial(power))
        polynomial = polynomial.derivative(place)
    return coefficients
