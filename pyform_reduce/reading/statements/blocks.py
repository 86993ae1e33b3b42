"""What all kinds of files share: blocks of whole lines, and the pieces of a statement that spans several."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from .. import limits
from ..fault import brief, reporting_faults
from ..files import text_blocks
from ..text.decoding import replace_look_alikes

_LONG_LINE = 2**16
_VISIBLE = re.compile(r"\S")


def whole_lines(path: str) -> Iterator[str]:
    """Blocks that end with a line, unless that line is very long."""
    rest = ""
    for block in text_blocks(path):
        lines, newline, last = (rest + replace_look_alikes(block)).rpartition("\n")
        if newline:
            yield lines + newline
            rest = last
        elif len(last) > _LONG_LINE and (cut := max(map(last.rfind, "+-,0123456789"))) > 0:
            yield last[:cut]  # what follows cannot be taken for the start of a comment
            rest = last[cut:]
        else:
            rest = last
            with reporting_faults(path):
                limits.require(len(rest), 64 * _LONG_LINE, "characters without an operator")
    yield rest


class Pieces:
    """The statement that is being collected, and the line on which its text starts."""

    def __init__(self, path: str) -> None:
        self.path, self.line, self.is_blank = path, 1, True
        self._parts: list[str] = []
        self._size = 0

    def add(self, part: str) -> None:
        """Appends text. Raises InputError once the statement is too long."""
        self._parts.append(part)
        self._size += len(part)
        self.is_blank = self.is_blank and (not part or part.isspace())
        if self._size > limits.CHARACTERS:
            with reporting_faults(f"{self.path}, line {self.line}"):
                limits.require(self._size, limits.CHARACTERS, "characters in one amplitude")

    def take(self) -> tuple[int, str]:
        """The line and the text. The next statement starts where this one ends."""
        line, text = self.line, "".join(self._parts)
        self.line, self.is_blank = line + text.count("\n"), True
        self._parts, self._size = [], 0
        return line, text


def first_visible(text: str) -> int:
    """The place of the first character that is not white space, or the length of a blank text."""
    found = _VISIBLE.search(text)
    return found.start() if found else len(text)


def first_words(text: str) -> str:
    """The start of a statement, for a message."""
    start = first_visible(text)
    return brief(text[start : start + 100].partition("\n")[0].rstrip())


def after_head(text: str, end: int, line: int) -> tuple[int, str]:
    """The line and the text of what follows `text[:end]`, indented so that its columns stay those of the file."""
    column = end - text.rfind("\n", 0, end) - 1
    return line + text.count("\n", 0, end), text.replace(text[:end], " " * column, 1)


def stem(path: str) -> str:
    """The name of a file without its folder and suffix."""
    return os.path.splitext(os.path.basename(path))[0]
