"""What a command says on standard error: its errors, its warnings, and under --verbose its steps."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..support.steps import LOGGER_NAME

PROGRAM = "pyform-reduce"
_CLEAR_LINE = "\r\x1b[K"


def say(message: str) -> None:
    """Writes a line on standard error, if there is one. It goes in one piece, since threads may write at once."""
    if sys.stderr is not None:
        with suppress(OSError):
            sys.stderr.write(message + "\n")
            sys.stderr.flush()


def report(message: str) -> None:
    """Says a line that starts with the program's name. On a terminal it replaces a progress bar, if one is drawn."""
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    wipe = _CLEAR_LINE if on_terminal else ""
    say(f"{wipe}{PROGRAM}: {message}")


@contextmanager
def steps_reported() -> Iterator[None]:
    """Within the block, each step that the package logs is reported."""
    import logging

    class Reporter(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            report(record.getMessage())

    logger, handler = logging.getLogger(LOGGER_NAME), Reporter()
    earlier_level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(earlier_level)
