"""Progress on standard error: a bar with an estimate on a terminal, plain lines in a log."""

from __future__ import annotations

import shutil
import sys
import threading
import time
from contextlib import suppress
from typing import Self

_QUIET_SECONDS = 0.5  # a quicker run shows nothing
_BAR_SECONDS = 0.1
_LINE_SECONDS = 5.0
_LONGEST_SILENCE_SECONDS = 60.0
_BEAT_SECONDS = 0.5
_BAR_WIDTH = 24
CLEAR_LINE = "\r\x1b[K"


def duration(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.1f} s"
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes} min {seconds} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


class Progress:
    """Counts `total` things called `noun`. Within the block, a thread keeps the clock going. Leaving it wipes the bar.

    `activity` says what is being done, and may be set at any time.
    """

    def __init__(self, total: int, noun: str, shown: bool = True) -> None:
        self._total, self._noun, self._shown = total, noun, shown and sys.stderr is not None
        self._terminal = self._shown and sys.stderr.isatty()
        self._done = self._free = self._logged = 0
        self._start = time.monotonic()
        self._due = self._start + (_QUIET_SECONDS if self._terminal else _LINE_SECONDS)
        self._drawn = False
        self.activity = ""
        self._last_line = self._start
        self._lock, self._over = threading.RLock(), threading.Event()
        self._heart = threading.Thread(target=self._beat, name="pyform-reduce progress", daemon=True)

    def __enter__(self) -> Self:
        if self._shown:
            self._heart.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._over.set()
        if self._shown:
            self._heart.join(_BEAT_SECONDS)
        self._write("")

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._start

    def advance(self, count: int = 1, free: bool = False) -> None:
        """Things that came for free, as from a cache, stay out of the estimate. A count of 0 moves the clock."""
        with self._lock:
            self._done += count
            self._free += count * free
            if time.monotonic() >= self._due and (self._terminal or self._has_news()):
                self._show()

    def _beat(self) -> None:
        while not self._over.wait(_BEAT_SECONDS):
            self.advance(0)

    def _has_news(self) -> bool:
        """While the count stands still, lines grow rarer, so that a long run does not flood its log."""
        silence = time.monotonic() - self._last_line
        return self._logged < self._done < self._total or silence >= min(self.seconds / 10, _LONGEST_SILENCE_SECONDS)

    def _show(self) -> None:
        self._due = time.monotonic() + (_BAR_SECONDS if self._terminal else _LINE_SECONDS)
        state = f"{self._done} of {self._total} {self._noun}, {duration(self.seconds)}"
        worked = self._done - self._free
        if worked and self._done < self._total:
            state += f", about {duration(self.seconds / worked * (self._total - self._done))} left"
        if activity := self.activity:
            state += f", {activity}"
        if self._terminal:
            bar = "#" * (_BAR_WIDTH * self._done // max(self._total, 1))
            self._write(f"[{bar:{_BAR_WIDTH}}] {state}"[: shutil.get_terminal_size().columns - 1])
            self._drawn = True
        else:
            self._logged, self._last_line = self._done, time.monotonic()
            self.note(state)

    def note(self, line: str) -> None:
        """A line that stays."""
        self._write(line + "\n")

    def _write(self, text: str) -> None:
        with self._lock:
            if self._shown:
                with suppress(OSError):  # a lost log must not cost the run
                    sys.stderr.write(CLEAR_LINE + text if self._drawn else text)
                    sys.stderr.flush()
            self._drawn = False
