"""A graph written as layers: a definition for each node that is used more than once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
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
        size = len(graph.forms)
        self._numbers: list[_Number] = [1] * size
        self._products = [""] * size  # empty for a node that is a number
        self._depths = [0] * size  # of the brackets in the product
        for node, uses in enumerate(_count_uses(graph, roots)):
            if uses:
                self._write(node, uses > 1)
        self.texts = [without_brackets(multiple_text(self._numbers[root], self._products[root])) for root in roots]

    def _write(self, node: NodeId, is_shared: bool) -> None:
        """Find the number and the product of a node whose parts are written. Names and numbers are never defined."""
        form = self._graph.forms[node]
        number: _Number
        if isinstance(form, list):
            depth = max(map(self._depths.__getitem__, chain.from_iterable(form)))
            terms = self._combine_like_terms(form)
            if len(terms) == 1:
                product, number = terms.popitem()
                is_worth_defining = is_shared and ("*" in product or "/" in product or "(" in product)
            elif is_shared:
                self._products[node] = self._define(node, 1, _sum(terms))
                return
            else:
                number, product, depth, is_worth_defining = 1, f"({_sum(terms)})", depth + 1, False
        elif isinstance(form, Inverse):
            number = 1 / fmpq(self._numbers[form.node])
            product, depth = inverse_text(self._products[form.node]), self._depths[form.node] + 1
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
            product, depth = self._define(node, number, without_brackets(product)), 0
        self._numbers[node], self._products[node], self._depths[node] = number, product, depth

    def _define(self, node: NodeId, number: _Number, text: str) -> str:
        """Make a definition of the text, which is the node divided by the number, and return its label."""
        fingerprint = self._graph.fingerprints[node]
        if number != 1:
            fingerprint = fingerprint * fraction_residue(int(number.denominator), int(number.numerator)) % PRIME
        if self._graph.flags[node] & HAS_MASTER:
            fingerprint = with_masters(fingerprint)
        self.definitions.append((fingerprint, text))
        return f"#{len(self.definitions) - 1}"

    def _combine_like_terms(self, terms: list[Term]) -> dict[str, _Number]:
        """The number in front of each distinct product of a sum."""
        numbers, products = self._numbers, self._products
        combined: dict[str, _Number] = {}
        for term in terms:
            number: _Number = 1
            factors: list[str] = []
            has_power = False
            for node in term:
                number *= numbers[node]
                if factor := products[node]:
                    has_power = has_power or factor in factors
                    factors.append(factor)
            if has_power:
                factors = [power_text(factor, count) for factor, count in Counter(factors).items()]
            product = factors[0] if len(factors) == 1 else product_text(factors)
            combined[product] = combined[product] + number if product in combined else number
        return combined


def _count_uses(graph: Graph, roots: Sequence[NodeId]) -> list[int]:
    """How often each node is written for the roots, where all that matters is never, once or more than once."""
    uses = [0] * (max(roots, default=-1) + 1)
    for root in roots:
        uses[root] += 1
    for node in range(len(uses) - 1, -1, -1):
        if uses[node]:
            parts = graph.parts(node)
            # A shared multiple such as -x hands its uses on, so that x is defined once for both signs.
            is_multiple = uses[node] > 1 and len(parts) <= 2 and len([part for part in parts if graph.flags[part]]) == 1
            times = 2 if is_multiple else 1
            for part in parts:
                uses[part] += times
    return uses


def _sum(terms: Mapping[str, _Number]) -> str:
    """The sum of number times product. A term that is itself a sum loses its brackets."""
    texts = []
    for product, number in terms.items():
        if number == 1 and product:
            texts.append(without_brackets(product) if product[0] == "(" else product)
        elif number:
            texts.append(multiple_text(number, product))
    return sum_text(texts)


def _int_if_small(value: fmpq) -> _Number:
    """Python is quicker than flint with small integers, and cannot print huge ones."""
    return int(value.p) if value.q == 1 and value.p.bit_length() < 64 else value
