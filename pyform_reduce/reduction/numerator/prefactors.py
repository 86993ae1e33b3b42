"""What multiplies a whole diagram, kept away from FORM: couplings, tree propagators and colour factors.

A few terms w_i X_i, whose weights w_i hold only scalars and functions with no Lorentz index, are written as

    sum_i w_i X_i = sum_k b_k (sum_i a_ik X_i),

with numbers a_ik and as few prefactors b_k as possible. Each bracket is expanded and reduced once, however many colour
structures its prefactor has. Diagrams that differ only in their prefactors give the same program.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, assert_never

from flint import fmpq

from ...algebra.rational import ONE, Rational, leading_and_monic
from ...core import tree
from ...core.tree import Function, Node, Product, Scalar, Sum
from ..kinematics import Kinematics

Weight = list[list[Rational]]
"""A sum of products of scalars."""

MOST_TERMS = 256  # an amplitude with more was multiplied out, and has no common factors left

_MOST_MONOMIALS = 1000  # in one weight
_MOST_ORDERED = 20  # functions in one monomial


class FunctionProduct(NamedTuple):
    """Functions that have no Lorentz index."""

    ordered: tuple[str, ...] = ()  # the texts of those that keep their order
    commuting: tuple[Function, ...] = ()


class WeightMonomial(NamedTuple):
    """A product of functions, and of scalars whose leading coefficient is 1."""

    functions: FunctionProduct = FunctionProduct()
    scalars: tuple[Rational, ...] = ()


Prefactor = dict[WeightMonomial, fmpq]
"""The sum of these monomials times their numbers."""

_UNIT = WeightMonomial()


class FactoredTerms(NamedTuple):
    """The prefactor times the sum of the terms, each with its weight."""

    prefactor: Prefactor
    terms: list[tuple[Node, Weight]]


def factored(nodes: Sequence[Node], kinematics: Kinematics) -> list[FactoredTerms] | None:
    """The sum of the nodes as above. None if it has more prefactors than products of functions, which gains nothing."""
    weights: dict[tuple[int, ...], tuple[Node, Prefactor]] = {}
    for node in nodes:
        weight, rest = _split(node, kinematics, with_ordered=True)
        most_ordered = max((len(monomial.functions.ordered) for monomial in weight), default=0)
        if most_ordered and (most_ordered > _MOST_ORDERED or ordered_functions(Product(rest), kinematics)):
            weight, rest = _split(node, kinematics, with_ordered=False)
        _, total = weights.setdefault(tuple(map(id, rest)), (Product(rest), {}))
        _add_to(total, weight, fmpq(1))

    most = len({monomial.functions for _, weight in weights.values() for monomial in weight})
    parts: list[FactoredTerms] = []
    for node, weight in weights.values():  # Gauss's elimination, with the first monomial of a prefactor as its pivot
        for prefactor, terms in parts:
            pivot = next(iter(prefactor))
            if pivot in weight:
                share = weight[pivot] / prefactor[pivot]
                terms.append((node, [[Rational.of(share)]]))
                _add_to(weight, prefactor, -share)
        if weight:
            parts.append(FactoredTerms(weight, [(node, [[ONE]])]))
        if len(parts) > most:
            return None
    return [part if len(part.terms) == 1 else _with_own_numbers(part) for part in parts]


def _with_own_numbers(part: FactoredTerms) -> FactoredTerms:
    """The first number of the prefactor goes back into the terms, so that 2 X + 3 Y does not become 2 (X + 3/2 Y)."""
    first = next(iter(part.prefactor.values()))
    prefactor = {monomial: number / first for monomial, number in part.prefactor.items()}
    return FactoredTerms(prefactor, [(node, [[share * first]]) for node, [[share]] in part.terms])


def times(prefactor: Prefactor, value: Rational) -> Prefactor:
    """The prefactor times a scalar that is no number."""
    number, rest = leading_and_monic(value)
    return _product(prefactor, {WeightMonomial(scalars=(rest,)): number})


def ordered_functions(node: Node, kinematics: Kinematics) -> int:
    """The most functions that do not commute in one term of the node."""
    match node:
        case tree.Scalar() | tree.Dot() | tree.Epsilon() | tree.Propagator() | tree.Coefficient():
            return 0
        case tree.Gamma() | tree.Chirality() | tree.Spinor() | tree.SplitMetric():
            return 0
        case tree.Function():
            return int(node not in kinematics.functions.commuting)
        case tree.Sum(terms):
            return max((ordered_functions(term, kinematics) for term in terms), default=0)
        case tree.Product(factors):
            return sum(ordered_functions(factor, kinematics) for factor in factors)
        case tree.Power(base, exponent):
            return exponent * ordered_functions(base, kinematics)
        case _:
            assert_never(node)


def _split(node: Node, kinematics: Kinematics, with_ordered: bool) -> tuple[Prefactor, tuple[Node, ...]]:
    """The weight of a term, and its other factors. Functions that keep their order can only leave a term together."""
    weight, rest = {_UNIT: fmpq(1)}, []
    for factor in node.factors if isinstance(node, Product) else (node,):
        own = _as_weight(factor, kinematics)
        if own is None or len(own) * len(weight) > _MOST_MONOMIALS:
            rest.append(factor)
        elif with_ordered or not any(monomial.functions.ordered for monomial in own):
            weight = _product(weight, own)
        else:
            rest.append(factor)
    return weight, tuple(rest)


def _as_weight(node: Node, kinematics: Kinematics) -> Prefactor | None:
    """None if the node holds more than scalars and functions with no Lorentz index.

    Also for d and for roots: FORM's coefficients have to show the poles of the one, and the squares of the others.
    """
    if isinstance(node, Scalar):
        value = node.value
        if "d" in value.variables or not value.variables.isdisjoint(kinematics.declarations.roots):
            return None
        if value.constant is not None:
            return {_UNIT: value.constant} if value else {}
        number, rest = leading_and_monic(value)
        return {WeightMonomial(scalars=(rest,)): number}
    if isinstance(node, Function) and not node.slots:
        commutes = node in kinematics.functions.commuting
        functions = FunctionProduct(commuting=(node,)) if commutes else FunctionProduct(ordered=node.pieces)
        return {WeightMonomial(functions): fmpq(1)}
    if isinstance(node, Product):
        product = {_UNIT: fmpq(1)}
        for factor in node.factors:
            weight = _as_weight(factor, kinematics)
            if weight is None or len(weight) * len(product) > _MOST_MONOMIALS:
                return None
            product = _product(product, weight)
        return product
    if isinstance(node, Sum):
        total: Prefactor = {}
        for term in node.terms:
            if (weight := _as_weight(term, kinematics)) is None:
                return None
            _add_to(total, weight, fmpq(1))
        return total
    return None


def _product(left: Prefactor, right: Prefactor) -> Prefactor:
    product: Prefactor = {}
    for a, number in left.items():
        for b, other in right.items():
            commuting = sorted(a.functions.commuting + b.functions.commuting, key=lambda function: function.pieces)
            functions = FunctionProduct(a.functions.ordered + b.functions.ordered, tuple(commuting))
            monomial = WeightMonomial(functions, tuple(sorted(a.scalars + b.scalars, key=str)))
            _add_to(product, {monomial: other}, number)
    return product


def _add_to(total: Prefactor, other: Prefactor, factor: fmpq) -> None:
    """Adds factor * other, and drops what cancels."""
    for monomial, number in other.items():
        total[monomial] = total.get(monomial, 0) + factor * number
        if not total[monomial]:
            del total[monomial]
