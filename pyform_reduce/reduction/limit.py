"""The step from d = 4 - 2 ep to four dimensions.

A master M = M_-2/ep^2 + M_-1/ep + ... has a coefficient c = sum_k c_k ep^k. Up to terms of order ep,

    c M = sum_{k <= 0} c_k ep^k M + c_1 (ep M) + c_2 (ep^2 M).

For A0 and B0, ep M is the known residue. For an IR-divergent C0 or D0, ep M and ep^2 M stay as they are.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..algebra.graph import HAS_MASTER, ZERO, Graph, Leaf, NodeId, Term
from ..algebra.series import GraphSeries
from ..errors import InputError
from .context import Context


def limit(context: Context, roots: Sequence[NodeId], kept: Sequence[NodeId]) -> tuple[Graph, list[NodeId]]:
    """Each root plus its kept term, up to terms of order ep, in a new graph that holds ep and no d.

    Orders above ep^0 in a coefficient count only together with a pole of its master. For A0 and B0 that gives the
    rational term. An IR-divergent box hands those orders to triangles, so that they can cancel there.
    A kept term has no master, so it keeps its poles and its order ep^0.
    """
    source, target = context.graph, Graph()
    handed_over = _from_boxes(context, roots)

    def series(value: Callable[[NodeId], NodeId]) -> GraphSeries:
        """The expansion in ep, with this value for each master."""
        expansion = GraphSeries(source, target, value)
        expansion.lowest([*roots, *handed_over, *(poles.residue for poles in context.poles.values())])
        return expansion

    def same_master(node: NodeId) -> NodeId:
        form = source.forms[node]
        assert isinstance(form, Leaf)
        return target.master(form.name)

    def infrared(order: int) -> GraphSeries:
        """Only the masters with an IR pole of this order, and not the boxes that have handed theirs over."""

        def value(master: NodeId) -> NodeId:
            poles = context.poles[master]
            return same_master(master) if poles.infrared >= order and not poles.triangles else ZERO

        return series(value)

    whole = series(same_master)
    rational = series(lambda master: whole.coefficient(context.poles[master].residue, 0))
    deepest = max((poles.infrared for poles in context.poles.values()), default=0)
    singular = {k: infrared(k) for k in (1, 2) if k <= deepest}
    lowest, ep = whole.lowest([*roots, *handed_over, *kept]), target.variable("ep")

    def up_to_finite(root: NodeId) -> list[Term]:
        return [(whole.coefficient(root, k), *_power(target, ep, k)) for k in range(lowest, 1)]

    def terms(root: NodeId) -> list[Term]:
        return [
            *up_to_finite(root),
            *((expansion.coefficient(root, k), *_power(target, ep, k)) for k, expansion in singular.items()),
            (rational.coefficient(root, 1),),
        ]

    # Only these last sums mix terms with and without masters, so no coefficient can be mistaken for one of them.
    sums = [
        terms(root) + terms(extra) + up_to_finite(tree)
        for root, extra, tree in zip(roots, handed_over, kept, strict=True)
    ]
    return target, [target.add(total) for total in sums]


def _power(graph: Graph, base: NodeId, exponent: int) -> Term:
    """The factors of base^exponent."""
    factor = base if exponent > 0 else graph.inverse(base)
    return (factor,) * abs(exponent)


def _from_boxes(context: Context, roots: Sequence[NodeId]) -> list[NodeId]:
    """The orders ep and ep^2 of the coefficients of IR-divergent boxes, times integrals with the same poles."""
    graph = context.graph
    used = [node for node in graph.reachable(roots) if graph.flags[node] & HAS_MASTER and node in context.poles]
    boxes = {}
    for node in used:
        triangles = context.poles[node].triangles
        if triangles is not None:
            boxes[node] = triangles()
    if not boxes:
        return [ZERO] * len(roots)
    # Expanded with the boxes as they are, since their triangles may have coefficients that depend on d.
    series = GraphSeries(graph, graph, lambda master: master if master in boxes else ZERO)
    series.lowest(roots)
    ep = graph.add([(graph.number(2),), (graph.number("-1/2"), graph.variable("d"))])  # 2 - d/2
    higher = [graph.add([(series.coefficient(root, k), *_power(graph, ep, k)) for k in (1, 2)]) for root in roots]
    return graph.replaced(higher, dict.fromkeys(used, ZERO) | boxes, graph)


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
