"""Where a command's result goes."""

from __future__ import annotations

import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from ..errors import Error
from ..support.atomic import check_writable, open_replacement


def add_output_argument(parser: ArgumentParser) -> None:
    """Adds --output. A file that cannot be written is refused while the options are read."""
    parser.add_argument(
        "-o", "--output", type=_destination, metavar="FILE", help="replace FILE, once all of it is written"
    )


def _destination(name: str) -> Path | None:
    if name == "-":
        return None
    check_writable(Path(name))
    return Path(name)


@contextmanager
def open_output(path: Path | None) -> Iterator[TextIO]:
    """A stream to the file, which is replaced when the block ends well, or for None to standard output."""
    if path is not None:
        with open_replacement(path) as stream:
            yield stream
        return
    try:
        yield sys.stdout
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Error(f"cannot write to standard output: {error.strerror}") from None
