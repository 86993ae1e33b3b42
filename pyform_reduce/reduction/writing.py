"""A reduced amplitude, written as a piece: explicit where that is short, and in layers otherwise."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..algebra.explicit import coefficients_of
from ..algebra.graph import HAS_MASTER, PRIME, Graph, Inverse, Leaf
from ..algebra.printing import Printer
from ..algebra.work import Budget
from ..core.explicit_text import explicit_texts
from ..core.model import Determinant, Master
from ..core.options import Options
from ..core.piece import MASTER_MARK, Piece
from ..core.stages import STAGES
from .choice import FREE_WORK, allowance, earned_work, length_of
from .context import Context

_CHARACTERS_PER_PART = 3  # about what a reference to a node takes in layers


def explicit_form(
    graph: Graph, roots: Sequence[int], scales: frozenset[str], options: Options
) -> list[dict[str, str]] | None:
    """The coefficients of the masters in each root, or None where layers are the better form.

    With "auto" this is the choice for a result that stands alone. A job shares its allowance: see `batch/forms.py`.
    """
    if options.coefficients != "auto":
        return coefficients_of(graph, roots, None) if options.coefficients == "explicit" else None
    characters = _CHARACTERS_PER_PART * sum(len(graph.parts(node)) for node in graph.reachable(roots))
    allowed = allowance(characters, scales, FREE_WORK + earned_work(characters))
    if allowed is None:
        return None
    found = coefficients_of(graph, roots, Budget(allowed.work))
    return found if found is not None and length_of(found) <= allowed.characters else None


def piece_of(context: Context, graph: Graph, structures: Mapping[str, int], scales: frozenset[str]) -> Piece:
    """The piece of an amplitude, from the node of each structure. Zeros and masters that cancel are left out."""
    keys = sorted(key for key, root in structures.items() if root)
    roots = [structures[key] for key in keys]
    roots = graph.without_idle_masters(roots)
    nodes = graph.reachable(roots)
    forms = {node: graph.forms[node] for node in nodes if graph.flags[node] & HAS_MASTER}
    names = {node: form.name for node, form in forms.items() if isinstance(form, Leaf)}
    masters = sorted((context.masters[name] for name in names.values()), key=_master_order)
    labels = {str(master): f"{MASTER_MARK}{number}" for number, master in enumerate(masters)}
    explicit = None if context.options.summed else explicit_form(graph, roots, scales, context.options)
    definitions: list[tuple[int, str]] = []
    if explicit is None:
        printer = Printer(graph, roots, {node: labels[name] for node, name in names.items()})
        definitions, texts = printer.definitions, printer.texts
    else:
        texts = explicit_texts(explicit, labels)
    expanded = []
    if STAGES[context.options.stage].is_expanded:
        # A0 is left out: its pole, m^2/ep, is right at any mass, zero included.
        expanded = [master for master in context.masters.values() if master.name != "A0"]
    return Piece(
        tuple(masters),
        tuple(definitions),
        tuple(zip(keys, (graph.fingerprints[root] for root in roots), texts, strict=True)),
        scales,
        _determinants(context, graph, nodes),
        tuple(sorted(context.warnings)),
        tuple(sorted(expanded, key=_master_order)),
    )


def _master_order(master: Master) -> tuple[str, tuple[str, ...]]:
    return master.name, master.arguments


def _determinants(context: Context, graph: Graph, nodes: list[int]) -> tuple[Determinant, ...]:
    """Those whose inverse the layers use. A fingerprint is the same in the graph of the limit."""
    used = {graph.fingerprints[node] for node in nodes if isinstance(graph.forms[node], Inverse)}
    source = context.graph
    found = {
        name()
        for inverse, names in context.divisors.items()
        if source.flags[inverse]
        and (source.fingerprints[inverse] in used or PRIME - source.fingerprints[inverse] in used)
        for name in names.values()
    }
    return tuple(sorted(found, key=lambda determinant: (determinant.kind, _master_order(determinant.integral))))
