"""Work on the text of a result's expressions that needs no arithmetic, and is therefore fast."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count, islice
from typing import TypeVar

from ..algebra.expression import evaluate
from ..algebra.rational import IMAGINARY_UNIT, variable_order
from .model import Layers
from .structure import SUMMED_INDEX, WORD, PassedFunction, split

T = TypeVar("T")

PI = "pi_"
CONSTANTS = frozenset({IMAGINARY_UNIT, PI})
DIMENSIONS = frozenset({"d", "ep"})
# Twice as fast as NAME, and the same on well-formed text.
_NAMES = re.compile(r"([^-+*/^(), 0-9][^-+*/^(), ]*+)")
_BLANKED = str.maketrans("-+*/^(),", " " * 8)
_BRACKET_OR_SIGN = re.compile(r"[()]|(?<=[\w)])[+-]")
_CALL_OR_BRACKET = re.compile(rf"((?:{WORD.pattern})?\(|\)|{SUMMED_INDEX.pattern})")


def rename(text: str, replacement: Callable[[str], str]) -> str:
    """The text with each symbol, label and product `a.b` replaced."""
    parts = _NAMES.split(text)
    parts[1::2] = map(replacement, parts[1::2])
    return "".join(parts)


def terms(text: str) -> Iterator[str]:
    """The terms outside all brackets, each with the sign that it has in the text."""
    start = depth = 0
    for match in _BRACKET_OR_SIGN.finditer(text):
        if match[0] in "()":
            depth += 1 if match[0] == "(" else -1
        elif depth == 0:
            yield text[start : match.start()]
            start = match.start()
    yield text[start:]


def evaluate_argument(
    text: str, variable: Callable[[str], T], number: Callable[[int], T], function: Callable[[str, list[T]], T]
) -> T:
    """Like `evaluate`, for an argument of a function that passed through: it may hold calls and summed indices."""
    values: dict[str, T] = {}
    unused_names = ("_" * (1 + text.count("_")) + str(number) for number in count())

    def stand_in(value: T) -> str:
        name = next(unused_names)
        values[name] = value
        return f" {name} "

    def value_of(part: str) -> T:
        return evaluate(part, lambda name: values.pop(name) if name in values else variable(name), number)

    # From the inside out, each call is evaluated and a fresh name takes its place, until plain arithmetic is left.
    openings: list[tuple[str, str]] = []  # for each open bracket, the text before it and the function's name, if any
    done = ""  # the text since the last open bracket
    for place, token in enumerate(_CALL_OR_BRACKET.split(text)):
        if place % 2 == 0:
            done += token
        elif token.endswith("?"):
            done += stand_in(variable(token))
        elif token.endswith("("):
            openings.append((done, token[:-1]))
            done = ""
        elif not openings:
            raise ValueError(f"unbalanced brackets in {text[:60]!r}")
        else:
            before, name = openings.pop()
            if name:
                arguments = split(done, ",") if done else []
                done = before + stand_in(function(name, [value_of(argument) for argument in arguments]))
            else:
                done = f"{before}({done})"
    if openings:
        raise ValueError(f"unbalanced brackets in {text[:60]!r}")
    return value_of(done)


def outer_calls(text: str) -> Iterator[tuple[slice, PassedFunction]]:
    """The calls in a well-formed argument that stand in no other call, each with its place."""
    opening, depth = None, 0
    for match in _CALL_OR_BRACKET.finditer(text):
        token = match[0]
        if opening is None:
            if token.endswith("(") and token != "(":
                opening, depth = match, 1
            continue
        if token.endswith("("):
            depth += 1
        elif token == ")":
            depth -= 1
        if depth == 0:
            inner = text[opening.end() : match.start()]
            arguments = tuple(split(inner, ",")) if inner else ()
            yield slice(opening.start(), match.end()), PassedFunction(opening[0][:-1], arguments)
            opening = None


def evaluate_calls(
    text: str, variable: Callable[[str], T], number: Callable[[int], T], function: Callable[[PassedFunction], T]
) -> T:
    """Like `evaluate_argument`, but `function` gets its arguments as text, and decides how to read them."""
    calls: list[PassedFunction] = []
    pieces, done = [], 0
    for place, found in outer_calls(text):
        pieces += [text[done : place.start], "call()"]
        calls.append(found)
        done = place.stop
    waiting = iter(calls)
    return evaluate_argument("".join([*pieces, text[done:]]), variable, number, lambda *_: function(next(waiting)))


def expressions(layers: Layers) -> Iterator[str]:
    """The definitions' and the amplitudes' expressions."""
    for _, text in layers.definitions:
        yield text
    for _, structures in layers.amplitudes:
        yield from structures.values()


def variables(layers: Layers) -> list[str]:
    """The symbols and products in masters and coefficients, sorted. `d` and `ep` are among them, constants are not."""
    texts = chain(expressions(layers), (text for master in layers.masters.values() for text in master.arguments))
    found: set[str] = set()
    while batch := " ".join(islice(texts, 100)):
        found.update(batch.translate(_BLANKED).split())
    found.difference_update(layers.masters, (label for label, _ in layers.definitions), CONSTANTS)
    return sorted((name for name in found if not name.isdigit()), key=variable_order)


def needed(definitions: Iterable[tuple[str, str]], texts: Iterable[str]) -> list[tuple[str, str]]:
    """The definitions that the texts depend on, in their order."""
    wanted = {name for text in texts for name in _NAMES.findall(text)}
    kept = []
    for label, text in reversed(list(definitions)):
        if label in wanted:
            wanted.update(_NAMES.findall(text))
            kept.append((label, text))
    return kept[::-1]
