"""Dask distributed as an executor."""

from __future__ import annotations

import logging
import sys
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from ..errors import Error, InputError

_CONNECT_SECONDS = 15


def dask_task_is_wanted() -> bool:
    """False in a Dask worker's thread whose task no client waits for. Dask marks such a task, but cannot stop it."""
    distributed = sys.modules.get("distributed")
    if distributed is None:
        return True
    try:
        worker = distributed.get_worker()
        return bool(worker.state.tasks[worker.get_current_task()].state != "cancelled")
    except (ValueError, AttributeError, KeyError):  # this thread is not Dask's
        return True


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """An executor on the workers of a running scheduler, such as tcp://127.0.0.1:8786."""
    try:
        from distributed import Client
    except ImportError:
        raise Error("--scheduler needs Dask: pip install distributed, which is the extra `cluster`") from None
    for name in ("distributed", "distributed.client"):  # they log tracebacks of what they also raise
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"{address!r} is no scheduler address, such as tcp://127.0.0.1:8786: {error}") from None
    except OSError as error:
        raise Error(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
