"""The passes in double and in double-double precision over all points, on several threads."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from .machine import Machine, PassOutput
from .points import PointGrid
from .tables import REFUSED

_PIECE_COST = 4_000_000  # instructions, some milliseconds: Ctrl-C waits for a piece, and threads share them out
_MOST_POINTS = 4096  # of a piece


class CompiledPasses(NamedTuple):
    """The best that compiled code has for each point, and the pass that gave it."""

    output: PassOutput
    passes: NDArray[numpy.int8]


def run_passes(machine: Machine, grid: PointGrid, digits: int, rescue: bool, threads: int | None) -> CompiledPasses:
    """With `rescue`, a point with fewer than `digits` is computed again in double-double."""
    output, passes = machine.empty_output(grid.count), numpy.ones(grid.count, numpy.int8)
    size = _piece_size(machine, grid)

    def run_piece(start: int) -> None:
        stop = min(start + size, grid.count)
        given, own = grid.columns(start, stop), output.part(start, stop)
        machine.run(given, own, is_wide=False)
        if rescue and len(poor := numpy.flatnonzero((own.digits < digits) & (own.flags & REFUSED == 0))):
            better = machine.empty_output(len(poor))
            machine.run(numpy.ascontiguousarray(given[:, poor]), better, is_wide=True)
            is_kept = better.digits >= own.digits[poor]
            for old, new in zip(own.arrays, better.arrays, strict=True):
                old[poor[is_kept]] = new[is_kept]
            passes[start + poor[is_kept]] = 2

    starts = range(0, grid.count, size)
    waiting, stopped = iter(starts), Event()

    def work() -> None:
        try:
            while not stopped.is_set() and (start := next(waiting, None)) is not None:
                run_piece(start)
        finally:  # all pieces are taken, or this thread has an error or Ctrl-C
            stopped.set()

    count = min(threads or _available_cores(), len(starts))
    if count > 1:
        with ThreadPoolExecutor(count - 1) as pool:
            others = [pool.submit(work) for _ in range(count - 1)]
            work()
        for other in others:
            other.result()
    else:
        work()
    return CompiledPasses(output, passes)


def _piece_size(machine: Machine, grid: PointGrid) -> int:
    """Whole blocks, and if they are not too long, whole runs of points with the same masters."""
    unit = grid.run if 1 < grid.run <= 256 else machine.block
    return unit * max(1, min(_PIECE_COST // (machine.cost + 1), _MOST_POINTS) // unit)


def _available_cores() -> int:
    """Those that a batch system or `taskset` leaves us."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
