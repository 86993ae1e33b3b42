"""Amplitudes from a file, one at a time: as FORM reads, prints or `#write`s them, or as Mathematica saves them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from ..errors import InputError
from . import limits
from .characters import plain
from .fault import Fault, brief, reported
from .files import MATHEMATICA_SUFFIXES, text_blocks
from .source import Source
from .splitting import item_spans
from .syntax import parse

_BLOCK = 2**16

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


def file_sources(path: str) -> Iterator[Source]:
    """A file that holds one bare expression is an amplitude named after the file."""
    count = 0
    is_mathematica = path.lower().endswith(MATHEMATICA_SUFFIXES)
    for line, text, is_closed in _statements(path, is_mathematica):
        head = _HEAD.match(text)
        start = len(text[:_BLOCK]) - len(text[:_BLOCK].lstrip())
        place = f"{path}, line {line + text.count(chr(10), 0, start)}"
        if head and not is_closed and not is_mathematica:
            raise InputError(f"{place}: amplitude {brief(head[1])} has no closing semicolon; is the file cut short?")
        if head:
            column = head.end() - text.rfind("\n", 0, head.end()) - 1
            line += text.count("\n", 0, head.end())
            text = text.replace(head[0], " " * column, 1)
            yield from _items(Source(head[1], text, path, line))
        elif text.startswith("#", start):
            raise InputError(f"{place}: FORM's preprocessor text is not read; let FORM write the expressions out")
        elif is_closed and not is_mathematica and _HARMLESS.match(text):
            continue
        elif count or "=" in text:
            raise InputError(
                f"{place}: expected `Local name = expression;`, found {brief(text[start:].partition(chr(10))[0])!r}; "
                "other statements of FORM are not run"
            )
        else:
            yield from _items(Source(os.path.splitext(os.path.basename(path))[0], text, path, line))
        count += 1
    if not count:
        raise InputError(f"{path}: no amplitude is in this file")


def file_products(path: str) -> list[tuple[str, str]]:
    """The kinematics that a file sets, as keys and values of `[products]`."""
    return []


def _items(source: Source) -> Iterator[Source]:
    """Mathematica's list `amps = {a, b}` holds the amplitudes amps1 and amps2. Anything else is one amplitude."""
    text, line, done = source.text, source.line or 1, 0
    if not (opening := re.match(r"\s*+\{", text)):
        yield source
        return
    with reported(source.place, text, line):
        end = text.rfind("}")
        if end < 0 or text[end + 1 :].strip():
            raise Fault("a list of amplitudes ends with its closing }", max(end, opening.end() - 1))
        spans = list(item_spans(text, opening.end(), end))
    for number, (start, end) in enumerate(spans, 1):
        line, done = line + text.count("\n", done, start), start
        yield Source(f"{source.name}{number}", text[start:end], source.file, line)


def _statements(path: str, is_mathematica: bool) -> Iterator[tuple[int, str, bool]]:
    """The first line and the text of each statement, and whether a semicolon closes it."""
    parts: list[str] = []
    line, size, is_blank = 1, 0, True
    for block in _without_comments(path) if is_mathematica else _without_noise(path):
        for position, part in enumerate(block.split(";")):
            if position:
                text, parts, size = "".join(parts), [], 0
                if not is_blank:
                    yield line, text, True
                line, is_blank = line + text.count("\n"), True
            parts.append(part)
            size += len(part)
            is_blank = is_blank and not part.strip()
            if size > limits.CHARACTERS:
                with reported(f"{path}, line {line}"):
                    limits.require(size, limits.CHARACTERS, "characters in one amplitude")
    if not is_blank:
        yield line, "".join(parts), False


def _whole_lines(path: str) -> Iterator[str]:
    """Blocks that end with a line, unless that line is longer than a block."""
    rest = ""
    for block in text_blocks(path):
        lines, newline, last = (rest + plain(block)).rpartition("\n")
        if newline:
            yield lines + newline
            rest = last
        elif len(last) > _BLOCK and (cut := max(map(last.rfind, "+-,0123456789"))) > 0:
            yield last[:cut]  # what follows cannot be taken for the start of a comment
            rest = last[cut:]
        else:
            rest = last
            with reported(path):
                limits.require(len(rest), 64 * _BLOCK, "characters without an operator")
    yield rest


def _without_noise(path: str) -> Iterator[str]:
    line, last = 1, ";"  # the last character that was neither noise nor space
    for block in _whole_lines(path):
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


def _without_comments(path: str) -> Iterator[str]:
    """Mathematica's `(* ... *)`, which nest."""
    depth = 0
    for block in _whole_lines(path):
        kept = []
        for part in re.split(r"(\(\*|\*\))", block):
            depth += part == "(*"
            kept.append(re.sub(".", " ", part) if depth else part)
            depth -= part == "*)" and depth > 0
        yield "".join(kept)
    if depth:
        raise InputError(f"{path}: a comment (* is never closed")
