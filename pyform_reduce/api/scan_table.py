"""A scan as a table in CSV, which is safe to open in a spreadsheet."""

from __future__ import annotations

import csv
from typing import TYPE_CHECKING, NamedTuple, TextIO

from ..numerics.kinematics import approximate
from ..numerics.laurent import part_texts

if TYPE_CHECKING:
    from .scan import Scan

_FORMULA_MARKS = ("=", "+", "-", "@")  # a spreadsheet runs a cell that starts with one


class _Quantity(NamedTuple):
    """What has two columns, for its real and its imaginary part."""

    amplitude: str
    structure: str
    order: int  # in ep


def write_csv(scan: Scan, stream: TextIO) -> None:
    """A row for each point. Cells stay empty at a singular point, and for a structure that a point does not have."""
    quantities = _quantities(scan)
    titles = list(scan.variables)
    for amplitude, structure, order in quantities:
        label = amplitude if structure == "1" else f"{amplitude} {structure}"
        titles += [f"{label} ep^{order} re", f"{label} ep^{order} im"]
    if scan.errors:
        titles.append("error")
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_as_text, titles))
    for row, (point, values) in enumerate(zip(scan.points, scan.values, strict=True)):
        cells = [_coordinate(approximate(text)) for text in point]
        for amplitude, structure, order in quantities:
            series = values.get(amplitude, {}).get(structure)
            cells += part_texts(series, order) if series and order in series else ("", "")
        if scan.errors:
            cells.append(_as_text(scan.errors.get(row, "")))
        writer.writerow(cells)


def _quantities(scan: Scan) -> list[_Quantity]:
    """All that have a value at some point, in the order in which they first occur."""
    found: dict[tuple[str, str, int], None] = {}
    for values in scan.values:
        for amplitude, structures in values.items():
            for structure, series in structures.items():
                for order in series:
                    found[amplitude, structure, order] = None
    return [_Quantity(*key) for key in found]


def _as_text(cell: str) -> str:
    """With the apostrophe that keeps a spreadsheet from taking the cell for a formula."""
    return f"'{cell}" if cell.startswith(("\t", "\r")) or cell.lstrip().startswith(_FORMULA_MARKS) else cell


def _coordinate(value: complex) -> str:
    """To a spreadsheet -1+2j is a formula. In brackets it is text, which Python's `complex` still reads."""
    if not value.imag:
        return repr(value.real)
    text = repr(value).strip("()")
    return f"({text})" if text.startswith("-") else text
