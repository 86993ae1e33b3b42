"""A result made ready for one set of given names, and one pass of compiled code over points."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from ctypes import byref
from itertools import chain
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

from ...core.model import Layers
from ...core.structure import Structure
from ...errors import InputError
from ...reading.points.point import Point
from ...transforms.relations import Relations
from ..program import ONE, ZERO, Register
from ..sweeps import RegistersByOrder
from .algebra import RowAlgebra
from .assembly import Routine
from .kinematics import GivenName, KinematicProgram
from .library import compiled_library
from .recording import Recorded
from .tables import BatchTable, MachineTable

_SLOT_BYTES = 32  # four lanes
_MOST_BYTES = 1 << 25  # of the slots of a block, for each thread
_BLOCKS = (16, 8, 4)  # points for which an instruction is decoded once
_MASTER_COSTS = {1: 50, 2: 200, 3: 2000, 4: 5000}  # by the number of lines, in instructions


class PassOutput(NamedTuple):
    """Arrays whose first axis is that of the points."""

    values: NDArray[numpy.complex128]  # [point, row, order]
    errors: NDArray[numpy.float64]  # [point, row]
    digits: NDArray[numpy.int8]
    flags: NDArray[numpy.int8]

    def part(self, start: int, stop: int) -> PassOutput:
        """A view of some of the points."""
        return PassOutput(*(entries[start:stop] for entries in self.arrays))

    @property
    def arrays(self) -> tuple[NDArray[Any], ...]:
        """All four."""
        return self.values, self.errors, self.digits, self.flags


class LowParts(NamedTuple):
    """What extends the given numbers and the values to double-double, and the error of each real or imaginary part."""

    given: NDArray[numpy.float64]
    values: NDArray[numpy.complex128]
    errors: NDArray[numpy.complex128]


class Machine:
    """The instructions for a result and the names that a caller gives.

    Attributes:
        rows: the row of each amplitude and each structure that is left. Equal expressions share one.
        orders: the powers of ep of each row.
        cost: the time of a point, roughly and in instructions.
        moves_masters: for mu2 and then for each given name, whether a master depends on it.
    """

    def __init__(
        self, layers: Layers, relations: Relations, algebra: RowAlgebra, given: Sequence[GivenName], keys: Point
    ) -> None:
        """`keys` has the caller's own spellings, for messages. This adds to the program of `algebra`."""
        try:
            kinematics = KinematicProgram(layers, relations, given)
            shared = kinematics.inputs(algebra.inputs.given, keys)
            self.rows, series = _contracted_rows(algebra, kinematics, shared)
            kinematics.share(shared)
            first_of_masters = len(kinematics.outputs)
            for master in algebra.masters:
                kinematics.add_master(master)
            self.moves_masters = _read_by(
                kinematics, [kinematics.outputs[0], *kinematics.outputs[first_of_masters:]], given
            )
            kinematics.add_tests()
        except ZeroDivisionError:
            raise InputError("the result divides by zero at every point with these names") from None
        highest = -1 if layers.header.stage == "uv" else 0
        self.orders = range(min([-2, *chain.from_iterable(series)]), highest + 1)
        self.row_count = len(series)

        reads = {("x", place): is_complex for place, is_complex in enumerate(kinematics.is_complex)}
        self._kinematics = Routine(kinematics.program, reads, kinematics.outputs, keep_inputs=True)
        reads = {("x", place): self._kinematics.is_complex(1 + place) for place in range(len(shared))}
        reads |= {("m", place): True for place in range(3 * len(algebra.masters))}
        self._algebra = Routine(algebra.program, reads, [row.get(n, ZERO) for row in series for n in self.orders])

        self._masters, self._tests = (array("i", chain(*rows)) for rows in (kinematics.masters, kinematics.tests))
        first, second = self._kinematics.table, self._algebra.table
        size = _SLOT_BYTES * (2 * first.slots + second.slots)
        self.block = next((block for block in _BLOCKS if block * size <= _MOST_BYTES), _BLOCKS[-1])
        self.cost = 4 * first.instruction_count + second.instruction_count + 10 * self.row_count
        self.cost += sum(_MASTER_COSTS[lines] for lines, *_ in kinematics.masters)
        counts = (len(shared), len(kinematics.masters), len(kinematics.tests), self.row_count, len(self.orders))
        addresses = (self._masters.buffer_info()[0], self._tests.buffer_info()[0])
        self._table = MachineTable(first, second, self.block, *counts, *addresses)
        self._run_pass = compiled_library().run_pass

    def empty_output(self, count: int) -> PassOutput:
        """For this many points."""
        return PassOutput(
            numpy.empty((count, self.row_count, len(self.orders)), numpy.complex128),
            numpy.empty((count, self.row_count)),
            numpy.empty(count, numpy.int8),
            numpy.empty(count, numpy.int8),
        )

    def run(
        self, given: NDArray[numpy.float64], output: PassOutput, is_wide: bool, low_parts: LowParts | None = None
    ) -> None:
        """Fills `output`, in double or in double-double precision. Other threads run meanwhile.

        `given` has a column for each point, and a row for each real number: mu2, and then each component of each given
        name, with its imaginary part after it if it is complex.
        """
        arrays: list[Any] = [given, *output, *(low_parts or ())]
        assert all(entries.flags.c_contiguous for entries in arrays)
        batch = BatchTable(given.shape[1], *(entries.ctypes.data for entries in arrays))
        if self._run_pass(byref(self._table), byref(batch), int(is_wide)):
            raise MemoryError


def _contracted_rows(
    algebra: RowAlgebra, kinematics: KinematicProgram, shared: list[Recorded]
) -> tuple[dict[tuple[str, str], int], list[RegistersByOrder]]:
    """Multiplies rows by those factors of their structures that are numbers, and adds what then has one structure.

    The factors become further inputs of the algebra, at the end of `shared`.
    """
    program = algebra.program
    factors: dict[Register, Register] = {ZERO: ZERO, ONE: ONE}  # from the kinematics to the algebra
    contracted: dict[str, tuple[Structure, Recorded]] = {}
    totals: dict[tuple[str, str], RegistersByOrder] = {}
    for amplitude, structure, row in algebra.entries:
        if structure not in contracted:
            contracted[structure] = kinematics.contracted(Structure(structure))
        rest, factor = contracted[structure]
        if factor.register not in factors:
            factors[factor.register] = program.read("x", len(shared))
            shared.append(factor)
        total = totals.setdefault((amplitude, str(rest)), {})
        for order, value in algebra.rows[row].items():
            total[order] = program.add(total.get(order, ZERO), program.multiply(factors[factor.register], value))
    distinct: dict[tuple[tuple[int, Register], ...], int] = {}
    rows = {}
    for key, total in totals.items():
        terms = tuple(sorted((order, value) for order, value in total.items() if value))
        rows[key] = distinct.setdefault(terms, len(distinct))
    return rows, list(map(dict, distinct))


def _read_by(kinematics: KinematicProgram, outputs: Sequence[Register], given: Sequence[GivenName]) -> list[bool]:
    """For mu2 and then for each given name, whether the outputs depend on it."""
    nodes = (kinematics.program.nodes[node] for node in kinematics.program.needed_by(outputs))
    read = {node.left for node in nodes if node.kind == "x"}
    found, start = [0 in read], 1
    for name in given:
        end = start + (4 if name.is_vector else 1)
        found.append(not read.isdisjoint(range(start, end)))
        start = end
    return found
