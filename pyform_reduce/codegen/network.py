"""The layers as a network that is linear in the masters, and the sweeps through it.

Nodes 0, 1, ... are the masters and then the number 1, which carries the term without a master. Each later node is
a sum of earlier ones, weighted by series that hold no master.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import pi

from ..algebra.expression import evaluate
from ..algebra.rational import IMAGINARY_UNIT
from ..core.layer_text import PI
from .program import ONE, ZERO, Program, Register
from .series import ProgramSeries, TooShort

Orders = dict[int, Register]
"""The non-zero coefficients of a series, by their power of ep."""

Edges = list[dict[int, ProgramSeries]]
"""For each node, the nodes that it sums and their weights."""


class Network:
    def __init__(self, inputs: Sequence[str], masters: Sequence[str], length: int) -> None:
        self.program = program = Program()
        self.one = ProgramSeries(program, length, [ONE])
        self.unit = len(masters)
        self.edges: Edges = [{} for _ in range(self.unit + 1)]
        scalars = {name: [program.read("x", place)] for place, name in enumerate(inputs)}
        scalars["d"] = [program.number(Fraction(4)), program.number(Fraction(-2))]
        scalars["ep"] = [ZERO, ONE]
        scalars[PI] = [program.number(Fraction(pi))]
        scalars[IMAGINARY_UNIT] = [program.imaginary_unit()]
        self._names = {name: {self.unit: self.one.like(terms)} for name, terms in scalars.items()}
        self._names |= {label: {node: self.one} for node, label in enumerate(masters)}

    def define(self, label: str, text: str) -> None:
        weights = self._read(text)
        self._names[label] = weights if weights.keys() <= {self.unit} else {self.node(weights): self.one}

    def define_call(self, name: str, function: str, argument: str) -> None:
        """The argument holds no master and no ep."""
        self._names[name] = {self.unit: self.one.like([self.program.call(function, self.scalar(argument))])}

    def output(self, text: str) -> int:
        """A new node with the value of an expression."""
        return self.node(self._read(text))

    def scalar(self, text: str) -> Register:
        return self._read(text).get(self.unit, self.one.like(()))[0]

    def node(self, weights: Mapping[int, ProgramSeries]) -> int:
        self.edges.append({node: weight for node, weight in weights.items() if weight})
        return len(self.edges) - 1

    def _read(self, text: str) -> dict[int, ProgramSeries]:
        def number(value: int) -> _Sum:
            return _Sum(self, {self.unit: self.one.like([self.program.number(Fraction(value))])})

        return evaluate(text, lambda name: _Sum(self, dict(self._names[name])), number).weights

    def coefficients(self, outputs: Sequence[int], poles: Sequence[int]) -> dict[tuple[int, int], Orders]:
        """By place in `outputs` and master, up to the order that the master's poles bring down to ep^0.

        They are accumulated forwards, with one quantity per master, or in reverse, with one per output, whichever
        takes fewer steps.
        """
        forwards, backwards = range(len(self.edges)), range(len(self.edges) - 1, -1, -1)
        users = self._users()
        sources = range(self.unit + 1)
        if _steps(self.edges, forwards, sources) <= _steps(users, backwards, outputs):
            tops = _tops(self.edges, backwards, dict.fromkeys(outputs, 0))
            values = self._sweep(self.edges, forwards, _seeds(sources), tops, poles.__getitem__)
            return {(row, k): orders for row, node in enumerate(outputs) for k, orders in values[node].items()}
        tops = _tops(users, forwards, dict(enumerate(poles)))
        values = self._sweep(users, backwards, _seeds(outputs), tops, lambda _: 0)
        return {(row, k): orders for k in sources for row, orders in values[k].items()}

    def values(self, outputs: Sequence[int], masters: Sequence[Orders]) -> list[Orders]:
        """The outputs up to ep^0, given the series of the masters."""
        forwards = range(len(self.edges))
        tops = _tops(self.edges, forwards[::-1], dict.fromkeys(outputs, 0))
        seeds = {node: {0: orders} for node, orders in enumerate([*masters, {0: ONE}])}
        values = self._sweep(self.edges, forwards, seeds, tops, lambda _: 0)
        return [values[node].get(0, {}) for node in outputs]

    def _users(self) -> Edges:
        users: Edges = [{} for _ in self.edges]
        for node, weights in enumerate(self.edges):
            for source, weight in weights.items():
                users[source][node] = weight
        return users

    def _sweep(
        self,
        edges: Edges,
        sequence: Iterable[int],
        seeds: Mapping[int, dict[int, Orders]],
        tops: Mapping[int, int],
        extra: Callable[[int], int],
    ) -> list[dict[int, Orders]]:
        """Carries the seeds' quantities along the edges, each up to the order tops[node] + extra(its key)."""
        add, multiply = self.program.add, self.program.multiply
        values: list[dict[int, Orders]] = [seeds.get(node, {}) for node in range(len(edges))]
        for node in filter(tops.__contains__, sequence):
            for source, weight in edges[node].items():
                for key, orders in values[source].items():
                    total, top = values[node].setdefault(key, {}), tops[node] + extra(key)
                    for order, value in orders.items():
                        if value and order + weight.cut <= top:
                            raise TooShort
                        for power, term in zip(range(order + weight.low, top + 1), weight.terms, strict=False):
                            total[power] = add(total.get(power, ZERO), multiply(term, value))
            values[node] = {key: {n: v for n, v in orders.items() if v} for key, orders in values[node].items()}
        return values


