"""The numbers of `evaluate`, written as text or as JSON."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import TextIO

from ..core.model import Header
from ..core.structure import WORD
from ..numerics.laurent import Laurent, Values, complex_text, part_texts
from ..results.calls import scalar_spellings
from ..results.shown import shown_structure


def write_values_as_text(values: Values, header: Header, stream: TextIO) -> None:
    """A line for each order in ep, from the first that is not zero. Names are as the user wrote them."""
    spellings = scalar_spellings(header)
    for name, structures in values.items():
        for structure, series in structures.items():
            spelled = WORD.sub(lambda word: spellings.get(word[0], word[0]), shown_structure(header, structure))
            print(f"{name}:" if structure == "1" else f"{name}, coefficient of {spelled}:", file=stream)
            last = max(series)
            first = next((order for order in series if any(series.decimals(order))), last)
            for order in range(first, last + 1):
                print(f"  ep^{order:<3} {complex_text(series, order)}", file=stream)


def write_values_as_json(values: Values, stream: TextIO) -> None:
    """Amplitude, structure and order lead to [real, imaginary]. `json` itself would round the numbers to floats."""
    amplitudes = {}
    for name, structures in values.items():
        entries = {structure: _json_series(series) for structure, series in structures.items()}
        amplitudes[name] = _json_object(entries, depth=2)
    print('{"amplitudes": ' + _json_object(amplitudes, depth=1) + "}", file=stream)


def _json_series(series: Laurent) -> str:
    entries = {}
    for order in series:
        real, imaginary = part_texts(series, order)
        entries[str(order)] = f"[{real}, {imaginary}]"
    return _json_object(entries, depth=3)


def _json_object(entries: Mapping[str, str], depth: int) -> str:
    """One entry a line. The values are JSON text already."""
    indent = " " * depth
    lines = [f"\n{indent}{json.dumps(key, ensure_ascii=False)}: {value}" for key, value in entries.items()]
    return "{" + ",".join(lines) + "}"
