"""A graph written as layers: a definition for each node that is used more than once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypeAlias, assert_never

from flint import fmpq

from .generic import PRIME, fraction_residue, with_masters
from .graph import HAS_MASTER, Graph, Inverse, Leaf, NodeId, Term
from .spelling import inverse_text, multiple_text, power_text, product_text, sum_text, without_brackets

_DEEPEST = 12  # levels of brackets, which other programs read recursively

_Number: TypeAlias = int | fmpq


class Printer:
    """The text of the roots of a graph, and of the definitions that they need.

    Every node is written as a number times a product. The number stays outside brackets and definitions, so that
    numbers multiply up and like terms combine.

    Attributes:
        definitions: the fingerprint and the text of each. In all texts, `#n` is the nth definition, counted from 0.
            The fingerprint of one that holds masters has gone through `with_masters`.
        texts: of the roots, in their order.
    """

    def __init__(self, graph: Graph, roots: Sequence[NodeId], leaves: Mapping[NodeId, str]) -> None:
        """`leaves` has the text of those leaves that are not written by their name."""
        self.definitions: list[tuple[int, str]] = []
        self._graph, self._leaves = graph, leaves
        self._numbers: dict[NodeId, _Number] = {}  # left out where it is 1
        self._products: dict[NodeId, str] = {}  # empty for a node that is a number
        self._depths: dict[NodeId, int] = {}  # of the brackets in the product, left out where it is 0
        uses = _count_uses(graph, roots)
        for node in sorted(uses):
            self._write(node, uses[node] > 1)
        self.texts = [
            without_brackets(multiple_text(self._numbers.get(root, 1), self._products[root])) for root in roots
        ]

    def _write(self, node: NodeId, is_shared: bool) -> None:
        """Find the number and the product of a node whose parts are written. Names and numbers are never defined."""
        form = self._graph.forms[node]
        number: _Number
        if isinstance(form, list):
            depth = max([self._depths.get(factor, 0) for term in form for factor in term])
            terms = self._combine_like_terms(form)
            if len(terms) == 1:
                product, number = terms.popitem()
                is_worth_defining = is_shared and any(sign in product for sign in "*/(")
            else:
                number, product, depth = 1, _bracketed_sum(terms), depth + 1
                is_worth_defining = is_shared
        elif isinstance(form, Inverse):
            number = 1 / fmpq(self._numbers.get(form.node, 1))
            product, depth = inverse_text(self._products[form.node]), self._depths.get(form.node, 0) + 1
            is_worth_defining = is_shared
        elif isinstance(form, Leaf):
            number, product, depth = 1, self._leaves.get(node, form.name), 0
            is_worth_defining = False
        elif isinstance(form, fmpq):
            number, product, depth = _int_if_small(form), "", 0
            is_worth_defining = False
        else:
            assert_never(form)

        if is_worth_defining or depth > _DEEPEST:
            product, depth = self._define(node, number, product), 0
        self._products[node] = product
        if number != 1:
            self._numbers[node] = number
        if depth:
            self._depths[node] = depth

    def _define(self, node: NodeId, number: _Number, product: str) -> str:
        """Make a definition of the product, which is the node divided by the number, and return its label."""
        scale = fmpq(number)
        fingerprint = self._graph.fingerprints[node] * fraction_residue(int(scale.q), int(scale.p)) % PRIME
        if self._graph.flags[node] & HAS_MASTER:
            fingerprint = with_masters(fingerprint)
        self.definitions.append((fingerprint, without_brackets(product)))
        return f"#{len(self.definitions) - 1}"

    def _combine_like_terms(self, terms: list[Term]) -> dict[str, _Number]:
        """The number in front of each distinct product of a sum."""
        combined: dict[str, _Number] = {}
        for term in terms:
            number: _Number = 1
            factors = []
            for node in term:
                if node in self._numbers:
                    number *= self._numbers[node]
                factor = self._products[node]
                if factor:
                    factors.append(factor)
            if len(factors) > 1 and len(set(factors)) < len(factors):
                factors = [power_text(factor, count) for factor, count in Counter(factors).items()]
            product = product_text(factors)
            combined[product] = combined[product] + number if product in combined else number
        return combined


def _count_uses(graph: Graph, roots: Sequence[NodeId]) -> Counter[NodeId]:
    """How often each node that the roots need is written, where all that matters is once or more than once."""
    uses = Counter(roots)
    for node in range(max(roots, default=-1), -1, -1):
        if node in uses:
            parts = graph.parts(node)
            uses.update(parts)
            # A shared multiple such as -x hands its uses on, so that x is defined once for both signs.
            if uses[node] > 1 and len(parts) <= 2 and len([part for part in parts if graph.flags[part]]) == 1:
                uses.update(parts)
    return uses


def _bracketed_sum(terms: Mapping[str, _Number]) -> str:
    """The sum of number times product. A term that is itself a sum loses its brackets."""
    texts = [
        without_brackets(product) if number == 1 and product else multiple_text(number, product)
        for product, number in terms.items()
        if number
    ]
    return f"({sum_text(texts)})"


def _int_if_small(value: fmpq) -> _Number:
    """Python is quicker than flint with small integers, and cannot print huge ones."""
    return int(value.p) if value.q == 1 and value.p.bit_length() < 64 else value
