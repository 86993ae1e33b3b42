"""What to reduce: amplitudes, and the kinematics that they share."""

from __future__ import annotations

import glob
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, TypeVar

from ...algebra.rational import Rational
from ...core.declarations import Declarations
from ...core.schemes import DEFAULT_SCHEME, SCHEMES, Scheme
from ...core.source import Source
from ...errors import InputError, InputWarning
from .. import limits
from ..fault import brief, did_you_mean, reported
from ..files import holds_amplitudes, matching, read_text, shown
from ..text.characters import expression_text, is_chiral, names_in
from . import fields
from .kinematics import ProductCondition, with_values
from .resolution import Keys, resolve
from .slips import Slips

T = TypeVar("T")


@dataclass(frozen=True, init=False)
class Job:
    """Amplitudes and their kinematics. The arguments are the keys of a job file.

    Expressions are strings, numbers or SymPy expressions. `vectors` and `indices` are inferred if left out.

    >>> job = Job({"bubble": "q(mu)*prop(q,m^2)*prop(q+p,0)"}, products={"p.p": "s"})
    >>> job.vectors, job.indices
    (('p',), ('mu',))
    """

    amplitudes: Mapping[str, str]
    loop: str
    vectors: tuple[str, ...]
    indices: tuple[str, ...]
    traces: tuple[int, ...]
    substitutions: Mapping[str, str]
    products: Mapping[str, str]
    propagators: Mapping[str, Literal["mass", "mass^2"]]
    files: tuple[str, ...]
    gamma5: Scheme
    d_dimensional: bool
    loop_free: Literal["keep", "zero"] | None
    measure: Literal["loop", "plain", "physical"] | None
    promote: bool
    _file: str = field(init=False, repr=False, compare=False)
    _resolution: _Resolution = field(init=False, repr=False, compare=False)

    def __init__(
        self,
        amplitudes: Mapping[str, object] | None = None,
        *,
        loop: object = "q",
        vectors: Iterable[object] | None = None,
        indices: Iterable[object] | None = None,
        traces: Iterable[int] = (),
        substitutions: Mapping[Any, object] | None = None,
        products: Mapping[Any, object] | None = None,
        propagators: Mapping[str, Literal["mass", "mass^2"]] | None = None,
        files: Iterable[str | os.PathLike[str]] = (),
        gamma5: Scheme = DEFAULT_SCHEME,
        d_dimensional: bool = False,
        loop_free: Literal["keep", "zero"] | None = None,
        measure: Literal["loop", "plain", "physical"] | None = None,
        promote: bool = False,
    ) -> None:
        state = vars(self)
        state.setdefault("_file", "")

        def checked(key: str, convert: Callable[..., T], *arguments: object) -> T:
            with reported(self._prefix + key):
                return convert(*arguments)

        def table(key: str, values: object, name: Callable[[Any], str], value: Callable[[Any], str]) -> object:
            entries = checked(key, fields.table_of, values).items()
            converted = {checked(key, name, k): checked(f"{key[:-1]} {brief(k)}", value, v) for k, v in entries}
            if len(converted) < len(entries):
                raise InputError(f"{self._prefix}{key}: two keys are the same once they are written plainly")
            return MappingProxyType(converted)

        def prepared(value: object) -> str:
            return expression_text(fields.text_of(value))

        state.update(
            amplitudes=table("amplitudes", amplitudes, fields.amplitude_name, fields.text_of),
            loop=checked("loop", fields.loop_of, loop),
            vectors=checked("vectors", fields.names_of, () if vectors is None else vectors),
            indices=checked("indices", fields.names_of, () if indices is None else indices),
            traces=checked("traces", fields.lines_of, traces),
            substitutions=table("substitutions", substitutions, fields.substitution_key, prepared),
            products=table("products", products, prepared, prepared),
            propagators=table("propagators", propagators, fields.function_name, fields.mass_convention),
            files=checked("files", fields.patterns_of, files, ""),
            gamma5=checked("gamma5", fields.choice_of, gamma5, *SCHEMES),
            d_dimensional=checked("d_dimensional", fields.flag_of, d_dimensional),
            loop_free=checked("loop_free", fields.optional_choice_of, loop_free, "keep", "zero"),
            measure=checked("measure", fields.optional_choice_of, measure, "loop", "plain", "physical"),
            promote=checked("promote", fields.flag_of, promote),
        )
        state["vectors"] = tuple(name for name in self.vectors if name != self.loop)
        if self.files and vectors is not None and indices is not None:
            self._resolve(with_files=False)  # nothing is inferred, so the files need not exist yet
        else:
            self._resolve(infer_vectors=vectors is None, infer_indices=indices is None)

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Job:
        """Read a job file, or standard input for "-". Its `files` are relative to its folder.

        A file of amplitudes (`.frm`, `.h`, `.m`, `.wl`, `.wls`) gives a job with inferred names and no kinematics.
        """
        from .job_file import job_fields

        file = shown(path)
        if holds_amplitudes(file):
            return Job(files=[glob.escape(file)])
        arguments = job_fields(read_text(path, limits.CHARACTERS), file)
        with reported(f"{file}: files"):
            arguments["files"] = fields.patterns_of(arguments.get("files", ()), os.path.dirname(path))
        job = _from_file(file, arguments)
        if not job.amplitudes and not job.files:
            raise InputError(f"{file}: the job has no amplitude; give some under [amplitudes] or in `files`")
        return job

    def __reduce__(self) -> tuple[Any, ...]:
        return _from_file, (self._file, self._arguments())

    def _arguments(self) -> dict[str, Any]:
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        return {name: dict(value) if isinstance(value, Mapping) else value for name, value in public.items()}

    @property
    def _prefix(self) -> str:
        return f"{self._file}: " * bool(self._file)

    def _resolve(self, with_files: bool = True, infer_vectors: bool = False, infer_indices: bool = False) -> None:
        declared = Declarations(
            self.loop,
            self.vectors,
            {},
            {},
            self.indices,
            frozenset(self.traces),
            self.gamma5,
            self.d_dimensional,
            propagators={name: mass == "mass^2" for name, mass in self.propagators.items()},
            loop_free=self.loop_free,
            measure=self.measure or "loop",
            promote=self.promote,
        )
        conditions = [ProductCondition(key, value, self._prefix) for key, value in self.products.items()]
        stamps = _file_stamps(self) if with_files else ()
        for stamp in stamps:
            from ..statements import file_products

            for key, value in file_products(stamp.path):
                conditions.append(ProductCondition(expression_text(key), expression_text(value), f"{stamp.path}: "))
        has_measure, paths = self.measure is not None, [stamp.path for stamp in stamps]
        keys = Keys(
            declared, self.substitutions, conditions, infer_vectors, infer_indices, has_measure, self._prefix, paths
        )
        resolved = resolve(keys, _all_sources(self) if with_files else _own_sources(self))
        vars(self).update(
            vectors=resolved.vectors,
            indices=resolved.declarations.indices,
            _resolution=_Resolution(resolved.declarations, resolved.warnings, conditions, stamps),
        )


