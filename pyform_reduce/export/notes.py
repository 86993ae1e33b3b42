"""What every format for people says about a result, in its own kind of comment."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator

from ..core.model import Header
from ..core.stages import STAGES

_WIDTH = 100


def notes(header: Header) -> Iterator[str]:
    """The `status`, and what the names of a basis stand for."""
    yield from status(header)
    if header.basis:
        yield "On a basis, in which"
    for name, meaning in header.basis.items():
        yield f"  {name} stands for {' '.join(meaning.split())}"


def status(header: Header) -> Iterator[str]:
    """The stage, what changes the meaning of the structures, the failed amplitudes and the warnings."""
    if note := STAGES[header.stage].note:
        yield note
    if header.gamma5 == "bmhv":
        yield "In the BMHV scheme, where gamma5 and e_ are four-dimensional."
    if header.identities:
        yield "The identities of four dimensions are applied."
    if header.failed:
        yield f"INCOMPLETE. These amplitudes failed and are missing: {', '.join(header.failed)}"
    for warning in header.warnings:
        yield f"Warning: {warning}"


def commented(paragraphs: Iterable[str], marker: str, unsafe: str = "") -> str:
    """Lines that each start with the marker. Control characters and those in `unsafe` become `?`."""
    lines = []
    for paragraph in paragraphs:
        safe = "".join(c if c.isprintable() and c not in unsafe else "?" for c in paragraph)
        lines += textwrap.wrap(safe, _WIDTH, break_on_hyphens=False) or [""]
    return "".join(f"{marker} {line}".rstrip() + "\n" for line in lines)
