"""What reading back our own output needs in any format: its layers written out, and its notes heeded."""

from __future__ import annotations

import re
import warnings
from typing import NamedTuple

from ...errors import InputError, InputWarning
from .. import limits

_GROWTH, _WRITTEN_OUT = 4, 2**20  # an amplitude may grow to that many times its text, plus that many characters
_DEPTH = limits.NESTING - 10  # leaves room for the amplitude's own brackets
_NOTES = {
    "INCOMPLETE.": "this result is INCOMPLETE: amplitudes failed when it was made, and are missing from it",
    "The coefficient of the UV pole": "this is the coefficient of a UV pole, not the amplitude; 1/ep is not part of it",
    "In the BMHV scheme": 'this result keeps its meaning only in a job with gamma5 = "bmhv"',
}


def heed_note(note: str, place: str) -> None:
    """Warns of a note that limits what the text means, and refuses a result on a basis."""
    if note.lstrip("#* ").startswith("On a basis, in which"):
        raise InputError(
            f"{place}: this result is on a basis, whose names would be read as symbols; "
            "reduce it without [basis], or save it with --format json, which evaluate and export read"
        )
    for start, meaning in _NOTES.items():
        if note.lstrip("#* ").startswith(start):
            warnings.warn(f"{place}: {meaning}", InputWarning, stacklevel=2)


class _Extent(NamedTuple):
    """Of a text once its layers are written out."""

    length: int
    depth: int  # of its brackets


class PrintedLayers:
    """Definitions, each in terms of those before it. `label` matches the label of one, and nothing within a name."""

    def __init__(self, label: str) -> None:
        self._label = re.compile(label)
        self._texts: dict[str, str] = {}
        self._sizes: dict[str, _Extent] = {}
        self._characters = 0

    def define(self, label: str, text: str, place: str) -> None:
        """Adds a layer. Raises InputError if it is there already, or refers to itself."""
        if label in self._texts or label in self._label.findall(text):
            raise InputError(f"{place}: the layer {label} is defined twice, or by itself; save each result by itself")
        text = " ".join(text.split())
        self._sizes[label] = self._size(text)
        self._texts[label] = self._label.sub(
            lambda found: f"\0{found[0]}\0" if found[0] in self._texts else found[0], text
        )
        self._characters += len(text)

    def written_out(self, text: str, place: str) -> str:
        """The text with each layer in place of its label. Raises InputError if that would be too large.

        The size is found first, since it grows exponentially with the number of layers.
        """
        if not self._texts:
            return text
        length, depth = self._size(text)
        if length > _GROWTH * (len(text) + self._characters) + _WRITTEN_OUT or depth > _DEPTH:
            raise InputError(
                f"{place}: its layers are too deep to be written out; save the result with --format json, "
                "which evaluate and export read as it is"
            )
        return self._label.sub(lambda found: self._value(found[0]), text)

    def _value(self, label: str) -> str:
        """In a stored text, null characters surround the labels of earlier layers."""
        if label not in self._texts:
            return label
        parts = self._texts[label].split("\0")
        parts[1::2] = map(self._value, parts[1::2])
        return f"({''.join(parts)})"

    def _size(self, text: str) -> _Extent:
        length = len(text) + 2  # with the brackets around it
        deepest = depth = done = 0
        for found in self._label.finditer(text):
            inner = self._sizes.get(found[0])
            if inner:
                depth += text.count("(", done, found.start()) - text.count(")", done, found.start())
                done = found.start()
                length += inner.length
                deepest = max(deepest, depth + inner.depth)
        return _Extent(min(length, limits.CHARACTERS**2), deepest + 1)
