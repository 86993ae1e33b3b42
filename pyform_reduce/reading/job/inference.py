"""Which names are vectors and which are indices, for a job that does not say.

Each term of a momentum holds exactly one vector. In p(mu), a vector p makes mu an index, and an index mu makes p a
vector. These rules are applied until nothing changes. A name that is still open is refused, unless it is Greek.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress

from ...algebra.rational import variable_order
from ...core.declarations import Declarations
from ..fault import Fault, brief
from ..notations.choice import parse_prepared
from ..text.names import GREEK, names_in
from ..text.spelling import ELEMENTARY
from .fields import is_reserved
from .uses import Uses

_LOOP_LIKE = re.compile(r"k|(?:q|l|ell)_?[0-9]*")


def inferred_names(
    uses: Uses, declared: Declarations, substitutions: Mapping[str, str], infer_vectors: bool, infer_indices: bool
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The vectors and the indices. Raises Fault where a name could be either, or could be a second loop."""
    vectors, indices = {declared.loop, *declared.vectors}, {*declared.indices, *uses.indices}
    while True:
        before = len(vectors), len(indices), len(uses.momenta)
        _spread(uses, substitutions, vectors, indices)
        if before == (len(vectors), len(indices), len(uses.momenta)):
            break
    indices |= set(filter(GREEK.fullmatch, uses.slots))
    # An open index and a vector leave the same coefficients, but for the hatted part of a four-dimensional vector.
    printed = uses.printed_slots
    vectors |= (printed | uses.printed_parts if declared.d_dimensional else printed - uses.printed_parts) - indices
    for name in sorted(uses.slots - vectors - indices - substitutions.keys()):
        if not name.endswith("?"):
            raise Fault(f"{brief(name)} could be a vector or an index; list it among the vectors or the indices")
    if infer_vectors:
        _check_momenta(uses, declared.loop, substitutions, vectors)
    shifted = {name for name, text in substitutions.items() if declared.loop in names_in(text)}
    external = vectors - {declared.loop, *declared.indices} - shifted
    return (
        _listed(external) if infer_vectors else declared.vectors,
        _listed(indices - vectors - substitutions.keys()) if infer_indices else declared.indices,
    )


def _spread(uses: Uses, substitutions: Mapping[str, str], vectors: set[str], indices: set[str]) -> None:
    """Adds the vectors and indices that follow in one step from those already known."""
    for name in vectors & substitutions.keys():
        with suppress(Fault):
            uses.momenta |= set(filter(None, uses.terms(parse_prepared(substitutions[name]))))
    for terms in uses.linked:
        if not all(map(vectors.isdisjoint, terms)):
            uses.momenta |= terms
    undecided = [names for names in uses.momenta if names.isdisjoint(vectors)]
    for names in undecided:
        candidates = (names - uses.scalars) or names  # in x*p, a name that is a scalar elsewhere is the factor
        if len(candidates) == 1:
            vectors |= candidates
    for head, argument in uses.components:
        is_index = argument in indices or (GREEK.fullmatch(argument) and argument not in uses.scalars)
        if is_index and head not in ELEMENTARY and head not in uses.named:
            vectors.add(head)
        if head in vectors:
            indices.add(argument)


def _check_momenta(uses: Uses, loop: str, substitutions: Mapping[str, str], vectors: set[str]) -> None:
    """Raises Fault if a term has no clear vector, or if the loop momentum seems to have another name or a partner."""
    for names in sorted(map(sorted, uses.momenta)):
        if vectors.isdisjoint(names):
            raise Fault(f"one of {brief(', '.join(names))} is a vector, but which? List the vectors")
    # The names in propagators that would be those of trees.
    apart = {name for names in uses.lines if loop not in names for name in names} - substitutions.keys()
    suspects = sorted(filter(_LOOP_LIKE.fullmatch, apart))
    if uses.lines and not any(loop in names for names in uses.momenta):
        is_shared = len(uses.lines) > 1 and frozenset.intersection(*uses.lines)
        if suspects or is_shared:
            raise Fault(
                f"no propagator holds the loop momentum {loop}; give its name with --loop or `loop`, "
                "or list the vectors if these are trees"
            )
    if suspects:
        raise Fault(
            f"{suspects[0]} looks like a second loop momentum, and only one loop is supported; "
            "if it is external, list the vectors"
        )


def _listed(names: set[str]) -> tuple[str, ...]:
    """Reserved names are left out, so that their misuse is reported where it stands."""
    return tuple(sorted((name for name in names if not is_reserved(name)), key=variable_order))
