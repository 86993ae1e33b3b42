"""Where each amplitude comes from: the cache, this process, or a worker."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Self

from ..formlink.binary import find_form
from ..reading.slow_input import SlowInput
from ..support.progress import Progress
from .cache import Cache
from .engine import Engine, Failure, Outcome, Setup

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..core.source import Source
    from ..reading.job.job import Survey
    from .pool import Pool

# Workers take about as long to start as a small job takes in all. One that only looks small gets them late.
_SMALL_CHARACTERS = 1000
_SMALL_SECONDS = 0.3
_MOST_THREADS = 8
_WAITING_BYTES = 256 << 20
_TICK_SECONDS = 0.5


class Schedule:
    """Leaving the block ends every process that it started."""

    def __init__(
        self,
        setup: Setup,
        survey: Survey,
        workers: int,
        executor: Executor | None,
        cache: Cache | None,
        progress: Progress,
    ) -> None:
        self._setup, self._survey, self._workers, self._executor = setup, survey, workers, executor
        self._cache, self._progress = cache, progress
        self._engine: Engine | None = None
        self._pool: Pool | None = None
        self._seconds_here = 0.0
        self._open: dict[int, tuple[str, str]] = {}  # name and key of those begun and not yet handed on
        self._running: dict[int, str] = {}  # names of those begun and not yet reduced
        self._slow_input = SlowInput(setup.declarations)
        self._finished: dict[int, Outcome] = {}
        self._waiting_bytes = 0
        self.cached = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        for started in (self._engine, self._pool):
            if started is not None:
                started.close()

    def outcomes(self, sources: Iterable[Source]) -> Iterator[tuple[str, Outcome]]:
        """Each amplitude's name and outcome, in the order of the job. Only a bounded part of it is in memory."""
        numbered, turn, more = enumerate(sources), 0, True
        while more or self._open:
            pool = self._pool
            if pool is not None and (arrived := pool.take(0)):
                self._computed(*arrived)
            elif more and self._has_room(turn):
                if more := (entry := next(numbered, None)) is not None:
                    assert entry is not None
                    self._begin(*entry)
            elif turn in self._finished:
                outcome = self._finished.pop(turn)
                self._waiting_bytes -= _size(outcome)
                yield self._open.pop(turn)[0], outcome
                turn += 1
            elif pool is not None and (arrived := pool.take(_TICK_SECONDS)):
                self._computed(*arrived)

    def _has_room(self, turn: int) -> bool:
        """Workers are fed before the next amplitude is handed on, which takes the caller some time."""
        if self._pool is None:
            return turn not in self._finished
        return not self._pool.full and self._waiting_bytes < _WAITING_BYTES

    def _begin(self, number: int, source: Source) -> None:
        self._open[number] = source.name, source.key
        if self._cache is not None and (data := self._cache.get(source.key)) is not None:
            self.cached += 1
            self._finish(number, data, free=True)
            return
        self._slow_input.warn_about(source)
        self._running[number] = source.name
        self._show_running()
        left = max(1, len(self._survey.amplitudes) - number)
        if self._pool is None and self._needs_pool(left):
            self._start_pool(left)
        if self._pool is not None:
            self._pool.submit(number, source)
            return
        self._engine = self._engine or Engine(self._with_threads(left))
        start = time.monotonic()
        outcome = self._engine.reduce(source)
        self._seconds_here += time.monotonic() - start
        self._computed(number, outcome)

    def _needs_pool(self, left: int) -> bool:
        options = self._setup.options
        unbounded = options.coefficients == "explicit" and not options.summed  # one call into flint can take minutes
        if self._executor is not None or self._setup.timeout is not None or unbounded:
            return True  # only a process can always be stopped
        small = self._survey.size < _SMALL_CHARACTERS and self._seconds_here < _SMALL_SECONDS
        return min(self._workers, left) > 1 and not small

    def _start_pool(self, left: int) -> None:
        from .pool import Pool

        if self._executor is None:
            find_form(self._setup.form)  # one error, not one for each amplitude
            self._pool = Pool(self._with_threads(left), min(self._workers, left), None)
        else:
            self._pool = Pool(self._setup, self._workers, self._executor)

    def _with_threads(self, left: int) -> Setup:
        """Cores that no amplitude of their own keeps busy go to TFORM."""
        return replace(self._setup, threads=max(1, min(self._workers // left, _MOST_THREADS)))

    def _computed(self, number: int, outcome: Outcome) -> None:
        name, key = self._open[number]
        del self._running[number]
        self._show_running()
        if not isinstance(outcome, Failure):
            if self._cache is not None:
                self._cache.put(key, outcome)
        elif not outcome.bad_input and len(self._survey.amplitudes) > 1:
            self._progress.note(f"{name} failed, and the run goes on")
        self._finish(number, outcome, free=False)

    def _show_running(self) -> None:
        """The oldest is the one that the run waits for."""
        oldest = next(iter(self._running.values()), None)
        self._progress.activity = "" if oldest is None else f"reducing {oldest}"

    def _finish(self, number: int, outcome: Outcome, free: bool) -> None:
        self._finished[number] = outcome
        self._waiting_bytes += _size(outcome)
        self._progress.advance(free=free)


def _size(outcome: Outcome) -> int:
    return len(outcome) if isinstance(outcome, bytes) else 0
