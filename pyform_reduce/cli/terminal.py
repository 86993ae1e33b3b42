"""A result on its way out. On a terminal, a long text gives way to a summary."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from ..api.formats import write
from ..core.model import Layers
from ..export.notes import commented, notes
from ..export.text import text
from ..export.wrapping import wrapped
from ..support.steps import logged_step
from .output import open_output

_MOST_LINES = 200
_LISTED = 10  # amplitudes


def write_result(layers: Layers, format: str, path: Path | None, prefix: str | None = None) -> None:
    """Writes the result to the file, or for None to standard output. A file or a pipe always gets all of it."""
    with logged_step(f"write the result as {format}"), open_output(path) as stream:
        if format == "text" and prefix is None and path is None and stream.isatty():
            _show(layers, stream)
        else:
            write(layers, format, stream, prefix)


def _show(layers: Layers, stream: TextIO) -> None:
    """The text is counted as it comes, since a spooled result may not fit in memory."""
    kept, lines, size = [], 0, 0
    for piece in text(layers):
        lines += piece.count("\n")
        size += len(piece.encode())
        if lines <= _MOST_LINES:
            kept.append(piece)
    stream.writelines(kept if lines <= _MOST_LINES else _summary(layers, lines, size))


def _summary(layers: Layers, lines: int, size: int) -> Iterator[str]:
    structures = {name: len(entries) for name, entries in layers.amplitudes}
    masters = Counter(master.name for master in layers.masters.values())
    amount = f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{size / 1e3:.0f} kB"
    yield commented(notes(layers.header), "#")
    yield f"The result has {lines:,} lines ({amount}), so this is a summary.\n\n"
    yield f"{_counted(len(structures), 'amplitude')}:\n"
    for name, count in list(structures.items())[:_LISTED]:
        yield f"  {name}: {_counted(count, 'structure') if count else 'zero'}\n"
    if len(structures) > _LISTED:
        yield f"  and {len(structures) - _LISTED:,} more\n"
    kinds = ", ".join(f"{count} {name}" for name, count in sorted(masters.items()))
    yield wrapped(f"{_counted(masters.total(), 'master')}: {kinds}" if kinds else "no masters")
    if definitions := sum(1 for _ in layers.definitions):
        yield f"{_counted(definitions, 'definition')}\n"
    yield "\nFor all of it, add --output FILE, or a pipe such as | less.\n"


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
