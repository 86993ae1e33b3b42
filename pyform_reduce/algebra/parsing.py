"""Layers read back from text into a graph."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from .expression import evaluate
from .graph import MINUS_ONE, ONE, Graph, NodeId, Term


def parse_layers(
    graph: Graph, definitions: Iterable[tuple[str, str]], expressions: Sequence[str], masters: Collection[str]
) -> list[NodeId]:
    """The nodes of the expressions. `definitions` are pairs of a label and its text, and `masters` are labels.

    Any other name is a variable. Raises ZeroDivisionError, and ValueError on text that is no expression.
    """
    nodes = {label: graph.master(label) for label in masters}

    def variable(name: str) -> _PendingTerms:
        if name not in nodes:
            nodes[name] = graph.variable(name)
        return _PendingTerms(graph, [(nodes[name],)])

    def number(value: int) -> _PendingTerms:
        return _PendingTerms(graph, [(graph.number(value),)])

    def parse(text: str) -> NodeId:
        return evaluate(text, variable, number).node()

    for label, text in definitions:
        nodes[label] = parse(text)
    return [parse(text) for text in expressions]


class _PendingTerms:
    """A sum of products that is not yet a node, so that `a*b*c + e*f` becomes one node and not four.

    `evaluate` uses each value once, so adding may change the left operand.
    """

    __slots__ = ("graph", "terms")

    def __init__(self, graph: Graph, terms: list[Term]) -> None:
        self.graph, self.terms = graph, terms

    def node(self) -> NodeId:
        """Put the sum into the graph."""
        return self.graph.add(self.terms)

    def _factors(self) -> Term:
        """The sum as one product. Several terms must become a node for that."""
        return self.terms[0] if len(self.terms) == 1 else (self.node(),)

    def __add__(self, other: _PendingTerms) -> _PendingTerms:
        self.terms += other.terms
        return self

    def __neg__(self) -> _PendingTerms:
        return _PendingTerms(self.graph, [(MINUS_ONE, *self._factors())])

    def __sub__(self, other: _PendingTerms) -> _PendingTerms:
        return self + -other

    def __mul__(self, other: _PendingTerms) -> _PendingTerms:
        return _PendingTerms(self.graph, [self._factors() + other._factors()])

    def __truediv__(self, other: _PendingTerms) -> _PendingTerms:
        return self * other**-1

    def __pow__(self, exponent: int) -> _PendingTerms:
        factors = self._factors()
        if exponent == 0:
            return _PendingTerms(self.graph, [(ONE,)])
        if exponent < 0:
            factors = tuple(map(self.graph.inverse, factors))
        return _PendingTerms(self.graph, [factors * abs(exponent)])
