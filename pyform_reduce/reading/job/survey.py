"""One pass over a job before it is reduced: which amplitudes and names it holds, and what looks like a slip."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...core.source import Source
from ...errors import InputError, InputWarning
from ..text.names import names_in
from ..text.preparation import expression_text, is_chiral
from .slips import Slips
from .sources import basis_sources, require_amplitudes, sources
from .state import JobState, current_state

if TYPE_CHECKING:
    from .job import Job


@dataclass(frozen=True)
class Survey:
    """What has to be known about the chosen amplitudes before the first is reduced."""

    amplitudes: tuple[str, ...]
    names: frozenset[str]  # every identifier in the declarations and the amplitudes
    chiral: bool  # whether chiral projectors occur
    size: int  # characters in the amplitudes


def survey(job: Job, only: Sequence[str] | None = None) -> Survey:
    """What the chosen amplitudes hold. Also warns of, or refuses, what looks like a slip anywhere in the job."""
    if job._trees is not None:
        from .trees import survey_of_trees

        return survey_of_trees(sources(job, only), job._trees.declarations)
    return survey_of_texts(job, current_state(job), sources(job), only)


def survey_of_texts(job: Job, state: JobState, texts: Iterable[Source], only: Sequence[str] | None = None) -> Survey:
    """`texts` are all those of the job, also the ones that `only` leaves out."""
    wanted = None if only is None else set(only)
    conditions = [f"{condition.key} {condition.value}" for condition in state.conditions]
    colours = [job.colour] if isinstance(job.colour, str) else []
    tables = " ".join([*job.substitutions.values(), *conditions, *colours])
    _check_basis_names(job, f"{job._prefix}substitutions, products and colour", names_in(tables))
    for element in basis_sources(job):
        text = expression_text(element.text)
        _check_basis_names(job, element.place, names_in(text))
        tables += " " + text
    slips = Slips(state.declarations, job.substitutions, tables, job._prefix)
    present: dict[str, None] = {}
    amplitudes: list[str] = []
    names, size, chiral = names_in(tables), 0, False
    for source in texts:
        present[source.name] = None
        text = expression_text(source.text, source.mathematica)
        own_names = names_in(text)
        _check_basis_names(job, source.place, own_names)
        is_wanted = wanted is None or source.name in wanted
        slips.look_at(source.place, text, own_names, is_wanted)
        if is_wanted:
            slips.look_at_numbers(source)
            if job.measure is None:
                slips.look_at_prefactor(source.place, text)
            amplitudes.append(source.name)
            size += len(source.text)
            names |= own_names
            chiral = chiral or is_chiral(text)
    require_amplitudes(job, only or (), present)
    if job._basis_of is None:  # what looks unused in a basis is used by the amplitudes
        for warning in (*state.warnings, *slips.warnings()):
            warnings.warn(warning, InputWarning, stacklevel=4)
    names |= {job.loop, *state.vectors, *state.declarations.indices, *job.substitutions, *state.declarations.calls}
    return Survey(tuple(amplitudes), frozenset(names), chiral, size)


def _check_basis_names(job: Job, place: str, names: set[str]) -> None:
    """In the result, a symbol or a function could not be told from the structure of that name."""
    if taken := names & job.basis.keys():
        raise InputError(f"{place}: {min(taken)} stands in it, and also names an element of the basis; rename one")
