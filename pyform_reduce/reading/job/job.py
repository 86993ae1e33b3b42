"""What to reduce: amplitudes, and the kinematics that they share."""

from __future__ import annotations

import dataclasses
import glob
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ...algebra.rational import Rational
from ...core.schemes import DEFAULT_SCHEME, Scheme
from ...errors import InputError
from .. import limits
from ..fault import reporting_faults
from ..files import display_name, holds_amplitudes, read_text
from . import fields
from .keys import KEYS, read_keys
from .resolution import BareTexts
from .state import JobState, TreeAmplitudes, at_point, resolve_job

_NO_TEXTS = BareTexts()


@dataclass(frozen=True, init=False)
class Job:
    """One-loop amplitudes and their kinematics. The arguments are the keys of a job file.

    An expression is a string in FORM's or FeynCalc's notation, a number, or a SymPy expression. A job cannot be
    changed. It has each argument as an attribute, and `dataclasses.replace` gives a job with other values.

    Parameters
    ----------
    amplitudes
        The expression of each amplitude, by its name.
    loop
        The name of the loop momentum.
    vectors
        The names of the other vectors. They are inferred if left out.
    indices
        The names of the Lorentz indices. They are inferred if left out.
    traces
        The numbers of the spin lines that are traced.
    substitutions
        What replaces a symbol or a vector, as in `{"k3": "-k1-k2"}`.
    products
        Conditions on the products of vectors, as in `{"p.p": "s"}`. Products that they leave free stay symbols.
    propagators
        Your own propagator functions of a momentum and a mass, each with "mass" or "mass^2" for its second argument.
    files
        Paths or patterns of files with more amplitudes, as FORM or Mathematica write them.
    gamma5
        The scheme for gamma5.
    d_dimensional
        Whether the external vectors have d dimensions, not four.
    loop_free
        What a term with no loop is beside terms with one: "keep" for a tree or a counterterm, "zero" for a scaleless
        integral. By default it is zero, with a warning.
    measure
        "loop" for d^dq/(i pi^(d/2)), "plain" for d^dq, or "physical" for d^dq/(2 pi)^d. The default is "loop", or
        "plain" if an amplitude has a factor (2 pi)^-d.
    promote
        Whether FeynCalc's four-dimensional heads, such as `FV` and `GA`, are read as d-dimensional.
    colour
        The N of SU(N), as the name of a symbol or an integer. Without it, colour factors pass through.
    colour_names
        Your own functions for colour, each with "T_", "f_", "dsym_", "dA_" or "dF_".
    polarisations
        The vectors whose products become part of the structures.
    basis
        Structures by their names. The result is written on these, as far as they span it.

    Raises
    ------
    InputError
        If an argument is not understood, the kinematics contradict each other, or a name could be a vector as well as
        an index. Other faults in an amplitude are reported when it is reduced.

    Examples
    --------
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
    colour: str | int | None
    colour_names: Mapping[str, str]
    polarisations: tuple[str, ...]
    basis: Mapping[str, str]

    # These are for the modules of this folder.
    _file: str = field(default="", init=False, repr=False, compare=False)  # the job file, for messages
    _trees: TreeAmplitudes | None = field(default=None, init=False, repr=False)  # in place of texts and files
    _bare: BareTexts = field(default=_NO_TEXTS, init=False, repr=False, compare=False)
    _basis_of: Job | None = field(default=None, init=False, repr=False)  # whose basis the amplitudes are
    _state: JobState = field(init=False, repr=False, compare=False)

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
        colour: str | int | None = None,
        colour_names: Mapping[str, str] | None = None,
        polarisations: Iterable[object] = (),
        basis: Mapping[str, object] | None = None,
    ) -> None:
        self._set(**read_keys(locals(), self._prefix))  # the parameters are named as the keys
        self._set(vectors=tuple(name for name in self.vectors if name != self.loop))
        # Where nothing is inferred, the files need not exist yet.
        with_files = vectors is None or indices is None
        state = resolve_job(self, with_files, infer_vectors=vectors is None, infer_indices=indices is None)
        self._set(vectors=state.vectors, indices=state.declarations.indices, _state=state)

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Job:
        """Read a job from a file.

        Parameters
        ----------
        path
            A job file, whose `files` are relative to its folder, or "-" for standard input. A file of amplitudes
            (`.frm`, `.h`, `.m`, `.wl`, `.wls`) gives a job with inferred names, and only the kinematics that it sets.

        Returns
        -------
        Job
            Its messages name the file.

        Raises
        ------
        InputError
            If the file cannot be read, or holds no valid job with at least one amplitude or file.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "job.toml")
        ...     _ = path.write_text('amplitudes.bubble = "prop(q,0)*prop(q+p,0)"')
        ...     Job.load(path).vectors
        ('p',)
        """
        from .job_file import job_fields

        file = display_name(path)
        if holds_amplitudes(file):
            return Job(files=[glob.escape(file)])
        arguments = job_fields(read_text(path, limits.CHARACTERS), file)
        with reporting_faults(f"{file}: files"):
            arguments["files"] = fields.patterns_of(arguments.get("files", ()), os.path.dirname(path))
        job = built_job(arguments, file)
        if not job.amplitudes and not job.files:
            raise InputError(f"{file}: the job has no amplitude; give some under [amplitudes] or in `files`")
        return job

    def __reduce__(self) -> tuple[Any, ...]:
        if self._basis_of is not None:
            from .basis import basis_job

            return basis_job, (self._basis_of,), self._state.points or None
        arguments = {key.name: getattr(self, key.name) for key in KEYS}
        tables = {key.name: dict(arguments[key.name]) for key in KEYS if key.is_table}
        return built_job, (arguments | tables, self._file, self._trees, self._bare), self._state.points or None

    def __setstate__(self, points: Iterable[Mapping[str, Rational]]) -> None:
        for values in points:
            self._set(_state=at_point(self, values)._state)

    @property
    def _prefix(self) -> str:
        """The start of each message."""
        return f"{self._file}: " if self._file else ""

    def _set(self, **attributes: object) -> None:
        """The one way past `frozen`."""
        for name, value in attributes.items():
            object.__setattr__(self, name, value)

    def _with_state(self, state: JobState) -> Job:
        """A copy that is not resolved again."""
        copy = object.__new__(Job)
        copy._set(**{member.name: getattr(self, member.name) for member in dataclasses.fields(self)})
        copy._set(_state=state)
        return copy


def built_job(
    arguments: Mapping[str, Any], file: str = "", trees: TreeAmplitudes | None = None, bare: BareTexts = _NO_TEXTS
) -> Job:
    """`Job(**arguments)` with what the public constructor does not take: a file for messages, trees, or bare texts."""
    job = object.__new__(Job)
    job._set(_file=file, _trees=trees, _bare=bare)
    Job.__init__(job, **arguments)
    return job
