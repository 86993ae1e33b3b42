"""Amplitudes sent to worker processes, of our own or under the user's executor."""

from __future__ import annotations

import os
import pickle
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING

from ..errors import Error
from .cache import engine_version
from .crew import WorkerPool, WorkerSetup, abandoned_runs, reduce_as_guest
from .engine import Failure, Outcome, Setup

if TYPE_CHECKING:
    from ..core.source import Source
    from ..transforms.total import Total

_BYTES_UNDER_WAY = 256 << 20
_TASKS_PER_WORKER = 4  # so that none runs dry while the parent assembles


def multiplied_out_by_worker(total: Total, timeout: float | None) -> Outcome:
    """In a process of its own on this machine, which an interrupt or the time limit can stop at any point."""
    crew = WorkerPool()
    try:
        return crew.reduce(WorkerSetup(engine_version(), pickle.dumps(None), timeout), pickle.dumps(total))
    finally:
        crew.close()


class Pool:
    """Takes amplitudes by number and gives back their outcomes in any order."""

    def __init__(self, setup: Setup, workers: int, executor: Executor | None) -> None:
        self._contract = WorkerSetup(engine_version(), pickle.dumps(setup), setup.timeout)
        self._capacity = _TASKS_PER_WORKER * workers
        self._crew = WorkerPool() if executor is None else None
        self._executor = executor or ThreadPoolExecutor(workers, "pyform-reduce")
        self._run = os.urandom(8).hex()
        self._task: Callable[[WorkerSetup, bytes], Outcome]
        self._task = self._crew.reduce if self._crew else partial(reduce_as_guest, self._run)
        self._under_way: dict[Future[Outcome], tuple[int, int]] = {}  # number and size
        self._finished: SimpleQueue[Future[Outcome]] = SimpleQueue()

    @property
    def full(self) -> bool:
        sizes = [size for _, size in self._under_way.values()]
        return len(sizes) >= self._capacity or (sum(sizes) > _BYTES_UNDER_WAY and len(sizes) > 1)

    def submit(self, number: int, source: Source) -> None:
        data = pickle.dumps(source)
        try:
            future = self._executor.submit(self._task, self._contract, data)
        except Exception as error:
            raise Error(f"the executor takes no more work: {type(error).__name__}: {error}") from error
        self._under_way[future] = number, len(data)
        future.add_done_callback(self._finished.put)

    def take(self, seconds: float) -> tuple[int, Outcome] | None:
        """The next to finish within this time."""
        try:
            future = self._finished.get(timeout=seconds)
        except Empty:
            return None
        number, _ = self._under_way.pop(future)
        try:
            return number, future.result()
        except Exception as error:
            return number, Failure(f"the executor lost it: {type(error).__name__}: {error}".removesuffix(": "))

    def close(self) -> None:
        if self._under_way:
            abandoned_runs.add(self._run)
        for future in self._under_way:
            future.cancel()
        if self._crew is not None:
            self._crew.close()
            self._executor.shutdown()
