"""What to reduce: amplitudes, and the kinematics that they share."""

from __future__ import annotations

import glob
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, Literal, TypeVar

from ..algebra.rational import Rational
from ..errors import InputError
from . import fields, limits
from .characters import expression_text, is_chiral, names_in
from .declarations import Declarations
from .fault import Fault, brief, did_you_mean, reported
from .files import AMPLITUDE_SUFFIXES, matching, read_text, shown
from .kinematics import solved
from .notation import PROPAGATORS
from .source import Source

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
    gamma5: Literal["anticommuting", "larin"]
    d_dimensional: bool
    loop_free: Literal["keep", "zero"] | None
    measure: Literal["loop", "plain", "physical"] | None
    promote: bool
    _file: str = field(init=False, repr=False, compare=False)
    _declarations: Declarations = field(init=False, repr=False, compare=False)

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
        gamma5: Literal["anticommuting", "larin"] = "anticommuting",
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
            substitutions=table("substitutions", substitutions, fields.name_of, prepared),
            products=table("products", products, prepared, prepared),
            propagators=table("propagators", propagators, fields.function_name, fields.mass_convention),
            files=checked("files", fields.patterns_of, files, ""),
            gamma5=checked("gamma5", fields.choice_of, gamma5, "anticommuting", "larin"),
            d_dimensional=checked("d_dimensional", fields.flag_of, d_dimensional),
            loop_free=checked("loop_free", fields.optional_choice_of, loop_free, "keep", "zero"),
            measure=checked("measure", fields.optional_choice_of, measure, "loop", "plain", "physical"),
            promote=checked("promote", fields.flag_of, promote),
        )
        state["vectors"] = tuple(name for name in self.vectors if name != self.loop)
        if vectors is None or indices is None:
            self._infer(vectors is None, indices is None)
        state["_declarations"] = solved(self._declared(), self.substitutions, self.products, self._prefix)

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Job:
        """Read a job file, or standard input for "-". Its `files` are relative to its folder.

        A file of amplitudes (`.frm`, `.h`, `.m`, `.wl`, `.wls`) gives a job with inferred names and no kinematics.
        """
        from .job_file import job_fields

        file = shown(path)
        if file.lower().endswith(AMPLITUDE_SUFFIXES):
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

    def _infer(self, with_vectors: bool, with_indices: bool) -> None:
        from .inference import Uses

        uses = Uses(self._declared(), self.substitutions)
        for text in [*self.substitutions.values(), *self.products, *self.products.values()]:
            with reported(f"{self._prefix}substitutions and products", text):
                uses.record(text)
        for source in _all_sources(self):
            with reported(source.place, text := expression_text(source.text), source.line):
                uses.record(text)
        with reported(f"{self._prefix}inferring vectors and indices"):
            vars(self)["vectors"], vars(self)["indices"] = uses.declared_names(with_vectors, with_indices)

    def _declared(self) -> Declarations:
        """The declarations before substitutions and products."""
        roles = {
            "the loop momentum": [self.loop],
            "a vector or a substitution": {*self.vectors, *self.substitutions},
            "an index": self.indices,
            "a propagator function": self.propagators,
        }
        seen: dict[str, str] = {}
        with reported(self._prefix + "declarations"):
            limits.require(len(self.vectors), limits.VECTORS, "vectors")
            for role, name in ((role, name) for role, names in roles.items() for name in sorted(names)):
                if seen.setdefault(name, role) != role:
                    raise Fault(f"{name} is both {seen[name]} and {role}")
        squared = {name: mass == "mass^2" for name, mass in self.propagators.items()}
        traces = frozenset(self.traces)
        return Declarations(
            self.loop,
            self.vectors,
            {},
            {},
            self.indices,
            traces,
            self.gamma5,
            self.d_dimensional,
            {},
            squared,
            loop_free=self.loop_free,
            measure=self.measure or "loop",
            promote=self.promote,
        )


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
    return job._declarations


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


def _all_sources(job: Job) -> Iterator[Source]:
    yield from (Source(name, text, job._file) for name, text in job.amplitudes.items())
    if job.files:
        from .statements import file_sources

        for path in matching(job.files, job._prefix):
            yield from file_sources(path)


def _check_references(source: Source, files: Mapping[str, str]) -> None:
    """In `total = d1 + d2` the earlier amplitudes would be read as symbols, and the sum as scaleless.

    A file of statements has one set of names for both. In a job, a term with a function may share a symbol's name.
    """
    if files and (source.line or not re.search(r"\w\s*[(\[]", source.text)):
        named = [name for name in names_in(source.text) if files.get(name) == source.file]
        if named:
            raise InputError(f"{source.place}: it names the amplitude {min(named)}; write that out, or use --sum")


def survey(job: Job, only: Sequence[str] | None = None) -> Survey:
    """Warns if the amplitudes have propagators but no loop momentum, since they would all be zero without a word."""
    amplitudes, size, chiral = [], 0, False
    names = names_in(" ".join([*job.substitutions.values(), *job.products, *job.products.values()]))
    for source in sources(job, only):
        amplitudes.append(source.name)
        size += len(source.text)
        text = expression_text(source.text)
        names |= names_in(text)
        chiral = chiral or is_chiral(text)
    if job.loop not in names and not names.isdisjoint({*PROPAGATORS, *job.propagators}):
        warnings.warn(
            f"{job._prefix}no amplitude holds the loop momentum {job.loop}; `loop` names another", stacklevel=3
        )
    names |= {job.loop, *job.vectors, *job.indices, *job.substitutions}
    return Survey(tuple(amplitudes), frozenset(names), chiral, size)


def at_point(job: Job, values: Mapping[str, Rational]) -> Job:
    """The job with numbers for some of its symbols and of its products `a.b`."""
    symbols = {name: str(value) for name, value in values.items() if "." not in name and name not in job.substitutions}
    products = {f"1*({name})": str(value) for name, value in values.items() if "." in name}  # keys that the job lacks
    arguments = job._arguments()
    arguments["substitutions"] |= symbols
    arguments["products"] |= products
    return _from_file(job._file, arguments)
