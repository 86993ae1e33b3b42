"""Coefficients in CA = N, CF = (N^2 - 1)/(2 N) and TF = 1/2.

These are not independent: CA (CA - 2 CF) = 1 = 2 TF. So that sums still cancel, each colour structure has one fixed
basis for the functions of N, and the whole coefficient is written in it, the job's own factors of N included:

    1/N^k  by CF^k
    1      as 2 TF beside a single dA_, f_ or dsym_, where a quark loop gives it
    N      as CA
    N^k    by CA^k beside adjoint indices alone, and else by CA^(k-1) CF

What is left of a denominator such as N^2 - 1 after partial fractions is written with CA.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import product
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from ...algebra import graph as nodes
from ...algebra.graph import Graph, Inverse, Leaf, NodeId, Term
from ...algebra.rational import ONE, ZERO, Monomial, Rational
from ...core.declarations import Declarations
from ...core.structure import COLOUR_HEADS, WORD, Structure
from ...errors import InputError
from ..context import Context

_NAMES = ("CA", "CF", "TF")
_CA, _CF, _TF = map(Rational.variable, _NAMES)

_ByFunctionOfN = dict[Rational, NodeId]
"""A sum of functions of N alone, each times a node without N."""


class _CasimirBasis(NamedTuple):
    """The two choices that depend on the colour structure."""

    has_tf: bool
    is_adjoint: bool


def require_symbolic_n(declarations: Declarations) -> str:
    """The name of N. Refuses a job without colour, or with a number for N."""
    if declarations.colour is None:
        raise InputError('casimirs needs the colour algebra: give the job the key colour = "N"')
    if declarations.colour.constant is not None:
        raise InputError(f'casimirs needs a symbol for N, but colour is {declarations.colour}: write colour = "N"')
    return str(declarations.colour)


def in_casimirs(
    context: Context, graph: Graph, structures: Sequence[str], roots: Sequence[NodeId]
) -> tuple[Graph, list[NodeId]]:
    """The root of each structure without N, and the new graph that holds them."""
    name = require_symbolic_n(context.kinematics.declarations)
    _require_free_names(context, [name, *structures])
    target = Graph()
    separated = _separated(graph, roots, name, target)
    found = []
    for structure, root in zip(structures, roots, strict=True):
        heads = [call.name for call in Structure(structure).calls if call.name in COLOUR_HEADS]
        basis = _CasimirBasis(
            has_tf=heads in (["dA_"], ["f_"], ["dsym_"]), is_adjoint=bool(heads) and {"T_", "dF_"}.isdisjoint(heads)
        )
        terms = [(target.rational(_written(part, name, basis)), node) for part, node in separated[root].items()]
        found.append(target.add(terms))
    return target, found


def _require_free_names(context: Context, texts: Iterable[str]) -> None:
    """Refuses CA, CF or TF as a name of the job: in these texts, a coefficient, a master or a declaration."""
    declarations = context.kinematics.declarations
    leaves = [form.name for form in context.graph.forms if isinstance(form, Leaf)]
    used = WORD.findall(" ".join([*texts, *leaves, *declarations.vectors, *declarations.indices]))
    for name in _NAMES:
        if name in used:
            raise InputError(f"casimirs needs the name {name}, which the job uses: rename it, or write it with N")


def _separated(graph: Graph, roots: Sequence[NodeId], name: str, target: Graph) -> dict[NodeId, _ByFunctionOfN]:
    """Each node that the roots need, with N taken out and the rest as nodes of the target."""
    values: dict[NodeId, _ByFunctionOfN] = {}
    # Coefficients come first, so that none is ever given the node of a sum in which the masters cancel.
    for node in sorted(graph.reachable(roots), key=lambda node: graph.flags[node] & nodes.HAS_MASTER):
        form = graph.forms[node]
        if isinstance(form, fmpq):
            values[node] = {ONE: target.constant(form)}
        elif isinstance(form, Inverse):
            values[node] = _inverse(values[form.node], name, target)
        elif isinstance(form, list):
            values[node] = _sum_of_products(form, values, target)
        elif graph.flags[node] & nodes.HAS_MASTER:
            values[node] = {ONE: target.master(form.name)}
        elif form.name == name:
            values[node] = {Rational.variable(name): nodes.ONE}
        else:
            values[node] = {ONE: target.variable(form.name)}
    return values


def _sum_of_products(terms: Sequence[Term], values: Mapping[NodeId, _ByFunctionOfN], target: Graph) -> _ByFunctionOfN:
    groups: dict[Rational, list[Term]] = {}
    for term in terms:
        for choice in product(*(values[factor].items() for factor in term)):
            part = prod((part for part, _ in choice if part is not ONE), start=ONE)
            groups.setdefault(part, []).append(tuple(node for _, node in choice))
    sums = {part: target.add(group) for part, group in groups.items()}
    return {part: node for part, node in sums.items() if node}


def _inverse(value: _ByFunctionOfN, name: str, target: Graph) -> _ByFunctionOfN:
    """One over a function of N times a node. Refuses a denominator that is no such product."""
    first = target.inverse(next(iter(value.values())))
    total = ZERO
    for part, node in value.items():
        ratio = target.forms[target.multiply(node, first)]
        if not isinstance(ratio, fmpq):
            raise InputError(
                f"casimirs cannot rewrite a denominator that mixes {name} with other symbols: leave out casimirs"
            )
        total += part * ratio
    return {ONE / total: first}


@lru_cache(maxsize=1 << 10)
def _written(function: Rational, name: str, basis: _CasimirBasis) -> Rational:
    """A function of N in the basis above. This is linear in the function."""
    powers, rest = _partial_fractions(function)
    n = Rational.variable(name)
    values = {"CA": n, "CF": (n**2 - 1) / (2 * n), "TF": ONE / 2}
    result = rest
    while powers:
        # The element for a power of N holds no lower negative power, and from N^0 on no higher or negative one.
        exponent = min(powers) if min(powers) < 0 else max(powers)
        element = _element(exponent, basis)
        own, _ = _partial_fractions(element.substitute(values))
        share = powers[exponent] / own[exponent]
        result += element * share
        left = {k: powers.get(k, 0) - share * own.get(k, 0) for k in powers | own}
        powers = {k: number for k, number in left.items() if number}
    return result


def _element(exponent: int, basis: _CasimirBasis) -> Rational:
    """The element of the basis that accounts for N^exponent."""
    if exponent < 0:
        return _CF**-exponent
    if exponent == 0:
        return _TF if basis.has_tf else ONE
    if exponent == 1 or basis.is_adjoint:
        return _CA**exponent
    return _CA ** (exponent - 1) * _CF


def _partial_fractions(function: Rational) -> tuple[dict[int, fmpq], Rational]:
    """The coefficient of each power of N, and in CA the rest, which is finite at N = 0 and vanishes at large N.

    With u N^k + v D = 1, the function P/(N^k D) is (P u mod D)/D plus a polynomial over N^k.
    """
    above, below = map(_polynomial, function.terms())
    k = next(exponent for exponent, number in enumerate(below.coeffs()) if number)
    power = fmpq_poly([0, 1]) ** k
    divisor = below // power
    _, u, _ = power.xgcd(divisor)
    remainder = (above * u) % divisor
    laurent = (above - remainder * power) // divisor
    powers = {exponent - k: number for exponent, number in enumerate(laurent.coeffs()) if number}
    return powers, _in_ca(remainder) / _in_ca(divisor)


def _polynomial(terms: Iterable[tuple[fmpq, Monomial]]) -> fmpq_poly:
    """Terms in one variable as flint's polynomial."""
    total = fmpq_poly()
    for number, monomial in terms:
        total += number * fmpq_poly([0, 1]) ** sum(exponent for _, exponent in monomial)
    return total


def _in_ca(polynomial: fmpq_poly) -> Rational:
    return sum((_CA**exponent * number for exponent, number in enumerate(polynomial.coeffs())), ZERO)
