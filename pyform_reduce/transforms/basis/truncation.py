"""The limit d -> 4 of form factors whose basis depends on d, as an evanescent operator does.

The inverse of the basis must be finite at d = 4. Then it keeps small what the limit has dropped, and only its own
orders of ep are left to expand, by the formula of `reduction/limit.py`:

    c M = sum_{k <= 0} c_k ep^k M + c_1 (ep M) + c_2 (ep^2 M).
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

from ...algebra.arguments import line_count
from ...algebra.expression import evaluate
from ...algebra.graph import MINUS_ONE, ONE, ZERO, Graph, NodeId, Term
from ...algebra.infrared import infrared_order
from ...algebra.rational import Rational
from ...algebra.series import GraphSeries
from ...core.layer_text import rename
from ...core.model import Layers, Master
from ...core.poles import generic_regions
from ...core.structure import Structure
from ..restructure import read_into, written_from

_DEEPEST_POLE = 2


def truncated(layers: Layers) -> Layers:
    """A result in the limit, or a UV pole, without the d that a basis has brought into it. It is in layers."""
    source, target = Graph(), Graph()
    amplitudes = read_into(source, _without_ep(layers))
    roots = [node for _, nodes in amplitudes for node in nodes.values()]
    labels = {source.master(label): label for label in layers.masters}

    def series(value: Callable[[str, Master], NodeId]) -> GraphSeries:
        expansion = GraphSeries(source, target, lambda node: value(labels[node], layers.masters[labels[node]]))
        expansion.lowest(roots)
        return expansion

    def with_pole(order: int) -> GraphSeries:
        return series(lambda label, master: target.master(label) if _infrared_order(master) >= order else ZERO)

    no_master = series(lambda _, __: ZERO)
    whole = series(lambda label, _: target.master(label))
    rational = series(lambda _, master: _residue(master, target))
    infrared = {order: with_pole(order) for order in range(1, _DEEPEST_POLE + 1)}
    lowest, ep = no_master.lowest(roots), target.variable("ep")
    # What has no master goes first, so that no sum in which the masters cancel comes to stand for a coefficient.
    for root in roots:
        for order in range(lowest, _DEEPEST_POLE + 1):
            no_master.coefficient(root, order)

    def from_masters(expansion: GraphSeries, root: NodeId, order: int) -> NodeId:
        """The coefficient of ep^order without the term that has no master, and so no pole to make up for it."""
        return target.add([(expansion.coefficient(root, order),), (MINUS_ONE, no_master.coefficient(root, order))])

    def terms(root: NodeId) -> list[Term]:
        return [
            *((whole.coefficient(root, k), *(target.inverse(ep),) * -k) for k in range(lowest, 1)),
            *((from_masters(expansion, root, k), *(ep,) * k) for k, expansion in infrared.items()),
            (from_masters(rational, root, 1),),
        ]

    expanded = [(name, {key: target.add(terms(root)) for key, root in nodes.items()}) for name, nodes in amplitudes]
    return written_from(target, expanded, layers)


def _without_ep(layers: Layers) -> Layers:
    """With ep written in d, so that one variable is expanded."""

    def in_d(text: str) -> str:
        return rename(text, lambda name: "(2-d/2)" if name == "ep" else name)

    def all_in_d(entries: Mapping[Structure, str]) -> dict[Structure, str]:
        return {structure: in_d(text) for structure, text in entries.items()}

    definitions = tuple((label, in_d(text)) for label, text in layers.definitions)
    amplitudes = tuple((name, all_in_d(entries)) for name, entries in layers.amplitudes)
    return replace(layers, definitions=definitions, amplitudes=amplitudes)


def _residue(master: Master, graph: Graph) -> NodeId:
    """A0 has the pole m^2/ep, and B0 has 1/ep."""
    if master.name == "A0":
        return graph.rational(evaluate(master.arguments[0], Rational.variable, Rational.of))
    return ONE if master.name == "B0" else ZERO


def _infrared_order(master: Master) -> int:
    return infrared_order(generic_regions(master)) if line_count(master.name) > 2 else 0
