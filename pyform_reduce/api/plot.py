"""A picture of a scan."""

from __future__ import annotations

from itertools import pairwise
from math import isclose, nan
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import Error, InputError
from ..numerics.kinematics import approximate
from ..support.atomic import draft_for

if TYPE_CHECKING:
    from .scan import Scan

_MOST_CURVES = 20


class _Curve(NamedTuple):
    """A coefficient that is drawn: the finite part, or the last order of a series that ends before it."""

    amplitude: str
    structure: str
    order: int


def new_figure(path: Path) -> Any:
    """An empty figure. Raises an Error unless matplotlib is there and can write this kind of file."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise Error("a plot needs matplotlib: pip install 'pyform-reduce[plot]'") from None
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    if path.suffix[1:].lower() not in figure.canvas.get_supported_filetypes():
        raise InputError(f"{path}: the name of a plot must end in its format, such as .png, .pdf or .svg")
    return figure


def draw(scan: Scan, path: Path) -> None:
    """One pair of curves for each amplitude, structure and value of the other variables. Gaps are singular points."""
    figure = new_figure(path)
    axes = figure.add_subplot()
    curves, sweeps = _curves(scan), _sweeps(scan)
    count = len(curves) * len(sweeps)
    if not 1 <= count <= _MOST_CURVES:
        raise InputError(f"a plot shows 1 to {_MOST_CURVES} quantities, and this scan has {count}")
    for other_values, rows in sweeps.items():
        x = [approximate(scan.points[row][-1]).real for row in rows]
        settings = [f"{name} = {value}" for name, value in zip(scan.variables[:-1], other_values, strict=True)]
        for curve in curves:
            y = [_value(scan, row, curve) for row in rows]
            names = [curve.amplitude] if curve.structure == "1" else [curve.amplitude, curve.structure]
            label = ", ".join(names + settings)
            [line] = axes.plot(x, [z.real for z in y], label=f"Re {label}")
            if any(abs(z.imag) > 0 for z in y):
                axes.plot(x, [z.imag for z in y], "--", color=line.get_color(), label=f"Im {label}")
        if _is_geometric(x):
            axes.set_xscale("log")
    order = max(curve.order for curve in curves)
    axes.set(xlabel=scan.variables[-1], ylabel=f"coefficient of $\\epsilon^{{{order}}}$")
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")
    try:
        with draft_for(path, path.parent) as draft:
            figure.savefig(draft, dpi=120, format=path.suffix[1:] or None)
    except OSError as error:
        raise Error(f"cannot write {path}: {error.strerror}") from None


def _curves(scan: Scan) -> list[_Curve]:
    orders: dict[tuple[str, str], int] = {}
    for values in scan.values:
        for amplitude, structures in values.items():
            for structure, series in structures.items():
                orders[amplitude, structure] = min(0, max(series))
    return [_Curve(amplitude, structure, order) for (amplitude, structure), order in orders.items()]


def _sweeps(scan: Scan) -> dict[tuple[str, ...], list[int]]:
    """The rows along the last variable, for each choice of values of the others."""
    sweeps: dict[tuple[str, ...], list[int]] = {}
    for row, point in enumerate(scan.points):
        sweeps.setdefault(point[:-1], []).append(row)
    return sweeps


def _value(scan: Scan, row: int, curve: _Curve) -> complex:
    """NaN where there is none, which matplotlib leaves as a gap."""
    series = scan.values[row].get(curve.amplitude, {}).get(curve.structure)
    return series[curve.order] if series else complex(nan, nan)


def _is_geometric(x: list[float]) -> bool:
    return len(x) > 2 and min(x) > 0 and all(isclose(b / a, x[1] / x[0]) for a, b in pairwise(x))
