"""The colour objects of SU(N), as functions with a canonical text."""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra.rational import Rational
from ...algebra.vector import Vector
from ...core.declarations import COLOUR_HEADS, Declarations
from ...core.tree import Function, Index
from ..fault import Fault, brief
from ..meaning.colour_indices import ColourIndex, Representation, of_object
from ..meaning.factor import Factor
from ..meaning.meaning import Meaning
from ..text.syntax import Syntax
from .labels import label_of, stated_representation, unwrapped

CASIMIRS = ("SUNN", "CA", "CF", "TF", "Tf")
_USAGE = {
    "T_": "T_(a,i,j), a product T_(a,b,...,i,j), or the matrix T_(a)",
    "tr_": "tr_(a,b,...)",
    "f_": "f_(a,b,c)",
    "dsym_": "dsym_(a,b,c)",
    "dA_": "dA_(a,b)",
    "dF_": "dF_(i,j)",
}


def colour_head(name: str, declarations: Declarations) -> str | None:
    """Our head for a colour object of this name, which may be the user's own. None for any other function."""
    return name if name in COLOUR_HEADS else declarations.colour_names.get(name)


def casimir(name: str, colours: Rational) -> Rational:
    """The value of one of CASIMIRS: SUNN = CA = N, CF = (N^2 - 1)/(2 N), TF = Tf = 1/2."""
    if name == "CF":
        return (colours * colours - 1) / (colours * 2)
    return colours if name in ("SUNN", "CA") else Rational.of(1) / 2


def colour_call(call: Syntax, meaning: Meaning) -> Factor:
    """A call for which `colour_head` has a head."""
    if meaning.declarations.colour is None:
        raise Fault(
            f'{call.text} is a colour object, but the job has no group; set colour = "N" or colour = 3 (--colour N)'
        )
    return written_object(meaning.declarations.colour_names.get(call.text, call.text), call.parts, meaning)


def written_object(head: str, indices: Sequence[Syntax], meaning: Meaning) -> Factor:
    """One of COLOUR_HEADS with indices as the user wrote them."""
    return colour_object(head, index_names(indices, representations(head, len(indices)), meaning))


def colour_object(head: str, names: Sequence[str]) -> Factor:
    """One of COLOUR_HEADS with these indices. Raises Fault if their number does not fit."""
    indices = of_object(map(ColourIndex, names, representations(head, len(names))))
    is_matrix = head == "T_" and len(names) == 1
    return Factor(Function((f"{head}({','.join(names)})",), ()), colour=indices._replace(has_matrix=is_matrix))


def representations(head: str, count: int) -> list[Representation]:
    """That of each slot of a colour object with `count` indices."""
    adjoint: list[Representation] = ["adjoint"]
    pair: list[Representation] = ["fundamental", "fundamental"]
    match head, count:
        case ("T_", 1) | ("f_" | "dsym_", 3) | ("dA_", 2):
            return adjoint * count
        case "tr_", _ if count:
            return adjoint * count
        case "T_", _ if count > 2:
            return adjoint * (count - 2) + pair
        case "dF_", 2:
            return pair
    raise Fault(f"wrong number of colour indices: write {_USAGE[head]}")


def index_names(indices: Sequence[Syntax], slots: Sequence[Representation], meaning: Meaning) -> list[str]:
    """The names of the indices in slots of these representations. Raises Fault for what cannot stand there."""
    names = [_index_name(unwrapped(index), meaning) for index in indices]
    for name, index, slot in zip(names, indices, slots, strict=True):
        if stated_representation(index) not in (None, slot):
            cause = f"it is written as {stated_representation(index)}, in a slot that is {slot}"
            raise Fault(f"the colour index {name} stands in both representations: {cause}", index.start)
    return names


def _index_name(syntax: Syntax, meaning: Meaning) -> str:
    if syntax.kind == "number":
        cause = f"the number {brief(syntax.text)} stands as a colour index; components are not supported, write a name"
        raise Fault(cause, syntax.start)
    name = label_of(syntax)
    if name is None:
        raise Fault("a colour index is a name, such as a or i1", syntax.start)
    if syntax.text.endswith(("_", "?")):
        raise Fault(f"{brief(syntax.text)} cannot be a colour index: such names belong to FORM", syntax.start)
    for written in (name, syntax.text):
        value = meaning.names.get(written)
        if isinstance(value, Index):
            cause = f"{written} is both a colour index and a Lorentz index; colour indices are not listed in `indices`"
            raise Fault(f"{cause}, and need names of their own", syntax.start)
        if isinstance(value, Vector):
            raise Fault(f"{written} is both a colour index and a vector; rename one of them", syntax.start)
    return name
