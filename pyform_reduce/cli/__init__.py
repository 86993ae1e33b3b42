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
from argparse import Action, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module

from ..errors import Error, InputError, InputWarning, SchemeWarning
from ..support.progress import CLEAR_LINE
from ..version import __version__
from .output import say
from .supervisor import continue_under_supervision, stop_signals

_PROGRAM = "pyform-reduce"
_COMMANDS = {
    "reduce": (
        "write amplitudes as linear combinations of scalar integrals",
        "reduce -e 'q(mu)*prop(q,m^2)*prop(q+p,0)'",
        "reduce job.toml --sum --limit",
        "reduce job.toml --format json --output result.json",
    ),
    "check": ("verify a result in exact arithmetic, without the recurrences", "check job.toml result.json"),
    "evaluate": ("give numbers: the Laurent series in ep at a point", "evaluate result.json --at s=125^2 --at m=172.5"),
    "export": ("write a stored result for another program", "export result.json --format latex"),
}
_STATUSES = "exit status: 0 done, 1 a check or an amplitude failed, 2 bad input"


class _Terminated(KeyboardInterrupt):
    """SIGTERM, which is how a batch system ends a job."""


class _Store(Action):
    """argparse's default action, but it warns where a later value replaces an earlier one, as in `-e a -e b`."""

    def __call__(self, parser: ArgumentParser, namespace: Namespace, values: object, option: str | None = None) -> None:
        earlier = getattr(namespace, self.dest, self.default)
        if option is not None and earlier not in (self.default, values):
            warnings.warn(f"{option} is given more than once, and only the last counts", InputWarning, stacklevel=1)
        setattr(namespace, self.dest, values)


def main(argv: Sequence[str] | None = None) -> int:
    """Runs a command and returns its exit status. Without `argv` it is the program itself, and goes on in a fork."""
    try:
        with _surroundings(is_program=argv is None):
            if argv is None and threading.active_count() == 1:
                continue_under_supervision(_report)
            status = _dispatch(list(sys.argv[1:] if argv is None else argv))
            sys.stdout.flush()
            return status
    except KeyboardInterrupt as interrupt:
        _report("interrupted")
        status = 128 + (signal.SIGTERM if isinstance(interrupt, _Terminated) else signal.SIGINT)
        if argv is None:
            os._exit(status)  # all is cleared up, and freeing a large graph piece by piece would take long
        return status
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except Exception as error:
        if os.environ.get("PYFORM_REDUCE_DEBUG") and not isinstance(error, Error):
            raise
        _report(f"error: {_describe(error)}")
        return 2 if isinstance(error, InputError) else 1
    finally:
        _drop_unwritable_output()


def _report(message: str) -> None:
    """On a terminal it replaces a progress bar, if one is drawn."""
    wipe = CLEAR_LINE if sys.stderr is not None and sys.stderr.isatty() else ""
    say(f"{wipe}{_PROGRAM}: {message}")


def _dispatch(words: list[str]) -> int:
    parser = ArgumentParser(
        _PROGRAM,
        description="Reduce one-loop amplitudes to scalar integrals, through FORM.",
        epilog=f"{_examples(*_COMMANDS)}\n\n{_STATUSES}",
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="store_true", help="show the versions of this package and of FORM")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    for name, (summary, *_) in _COMMANDS.items():
        subparser = commands.add_parser(
            name, help=summary, description=summary, epilog=_examples(name), formatter_class=RawDescriptionHelpFormatter
        )
        if words[:1] == [name]:
            subparser.register("action", None, _Store)
            import_module(f".{name}", __package__).configure(subparser)
    try:
        arguments = parser.parse_args(_with_expression_attached(words))
        if not arguments.version and arguments.command is None:
            parser.error(f"choose a command from {', '.join(_COMMANDS)}; --help shows examples")
    except SystemExit as stop:
        return int(stop.code or 0)
    if arguments.version:
        from ..formlink.binary import find_form

        print(f"{_PROGRAM} {__version__}")
        print(find_form().version)
        return 0
    return int(import_module(f".{arguments.command}", __package__).run(arguments))


def _with_expression_attached(words: list[str]) -> list[str]:
    """argparse would take an amplitude that starts with a minus, as a fermion loop does, for an option."""
    attached: list[str] = []
    for word in words:
        if attached[-1:] in (["-e"], ["--expression"]):
            attached[-1] = f"--expression={word}"
        else:
            attached.append(word)
    return attached


def _examples(*names: str) -> str:
    return "examples:" + "".join(f"\n  {_PROGRAM} {example}" for name in names for example in _COMMANDS[name][1:])


def _describe(error: Exception) -> str:
    if isinstance(error, Error | OSError):
        return str(error)
    from ..batch.engine import Failure

    return Failure.of(error).reason


@contextmanager
def _surroundings(is_program: bool) -> Iterator[None]:
    """UTF-8 results whatever the locale, warnings as plain lines, and SIGTERM as orderly as Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    in_main = threading.current_thread() is threading.main_thread()
    previous = {number: signal.signal(number, _interrupt) for number in stop_signals()} if in_main else {}
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)  # imports and algebra make many objects and few cycles
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", SchemeWarning)
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda message, *_, **__: _report(f"warning: {message}")
            yield
    finally:
        gc.set_threshold(*thresholds)
        for number, handler in previous.items():
            signal.signal(number, signal.SIG_IGN if is_program else handler)  # the program only has to exit


def _interrupt(number: int, _: object) -> None:
    """Only once: Ctrl-C comes from the terminal and from the supervisor, and must not cut the clearing up short."""
    for stop in stop_signals():
        signal.signal(stop, lambda *_: None)
    raise _Terminated if number == signal.SIGTERM else KeyboardInterrupt


def _drop_unwritable_output() -> None:
    """Else Python tries again as it exits, and complains."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
