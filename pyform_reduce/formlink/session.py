"""FORM as the other stages see it: a program goes in, and its whole output or a clear error comes out."""

from __future__ import annotations

import re
import shutil
import signal
from pathlib import Path
from typing import Self

from ..errors import FormError
from .binary import find_form
from .buffers import Buffers, overflowed
from .link import FormStopped, Link

_COMPLAINT = re.compile(r"(-->|==>)(?! *Warning)")
_NO_MEMORY = re.compile(r"No memory|Attempted to allocate|Could not start \d+ threads|bad_alloc")
_STATUS = re.compile(r"^exit status (\d+)$", re.MULTILINE)
# FORM's banner, its echo of python-form's own program, and its last words, which are the same for every error.
_NOISE = re.compile(r"T?FORM \d|    |\+\+\+\+|Program terminating|Terminate called|exit status|\s*$")
_SHOWN_LINES = 12
_SHOWN_WIDTH = 200
_FULL_DISK_BYTES = 1 << 20


class FormTimeout(FormError):
    """The session's deadline has passed."""


class FormSession:
    """One FORM process, reused for many programs. A session serves one thread at a time.

    Entering it starts FORM in the background, so that the caller can do other work meanwhile. After an error, or a
    retry with larger buffers, the next program meets a new process.
    """

    def __init__(self, binary: str | None = None, threads: int = 1) -> None:
        self.binary = find_form(binary)
        self.threads = threads
        self.deadline: float | None = None  # on the clock of time.monotonic
        self._buffers = Buffers()
        self._link: Link | None = None

    def __enter__(self) -> Self:
        self._running_link()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends FORM and removes its files."""
        link, self._link = self._link, None
        if link is not None:
            link.close()

    def run(self, program: str) -> str:
        """Runs FORM text and returns what it wrote with "#write <`OUTPUT'> ...".

        The program ends in a `.sort`, never `.end`, and drops its own expressions. It can include the library's
        files by name. The text comes back as FORM wrote it, with its line breaks and backslashes.
        """
        while True:
            link = self._running_link()
            try:
                return self._attempt(link, program)
            except FormStopped as stop:
                if self.threads > 1 and _NO_MEMORY.search(stop.log):  # each thread has buffers of its own
                    self.threads = 1
                    continue
                larger, words = self._buffers.enlarged(), self._buffers.term_words
                if not overflowed(stop.log) or larger is None:
                    self._buffers = Buffers()
                    raise FormError(_explain(stop.log, link.folder.parent, words)) from None
                self._buffers = larger
            except TimeoutError:
                raise FormTimeout("FORM ran out of time and was stopped") from None

    def _attempt(self, link: Link, program: str) -> str:
        """One run. FORM carries on after some errors, so a complaint in its log counts as a stop."""
        try:
            output, log = link.run(program, self.deadline)
            if _COMPLAINT.search(log):
                raise FormStopped(log)
        except BaseException:
            self.close()
            raise
        return output

    def _running_link(self) -> Link:
        if self._link is None:
            threads = [f"-w{self.threads}"] if self.threads > 1 and self.binary.threaded else []
            self._link = Link([*self.binary.command, *threads], self._buffers.settings())
        return self._link


def _explain(log: str, temporary: Path, term_words: int) -> str:
    """The message for a FORM that stopped with this log."""
    status = _STATUS.search(log)
    if status is None and not _COMPLAINT.search(log):
        return "FORM was killed, or its host process was"
    if status is not None and int(status[1]) == 128 + signal.SIGKILL:
        return "FORM was killed (signal 9), which is what the system does when memory runs out"
    lines = [line[:_SHOWN_WIDTH] for line in log.splitlines() if not _NOISE.match(line)]
    said = "".join(f"\n  {line}" for line in lines[-_SHOWN_LINES:])
    if _NO_MEMORY.search(log):
        return "FORM ran out of memory. Under `ulimit -v`, it needs at least 0.6 GB"
    if overflowed(log):
        return f"a term is too large for FORM even with the largest buffers, of {term_words:,} words a term:{said}"
    if re.search("disk full", log, re.IGNORECASE) or shutil.disk_usage(temporary).free < _FULL_DISK_BYTES:
        return f"FORM stopped, and the disk of {temporary} seems full. $TMPDIR can name another folder{said}"
    return f"FORM stopped with an error:{said}" if said else f"FORM stopped early ({log.splitlines()[-1]})"
