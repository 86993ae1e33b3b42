"""What becomes of the functions of a job that have no meaning here.

One that is only ever a factor passes through into the structures. One that stands anywhere in a mass, a divisor or the
kinematics, or where a vector or an index belongs, is replaced by plain names in the whole job, so that it can cancel:
MN[1] becomes MN_1. In such a job the square roots are scalars too.
"""

from __future__ import annotations

from collections.abc import Mapping, Set
from contextlib import suppress
from dataclasses import replace

from ...core.declarations import Declarations
from ...core.tree import Function
from ..colour.feyncalc import is_colour
from ..fault import Fault, brief, reporting_faults
from ..notations import feyncalc_heads
from ..notations.choice import meaning_of
from ..text.names import plain_name
from ..text.spelling import ELEMENTARY, ROOTS, spelling, with_names
from ..text.syntax import Syntax, parse
from .uses import Uses, Written


def with_plain_keys(substitutions: Mapping[str, str]) -> dict[str, str]:
    """The substitutions with the name MN_1 for the key MN(1)."""
    return {plain_name(key) if "(" in key else key: value for key, value in substitutions.items()}


def named_heads(uses: Uses, declared: Declarations) -> tuple[str, ...]:
    """The functions that are replaced by names. Roots are not among them: they have values."""
    vectors = {declared.loop, *declared.vectors}
    linked = {name for terms in uses.linked for names in terms for name in names}
    dotted = {call.syntax.text for text, call in uses.calls.items() if plain_name(text) in linked & vectors}
    return tuple(sorted((uses.named | dotted) - vectors - ROOTS))


def with_functions(declarations: Declarations, uses: Uses, names: Set[str]) -> Declarations:
    """With the spelling of each name for a call, and the order of the functions that pass through.

    `names` are those in the amplitudes, which no name for a call may be.
    """
    calls = {name: f"sqrt({square})" for name, square in declarations.roots.items()}
    passing: list[Written] = []
    for text, written in uses.calls.items():
        if written.syntax.text in declarations.named:
            _add_name(calls, written, declarations, names)
        elif written.syntax.text not in declarations.vectors and text not in declarations.root_values:
            passing.append(written)
    for vector in sorted(uses.polarisations):
        with suppress(Fault):
            momentum = spelling(with_names(parse(vector.momentum, True), declarations.named))
            calls[vector.name] = f"Polarization({momentum},{'-I' if vector.is_conjugate else 'I'})"
    commuting = sorted({call.syntax.text for call in passing if _commutes(call.syntax.text, uses)})
    return replace(
        declarations,
        calls={**uses.aliases, **calls},
        commuting=tuple(commuting),
        mathematica=tuple(sorted(uses.capitalised - {"D", "I", "Pi"})),
        functions=_in_order(passing, declarations) if commuting else (),
    )


def matrix_warnings(uses: Uses, declarations: Declarations) -> tuple[str, ...]:
    """A warning for each unknown function among FeynCalc's Dirac matrices, since it might be a matrix itself."""
    harmless = {*declarations.named, *ELEMENTARY, *feyncalc_heads.KNOWN}
    return tuple(
        f"{place}: the unknown function {head} stands among Dirac matrices, and is taken for a number; if it is a "
        "matrix, write it out with GAD and GSD, and if not, move it in front of the chain or trace"
        for head, place in uses.among_matrices.items()
        if head not in harmless
    )


def _add_name(calls: dict[str, str], written: Written, declarations: Declarations, names: Set[str]) -> None:
    """Enters the plain name of a call. Raises InputError if it has an index, or if the name is taken."""
    source, call = written.source, _with_named_arguments(written.syntax, declarations)
    with reporting_faults(source.place, source.text, source.line):
        try:
            indexed = meaning_of(declarations, bool(source.mathematica)).factor(call)
            if indexed.open or indexed.summed:
                raise Fault(f"{call.text} is used as a symbol or a vector, so it cannot have a Lorentz index")
            text = spelling(call)
            name = plain_name(text)
            if name in names or calls.setdefault(name, text) != text:
                other = calls.get(name, name)
                raise Fault(f"{brief(text)} and {brief(other)} would both be called {brief(name)}; rename one of them")
        except Fault as fault:
            raise fault.at(call.start) from None


def _with_named_arguments(call: Syntax, declarations: Declarations) -> Syntax:
    return call._replace(parts=tuple(with_names(part, declarations.named) for part in call.parts))


def _commutes(head: str, uses: Uses) -> bool:
    """Mathematica's product commutes, and its dot does not. In FORM's notation any function may be a matrix."""
    if head in ELEMENTARY:
        return True
    is_feyncalc_scalar = head in feyncalc_heads.SCALARS and head not in uses.in_form_notation
    return is_feyncalc_scalar or not (head in uses.ordered or head in feyncalc_heads.MATRICES)


def _in_order(calls: list[Written], declarations: Declarations) -> tuple[str, ...]:
    """The text of each call without its Lorentz indices. Bad calls are reported when their amplitude is read."""
    meanings = {mathematica: meaning_of(declarations, mathematica) for mathematica in (False, True)}
    texts: dict[str, None] = {}
    for call, source in calls:
        with suppress(Fault):
            meaning = meanings[bool(source.mathematica)]
            node = meaning.factor(_with_named_arguments(call, declarations)).node
            if isinstance(node, Function) and not is_colour(call, meaning):
                texts["".join(node.pieces)] = None
    return tuple(texts)
