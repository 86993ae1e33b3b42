"""FeynCalc's colour heads, and FeynArts' SumOver and IndexDelta, in a job that sets `colour`."""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra.rational import Rational
from ...core.declarations import COLOUR_HEADS
from ...core.relabelling import COLOUR_SUM
from ...core.tree import Function, Node, Scalar
from ..fault import Fault, brief
from ..meaning.colour_indices import ColourIndex, Representation
from ..meaning.factor import ONE, Factor, scalar
from ..meaning.meaning import Meaning, arguments
from ..meaning.products import product
from ..notations.feyncalc_heads import SCALARS
from ..notations.options import PRESENTATION, without_options
from ..text.spelling import ELEMENTARY
from ..text.syntax import Syntax
from .labels import WRAPPED, label_of, likely_representation
from .objects import colour_object, index_names, written_object
from .sorting import Marks, product_of, sorted_by_marks, sum_of
from .sums import dimension_of, pending_sum

_TENSORS = {
    "SUNF": "f_",
    "SUND": "dsym_",
    **dict.fromkeys(("SUNDelta", "SD", "SUNDeltaContract"), "dA_"),
    **dict.fromkeys(("SUNFDelta", "SDF", "SUNFDeltaContract"), "dF_"),
}
SUN_HEADS = frozenset({"SUNT", "SUNTF", "SUNTrace", *_TENSORS, *WRAPPED})
"""The heads that are colour whatever their arguments are."""

_LINK = "link_"  # the summed index of SUNF[a, b, c, d]
_IN_QCD: dict[Representation, int] = {"fundamental": 3, "adjoint": 8}  # FeynArts writes these for any N


def is_colour(call: Syntax, meaning: Meaning) -> bool:
    """Whether `sun_call` reads it."""
    declarations = meaning.declarations
    if declarations.colour is None or call.kind != "call":
        return False
    if call.text == "SumOver" and len(call.parts) > 1:
        counts_colours = any(part.text in ("SUNN", "CA", str(declarations.colour)) for part in _names(call.parts[1]))
        return counts_colours or label_of(call.parts[0]) in declarations.colour_indices
    if call.text == "IndexDelta":
        return any(label_of(part) in declarations.colour_indices for part in call.parts)
    return call.text in SUN_HEADS


def sun_call(call: Syntax, meaning: Meaning) -> Factor:
    """The value of a call for which `is_colour` holds."""
    colours = meaning.declarations.colour
    assert colours is not None
    call = without_options(call, PRESENTATION)
    match call.text:
        case "SUNT":
            return _generators(call, meaning)
        case "SUNTF":
            adjoint, *pair = arguments(call, 3, usage="SUNTF[{a, b, ...}, i, j]")
            is_list = adjoint.kind == "list" or (adjoint.kind, adjoint.text) == ("call", "List")
            return _chain([*(adjoint.parts if is_list else [adjoint]), *pair], meaning)
        case "SUNTrace":
            (matrices,) = arguments(call, 1, usage="SUNTrace[SUNT[a].SUNT[b]]")
            return _trace(meaning.factor(matrices), colours)
        case "SUNF" if len(call.parts) == 4:  # f^{abx} f^{xcd}
            a, b, c, d = index_names(call.parts, ["adjoint"] * 4, meaning)
            return product([colour_object("f_", [a, b, _LINK]), colour_object("f_", [_LINK, c, d])])
        case "SumOver":
            return _sum(call, meaning, colours)
        case "IndexDelta":
            return _delta(call, meaning)
        case head if head in _TENSORS:
            indices = "a, b, c" if head in ("SUNF", "SUND") else "a, b"
            return written_object(
                _TENSORS[head], arguments(call, len(indices.split()), usage=f"{head}[{indices}]"), meaning
            )
    raise Fault(f"{call.text} is a colour index, and stands only in a colour object such as SUNF or SUNTF")


