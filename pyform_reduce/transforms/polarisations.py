"""Products with polarisation vectors, taken out of the coefficients and made factors of the structures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import assert_never

from flint import fmpq

from ..algebra.expression import NAME
from ..algebra.graph import HAS_MASTER, ONE, ZERO, Graph, Inverse, Leaf, NodeId, Term
from ..core.model import Layers
from ..core.structure import Metric, PassedFunction, Structure
from ..errors import InputError
from .restructure import AmplitudeNodes, read_into, written_from

_Products = tuple[str, ...]
"""A monomial in the products with polarisation vectors: their names, sorted, each as often as its power says."""

_Polynomial = dict[_Products, NodeId]
"""The non-zero coefficient of each monomial."""

_ADVICE = "take that vector out of `polarisations`, or multiply the amplitude by its denominator"


def is_polarised(name: str, polarisations: Sequence[str]) -> bool:
    """Whether a variable is a product `a.b` with one of these vectors."""
    return "." in name and any(vector in polarisations for vector in name.split("."))


def with_polarisations(layers: Layers, polarisations: tuple[str, ...]) -> Layers:
    """The result in layers, with no product of these vectors in a coefficient. It must be a polynomial in them."""
    for master in layers.masters.values():
        for name in NAME.findall(" ".join(master.arguments)):
            if is_polarised(name, polarisations):
                raise InputError(
                    f"the result is no polynomial in the polarisations, because the integral {master} holds {name}: "
                    "list only vectors that stand in no propagator under `polarisations`"
                )
    source = Graph()
    before = read_into(source, layers)
    expansion = _Expansion(source, polarisations)
    polynomials = expansion.of([node for _, nodes in before for node in nodes.values()])

    amplitudes: AmplitudeNodes = []
    for name, nodes in before:
        terms: dict[Structure, list[Term]] = {}
        for structure, node in nodes.items():
            for products, coefficient in polynomials[node].items():
                new = _times(structure, products, layers.header.vectors, polarisations)
                terms.setdefault(new, []).append((coefficient,))
        amplitudes.append((name, {structure: expansion.target.add(terms[structure]) for structure in sorted(terms)}))
    header = replace(layers.header, polarisations=polarisations)
    return written_from(expansion.target, amplitudes, replace(layers, header=header))


def _times(
    structure: Structure, products: _Products, vectors: tuple[str, ...], polarisations: Sequence[str]
) -> Structure:
    """The structure with the products after its functions. A polarisation stands first in each: `d_(e1,k2)`."""
    if not products:
        return structure
    order = [*polarisations, *vectors]
    pairs = sorted(sorted(map(order.index, product.split("."))) for product in products)
    factors = structure.factors(vectors)
    functions = [factor for factor in factors if isinstance(factor, PassedFunction)]
    others = [factor for factor in factors if not isinstance(factor, PassedFunction)]
    return Structure.of([*functions, *(Metric(order[left], order[right]) for left, right in pairs), *others])


class _Expansion:
    """Writes nodes of one graph as polynomials in the products, whose coefficients are nodes of `target`."""

    def __init__(self, source: Graph, polarisations: Sequence[str]) -> None:
        self._source, self._polarisations = source, polarisations
        self.target = Graph()
        self._polynomials: dict[NodeId, _Polynomial] = {}

    def of(self, roots: Sequence[NodeId]) -> dict[NodeId, _Polynomial]:
        """The polynomial of each root, and of each of its parts.

        Nodes without masters go first, so that no sum in which the masters cancel comes to stand for one of them.
        """
        flags = self._source.flags
        for node in sorted(self._source.reachable(roots), key=lambda node: flags[node] & HAS_MASTER):
            self._polynomials[node] = self._polynomial(node)
        return self._polynomials

    def _polynomial(self, node: NodeId) -> _Polynomial:
        form, target = self._source.forms[node], self.target
        if isinstance(form, list):
            terms: dict[_Products, list[Term]] = {}
            for term in form:
                for products, factors in self._multiplied_out(term):
                    terms.setdefault(products, []).append(factors)
            return self._summed(terms)
        if isinstance(form, Inverse):
            denominator = self._polynomials[form.node]
            if products := max(denominator):
                raise InputError(
                    f"the result is no polynomial in the polarisations, because a denominator holds {products[0]}: "
                    f"{_ADVICE}"
                )
            return {(): target.inverse(denominator[()])}
        if isinstance(form, Leaf):
            if self._source.flags[node] & HAS_MASTER:
                return {(): target.master(form.name)}
            if is_polarised(form.name, self._polarisations):
                return {(form.name,): ONE}
            return {(): target.variable(form.name)}
        if isinstance(form, fmpq):
            return {(): target.constant(form)} if form else {}
        assert_never(form)

    def _multiplied_out(self, term: Term) -> list[tuple[_Products, Term]]:
        """The terms of a product. Like ones are combined after each factor, which keeps high powers cheap."""
        flags = self._source.flags
        plain: list[NodeId] = []
        polynomials = []
        for factor in sorted(term, key=lambda factor: flags[factor] & HAS_MASTER):
            polynomial = self._polynomials[factor]
            if len(polynomial) == 1 and () in polynomial:
                plain.append(polynomial[()])
            else:
                polynomials.append(polynomial)
        terms: dict[_Products, list[Term]] = {(): [()]}
        for polynomial in polynomials:
            so_far, terms = self._summed(terms), {}
            for left, a in so_far.items():
                for right, b in polynomial.items():
                    terms.setdefault(tuple(sorted(left + right)), []).append((a, b))
        return [(products, (*plain, *factors)) for products, group in terms.items() for factors in group]

    def _summed(self, terms: dict[_Products, list[Term]]) -> _Polynomial:
        totals = {products: self.target.add(group) for products, group in terms.items()}
        return {products: node for products, node in totals.items() if node != ZERO}
