"""Where each amplitude comes from: the cache, this process, or a worker."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Self

from ..formlink.binary import find_form
from ..reading.slow_input import SlowInput
from ..support.progress import Progress
from ..support.steps import TimedStep, log_step, steps_diverted_to
from .cache import Cache
from .groups import Group, one_by_one
from .reducer import Failure, Outcome, Reducer, RunSetup
from .spares import Spares

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..reading.job.survey import Survey
    from .dispatch import Dispatcher

# Workers take about as long to start as a small job takes in all. One that only looks small gets them late.
_SMALL_CHARACTERS = 1000
_SMALL_SECONDS = 0.3
_LARGE_CHARACTERS = 5_000_000  # a fork would keep such a job in its memory, and its start does not count
_MOST_THREADS = 8
_WAITING_BYTES = 256 << 20
_WAIT_SECONDS = 0.5


class Schedule:
    """Gets the outcomes of a job's amplitudes. Leaving the block ends every process that it started.

    A group goes by the number of its turn. It is begun, then running unless the cache has it, then finished, and is
    handed on when all before it have been. If several amplitudes fail together, each gets a turn of its own, so that
    a failure names just those that cause it.
    """

    def __init__(
        self,
        setup: RunSetup,
        survey: Survey,
        workers: int,
        executor: Executor | None,
        cache: Cache | None,
        progress: Progress,
        spares: Spares,
    ) -> None:
        self.cached = 0  # how many amplitudes the cache had
        self._setup, self._survey, self._workers, self._executor = setup, survey, workers, executor
        self._cache, self._progress, self._spares = cache, progress, spares
        self._slow_input = SlowInput(setup.declarations)
        self._reducer: Reducer | None = None
        self._dispatcher: Dispatcher | None = None
        self._seconds_here = 0.0  # spent on reducing in this process
        self._begun: dict[int, tuple[str, ...]] = {}  # the names of all that are not yet handed on
        self._running: dict[int, Group] = {}  # the oldest first
        self._second_tries: deque[Group] = deque()
        self._amplitudes_left = len(survey.amplitudes)  # that are not yet begun
        self._finished: dict[int, Outcome | None] = {}  # None for a group that is tried again
        self._finished_bytes = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._reducer is not None:
            self._reducer.close()
        if self._dispatcher is not None:
            self._dispatcher.close()

    def outcomes(self, groups: Iterable[Group]) -> Iterator[tuple[tuple[str, ...], Outcome]]:
        """Each group's names and outcome, in their order. Only a bounded part of the job is in memory."""
        waiting, numbers = iter(groups), count()
        has_more = True
        turn = 0  # the number of the next to be handed on
        while has_more or self._second_tries or self._begun:
            if self._receive(seconds=0):
                continue
            if self._second_tries and self._has_room(turn):
                self._begin(next(numbers), self._second_tries.popleft())
            elif has_more and self._has_room(turn):
                group = next(waiting, None)
                if group is None:
                    has_more = False
                else:
                    self._begin(next(numbers), group)
            elif turn in self._finished:
                outcome, names = self._finished.pop(turn), self._begun.pop(turn)
                self._finished_bytes -= _size(outcome)
                if outcome is not None:
                    yield names, outcome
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

    def _begin(self, number: int, group: Group) -> None:
        self._begun[number] = group.names
        amplitudes_left = max(1, self._amplitudes_left)
        self._amplitudes_left -= len(group.sources)
        cached = self._read_cache(group)
        if cached is not None:
            self.cached += len(group.sources)
            self._finish(number, cached, from_cache=True)
            return
        self._slow_input.warn_about(max(group.sources, key=lambda source: len(source.text)))
        self._running[number] = group
        self._show_running()
        tasks_left = max(1, amplitudes_left - len(group.sources) + 1)  # at most
        if self._dispatcher is None and self._needs_workers(tasks_left):
            self._dispatcher = self._new_dispatcher(tasks_left)
        if self._dispatcher is None:
            self._finish_running(number, self._reduce_here(group, tasks_left))
        else:
            self._dispatcher.submit(number, group)

    def _read_cache(self, group: Group) -> bytes | None:
        if self._cache is None:
            return None
        start = time.monotonic()
        entry = self._cache.get(group.key)
        if entry is not None:
            log_step(TimedStep("read from the cache", time.monotonic() - start), group.name)
        return entry

    def _reduce_here(self, group: Group, tasks_left: int) -> Outcome:
        if self._reducer is None:
            self._reducer = Reducer(self._setup_with_threads(tasks_left))
        start = time.monotonic()
        with steps_diverted_to(partial(log_step, amplitude=group.name)):
            outcome = self._reducer.reduce(*group.sources)
        self._seconds_here += time.monotonic() - start
        return outcome

    def _needs_workers(self, tasks_left: int) -> bool:
        options = self._setup.options
        is_unbounded = options.coefficients == "explicit" and not options.summed  # one call into flint can take minutes
        if self._executor is not None or self._setup.timeout is not None or is_unbounded:
            return True  # only a process can always be stopped
        is_small = self._survey.size < _SMALL_CHARACTERS and self._seconds_here < _SMALL_SECONDS
        return min(self._workers, tasks_left) > 1 and not is_small

    def _new_dispatcher(self, tasks_left: int) -> Dispatcher:
        from .dispatch import Dispatcher

        if self._executor is not None:
            return Dispatcher(self._setup, self._workers, self._executor, self._spares)
        find_form(self._setup.form)  # if it is missing, that is one error and not one for each amplitude
        return Dispatcher(self._setup_with_threads(tasks_left), min(self._workers, tasks_left), None, self._spares)

    def _setup_with_threads(self, tasks_left: int) -> RunSetup:
        """Cores that no amplitude of their own keeps busy go to TFORM."""
        cores_each = self._workers // tasks_left
        return replace(self._setup, threads=max(1, min(cores_each, _MOST_THREADS)))

    def _finish_running(self, number: int, outcome: Outcome) -> None:
        group = self._running.pop(number)
        self._show_running()
        if not isinstance(outcome, Failure):
            if self._cache is not None:
                self._cache.put(group.key, outcome)
        elif len(group.sources) > 1:
            self._second_tries += one_by_one(group.sources)
            self._amplitudes_left += len(group.sources)
            self._finished[number] = None
            return
        elif not outcome.bad_input and len(self._survey.amplitudes) > 1:
            self._progress.note(f"{group.name} failed, and the run goes on")
        self._finish(number, outcome, from_cache=False)

    def _finish(self, number: int, outcome: Outcome, from_cache: bool) -> None:
        self._finished[number] = outcome
        self._finished_bytes += _size(outcome)
        self._progress.advance(len(self._begun[number]), free=from_cache)

    def _show_running(self) -> None:
        """The oldest is the one that the run waits for."""
        oldest = next(iter(self._running.values()), None)
        self._progress.activity = "" if oldest is None else f"reducing {oldest.name}"


def spare_workers(survey: Survey, workers: int) -> Spares:
    """Those that a job is likely to need at once. They have to be forked before any thread starts."""
    needed = min(workers, len(survey.amplitudes))
    return Spares(needed if needed > 1 and _SMALL_CHARACTERS <= survey.size < _LARGE_CHARACTERS else 0)


def _size(outcome: Outcome | None) -> int:
    return len(outcome) if isinstance(outcome, bytes) else 0
