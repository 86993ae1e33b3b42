"""What a formula consists of, and the way to it from a result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import sympy

from ..core.layer_text import DIMENSIONS
from ..core.model import Layers
from ..core.stages import STAGES
from ..core.structure import SCALAR, PassedFunction, Structure
from ..results.calls import elementary
from ..results.spellings import Spellings
from .collected import Collected
from .expansion import Expansions, laurent_series
from .replaced import ReplacedValues, names_within
from .symbols import SCALE, NamedSymbols, symbols_of
from .tidy import Collector, tidy

if TYPE_CHECKING:
    from .series import SeriesRequest

Parts = tuple[Any, ...]
"""SymPy expressions to be added: the orders of a series, with the leading one first, or a closed form alone."""

ByStructure = dict[str, dict[Structure, Any]]
"""For each amplitude and each of its structures."""

_ZERO = Collected.of(0)


@dataclass(frozen=True)
class FormulaRecord:
    """Expressions in the result's own names, such as MN_1 for a call, and with positive symbols for the masses."""

    layers: Layers  # the result that it comes from
    orders: ByStructure  # the `Parts` of each power of ep
    scale: Any = SCALE  # what stands for mu2
    series: Sequence[SeriesRequest] = ()
    ultraviolet: ByStructure | None = None  # the `Parts` of the order 1/ep that are a UV pole
    infrared: ByStructure | None = None  # and the rest of it

    def expressions(self) -> Iterator[Any]:
        """All orders of all amplitudes."""
        for structures in self.orders.values():
            for orders in structures.values():
                for parts in orders.values():
                    yield from parts


def record_of(
    layers: Layers, series: Sequence[SeriesRequest] = (), poles: Layers | None = None, scale: Any = None
) -> FormulaRecord:
    """The formula of a result with masters A0 to D0.

    `poles` is the same job at the stage "uv". `scale` replaces mu2.
    """
    if series:
        from .series import check_requests

        check_requests(series, layers)
    maker = _RecordMaker(layers, series, scale)
    whole = maker.expansions(layers)
    divergent = {} if poles is None else maker.expansions(poles)
    last = -1 if STAGES[layers.header.stage].is_pole else 0
    orders: ByStructure = {}
    for name, structures in whole.items():
        keys = dict.fromkeys([*structures, *divergent.get(name, ()), *map(Structure, layers.header.basis)])
        orders[name] = {key: maker.written_orders(structures.get(key, {}), last) for key in keys or [SCALAR]}
    record = FormulaRecord(layers, orders, SCALE if scale is None else scale, series)
    if poles is None:
        return record
    ultraviolet: ByStructure = {name: {} for name in orders}
    infrared: ByStructure = {name: {} for name in orders}
    for name, structures in orders.items():
        for key in structures:
            total, uv = (source[name].get(key, {}).get(-1, _ZERO) for source in (whole, divergent))
            ultraviolet[name][key] = maker.parts(uv)
            infrared[name][key] = maker.parts(total + uv * Collected.of(-1))
    return replace(record, ultraviolet=ultraviolet, infrared=infrared)


class _RecordMaker:
    """The symbols of one formula, and the steps that each of its results goes through."""

    def __init__(self, layers: Layers, series: Sequence[SeriesRequest], scale: Any) -> None:
        self._symbols, self._collector = symbols_of(layers), Collector()
        self._series, self._scale = series, scale

    def expansions(self, layers: Layers) -> Expansions:
        if self._series:
            from .series import expanded

            found = expanded(layers, self._series, self._symbols, self._collector)
        else:
            found = laurent_series(layers, self._symbols, self._collector)
        functions = _ScalarFunctions(layers, self._symbols)
        return {name: functions.taken_in(structures, self._collector) for name, structures in found.items()}

    def written_orders(self, orders: Mapping[int, Collected], last: int) -> dict[int, Parts]:
        """From ep^-2, or a deeper pole."""
        first = min([-2, *(order for order, value in orders.items() if value.terms)])
        return {order: self.parts(orders.get(order, _ZERO)) for order in range(first, last + 1)}

    def parts(self, collected: Collected) -> Parts:
        pieces = [collected]
        if self._series:
            from .series import by_order

            pieces = by_order(collected)
        written = [self._collector.written(piece) for piece in pieces]
        if self._scale is not None:
            scale = self._symbols.put_in(self._scale)
            written = [tidy(expression.xreplace({SCALE: scale})) for expression in written]
        return tuple(expression for expression in written if expression != 0)


class _ScalarFunctions:
    """Moves factors such as sqrt(2) and log(m) from the structures into the expressions, where they can cancel.

    A function of ep has not been expanded, and so stays in its structure.
    """

    def __init__(self, layers: Layers, symbols: NamedSymbols) -> None:
        self._header, self._spellings = layers.header, Spellings(layers.header)
        self._symbols, self._values = symbols, ReplacedValues(layers)
        self._values.update({name: symbols[name] for name in [*symbols, *layers.header.calls]})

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
            if not DIMENSIONS.isdisjoint(names_within(str(call), self._header)):
                continue
            if name in self._header.calls:
                values[call] = self._symbols[name]
            elif elementary(call.name, call.arguments):
                values[call] = self._symbols.put_in(self._values.function(call))
        return values
