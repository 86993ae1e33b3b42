"""The names that a Mathematica file defines, and their values written out where they are used.

As in Mathematica, `=` evaluates its right side at once and `:=` does not, and a stored value is evaluated again at
each use. Evaluating is no more than replacing names by their values, in brackets.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from .. import limits
from ..fault import Fault, brief
from ..text.preparation import expression_text
from .mathematica_commands import VALUE_HEAD
from .mathematica_syntax import SYMBOL, as_call, closing_bracket, head_of_call, split_arguments

_WORD = re.compile(rf'"[^"]*+"|{SYMBOL}')
_ATOM = re.compile(rf'{SYMBOL}|[0-9]++|"[^"]*+"')
_SEPARATORS = bytes.maketrans(b'()[]{}+-*/^.,"', b" " * 14)
_GAP = re.compile("[-+*,]")
_OPENING = re.compile(r"\s*+\[")
_PART = re.compile(r"\s*+\[\[")
_PATTERN = re.compile(r"([^\W\d_][^\W_]*+)?_")
_PROTECTED = frozenset({"D", "I", "Pi", "E", "N", "C", "O", "Sqrt", "Log", "Options", "Attributes"})
_SCALAR_HEADS = frozenset({"Sqrt", "Log", "Exp", "N", "SMP", "FCGV", "GaugeXi", "Subscript", "SP", "SPD"})
_CALL_OR_DIMENSION = re.compile(r"(?<!\w)(?:(\w++)\s*+\[|(?:D|ep|Epsilon)\b)")
_BLOCK = 2**20  # characters that are split into words at once
_FEW_NAMES = 16  # to search for each is quicker than to split the text
_STEPS = 100_000


class Definition(NamedTuple):
    """The right side of one assignment."""

    statement: int  # its number in the file
    text: str
    names: frozenset[str]  # in the text
    parameters: tuple[str, ...] = ()  # of `f[x_, y_] := ...`


def symbols_in(text: str) -> set[str]:
    """The names in a text of any length. Words in its strings may be among them."""
    if "\\" in text:
        return set(map(symbol_name, {word[0] for word in _WORD.finditer(text)}))
    names, start = set(), 0
    while start < len(text):
        gap = _GAP.search(text, start + _BLOCK)
        end = gap.end() if gap else len(text)
        pieces = set(text[start:end].encode().translate(_SEPARATORS).split())
        names.update(_WORD.findall(b" ".join(pieces).decode()))
        start = end
    return names


class Mentions:
    """The names in many texts. They are found for many short texts at once, and only where they may be needed."""

    def __init__(self) -> None:
        self._names: set[str] = set()
        self._waiting: list[str] = []
        self._waiting_size = 0

    def add(self, text: str) -> None:
        """Takes in one more text."""
        if "\\" in text:  # a name in it may be spelled with an escape
            self._names |= symbols_in(text)
            return
        if self._waiting_size > _BLOCK:
            self._names |= symbols_in(" ".join(self._waiting))
            self._waiting, self._waiting_size = [], 0
        self._waiting.append(text)
        self._waiting_size += len(text)

    def among(self, names: set[str]) -> frozenset[str]:
        """Those of the names that stand in some text."""
        rest = " ".join(self._waiting)
        if len(names) > _FEW_NAMES or any(name in rest for name in names):
            self._names |= symbols_in(rest)
        return frozenset(names & self._names)


def symbol_name(word: str) -> str:
    """`\\[Mu]` and μ are one name."""
    return expression_text(word) if "\\" in word else word


def head_of(target: str) -> str:
    """The name in `name` or `name[...]`."""
    if target.isalnum() and target[0].isalpha():
        return target
    word = _WORD.match(target)
    assert word is not None
    return symbol_name(word[0])


def is_parameter_like(text: str) -> bool:
    """Whether it could be a mass or a coupling: it has no loop, Dirac matrix, index or dimension."""
    if "FAD[" in text:  # the usual case, and quick to tell
        return False
    return all(found[1] in _SCALAR_HEADS for found in _CALL_OR_DIMENSION.finditer(text))


def has_patterns(target: str) -> bool:
    """Whether a target defines a function, as `f[x_]` does."""
    return "[" in target and re.search(r"_(?!\w*\")(?:[A-Z]\w*+)?(?!\w)", target) is not None


def check_target(target: str) -> None:
    """Raises Fault unless it is a name or call of the user's own."""
    head, call = head_of(target), as_call(target) if "[" in target else None
    if head in _PROTECTED or (call and VALUE_HEAD.fullmatch(head) and not re.fullmatch(r"[A-F][0-9]+", head)):
        raise Fault(f"{brief(target)} cannot be assigned to: {head} has a meaning of its own; choose another name")
    if call and any(argument.startswith("[") for argument in call.arguments):
        raise Fault(f"{brief(target)} is not run: a part of a list cannot be assigned to; write the whole list")
    if not call and "[" in symbol_name(target):
        raise Fault(f"{brief(target)} cannot be assigned to: only `name` and `name[...]` can")


