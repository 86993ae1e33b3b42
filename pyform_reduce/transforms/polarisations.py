"""Products with polarisation vectors, taken out of the coefficients and made factors of the structures."""

from __future__ import annotations

from collections import defaultdict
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

_Products = int
"""A monomial in the products with polarisation vectors: _BITS bits for each one's power, so monomials multiply by +."""

_BITS = 32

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
                new = _times(structure, expansion.names(products), layers.header.vectors, polarisations)
                terms.setdefault(new, []).append((coefficient,))
        amplitudes.append((name, {structure: expansion.target.add(terms[structure]) for structure in sorted(terms)}))
    header = replace(layers.header, polarisations=polarisations)
    return written_from(expansion.target, amplitudes, replace(layers, header=header))


def _times(
    structure: Structure, products: Sequence[str], vectors: tuple[str, ...], polarisations: Sequence[str]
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
        self._products: list[str] = []  # in the order of their bits

    def of(self, roots: Sequence[NodeId]) -> dict[NodeId, _Polynomial]:
        """The polynomial of each root. That of a part is dropped after its last use."""
        source = self._source
        nodes = source.reachable(roots)
        last_use = {part: node for node in nodes for part in source.parts(node)} | dict.fromkeys(roots, ZERO)
        for node in nodes:
            self._polynomials[node] = self._polynomial(node)
            for part in source.parts(node):
                if last_use[part] == node:
                    self._polynomials.pop(part, None)
        return self._polynomials

    def names(self, products: _Products) -> list[str]:
        """The products in a monomial, each as often as its power says."""
        powers = ((products >> _BITS * place) % (1 << _BITS) for place in range(len(self._products)))
        return sorted(name for name, power in zip(self._products, powers, strict=True) for _ in range(power))

    def _polynomial(self, node: NodeId) -> _Polynomial:
        form, target = self._source.forms[node], self.target
        if isinstance(form, list):
            terms: dict[_Products, list[Term]] = defaultdict(list)
            for term in form:
                self._multiply_out(term, terms)
            return self._summed(terms)
        if isinstance(form, Inverse):
            denominator = self._polynomials[form.node]
            if products := max(map(self.names, denominator)):
                raise InputError(
                    f"the result is no polynomial in the polarisations, because a denominator holds {products[0]}: "
                    f"{_ADVICE}"
                )
            return {0: target.inverse(denominator[0])}
        if isinstance(form, Leaf):
            if self._source.flags[node] & HAS_MASTER:
                return {0: target.master(form.name)}
            if is_polarised(form.name, self._polarisations):
                self._products.append(form.name)
                return {1 << _BITS * (len(self._products) - 1): ONE}
            return {0: target.variable(form.name)}
        if isinstance(form, fmpq):
            return {0: target.constant(form)} if form else {}
        assert_never(form)

    def _multiply_out(self, term: Term, terms: dict[_Products, list[Term]]) -> None:
        """Adds a product to `terms`. Like terms are combined after each factor, which keeps high powers cheap."""
        shift, plain, polynomials = 0, [], []
        for factor in term:
            polynomial = self._polynomials[factor]
            if len(polynomial) == 1:
                [(products, node)] = polynomial.items()
                shift += products
                if node != ONE:
                    plain.append(node)
            else:
                polynomials.append(polynomial)
        *earlier, last = sorted(polynomials, key=len) or [{0: ONE}]
        scale = tuple(plain)
        if not earlier:
            for products, node in last.items():
                terms[shift + products].append((*scale, node))
            return
        so_far, *others = earlier
        for polynomial in others:
            so_far = self._summed(_products_of(so_far, polynomial))
        for products, group in _products_of(so_far, last).items():
            terms[shift + products] += [scale + factors for factors in group]

    def _summed(self, terms: dict[_Products, list[Term]]) -> _Polynomial:
        add = self.target.add
        return {products: node for products, group in terms.items() if (node := add(group))}


def _products_of(first: _Polynomial, second: _Polynomial) -> dict[_Products, list[Term]]:
    """The terms of each monomial in the product."""
    terms: dict[_Products, list[Term]] = defaultdict(list)
    for left, a in first.items():
        for right, b in second.items():
            terms[left + right].append((a, b))
    return terms
