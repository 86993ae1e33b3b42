"""`pyform-reduce formula`: a job or a stored result in logarithms, or as a series in a scale."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api.formula_sources import FormulaSource
from ..api.formulas import FORMULA_WRITERS, formula_of
from ..reading.points.point import read_point
from ..support.steps import logged_step
from .job_arguments import add_job_arguments, job_or_result
from .output import add_output_argument, open_output
from .selection import add_only_argument, only_from


def configure(parser: ArgumentParser) -> None:
    """Adds the command's arguments."""
    parser.description = "Closed forms through ep^0, or series. JOB may also be a result from `reduce --format json`."
    add_job_arguments(parser)
    add = parser.add_argument
    add("--series", action="append", metavar="SCALE:ORDER", help="as in s:2, 1/M:4 or s,t:2; repeatable")
    add("--at", action="append", default=[], metavar="NAME=VALUE", help="an exact value, or a point file")
    add("--mu2", metavar="VALUE", help="what to put for the squared scale, such as m^2 (default: the symbol mu2)")
    add_only_argument(parser)
    add("--sum", action="store_true", help="add the amplitudes")
    add("--separate-poles", action="store_true", help="tell UV from IR poles, as epUV and epIR; needs a job")
    add("--format", choices=FORMULA_WRITERS, default="text", metavar="F", help=", ".join(FORMULA_WRITERS))
    add_output_argument(parser)
    add = parser.add_argument_group("reducing a job").add_argument
    add("--casimirs", action="store_true", help="write colour factors with CA, CF and TF")
    add("--workers", type=int, metavar="N", help="cores to use (default: all available)")
    add("--cache", default=True, metavar="DIR", help="as for reduce")
    add("--no-cache", action="store_false", dest="cache", help="neither read nor write a cache")
    add("--form", metavar="BINARY", help="as for reduce")


def run(arguments: Namespace) -> int:
    """Reduces a job, puts in the closed forms or series, and writes the formula."""
    with logged_step("read the point"):
        point = read_point(arguments.at)
    reduction = {key: getattr(arguments, key) for key in ("casimirs", "workers", "cache", "form")}
    source = FormulaSource(job_or_result(arguments), only_from(arguments), arguments.sum, reduction)
    formula = formula_of(source, arguments.series, point, arguments.mu2, separate_poles=arguments.separate_poles)
    with logged_step(f"write the formula as {arguments.format}"), open_output(arguments.output) as stream:
        stream.write(formula.export(arguments.format))
    return 0
