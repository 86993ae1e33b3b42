"""Terms and factors of a long text, found without parsing it: one pass, no recursion, no copies."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .. import limits
from ..fault import Fault
from .syntax import CLOSING, unclosed

Span = tuple[int, int]
"""The start and the end of a slice of the text. A plain tuple, since there is one for each factor."""

# Each skips plain text and innermost brackets. The bound keeps the memory of the regular expression flat.
_SKIP = {
    stops: re.compile(rf"(?:[^][(){{}}{stops}]++|\([^][(){{}}]*+\)){{0,200}}").match for stops in ("", "+-", "*/", ",")
}
_BRACKET = re.compile(r"[][(){}]")
_SIGNS = re.compile(r"[\s+-]*+")
_SPACES = re.compile(r"\s*+")
_MANTISSA = re.compile(r"(?<!\w)(?:[0-9]++\.?[0-9]*+|\.[0-9]++)[eE][-+][0-9]\Z")


def signed_terms(text: str, start: int, end: int) -> Iterator[tuple[bool, int, int]]:
    """For each term: whether it is negative, and its start and end without the sign."""
    while True:
        after_signs = _end(_SIGNS.match(text, start, end))
        negative = text.count("-", start, after_signs) % 2 == 1
        start = _next_stop(text, after_signs, end, "+-")
        while start < end and not _ends_term(text, after_signs, start):
            start = _next_stop(text, _end(_SIGNS.match(text, start, end)), end, "+-")
        yield negative, after_signs, start
        if start == end:
            return


def factor_spans(text: str, start: int, end: int) -> Iterator[Span]:
    """The parts of a term between * and /, without spaces around them. A divisor starts with its `/`."""
    at = start
    while True:
        at = _next_stop(text, at, end, "*/")
        if text.startswith(("**", "*^"), at, end):
            at += 2
            continue
        start = _end(_SPACES.match(text, start, at))
        yield start, _end_without_spaces(text, start, at)
        if at == end:
            return
        start = at + 1 if text[at] == "*" else at
        at += 1


def item_spans(text: str, start: int, end: int) -> Iterator[Span]:
    """The parts between those commas that stand outside all brackets."""
    while start <= end:
        comma = _next_stop(text, start, end, ",")
        yield start, comma
        start = comma + 1


def is_bracket(text: str, start: int, end: int) -> bool:
    """Whether a factor is one round bracket and nothing else."""
    return text.startswith("(", start, end) and _after_bracket(text, start, end) == end


def _next_stop(text: str, at: int, end: int, stops: str) -> int:
    """The place of the next of `stops` outside all brackets, or `end`."""
    skip = _SKIP[stops]
    while (at := _end(skip(text, at, end))) < end and text[at] not in stops:
        if text[at] in CLOSING:
            at = _after_bracket(text, at, end)
        elif text[at] in ")]}":
            raise Fault(f"unbalanced brackets: this {text[at]} closes nothing", at)
    return at


def _after_bracket(text: str, at: int, end: int) -> int:
    """The place after the bracket that opens at `at`."""
    skip = _SKIP[""]
    opened = [at]  # the places of the brackets that are still open
    at += 1
    while opened:
        if len(opened) >= limits.NESTING:
            # At the limit an innermost bracket counts too, so it may not be skipped.
            inner = _BRACKET.search(text, at, end)
            if inner and inner[0] in CLOSING:
                limits.require(len(opened) + 1, limits.NESTING, "nested brackets", at)
            at = inner.start() if inner else end
        else:
            at = _end(skip(text, at, end))
        if at == end:
            raise unclosed(text[opened[-1]], opened[-1])
        if text[at] in CLOSING:
            opened.append(at)
        elif text[at] in ")]}":
            opening = text[opened.pop()]
            if CLOSING[opening] != text[at]:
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
    if before.isspace():
        before = text[_end_without_spaces(text, start, sign) - 1]
    return before not in "*/^"


def _end_without_spaces(text: str, start: int, end: int) -> int:
    while end > start and text[end - 1].isspace():
        end -= 1
    return end


def _end(match: re.Match[str] | None) -> int:
    assert match is not None  # each of the patterns matches the empty text
    return match.end()