class _Stamp(NamedTuple):
    path: str
    size: int
    modified: int


class _Resolution(NamedTuple):
    """Holds for as long as the job's files have these stamps."""

    declarations: Declarations
    warnings: tuple[str, ...]
    conditions: list[ProductCondition]
    stamps: tuple[_Stamp, ...]


def _file_stamps(job: Job) -> tuple[_Stamp, ...]:
    statuses = {path: os.stat(path) for path in matching(job.files, job._prefix)}
    return tuple(_Stamp(path, status.st_size, status.st_mtime_ns) for path, status in statuses.items())


def _current(job: Job) -> _Resolution:
    if job._resolution.stamps != _file_stamps(job):
        job._resolve()
    return job._resolution


def _from_file(file: str, arguments: Mapping[str, Any]) -> Job:
    """A job whose messages name the file that it came from."""
    job = object.__new__(Job)
    vars(job)["_file"] = file
    Job.__init__(job, **arguments)
    return job


@dataclass(frozen=True)
class Survey:
    amplitudes: tuple[str, ...]
    names: frozenset[str]  # every identifier in the declarations and the amplitudes
    chiral: bool  # whether chiral projectors occur
    size: int  # characters in the amplitudes


def declarations_of(job: Job) -> Declarations:
    return _current(job).declarations


