"""`pyform-reduce evaluate`: the Laurent series in ep of a job or a stored result, at a point or on a grid."""

from __future__ import annotations

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import TextIO

from ..api.evaluation import DEFAULT_SCALE, Evaluation
from ..api.plot import new_figure
from ..api.result import Result
from ..api.scan import read_axes, run_scan, write_csv
from ..core.structure import WORD
from ..errors import InputError
from ..numerics.laurent import Values, complex_text, part_texts
from ..reading.files import STANDARD_INPUT
from ..reading.job.job import Job
from ..reading.points.point import Assignments
from ..results.calls import scalar_spellings
from ..support.atomic import check_writable
from .job_arguments import add_job_arguments, job_from, refuse_job_options
from .output import add_output_argument, opened, say
from .selection import add_only_argument, only_from

_BEFORE_TEXT = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"  # byte-order marks, the padding of UTF-16, and white space


def configure(parser: ArgumentParser) -> None:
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
    assignments = Assignments(arguments.at)
    if arguments.scan:
        return _scan(arguments, assignments)
    if arguments.plot or arguments.format == "csv":
        raise InputError("--plot and --format csv go with --scan NAME=FROM:TO:COUNT")
    point, is_text = assignments.point(), arguments.format != "json"
    evaluation = _evaluation(arguments, elementary=is_text)
    values = evaluation.at(point)
    with opened(arguments.output) as stream:
        if is_text:
            _write_text(values, scalar_spellings(evaluation.header), stream)
        else:
            _write_json(values, stream)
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
    scan = run_scan(_evaluation(arguments), axes, point, progress=True)
    with opened(arguments.output) as stream:
        write_csv(scan, stream)
    for row, error in scan.errors.items():
        say(f"no value at {', '.join(map('='.join, zip(scan.variables, scan.points[row], strict=True)))}: {error}")
    if arguments.plot and len(scan.errors) < len(scan.points):
        scan.plot(arguments.plot)
    return int(bool(scan.errors))


def _evaluation(arguments: Namespace, elementary: bool = False) -> Evaluation:
    is_result = arguments.expression is None and arguments.job is not None and _holds_json(arguments.job)
    if is_result:
        refuse_job_options(arguments, "a stored result is reduced already, and takes its values from --at")
    source: Job | Result = Result.load(arguments.job) if is_result else job_from(arguments)
    return Evaluation(
        source,
        mu2=arguments.mu2,
        digits=arguments.digits,
        order=arguments.order,
        only=only_from(arguments),
        summed=arguments.sum,
        reduction={"workers": arguments.workers, "cache": arguments.cache, "form": arguments.form},
        elementary=elementary,
    )


def _holds_json(path: str) -> bool:
    """No TOML file starts with a brace. A named pipe cannot be looked into, so its name decides."""
    if path == STANDARD_INPUT:
        start = sys.stdin.buffer.peek(256) if hasattr(sys.stdin.buffer, "peek") else b""
    elif os.path.isfile(path) and os.access(path, os.R_OK):
        with open(path, "rb") as stream:
            start = stream.read(256)
    else:
        return path.endswith(".json")
    return start.lstrip(_BEFORE_TEXT).startswith(b"{")


def _write_text(values: Values, spellings: Mapping[str, str], stream: TextIO) -> None:
    for name, structures in values.items():
        for structure, series in structures.items():
            spelled = WORD.sub(lambda word: spellings.get(word[0], word[0]), structure)
            print(f"{name}:" if structure == "1" else f"{name}, coefficient of {spelled}:", file=stream)
            shown = [order for order in series if any(series.decimals(order))] or [max(series)]
            for order in range(shown[0], max(series) + 1):
                print(f"  ep^{order:<3} {complex_text(series, order)}", file=stream)


def _write_json(values: Values, stream: TextIO) -> None:
    """By hand, because `json` would round the numbers to floats."""

    def table(entries: dict[str, str], indent: str) -> str:
        rows = (f"\n{indent} {json.dumps(key, ensure_ascii=False)}: {value}" for key, value in entries.items())
        return f"{{{','.join(rows)}}}"

    amplitudes = {}
    for name, structures in values.items():
        series = {
            structure: table({str(k): f"[{', '.join(part_texts(terms, k))}]" for k in terms}, "  ")
            for structure, terms in structures.items()
        }
        amplitudes[name] = table(series, " ")
    print(f'{{"amplitudes": {table(amplitudes, "")}}}', file=stream)
