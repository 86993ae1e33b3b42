"""How a colour index is written, and what its spelling or its uses tell about its representation."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from ..meaning.colour_indices import Representation
from ..text.names import plain_name
from ..text.syntax import Syntax

WRAPPED: dict[str, Representation] = {
    "SUNIndex": "adjoint",
    "ExplicitSUNIndex": "adjoint",
    "SUNFIndex": "fundamental",
    "ExplicitSUNFIndex": "fundamental",
}
"""FeynCalc's heads around an index."""

_FEYNARTS = re.compile(r"Index_(Glu|Col)(?:on|our)_([0-9]+)")
_ADJOINT = re.compile(r"Glu[0-9]+")
_FUNDAMENTAL = re.compile(r"Col[0-9]+")


def unwrapped(syntax: Syntax) -> Syntax:
    """The index inside one of WRAPPED."""
    while syntax.kind == "call" and syntax.text in WRAPPED and len(syntax.parts) == 1:
        syntax = syntax.parts[0]
    return syntax


def label_of(syntax: Syntax) -> str | None:
    """The name of an index: c_1 for c[1], and as in FeynCalc Glu5 for Index[Gluon, 5]. None for what can be none."""
    name = _plain(unwrapped(syntax))
    generated = _FEYNARTS.fullmatch(name or "")
    return generated[1] + generated[2] if generated else name


def _plain(syntax: Syntax) -> str | None:
    if syntax.kind == "name":
        return syntax.text
    if syntax.kind == "call" and all(part.kind in ("name", "number") for part in syntax.parts):
        return plain_name(f"{syntax.text}({','.join(part.text for part in syntax.parts)})")
    return None


def stated_representation(syntax: Syntax) -> Representation | None:
    """That which the index itself states, as SUNIndex[a] and Index[Colour, 1] do."""
    if syntax.kind == "call" and syntax.text in WRAPPED:
        return WRAPPED[syntax.text]
    return _of_name(label_of(syntax) or "") if _FEYNARTS.fullmatch(_plain(syntax) or "") else None


def likely_representation(syntax: Syntax) -> Representation | None:
    """The stated one, or that of the names Glu1 and Col1, which FeynArts' indices get in FeynCalc and FormCalc."""
    return stated_representation(syntax) or _of_name(label_of(syntax) or "")


def job_indices(used: Mapping[str, set[str]], calls: Iterable[Syntax]) -> dict[str, str]:
    """`Declarations.colour_indices`, from the representations in which colour objects use each name.

    Among `calls`, SumOver and IndexDelta serve for generations too. An IndexDelta with one colour index has two.
    """
    found = {name: set(representations) for name, representations in used.items()}
    deltas = []
    for call in calls:
        indices = call.parts[: {"SumOver": 1, "IndexDelta": 2}.get(call.text, 0)]
        for index in indices:
            if (name := label_of(index)) and not found.get(name) and (likely := likely_representation(index)):
                found[name] = {likely}
        if len(indices) == 2:
            deltas.append([name for name in map(label_of, indices) if name])
    while unknown := {
        name: found[other] for pair in deltas for name in pair for other in pair if name not in found and other in found
    }:
        found |= unknown
    return {name: min(found[name]) if len(found[name]) == 1 else "" for name in sorted(found)}


def _of_name(name: str) -> Representation | None:
    if _ADJOINT.fullmatch(name):
        return "adjoint"
    return "fundamental" if _FUNDAMENTAL.fullmatch(name) else None
