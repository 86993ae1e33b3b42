"""The structures under `[basis]`, as the amplitudes of a job of their own."""

from __future__ import annotations

from dataclasses import replace
from types import MappingProxyType

from ...errors import InputError
from ..amplitude import counted_terms
from .job import Job
from .sources import own_sources
from .state import current_state


def basis_job(job: Job) -> Job:
    """A job with the same declarations, whose loop-free amplitudes are the elements of this job's basis.

    Raises InputError for an element that cannot be read, or that holds the loop momentum or a loop function.
    """
    state = current_state(job)
    declarations = replace(state.declarations, loop_free="keep")
    elements = job._with_state(state._replace(declarations=declarations, stamps=(), warnings=()))
    elements._set(amplitudes=job.basis, basis=MappingProxyType({}), files=(), loop_free="keep", _basis_of=job)
    for source in own_sources(elements):
        for term in counted_terms(source, declarations):
            if term.has_loop or term.has_coefficient:
                what = f"the loop momentum {job.loop}" if term.has_loop else "a loop function"
                raise InputError(f"{source.place}: {what} stands in it; a basis has only structures of the result")
    return elements
