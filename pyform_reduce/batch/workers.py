"""Worker processes, lent to whichever thread has an amplitude to reduce.

A process pool of the standard library would not do: it cannot stop one task, loses all tasks when one worker dies,
outlives a killed parent, and either forks or needs a guard in the user's script. Here a thread of any executor, local
or on a cluster, hands its amplitude to a fresh interpreter and waits. `worker_main.py` describes their messages.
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
from typing import NamedTuple

from ..support.steps import StepReceiver, TimedStep
from .cache import code_version
from .reducer import Failure, Outcome
from .spares import Spares, WorkerProcess
from .worker_main import WorkerReply

_GRACE_SECONDS = 0.4  # for a worker to stop its FORM, before it is killed
_POLL_SECONDS = 0.2
_STOPPED = Failure("the run was stopped")
_PROGRAM = (
    "import sys; _, descriptor, version, sends_steps, *sys.path[:] = sys.argv\n"
    f"from {__package__}.worker_main import serve; serve(int(descriptor), version, sends_steps == 'True')"
)


@dataclass(frozen=True)
class WorkerSetup:
    """What a worker is started for. Only tasks with an equal setup can share a worker."""

    version: str | None  # of the run's code; None saves its digest where workers are forked
    pickled_run_setup: bytes  # not unpickled until the worker has checked the version
    timeout: float | None
    sends_steps: bool


class Task(NamedTuple):
    """What a worker is sent."""

    pickled: bytes
    amplitudes: int  # each of which may take the time limit


class _Worker:
    """The parent's handle on one worker process."""

    def __init__(self, setup: WorkerSetup, spare: WorkerProcess | None) -> None:
        self.setup = setup
        self.is_reusable = False  # its last task ended in order, and it can take another
        self._is_set_up = False
        self._process, self._connection = spare or _spawned(setup)

    def run(self, task: Task, on_step: StepReceiver, is_wanted: Callable[[], bool]) -> Outcome:
        """Sends a task, and waits for its outcome."""
        self.is_reusable = False
        try:
            if not self._is_set_up:
                self._connection.send_bytes(self.setup.pickled_run_setup)
                refusal: Failure | None = self._connection.recv()
                if refusal is not None:
                    return refusal
                self._is_set_up = True
            self._connection.send_bytes(task.pickled)
            return self._await_outcome(task, on_step, is_wanted)
        except (EOFError, OSError):
            status = self._process.wait()
            how = f"was killed (signal {-status}), perhaps for lack of memory" if status < 0 else "ended early"
            return Failure(f"its worker process {how}")

    def _await_outcome(self, task: Task, on_step: StepReceiver, is_wanted: Callable[[], bool]) -> Outcome:
        """At the time limit the worker stops FORM itself. Only being killed stops it in the midst of other work."""
        start, timeout = time.monotonic(), self.setup.timeout
        while True:
            if self._connection.poll(_POLL_SECONDS):
                message: TimedStep | WorkerReply = self._connection.recv()
                if isinstance(message, WorkerReply):
                    self.is_reusable = not message.retires
                    return message.outcome
                on_step(message)
            if timeout is not None and time.monotonic() - start > timeout * task.amplitudes + _GRACE_SECONDS:
                return Failure.timed_out(timeout)
            if not is_wanted():
                return _STOPPED

    def ask_to_end(self) -> None:
        """Sends SIGTERM, on which the worker ends its FORM and exits."""
        self._process.terminate()

    def wait_or_kill(self, deadline: float) -> None:
        """Waits for the process to end, and kills it at the deadline."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(max(0, deadline - time.monotonic()))
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        """Ends the process and closes its pipes. Only the thread that holds the worker may call this."""
        _end_processes([self])
        self._connection.close()
        assert self._process.stdin
        self._process.stdin.close()


def _spawned(setup: WorkerSetup) -> WorkerProcess:
    connection, their_end = Pipe()
    with their_end:
        arguments = [their_end.fileno(), setup.version or code_version(), setup.sends_steps, *sys.path]
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, *map(str, arguments)],
            stdin=subprocess.PIPE,  # its lifeline
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[their_end.fileno()],
        )
    return WorkerProcess(process, connection)


def _end_processes(workers: list[_Worker]) -> None:
    """All are asked first, so that they share one period of grace."""
    deadline = time.monotonic() + _GRACE_SECONDS
    for worker in workers:
        worker.ask_to_end()
    for worker in workers:
        worker.wait_or_kill(deadline)


class WorkerPool:
    """As many workers as there are threads in `run` at once. They keep their memos between amplitudes."""

    def __init__(self, spares: Spares | None = None) -> None:
        self._spares = spares or Spares()
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._is_closed = False
        self._idle_timer: threading.Timer | None = None

    def run(
        self, setup: WorkerSetup, task: Task, on_step: StepReceiver, is_wanted: Callable[[], bool] = lambda: True
    ) -> Outcome:
        """Has a worker do a pickled task. Its steps go to `on_step`, and it is dropped once `is_wanted` says no."""
        worker = self._borrow(setup)
        if isinstance(worker, Failure):
            return worker
        try:
            return worker.run(task, on_step, is_wanted)
        finally:
            self._give_back(worker)

    def end_idle_workers_after(self, seconds: float) -> None:
        """Ends the workers that are idle by then. Another call before that puts it off."""
        with self._lock:
            if self._idle_timer is not None:
                self._idle_timer.cancel()
            self._idle_timer = threading.Timer(seconds, self._end_idle_workers)
            self._idle_timer.daemon = True
            self._idle_timer.start()

    def close(self) -> None:
        """Ends all workers, so that the threads that wait for them return."""
        with self._lock:
            self._is_closed = True
            workers = [*self._busy, *self._idle]
        _end_processes(workers)
        self._end_idle_workers()

    def _borrow(self, setup: WorkerSetup) -> _Worker | Failure:
        """An idle worker with this setup, or else a new one."""
        with self._lock:
            if self._is_closed:
                return _STOPPED
            worker = next((worker for worker in self._idle if worker.setup == setup), None)
            if worker is not None:
                self._idle.remove(worker)
            else:
                try:
                    worker = _Worker(setup, self._spares.take())
                except OSError as error:
                    return Failure(f"no worker process can be started: {error}")
            self._busy.add(worker)
            return worker

    def _give_back(self, worker: _Worker) -> None:
        with self._lock:
            self._busy.remove(worker)
            if worker.is_reusable and not self._is_closed:
                self._idle.append(worker)
                return
        worker.close()

    def _end_idle_workers(self) -> None:
        with self._lock:
            idle, self._idle = self._idle, []
        _end_processes(idle)
        for worker in idle:
            worker.close()
