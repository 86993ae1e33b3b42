"""The layers as a network that is linear in the masters.

Nodes 0, 1, ... are the masters and then the number 1, which carries the term without a master. Each later node is
a sum of earlier ones, weighted by series in ep that hold no master.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ..algebra.expression import evaluate
from ..algebra.rational import IMAGINARY_UNIT
from ..core.layer_text import PI
from .inputs import PI_VALUE
from .program import ONE, ZERO, Register, StraightLineProgram
from .series import ProgramSeries

NodeWeights = dict[int, ProgramSeries]
"""A weighted sum of nodes: the weight of each."""


class Network:
    """A network that grows as the definitions and then the outputs of a result are read into it.

    Attributes:
        program: the arithmetic that gives the weights.
        unit: the node of the number 1, which comes right after the masters.
        edges: for each node, the nodes that it sums and their weights.
    """

    def __init__(self, inputs: Sequence[str], masters: Sequence[str], length: int) -> None:
        """`inputs` are the names in the array x, `masters` are labels, and a series keeps at most `length` terms."""
        self.program = program = StraightLineProgram()
        self.unit = len(masters)
        self.edges: list[NodeWeights] = [{} for _ in range(self.unit + 1)]
        self._one = ProgramSeries(program, length, [ONE])
        self._numbers: dict[int, _PlainValue] = {}
        self._names: dict[str, _PlainValue | NodeWeights] = {
            name: _PlainValue(self, program.read("x", place)) for place, name in enumerate(inputs)
        }
        self._names["d"] = self.without_master([program.number(Fraction(4)), program.number(Fraction(-2))])  # 4 - 2 ep
        self._names["ep"] = self.without_master([ZERO, ONE])
        self._names[PI] = _PlainValue(self, program.number(PI_VALUE))
        self._names[IMAGINARY_UNIT] = _PlainValue(self, program.imaginary_unit())
        self._names |= {label: {node: self._one} for node, label in enumerate(masters)}

    def define(self, label: str, text: str) -> None:
        """Give a label the value of an expression. It becomes a node if it holds masters, and a mere weight if not."""
        value = self._read(text)
        if isinstance(value, _PlainValue):
            self._names[label] = value
        else:
            has_masters = any(node != self.unit for node in value.weights)
            self._names[label] = {self.add_node(value.weights): self._one} if has_masters else value.weights

    def define_call(self, name: str, function: str, argument: str) -> None:
        """Give a name the value of a function such as "sqrt", whose argument holds no master and no ep."""
        self._names[name] = _PlainValue(self, self.program.call(function, self.scalar(argument)))

    def add_output(self, text: str) -> int:
        """A new node with the value of an expression."""
        return self.add_node(self._read(text).weights)

    def add_node(self, weights: NodeWeights) -> int:
        """A new node with the value of a weighted sum."""
        self.edges.append({node: weight for node, weight in weights.items() if weight})
        return len(self.edges) - 1

    def scalar(self, text: str) -> Register:
        """The value of an expression that holds no master and no ep, such as a master's argument."""
        weights = self._read(text).weights
        return weights[self.unit][0] if self.unit in weights else ZERO

    def without_master(self, terms: Sequence[Register]) -> NodeWeights:
        """The series terms[0] + terms[1] ep + ..., as a multiple of the number 1."""
        return {self.unit: self._one.like(terms)}

    def _read(self, text: str) -> _PlainValue | _WeightedSum:
        return evaluate(text, self._variable, self._number)

    def _variable(self, name: str) -> _PlainValue | _WeightedSum:
        value = self._names[name]
        return _WeightedSum(self, dict(value)) if isinstance(value, dict) else value

    def _number(self, value: int) -> _PlainValue | _WeightedSum:
        if value not in self._numbers:
            self._numbers[value] = _PlainValue(self, self.program.number(Fraction(value)))
        return self._numbers[value]


class _PlainValue:
    """A value without masters and without ep. Most of a result is such, and is read much faster than as series."""

    __slots__ = ("network", "register")

    def __init__(self, network: Network, register: Register) -> None:
        self.network, self.register = network, register

    @property
    def weights(self) -> NodeWeights:
        return self.network.without_master([self.register])

    def __add__(self, other: _PlainValue | _WeightedSum) -> _PlainValue | _WeightedSum:
        if isinstance(other, _WeightedSum):
            return _WeightedSum(self.network, self.weights) + other
        return _PlainValue(self.network, self.network.program.add(self.register, other.register))

    def __neg__(self) -> _PlainValue:
        return _PlainValue(self.network, -self.register)

    def __sub__(self, other: _PlainValue | _WeightedSum) -> _PlainValue | _WeightedSum:
        return self + -other

    def __mul__(self, other: _PlainValue | _WeightedSum) -> _PlainValue | _WeightedSum:
        if isinstance(other, _WeightedSum):
            return _WeightedSum(self.network, self.weights) * other
        return _PlainValue(self.network, self.network.program.multiply(self.register, other.register))

    def __truediv__(self, other: _PlainValue | _WeightedSum) -> _PlainValue | _WeightedSum:
        return self * other**-1

    def __pow__(self, exponent: int) -> _PlainValue:
        return _PlainValue(self.network, self.network.program.power(self.register, exponent))


class _WeightedSum:
    """A weighted sum of nodes while an expression is read. Adding uses up the left operand.

    Results are linear in the masters, so a divisor, the base of a power and one factor of each product hold none.
    """

    __slots__ = ("network", "weights")

    def __init__(self, network: Network, weights: NodeWeights) -> None:
        self.network, self.weights = network, weights

    def __add__(self, other: _PlainValue | _WeightedSum) -> _WeightedSum:
        for node, weight in other.weights.items():
            self.weights[node] = self.weights[node] + weight if node in self.weights else weight
        return self

    def __neg__(self) -> _WeightedSum:
        return _WeightedSum(self.network, {node: -weight for node, weight in self.weights.items()})

    def __sub__(self, other: _PlainValue | _WeightedSum) -> _WeightedSum:
        return self + -other

    def __mul__(self, other: _PlainValue | _WeightedSum) -> _WeightedSum:
        network, theirs = self.network, other.weights
        if theirs.keys() == {network.unit}:
            weights, factor = self.weights, theirs[network.unit]
        else:
            weights, factor = theirs, self.weights[network.unit]
        if len(weights) > 1:  # a node for the sum saves multiplying each of its weights
            return _WeightedSum(network, {network.add_node(weights): factor})
        return _WeightedSum(network, {node: weight * factor for node, weight in weights.items()})

    def __truediv__(self, other: _PlainValue | _WeightedSum) -> _WeightedSum:
        return self * other**-1

    def __pow__(self, exponent: int) -> _WeightedSum:
        if exponent == 1:
            return self
        unit = self.network.unit
        return _WeightedSum(self.network, {unit: self.weights[unit] ** exponent})
