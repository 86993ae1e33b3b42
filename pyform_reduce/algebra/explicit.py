"""The coefficients of the masters in layered expressions, as factored rational functions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from flint import fmpq

from .factored import Field, Fraction
from .graph import HAS_MASTER, Graph, Inverse, Leaf
from .parsing import parse_layers
from .work import MICROSECOND, Budget, TooLarge, Unlimited

NO_MASTER = "1"
Combination = dict[str, Fraction]

_READING = 1500  # the work of reading one character of layers
_NODE, _PART = 10 * MICROSECOND, 2 * MICROSECOND  # the bookkeeping for a node, and for a master in one of its parts


def explicit_coefficients(
    definitions: Iterable[tuple[str, str]],
    expressions: Sequence[str],
    masters: Collection[str],
    budget: Budget | None = None,
) -> list[dict[str, str]] | None:
    """`coefficients_of` for layers given as text, where `masters` are the labels of the masters."""
    if budget is not None:
        try:
            budget.spend(_READING * sum(map(len, expressions)))
            for _, text in definitions:
                budget.spend(_READING * len(text))
        except TooLarge:
            return None
    graph = Graph()
    return coefficients_of(graph, parse_layers(graph, definitions, expressions, masters), budget)


def coefficients_of(graph: Graph, roots: Sequence[int], budget: Budget | None) -> list[dict[str, str]] | None:
    """For each root, the coefficient of each master's name and of "1". None if that needs more than the budget."""
    nodes = graph.reachable(roots)
    forms = (graph.forms[node] for node in nodes if not graph.flags[node] & HAS_MASTER)
    budget = budget or Unlimited()
    uses = Counter([*roots, *(part for node in nodes for part in graph.parts(node))])
    values: dict[int, Combination] = {}
    try:
        budget.spend(_NODE * len(nodes))
        field = Field([form.name for form in forms if isinstance(form, Leaf)], budget)
        for node in nodes:
            budget.spend(_PART * sum(len(values[part]) for part in graph.parts(node)))
            values[node] = _value(graph, node, field, values)
            for part in graph.parts(node):
                uses[part] -= 1
                if not uses[part]:
                    del values[part]
        texts = {root: {name: field.text(value) for name, value in values[root].items()} for root in sorted(set(roots))}
    except TooLarge:
        return None
    return [texts[root] for root in roots]


def combination_text(coefficients: Iterable[tuple[str, str]]) -> str:
    """The sum of coefficient times label, from pairs of a label and its coefficient."""
    terms = [
        text if label == NO_MASTER else text[:-1] + label if text in ("1", "-1") else f"{text}*{label}"
        for label, text in coefficients
    ]
    return "+".join(terms).replace("+-", "-") or "0"


def _value(graph: Graph, node: int, field: Field, values: dict[int, Combination]) -> Combination:
    form = graph.forms[node]
    if isinstance(form, Inverse):
        return {NO_MASTER: field.inverse(values[form.node][NO_MASTER])}
    if isinstance(form, Leaf):
        is_master = graph.flags[node] & HAS_MASTER
        return {form.name: field.constant(fmpq(1))} if is_master else {NO_MASTER: field.variable(form.name)}
    if not isinstance(form, list):
        return {NO_MASTER: field.constant(form)} if form else {}
    parts: dict[str, list[Fraction]] = {}
    for term in form:
        *scalars, last = sorted(term, key=lambda factor: graph.flags[factor] & HAS_MASTER)
        weight = [field.product([values[factor][NO_MASTER] for factor in scalars])] if scalars else []
        for name, value in values[last].items():
            parts.setdefault(name, []).append(field.product([*weight, value]))
    return {name: total for name, terms in parts.items() if not (total := field.sum(terms)).numerator.is_zero()}
