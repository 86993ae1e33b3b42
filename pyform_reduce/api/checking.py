"""A result verified against its job: the function `check`."""

from __future__ import annotations

from collections.abc import Iterable

from ..checking.verify import Report, verify
from ..errors import InputError
from ..reading.job.job import Job, sources
from .result import Result, layers_of


def check(job: Job, result: Result | None = None, *, only: str | Iterable[str] | None = None, seed: int = 0) -> Report:
    """Verify a result in exact arithmetic, without FORM and without the recurrences that made it.

    With no result, the job is reduced first. `only` names the amplitudes to check, and `seed` picks the random points.
    Raises InputError if the result cannot be checked, as one in the limit d -> 4 cannot.
    """
    only = [only] if isinstance(only, str) else None if only is None else list(only)
    asked = [source.name for source in sources(job, only)]
    if not asked:
        raise InputError("there is no amplitude to check")
    has_warned = result is None  # as the reduction does
    if result is None:
        from .reduction import reduce

        result = reduce(job, only=only)
    return verify(job, layers_of(result), asked, seed, has_warned)
