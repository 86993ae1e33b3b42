"""The stored form of a result: JSON, with one master, definition or structure on each line."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict

from ..core.model import Layers

_encode = json.JSONEncoder(ensure_ascii=False).encode


def stored(layers: Layers) -> Iterator[str]:
    """The JSON text, in pieces, so that a spooled result is never in memory as a whole."""
    yield f'{{"format": {layers.header.stored_format}'
    for key, value in asdict(layers.header).items():
        yield f',\n"{key}": {_encode(value)}'
    yield ',\n"masters": '
    yield from _listed("{}", (f"{_encode(label)}: {_encode(asdict(m))}" for label, m in layers.masters.items()))
    yield ',\n"definitions": '
    yield from _listed("[]", (f"[{_encode(label)},{_encode(text)}]" for label, text in layers.definitions))
    yield ',\n"amplitudes": {'
    for count, (name, structures) in enumerate(layers.amplitudes):
        yield f"{',' if count else ''}\n{_encode(name)}: "
        yield from _listed("{}", (f"{_encode(key)}: {_encode(text)}" for key, text in structures.items()))
    yield "}}\n"


def _listed(brackets: str, entries: Iterable[str]) -> Iterator[str]:
    yield brackets[0]
    for count, entry in enumerate(entries):
        yield f"{',' if count else ''}\n {entry}"
    yield brackets[1]
