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
from typing import NamedTuple, assert_never

from ..errors import InputError
from .program import ONE, Operation, Register, StraightLineProgram

_MOST_OPERANDS = 16  # in one statement
_STATEMENTS_PER_PART = 100  # compilers take far more than linear time over one long function


@dataclass(frozen=True)
class Language:
    """What differs between the assignments of C, Fortran and Python."""

    element: str  # a format, filled with an array and a place
    exponent: str  # the letter in a double precision number
    imaginary_unit: str
    call: str  # a format, filled with a function and its argument. Adding a complex zero picks the cut's upper side


@dataclass(frozen=True)
class WrittenRoutine:
    """The assignments that fill one output array, and what a template must declare for them."""

    parts: list[list[str]]  # to be run in order, each short enough to compile as one function
    sizes: Mapping[str, int]  # of `s` and `z`
    imaginary: bool  # whether it holds the imaginary unit, or a function that may be complex


class _Code(NamedTuple):
    """An expression that gives the value of a node."""

    text: str
    is_sum: bool = False
    size: int = 1  # its number of operands
    has_master: bool = False
    reads: tuple[int, ...] = ()  # the stored nodes in it

    def as_factor(self) -> str:
        """The text, in brackets if it needs them in a product or after a minus sign."""
        return f"({self.text})" if self.is_sum else self.text


def write_routine(program: StraightLineProgram, outputs: Mapping[int, Register], language: Language) -> WrittenRoutine:
    """The assignments that put each value of `outputs` at its place in `out`. Zeros are not assigned."""
    places: defaultdict[int, list[int]] = defaultdict(list)  # of each node, with either sign
    for place, value in outputs.items():
        if value:
            places[abs(value)].append(place)
    uses = Counter({node: len(targets) for node, targets in places.items()})
    for node in range(len(program.nodes) - 1, 0, -1):
        if node in uses:
            uses.update(program.nodes[node].operands())

    writer = _StatementWriter(program, language, uses)
    for node in sorted(uses):
        writer.compute(node)
        for place in places.get(node, ()):
            writer.assign_output(place, outputs[place])
    starts = range(0, len(writer.lines), _STATEMENTS_PER_PART)
    return WrittenRoutine(
        parts=[writer.lines[start : start + _STATEMENTS_PER_PART] for start in starts],
        sizes=writer.sizes,
        imaginary=any(program.nodes[node].kind in ("i", "call") for node in uses),
    )


class _StatementWriter:
    """Writes nodes in ascending order. One used only once stands inside its user's statement, if that stays short."""

    def __init__(self, program: StraightLineProgram, language: Language, uses: Counter[int]) -> None:
        self.lines: list[str] = []
        self.sizes = {"s": 1, "z": 1}  # C allows no empty array
        self._program, self._language = program, language
        self._uses = uses  # for a stored node, those that are still to be written
        self._codes: dict[int, _Code] = {}
        self._stored: dict[int, tuple[str, int]] = {}  # the array and the place
        self._free_places = {"s": [0], "z": [0]}

    def compute(self, node: int) -> None:
        """Find the code of a node whose operands have theirs, and write a statement for it if it needs one."""
        operation = self._program.nodes[node]
        operands = [self._take(operand) for operand in operation.operands()]
        text = self._text(node, operation, operands)
        if not operands:
            self._codes[node] = _Code(text, has_master=operation.kind == "m")
            return
        size, has_master = 0, False
        reads: tuple[int, ...] = ()
        for operand in operands:
            size += operand.size
            has_master |= operand.has_master
            reads += operand.reads
        code = _Code(text, operation.kind == "+", size, has_master, reads)
        is_inline = self._uses[node] == 1 and size < _MOST_OPERANDS
        self._codes[node] = code if is_inline else self._store(node, code)

    def assign_output(self, place: int, value: Register) -> None:
        """Write the statement that puts a computed value into `out`."""
        code = self._take(abs(value))
        self._release(code)
        text = f"-{code.as_factor()}" if value < 0 else code.text
        self.lines.append(f"{self._language.element.format('out', place)} = {text}")

    def _text(self, node: int, operation: Operation, operands: list[_Code]) -> str:
        match operation.kind:
            case "*":
                return f"{operands[0].as_factor()} * {operands[1].as_factor()}"
            case "+":
                if operation.right > 0:
                    return f"{operands[0].text} + {operands[1].text}"
                return f"{operands[0].text} - {operands[1].as_factor()}"
            case "1/":
                return f"({self._literal(self._program.numbers[ONE])} / ({operands[0].text}))"
            case "call":
                argument = operands[0].text if operation.left >= 0 else f"-{operands[0].as_factor()}"
                return self._language.call.format(operation.function, argument)
            case "number":
                return self._literal(self._program.numbers[node])
            case "i":
                return self._language.imaginary_unit
            case "x" | "m":
                return self._language.element.format(operation.kind, operation.left)
            case _:
                assert_never(operation.kind)

    def _take(self, node: int) -> _Code:
        """The code of a node for one of its uses. Code that stands inline is then no longer needed."""
        if self._uses[node] == 1 and node not in self._stored:
            return self._codes.pop(node)
        return self._codes[node]

    def _store(self, node: int, code: _Code) -> _Code:
        """Write the statement that puts a node into a free place, and return the code that reads it from there."""
        self._release(code)  # first, so that a statement may overwrite a place that it reads
        array = "z" if code.has_master else "s"
        if self._free_places[array]:
            place = self._free_places[array].pop()
        else:
            place = self.sizes[array]
            self.sizes[array] += 1
        self._stored[node] = array, place
        name = self._language.element.format(array, place)
        self.lines.append(f"{name} = {code.text}")
        return _Code(name, has_master=code.has_master, reads=(node,))

    def _release(self, written: _Code) -> None:
        """Free the places that this code reads for the last time."""
        for node in written.reads:
            self._uses[node] -= 1
            if not self._uses[node]:
                array, place = self._stored.pop(node)
                self._free_places[array].append(place)
                del self._codes[node]

    def _literal(self, value: Fraction) -> str:
        """A number that is not negative, in double precision. Fortran needs its `d0` even without an exponent."""
        if value and not sys.float_info.min <= value <= sys.float_info.max:
            raise InputError("the result holds a number outside the range of double precision")
        digits, _, exponent = repr(float(value)).partition("e")
        if self._language.exponent == "e" and not exponent:
            return digits
        return f"{digits}{self._language.exponent}{exponent or 0}"
