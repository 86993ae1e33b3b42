"""What a formula consists of, and the way to it from a result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import sympy

from ..core.layer_text import DIMENSIONS
from ..core.model import Layers
from ..core.stages import STAGES
from ..core.structure import SCALAR, WORD, PassedFunction, Structure
from ..results.calls import elementary
from ..results.spellings import Spellings
from ..results.view import SympyValues
from .collected import Collected
from .expansion import Expansions, laurent_series
from .symbols import SCALE, NamedSymbols, symbols_of
from .tidy import Collector, tidy

ByStructure = dict[str, dict[Structure, Any]]
"""For each amplitude and each of its structures."""


@dataclass(frozen=True)
class WantedSeries:
    """The requests that `series.read_requests` has validated, and the same as texts such as `1/M:4`."""

    requests: Any
    texts: tuple[str, ...]


@dataclass(frozen=True)
class FormulaRecord:
    """Expressions in the result's own names, such as MN_1 for a call, and with positive symbols for the masses."""

    layers: Layers  # the result that it comes from
    orders: ByStructure  # the coefficient of each power of ep
    scale: Any = SCALE  # what stands for mu2
    series: tuple[str, ...] = ()  # how far a series goes, as in `1/M:4`
    ultraviolet: ByStructure | None = None  # the part of the order 1/ep that is a UV pole
    infrared: ByStructure | None = None  # and the rest of it

    def expressions(self) -> Iterator[Any]:
        """All orders of all amplitudes."""
        for structures in self.orders.values():
            for orders in structures.values():
                yield from orders.values()


def record_of(
    layers: Layers, series: WantedSeries | None = None, poles: Layers | None = None, scale: Any = None
) -> FormulaRecord:
    """The formula of a result with masters A0 to D0.

    `poles` is the same job at the stage "uv". `scale` replaces mu2.
    """
    maker = _RecordMaker(layers, series, scale)
    expansions = maker.expansions(layers)
    last = -1 if STAGES[layers.header.stage].is_pole else 0
    ultraviolet = None if poles is None else maker.expansions(poles)
    orders: ByStructure = {}
    for name, structures in expansions.items():
        keys = [*structures, *(ultraviolet[name] if ultraviolet else ())]
        keys += map(Structure, layers.header.basis)
        orders[name] = {key: maker.written_orders(structures.get(key, {}), last) for key in keys or [SCALAR]}
    record = FormulaRecord(layers, orders, SCALE if scale is None else scale, series.texts if series else ())
    if ultraviolet is None:
        return record
    apart: tuple[ByStructure, ByStructure] = {}, {}
    for name, structures in orders.items():
        for key in structures:
            whole, uv = (source[name].get(key, {}).get(-1, Collected.of(0)) for source in (expansions, ultraviolet))
            apart[0].setdefault(name, {})[key] = maker.written(uv)
            apart[1].setdefault(name, {})[key] = maker.written(whole + uv * Collected.of(-1))
    return replace(record, ultraviolet=apart[0], infrared=apart[1])


class _RecordMaker:
    """The symbols of one formula, and the steps that each of its results goes through."""

    def __init__(self, layers: Layers, series: WantedSeries | None, scale: Any) -> None:
        self._series, self._scale = series, scale
        self._symbols, self._collector = symbols_of(layers), Collector()

    def expansions(self, layers: Layers) -> Expansions:
        if self._series is None:
            found = laurent_series(layers, self._symbols, self._collector)
        else:
            found = self._series_of(layers, self._series)
        functions = _ScalarFunctions(layers, self._symbols, self._series)
        return {name: functions.taken_in(structures, self._collector) for name, structures in found.items()}

    def _series_of(self, layers: Layers, series: WantedSeries) -> Expansions:
        from .series import expanded

        found: Expansions = {}
        for name, structures in expanded(layers, series.requests).items():
            found[name] = {}
            for key, orders in structures.items():
                found[name][Structure(key)] = {order: self._collected(value) for order, value in orders.items()}
        return found

    def _collected(self, expression: Any) -> Collected:
        return self._collector.collect(self._symbols.put_in(expression))

    def written_orders(self, orders: Mapping[int, Collected], last: int) -> dict[int, Any]:
        """From ep^-2, or a deeper pole."""
        first = min([-2, *(order for order, value in orders.items() if value.terms)])
        return {order: self.written(orders.get(order, Collected.of(0))) for order in range(first, last + 1)}

    def written(self, collected: Collected) -> Any:
        expression = self._collector.written(collected)
        return (
            expression if self._scale is None else tidy(expression.xreplace({SCALE: self._symbols.put_in(self._scale)}))
        )


class _ScalarFunctions:
    """Moves factors such as sqrt(2) and log(m) from the structures into the expressions, where they can cancel.

    A function of ep or of the variable of a series has not been expanded, and so stays in its structure.
    """

    def __init__(self, layers: Layers, symbols: NamedSymbols, series: WantedSeries | None) -> None:
        self._header, self._spellings = layers.header, Spellings(layers.header)
        self._symbols, self._values = symbols, SympyValues(layers)
        self._values.update({name: symbols[name] for name in [*symbols, *layers.header.calls]})
        self._expanded = DIMENSIONS.union(WORD.findall(" ".join(series.texts if series else ())))

    def taken_in(self, structures: Mapping[Structure, Any], collector: Collector) -> dict[Structure, Any]:
        """Structures that then are equal are added."""
        merged: dict[Structure, dict[int, Collected]] = {}
        for structure, orders in structures.items():
            values = self._values_in(structure)
            factor = collector.collect(sympy.Mul(*(values[call] for call in structure.calls if call in values)))
            total = merged.setdefault(Structure.of(call for call in structure.calls if call not in values), {})
            for order, value in orders.items():
                total[order] = total.get(order, Collected.of(0)) + factor * value
        return merged

    def _values_in(self, structure: Structure) -> dict[Any, Any]:
        values = {}
        for call, syntax in self._spellings.functions(structure).items():
            assert isinstance(call, PassedFunction)
            name = self._spellings.name_of(syntax)
            if not self._expanded.isdisjoint(WORD.findall(f"{name} {self._spellings.shown(str(call))}")):
                continue
            if name in self._header.calls:
                values[call] = self._symbols[name]
            elif elementary(call.name, call.arguments):
                values[call] = self._symbols.put_in(self._values.function(call))
        return values
