"""The command line. Internal.

Each command is a module here with `configure(parser)` and `run(arguments)`. Only the chosen one is imported.
"""

from __future__ import annotations

import gc
import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress

from ..errors import Error, InputError, InputWarning, SchemeWarning
from ..support.forks import allow_forks
from ..support.steps import logged_step
from ..version import __version__
from .messages import PROGRAM, report, steps_reported
from .parser import command_module, parse_arguments
from .supervisor import continue_under_supervision, stop_signals


class _Terminated(KeyboardInterrupt):
    """SIGTERM, which is how a batch system ends a job."""


def main(argv: Sequence[str] | None = None) -> int:
    """Runs a command and returns its exit status. Without `argv` it is the program itself, and goes on in a fork."""
    is_program = argv is None
    try:
        with _process_settings(is_program):
            if is_program and threading.active_count() == 1:
                continue_under_supervision(report)
                allow_forks()
            status = _run_command(list(sys.argv[1:] if argv is None else argv))
            sys.stdout.flush()
            return status
    except KeyboardInterrupt as interrupt:
        report("interrupted")
        status = 128 + (signal.SIGTERM if isinstance(interrupt, _Terminated) else signal.SIGINT)
        if is_program:
            os._exit(status)  # all is cleared up, and freeing a large graph piece by piece would take long
        return status
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except Exception as error:
        if os.environ.get("PYFORM_REDUCE_DEBUG") and not isinstance(error, Error):
            raise
        report(f"error: {_describe(error)}")
        return 2 if isinstance(error, InputError) else 1
    finally:
        _drop_unwritable_output()


def _run_command(words: list[str]) -> int:
    try:
        arguments = parse_arguments(words)
    except SystemExit as stop:
        return int(stop.code or 0)
    if arguments.version:
        from ..formlink.binary import find_form

        print(f"{PROGRAM} {__version__}")
        print(find_form().version)
        return 0
    with steps_reported() if arguments.verbose else nullcontext(), logged_step("the whole command"):
        return int(command_module(arguments.command).run(arguments))


def _describe(error: Exception) -> str:
    if isinstance(error, Error | OSError):
        return str(error)
    from ..batch.reducer import Failure

    return Failure.of(error).reason


@contextmanager
def _process_settings(is_program: bool) -> Iterator[None]:
    """UTF-8 results whatever the locale, warnings as plain lines, and SIGTERM as orderly as Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    earlier_handlers = {}
    if threading.current_thread() is threading.main_thread():
        for number in stop_signals():
            earlier_handlers[number] = signal.signal(number, _interrupt)
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)  # imports and algebra make many objects and few cycles
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", SchemeWarning)
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda message, *_, **__: report(f"warning: {message}")
            yield
    finally:
        if is_program:
            gc.freeze()  # else the interpreter looks through all objects for cycles as it exits
        gc.set_threshold(*thresholds)
        for number, handler in earlier_handlers.items():
            signal.signal(number, signal.SIG_IGN if is_program else handler)  # the program only has to exit


def _interrupt(number: int, _: object) -> None:
    """Raises only once: Ctrl-C comes from both terminal and supervisor, and must not cut the clearing up short."""
    for stop in stop_signals():
        signal.signal(stop, lambda *_: None)
    raise _Terminated if number == signal.SIGTERM else KeyboardInterrupt


def _drop_unwritable_output() -> None:
    """Discards what standard output does not take. Else Python tries again as it exits, and complains."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
