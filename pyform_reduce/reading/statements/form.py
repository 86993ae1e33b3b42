"""The amplitudes of a file as FORM reads, prints or `#write`s them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...errors import InputError
from ..fault import Fault, brief
from ..source import Source
from ..syntax import parse
from .blocks import Pieces, after_head, first_visible, first_words, stem, whole_lines

_HEAD = re.compile(
    r"\s*+(?:(?:l|lo|loc|loca|local|g|gl|glo|glob|globa|global)[\s,]++)?"
    r"(\w++(?:\([\w,]*+\)|\[[\w, ]*+\])?|\[[^]\n]*+\])\s*+:?=",
    re.IGNORECASE,
)
# Statements that change no expression.
_HARMLESS = re.compile(
    r"\s*+(?:s|symbols?|v|vectors?|i|index|indices|c?f|c?functions?|c|n?t|[cn]?tensors?|auto|autodeclare|dimension"
    r"|format|on|off|(?:print|b|brackets?|ab|antibrackets?)(?:\s*+[-+][fs]*+)*+)(?![\w(])[\s,]*+(?![-+=*/^.])",
    re.IGNORECASE,
)
# Whole lines: comments, ends of modules, and FORM's banner and statistics.
_NOISE = re.compile(
    r"^(?:\*.*|[ \t]*+(?:\.sort\b.*|\.end\b.*|#[-+][ \t]*+|T?FORM [0-9].*"
    r"|[0-9.]++ sec (?:out of|\+) .*(?:\n[ 0-9.]*+sec)?"
    r"|(?:\S++[ \t]++){0,4}(?:Generated terms|Terms (?:in output|left|active|in thread)|Bytes used)"
    r"\s*+=[ \t]*+[0-9]++[ \t]*+))$",
    re.MULTILINE,
)


def form_sources(path: str) -> Iterator[Source]:
    count = 0
    for line, text, is_closed in _statements(path):
        head = _HEAD.match(text)
        start = first_visible(text)
        place = f"{path}, line {line + text.count(chr(10), 0, start)}"
        if head and not is_closed:
            raise InputError(f"{place}: amplitude {brief(head[1])} has no closing semicolon; is the file cut short?")
        if head:
            line, text = after_head(text, head.end(), line)
            yield Source(head[1], text, path, line)
        elif text.startswith("#", start):
            raise InputError(f"{place}: FORM's preprocessor text is not read; let FORM write the expressions out")
        elif is_closed and _HARMLESS.match(text):
            continue
        elif count or "=" in text:
            raise InputError(
                f"{place}: expected `Local name = expression;`, found {first_words(text)!r}; "
                "other statements of FORM are not run"
            )
        else:
            yield Source(stem(path), text, path, line)
        count += 1
    if not count:
        raise InputError(f"{path}: no amplitude is in this file")


def _statements(path: str) -> Iterator[tuple[int, str, bool]]:
    """The first line and the text of each statement, and whether a semicolon closes it."""
    pieces = Pieces(path)
    for block in _without_noise(path):
        for position, part in enumerate(block.split(";")):
            if position:
                is_blank = pieces.is_blank
                line, text = pieces.take()
                if not is_blank:
                    yield line, text, True
            pieces.add(part)
    if not pieces.is_blank:
        yield *pieces.take(), False


def _without_noise(path: str) -> Iterator[str]:
    line, last = 1, ";"  # the last character that was neither noise nor space
    for block in whole_lines(path):
        kept, end = [], 0
        for noise in _NOISE.finditer(block):
            kept.append(block[end : noise.start()] + "\n" * noise[0].count("\n"))
            last, end = kept[-1].rstrip()[-1:] or last, noise.end()
            if last != ";" and _is_factor(noise[0]):
                raise InputError(
                    f"{path}, line {line + block.count(chr(10), 0, end)}: FORM takes a line that starts with * for a "
                    "comment, but this one looks like a factor; indent it if it is one, or start it with ** if not"
                )
        kept.append(block[end:])
        last = kept[-1].rstrip()[-1:] or last
        line += block.count("\n")
        yield "".join(kept)


def _is_factor(comment: str) -> bool:
    if not re.match(r"\*\s*+[\w(]", comment) or "(" not in comment:
        return False
    try:
        return parse(comment[1:].rstrip("; \t"), mathematica=False) is not None
    except Fault:
        return False
