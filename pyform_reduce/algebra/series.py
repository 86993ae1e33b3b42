"""Laurent coefficients in ep of graph nodes, with d = 4 - 2 ep.

Each coefficient is itself a node, and is built only when it is asked for. So nothing is ever cut off, and a result
holds no order that it does not need.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias, assert_never

from flint import fmpq

from .graph import HAS_D, HAS_MASTER, MINUS_ONE, ZERO, Graph, Inverse, Leaf, NodeId, Term

_NodeOrder: TypeAlias = tuple[NodeId, int]
"""Names a coefficient: a node of the source, and a power of ep."""

_Product: TypeAlias = tuple[_NodeOrder, ...]

_DIMENSION = {0: 4, 1: -2}  # the coefficients of d
_CHANGING = HAS_D | HAS_MASTER


class GraphSeries:
    """Expands nodes of `source` into nodes of `target`, which may be the same graph. Masters count as constants."""

    def __init__(self, source: Graph, target: Graph, master: Callable[[NodeId], NodeId]) -> None:
        """`master` gives the node of `target` that stands for a master of `source`."""
        self._source, self._target, self._master = source, target, master
        self._lowest: dict[NodeId, int] = {}  # for the nodes that hold d: no coefficient lies below this order
        self._known: dict[_NodeOrder, NodeId] = {}

    def lowest(self, roots: Sequence[NodeId]) -> int:
        """An order, 0 at most, below which the roots have no coefficient.

        This also prepares the roots and their parts for `coefficient`, so it must be called first.
        """
        for node in self._source.reachable([root for root in roots if root not in self._lowest], HAS_D):
            if node not in self._lowest:
                self._lowest[node] = self._lowest_order(node)
        return min([0, *(self._lowest.get(root, 0) for root in roots)])

    def bound(self, node: NodeId) -> int:
        """The order below which a node that `lowest` has seen has no coefficient. It can be positive."""
        return self._lowest.get(node, 0)

    def coefficient(self, node: NodeId, order: int) -> NodeId:
        """The node of the target that multiplies ep^order in a node of the source, which `lowest` has seen."""
        known = self._known.get((node, order))
        if known is not None:
            return known
        waiting = [(node, order)]  # a stack of our own, as graphs are deeper than Python can recurse
        while waiting:
            wanted = waiting[-1]
            missing = [] if wanted in self._known else self._try_coefficient(*wanted)
            if missing:
                waiting += missing
            else:
                waiting.pop()
        return self._known[node, order]

    def _lowest_order(self, node: NodeId) -> int:
        """A lower bound for a sum, whose leading terms may cancel. For an inverse it is the true order."""
        form = self._source.forms[node]
        if isinstance(form, list):
            return min(sum(self._lowest.get(factor, 0) for factor in term) for term in form)
        if isinstance(form, Inverse):
            order = self._lowest.get(form.node, 0)
            while self.coefficient(form.node, order) == ZERO:
                order += 1
            return -order
        if isinstance(form, (Leaf, fmpq)):
            return 0
        assert_never(form)

    def _try_coefficient(self, node: NodeId, order: int) -> list[_NodeOrder]:
        """Find a coefficient and keep it, or return those that must be found first."""
        form = self._source.forms[node]
        if order < self._lowest.get(node, 0) or (order != 0 and not self._source.flags[node] & HAS_D):
            value = ZERO
        elif self._source is self._target and not self._source.flags[node] & _CHANGING:
            value = node
        elif isinstance(form, list):
            return self._try_sum(node, form, order)
        elif isinstance(form, Inverse):
            return self._try_inverse(node, form.node, order)
        elif isinstance(form, Leaf):
            value = self._leaf_coefficient(node, form.name, order)
        elif isinstance(form, fmpq):
            value = self._target.constant(form)
        else:
            assert_never(form)
        self._known[node, order] = value
        return []

    def _try_sum(self, node: NodeId, terms: list[Term], order: int) -> list[_NodeOrder]:
        """Cauchy's product in each term: the sum over all orders of its factors that add up to `order`."""
        known = self._known
        products: list[Term] = []
        missing: list[_NodeOrder] = []
        for term in terms:
            unchanged, others = self._unchanged_and_others(term)
            for splitting in self._splittings(others, order):
                try:
                    products.append(unchanged + tuple([known[factor] for factor in splitting]))
                except KeyError:
                    missing += splitting
        if not missing:
            known[node, order] = self._target.add(products)
        return missing

    def _unchanged_and_others(self, term: Term) -> tuple[Term, Term]:
        """Within one graph, a factor with neither d nor a master is its own coefficient."""
        if self._source is not self._target:
            return (), term
        flags = self._source.flags
        others = tuple([factor for factor in term if flags[factor] & _CHANGING])
        return tuple([factor for factor in term if not flags[factor] & _CHANGING]), others

    def _try_inverse(self, node: NodeId, denominator: NodeId, order: int) -> list[_NodeOrder]:
        """For x = ep^n (x_0 + x_1 ep + ...), the inverse is ep^-n (y_0 + y_1 ep + ...), with

        y_0 = 1/x_0,    y_j = -(x_1 y_(j-1) + ... + x_j y_0)/x_0.
        """
        n = -self._lowest.get(node, 0)
        j = order + n
        x_0 = (denominator, n)
        products: list[_Product] = [((denominator, n + k), (node, order - k)) for k in range(1, j + 1)]
        needed = [x_0, *(factor for product in products for factor in product)]
        missing = [factor for factor in needed if factor not in self._known]
        if not missing:
            total = self._add_products(products)
            y_0 = self._target.inverse(self._known[x_0])
            self._known[node, order] = y_0 if j == 0 else self._target.multiply(MINUS_ONE, total, y_0)
        return missing

    def _add_products(self, products: list[_Product]) -> NodeId:
        return self._target.add([tuple(map(self._known.__getitem__, product)) for product in products])

    def _leaf_coefficient(self, node: NodeId, name: str, order: int) -> NodeId:
        if self._source.flags[node] & HAS_MASTER:
            return self._master(node)
        if name == "d":
            return self._target.number(_DIMENSION.get(order, 0))
        return self._target.variable(name)

    def _splittings(self, term: Term, order: int) -> list[_Product]:
        """The ways to share an order among the factors of a product. Those without d stay at order 0."""
        lowest = self._lowest
        if not term:
            return [] if order else [()]
        if len(term) == 1 and term[0] in lowest:
            return [((term[0], order),)]
        without_d = tuple([(factor, 0) for factor in term if factor not in lowest])
        with_d = [factor for factor in term if factor in lowest]
        spare = order - sum([lowest[factor] for factor in with_d])
        return [
            without_d + tuple([(factor, lowest[factor] + extra) for factor, extra in zip(with_d, extras, strict=True)])
            for extras in _compositions(spare, len(with_d))
        ]


def _compositions(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    """All tuples of `parts` integers, none negative, that add up to `total`."""
    if total == 0:
        yield (0,) * parts
    elif total > 0:
        # The first part that is not zero, and then the rest.
        for zeros in range(parts):
            for first in range(1, total + 1):
                for rest in _compositions(total - first, parts - zeros - 1):
                    yield (0,) * zeros + (first, *rest)
