"""A result verified against its job: the function `check`."""

from __future__ import annotations

from collections.abc import Iterable

from ..checking.verify import Report, verify
from ..core.stages import STAGES
from ..errors import InputError
from ..reading.job.job import Job
from ..reading.job.sources import sources
from ..support.progress import Progress
from ..support.selection import selected_names
from ..support.steps import logged_step
from .result import Result, layers_of


def check(
    job: Job,
    result: Result | None = None,
    *,
    only: str | Iterable[str] | None = None,
    seed: int = 0,
    progress: bool = False,
) -> Report:
    """Verify a result in exact arithmetic, without FORM and without the recurrences that made it.

    The check reads the job with the same reader as the reduction, so it cannot find a misread amplitude.
    A result in the limit d -> 4 is compared with the job's exact reduction, which takes FORM and is verified first.

    Parameters
    ----------
    job : Job
        The amplitudes that the result should equal.
    result : Result, optional
        Without one, the job is reduced first.
    only : str or iterable of str, optional
        The names of the amplitudes to check. The default is all.
    seed : int
        Picks the random points at which the two are compared.
    progress : bool
        Show progress on standard error.

    Returns
    -------
    Report
        The names of the amplitudes that are right, wrong and missing. It is true if all are right.

    Raises
    ------
    InputError
        If the result belongs to another job or cannot be checked.

    Examples
    --------
    >>> from pyform_reduce import Job, check, reduce
    >>> job = Job({"a": "q(mu)*prop(q+p,m^2)"})
    >>> result = reduce(job)
    >>> print(check(job, result))
    1 of 1 amplitude right
    >>> check(Job({"a": "q(mu)*prop(q-p,m^2)"}), result).wrong
    ('a',)
    """
    if not isinstance(job, Job):
        raise InputError(f"check takes a Job, not {type(job).__name__}: Job.load reads one from a file")
    if result is not None and not isinstance(result, Result):
        raise InputError(f"check takes a Result, not {type(result).__name__}: Result.load reads one from a file")
    names = selected_names(only)
    asked = [source.name for source in sources(job, names)]
    if not asked:
        raise InputError("there is no amplitude to check")

    has_warned = result is None  # the reduction gives the same warnings as the check
    if result is None:
        from .reduction import reduce

        result = reduce(job, only=names, progress=progress)

    with logged_step("compare the result with the job"), Progress(1, "results", shown=progress) as meter:
        meter.activity = "comparing with the job"
        if STAGES[result.stage].is_expanded:
            from .limit_check import verify_limit

            return verify_limit(job, layers_of(result), asked, seed)
        return verify(job, layers_of(result), asked, seed, has_warned)
