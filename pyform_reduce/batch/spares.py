"""Workers that the command forks in advance. A fresh interpreter takes as long to load as many jobs take in all."""

from __future__ import annotations

import gc
import os
import signal
import subprocess
import threading
import time
from contextlib import suppress
from importlib import import_module
from typing import IO, TYPE_CHECKING, NamedTuple, NoReturn, Self

from ..support.forks import can_fork
from ..support.steps import are_steps_logged

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_MOST_SPARES = 16
_POLL_SECONDS = 0.002


class ForkedProcess:
    """A child of this process, with the part of `subprocess.Popen` that workers use. `stdin` is its lifeline."""

    def __init__(self, pid: int, stdin: IO[bytes]) -> None:
        self.stdin, self._pid = stdin, pid
        self._status: int | None = None
        self._lock = threading.Lock()  # so that no signal goes to a number that is free again

    def terminate(self) -> None:
        """Sends SIGTERM."""
        self._send(signal.SIGTERM)

    def kill(self) -> None:
        """Sends SIGKILL."""
        self._send(signal.SIGKILL)

    def wait(self, timeout: float | None = None) -> int:
        """The exit status, or minus the signal that ended it. Raises subprocess.TimeoutExpired."""
        start = time.monotonic()
        while True:
            with self._lock:
                if self._status is None:
                    ended, status = os.waitpid(self._pid, os.WNOHANG)
                    self._status = os.waitstatus_to_exitcode(status) if ended else None
                if self._status is not None:
                    return self._status
            if timeout is not None and time.monotonic() - start >= timeout:
                raise subprocess.TimeoutExpired("worker", timeout)
            time.sleep(_POLL_SECONDS)

    def _send(self, number: int) -> None:
        with self._lock:
            if self._status is None:
                os.kill(self._pid, number)


class WorkerProcess(NamedTuple):
    """A process that runs `worker_main.serve`, and the parent's end of its connection."""

    process: subprocess.Popen[bytes] | ForkedProcess
    connection: Connection


class Spares:
    """Up to `count` workers that wait for their setup, or none where a fork is not safe. Leaving ends those left."""

    def __init__(self, count: int = 0) -> None:
        self._count = min(count, _MOST_SPARES)
        self._waiting: list[WorkerProcess] = []

    def __enter__(self) -> Self:
        with suppress(OSError):  # workers that cannot be had now are asked for again, with a message
            while len(self._waiting) < self._count and can_fork():
                self._waiting.append(_forked())
        return self

    def __exit__(self, *exception: object) -> None:
        while spare := self.take():
            spare.process.kill()  # it has no FORM yet
            spare.process.wait()
            spare.connection.close()
            assert spare.process.stdin
            spare.process.stdin.close()

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def take(self) -> WorkerProcess | None:
        """One of them, which is then the caller's to end."""
        return self._waiting.pop() if self._waiting else None


def _forked() -> WorkerProcess:
    from multiprocessing.connection import Pipe

    from . import worker_main  # noqa: F401, so that it is loaded once

    connection, their_end = Pipe()
    lifeline, held_end = os.pipe()
    # Until the child has handlers of its own, a signal would have it run the parent's clearing up.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT, signal.SIGTERM])
    try:
        pid = os.fork()
        if pid == 0:
            _become_worker(their_end.fileno(), lifeline, mask)
    finally:
        their_end.close()
        os.close(lifeline)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return WorkerProcess(ForkedProcess(pid, os.fdopen(held_end, "wb")), connection)


def _become_worker(connection: int, lifeline: int, mask: set[int | signal.Signals]) -> NoReturn:
    """Leaves the child with the descriptors that a fresh worker has, and no others."""
    try:
        import fcntl

        from .worker_main import serve

        gc.freeze()  # the parent's objects are never finalised here
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        connection = fcntl.fcntl(connection, fcntl.F_DUPFD_CLOEXEC, 3)
        os.dup2(lifeline, 0)
        nothing = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nothing, 1)
        os.dup2(nothing, 2)
        os.closerange(3, connection)
        os.closerange(connection + 1, os.sysconf("SC_OPEN_MAX"))
        import_module("..reduction.pipeline", __package__)  # while the parent prepares the tasks
        serve(connection, None, are_steps_logged())
    finally:
        os._exit(1)
