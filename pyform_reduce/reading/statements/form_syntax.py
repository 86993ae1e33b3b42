"""The statements of a FORM file, without its comments, and without what a run of FORM adds to its output."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import InputError, InputWarning
from ..fault import Fault
from ..text.syntax import parse
from .blocks import Pieces, whole_lines
from .layers import heed_note

_MODULE = r"\.(?P<module>(?i:sort|end|store|global|clear))\b(?P<rest>.*)"
# Whole lines: comments, ends of modules, procedures, and FORM's banner and statistics.
_NOISE = re.compile(
    rf"^(?:\*.*|[ \t]*+(?:{_MODULE}|#[-+][ \t]*+|#(?P<procedure>(?i:(?:end)?procedure))\b.*|T?FORM [0-9].*"
    r"|[0-9.]++ sec (?:out of|\+) .*(?:\n[ 0-9.]*+sec)?"
    r"|(?:\S++[ \t]++){0,4}(?:Generated terms|Terms (?:in output|left|active|in thread)|Bytes used)"
    r"\s*+=[ \t]*+[0-9]++[ \t]*+))$",
    re.MULTILINE,
)
_AFTER_SEMICOLON = re.compile(rf";[ \t]*+(?:\*.*|{_MODULE})")


class FormStatement(NamedTuple):
    """`.end`, `.store` and `.clear` count as statements."""

    line: int
    text: str
    is_closed: bool  # by a semicolon


def statements(path: str) -> Iterator[FormStatement]:
    """The statements that are not blank, each with the line on which it starts."""
    pieces = Pieces(path)
    for block in _without_noise(path):
        for position, part in enumerate(block.split(";")):
            if position:  # a semicolon stands before this part
                is_blank = pieces.is_blank
                line, text = pieces.take()
                if not is_blank:
                    yield FormStatement(line, text, True)
            pieces.add(part)
    if not pieces.is_blank:
        yield FormStatement(*pieces.take(), False)


def _without_noise(path: str) -> Iterator[str]:
    """Blocks of the file with the noise blanked, on the lines that they had.

    Procedures are noise too: one does nothing until it is called, and `#call` is refused.
    """
    line, last = 1, ";"  # the last character that was neither noise nor space
    procedures = 0  # that are open
    for block in whole_lines(path):
        block = _AFTER_SEMICOLON.sub(lambda found: ";" + _instruction(found, path), block)
        kept, end = [], 0
        for noise in _NOISE.finditer(block):
            before = block[end : noise.start()]
            kept.append("\n" * before.count("\n") if procedures else before)
            last = kept[-1].rstrip()[-1:] or last
            end = noise.end()
            line += before.count("\n")
            if noise["procedure"]:
                procedures += 1 if noise["procedure"].lower() == "procedure" else -1
                if procedures < 0 or last != ";":
                    raise InputError(f"{path}, line {line}: this #{noise['procedure']} is out of place")
            elif not procedures:
                kept.append(_meaning_of_noise(noise, path, line, is_in_statement=last != ";"))
            kept.append("\n" * noise[0].count("\n"))
            line += noise[0].count("\n")
        lines = block.count("\n", end)
        kept.append("\n" * lines if procedures else block[end:])
        last = kept[-1].rstrip()[-1:] or last
        line += lines
        yield "".join(kept)
    if procedures:
        raise InputError(f"{path}: a #procedure has no #endprocedure")


def _meaning_of_noise(noise: re.Match[str], path: str, line: int, is_in_statement: bool) -> str:
    """The statement that a line of noise stands for, if any. Raises InputError where leaving it out could be wrong."""
    place, module = f"{path}, line {line}", noise["module"]
    if not is_in_statement:
        if module:
            return _instruction(noise, path)
        heed_note(noise[0], place)
    elif module and module.lower() not in ("sort", "end"):
        raise InputError(f"{place}: the statement before .{module} has no semicolon")
    elif _is_factor(noise[0]):
        raise InputError(
            f"{place}: FORM takes a line that starts with * for a comment, but this one looks like a factor; "
            "indent it if it is one, or start it with ** if not"
        )
    return ""


def _instruction(found: re.Match[str], path: str) -> str:
    """The statement that the end of a module stands for, if any. FORM ignores the rest of its line."""
    module = (found["module"] or "").lower()
    if module and "=" in found["rest"].partition(";")[2]:
        cause = f"what follows .{module} on its line is left out, as in FORM; give it a line of its own"
        warnings.warn(f"{path}: {cause}", InputWarning, stacklevel=2)
    return f".{module};" if module in ("end", "store", "clear") else ""


def _is_factor(comment: str) -> bool:
    """Whether a line that starts with * could continue a product."""
    if not re.match(r"\*\s*+[\w(]", comment) or "(" not in comment:
        return False
    try:
        return parse(comment[1:].rstrip("; \t"), mathematica=False) is not None
    except Fault:
        return False
