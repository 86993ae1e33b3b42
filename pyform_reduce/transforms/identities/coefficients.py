"""The coefficient of each master and power of ep in a result's expressions, at a point modulo a prime."""

from __future__ import annotations

from collections.abc import Iterable
from typing import assert_never

from flint import fmpq

from ...algebra.graph import HAS_MASTER, Graph, Inverse, Leaf, NodeId
from .field import ModularPoint

RATIONAL_TERM = -1
"""Stands in the place of a master for the terms that have none."""

Coefficients = dict[tuple[NodeId, int], int]
"""The number in front of each master and power of ep. None is zero."""

_PLAIN = (RATIONAL_TERM, 0)


def coefficients_at(graph: Graph, roots: Iterable[NodeId], point: ModularPoint) -> dict[NodeId, Coefficients]:
    """Those of the roots, in the limit. Raises ZeroDivisionError if a denominator vanishes at the point."""
    prime = point.prime
    wanted = set(roots)
    plain: dict[NodeId, int] = {}  # most nodes hold neither a master nor ep
    mixed: dict[NodeId, Coefficients] = {}
    for node in graph.reachable(wanted):
        form = graph.forms[node]
        if isinstance(form, list):
            total: Coefficients = {}
            for term in form:
                scale, product = 1, {_PLAIN: 1}
                for factor in term:
                    if factor in plain:
                        scale *= plain[factor]
                    else:
                        product = _product(product, mixed[factor])
                scale %= prime
                for key, value in product.items():
                    total[key] = total.get(key, 0) + scale * value
            total = {key: residue for key, value in total.items() if (residue := value % prime)}
            if total.keys() <= {_PLAIN}:
                plain[node] = total.get(_PLAIN, 0)
            else:
                mixed[node] = total
        elif isinstance(form, Inverse):
            if form.node in mixed:
                (((_, order), value),) = mixed[form.node].items()  # the limit divides only by powers of ep
                mixed[node] = {(RATIONAL_TERM, -order): pow(value, -1, prime)}
            elif plain[form.node]:
                plain[node] = pow(plain[form.node], -1, prime)
            else:
                raise ZeroDivisionError
        elif isinstance(form, Leaf):
            if graph.flags[node] & HAS_MASTER:
                mixed[node] = {(node, 0): 1}
            elif form.name == "ep":
                mixed[node] = {(RATIONAL_TERM, 1): 1}
            else:
                plain[node] = point.symbol(form.name)
        elif isinstance(form, fmpq):
            plain[node] = point.number(form)
        else:
            assert_never(form)
    return mixed | {root: {_PLAIN: plain[root]} if plain[root] else {} for root in wanted if root in plain}


def _product(left: Coefficients, right: Coefficients) -> Coefficients:
    """At most one of the two holds masters."""
    if left == {_PLAIN: 1}:
        return right
    total: Coefficients = {}
    for (first, first_order), x in left.items():
        for (second, second_order), y in right.items():
            key = (second if first == RATIONAL_TERM else first, first_order + second_order)
            total[key] = total.get(key, 0) + x * y
    return total
