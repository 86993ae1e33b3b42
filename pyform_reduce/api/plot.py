"""A picture of a scan."""

from __future__ import annotations

from itertools import pairwise
from math import isclose, nan
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import Error, InputError
from ..numerics.kinematics import approximate
from ..support.atomic import drafted

if TYPE_CHECKING:
    from .scan import Scan

_MOST_CURVES = 20


def new_figure(path: Path) -> Any:
    """Raises an Error unless matplotlib is there and can write this kind of file."""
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
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, point in enumerate(scan.points):
        groups.setdefault(point[:-1], []).append(row)
    found = {(a, s): min(0, max(series)) for v in scan.values for a in v for s, series in v[a].items()}
    if not 1 <= len(found) * len(groups) <= _MOST_CURVES:
        raise InputError(f"a plot shows 1 to {_MOST_CURVES} quantities, and this scan has {len(found) * len(groups)}")
    for others, rows in groups.items():
        x = [approximate(scan.points[row][-1]).real for row in rows]
        for (name, structure), order in found.items():
            values = (scan.values[row].get(name, {}).get(structure) for row in rows)
            y = [series[order] if series else complex(nan, nan) for series in values]
            label = ", ".join(
                [name, *[structure] * (structure != "1"), *map(" = ".join, zip(scan.variables, others, strict=False))]
            )
            [line] = axes.plot(x, [z.real for z in y], label=f"Re {label}")
            if any(abs(z.imag) > 0 for z in y):
                axes.plot(x, [z.imag for z in y], "--", color=line.get_color(), label=f"Im {label}")
        if len(x) > 2 and min(x) > 0 and all(isclose(b / a, x[1] / x[0]) for a, b in pairwise(x)):
            axes.set_xscale("log")
    axes.set(xlabel=scan.variables[-1], ylabel=f"coefficient of $\\epsilon^{{{max(found.values())}}}$")
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")
    try:
        with drafted(path, path.parent) as draft:
            figure.savefig(draft, dpi=120, format=path.suffix[1:] or None)
    except OSError as error:
        raise Error(f"cannot write {path}: {error.strerror}") from None
