"""Where the statements of a Mathematica file end, and what each assigns to.

A statement ends at a semicolon outside brackets, or at the end of a line if it is complete there.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import InputError
from ..fault import Fault
from ..text.splitting import item_spans
from .blocks import Pieces, after_head, first_visible, whole_lines

SYMBOL = r"(?:[^\W\d]|\$|\\\[[A-Za-z]++\])(?:[\w$]++|\\\[[A-Za-z]++\])*+"
"""A name, which may hold letters such as `\\[Mu]`."""

_NO_BRACKET = bytes(set(range(256)) - set(b"()[]{}"))
_OPERATORS = "-+*/^.,=:<>@|~\\"
# Line ends after an operator, which are most of those that Put writes, need no closer look.
_LINE_END = re.compile(r"\n(?<![-+*/^,]\n)(?<![-+*/^,] \n)")
_ENDS_IN_REAL_NUMBER = re.compile(r"(?<![\w$\]])[0-9]++\.\Z")
_CANNOT_START = re.compile(r"[*/^=]|\.(?![0-9])")
_ORDINARY = re.compile(r'(?:[^"]*+"[\w `]*+"){0,200}')
_COMMENT_MARK = re.compile(r"\(\*|\*\)")
_STRING_REST = re.compile(r'(?:[^"\\]++|\\.)*+', re.DOTALL)
_TARGET = re.compile(rf"\s*+({SYMBOL}(?:\s*+\[[^=]{{0,500}}\])?)\s*+(:?=)(?![=!]|\s*+\.\s*+\Z)")
_CALL = re.compile(rf"\s*+({SYMBOL})\s*+\[")
_BRACKET = re.compile(r"[][]")
_NEW_EXPRESSION = re.compile(r"(?<=[\w)\]])[ \t]*+\n\s*+[\w(]")
_CONTINUED = re.compile(r"(?:\\[ \t]*+\n[ \t]*+\w*+){1,10000}")


class MathematicaStatement(NamedTuple):
    """`a = b = text` has the targets a and b. A bare expression or a command has none."""

    targets: tuple[str, ...]
    is_delayed: bool  # := rather than =
    text: str
    line: int  # on which `text` starts
    first_line: int  # on which the statement starts
    is_closed: bool  # by a semicolon


class HeadCall(NamedTuple):
    """`head[arguments]`, with the arguments as text."""

    head: str
    arguments: list[str]


def statements(path: str) -> Iterator[MathematicaStatement]:
    """The statements of a file, without its comments."""
    for line, text, is_closed in _texts(path):
        if "\\" in text:
            text = _CONTINUED.sub(_joined, text)
        first_line = line + text.count("\n", 0, first_visible(text))
        targets, end, is_delayed = [], 0, False
        while not is_delayed:
            target = _TARGET.match(text, end)
            if not target or ("[" in target[1] and _depth(target[1]) != 0):
                break
            targets.append(target[1])
            end, is_delayed = target.end(), target[2] == ":="
        if targets:
            line, text = after_head(text, end, line)
        yield MathematicaStatement(tuple(targets), is_delayed, text, line, first_line, is_closed)


def head_of_call(text: str) -> str:
    """`f` if the text is `f[...]` and nothing else, or else the empty text."""
    call = _CALL.match(text)
    if not call or not text[-200:].rstrip().endswith("]"):
        return ""
    return "" if text[closing_bracket(text, call.end() - 1) :].strip() else call[1]


def as_call(text: str) -> HeadCall | None:
    """The head and the arguments, if the text is one call and nothing else."""
    if not (head := head_of_call(text)):
        return None
    start = _CALL.match(text)
    assert start is not None
    return HeadCall(head, split_arguments(text[start.end() : text.rindex("]")]))


def split_arguments(text: str) -> list[str]:
    """The parts between the commas that stand outside all brackets."""
    return [text[start:end].strip() for start, end in item_spans(text, 0, len(text))] if text.strip() else []


def closing_bracket(text: str, opening: int) -> int:
    """The place after the ] that closes the [ at `opening`."""
    depth = 0
    for bracket in _BRACKET.finditer(text, opening):
        depth += 1 if bracket[0] == "[" else -1
        if not depth:
            return bracket.end()
    raise Fault("unbalanced brackets: a [ is never closed")


def refuse_several_expressions(text: str) -> None:
    """For Mathematica's notation in another kind of file, where the expressions on two lines would be multiplied."""
    if "[" not in text or not re.search(r"\w\[", text):
        return
    depth = done = 0
    for gap in _NEW_EXPRESSION.finditer(text):
        depth, done = depth + _depth(text[done : gap.start()]), gap.start()
        if not depth:
            raise Fault("to Mathematica these lines are several expressions; end the file's name in .m, or write *")


def _joined(continued: re.Match[str]) -> str:
    """A name or number that a backslash broke, with its line ends after it."""
    return re.sub(r"[\\\s]", "", continued[0]) + "\n" * continued[0].count("\n")


def _depth(text: str) -> int:
    """How many more brackets it opens than it closes."""
    brackets = text.encode().translate(None, _NO_BRACKET)
    opened = len(brackets.translate(None, b")]}"))
    closed = len(brackets) - opened
    if "|" in text:  # an association
        opened += text.count("<|")
        closed += text.count("|>")
    return opened - closed


def _texts(path: str) -> Iterator[tuple[int, str, bool]]:
    """The first line and the text of each statement, and whether a semicolon closes it.

    A line that starts with *, /, ^ or a dot is an error to Mathematica. It has one possible meaning, and is joined.
    """
    pieces, depth = Pieces(path), 0
    tail = ""  # the last visible characters
    is_complete = False  # a line has ended, and the statement with it unless the next line must continue it
    for part, mark in _parts(path):
        if part and not part.isspace():
            if is_complete and not _CANNOT_START.match(part, first_visible(part)):
                yield *pieces.take(), False
            is_complete = False
            depth += _depth(part)
            tail = part.rstrip()[-100:]
        if part:
            pieces.add(part)
        if mark == ";" and depth <= 0:
            is_blank = pieces.is_blank
            line, text = pieces.take()
            if not is_blank:
                yield line, text, True
            depth, is_complete = 0, False
        else:
            pieces.add(mark)
            if mark == "\n" and depth <= 0 and not pieces.is_blank:
                is_complete = _can_end(tail)
    if not pieces.is_blank:
        yield *pieces.take(), False


def _can_end(tail: str) -> bool:
    """Whether a statement with these last characters is complete at the end of a line."""
    return tail[-1] not in _OPERATORS or tail.endswith(("|>", "=.")) or bool(_ENDS_IN_REAL_NUMBER.search(tail))


def _parts(path: str) -> Iterator[tuple[str, str]]:
    """Stretches of text, each with the semicolon or line end after it, if any."""
    for block in _without_comments(path):
        stretches = block.split(";")
        for number, stretch in enumerate(stretches, 1):
            *lines, last = _LINE_END.split(stretch)
            for line in lines:
                yield line, "\n"
            yield last, ";" if number < len(stretches) else ""


def _without_comments(path: str) -> Iterator[str]:
    """Comments `(* ... *)`, which nest, become spaces. In a string, what could be taken for syntax becomes `?`."""
    depth, in_string, is_first = 0, False, True
    for block in whole_lines(path):
        if is_first and block.startswith("#!"):
            block = "\n" + block.partition("\n")[2]
        is_first, kept, at = False, [], 0
        while at < len(block):
            if depth:
                mark = _COMMENT_MARK.search(block, at)
                end = mark.end() if mark else len(block)
                kept.append(re.sub(".", " ", block[at:end]))
                if mark:
                    depth += 1 if mark[0] == "(*" else -1
            elif in_string:
                end = _end(_STRING_REST.match(block, at))
                in_string = not block.startswith('"', end)
                kept.append(_masked(block[at:end]))
                if not in_string:
                    kept.append('"')
                end += 1
            else:
                end = _ordinary_end(block, at)
                kept.append(block[at:end])
                if block.startswith("(*", end):
                    kept.append("  ")
                    depth, end = 1, end + 2
                elif end < len(block):
                    kept.append('"')
                    in_string, end = True, end + 1
            at = end
        yield "".join(kept)
    if depth or in_string:
        raise InputError(f"{path}: {'a comment (*' if depth else 'a string'} is never closed")


def _ordinary_end(block: str, at: int) -> int:
    """The place of the next comment, or of the next string that holds more than words."""
    comment = block.find("(*", at)
    limit = len(block) if comment < 0 else comment
    while (quote := block.find('"', at, limit)) >= 0:
        at = _end(_ORDINARY.match(block, quote, limit))
        if at == quote:
            return quote
    return limit


def _masked(string: str) -> str:
    """A backslash goes before each line end, so that the statement continues."""
    joined = re.sub(r"\\?\n", "\0", string)
    return re.sub(r'\\\[[A-Za-z]+\]|([][(){};,="|\\])', lambda m: "?" if m[1] else m[0], joined).replace("\0", "\\\n")


def _end(match: re.Match[str] | None) -> int:
    assert match is not None  # each of the patterns matches the empty text
    return match.end()