def sources(job: Job, only: Sequence[str] | None = None) -> Iterator[Source]:
    """The amplitudes in the order of the job, then of its files. One is in memory at a time."""
    wanted, files = None if only is None else set(only), dict[str, str]()
    for source in _all_sources(job):
        if source.name in files:
            raise InputError(f"{source.place}: that name is already taken in {files[source.name] or 'the job'}")
        _check_references(source, files)
        files[source.name] = source.file
        if wanted is None or source.name in wanted:
            yield source
    for name in only or ():
        if name not in files:
            raise InputError(f"{job._prefix}no amplitude is named {brief(name)}{did_you_mean(name, files)}")


def _own_sources(job: Job) -> Iterator[Source]:
    return (Source(name, text, job._file) for name, text in job.amplitudes.items())


def _all_sources(job: Job) -> Iterator[Source]:
    yield from _own_sources(job)
    if job.files:
        from ..statements import file_sources

        for path in matching(job.files, job._prefix):
            yield from file_sources(path)


def _check_references(source: Source, files: Mapping[str, str]) -> None:
    """In `total = d1 + d2` the earlier amplitudes would be read as symbols, and the sum as scaleless.

    A file of statements has one set of names for both. In a job, a term with a function may share a symbol's name.
    """
    if not files or not (source.line or not re.search(r"\w\s*[(\[]", source.text)):
        return
    for name in sorted(names_in(source.text) & files.keys()):
        if files[name] != source.file and source.line:
            cause = f"{name} is a symbol here, not the amplitude in {files[name] or 'the job'}; write that out"
            warnings.warn(f"{source.place}: {cause}", InputWarning, stacklevel=1)
        elif files[name] == source.file and not source.mathematica:
            raise InputError(f"{source.place}: it names the amplitude {name}; write that out, or use --sum")


def survey(job: Job, only: Sequence[str] | None = None) -> Survey:
    """What the chosen amplitudes hold. Also warns of, or refuses, what looks like a slip anywhere in the job."""
    resolution, wanted = _current(job), {source.name for source in sources(job, only)} if only is not None else None
    tables = " ".join([*job.substitutions.values(), *(f"{c.key} {c.value}" for c in resolution.conditions)])
    slips = Slips(resolution.declarations, job.substitutions, tables, job._prefix)
    amplitudes, size, chiral, names = [], 0, False, names_in(tables)
    for source in sources(job):
        text = expression_text(source.text, source.mathematica)
        own_names, is_wanted = names_in(text), wanted is None or source.name in wanted
        slips.look_at(source.place, text, own_names, is_wanted)
        if is_wanted:
            slips.look_at_numbers(source)
            if job.measure is None:
                slips.look_at_prefactor(source.place, text)
            amplitudes.append(source.name)
            size += len(source.text)
            names |= own_names
            chiral = chiral or is_chiral(text)
    for warning in (*resolution.warnings, *slips.warnings()):
        warnings.warn(warning, InputWarning, stacklevel=3)
    names |= {job.loop, *job.vectors, *job.indices, *job.substitutions, *resolution.declarations.calls}
    return Survey(tuple(amplitudes), frozenset(names), chiral, size)


def at_point(job: Job, values: Mapping[str, Rational]) -> Job:
    """The job with numbers for some of its symbols and of its free products `a.b`."""
    resolution = _current(job)
    with reported(job._prefix + "substitutions and products"):
        declarations = with_values(resolution.declarations, values)
    symbols = {name: value for name, value in values.items() if "." not in name}
    declarations = replace(declarations, abbreviations={**symbols, **declarations.abbreviations})
    moved = object.__new__(Job)
    vars(moved).update(vars(job), _resolution=resolution._replace(declarations=declarations))
    return moved
