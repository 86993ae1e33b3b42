"""The job of a command: a job file, standard input, or amplitudes with the job's keys as options."""

from __future__ import annotations

import glob
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from ..core.schemes import DEFAULT_SCHEME, SCHEMES
from ..errors import InputError
from ..support.steps import logged_step

if TYPE_CHECKING:
    from ..reading.job.job import Job

# Each key of a job, and its option.
_OPTIONS = {
    "loop": "--loop",
    "vectors": "--vectors",
    "indices": "--indices",
    "traces": "--trace",
    "products": "--product",
    "substitutions": "--substitution",
    "propagators": "--propagator",
    "gamma5": "--gamma5",
    "d_dimensional": "--d-dimensional",
    "loop_free": "--loop-free",
    "measure": "--measure",
    "promote": "--promote",
}
# The keys that are tables, and an entry of each for messages.
_TABLE_EXAMPLES = {"products": "p.p=s", "substitutions": "k3=-k1-k2", "propagators": "Den=mass"}


def add_job_arguments(parser: ArgumentParser) -> None:
    """Adds JOB and -e, and an option for each key of a job."""
    parser.add_argument(
        "job", nargs="?", metavar="JOB", help="a job file, a file of amplitudes, or - for standard input"
    )
    group = parser.add_argument_group("without a job file: -e or a file of amplitudes, with the job's keys as options")
    group.add_argument("-e", "--expression", metavar="TEXT", help="the amplitude, in FORM's or FeynCalc's notation")

    def add(key: str, **details: Any) -> None:
        group.add_argument(_OPTIONS[key], dest=key, default=None, **details)

    add("loop", metavar="NAME", help="the loop momentum (default: q)")
    add("vectors", metavar="A,B", help="the other vectors (default: inferred)")
    add("indices", metavar="A,B", help="the Lorentz indices (default: inferred)")
    add("traces", action="append", type=int, metavar="LINE", help="a spin line to trace; repeatable")
    add("products", action="append", metavar="A.B=VALUE", help="a product of vectors; repeatable")
    add("substitutions", action="append", metavar="NAME=VALUE", help="what replaces a symbol or vector; repeatable")
    add("propagators", action="append", metavar="NAME=MASS", help="your propagator, with mass or mass^2; repeatable")
    add("gamma5", metavar="SCHEME", help=f"{', '.join(SCHEMES)} (default: {DEFAULT_SCHEME})")
    add("d_dimensional", action="store_true", help="the vectors are d-dimensional")
    add("loop_free", metavar="keep|zero", help="what a term with no loop is, beside terms with one")
    add("measure", metavar="M", help="loop: d^dq/(i pi^(d/2)) (default); plain: d^dq; physical: d^dq/(2 pi)^d")
    add("promote", action="store_true", help="read FeynCalc's four-dimensional heads as d-dimensional")


def job_from(arguments: Namespace) -> Job:
    """The job that the arguments name or spell out."""
    with logged_step("read the job"):
        return _read_job(arguments)


def _read_job(arguments: Namespace) -> Job:
    from ..reading.files import holds_amplitudes
    from ..reading.job.job import Job

    if (arguments.job is None) == (arguments.expression is None):
        raise InputError("give either a job file or -e EXPRESSION")
    keys = {key: getattr(arguments, key) for key in _OPTIONS if getattr(arguments, key) is not None}
    keys |= {key: _table(key, keys[key]) for key in _TABLE_EXAMPLES if key in keys}
    if arguments.expression is not None:
        return Job(_pasted_amplitudes(arguments.expression) or {"amplitude": arguments.expression}, **keys)
    if holds_amplitudes(arguments.job):
        return Job(files=[glob.escape(arguments.job)], **keys)
    refuse_job_options(arguments, "a job file has a key for it")
    return Job.load(arguments.job)


def refuse_job_options(arguments: Namespace, reason: str) -> None:
    """Raises InputError if a key of a job is given as an option, where `reason` says that it has no place."""
    for key, option in _OPTIONS.items():
        if getattr(arguments, key) is not None:
            raise InputError(f"{option} goes with -e or a file of amplitudes; {reason}")


def _pasted_amplitudes(text: str) -> dict[str, str]:
    """The amplitudes of a printed result, which starts with `name =`. Empty for a plain expression."""
    if "=" not in text:
        return {}
    from ..reading.statements import pasted_sources

    return {source.name: source.text for source in pasted_sources(text)}


def _table(key: str, entries: list[str]) -> dict[str, str]:
    """The entries NAME=VALUE of a repeated option. A name cannot have two values."""
    table: dict[str, str] = {}
    for entry in entries:
        name, equals, value = entry.partition("=")
        if not equals or table.setdefault(name, value) != value:
            option = _OPTIONS[key]
            noun = option.removeprefix("--")
            raise InputError(f"{option} {entry}: give each {noun} once, as in {option} {_TABLE_EXAMPLES[key]}")
    return table
