"""A whole job reduced: the function `reduce`."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from ..batch.assembly import Assembly, header_of
from ..batch.cache import Cache, default_folder
from ..batch.engine import Failure, Outcome, Setup, multiplied_out
from ..batch.forms import Forms
from ..batch.schedule import Schedule
from ..core.model import Layers
from ..core.options import Options
from ..core.stages import Stage
from ..errors import Error, InputError, InputWarning, SchemeWarning
from ..reading.job.job import Job, declarations_of, sources, survey
from ..support.progress import Progress, duration
from .result import Result

if TYPE_CHECKING:
    from concurrent.futures import Executor

Coefficients = Literal["auto", "explicit", "layered"]

_ASSUMED_WORKERS = 64  # of an executor, which does not say how many it has


class IncompleteError(Error):
    """Some amplitudes failed. The others were reduced, and are in the cache.

    `failures` maps each name to its cause. `result` holds the others. It is None if there are none, and for a sum.
    """

    def __init__(self, failures: Mapping[str, str], result: Result | None) -> None:
        super().__init__(failures, result)
        self.failures, self.result = failures, result

    def __str__(self) -> str:
        causes: dict[str, list[str]] = {}
        for name, cause in self.failures.items():
            causes.setdefault(cause, []).append(name)
        return "\n".join(f"failed: {', '.join(names)}: {cause}" for cause, names in causes.items())


def reduce(
    job: Job,
    *,
    only: str | Iterable[str] | None = None,
    sum: bool = False,
    limit: bool = False,
    uv: bool = False,
    pv: bool = False,
    minimal: bool = False,
    coefficients: Coefficients = "auto",
    workers: int | None = None,
    executor: Executor | None = None,
    cache: bool | str | os.PathLike[str] = True,
    form: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Write each amplitude of a job as a linear combination of scalar integrals, exactly in d.

    only: the name or names of the amplitudes to reduce.
    sum: add them into one amplitude, called "sum".
    limit: take d -> 4, which leaves A0 to D0 and the rational term.
    uv: give only the coefficient of the UV pole 1/ep.
    pv: stop at Passarino-Veltman coefficients.
    minimal: also reduce masters whose Cayley determinant vanishes.
    coefficients: "explicit" rational functions, "layered" definitions, or "auto": explicit where cheap and short.
    workers: how many cores to use, by default all. With an executor, how many workers it has, by default up to 64.
    executor: runs the amplitudes. Its workers need this version of the package, and no shared files.
    cache: a folder, True for the user's own, or False for none.
    form: a FORM binary, in place of $FORM or the one that came with the package.
    timeout: the seconds that one amplitude may take, and so may multiplying out a sum.
    progress: show progress and a closing summary on standard error.

    Raises InputError for bad input, and IncompleteError at the end if some amplitudes failed.
    """
    if not isinstance(job, Job):
        raise InputError(f"reduce takes a Job, not {type(job).__name__}: Job.load reads one from a file")
    if coefficients not in get_args(Coefficients):
        raise InputError(f"coefficients is {coefficients!r}: choose from {', '.join(get_args(Coefficients))}")
    if workers is not None and not (isinstance(workers, int) and workers > 0):
        raise InputError(f"workers must be a positive whole number, not {workers!r}")
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise InputError(f"timeout must be a positive number of seconds, not {timeout!r}")
    names = None if only is None else [only] if isinstance(only, str) else list(only)
    stage, declarations, contents = _stage(limit, uv, pv), declarations_of(job), survey(job, names)
    if not contents.amplitudes:
        raise InputError("there is no amplitude to reduce")
    if minimal and stage in ("uv", "pv"):
        warnings.warn(f"minimal has no effect with {stage}, which gives no masters", InputWarning, stacklevel=2)
    options = Options(stage, bool(minimal), coefficients, contents.chiral, bool(sum))
    setup = Setup(declarations, options, None if form is None else os.fspath(form), 1, timeout)
    workers = workers or (_cores() if executor is None else _ASSUMED_WORKERS)
    assembly, failures = Assembly({*contents.names, *contents.amplitudes}, options.summed), {}
    forms = Forms(len(contents.amplitudes))

    with Progress(len(contents.amplitudes), "amplitudes", progress) as meter:
        store = _open_cache(cache, setup, meter)
        with Schedule(setup, contents, workers, executor, store, meter) as schedule:
            for name, outcome in schedule.outcomes(sources(job, names)):
                if not isinstance(outcome, Failure):
                    assembly.add(name, forms.chosen(outcome))
                elif outcome.bad_input:
                    raise InputError(outcome.reason)
                else:
                    failures[name] = outcome.reason
        if failures and (sum or len(failures) == len(contents.amplitudes)):
            summary = _summary(len(contents.amplitudes), len(failures), schedule.cached, meter.seconds)
            meter.note(f"{summary}; no result")
            raise IncompleteError(failures, None)
        layers = assembly.layers(header_of(declarations, stage, tuple(failures)))
        if sum and coefficients != "layered":
            meter.activity = "multiplying out the sum"
            layers = _explicit_sum(layers, assembly.scales, forms, setup, store)
    meter.note(_summary(len(contents.amplitudes), len(failures), schedule.cached, meter.seconds))
    for warning in layers.header.warnings:
        warnings.warn(warning, SchemeWarning, stacklevel=2)
    if failures:
        raise IncompleteError(failures, Result(layers))
    return Result(layers)


