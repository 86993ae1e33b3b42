"""Functions that the reduction does not know: colour, couplings, the user's own spinors. They pass through as text."""

from __future__ import annotations

from collections.abc import Container, Iterator

from ...algebra.rational import Rational
from ...algebra.vector import Vector
from ...core.tree import Index
from ..colour.labels import label_of
from ..fault import Fault, brief
from ..meaning.colour_indices import ColourIndices
from ..meaning.factor import DIMENSION, Factor
from ..meaning.meaning import Meaning
from ..text.spelling import ELEMENTARY, is_root, spelling
from ..text.syntax import Syntax
from . import loop_functions
from .feyncalc_heads import LABELLED

_GAP = " "  # where an index stands


def passed_function(call: Syntax, meaning: Meaning, known: Container[str]) -> Factor:
    """The call as a Function, whose text has a gap for each argument that is a Lorentz index.

    `known` are the functions with a meaning, which would be lost inside another.
    """
    indices = [_index(part, meaning) for part in call.parts]
    others = [part for part, index in zip(call.parts, indices, strict=True) if not index]
    _check_arguments(call, others, meaning, known)
    slots = [index for index in indices if index]
    if slots and call.text in ELEMENTARY:
        raise Fault(f"the index {slots[0].name} is used as a scalar in {call.text}; a symbol needs another name")
    written = ",".join(_GAP if index else spelling(part) for part, index in zip(call.parts, indices, strict=True))
    function = meaning.leaves.function(f"{call.text}({written})".split(_GAP), slots, _radicand(call, meaning))
    if meaning.declarations.colour_indices and call.text not in ELEMENTARY:
        names = (label_of(inner) for part in others for inner in part.walk())
        if labels := frozenset(name for name in names if name and name in meaning.declarations.colour_indices):
            return function._replace(colour=ColourIndices(labels=labels))
    return function


def _check_arguments(call: Syntax, arguments: list[Syntax], meaning: Meaning, known: Container[str]) -> None:
    """Refuses arguments that the reduction would have to see: q, d, an index, or a function with a meaning."""
    name = brief(call.text)
    hidden = [inner for argument in arguments for inner in argument.walk()]
    for part in hidden:
        value = meaning.names.get(part.text)
        if isinstance(value, Vector) and meaning.leaves.has_loop(value):
            raise Fault(
                f"the unknown function {name} holds the loop momentum; if it is a propagator, name it under "
                f'[propagators], as {name} = "mass" or "mass^2"',
                call.start,
            )
    labels = {id(label) for label in _labels(call)}
    for part in hidden:
        if part.kind == "call" and (part.text in loop_functions.HEADS or meaning.is_coefficient(part)):
            raise Fault(
                f"the loop function {part.text} stands inside the unknown function {name}, where it cannot be "
                f"reduced; leave {name} out, and apply it to the result",
                part.start,
            )
        if (part.kind == "call" and part.text in known) or _index(part, meaning):
            raise Fault(f"{part.text} stands inside the unknown function {name}, where it cannot be used", part.start)
        if part.kind == "name" and id(part) not in labels and meaning.is_dimension(part.text):
            raise Fault(f"the unknown function {name} depends on the dimension; write that dependence out", part.start)


def _labels(call: Syntax) -> Iterator[Syntax]:
    """Where `d` is a label such as a colour index: in a colour tensor, or as one of three or more arguments."""
    if len(call.parts) > 2 and not call.text.startswith("Hypergeometric"):
        yield from (part for part in call.parts if part.text in ("d", "D"))
    for tensor in call.walk():
        if tensor.kind == "call" and tensor.text in LABELLED:
            for part in tensor.parts:
                items = part.parts if part.kind == "list" else (part,)
                yield from (item for item in items if item.text == "d")


def _index(syntax: Syntax, meaning: Meaning) -> Index | None:
    """The Lorentz index that an argument is, bare or in LorentzIndex, and None for anything else."""
    if syntax.kind == "call" and syntax.text == "LorentzIndex" and syntax.parts:
        _check_dimension(syntax, meaning)
        syntax = syntax.parts[0]
    value = Index(syntax.text) if syntax.text.endswith("?") else meaning.names.get(syntax.text)
    return value if syntax.kind == "name" and isinstance(value, Index) else None


def _check_dimension(index: Syntax, meaning: Meaning) -> None:
    """The function keeps only the index's name, so a projection such as LorentzIndex[mu, D - 4] would be lost."""
    match index.parts[1:]:
        case [] | [Syntax("number", "4")] if meaning.declarations.gamma5 == "bmhv" and not meaning.declarations.promote:
            raise Fault(
                "an unknown function cannot carry the four-dimensional part of an index; write LorentzIndex[mu, D], "
                "and contract it with MT",
                index.start,
            )
        case [] | [Syntax("number", "4")] | [Syntax("name", "D" | "d")]:
            return
        case [Syntax("name", name)] if meaning.names.get(name) == DIMENSION:
            return
    raise Fault("the only dimensions are D and 4; write LorentzIndex[mu, D]", index.parts[1].start)


def _radicand(call: Syntax, meaning: Meaning) -> Rational | None:
    """None also for a root of other functions, which then combines with no other root."""
    if not is_root(call):
        return None
    try:
        return meaning.rational(call.parts[0], "the argument of a root")
    except Fault:
        return None
