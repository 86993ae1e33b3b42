"""Amplitudes sent to worker processes, from threads of our own or through the user's executor."""

from __future__ import annotations

import os
import pickle
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, NamedTuple

from ..errors import Error
from ..support.steps import TimedStep, are_steps_logged, log_step
from .cache import code_version
from .cluster import dask_task_is_wanted
from .reducer import Failure, Outcome, RunSetup
from .spares import Spares
from .workers import Task, WorkerPool, WorkerSetup

if TYPE_CHECKING:
    from ..transforms.total import Total
    from .groups import Group

_BYTES_UNDER_WAY = 256 << 20
_TASKS_PER_WORKER = 4  # so that none runs dry while the parent assembles
_IDLE_SECONDS = 2.0

_SHARED_WORKERS = WorkerPool()
"""The workers of all tasks that an executor runs in this process."""

_abandoned_runs: set[str] = set()
"""The runs of this process that ended with tasks under way. An executor's threads cannot be told in another way."""


class Arrival(NamedTuple):
    """An amplitude that is back from its worker."""

    number: int  # its place in the job
    outcome: Outcome


class _Submission(NamedTuple):
    number: int
    name: str
    size: int  # in bytes


class _TaskResult(NamedTuple):
    outcome: Outcome
    unlogged_steps: list[TimedStep]


class Dispatcher:
    """Takes amplitudes by number and gives back their outcomes in any order."""

    def __init__(self, setup: RunSetup, workers: int, executor: Executor | None, spares: Spares) -> None:
        self._worker_setup = _worker_setup(setup, setup.timeout, is_forked=bool(spares))
        self._capacity = _TASKS_PER_WORKER * workers
        self._own_workers = WorkerPool(spares) if executor is None else None
        self._executor = executor or ThreadPoolExecutor(workers, "pyform-reduce")
        self._run_id = os.urandom(8).hex()
        self._under_way: dict[Future[_TaskResult], _Submission] = {}
        self._finished: SimpleQueue[Future[_TaskResult]] = SimpleQueue()

    @property
    def is_full(self) -> bool:
        """Whether enough amplitudes are under way, by their number or by their size."""
        sizes = [submission.size for submission in self._under_way.values()]
        return len(sizes) >= self._capacity or (sum(sizes) > _BYTES_UNDER_WAY and len(sizes) > 1)

    def submit(self, number: int, group: Group) -> None:
        """Sends a group on its way, and returns at once."""
        task, setup = Task(pickle.dumps(group.sources), len(group.sources)), self._worker_setup
        try:
            if self._own_workers is None:
                future = self._executor.submit(_reduce_on_executor, self._run_id, setup, task)
            else:
                future = self._executor.submit(_reduce_on_own_worker, self._own_workers, group.name, setup, task)
        except Exception as error:
            raise Error(f"the executor takes no more work: {type(error).__name__}: {error}") from error
        self._under_way[future] = _Submission(number, group.name, len(task.pickled))
        future.add_done_callback(self._finished.put)

    def take(self, seconds: float) -> Arrival | None:
        """The next amplitude to finish, or None if none does within this time."""
        try:
            future = self._finished.get(timeout=seconds)
        except Empty:
            return None
        submission = self._under_way.pop(future)
        try:
            outcome, steps = future.result()
        except Exception as error:
            reason = f"the executor lost it: {type(error).__name__}: {error}".removesuffix(": ")
            return Arrival(submission.number, Failure(reason))
        for step in steps:
            log_step(step, submission.name)
        return Arrival(submission.number, outcome)

    def close(self) -> None:
        """Drops what is under way, and ends our own workers. The user's executor keeps running."""
        if self._under_way:
            _abandoned_runs.add(self._run_id)
        for future in self._under_way:
            future.cancel()
        if self._own_workers is not None:
            self._own_workers.close()
            self._executor.shutdown()


def multiply_out_in_worker(total: Total, timeout: float | None) -> Outcome:
    """The explicit coefficients of a sum, from a local process that Ctrl-C or the time limit can stop at any point."""
    workers = WorkerPool()
    try:
        return workers.run(_worker_setup(None, timeout), Task(pickle.dumps((total,)), 1), log_step)
    finally:
        workers.close()


def _worker_setup(setup: RunSetup | None, timeout: float | None, is_forked: bool = False) -> WorkerSetup:
    version = None if is_forked else code_version()
    return WorkerSetup(version, pickle.dumps(setup), timeout, sends_steps=are_steps_logged())


def _reduce_on_own_worker(workers: WorkerPool, name: str, setup: WorkerSetup, task: Task) -> _TaskResult:
    """Runs in a thread of the parent, and so can log each step as it ends."""
    return _TaskResult(workers.run(setup, task, partial(log_step, amplitude=name)), [])


def _reduce_on_executor(run_id: str, setup: WorkerSetup, task: Task) -> _TaskResult:
    """May run on another machine, so the steps travel with the outcome.

    An executor's processes are never told that a run is over. Their workers end when no more work comes.
    """

    def is_wanted() -> bool:
        return run_id not in _abandoned_runs and dask_task_is_wanted()

    steps: list[TimedStep] = []
    try:
        return _TaskResult(_SHARED_WORKERS.run(setup, task, steps.append, is_wanted), steps)
    finally:
        _SHARED_WORKERS.end_idle_workers_after(_IDLE_SECONDS)