class Definitions:
    """The values that names have at one moment of a file. `used` collects the statements whose values were taken."""

    def __init__(self, longest: int, used: set[int]) -> None:
        self._longest, self.used = longest, used
        self._values: dict[str, Definition] = {}
        self._calls: dict[str, dict[tuple[str, ...] | int, Definition]] = {}  # by arguments, or number of patterns
        self._written_out: dict[str, str] = {}
        self._open: list[str] = []  # names whose values are being written out
        self._steps = 0

    def assign(self, target: str, text: str, statement: int) -> Definition | None:
        """Carries out `target = text`, and returns the definition that this one replaces."""
        head, call = head_of(target), as_call(target)
        text = text.replace("\n", " ").strip()
        definition = Definition(statement, text, frozenset(symbols_in(text)))
        if not call:
            old = self._values.get(head)
            self._values[head] = definition
        else:
            key: tuple[str, ...] | int
            if has_patterns(target):
                key = len(call.arguments)
                definition = definition._replace(parameters=_parameters(target, call.arguments))
            else:
                key = _key([self.evaluated(argument) for argument in call.arguments])
            known = self._calls.setdefault(head, {})
            old = known.get(key)
            known[key] = definition
        self._written_out.clear()
        return old

    def clear(self, names: list[str]) -> None:
        """`Clear[a, b]`, or `Clear["Global`*"]` for all names."""
        for name in names:
            if name == '"Global`*"':
                self._values.clear()
                self._calls.clear()
            elif re.fullmatch(SYMBOL, name) and not VALUE_HEAD.fullmatch(name):
                self._values.pop(symbol_name(name), None)
                self._calls.pop(symbol_name(name), None)
            else:
                raise Fault(f"clearing {brief(name)} is not supported; list the names that the file defines")
        self._written_out.clear()

    def has_value(self, name: str) -> bool:
        """Whether the name by itself, not a call of it, has been assigned to."""
        return symbol_name(name) in self._values

    def evaluated(self, text: str, names: frozenset[str] | None = None) -> str:
        """The text with every defined name written out, on the lines that it had. `names` are those in it, if known."""
        if not self._values and not self._calls:
            return text
        if not any(name in self._values or name in self._calls for name in names or symbols_in(text)):
            return text
        parts, size, done = [], 0, 0
        for word in _WORD.finditer(text):
            name = symbol_name(word[0])
            if word.start() < done or not (name in self._values or name in self._calls or name == "Total"):
                continue
            value, end = self._use(name, text, word.end())
            if value is not None:
                parts += [text[done : word.start()], f" {_bracketed(value)} ", "\n" * text.count("\n", word.end(), end)]
                size, done = size + len(value), end
                if size > self._longest:
                    raise Fault(
                        f"the definitions grow beyond {self._longest:,} characters when they are written out; "
                        "let Mathematica simplify the amplitude, and save that"
                    )
        return "".join([*parts, text[done:]])

    def _use(self, name: str, text: str, end: int) -> tuple[str | None, int]:
        """The value, if any, of the name that ends at `end` with the brackets after it, and where those end."""
        opening = None if _PART.match(text, end) else _OPENING.match(text, end)
        if name in self._values:
            if opening:
                raise Fault(f"{brief(name)} has a value, and is also used as a function; rename one of them")
            if name not in self._written_out:
                self._written_out[name] = self._value(name, self._values[name], {})
            value: str | None = self._written_out[name]
        elif opening:
            end = closing_bracket(text, opening.end() - 1)
            value = self._call(name, split_arguments(self.evaluated(text[opening.end() : end - 1])))
        else:
            value = self._call(name, None)
        while value is not None and (part := _PART.match(text, end)):
            end = closing_bracket(text, part.end() - 2)
            for position in split_arguments(self.evaluated(text[part.end() : end - 2])):
                value = _item(name, value, position)
        return value, end

    def _call(self, head: str, arguments: list[str] | None) -> str | None:
        """A call that matches no definition stays as it is, as `MN[2]` may beside `MN[1] = 0`."""
        known = self._calls.get(head, {})
        could_be_hidden = False  # an argument such as 1+1 may match a definition once Mathematica evaluates it
        if arguments is not None:
            arguments = [argument.replace("\n", " ") for argument in arguments]
            if head == "Total" and len(arguments) == 1 and (items := _items(arguments[0])) is not None:
                return " + ".join(map(_bracketed, items)) or "0"
            key = _key(arguments)
            if key in known:
                return self._value(f"{head}[{','.join(key)}]", known[key], {})
            could_be_hidden = not all(map(_ATOM.fullmatch, key))
            has_special_cases = not all(isinstance(other, int) for other in known)
            general = known.get(len(key))
            if general and not (could_be_hidden and has_special_cases):
                return self._value(f"{head}[...]", general, dict(zip(general.parameters, arguments, strict=True)))
        if known and (could_be_hidden or not all(is_parameter_like(other.text) for other in known.values())):
            shown = head if arguments is None else f"{head}[{', '.join(arguments)}]"
            raise Fault(f"{brief(shown)} matches no definition of {head}; Sum, Table and Map are not run: write it out")
        return None

    def _value(self, label: str, definition: Definition, arguments: Mapping[str, str]) -> str:
        """The text of a definition, with the arguments put in and its names written out in turn."""
        if label in self._open:
            raise Fault(f"{brief(label)} is defined in terms of itself")
        self._steps = self._steps + 1 if self._open else 0
        limits.require(self._steps, _STEPS, "uses of definitions within one definition")
        self.used.add(definition.statement)
        text, names = definition.text, definition.names
        if arguments:
            values = {symbol_name(name): f" {_bracketed(value)} " for name, value in arguments.items()}
            text = _WORD.sub(lambda word: values.get(symbol_name(word[0]), word[0]), text)
        self._open.append(label)
        try:
            return self.evaluated(text, names).strip()
        finally:
            self._open.pop()


