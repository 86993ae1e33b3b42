"""A command that always ends soon after Ctrl-C or SIGTERM.

Python handles a signal only between two calls into flint, and one call can take minutes. So the command forks. The
child does the work. The parent only waits: it passes a signal on, and kills a child that does not end in time.
"""

from __future__ import annotations

import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from ..support.atomic import remove_latest_draft
from ..support.lifeline import end_with_parent

_ORDERLY_SECONDS = 0.9  # for the child to end by itself
_ORPHAN_SECONDS = 0.6  # for the processes that it leaves, which notice within 0.2 s
_POLL_SECONDS = 0.01
_PR_SET_CHILD_SUBREAPER = 36  # see prctl(2)


def stop_signals() -> list[int]:
    """Ctrl-C and SIGTERM, unless the caller has us ignore one, as a shell does for a job in the background."""
    return [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) != signal.SIG_IGN]


def continue_under_supervision(report: Callable[[str], None]) -> None:
    """Forks, and returns in the child. The parent exits with the child's status, and reports a child that is killed."""
    stops = stop_signals()
    signal.signal(signal.SIGCHLD, lambda *_: None)  # some systems discard a signal that has no handler
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [*stops, signal.SIGCHLD])
    lifeline, parents_end = os.pipe()
    try:
        child = os.fork()
    except OSError:  # no process to spare: the work may still fit into this one
        child = None
    if child:
        os._exit(_supervise(child, stops, report))
    if child == 0:
        os.close(parents_end)
        end_with_parent(lifeline)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _supervise(child: int, stops: list[int], report: Callable[[str], None]) -> int:
    """Waits until the child ends or a signal tells it to, and returns the command's exit status."""
    while True:
        number = signal.sigwait([*stops, signal.SIGCHLD])
        if number != signal.SIGCHLD:
            return _stop_child(child, number, report)
        status = _status_within(child, 0)
        if status is None:  # it was only stopped or continued
            continue
        if status >= 0:
            return status
        fatal_signal = -status
        remove_latest_draft()
        cause = ", perhaps for lack of memory" if fatal_signal == signal.SIGKILL else ""
        report(f"error: killed by signal {fatal_signal}{cause}")
        return 128 + fatal_signal


def _stop_child(child: int, number: int, report: Callable[[str], None]) -> int:
    """Passes a signal on, kills the child if it is slow to end, and waits for the processes that it leaves."""
    _adopt_orphans()
    os.kill(child, number)
    status = _status_within(child, _ORDERLY_SECONDS)
    if status is None:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    remove_latest_draft()
    deadline = time.monotonic() + _ORPHAN_SECONDS
    with suppress(ChildProcessError):  # none is left
        while _status_within(-1, deadline - time.monotonic()) is not None:
            pass
    if status != 128 + number:  # else the child has said so
        report("interrupted")
    return 128 + number


def _status_within(process: int, seconds: float) -> int | None:
    """The exit status, or minus the signal that ended it. None if it still runs. Process -1 is any child."""
    deadline = time.monotonic() + seconds
    while True:
        ended, status = os.waitpid(process, os.WNOHANG)
        if ended:
            return os.waitstatus_to_exitcode(status)
        if time.monotonic() >= deadline:
            return None
        time.sleep(_POLL_SECONDS)


def _adopt_orphans() -> None:
    """On Linux, workers and FORM whose parent is killed become our children, so that we can wait for them."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
