"""Long lines of the text, broken before operators."""

from __future__ import annotations

import re
from typing import NamedTuple

WIDTH = 100
_HANGING = 4  # further spaces before a continued line
_SHORTEST = 30  # characters of a line, unless it can be broken nowhere else
_TOKEN = re.compile(
    r"(?P<call>(?<=\w)\()|(?P<open>\()|(?P<close>\))|(?<=[\w)?]) ?(?P<operator>[-+*/])|(?<=,)(?P<argument>)"
)
_FITS = f".{{1,{WIDTH - _HANGING}}}"
# The rest if it fits; else up to the last sign, or the last * or /; else, for a long number, up to the first operator.
_FULL_LINE = re.compile(rf"{_FITS}$|{_FITS}(?<=[\w)])(?=[-+])|{_FITS}(?=[*/])|.+?(?<=[\w)])(?=[-+*/]|$)")
_IN_CALL = 1000  # a master or a spinor is broken only if it does not fit on a line
_IN_BRACKET = 2


class _Break(NamedTuple):
    """A place where a line may end. The lower the cost, the less belongs together there."""

    place: int
    cost: int


def wrapped(line: str, start: int = 0) -> str:
    """The line with its end, in pieces of at most WIDTH columns where it has an operator after the place `start`."""
    if len(line) <= WIDTH:
        return f"{line}\n"
    indent = " " * (len(line) - len(line.lstrip()) + _HANGING)
    pieces, done, room = [], 0, WIDTH
    waiting: list[_Break] = []
    for candidate in [*_breaks(line, start), _Break(len(line), 0)]:
        while waiting and candidate.place - done > room:
            late = [other for other in waiting if other.place - done >= _SHORTEST]
            if all(other.cost > _IN_CALL for other in late):
                late = waiting
            end = min(reversed(late), key=lambda other: other.cost).place
            pieces.append(line[done:end])
            done, room = end, WIDTH - len(indent)
            waiting = [other for other in waiting if other.place > end]
        waiting.append(candidate)
    pieces.append(line[done:])
    return f"\n{indent}".join([pieces[0], *map(str.lstrip, pieces[1:])]) + "\n"


def filled(line: str) -> str:
    """As `wrapped`, but blind to brackets and many times as fast: for definitions, of which there can be megabytes."""
    if len(line) <= WIDTH:
        return f"{line}\n"
    return f"\n{' ' * _HANGING}".join(_FULL_LINE.findall(line)) + "\n"


def _breaks(line: str, start: int) -> list[_Break]:
    """Before each binary operator and after each comma. Outer ones are cheaper, and a sum cheaper than a product."""
    breaks, costs = [], [0]
    for token in _TOKEN.finditer(line, start):
        match token.lastgroup:
            case "operator":
                breaks.append(_Break(token.start(), costs[-1] + (1 if token["operator"] in "*/" else 0)))
            case "argument":
                breaks.append(_Break(token.start(), costs[-1] - 1))
            case "call":
                costs.append(costs[-1] + 2 * _IN_CALL)
            case "open":
                costs.append(costs[-1] + _IN_BRACKET)
            case "close" if len(costs) > 1:
                costs.pop()
    return breaks
