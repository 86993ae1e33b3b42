"""What is left to vanish: through the Gram constraint, or through a relation that would need a denominator."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import cache
from random import Random
from typing import NamedTuple

from ...algebra.graph import HAS_MASTER, MINUS_ONE, ZERO, Graph, Leaf, NodeId
from ...core.structure import Structure
from ..restructure import AmplitudeNodes
from .coefficients import RATIONAL_TERM, Coefficients, coefficients_at
from .field import ModularPoint, primes
from .gram import FourVectors
from .parts import StructureTensors, by_space
from .probe import Probe

_Sum = tuple[tuple[Structure, NodeId], ...]
"""The terms of one amplitude that lie in one space."""


class CancelledTerm(NamedTuple):
    """A term that is dropped because it cancels against other structures."""

    structure: Structure
    coefficient: NodeId


class ZeroTest:
    """The values of a result's terms at four-dimensional points. Raises NoFourVectors and ZeroDivisionError.

    Attributes:
        cancellations: the terms that `simplified` has dropped or rewritten with the help of other structures.
    """

    def __init__(
        self, graph: Graph, amplitudes: AmplitudeNodes, vectors: tuple[str, ...], kinematics: FourVectors
    ) -> None:
        self.cancellations: list[CancelledTerm] = []
        self._amplitudes = amplitudes
        self._graph, self._vectors, self._kinematics = graph, vectors, kinematics
        self._parts = cache(lambda structure: StructureTensors.of(structure, vectors))
        self._probe = cache(lambda point: Probe(point, vectors, on_shell=True))
        self._value = cache(lambda point, structure: self._probe(point).value(self._parts(structure)))
        self._roots = [node for _, nodes in amplitudes for node in nodes.values()]
        self._coefficients = cache(lambda point: coefficients_at(graph, self._roots, point))
        self._unconstrained = ModularPoint(primes()[0], Random(0))

    def simplified(self) -> AmplitudeNodes:
        """The amplitudes without the masters whose terms vanish. Sums that are equal are written as the shortest."""
        amplitudes = self._amplitudes
        spaces = [by_space(nodes, self._vectors) for _, nodes in amplitudes]
        sums = [
            {space: tuple((structure, nodes[structure]) for structure in group) for space, group in groups.items()}
            for (_, nodes), groups in zip(amplitudes, spaces, strict=True)
        ]
        final: dict[_Sum, _Sum] = {}
        alike: dict[object, _Sum] = {}
        for space, terms in sorted((item for found in sums for item in found.items()), key=lambda item: len(item[1])):
            first = alike.setdefault((space, frozenset(next(self._totals(terms)).items())), terms)
            if terms in final:
                continue
            if first != terms and all(a == b for a, b in zip(self._totals(first), self._totals(terms), strict=True)):
                self.cancellations += [CancelledTerm(*term) for term in terms if term[0] not in dict(first)]
                final[terms] = final[first]
            else:
                final[terms] = self._without_zeros(terms)
        return [
            (name, dict(sorted(term for terms in found.values() for term in final[terms])))
            for (name, _), found in zip(amplitudes, sums, strict=True)
        ]

    def _without_zeros(self, terms: _Sum) -> _Sum:
        """A master goes from all terms if its sum vanishes, and from one if its coefficient there does."""
        present = {node: _masters(self._coefficients(self._unconstrained)[node]) for _, node in terms}
        together = _never_met(set().union(*present.values()), self._totals(terms))
        kept = []
        for structure, node in terms:
            values = (self._coefficients(point)[node] for point in self._kinematics.confirming())
            alone = _never_met(present[node], values)
            gone = (together & present[node]) | alone
            rest = ZERO if gone == present[node] else self._without(node, gone)
            if gone - alone:
                self.cancellations.append(CancelledTerm(structure, self._graph.add([(node,), (MINUS_ONE, rest)])))
            kept.append((structure, rest))
        return tuple(kept)

    def _totals(self, terms: _Sum) -> Iterator[Coefficients]:
        """The value of a sum at each point in turn."""
        for point in self._kinematics.confirming():
            total: Coefficients = {}
            for structure, node in terms:
                weight = self._value(point, structure)
                for key, value in self._coefficients(point)[node].items():
                    total[key] = (total.get(key, 0) + weight * value) % point.prime
            yield {key: value for key, value in total.items() if value}

    def _without(self, node: NodeId, masters: Collection[NodeId]) -> NodeId:
        """The expression without these masters, among which the rational term may be."""
        if not masters:
            return node
        graph = self._graph
        (rest,) = graph.replaced([node], {master: ZERO for master in masters if master != RATIONAL_TERM}, graph)
        if RATIONAL_TERM not in masters:
            return rest
        leaves = (part for part in graph.reachable([node]) if isinstance(graph.forms[part], Leaf))
        (rational,) = graph.replaced([node], {leaf: ZERO for leaf in leaves if graph.flags[leaf] & HAS_MASTER}, graph)
        return graph.add([(rest,), (MINUS_ONE, rational)])


def _masters(coefficients: Coefficients) -> set[NodeId]:
    return {master for master, _ in coefficients}


def _never_met(masters: set[NodeId], values: Iterable[Coefficients]) -> set[NodeId]:
    """Those of the masters that stand in none of the values. It asks for no more values than it needs."""
    for value in values:
        masters = masters - _masters(value)
        if not masters:
            break
    return masters
