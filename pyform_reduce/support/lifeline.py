"""A process that ends with its parent, however the parent dies and whatever the process is doing."""

from __future__ import annotations

import fcntl
import os
import select
import signal
import sys
import threading


def end_with_parent(descriptor: int) -> None:
    """Makes this process end when its parent does.

    `descriptor` reads a pipe that only the parent holds open, and never writes to.
    Linux sends SIGIO when the pipe closes, which ends even a long call into flint. Elsewhere a thread has to wait
    for the interpreter.
    """
    if sys.platform == "linux":
        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(descriptor, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(descriptor, fcntl.F_SETFL, fcntl.fcntl(descriptor, fcntl.F_GETFL) | os.O_ASYNC)
        poll = select.poll()
        poll.register(descriptor)
        if poll.poll(0):  # it has closed already
            os._exit(1)
    else:
        threading.Thread(target=_wait_for_end, args=[descriptor], daemon=True).start()


def _wait_for_end(descriptor: int) -> None:
    os.read(descriptor, 1)
    os._exit(1)
