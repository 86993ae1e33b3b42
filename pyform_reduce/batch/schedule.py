"""Where each amplitude comes from: the cache, this process, or a worker."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self

from ..formlink.binary import find_form
from ..reading.slow_input import SlowInput
from ..support.progress import Progress
from ..support.steps import TimedStep, log_step, steps_diverted_to
from .cache import Cache
from .reducer import Failure, Outcome, Reducer, RunSetup

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..core.source import Source
    from ..reading.job.survey import Survey
    from .dispatch import Dispatcher

# Workers take about as long to start as a small job takes in all. One that only looks small gets them late.
_SMALL_CHARACTERS = 1000
_SMALL_SECONDS = 0.3
_MOST_THREADS = 8
_WAITING_BYTES = 256 << 20
_WAIT_SECONDS = 0.5


class _Begun(NamedTuple):
    name: str
    cache_key: str


class Schedule:
    """Gets the outcomes of a job's amplitudes. Leaving the block ends every process that it started.

    An amplitude goes by its number in the job. It is begun, then running unless the cache has it, then finished, and
    is handed on when all before it have been.
    """

    def __init__(
        self,
        setup: RunSetup,
        survey: Survey,
        workers: int,
        executor: Executor | None,
        cache: Cache | None,
        progress: Progress,
    ) -> None:
        self.cached = 0  # how many amplitudes the cache had
        self._setup, self._survey, self._workers, self._executor = setup, survey, workers, executor
        self._cache, self._progress = cache, progress
        self._slow_input = SlowInput(setup.declarations)
        self._reducer: Reducer | None = None
        self._dispatcher: Dispatcher | None = None
        self._seconds_here = 0.0  # spent on reducing in this process
        self._begun: dict[int, _Begun] = {}  # all that are not yet handed on
        self._running: dict[int, str] = {}  # their names, the oldest first
        self._finished: dict[int, Outcome] = {}
        self._finished_bytes = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._reducer is not None:
            self._reducer.close()
        if self._dispatcher is not None:
            self._dispatcher.close()

    def outcomes(self, sources: Iterable[Source]) -> Iterator[tuple[str, Outcome]]:
        """Each amplitude's name and outcome, in the order of the job. Only a bounded part of it is in memory."""
        numbered = enumerate(sources)
        has_more = True
        turn = 0  # the number of the next to be handed on
        while has_more or self._begun:
            if self._receive(seconds=0):
                continue
            if has_more and self._has_room(turn):
                entry = next(numbered, None)
                if entry is None:
                    has_more = False
                else:
                    self._begin(*entry)
            elif turn in self._finished:
                outcome = self._finished.pop(turn)
                self._finished_bytes -= _size(outcome)
                yield self._begun.pop(turn).name, outcome
                turn += 1
            else:
                self._receive(_WAIT_SECONDS)

    def _receive(self, seconds: float) -> bool:
        """Takes in one outcome from the workers, and says whether one came within this time."""
        arrival = None if self._dispatcher is None else self._dispatcher.take(seconds)
        if arrival is None:
            return False
        self._finish_running(arrival.number, arrival.outcome)
        return True

    def _has_room(self, turn: int) -> bool:
        """Whether to begin another. Workers are fed before one is handed on, which takes the caller some time."""
        if self._dispatcher is None:
            return turn not in self._finished
        return not self._dispatcher.is_full and self._finished_bytes < _WAITING_BYTES

    def _begin(self, number: int, source: Source) -> None:
        self._begun[number] = _Begun(source.name, source.key)
        cached = self._read_cache(source)
        if cached is not None:
            self.cached += 1
            self._finish(number, cached, from_cache=True)
            return
        self._slow_input.warn_about(source)
        self._running[number] = source.name
        self._show_running()
        amplitudes_left = max(1, len(self._survey.amplitudes) - number)
        if self._dispatcher is None and self._needs_workers(amplitudes_left):
            self._dispatcher = self._new_dispatcher(amplitudes_left)
        if self._dispatcher is None:
            self._finish_running(number, self._reduce_here(source, amplitudes_left))
        else:
            self._dispatcher.submit(number, source)

    def _read_cache(self, source: Source) -> bytes | None:
        if self._cache is None:
            return None
        start = time.monotonic()
        entry = self._cache.get(source.key)
        if entry is not None:
            log_step(TimedStep("read from the cache", time.monotonic() - start), source.name)
        return entry

    def _reduce_here(self, source: Source, amplitudes_left: int) -> Outcome:
        if self._reducer is None:
            self._reducer = Reducer(self._setup_with_threads(amplitudes_left))
        start = time.monotonic()
        with steps_diverted_to(partial(log_step, amplitude=source.name)):
            outcome = self._reducer.reduce(source)
        self._seconds_here += time.monotonic() - start
        return outcome

    def _needs_workers(self, amplitudes_left: int) -> bool:
        options = self._setup.options
        is_unbounded = options.coefficients == "explicit" and not options.summed  # one call into flint can take minutes
        if self._executor is not None or self._setup.timeout is not None or is_unbounded:
            return True  # only a process can always be stopped
        is_small = self._survey.size < _SMALL_CHARACTERS and self._seconds_here < _SMALL_SECONDS
        return min(self._workers, amplitudes_left) > 1 and not is_small

    def _new_dispatcher(self, amplitudes_left: int) -> Dispatcher:
        from .dispatch import Dispatcher

        if self._executor is not None:
            return Dispatcher(self._setup, self._workers, self._executor)
        find_form(self._setup.form)  # if it is missing, that is one error and not one for each amplitude
        return Dispatcher(self._setup_with_threads(amplitudes_left), min(self._workers, amplitudes_left), None)

    def _setup_with_threads(self, amplitudes_left: int) -> RunSetup:
        """Cores that no amplitude of their own keeps busy go to TFORM."""
        cores_each = self._workers // amplitudes_left
        return replace(self._setup, threads=max(1, min(cores_each, _MOST_THREADS)))

    def _finish_running(self, number: int, outcome: Outcome) -> None:
        name = self._running.pop(number)
        self._show_running()
        if not isinstance(outcome, Failure):
            if self._cache is not None:
                self._cache.put(self._begun[number].cache_key, outcome)
        elif not outcome.bad_input and len(self._survey.amplitudes) > 1:
            self._progress.note(f"{name} failed, and the run goes on")
        self._finish(number, outcome, from_cache=False)

    def _finish(self, number: int, outcome: Outcome, from_cache: bool) -> None:
        self._finished[number] = outcome
        self._finished_bytes += _size(outcome)
        self._progress.advance(free=from_cache)

    def _show_running(self) -> None:
        """The oldest is the one that the run waits for."""
        oldest = next(iter(self._running.values()), None)
        self._progress.activity = "" if oldest is None else f"reducing {oldest}"


def _size(outcome: Outcome) -> int:
    return len(outcome) if isinstance(outcome, bytes) else 0
