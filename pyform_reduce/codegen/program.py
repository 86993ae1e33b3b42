"""Straight-line arithmetic in which no value is computed twice.

Each node carries its fingerprint (`algebra/generic.py`). That finds every common subexpression, however it was
written, and every cancellation to zero. Unlike a node of `algebra.graph.Graph`, which is a whole sum of products, a
node here is one machine operation, and a sign costs none.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Literal, NamedTuple, assert_never

from ..algebra.generic import PRIME, fraction_residue, generic_value
from ..algebra.rational import IMAGINARY_UNIT

Register = int
"""The number of a node, negated for the node's negative."""

ZERO: Register = 0
ONE: Register = 1

_HALF = PRIME // 2


class Operation(NamedTuple):
    """How a node gets its value.

    | kind     | value                                                     |
    | -------- | --------------------------------------------------------- |
    | number   | its entry in the program's `numbers`                      |
    | i        | the imaginary unit                                        |
    | x, m     | the element `left` of the array of inputs, or of masters  |
    | +        | left + right, where only `right` may be negative          |
    | *        | left * right, both positive                               |
    | 1/       | 1/left, which is positive                                 |
    | call     | function(left), of either sign                            |
    """

    kind: Literal["number", "i", "x", "m", "+", "*", "1/", "call"]
    left: int = 0
    right: int = 0
    function: str = ""

    def operands(self) -> tuple[int, ...]:
        """The nodes that it reads, without their signs."""
        match self.kind:
            case "*" | "+":
                return self.left, abs(self.right)
            case "1/" | "call":
                return (abs(self.left),)
            case "number" | "i" | "x" | "m":
                return ()
            case _:
                assert_never(self.kind)


class StraightLineProgram:
    """Arithmetic that is recorded instead of done. Each method returns the register that holds its result.

    Attributes:
        nodes: the operations, each after its operands.
        numbers: the value, never negative, of each node that is a number. Arithmetic on these is done at once.
    """

    def __init__(self) -> None:
        self.nodes = [Operation("number"), Operation("number")]
        self.numbers = {ZERO: Fraction(0), ONE: Fraction(1)}
        self._fingerprints = [0, 1]
        self._known = {0: ZERO, 1: ONE}  # registers by fingerprint; of a value and its negative, by the smaller one

    def number(self, value: Fraction) -> Register:
        """A rational number, which stays exact until it is written."""
        fingerprint = fraction_residue(abs(value.numerator), value.denominator)
        next_node = len(self.nodes)
        found = self._node(fingerprint, Operation("number"))
        if found == next_node:
            self.numbers[found] = abs(value)
        return -found if value < 0 else found

    def imaginary_unit(self) -> Register:
        """The number i. The fingerprints know that its square is -1."""
        return self._node(generic_value(IMAGINARY_UNIT), Operation("i"))

    def read(self, array: Literal["x", "m"], place: int) -> Register:
        """An element of the array of inputs, "x", or of the masters' Laurent coefficients, "m"."""
        return self._node(generic_value(f"{array}[{place}]"), Operation(array, place))

    def add(self, a: Register, b: Register) -> Register:
        """a + b, which records nothing new if the sum or its negative is known."""
        if not a:
            return b
        if not b:
            return a
        if a < 0:
            return -self.add(-a, -b) if b < 0 else self.add(b, a)
        if a in self.numbers and abs(b) in self.numbers:
            return self.number(self.numbers[a] + (self.numbers[b] if b > 0 else -self.numbers[-b]))
        fingerprint = self._fingerprints[a] + (self._fingerprints[b] if b > 0 else -self._fingerprints[-b])
        return self._node(fingerprint % PRIME, Operation("+", a, b))

    def multiply(self, a: Register, b: Register) -> Register:
        """a * b. The sign goes into the register, not into the operation."""
        sign = -1 if (a < 0) != (b < 0) else 1
        a, b = abs(a), abs(b)
        if a == ONE or b == ONE:
            return sign * a * b
        if a in self.numbers and b in self.numbers:
            return sign * self.number(self.numbers[a] * self.numbers[b])
        return sign * self._node(self._fingerprints[a] * self._fingerprints[b] % PRIME, Operation("*", a, b))

    def power(self, a: Register, exponent: int) -> Register:
        """a^exponent, by squaring and multiplying."""
        base, result = a if exponent >= 0 else self.invert(a), ONE
        for bit in f"{abs(exponent):b}":
            result = self.multiply(result, result)
            if bit == "1":
                result = self.multiply(result, base)
        return result

    def invert(self, a: Register) -> Register:
        """1/a. Raises ZeroDivisionError if `a` vanishes identically."""
        if a < 0:
            return -self.invert(-a)
        if a in self.numbers:
            return self.number(1 / self.numbers[a])
        return self._node(pow(self._fingerprints[a], -1, PRIME), Operation("1/", a))

    def call(self, function: str, a: Register) -> Register:
        """A function such as "sqrt". Its value counts as unrelated to all others."""
        fingerprint = self._fingerprints[a] if a >= 0 else PRIME - self._fingerprints[-a]
        return self._node(generic_value(f"{function}({fingerprint})"), Operation("call", a, function=function))

    def needed_by(self, outputs: Iterable[Register]) -> list[int]:
        """The nodes that the outputs depend on, each after its operands and as late as a search in depth finds it."""
        nodes, order = self.nodes, []
        is_seen = bytearray(len(nodes))
        stack = [abs(output) for output in outputs][::-1]
        while stack:
            node = stack.pop()
            if node < 0:  # its operands are done
                order.append(~node)
            elif not is_seen[node]:
                is_seen[node] = True
                kind, left, right, _ = nodes[node]
                if kind in ("+", "*"):
                    stack += (~node, abs(right), left)
                elif kind in ("1/", "call"):
                    stack += (~node, abs(left))
                else:
                    order.append(node)
        return order

    def _node(self, fingerprint: int, operation: Operation) -> Register:
        """The register with this fingerprint. The operation is recorded only if there is none yet."""
        sign, key = (1, fingerprint) if fingerprint <= _HALF else (-1, PRIME - fingerprint)
        node = len(self.nodes)
        found = sign * self._known.setdefault(key, sign * node)
        if found == node:
            self.nodes.append(operation)
            self._fingerprints.append(fingerprint)
        return found
