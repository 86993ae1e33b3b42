"""Squared matrix elements as text or as JSON."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TextIO

from ...numerics.laurent import Laurent, part_texts
from ..helicities.values import EpSeries
from .quantities import ORDERS
from .squared import Squared

_SIGNS = {-1: "-", 0: "0", 1: "+"}


class PrintedAmplitude(NamedTuple):
    """One helicity amplitude, with the real and the imaginary part of each order."""

    name: str
    helicities: tuple[int, ...]
    colour: str
    orders: dict[int, tuple[str, str]]


class PrintedPoint(NamedTuple):
    """The sums at one point, by their names and orders. A singular point has "nan"."""

    sums: dict[tuple[str, int | None], str]
    digits: int
    amplitudes: list[PrintedAmplitude]


def printed_points(squared: Squared, with_helicities: bool, least_digits: int) -> Iterator[PrintedPoint]:
    """The one point, or each of an array. The amplitudes of an array are known to have `least_digits`."""
    keys: list[tuple[str, int | None]] = [("loop_squared" if squared.born is None else "born", None)]
    keys += [("virtual", order) for order in ORDERS if squared.virtual is not None]
    is_single = isinstance(squared.digits, int)
    for row, digits in enumerate([squared.digits] if is_single else squared.digits.tolist()):
        if is_single:
            sums = {key: f"{squared.decimals(key[0], key[1] or 0):g}" for key in keys}
        else:
            arrays = {key: getattr(squared, key[0]) if key[1] is None else squared.virtual[key[1]] for key in keys}
            sums = {key: _double(array[row], digits) for key, array in arrays.items()}
        amplitudes = [
            PrintedAmplitude(name, helicities, colour, _orders(series, row, min(digits, least_digits)))
            for name, table in (squared.amplitudes if with_helicities else {}).items()
            for helicities, by_colour in table.items()
            for colour, series in by_colour.items()
        ]
        yield PrintedPoint(sums, digits, amplitudes)


def _double(number: float, digits: int) -> str:
    return "nan" if math.isnan(number) else f"{number:.{max(digits, 1)}g}"


def _orders(series: EpSeries, row: int, digits: int) -> dict[int, tuple[str, str]]:
    if isinstance(series, Laurent):
        return {order: part_texts(series, order) for order in series}
    return {order: (_double(a[row].real, digits), _double(a[row].imag, digits)) for order, a in series.items()}


def write_text(points: Sequence[PrintedPoint], checks: Mapping[str, float], stream: TextIO) -> None:
    """A line for each sum at one point, and a table for many."""
    if len(points) == 1:
        for (name, order), text in points[0].sums.items():
            print(f"{name if order is None else f'{name} ep^{order}':<15} {text}", file=stream)
    else:
        names = [name if order is None else f"{name}[{order}]" for name, order in points[0].sums]
        print("#", *(f"{name:>22}" for name in names), "digits", file=stream)
        for point in points:
            print(" ", *(f"{text:>22}" for text in point.sums.values()), f"{point.digits:>6}", file=stream)
    for row, point in enumerate(points):
        for name, helicities, colour, orders in point.amplitudes:
            terms = [(order, parts) for order, parts in orders.items() if set(parts) - {"0", "-0"}]
            if terms:
                place = f"point {row}, " if len(points) > 1 else ""
                beside = "" if colour == "1" else f", coefficient of {colour}"
                print(f"{place}{name} {' '.join(map(_SIGNS.__getitem__, helicities))}{beside}:", file=stream)
            for order, (real, imag) in terms:
                print(f"  ep^{order:<3} {real} {'-' if imag[0] == '-' else '+'} {imag.lstrip('-')}j", file=stream)
    for name, miss in checks.items():
        print(f"# holds: {name}" + (f", to {miss:.0e}" if miss else ""), file=stream)


def write_json(text: str, points: Sequence[PrintedPoint], checks: Mapping[str, float], stream: TextIO) -> None:
    """One object, with a line for each point. `json` itself would round the numbers to floats."""
    listed = ",\n".join(f"  {_json_point(point)}" for point in points)
    print(f'{{"process": {json.dumps(text)},\n "checks": {json.dumps(checks)},\n "points": [\n{listed}]}}', file=stream)


def _json_point(point: PrintedPoint) -> str:
    entries = {name: _json_number(text) for (name, order), text in point.sums.items() if order is None}
    if orders := {str(order): _json_number(text) for (_, order), text in point.sums.items() if order is not None}:
        entries["virtual"] = _json_object(orders)
    entries["digits"] = str(point.digits)
    if point.amplitudes:
        entries["amplitudes"] = f"[{', '.join(map(_json_amplitude, point.amplitudes))}]"
    return _json_object(entries)


def _json_amplitude(amplitude: PrintedAmplitude) -> str:
    orders = {str(k): f"[{', '.join(map(_json_number, parts))}]" for k, parts in amplitude.orders.items()}
    plain = {"name": amplitude.name, "helicities": amplitude.helicities, "colour": amplitude.colour}
    return _json_object({**{key: json.dumps(value) for key, value in plain.items()}, "value": _json_object(orders)})


def _json_number(text: str) -> str:
    return "null" if text == "nan" else text


def _json_object(entries: Mapping[str, str]) -> str:
    return "{" + ", ".join(f'"{key}": {value}' for key, value in entries.items()) + "}"
