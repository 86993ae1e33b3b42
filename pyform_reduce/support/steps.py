"""The log of a run: each step with its time. `--verbose` shows it, and so does `logging` at the level INFO."""

from __future__ import annotations

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

LOGGER = logging.getLogger("pyform_reduce")


@contextmanager
def logged_step(description: str) -> Iterator[None]:
    """Logs the description and the time that the block took, if it ends well."""
    start = time.perf_counter()
    yield
    LOGGER.info("%s: %.3f s", description, time.perf_counter() - start)
