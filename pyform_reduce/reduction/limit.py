"""The step from d = 4 - 2 ep to four dimensions.

A master M = M_-2/ep^2 + M_-1/ep + ... has a coefficient c = sum_k c_k ep^k. Up to terms of order ep,

    c M = sum_{k <= 0} c_k ep^k M + c_1 (ep M) + c_2 (ep^2 M).

For A0 and B0, ep M is the known residue. For an IR-divergent C0 or D0, ep M and ep^2 M stay as they are.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..algebra.graph import HAS_D, HAS_MASTER, ONE, ZERO, Graph, NodeId, Term
from ..algebra.series import GraphSeries
from ..errors import InputError
from .context import Context

_INFRARED = 1
"""Stands for an order, and names the terms ep M and ep^2 M. They are summed apart, because they mostly cancel."""


def limit(context: Context, roots: Sequence[NodeId], kept: Sequence[NodeId]) -> tuple[Graph, list[NodeId]]:
    """Each root plus its kept term, up to terms of order ep, as nodes that hold ep and no d.

    A kept term has no master, so it keeps its poles and its order ep^0.
    """
    graph = context.graph
    series = GraphSeries(graph, graph, lambda master: master)
    limits = _Limits(context, series, roots)
    lowest = min([series.lowest(kept), *map(limits.lowest, roots)])
    over_ep = graph.inverse(graph.variable("ep"))

    def terms(root: NodeId, tree: NodeId) -> Iterator[Term]:
        for order in range(lowest, 1):
            yield limits.part(root, 0, order), *(over_ep,) * -order
            yield series.coefficient(tree, order), *(over_ep,) * -order
        if limits.has_infrared_poles:
            yield (limits.part(root, 0, _INFRARED),)

    return graph, [graph.add(list(terms(root, tree))) for root, tree in zip(roots, kept, strict=True)]


class _Combination(NamedTuple):
    """A node with masters: the sum of its terms, of which a master itself has none."""

    terms: list[tuple[Term, NodeId, NodeId]]  # the factors without d, the one with d or ONE, and the one with masters
    lowest: int  # no coefficient of a master starts below this order
    highest: int  # times a higher power of ep than this, the node is of order ep


class _Limits:
    """The limit L of ep^k X, for the nodes X that hold masters. It is linear, so each node is treated once:

        L(ep^k c X) = sum_j c_j L(ep^(k+j) X)

    A coefficient without d stays the node that it is.
    """

    def __init__(self, context: Context, series: GraphSeries, roots: Sequence[NodeId]) -> None:
        self._graph, self._poles, self._series = context.graph, context.poles, series
        self._ep = context.graph.variable("ep")
        self._combinations: dict[NodeId, _Combination] = {ZERO: _Combination([], 0, -1)}
        self._known: dict[tuple[NodeId, int, int], NodeId] = {}
        nodes = self._graph.reachable(roots, HAS_MASTER)
        boxes = [(node, self._poles[node].triangles) for node in nodes if node in self._poles]
        self._triangles = {node: triangles() for node, triangles in boxes if triangles is not None}
        self._describe(self._graph.reachable(self._triangles.values(), HAS_MASTER))
        self._describe(nodes)
        self.has_infrared_poles = any(poles.infrared for poles in self._poles.values())

    def lowest(self, node: NodeId) -> int:
        """An order below which no coefficient of a master starts."""
        return self._combinations[node].lowest

    def part(self, node: NodeId, k: int, order: int) -> NodeId:
        """What multiplies ep^order in L(ep^k node), for an order up to 0; or its part _INFRARED."""
        waiting = [(node, k)]  # a stack of our own, as graphs are deeper than Python can recurse
        while waiting:
            wanted = waiting[-1]
            missing = [] if (*wanted, order) in self._known else self._try_part(*wanted, order)
            if missing:
                waiting += missing
            else:
                waiting.pop()
        return self._known[node, k, order]

    def _describe(self, nodes: Sequence[NodeId]) -> None:
        """Notes the combination of each node. Parts come first."""
        terms_of = {node: self._terms(node) for node in nodes if node not in self._combinations}
        self._series.lowest([with_d for terms in terms_of.values() for _, with_d, _ in terms])
        combinations, bound = self._combinations, self._series.bound
        for node, terms in terms_of.items():
            if terms:
                lowest = min([combinations[part].lowest + bound(with_d) for _, with_d, part in terms])
                highest = max([combinations[part].highest - bound(with_d) for _, with_d, part in terms])
            elif node in self._triangles:
                lowest, highest = min(0, combinations[self._triangles[node]].lowest), 2
            else:
                poles = self._poles[node]
                lowest, highest = 0, 1 if poles.residue else poles.infrared
            combinations[node] = _Combination(terms, lowest, highest)

    def _terms(self, node: NodeId) -> list[tuple[Term, NodeId, NodeId]]:
        form, flags = self._graph.forms[node], self._graph.flags
        terms = []
        for term in form if isinstance(form, list) else ():
            without_d, with_d, part = [], ONE, ZERO
            for factor in term:
                if flags[factor] & HAS_MASTER:
                    part = factor
                elif flags[factor] & HAS_D:
                    with_d = factor if with_d == ONE else self._graph.multiply(with_d, factor)
                elif factor != ONE:
                    without_d.append(factor)
            assert part, "a term with no master stands among integrals"
            terms.append((tuple(without_d), with_d, part))
        return terms

    def _try_part(self, node: NodeId, k: int, order: int) -> list[tuple[NodeId, int]]:
        """Finds a part and keeps it, or returns those that must be found first."""
        known, combinations, series = self._known, self._combinations, self._series
        if k <= 0 and not self._graph.flags[node] & HAS_D:
            known[node, k, order] = node if k == order else ZERO
            return []
        if not combinations[node].terms:
            known[node, k, order] = self._of_master(node, k, order) if node else ZERO
            return []
        products: list[Term] = []
        missing = []
        for without_d, with_d, part in combinations[node].terms:
            _, lowest, highest = combinations[part]
            last = (order - lowest if order < 0 else highest) - k  # higher orders of the coefficient do not count
            if with_d == ONE:
                value = known.get((part, k, order)) if last >= 0 else ZERO
                if value is None:
                    missing.append((part, k))
                elif value:
                    products.append((*without_d, value))
                continue
            for j in range(series.bound(with_d), last + 1):
                value = known.get((part, k + j, order))
                if value != ZERO and (coefficient := series.coefficient(with_d, j)):
                    if value is None:
                        missing.append((part, k + j))
                    else:
                        products.append((*without_d, coefficient, value))
        if not missing:
            known[node, k, order] = self._graph.add(products)
        return missing

    def _of_master(self, master: NodeId, k: int, order: int) -> NodeId:
        """For k > 0. An IR-divergent box hands these terms to triangles with the same poles, where they can cancel."""
        poles = self._poles[master]
        if master in self._triangles:
            return self.part(self._triangles[master], k, order) if k <= 2 else ZERO
        if order == _INFRARED and k <= poles.infrared:
            return self._graph.multiply(*(self._ep,) * k, master)
        if order == 0 and k == 1:
            self._series.lowest([poles.residue])
            return self._series.coefficient(poles.residue, 0)
        return ZERO


def ultraviolet_poles(graph: Graph, residues: Sequence[NodeId], kept: Sequence[NodeId]) -> tuple[Graph, list[NodeId]]:
    """The coefficients of 1/ep: each residue of integrals at d = 4, plus that of its kept term."""
    target = Graph()
    series = GraphSeries(graph, target, lambda _: ZERO)
    lowest = series.lowest([*residues, *kept])
    if any(series.coefficient(tree, k) for tree in kept for k in range(lowest, -1)):
        raise InputError("a term with no loop has a pole beyond 1/ep, which no UV pole of one loop has: use the limit")
    return target, [
        target.add([(series.coefficient(residue, 0),), (series.coefficient(tree, -1),)])
        for residue, tree in zip(residues, kept, strict=True)
    ]


def have_poles(graph: Graph, nodes: Sequence[NodeId]) -> bool:
    """Whether any of these nodes, which hold no masters, is singular at d = 4."""
    series = GraphSeries(graph, graph, lambda _: ZERO)
    return any(series.coefficient(node, k) for k in range(series.lowest(nodes), 0) for node in nodes)
