"""Where a command's results and messages go."""

from __future__ import annotations

import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from ..errors import Error
from ..support.atomic import check_writable, replacing


def add_output_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=_destination, metavar="FILE", help="replace FILE, once all of it is written"
    )


def _destination(name: str) -> Path | None:
    if name == "-":
        return None
    check_writable(Path(name))
    return Path(name)


@contextmanager
def opened(path: Path | None) -> Iterator[TextIO]:
    """The file, or standard output."""
    if path is not None:
        with replacing(path) as stream:
            yield stream
        return
    try:
        yield sys.stdout
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Error(f"cannot write to standard output: {error.strerror}") from None


def say(message: str) -> None:
    """A line on standard error."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(message, file=sys.stderr, flush=True)
