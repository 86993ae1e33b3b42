"""Worker processes, lent to whichever thread has an amplitude to reduce.

A process pool of the standard library would not do: it cannot stop one task, loses all tasks when one worker dies,
outlives a killed parent, and either forks or needs a guard in the user's script. Here a thread of any executor, local
or on a cluster, hands its amplitude to a fresh interpreter and waits.
"""

from __future__ import annotations

import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Pipe

from .cluster import dask_task_is_wanted
from .engine import Failure, Outcome

_GRACE_SECONDS = 0.4  # for a worker to stop its FORM, before it is killed
_LOOK_SECONDS = 0.2
_LINGER_SECONDS = 2.0
_STOPPED = Failure("the run was stopped")
_PROGRAM = (
    "import sys; _, descriptor, version, *sys.path[:] = sys.argv\n"
    f"from {__package__}.worker import serve; serve(int(descriptor), version)"
)


@dataclass(frozen=True)
class WorkerSetup:
    """What a worker is started for. The Setup stays pickled until the worker has checked the version."""

    version: str
    setup: bytes
    timeout: float | None


class _Worker:
    def __init__(self, contract: WorkerSetup) -> None:
        self.contract, self.fit, self._ready = contract, False, False
        self._connection, theirs = Pipe()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, str(theirs.fileno()), contract.version, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
            )

    def reduce(self, source: bytes, is_wanted: Callable[[], bool]) -> Outcome:
        """Leaves `fit` true if the worker can take another amplitude."""
        self.fit, timeout = False, self.contract.timeout
        try:
            if not self._ready:
                self._connection.send_bytes(self.contract.setup)
                if isinstance(refusal := self._connection.recv(), Failure):
                    return refusal
                self._ready = True
            self._connection.send_bytes(source)
            # The worker stops FORM itself. Only being killed stops it in the midst of other work.
            start = time.monotonic()
            while not self._connection.poll(_LOOK_SECONDS):
                if timeout is not None and time.monotonic() - start > timeout + _GRACE_SECONDS:
                    return Failure.timed_out(timeout)
                if not is_wanted():
                    return _STOPPED
            answer: tuple[Outcome, bool] = self._connection.recv()
        except (EOFError, OSError):
            status = self._process.wait()
            how = f"was killed (signal {-status}), perhaps for lack of memory" if status < 0 else "ended early"
            return Failure(f"its worker process {how}")
        outcome, retires = answer
        self.fit = not retires
        return outcome

    def interrupt(self) -> None:
        self._process.terminate()

    def end(self, deadline: float) -> None:
        """Waits for an interrupted worker, and kills it at the deadline."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(max(0, deadline - time.monotonic()))
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        """Only for the thread that holds the worker."""
        _end([self])
        self._connection.close()
        assert self._process.stdin
        self._process.stdin.close()


def _end(workers: list[_Worker]) -> None:
    deadline = time.monotonic() + _GRACE_SECONDS
    for worker in workers:
        worker.interrupt()
    for worker in workers:
        worker.end(deadline)


class WorkerPool:
    """As many workers as there are threads in `reduce` at once. They keep their memos between amplitudes."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._closed = False
        self._timer: threading.Timer | None = None

    def reduce(self, contract: WorkerSetup, source: bytes, is_wanted: Callable[[], bool] = lambda: True) -> Outcome:
        """The work is dropped as soon as `is_wanted` says no."""
        with self._lock:
            if self._closed:
                return _STOPPED
            worker = next((worker for worker in self._idle if worker.contract == contract), None)
            if worker is not None:
                self._idle.remove(worker)
            else:
                try:
                    worker = _Worker(contract)
                except OSError as error:
                    return Failure(f"no worker process can be started: {error}")
            self._busy.add(worker)
        try:
            return worker.reduce(source, is_wanted)
        finally:
            with self._lock:
                self._busy.remove(worker)
                if keep := worker.fit and not self._closed:
                    self._idle.append(worker)
            if not keep:
                worker.close()

    def dismiss_idle(self) -> None:
        with self._lock:
            idle, self._idle = self._idle, []
        _end(idle)
        for worker in idle:
            worker.close()

    def linger(self) -> None:
        """Dismisses the idle workers unless more work comes soon."""
        with self._lock:
            if self._timer is not None:
                self._timer.cancel()
            self._timer = threading.Timer(_LINGER_SECONDS, self.dismiss_idle)
            self._timer.daemon = True
            self._timer.start()

    def close(self) -> None:
        """Ends all workers, so that the threads that wait for them return."""
        with self._lock:
            self._closed, workers = True, [*self._busy, *self._idle]
        _end(workers)
        self.dismiss_idle()


_GUESTS = WorkerPool()

abandoned_runs: set[str] = set()
"""Those of this process that ended with tasks under way, which an executor's threads cannot be told otherwise."""


def reduce_as_guest(run: str, contract: WorkerSetup, source: bytes) -> Outcome:
    """The task for an executor that is not ours, whose processes are never told that a run is over."""
    try:
        return _GUESTS.reduce(contract, source, lambda: run not in abandoned_runs and dask_task_is_wanted())
    finally:
        _GUESTS.linger()
