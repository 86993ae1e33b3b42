"""The coefficients of the masters in layered expressions, as factored rational functions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import assert_never

from flint import fmpq

from .factored import FactoredField, FactoredFraction
from .graph import HAS_MASTER, Graph, Inverse, Leaf, NodeId, Term
from .parsing import parse_layers
from .spelling import sum_text
from .work import MICROSECOND, Budget, TooLarge, Unlimited

NO_MASTER = "1"
"""Stands in the place of a master's name for the term that has none."""

_Combination = dict[str, FactoredFraction]
"""The non-zero coefficients of a node, by the name of their master."""

_WORK_PER_CHARACTER = 1500  # of reading layers
_WORK_PER_NODE = 10 * MICROSECOND  # of bookkeeping
_WORK_PER_COEFFICIENT = 2 * MICROSECOND  # of bookkeeping, for each master in each part of a node


def explicit_coefficients(
    definitions: Iterable[tuple[str, str]],
    expressions: Sequence[str],
    masters: Collection[str],
    budget: Budget | None = None,
) -> list[dict[str, str]] | None:
    """`coefficients_of` for layers given as text, where `masters` are the labels of the masters."""
    if budget is not None:
        try:
            budget.spend(_WORK_PER_CHARACTER * sum(map(len, expressions)))
            for _, text in definitions:
                budget.spend(_WORK_PER_CHARACTER * len(text))
        except TooLarge:
            return None
    graph = Graph()
    return coefficients_of(graph, parse_layers(graph, definitions, expressions, masters), budget)


def coefficients_of(graph: Graph, roots: Sequence[NodeId], budget: Budget | None) -> list[dict[str, str]] | None:
    """For each root, the non-zero coefficient of each master's name and of NO_MASTER, as text.

    None if that needs more than the budget. Without a budget there is always an answer.
    """
    try:
        return _multiply_out(graph, roots, budget or Unlimited())
    except TooLarge:
        return None


def combination_text(coefficients: Iterable[tuple[str, str]]) -> str:
    """The sum of coefficient times label, from pairs of a label and its coefficient as `coefficients_of` writes it."""
    terms = []
    for label, coefficient in coefficients:
        if label == NO_MASTER:
            terms.append(coefficient)
        elif coefficient == "1":
            terms.append(label)
        elif coefficient == "-1":
            terms.append(f"-{label}")
        else:
            terms.append(f"{coefficient}*{label}")
    return sum_text(terms)


def _multiply_out(graph: Graph, roots: Sequence[NodeId], budget: Budget) -> list[dict[str, str]]:
    """Work from the leaves up to the roots. Values can be large, so each is dropped after its last use."""
    nodes = graph.reachable(roots)
    budget.spend(_WORK_PER_NODE * len(nodes))
    scalar_forms = (graph.forms[node] for node in nodes if not graph.flags[node] & HAS_MASTER)
    field = FactoredField([form.name for form in scalar_forms if isinstance(form, Leaf)], budget)
    uses_left = Counter(roots)
    uses_left.update(part for node in nodes for part in graph.parts(node))

    values: dict[NodeId, _Combination] = {}
    for node in nodes:
        parts = graph.parts(node)
        budget.spend(_WORK_PER_COEFFICIENT * sum(len(values[part]) for part in parts))
        values[node] = _node_value(graph, node, field, values)
        for part in parts:
            uses_left[part] -= 1
            if not uses_left[part]:
                del values[part]

    texts = {}
    for root in sorted(set(roots)):
        texts[root] = {name: field.text(value) for name, value in values[root].items()}
    return [texts[root] for root in roots]


def _node_value(graph: Graph, node: NodeId, field: FactoredField, values: dict[NodeId, _Combination]) -> _Combination:
    """The coefficients of a node, from the `values` of its parts."""
    form = graph.forms[node]
    if isinstance(form, list):
        return _sum_value(graph, form, field, values)
    if isinstance(form, Inverse):
        return {NO_MASTER: field.inverse(values[form.node][NO_MASTER])}
    if isinstance(form, Leaf):
        if graph.flags[node] & HAS_MASTER:
            return {form.name: field.constant(fmpq(1))}
        return {NO_MASTER: field.variable(form.name)}
    if isinstance(form, fmpq):
        return {NO_MASTER: field.constant(form)} if form else {}
    assert_never(form)


def _sum_value(
    graph: Graph, terms: list[Term], field: FactoredField, values: dict[NodeId, _Combination]
) -> _Combination:
    contributions: dict[str, list[FactoredFraction]] = {}
    for term in terms:
        # At most one factor holds masters, and it is sorted to the end.
        *scalars, last = sorted(term, key=lambda factor: graph.flags[factor] & HAS_MASTER)
        weight = field.product([values[factor][NO_MASTER] for factor in scalars]) if scalars else None
        for name, value in values[last].items():
            contributions.setdefault(name, []).append(value if weight is None else field.product([weight, value]))
    totals = {name: field.sum(fractions) for name, fractions in contributions.items()}
    return {name: total for name, total in totals.items() if not total.numerator.is_zero()}
