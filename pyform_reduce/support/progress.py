"""Progress on standard error: tqdm's bar on a terminal, plain lines in a log."""

from __future__ import annotations

import shutil
import sys
import threading
import time
from contextlib import suppress
from typing import TYPE_CHECKING, NoReturn, Self

if TYPE_CHECKING:
    from tqdm import tqdm

_QUIET_SECONDS = 0.5  # a quicker run shows nothing, and does not import tqdm
_BAR_SECONDS = 0.1
_LINE_SECONDS = 5.0
_LONGEST_SILENCE_SECONDS = 60.0
_BEAT_SECONDS = 0.5


def duration(seconds: float) -> str:
    """A time in words: "2.5 s", "3 min 20 s" or "1 h 5 min"."""
    if seconds < 60:
        return f"{seconds:.1f} s"
    minutes, seconds = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {seconds} s"
    return f"{minutes // 60} h {minutes % 60} min"


class Progress:
    """Counts `total` things called `noun`. Within the block, a thread keeps the clock going. Leaving it wipes the bar.

    `activity` says what is being done, and may be set at any time. Errors in writing are passed over, because a lost
    log must not cost the run.
    """

    def __init__(self, total: int, noun: str, shown: bool = True) -> None:
        self.activity = ""
        self._total, self._noun = total, noun
        self._done = self._done_for_free = 0
        self._is_shown = shown and sys.stderr is not None
        self._on_terminal = self._is_shown and sys.stderr.isatty()
        self._start = time.monotonic()
        self._next_display = self._start + (_QUIET_SECONDS if self._on_terminal else _LINE_SECONDS)
        self._bar: tqdm[NoReturn] | None = None
        self._last_line_count, self._last_line_time = 0, self._start
        self._lock = threading.RLock()
        self._has_ended = threading.Event()
        self._heartbeat = threading.Thread(target=self._beat, name="pyform-reduce progress", daemon=True)

    def __enter__(self) -> Self:
        if self._is_shown:
            self._heartbeat.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._has_ended.set()
        if self._is_shown:
            self._heartbeat.join(_BEAT_SECONDS)
        with self._lock, suppress(OSError):
            bar, self._bar = self._bar, None
            if bar is not None:
                bar.close()

    @property
    def seconds(self) -> float:
        """The time since the count began."""
        return time.monotonic() - self._start

    def advance(self, count: int = 1, free: bool = False) -> None:
        """Counts things as done. Those that came for `free`, as from a cache, stay out of the estimate."""
        with self._lock:
            self._done += count
            if free:
                self._done_for_free += count
            if not self._is_shown or self._has_ended.is_set() or time.monotonic() < self._next_display:
                return
            if self._on_terminal:
                self._draw_bar()
            elif self._has_news():
                self._write_line()

    def note(self, line: str) -> None:
        """Writes a line that stays. The bar comes back below it."""
        if not self._is_shown:
            return
        with self._lock, suppress(OSError):
            if self._bar is not None:
                self._bar.clear()
            sys.stderr.write(line + "\n")
            sys.stderr.flush()

    def _beat(self) -> None:
        while not self._has_ended.wait(_BEAT_SECONDS):
            self.advance(0)

    def _draw_bar(self) -> None:
        self._next_display = time.monotonic() + _BAR_SECONDS
        with suppress(OSError):
            if self._bar is None:
                self._bar = _new_bar(self._total)
            self._bar.n = self._done
            self._bar.ncols = shutil.get_terminal_size().columns - 1
            self._bar.set_description_str(self._state())

    def _has_news(self) -> bool:
        """While the count stands still, lines grow rarer, so that a long run does not flood its log."""
        if self._last_line_count < self._done < self._total:
            return True
        silence = time.monotonic() - self._last_line_time
        return silence >= min(self.seconds / 10, _LONGEST_SILENCE_SECONDS)

    def _write_line(self) -> None:
        self._last_line_count, self._last_line_time = self._done, time.monotonic()
        self._next_display = self._last_line_time + _LINE_SECONDS
        self.note(self._state())

    def _state(self) -> str:
        """Such as "5 of 10 amplitudes, 30.0 s, about 30.0 s left, reducing box"."""
        parts = [f"{self._done} of {self._total} {self._noun}", duration(self.seconds)]
        computed, left = self._done - self._done_for_free, self._total - self._done
        if computed and left > 0:
            parts.append(f"about {duration(self.seconds / computed * left)} left")
        if self.activity:
            parts.append(self.activity)
        return ", ".join(parts)


def _new_bar(total: int) -> tqdm[NoReturn]:
    """A bar that is followed by its description, and leaves nothing on the screen."""
    from tqdm import tqdm

    class Bar(tqdm):  # type: ignore[type-arg]
        monitor_interval = 0  # the heartbeat does the work of tqdm's own thread

    Bar.set_lock(threading.RLock())  # tqdm's default is a semaphore, which an interrupted command would leak
    rows = shutil.get_terminal_size().lines  # tqdm hides its bar on a terminal that reports no size
    return Bar(total=total, file=sys.stderr, leave=False, nrows=rows, bar_format="|{bar:12}| {desc}")
