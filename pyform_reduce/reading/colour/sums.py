"""FeynArts' SumOver of a colour index. What it amounts to is known only once its term is whole."""

from __future__ import annotations

from ...algebra.rational import Rational
from ...core.declarations import COLOUR_HEADS
from ...core.relabelling import COLOUR_SUM
from ...core.tree import Function, Node, Scalar
from ..fault import Fault
from ..meaning.colour_indices import ColourIndex, ColourIndices, Representation
from ..meaning.factor import ONE, Factor
from .sorting import Marks, product_of, sorted_by_marks, sum_of

_USED = "used"


def dimension_of(representation: Representation, colours: Rational) -> Rational:
    """The number of values that an index takes: N^2 - 1 or N."""
    return colours * colours - 1 if representation == "adjoint" else colours


def pending_sum(index: ColourIndex) -> Factor:
    """The factor that stands for a sum over the index until `with_sums_done` sees it."""
    node = Function((f"{COLOUR_SUM}({index.name},{index.representation}_)",), ())
    return Factor(node, colour=ColourIndices(sums=frozenset({index.name})))


def with_sums_done(term: Factor, colours: Rational) -> Factor:
    """A whole term without its pending sums. A pair of indices is summed anyway; a sum over nothing counts colours."""
    node = term.node
    for name in sorted(term.colour.sums):
        if name in term.colour.labels:
            raise Fault(f"SumOver sums the colour index {name} of an unknown function; write that with SUNTF or SUNF")
        if any(index.name == name for index in term.colour.open):
            raise Fault(
                f"SumOver sums the colour index {name}, which stands only once; if it belongs to an external "
                "particle, give SumOver the third argument External, or leave it out"
            )
        node = _with_sum_done(node, name, colours)
    return term._replace(node=node, colour=term.colour._replace(sums=frozenset()))


def _with_sum_done(node: Node, name: str, colours: Rational) -> Node:
    def mark(function: Function) -> tuple[Marks, Node]:
        head, _, text = function.pieces[0].removesuffix(")").partition("(")
        arguments = text.split(",")
        if head == COLOUR_SUM and arguments[0] == name:
            return (arguments[1].removesuffix("_"),), ONE.node
        return ((_USED,) if head in COLOUR_HEADS and name in arguments else ()), function

    terms = []
    for marks, part in sorted_by_marks(node, mark).items():
        sums = [mark for mark in marks if mark != _USED]
        for representation in sums[1:] if _USED in marks else sums:
            count = dimension_of("adjoint" if representation == "adjoint" else "fundamental", colours)
            part = product_of(Scalar(count), part)
        terms.append(part)
    return sum_of(terms)
