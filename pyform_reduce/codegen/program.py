"""Straight-line arithmetic in which no value is computed twice.

Each node carries its value at a generic point. That finds every common subexpression, however it was written, and
every cancellation to zero.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple

from ..algebra.generic import generic_value
from ..algebra.graph import PRIME
from ..algebra.rational import IMAGINARY_UNIT

Register = int
"""The number of a node, negated for the node's negative."""

ZERO: Register = 0
ONE: Register = 1


class Operation(NamedTuple):
    """`left` is positive in all operations, and `right` too in a product. In "x" and "m" it is an array index.

    A "call" is `function` of `left`, which may have either sign.
    """

    kind: Literal["number", "i", "x", "m", "+", "*", "1/", "call"]
    left: int = 0
    right: int = 0
    function: str = ""


class Program:
    def __init__(self) -> None:
        self.nodes = [Operation("number"), Operation("number")]
        self.numbers = {ZERO: Fraction(0), ONE: Fraction(1)}
        self._residues = [0, 1]
        self._known = {0: ZERO, 1: ONE, PRIME - 1: -ONE}

    def number(self, value: Fraction) -> Register:
        residue = abs(value.numerator) * pow(value.denominator, -1, PRIME) % PRIME
        count = len(self.nodes)
        found = self._node(residue, Operation("number"))
        if found == count:
            self.numbers[found] = abs(value)
        return -found if value < 0 else found

    def imaginary_unit(self) -> Register:
        return self._node(generic_value(IMAGINARY_UNIT), Operation("i"))

    def read(self, array: Literal["x", "m"], place: int) -> Register:
        return self._node(generic_value(f"{array}[{place}]"), Operation(array, place))

    def add(self, a: Register, b: Register) -> Register:
        if not (a and b):
            return a or b
        if a < 0:
            return -self.add(-a, -b) if b < 0 else self.add(b, a)
        if a in self.numbers and abs(b) in self.numbers:
            return self.number(self.numbers[a] + (self.numbers[b] if b > 0 else -self.numbers[-b]))
        residue = self._residues[a] + (self._residues[b] if b > 0 else -self._residues[-b])
        return self._node(residue % PRIME, Operation("+", a, b))

    def multiply(self, a: Register, b: Register) -> Register:
        sign, a, b = -1 if (a < 0) != (b < 0) else 1, abs(a), abs(b)
        if a in self.numbers and b in self.numbers:
            return sign * self.number(self.numbers[a] * self.numbers[b])
        return sign * self._node(self._residues[a] * self._residues[b] % PRIME, Operation("*", a, b))

    def invert(self, a: Register) -> Register:
        if a < 0:
            return -self.invert(-a)
        if a in self.numbers:
            return self.number(1 / self.numbers[a])
        return self._node(pow(self._residues[a], -1, PRIME), Operation("1/", a))

    def call(self, function: str, a: Register) -> Register:
        """A function such as "sqrt". Its value counts as unrelated to all others."""
        residue = self._residues[a] if a >= 0 else PRIME - self._residues[-a]
        return self._node(generic_value(f"{function}({residue})"), Operation("call", a, function=function))

    def _node(self, residue: int, node: Operation) -> Register:
        found = self._known.get(residue)
        if found is None:
            found = len(self.nodes)
            self.nodes.append(node)
            self._residues.append(residue)
            self._known[residue], self._known[PRIME - residue] = found, -found
        return found
