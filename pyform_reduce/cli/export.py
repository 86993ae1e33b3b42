"""`pyform-reduce export`: a stored result, written for another program."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api.formats import FORMATS
from ..results.loading import load
from ..support.steps import logged_step
from .output import add_output_argument
from .terminal import write_result


def configure(parser: ArgumentParser) -> None:
    """Adds the command's arguments."""
    parser.add_argument("result", metavar="RESULT", help="what `reduce --format json` wrote, or - for standard input")
    parser.add_argument("--format", choices=FORMATS, default="text", metavar="F", help=", ".join(FORMATS))
    parser.add_argument("--prefix", metavar="NAME", help="starts the public names in C and Fortran (default: pyform)")
    add_output_argument(parser)


def run(arguments: Namespace) -> int:
    """Loads the result and writes it in the chosen format."""
    with logged_step("load the result"):
        layers = load(arguments.result)
    write_result(layers, arguments.format, arguments.output, arguments.prefix)
    return 0
