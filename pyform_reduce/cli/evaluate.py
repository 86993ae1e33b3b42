"""`pyform-reduce evaluate`: the Laurent series in ep of a job or a stored result, at a point or on a grid."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..api.evaluation import DEFAULT_SCALE
from ..api.plot import new_figure
from ..api.scan import run_scan
from ..api.scan_axes import read_axes
from ..api.scan_compiled import ScanEvaluation
from ..api.scan_table import write_csv
from ..errors import InputError
from ..reading.points.point import Assignments
from ..support.atomic import check_writable
from ..support.steps import logged_step
from .job_arguments import add_job_arguments, job_or_result
from .messages import say
from .output import add_output_argument, open_output
from .selection import add_only_argument, only_from
from .values import write_values_as_json, write_values_as_text


def configure(parser: ArgumentParser) -> None:
    """Adds the command's arguments."""
    parser.description = "The Laurent series in ep at a point. JOB may also be a result from `reduce --format json`."
    add_job_arguments(parser)
    add = parser.add_argument
    add("--at", action="append", default=[], metavar="NAME=VALUE", help="a value, a vector [E,x,y,z], or a point file")
    add("--mu2", default=DEFAULT_SCALE, metavar="VALUE", help="the squared scale (default: the point's mu2, or 1)")
    add("--digits", type=int, default=16, metavar="N", help="significant digits, all of them right (default: 16)")
    add("--order", type=int, default=0, metavar="N", help="the last power of ep (default: 0)")
    add_only_argument(parser)
    add("--sum", action="store_true", help="add the amplitudes")
    add("--format", choices=("text", "json", "csv"), help="default: text, and csv for a scan")
    add_output_argument(parser)
    add = parser.add_argument_group("scans").add_argument
    add("--scan", action="append", metavar="NAME=FROM:TO:COUNT", help="also FROM:TO:COUNT:log and A,B,C; repeatable")
    add("--plot", type=Path, metavar="FILE", help="draw the finite parts against the last scanned variable")
    add = parser.add_argument_group("reducing a job").add_argument
    add("--workers", type=int, metavar="N", help="cores to use (default: all available)")
    add("--cache", default=True, metavar="DIR", help="as for reduce")
    add("--no-cache", action="store_false", dest="cache", help="neither read nor write a cache")
    add("--form", metavar="BINARY", help="as for reduce")


def run(arguments: Namespace) -> int:
    """Evaluates at one point, or with --scan on a grid. The exit status is 1 if a point of the grid is singular."""
    with logged_step("read the point"):
        assignments = Assignments(arguments.at)
    if arguments.scan:
        return _scan(arguments, assignments)
    if arguments.plot or arguments.format == "csv":
        raise InputError("--plot and --format csv go with --scan NAME=FROM:TO:COUNT")
    point = assignments.point()
    is_text = arguments.format != "json"
    evaluation = _prepare_evaluation(arguments, elementary=is_text)
    with logged_step("evaluate at the point"):
        values = evaluation.at(point)
    with logged_step("write the values"), open_output(arguments.output) as stream:
        if is_text:
            write_values_as_text(values, evaluation.header, stream)
        else:
            write_values_as_json(values, stream)
    return 0


def _scan(arguments: Namespace, point: Assignments) -> int:
    if arguments.format not in (None, "csv"):
        raise InputError(f"a scan is written as CSV, not with --format {arguments.format}")
    for text in arguments.scan:
        if "=" not in text:
            raise InputError(f"--scan {text}: expected NAME=FROM:TO:COUNT")
    axes = read_axes(text.split("=", 1) for text in arguments.scan)
    if arguments.plot:  # fail before the work is done
        check_writable(arguments.plot)
        new_figure(arguments.plot)
    scan = run_scan(_prepare_evaluation(arguments), axes, point, progress=True)
    with logged_step("write the values"), open_output(arguments.output) as stream:
        write_csv(scan, stream)
    for row, error in scan.errors.items():
        coordinates = [f"{name}={value}" for name, value in zip(scan.variables, scan.points[row], strict=True)]
        say(f"no value at {', '.join(coordinates)}: {error}")
    if arguments.plot and len(scan.errors) < len(scan.points):
        with logged_step("draw the plot"):
            scan.plot(arguments.plot)
    return 1 if scan.errors else 0


def _prepare_evaluation(arguments: Namespace, elementary: bool = False) -> ScanEvaluation:
    """The stored result, or the job after its reduction, made ready for any number of points."""
    source = job_or_result(arguments)
    with logged_step("prepare the evaluation"):
        return ScanEvaluation(
            source,
            mu2=arguments.mu2,
            digits=arguments.digits,
            order=arguments.order,
            only=only_from(arguments),
            summed=arguments.sum,
            reduction={"workers": arguments.workers, "cache": arguments.cache, "form": arguments.form},
            elementary=elementary,
        )
