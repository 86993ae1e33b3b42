"""Structures with their colour calls taken out, reduced, and put back in front in the canonical basis."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq

from ...algebra.graph import NodeId
from ...algebra.rational import IMAGINARY_UNIT, ONE, ZERO, Rational
from ...core.structure import COLOUR_HEADS, SPIN_HEADS, PassedFunction, Structure
from ...core.tree import Function
from ..context import Context
from ..kinematics import Kinematics
from .basis import SpeltTerm, TraceProduct, read_element, spelt
from .fierz import ReducedProduct, reduced_products
from .products import NumberedProduct, numbered
from .small_n import independent

_SMALL_N_WARNING = (
    "relations among colour structures that hold only for N = {n} were not applied to some of them: "
    "the result is right, but a sum that vanishes may not print as 0. See docs/colour.md"
)

_REMEMBERED = 1 << 14

_numbered = lru_cache(maxsize=_REMEMBERED)(numbered)

_Powers = tuple[int, int]
"""Those of N and of i."""


class _Image(NamedTuple):
    terms: list[SpeltTerm]
    is_canonical: bool  # false where the relations of a numerical N are out of reach


class _Separated(NamedTuple):
    colour: tuple[PassedFunction, ...]
    rest: list[str]  # the texts of the other factors


def colour_reduced(structures: Iterable[str], context: Context) -> dict[str, list[tuple[str, NodeId]]]:
    """Each structure as a sum of structures in the canonical basis, with the node of each one's coefficient."""
    separated = {structure: _separated(structure, context.kinematics) for structure in structures}
    products = {calls: _numbered(calls) for calls, _ in separated.values() if calls}
    reduced = reduced_products((product.text for product in products.values()), context.session)
    values = {calls: _in_basis(product, reduced[product.text], context) for calls, product in products.items()}
    values[()] = {"": ONE}
    return {
        structure: [
            ("*".join([colour, *rest] if colour else rest) or "1", context.graph.rational(coefficient))
            for colour, coefficient in values[calls].items()
        ]
        for structure, (calls, rest) in separated.items()
    }


def _separated(structure: str, kinematics: Kinematics) -> _Separated:
    """The colour calls of a structure, and the rest as it would be written without them."""
    calls = [call for call in Structure(structure).calls if isinstance(call, PassedFunction)]
    colour = tuple(call for call in calls if call.name in COLOUR_HEADS)
    others = [call for call in calls if call.name not in COLOUR_HEADS]
    if not any(call.name == "T_" and len(call.arguments) == 1 for call in colour):
        return _Separated(colour, list(map(str, others)))
    # An open matrix keeps its order, and so had a say in where the functions that commute were put.
    tensor_heads = {"d_", "e_", *SPIN_HEADS, *kinematics.declarations.vectors}
    functions = [Function((str(call),), ()) for call in others if call.name not in tensor_heads]
    commuting = [function for function in functions if function in kinematics.functions.commuting]
    ordered = [function.pieces[0] for function in functions if function not in commuting]
    texts, scale = kinematics.functions.arrange(ordered, commuting)
    assert scale == ONE, "the roots of a structure are combined already"
    return _Separated(colour, texts + [str(call) for call in others if call.name in tensor_heads])


def _in_basis(product: NumberedProduct, reduced: ReducedProduct, context: Context) -> dict[str, Rational]:
    """FORM's value of a product, for the job's N and in its names: the text of each structure, and its coefficient."""
    n = context.kinematics.declarations.colour
    assert n is not None
    size = None if n.constant is None else int(n.constant.p)
    sums: defaultdict[str, defaultdict[_Powers, fmpq]] = defaultdict(lambda: defaultdict(fmpq))
    for number, n_power, i_power, factors in reduced:
        image = _image(read_element(factors, product.open_names), size)
        if not image.is_canonical:
            context.warnings.add(_SMALL_N_WARNING.format(n=n))
        for term in image.terms:
            sums[term.text][n_power, i_power + term.i_power] += number * term.number
    coefficients = {text: _coefficient(tuple(numbers.items()), n) for text, numbers in sums.items()}
    return {text: coefficient for text, coefficient in coefficients.items() if coefficient}


@lru_cache(maxsize=_REMEMBERED)
def _coefficient(numbers: tuple[tuple[_Powers, fmpq], ...], n: Rational) -> Rational:
    i = Rational.variable(IMAGINARY_UNIT)
    return sum((n**n_power * i**i_power * number for (n_power, i_power), number in numbers), ZERO)


@lru_cache(maxsize=_REMEMBERED)
def _image(element: TraceProduct, size: int | None) -> _Image:
    """The element as it is written in SU(size), or for a symbolic N if that is None."""
    combination = {element: fmpq(1)} if size is None else independent(element, size)
    if combination is None:
        return _Image(list(spelt(element, has_dsym=size != 2)), is_canonical=False)
    terms = [
        term._replace(number=term.number * weight)
        for other, weight in combination.items()
        for term in spelt(other, has_dsym=size != 2)
    ]
    return _Image(terms, is_canonical=True)
