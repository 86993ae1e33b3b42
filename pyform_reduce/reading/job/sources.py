"""The amplitudes of a job, one at a time: its own, then those of its files."""

from __future__ import annotations

import re
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from ...core.source import Source
from ...errors import InputError, InputWarning
from ..fault import brief, did_you_mean
from ..files import matching_files
from ..text.names import names_in

if TYPE_CHECKING:
    from .job import Job

_CALL = re.compile(r"\w\s*[(\[]")


class BasisElement(Source):
    """An expression under `[basis]`."""

    @property
    def place(self) -> str:
        """The start of a message about it."""
        return f"{self.file}: basis element {self.name}" if self.file else f"basis element {self.name}"


def sources(job: Job, only: Sequence[str] | None = None) -> Iterator[Source]:
    """The amplitudes in the order of the job, then of its files. One is in memory at a time.

    Raises InputError if two have one name, if one refers to another, or at the end if `only` names one that is missing.
    """
    wanted = None if only is None else set(only)
    file_of: dict[str, str] = {}  # each amplitude so far
    files: set[str] = set()
    for source in unchecked_sources(job):
        if source.name in file_of:
            raise InputError(f"{source.place}: that name is already taken in {file_of[source.name] or 'the job'}")
        if source.name in job.basis:
            raise InputError(f"{source.place}: that name is taken by an element of the basis; rename one of them")
        # A Mathematica file has had its references to its own amplitudes written out.
        if not (source.mathematica and files == {source.file}):
            _check_references(source, file_of)
        file_of[source.name] = source.file
        files.add(source.file)
        if wanted is None or source.name in wanted:
            yield source
    require_amplitudes(job, only or (), file_of)


def require_amplitudes(job: Job, asked: Iterable[str], present: Collection[str]) -> None:
    """Raises InputError for the first name that is asked for and is not present."""
    for name in asked:
        if name not in present:
            raise InputError(f"{job._prefix}no amplitude is named {brief(name)}{did_you_mean(name, present)}")


def own_sources(job: Job) -> Iterator[Source]:
    """The amplitudes that are not in files."""
    if job._trees is not None:
        return (Source(name, "", tree=tree) for name, tree in job._trees.trees.items())
    if job._basis_of is not None:
        return basis_sources(job._basis_of)
    return (Source(name, text, job._file) for name, text in job.amplitudes.items())


def basis_sources(job: Job) -> Iterator[Source]:
    """The expressions under `[basis]`."""
    return (BasisElement(name, text, job._file) for name, text in job.basis.items())


def unchecked_sources(job: Job) -> Iterator[Source]:
    """All amplitudes, without a look at their names."""
    yield from own_sources(job)
    if job.files:
        from ..statements import file_sources

        for path in matching_files(job.files, job._prefix):
            yield from file_sources(path)


def _check_references(source: Source, file_of: Mapping[str, str]) -> None:
    """In `total = d1 + d2` the earlier amplitudes would be read as symbols, and the sum as scaleless.

    A file of statements has one set of names for both. In a job, a term with a function may share a symbol's name.
    """
    is_statement = bool(source.line)
    if not file_of or (not is_statement and _CALL.search(source.text)):
        return
    for name in sorted(names_in(source.text) & file_of.keys()):
        if file_of[name] != source.file and is_statement:
            cause = f"{name} is a symbol here, not the amplitude in {file_of[name] or 'the job'}; write that out"
            warnings.warn(f"{source.place}: {cause}", InputWarning, stacklevel=1)
        elif file_of[name] == source.file and not source.mathematica:
            raise InputError(f"{source.place}: it names the amplitude {name}; write that out, or use --sum")