def _parameters(target: str, arguments: list[str]) -> tuple[str, ...]:
    """The x and y of `f[x_, y_]`. Raises Fault for any other kind of pattern."""
    patterns = [_PATTERN.fullmatch(symbol_name(argument)) for argument in arguments]
    names = [pattern[1] or f"_{position}" for position, pattern in enumerate(patterns) if pattern]
    if len(set(names)) < len(arguments):
        raise Fault(f"the patterns of {brief(target)} are not read; only plain ones are, as in f[x_, y_] := ...")
    return tuple(names)


def _key(arguments: list[str]) -> tuple[str, ...]:
    """The arguments of a call, in one spelling."""
    return tuple(symbol_name(" ".join(argument.split())) for argument in arguments)


def _items(text: str) -> list[str] | None:
    """The items, if the text is one list."""
    if not text.startswith("{") or not text.endswith("}"):
        return None
    try:
        return split_arguments(text[1:-1])
    except Fault:  # as in {a}.{b}
        return None


def _item(name: str, value: str, position: str) -> str:
    """`value[[position]]`, counted from 1, or from the end if it is negative."""
    items = _items(value)
    number = re.fullmatch(r"\(?\s*(-?[0-9]{1,9})\s*\)?", position)
    if items is None or not number or not 1 <= abs(int(number[1])) <= len(items):
        raise Fault(f"{brief(name)} has no part [[{brief(position)}]]; only the items of a list are taken, by number")
    index = int(number[1])
    return items[index - 1 if index > 0 else index]


def _bracketed(value: str) -> str:
    """Names, calls and lists stay bare, as a spinor must at the end of its chain."""
    return value if _ATOM.fullmatch(value) or head_of_call(value) or _items(value) is not None else f"({value})"
