"""Terms and factors of a long text, found without parsing it: one pass, no recursion, no copies."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .. import limits
from ..fault import Fault
from .syntax import CLOSING, unclosed

Span = tuple[int, int]

# Each skips plain text and innermost brackets. The bound keeps the memory of the regular expression flat.
_SKIP = {
    stops: re.compile(rf"(?:[^][(){{}}{stops}]++|\([^][(){{}}]*+\)){{0,200}}").match for stops in ("", "+-", "*/", ",")
}
_SIGNS = re.compile(r"[\s+-]*+")
_SPACES = re.compile(r"\s*+")
_MANTISSA = re.compile(r"(?<!\w)(?:[0-9]++\.?[0-9]*+|\.[0-9]++)[eE][-+][0-9]\Z")


def signed_terms(text: str, start: int, end: int) -> Iterator[tuple[bool, int, int]]:
    """Whether each term is negative, and its span without the sign."""
    while True:
        after_signs = _end(_SIGNS.match(text, start, end))
        negative = text.count("-", start, after_signs) % 2 == 1
        start = _next(text, after_signs, end, "+-")
        while start < end and not _ends_term(text, after_signs, start):
            start = _next(text, _end(_SIGNS.match(text, start, end)), end, "+-")
        yield negative, after_signs, start
        if start == end:
            return


def factor_spans(text: str, start: int, end: int) -> Iterator[Span]:
    """The parts of a term between * and /, without spaces around them. A divisor starts with its `/`."""
    at = start
    while True:
        at = _next(text, at, end, "*/")
        if text.startswith(("**", "*^"), at, end):
            at += 2
            continue
        start = _end(_SPACES.match(text, start, at))
        yield start, _trimmed(text, start, at)
        if at == end:
            return
        start, at = at + (text[at] == "*"), at + 1


def item_spans(text: str, start: int, end: int) -> Iterator[Span]:
    """The parts between commas."""
    while start <= end:
        yield start, (comma := _next(text, start, end, ","))
        start = comma + 1


def is_bracket(text: str, start: int, end: int) -> bool:
    """Whether a factor is one round bracket and nothing else."""
    return text.startswith("(", start, end) and _closed(text, start, end) == end


def _next(text: str, at: int, end: int, stops: str) -> int:
    """The place of the next of `stops` outside all brackets, or `end`."""
    skip = _SKIP[stops]
    while (at := _end(skip(text, at, end))) < end and text[at] not in stops:
        if text[at] in CLOSING:
            at = _closed(text, at, end)
        elif text[at] in ")]}":
            raise Fault(f"unbalanced brackets: this {text[at]} closes nothing", at)
    return at


def _closed(text: str, at: int, end: int) -> int:
    """The place after the bracket that opens at `at`."""
    skip, opened = _SKIP[""], [at]
    at += 1
    while opened:
        if len(opened) >= limits.NESTING:
            inner = re.compile(r"[][(){}]").search(text, at, end)
            limits.require(len(opened) + bool(inner and inner[0] in CLOSING), limits.NESTING, "nested brackets", at)
            at = inner.start() if inner else end
        else:
            at = _end(skip(text, at, end))
        if at == end:
            raise unclosed(text[opened[-1]], opened[-1])
        if text[at] in CLOSING:
            opened.append(at)
        elif text[at] in ")]}" and CLOSING[opening := text[opened.pop()]] != text[at]:
            raise Fault(f"unbalanced brackets: this {text[at]} meets an open {opening}", at)
        at += 1
    return at


def _ends_term(text: str, start: int, sign: int) -> bool:
    """False for the signs in `a*-b`, `a^-1` and `1e-3`."""
    before = text[sign - 1]
    if before in "eE":
        digits = sign - 1
        while digits > start and text[digits - 1] in "0123456789.":
            digits -= 1
        return not _MANTISSA.match(text, digits, sign + 2)
    return (text[_trimmed(text, start, sign) - 1] if before.isspace() else before) not in "*/^"


def _trimmed(text: str, start: int, end: int) -> int:
    while end > start and text[end - 1].isspace():
        end -= 1
    return end


def _end(match: re.Match[str] | None) -> int:
    assert match is not None  # each of the patterns matches the empty text
    return match.end()
