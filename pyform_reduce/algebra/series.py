"""Laurent coefficients in ep of graph nodes, with d = 4 - 2 ep."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from flint import fmpq

from .graph import HAS_D, HAS_MASTER, MINUS_ONE, ZERO, Graph, Inverse, Leaf, Term


class GraphSeries:
    """Expands nodes of `source` into nodes of `target`, which may be the same graph. Masters count as constants."""

    def __init__(self, source: Graph, target: Graph, master: Callable[[int], int]) -> None:
        """`master` gives the node of `target` that stands for a master of `source`."""
        self._source, self._target, self._master = source, target, master
        self._lowest: dict[int, int] = {}  # no node has a coefficient below this order
        self._known: dict[tuple[int, int], int] = {}

    def lowest(self, roots: Sequence[int]) -> int:
        """An order, 0 at most, below which the roots have no coefficient. Comes before `coefficient` of them."""
        for node in self._source.reachable(roots):
            if self._source.flags[node] & HAS_D and node not in self._lowest:
                self._lowest[node] = self._lowest_order(node)
        return min([0, *(self._lowest.get(root, 0) for root in roots)])

    def coefficient(self, node: int, order: int) -> int:
        waiting = [(node, order)]
        while waiting:
            key = waiting[-1]
            missing = [] if key in self._known else self._attempt(*key)
            if missing:
                waiting += missing
            else:
                waiting.pop()
        return self._known[node, order]

    def _lowest_order(self, node: int) -> int:
        form = self._source.forms[node]
        if isinstance(form, list):
            return min(sum(self._lowest.get(factor, 0) for factor in term) for term in form)
        if isinstance(form, Inverse):
            order = self._lowest.get(form.node, 0)
            while not self.coefficient(form.node, order):
                order += 1
            return -order
        return 0

    def _attempt(self, node: int, order: int) -> list[tuple[int, int]]:
        """Finds a coefficient, or returns those that it still needs."""
        form, target = self._source.forms[node], self._target
        if order < self._lowest.get(node, 0) or (order and not self._source.flags[node] & HAS_D):
            value = ZERO
        elif isinstance(form, fmpq):
            value = target.constant(form)
        elif isinstance(form, Leaf):
            value = self._leaf(node, form.name, order)
        else:
            products: list[tuple[tuple[int, int], ...]]
            if isinstance(form, Inverse):
                # With x = ep^n (x_0 + x_1 ep + ...), the coefficients of 1/x obey sum_k x_k y_(j-k) = 0 for j > 0.
                n = -self._lowest.get(node, 0)
                products = [((form.node, n + k), (node, order - k)) for k in range(1, order + n + 1)]
                needed = [(form.node, n), *(key for product in products for key in product)]
            else:
                products = [product for term in form for product in self._splittings(term, order)]
                needed = [key for product in products for key in product]
            if missing := [key for key in needed if key not in self._known]:
                return missing
            value = target.add([tuple(map(self._known.__getitem__, product)) for product in products])
            if isinstance(form, Inverse):
                leading = target.inverse(self._known[needed[0]])
                value = target.multiply(MINUS_ONE, value, leading) if products else leading
        self._known[node, order] = value
        return []

    def _leaf(self, node: int, name: str, order: int) -> int:
        if self._source.flags[node] & HAS_MASTER:
            return self._master(node)
        if name == "d":
            return self._target.number({0: 4, 1: -2}.get(order, 0))
        return self._target.variable(name)

    def _splittings(self, term: Term, order: int) -> Iterator[tuple[tuple[int, int], ...]]:
        """The ways to share an order among the factors of a product."""
        fixed = tuple([(factor, 0) for factor in term if factor not in self._lowest])
        varying = [factor for factor in term if factor in self._lowest]
        spare = order - sum([self._lowest[factor] for factor in varying])
        for extras in _compositions(spare, len(varying)):
            yield fixed + tuple([(f, self._lowest[f] + extra) for f, extra in zip(varying, extras, strict=True)])


def _compositions(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield (0,) * parts
    elif total > 0:
        # The first part that is not zero, and then the rest.
        for zeros in range(parts):
            for first in range(1, total + 1):
                for rest in _compositions(total - first, parts - zeros - 1):
                    yield (0,) * zeros + (first, *rest)
