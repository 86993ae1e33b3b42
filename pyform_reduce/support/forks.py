"""Whether this process may fork. Only the command knows all that it holds; a user's program may hold anything."""

from __future__ import annotations

import sys
import threading

_is_allowed = False


def allow_forks() -> None:
    """For the command's own process."""
    global _is_allowed
    _is_allowed = True


def can_fork() -> bool:
    """A fork is safe on Linux, while there is one thread."""
    return _is_allowed and sys.platform == "linux" and threading.active_count() == 1
