"""The declarations of a job, kept for as long as its files do not change."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from ...algebra.rational import Rational
from ...core.declarations import Declarations
from ...core.tree import Node
from ..fault import Fault, did_you_mean, reporting_faults
from ..files import matching_files
from ..text.preparation import expression_text
from .kinematics import ProductCondition, with_values
from .resolution import Settings, resolve
from .sources import basis_sources, own_sources, unchecked_sources

if TYPE_CHECKING:
    from .job import Job


class TreeAmplitudes(NamedTuple):
    """Amplitudes that need no reading, and the declarations that they are written in."""

    trees: dict[str, Node]
    declarations: Declarations


class FileStamp(NamedTuple):
    """Tells whether a file has changed."""

    path: str
    size: int
    modified: int


class JobState(NamedTuple):
    """What follows from a job's keys and amplitudes. It holds for as long as the files have these stamps."""

    declarations: Declarations
    vectors: tuple[str, ...]  # as listed or inferred, with the substituted ones
    warnings: tuple[str, ...] = ()
    conditions: Sequence[ProductCondition] = ()  # those of the job and those that its files set
    stamps: tuple[FileStamp, ...] = ()
    points: tuple[Mapping[str, Rational], ...] = ()  # the values that `at_point` has put in, in that order


def declarations_of(job: Job) -> Declarations:
    """The job's vectors, kinematics and settings in solved form. Raises InputError if its files spoil them."""
    return current_state(job).declarations


def current_state(job: Job) -> JobState:
    """The job's state, after resolving it again if its files have changed or were not yet read."""
    if job._state.stamps != _file_stamps(job):
        state = resolve_job(job, with_files=True)
        for values in job._state.points:
            state = _with_point(state, values, job._prefix)
        job._set(_state=state)
    return job._state


def at_point(job: Job, values: Mapping[str, Rational]) -> Job:
    """The job with numbers for some of its symbols and of its free products `a.b`."""
    if job._trees is not None:
        raise NotImplementedError("values are put in while text is read, so they would not reach a tree")
    return job._with_state(_with_point(current_state(job), values, job._prefix))


def resolve_job(job: Job, with_files: bool, *, infer_vectors: bool = False, infer_indices: bool = False) -> JobState:
    """Looks through the job's texts, and solves its kinematics."""
    if job._trees is not None:
        return JobState(job._trees.declarations, job.vectors)
    listed = Declarations(
        loop=job.loop,
        vectors=job.vectors,
        substitutions={},
        products={},
        indices=job.indices,
        traces=frozenset(job.traces),
        gamma5=job.gamma5,
        d_dimensional=job.d_dimensional,
        propagators={name: mass == "mass^2" for name, mass in job.propagators.items()},
        loop_free=job.loop_free,
        measure=job.measure or "loop",
        promote=job.promote,
        colour=_colours(job.colour),
        colour_names=dict(job.colour_names),
    )
    stamps = _file_stamps(job) if with_files else ()
    paths = [stamp.path for stamp in stamps]
    settings = Settings(
        declared=listed,
        substitutions=job.substitutions,
        conditions=_conditions(job, paths),
        infer_vectors=infer_vectors,
        infer_indices=infer_indices,
        has_measure=job.measure is not None,
        prefix=job._prefix,
        files=paths,
        bare=job._bare,
        polarisations=job.polarisations,
        basis=tuple(job.basis),
    )
    amplitudes = unchecked_sources(job) if with_files else own_sources(job)
    resolved = resolve(settings, chain(amplitudes, basis_sources(job)))
    with reporting_faults(job._prefix + "polarisations"):
        _check_polarisations(job, resolved.declarations)
    return JobState(resolved.declarations, resolved.vectors, resolved.warnings, settings.conditions, stamps)


def _check_polarisations(job: Job, declarations: Declarations) -> None:
    """Raises Fault unless each is one of the independent external vectors."""
    for name in job.polarisations:
        if name == job.loop:
            raise Fault(f"{name} is the loop momentum; name external vectors")
        if name in declarations.substitutions or name in declarations.abbreviations:
            raise Fault(f"{name} is replaced under [substitutions], so it is no independent vector; leave it out here")
        if name not in declarations.vectors:
            raise Fault(f"{name} is not among the job's `vectors`{did_you_mean(name, declarations.vectors)}")


def _colours(key: str | int | None) -> Rational | None:
    if key is None:
        return None
    return Rational.variable(key) if isinstance(key, str) else Rational.of(key)


def _with_point(state: JobState, values: Mapping[str, Rational], prefix: str) -> JobState:
    with reporting_faults(prefix + "substitutions and products"):
        declarations = with_values(state.declarations, values)
    symbols = {name: value for name, value in values.items() if "." not in name}
    declarations = replace(declarations, abbreviations={**symbols, **declarations.abbreviations})
    return state._replace(declarations=declarations, points=(*state.points, dict(values)))


def _conditions(job: Job, paths: Sequence[str]) -> list[ProductCondition]:
    conditions = [ProductCondition(key, value, job._prefix) for key, value in job.products.items()]
    for path in paths:
        from ..statements import file_products

        for key, value in file_products(path):
            conditions.append(ProductCondition(expression_text(key), expression_text(value), f"{path}: "))
    return conditions


def _file_stamps(job: Job) -> tuple[FileStamp, ...]:
    statuses = {path: os.stat(path) for path in matching_files(job.files, job._prefix)}
    return tuple(FileStamp(path, status.st_size, status.st_mtime_ns) for path, status in statuses.items())
