"""Bad text: its cause is found deep in the reader, and its place is added on the way out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ..errors import InputError

_CONTEXT = 36  # characters shown on each side of the place


class Fault(Exception):
    """A cause, and the offset in the text to which it belongs once that is known."""

    def __init__(self, cause: str, position: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.position = cause, position

    def at(self, position: int) -> Fault:
        """This fault, placed at `position` unless it already has a more exact place."""
        if self.position is None:
            self.position = position
        return self


@contextmanager
def reporting_faults(place: str, text: str = "", first_line: int | None = None) -> Iterator[None]:
    """Turn a Fault in `text` into an InputError. `first_line` is the line of a file on which the text starts."""
    try:
        yield
    except RecursionError:
        raise InputError(f"{place}: the brackets are nested too deeply") from None
    except Fault as fault:
        if fault.position is None or not text.strip():
            raise InputError(f"{place}: {fault.cause}") from None
        at = min(fault.position, len(text.rstrip()))
        line_start = text.rfind("\n", 0, at) + 1
        if first_line or "\n" in text:
            line = text.count("\n", 0, at) + (first_line or 1)
            place += f", line {line}"
        column = at - line_start + 1
        raise InputError(f"{place}, column {column}: {fault.cause}\n{_excerpt(text, line_start, at)}") from None


def _excerpt(text: str, line_start: int, at: int) -> str:
    """Two indented lines: the text around the place, and a caret under it."""
    before = text[max(line_start, at - _CONTEXT) : at].lstrip()
    after = text[at : at + _CONTEXT].partition("\n")[0]
    shown = "".join(character if character.isprintable() else " " for character in before + after)
    indent = " " * len(before)
    return f"    {shown}\n    {indent}^"


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """The end of a message that suggests the closest choice, or nothing if none is close."""
    from difflib import get_close_matches

    by_lower = {choice.lower(): choice for choice in choices}
    close = get_close_matches(word.lower()[:100], by_lower, n=1)
    return f"; did you mean {by_lower[close[0]]}?" if close else ""


def brief(text: object) -> str:
    """A user's text, short enough for a message."""
    whole = str(text)
    return whole if len(whole) <= 60 else whole[:57] + "..."
