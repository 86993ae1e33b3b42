"""pyform-reduce export"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..api.formats import FORMATS, write
from ..results.loading import load
from .output import add_output_argument, opened


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("result", metavar="RESULT", help="what `reduce --format json` wrote, or - for standard input")
    parser.add_argument("--format", choices=FORMATS, default="text", metavar="F", help=", ".join(FORMATS))
    parser.add_argument("--prefix", metavar="NAME", help="starts the public names in C and Fortran (default: pyform)")
    add_output_argument(parser)


def run(arguments: Namespace) -> int:
    layers = load(arguments.result)
    with opened(arguments.output) as stream:
        write(layers, arguments.format, stream, arguments.prefix)
    return 0