def _seeds(nodes: Iterable[int]) -> dict[int, dict[int, Orders]]:
    return {node: {key: {0: ONE}} for key, node in enumerate(nodes)}


def _tops(edges: Edges, sequence: Iterable[int], wanted: dict[int, int]) -> dict[int, int]:
    """The highest order of each node that reaches the wanted orders. Nodes that reach none are left out."""
    for node in filter(wanted.__contains__, sequence):
        for source, weight in edges[node].items():
            order = wanted[node] - weight.low
            wanted[source] = max(order, wanted.get(source, order))
    return wanted


def _steps(edges: Edges, sequence: Iterable[int], seeds: Iterable[int]) -> int:
    carried = [0] * len(edges)
    for bit, node in enumerate(seeds):
        carried[node] = 1 << bit
    steps = 0
    for node in sequence:
        for source in edges[node]:
            carried[node] |= carried[source]
            steps += carried[source].bit_count()
    return steps


class _Sum:
    """A weighted sum of nodes while an expression is read. Adding uses up the left operand."""

    __slots__ = ("network", "weights")

    def __init__(self, network: Network, weights: dict[int, ProgramSeries]) -> None:
        self.network, self.weights = network, weights

    def __add__(self, other: _Sum) -> _Sum:
        for node, weight in other.weights.items():
            self.weights[node] = self.weights[node] + weight if node in self.weights else weight
        return self

    def __neg__(self) -> _Sum:
        return _Sum(self.network, {node: -weight for node, weight in self.weights.items()})

    def __sub__(self, other: _Sum) -> _Sum:
        return self + -other

    def __mul__(self, other: _Sum) -> _Sum:
        network = self.network
        linear, scalar = (self, other) if other.weights.keys() == {network.unit} else (other, self)
        factor = scalar.weights[network.unit]
        if len(linear.weights) > 1:
            return _Sum(network, {network.node(linear.weights): factor})
        return _Sum(network, {node: weight * factor for node, weight in linear.weights.items()})

    def __truediv__(self, other: _Sum) -> _Sum:
        return self * other**-1

    def __pow__(self, exponent: int) -> _Sum:
        unit = self.network.unit
        return self if exponent == 1 else _Sum(self.network, {unit: self.weights[unit] ** exponent})
