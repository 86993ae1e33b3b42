"""The log of a run: each step with its time. `--verbose` shows it, and so does `logging` at the level INFO.

A worker process has no logger of its own. It diverts its steps to the parent, which logs them.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

LOGGER_NAME = "pyform_reduce"


class TimedStep(NamedTuple):
    """A step that is done, and how long it took by the clock on the wall."""

    description: str
    seconds: float
    amplitude: str | None = None  # where the step knows it


StepReceiver = Callable[[TimedStep], None]

_receiver: ContextVar[StepReceiver | None] = ContextVar("receiver", default=None)


@contextmanager
def logged_step(description: str, amplitude: str | None = None) -> Iterator[None]:
    """Logs the description and the time that the block took, if it ends well."""
    start = time.perf_counter()
    yield
    receive = _receiver.get() or log_step
    receive(TimedStep(description, time.perf_counter() - start, amplitude))


@contextmanager
def steps_diverted_to(receiver: StepReceiver) -> Iterator[None]:
    """Within the block, the steps of this thread go to `receiver` in place of the log."""
    token = _receiver.set(receiver)
    try:
        yield
    finally:
        _receiver.reset(token)


def log_step(step: TimedStep, amplitude: str | None = None) -> None:
    """Logs one line. Its record also has the attributes `amplitude`, `step` and `seconds`."""
    if not are_steps_logged():
        return
    import logging

    amplitude = step.amplitude or amplitude
    prefix = "" if amplitude is None else f"{amplitude}: "
    description = step.description.removeprefix(prefix)  # a step may have named its amplitude itself
    attributes = {"amplitude": amplitude, "step": description, "seconds": step.seconds}
    logging.getLogger(LOGGER_NAME).info("%s%s: %.3f s", prefix, description, step.seconds, extra=attributes)


def are_steps_logged() -> bool:
    """Whether the logger is on. It cannot be until `logging` is imported, so a quiet command saves that import."""
    if "logging" not in sys.modules:
        return False
    import logging

    return logging.getLogger(LOGGER_NAME).isEnabledFor(logging.INFO)
