"""A routine of a program as assignments, in the infix notation that C, Fortran and Python share.

They read the flat arrays `x` (inputs) and `m` (masters) and fill `out`. Values used more than once go into `z` if they
depend on a master and into `s` if not, and a place there is reused once its value has been read for the last time.
"""

from __future__ import annotations

import sys
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..errors import InputError
from .program import ONE, Operation, Program, Register

_MOST_OPERANDS = 16  # in one statement
_PART = 100  # statements; compilers take far more than linear time over one long function


@dataclass(frozen=True)
class Language:
    element: str  # a format, filled with an array and a place
    exponent: str  # the letter in a double precision number
    imaginary_unit: str
    call: str  # a format, filled with a function and its argument. Adding a complex zero picks the cut's upper side


@dataclass(frozen=True)
class Routine:
    parts: list[list[str]]
    sizes: Mapping[str, int]  # of `s` and `z`
    imaginary: bool  # whether it holds the imaginary unit, or a function that may be complex


class _Text(NamedTuple):
    text: str
    is_sum: bool = False
    size: int = 1
    array: str = "s"
    reads: tuple[int, ...] = ()  # the stored nodes in it


def routine(program: Program, outputs: Mapping[int, Register], language: Language) -> Routine:
    places: defaultdict[int, list[tuple[int, bool]]] = defaultdict(list)
    for place, value in outputs.items():
        if value:
            places[abs(value)].append((place, value < 0))
    uses = Counter({node: len(targets) for node, targets in places.items()})
    for node in range(len(program.nodes) - 1, 0, -1):
        if node in uses:
            uses.update(_operands(program.nodes[node]))

    writer = _Writer(language, uses)
    for node in sorted(uses):
        writer.compute(node, program)
        for place, negative in places.get(node, ()):
            writer.put_out(node, place, negative)
    parts = [writer.lines[start : start + _PART] for start in range(0, len(writer.lines), _PART)]
    return Routine(parts, writer.sizes, any(program.nodes[node].kind in ("i", "call") for node in uses))


def _operands(node: Operation) -> tuple[int, ...]:
    if node.kind in ("+", "*"):
        return node.left, abs(node.right)
    return (abs(node.left),) if node.kind in ("1/", "call") else ()


class _Writer:
    def __init__(self, language: Language, uses: Counter[int]) -> None:
        self.language, self.uses = language, uses
        self.lines: list[str] = []
        self.sizes = {"s": 1, "z": 1}
        self._texts: dict[int, _Text] = {}
        self._stored: dict[int, tuple[str, int]] = {}
        self._free = {"s": [0], "z": [0]}

    def compute(self, number: int, program: Program) -> None:
        node = program.nodes[number]
        operands = [self._take(operand) for operand in _operands(node)]
        if not operands:
            self._texts[number] = _Text(self._leaf(node, number, program), array="z" if node.kind == "m" else "s")
            return
        if node.kind == "+":
            text = f"{operands[0].text} {f'+ {operands[1].text}' if node.right > 0 else f'- {_factor(operands[1])}'}"
        elif node.kind == "*":
            text = f"{_factor(operands[0])} * {_factor(operands[1])}"
        elif node.kind == "call":
            argument = operands[0].text if node.left >= 0 else f"-{_factor(operands[0])}"
            text = self.language.call.format(node.function, argument)
        else:
            text = f"({self._number(program.numbers[ONE])} / ({operands[0].text}))"
        size, array = sum(operand.size for operand in operands), max(operand.array for operand in operands)
        whole = _Text(text, node.kind == "+", size, array, sum((operand.reads for operand in operands), ()))
        self._texts[number] = whole if self.uses[number] == 1 and size < _MOST_OPERANDS else self._store(number, whole)

    def put_out(self, node: int, place: int, negative: bool) -> None:
        value = self._take(node)
        self._release(value)
        text = f"-{_factor(value)}" if negative else value.text
        self.lines.append(f"{self.language.element.format('out', place)} = {text}")

    def _take(self, node: int) -> _Text:
        return self._texts.pop(node) if self.uses[node] == 1 and node not in self._stored else self._texts[node]

    def _store(self, node: int, value: _Text) -> _Text:
        self._release(value)
        if not self._free[value.array]:
            self._free[value.array].append(self.sizes[value.array])
            self.sizes[value.array] += 1
        self._stored[node] = value.array, self._free[value.array].pop()
        name = self.language.element.format(*self._stored[node])
        self.lines.append(f"{name} = {value.text}")
        return _Text(name, array=value.array, reads=(node,))

    def _release(self, written: _Text) -> None:
        for node in written.reads:
            self.uses[node] -= 1
            if not self.uses[node]:
                array, place = self._stored.pop(node)
                self._free[array].append(place)
                del self._texts[node]

    def _leaf(self, node: Operation, number: int, program: Program) -> str:
        if node.kind == "number":
            return self._number(program.numbers[number])
        return self.language.imaginary_unit if node.kind == "i" else self.language.element.format(node.kind, node.left)

    def _number(self, value: Fraction) -> str:
        if value and not sys.float_info.min <= value <= sys.float_info.max:
            raise InputError("the result holds a number outside the range of double precision")
        digits, _, exponent = repr(float(value)).partition("e")
        return (
            digits
            if self.language.exponent == "e" and not exponent
            else f"{digits}{self.language.exponent}{exponent or 0}"
        )


def _factor(value: _Text) -> str:
    return f"({value.text})" if value.is_sum else value.text