def _names(syntax: Syntax) -> list[Syntax]:
    return [part for part in syntax.walk() if part.kind == "name"]


def _generators(call: Syntax, meaning: Meaning) -> Factor:
    """FeynCalc's product of matrices, or FeynArts' SUNT[a, ..., i, j], which ends in two fundamental indices."""
    if not call.parts:
        raise Fault("wrong number of arguments: write SUNT[a] or SUNT[a, b, ...]")
    if list(map(likely_representation, call.parts[-2:])) == ["fundamental", "fundamental"]:
        return _chain(call.parts, meaning)
    return product([written_object("T_", [part], meaning) for part in call.parts])


def _chain(indices: Sequence[Syntax], meaning: Meaning) -> Factor:
    """(T^a T^b ...)_ij, which is the unit matrix if there are only i and j."""
    return written_object("T_" if len(indices) > 2 else "dF_", indices, meaning)


def _trace(inner: Factor, colours: Rational) -> Factor:
    """Each product of matrices in the factor becomes a trace, and a term without any is a multiple of tr 1 = N."""
    parts = sorted_by_marks(inner.node, _as_matrix)
    if not inner.colour.has_matrix:
        return product([scalar(colours), inner])
    terms = [
        product_of(Function((f"tr_({','.join(word)})",), ()) if word else Scalar(colours), rest)
        for word, rest in parts.items()
    ]
    return inner._replace(node=sum_of(terms), colour=inner.colour._replace(has_matrix=False))


def _as_matrix(function: Function) -> tuple[Marks, Node]:
    """Takes a generator out of its term, with its index as the mark."""
    head, _, indices = function.pieces[0].removesuffix(")").partition("(")
    if head == "T_" and "," not in indices:
        return (indices,), ONE.node
    if not any(head in numbers for numbers in (COLOUR_HEADS, {COLOUR_SUM}, SCALARS, ELEMENTARY)):
        raise Fault(
            f"the unknown function {brief(head)} stands in SUNTrace; if it is a matrix, write it out with SUNT, "
            "and if not, move it in front of the trace"
        )
    return (), function


def _known_representation(index: Syntax, meaning: Meaning) -> Representation | None:
    """From the uses of its name in the job, or else from its spelling."""
    match meaning.declarations.colour_indices.get(label_of(index) or ""):
        case "adjoint":
            return "adjoint"
        case "fundamental":
            return "fundamental"
    return likely_representation(index)


def _delta(call: Syntax, meaning: Meaning) -> Factor:
    a, b = arguments(call, 2, usage="IndexDelta[i, j]")
    representation = _known_representation(a, meaning) or _known_representation(b, meaning)
    if representation is None:
        raise Fault("the representation of this IndexDelta is not clear; write SUNDelta or SUNFDelta")
    return written_object("dA_" if representation == "adjoint" else "dF_", [a, b], meaning)


def _sum(call: Syntax, meaning: Meaning, colours: Rational) -> Factor:
    """`SumOver[index, range]`. With `External` it marks an open index, and sums nothing."""
    index, extent, *flag = arguments(call, 2, 3, usage="SumOver[i, 3] or SumOver[i, 3, External]")
    if flag and flag[0].text != "External":
        raise Fault("the third argument of SumOver can only be External", flag[0].start)
    count = meaning.rational(extent, "the range of a sum")
    fitting = [kind for kind in _IN_QCD if count == dimension_of(kind, colours)]
    fitting += [kind for kind, number in _IN_QCD.items() if count == Rational.of(number)]
    if not fitting:
        raise Fault("a sum over colours runs to SUNN or 3, or for gluons to SUNN^2 - 1 or 8", extent.start)
    known = _known_representation(index, meaning)
    representation = known if known is not None and known in fitting else fitting[0]
    (name,) = index_names([index], [representation], meaning)
    return ONE if flag else pending_sum(ColourIndex(name, representation))
