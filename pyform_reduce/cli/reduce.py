"""pyform-reduce reduce"""

from __future__ import annotations

import warnings
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import get_args

from ..api.formats import FORMATS, write
from ..api.reduction import Coefficients, IncompleteError, reduce
from ..api.result import Result, layers_of
from ..errors import InputError, InputWarning
from ..reading.job.job import Job, declarations_of, sources, survey
from ..support.progress import Progress
from .job_arguments import add_job_arguments, job_from
from .output import add_output_argument, opened, say
from .selection import add_only_argument, only_from

_PASSED_ON = ("sum", "limit", "uv", "pv", "minimal", "coefficients", "workers", "cache", "form", "timeout")
_IF_EMPTY = {"cache": "no cache is used", "form": "the default FORM is used", "scheduler": "the run stays local"}


def configure(parser: ArgumentParser) -> None:
    add_job_arguments(parser)
    add_only_argument(parser)
    parser.add_argument("--format", choices=FORMATS, default="text", metavar="F", help=", ".join(FORMATS))
    add_output_argument(parser)
    parser.add_argument(
        "--emit-form", type=Path, metavar="DIR", help="also write a program that plain FORM runs to the same result"
    )

    what = parser.add_argument_group("what to compute")
    what.add_argument("--sum", action="store_true", help="add the amplitudes")
    stage = what.add_mutually_exclusive_group()
    stage.add_argument("--limit", action="store_true", help="take d -> 4: A0 to D0 and the rational term")
    stage.add_argument("--uv", action="store_true", help="only the coefficient of the UV pole 1/ep")
    stage.add_argument("--pv", action="store_true", help="stop at Passarino-Veltman coefficients")
    what.add_argument("--minimal", action="store_true", help="also reduce masters whose Cayley determinant vanishes")
    what.add_argument(
        "--coefficients",
        choices=get_args(Coefficients),
        default="auto",
        help="rational functions, or layers of definitions (auto: explicit where that is cheap and short)",
    )

    how = parser.add_argument_group("how to run")
    how.add_argument("--workers", type=int, metavar="N", help="cores to use (default: all available)")
    how.add_argument("--scheduler", metavar="ADDRESS", help="run on the workers of this Dask scheduler")
    how.add_argument("--timeout", type=float, metavar="SECONDS", help="give up on an amplitude after this long")
    cache = how.add_mutually_exclusive_group()
    cache.add_argument(
        "--cache", default=True, metavar="DIR", help="default: $PYFORM_REDUCE_CACHE, else ~/.cache/pyform-reduce"
    )
    cache.add_argument("--no-cache", action="store_false", dest="cache", help="neither read nor write a cache")
    how.add_argument("--form", metavar="BINARY", help="default: $FORM, else the FORM that came with this package")


def run(arguments: Namespace) -> int:
    for option, consequence in _IF_EMPTY.items():
        if getattr(arguments, option) == "":  # as from a shell variable that is not set
            warnings.warn(f"--{option} is empty, so {consequence}", InputWarning, stacklevel=1)
    job, only = job_from(arguments), only_from(arguments)
    if arguments.emit_form is not None:
        _emit(job, only, arguments)
    options = {name: getattr(arguments, name) for name in _PASSED_ON}
    try:
        with ExitStack() as stack:
            if arguments.scheduler:
                from ..batch.cluster import connected

                options["executor"] = stack.enter_context(connected(arguments.scheduler))
            result = reduce(job, only=only, progress=True, **options)
    except IncompleteError as error:
        say(str(error))
        if error.result is not None:
            _write(error.result, arguments)
        return 1
    _write(result, arguments)
    return 0


def _emit(job: Job, only: list[str] | None, arguments: Namespace) -> None:
    for option in ("limit", "uv", "pv", "minimal"):
        if getattr(arguments, option):
            raise InputError(f"--emit-form writes the reduction that is exact in d, and does not go with --{option}")
    from ..core.options import Options
    from ..export.program import emit_form
    from ..formlink.session import FormSession

    options = Options(coefficients=arguments.coefficients, chiral=survey(job, only).chiral, summed=arguments.sum)
    if arguments.timeout is not None:
        message = "--timeout does not limit --emit-form, only the reduction that follows it"
        warnings.warn(message, InputWarning, stacklevel=1)
    with Progress(1, "programs") as meter, FormSession(arguments.form) as session:
        meter.activity = f"writing {arguments.emit_form}"
        emit_form(sources(job, only), declarations_of(job), options, session, arguments.emit_form)


def _write(result: Result, arguments: Namespace) -> None:
    with opened(arguments.output) as stream:
        write(layers_of(result), arguments.format, stream)
