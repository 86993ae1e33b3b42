"""Structures with their colour calls taken out, reduced, and put back in front in the canonical basis."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ...algebra.graph import NodeId
from ...algebra.rational import ONE, ZERO, Rational
from ...core.structure import COLOUR_HEADS, SPIN_HEADS, PassedFunction, Structure
from ...core.tree import Function
from ..context import Context
from ..kinematics import Kinematics
from .basis import TraceProduct, read_element, spelt
from .fierz import FORM_N, ReducedProduct, reduced_products
from .products import NumberedProduct, numbered
from .small_n import independent

_SMALL_N_WARNING = (
    "relations among colour structures that hold only for N = {n} were not applied to some of them: "
    "the result is right, but a sum that vanishes may not print as 0. See docs/colour.md"
)

_numbered = lru_cache(maxsize=1 << 14)(numbered)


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
    terms: dict[str, Rational] = {}
    for factors, general in reduced.items():
        coefficient = _at(general, n)
        for element, weight in _independent(read_element(factors, product.open_names), n, context).items():
            for text, factor in spelt(element, has_dsym=n != 2).items():
                terms[text] = terms.get(text, ZERO) + coefficient * weight * factor
    return {text: coefficient for text, coefficient in terms.items() if coefficient}


@lru_cache(maxsize=1 << 12)
def _at(coefficient: Rational, n: Rational) -> Rational:
    return coefficient.substitute({FORM_N: n})


def _independent(element: TraceProduct, n: Rational, context: Context) -> dict[TraceProduct, Rational]:
    """The element itself for symbolic N. Notes a warning where the relations of a numerical N are out of reach."""
    if n.constant is None:
        return {element: ONE}
    combination = independent(element, int(n.constant.p))
    if combination is None:
        context.warnings.add(_SMALL_N_WARNING.format(n=n))
        return {element: ONE}
    return {other: Rational.of(weight) for other, weight in combination.items()}
