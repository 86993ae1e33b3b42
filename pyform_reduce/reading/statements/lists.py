"""Mathematica's list `amps = {a, b}` holds the amplitudes amps1 and amps2."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...core.source import Source
from ..fault import Fault, reporting_faults
from ..text.splitting import item_spans
from .blocks import first_visible


def is_list(text: str) -> bool:
    """Whether a text starts as a list does."""
    return text.startswith("{", first_visible(text))


def items(source: Source, first: int = 1) -> Iterator[Source]:
    """The items of a list, numbered from `first`."""
    text, line, done = source.text, source.line or 1, 0
    opening, closing = text.index("{"), text.rfind("}")
    with reporting_faults(source.place, text, line):
        if closing < 0 or text[closing + 1 :].strip():
            raise Fault("a list of amplitudes ends with its closing }", max(closing, opening))
        spans = list(item_spans(text, opening + 1, closing))
    for number, (start, end) in enumerate(spans, first):
        line, done = line + text.count("\n", done, start), start
        yield replace(source, name=f"{source.name}{number}", text=text[start:end], line=line)
