"""The program of a worker process. `workers.py` starts it and is the other end of its connection.

The parent sends a RunSetup. The worker answers None when it is ready, or a Failure.
Then the parent sends one task at a time, a tuple of Sources.
The worker answers with each TimedStep, if the run is logged, and last with a WorkerReply.
With None for a RunSetup, the worker starts no FORM, and its task is a tuple of one Total.
"""

from __future__ import annotations

import gc
import os
import pickle
import resource
import signal
import sys
from contextlib import nullcontext
from importlib import import_module
from multiprocessing.connection import Connection
from typing import NamedTuple

from ..support.lifeline import end_with_parent
from ..support.steps import steps_diverted_to
from .cache import code_version
from .reducer import Failure, Outcome, Reducer, multiply_out

_STANDARD_INPUT = 0
_RETIRING_BYTES = 700 << 20  # only a fresh process gives memory back to the system


class WorkerReply(NamedTuple):
    """The last message about a task."""

    outcome: Outcome
    retires: bool  # the worker has grown too large to take another


def serve(descriptor: int, version: str | None, sends_steps: bool) -> None:
    """Works until the parent ends it. `descriptor` is the connection.

    `version` is the parent's `code_version`, or None in a fork of the parent, which has its very code.
    """
    connection = Connection(descriptor)
    reducer = None
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
        signal.signal(signal.SIGTERM, _raise_exit)
        end_with_parent(_STANDARD_INPUT)  # FORM's host then follows us in turn
        gc.set_threshold(100_000)  # the reduction makes many tuples and few cycles
        pickled_setup = connection.recv_bytes()
        if version is not None and version != code_version():
            reason = f"the worker has pyform-reduce {code_version()}, but the run has {version}"
            connection.send(Failure(f"{reason}: install the same on each machine, and restart after an update"))
            return
        try:
            setup = pickle.loads(pickled_setup)
            if setup is not None:
                reducer = Reducer(setup)
                import_module("..reduction.pipeline", __package__)  # before any time limit starts
        except Exception as error:
            connection.send(Failure.of(error))
            return
        connection.send(None)
        with steps_diverted_to(connection.send) if sends_steps else nullcontext():
            _answer_tasks(connection, reducer)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        if reducer is not None:
            reducer.close()
        os._exit(0)  # freeing the memos one by one would take long


def _answer_tasks(connection: Connection, reducer: Reducer | None) -> None:
    work = multiply_out if reducer is None else reducer.reduce
    while True:
        connection.send(WorkerReply(work(*connection.recv()), retires=_peak_bytes() > _RETIRING_BYTES))


def _raise_exit(*_: object) -> None:
    raise SystemExit


def _peak_bytes() -> int:
    """The most memory that this process has held. macOS counts it in bytes, other systems in KiB."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024
