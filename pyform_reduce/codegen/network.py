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
        scalars = {name: [program.read("x", place)] for place, name in enumerate(inputs)}
        scalars["d"] = [program.number(Fraction(4)), program.number(Fraction(-2))]  # 4 - 2 ep
        scalars["ep"] = [ZERO, ONE]
        scalars[PI] = [program.number(PI_VALUE)]
        scalars[IMAGINARY_UNIT] = [program.imaginary_unit()]
        self._names = {name: self._without_master(terms) for name, terms in scalars.items()}
        self._names |= {label: {node: self._one} for node, label in enumerate(masters)}

    def define(self, label: str, text: str) -> None:
        """Give a label the value of an expression. It becomes a node if it holds masters, and a mere weight if not."""
        weights = self._read(text)
        has_masters = any(node != self.unit for node in weights)
        self._names[label] = {self.add_node(weights): self._one} if has_masters else weights

    def define_call(self, name: str, function: str, argument: str) -> None:
        """Give a name the value of a function such as "sqrt", whose argument holds no master and no ep."""
        self._names[name] = self._without_master([self.program.call(function, self.scalar(argument))])

    def add_output(self, text: str) -> int:
        """A new node with the value of an expression."""
        return self.add_node(self._read(text))

    def add_node(self, weights: NodeWeights) -> int:
        """A new node with the value of a weighted sum."""
        self.edges.append({node: weight for node, weight in weights.items() if weight})
        return len(self.edges) - 1

    def scalar(self, text: str) -> Register:
        """The value of an expression that holds no master and no ep, such as a master's argument."""
        weights = self._read(text)
        return weights[self.unit][0] if self.unit in weights else ZERO

    def _without_master(self, terms: Sequence[Register]) -> NodeWeights:
        """The series terms[0] + terms[1] ep + ..., as a multiple of the number 1."""
        return {self.unit: self._one.like(terms)}

    def _read(self, text: str) -> NodeWeights:
        def variable(name: str) -> _WeightedSum:
            return _WeightedSum(self, dict(self._names[name]))

        def number(value: int) -> _WeightedSum:
            return _WeightedSum(self, self._without_master([self.program.number(Fraction(value))]))

        return evaluate(text, variable, number).weights


class _WeightedSum:
    """A weighted sum of nodes while an expression is read. Adding uses up the left operand.

    Results are linear in the masters, so a divisor, the base of a power and one factor of each product hold none.
    """

    __slots__ = ("network", "weights")

    def __init__(self, network: Network, weights: NodeWeights) -> None:
        self.network, self.weights = network, weights

    def __add__(self, other: _WeightedSum) -> _WeightedSum:
        for node, weight in other.weights.items():
            self.weights[node] = self.weights[node] + weight if node in self.weights else weight
        return self

    def __neg__(self) -> _WeightedSum:
        return _WeightedSum(self.network, {node: -weight for node, weight in self.weights.items()})

    def __sub__(self, other: _WeightedSum) -> _WeightedSum:
        return self + -other

    def __mul__(self, other: _WeightedSum) -> _WeightedSum:
        network = self.network
        if other.weights.keys() == {network.unit}:
            weights, factor = self.weights, other.weights[network.unit]
        else:
            weights, factor = other.weights, self.weights[network.unit]
        if len(weights) > 1:  # a node for the sum saves multiplying each of its weights
            return _WeightedSum(network, {network.add_node(weights): factor})
        return _WeightedSum(network, {node: weight * factor for node, weight in weights.items()})

    def __truediv__(self, other: _WeightedSum) -> _WeightedSum:
        return self * other**-1

    def __pow__(self, exponent: int) -> _WeightedSum:
        if exponent == 1:
            return self
        unit = self.network.unit
        return _WeightedSum(self.network, {unit: self.weights[unit] ** exponent})