def _explicit_sum(layers: Layers, scales: frozenset[str], forms: Forms, setup: Setup, cache: Cache | None) -> Layers:
    """The sum with explicit coefficients, unless they are left to "auto" and layers are the better form."""
    from ..transforms.total import Total, with_coefficients

    allowed = None
    if setup.options.coefficients == "auto":
        ((_, structures),) = layers.amplitudes
        characters = sum(len(text) for _, text in layers.definitions) + sum(map(len, structures.values()))
        allowed = forms.allowance_of_sum(characters, scales)
        if allowed is None:
            return layers
    total = Total.of(layers, allowed)
    if cache is not None and (known := cache.get(total.key)) is not None:
        return with_coefficients(layers, known)
    outcome: Outcome
    if allowed is not None and setup.timeout is None:  # bounded, and in short steps
        outcome = multiplied_out(total)
    else:
        from ..batch.pool import multiplied_out_by_worker

        outcome = multiplied_out_by_worker(total, setup.timeout)
    if isinstance(outcome, Failure):
        reason = f"while it was multiplied out, {outcome.reason}. Layered coefficients need no such step"
        raise IncompleteError({"sum": reason}, None)
    if cache is not None:
        cache.put(total.key, outcome)
    return with_coefficients(layers, outcome)


def _stage(limit: bool, uv: bool, pv: bool) -> Stage:
    if bool(limit) + bool(uv) + bool(pv) > 1:
        raise InputError("limit, uv and pv exclude each other")
    return "limit" if limit else "uv" if uv else "pv" if pv else "exact"


def _cores() -> int:
    """Those that a batch system or `taskset` leaves us."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _open_cache(choice: bool | str | os.PathLike[str], setup: Setup, progress: Progress) -> Cache | None:
    if not choice:
        return None
    context = repr((setup.declarations, setup.options, setup.form or os.environ.get("FORM", "")))
    if choice is not True:
        return Cache(Path(choice).expanduser(), context)
    try:
        return Cache(default_folder(), context)
    except Error:  # as in a container, or on a node with no home folder
        progress.note(f"running without a cache, because {default_folder()} cannot be written")
        return None


def _summary(total: int, failed: int, cached: int, seconds: float) -> str:
    text = f"reduced {f'{total - failed} of ' if failed else ''}{total} amplitude{'s' * (total != 1)}"
    return f"{text} in {duration(seconds)}" + (f", {cached} from the cache" if cached else "")
