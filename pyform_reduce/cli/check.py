"""`pyform-reduce check`: verify a result against its job."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api.checking import check
from ..api.result import Result
from ..support.steps import logged_step
from .job_arguments import add_job_arguments, job_from
from .selection import add_only_argument, only_from


def configure(parser: ArgumentParser) -> None:
    """Adds the command's arguments."""
    add_job_arguments(parser)
    parser.add_argument("result", nargs="?", metavar="RESULT", help="a JSON result; default: reduce the job")
    add_only_argument(parser)
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="use other random points")


def run(arguments: Namespace) -> int:
    """Prints the report. The exit status is 1 if an amplitude is wrong or missing."""
    if arguments.expression is not None and arguments.result is None:
        arguments.job, arguments.result = None, arguments.job  # with -e, the only file is the result
    result = None
    if arguments.result is not None:
        with logged_step("load the result"):
            result = Result.load(arguments.result)
    job = job_from(arguments)
    report = check(job, result, only=only_from(arguments), seed=arguments.seed, progress=True)
    print(report)
    return 0 if report else 1
