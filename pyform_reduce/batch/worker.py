"""The program of a worker process. `crew.py` starts it and is the other end of its connection."""

from __future__ import annotations

import gc
import os
import pickle
import resource
import signal
import sys
from importlib import import_module
from multiprocessing.connection import Connection

from ..support.lifeline import end_with_parent
from .cache import engine_version
from .engine import Engine, Failure, multiplied_out

_RETIRING_BYTES = 700 << 20


def serve(descriptor: int, version: str) -> None:
    """Receives a Setup and answers None, then answers each Source with its outcome and whether it retires.

    With None for a Setup, it starts no FORM and takes a Total in place of a Source.
    """
    connection, engine = Connection(descriptor), None
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
        signal.signal(signal.SIGTERM, _leave)
        end_with_parent(sys.stdin.fileno())  # FORM's host then follows us in turn
        gc.set_threshold(100_000)  # the reduction makes many tuples and few cycles
        setup = connection.recv_bytes()
        if version != engine_version():
            reason = f"the worker has pyform-reduce {engine_version()}, but the run has {version}"
            connection.send(Failure(f"{reason}: install the same on each machine, and restart after an update"))
            return
        try:
            if (settings := pickle.loads(setup)) is not None:
                engine = Engine(settings)
                import_module("..reduction.pipeline", __package__)  # before any time limit starts
        except Exception as error:
            connection.send(Failure.of(error))
            return
        connection.send(None)
        work = multiplied_out if engine is None else engine.reduce
        while True:
            connection.send((work(connection.recv()), _peak_bytes() > _RETIRING_BYTES))
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        if engine is not None:
            engine.close()
        os._exit(0)  # freeing the memos one by one would take long


def _leave(*_: object) -> None:
    raise SystemExit


def _peak_bytes() -> int:
    """The memos only grow, so a fresh process is what keeps memory flat."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
