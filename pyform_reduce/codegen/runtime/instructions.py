"""All tables of compiled code for a result and one set of given names. This needs neither NumPy nor a compiler."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from itertools import chain

from ...core.model import Layers
from ...core.stages import STAGES
from ...core.structure import Structure
from ...errors import InputError
from ...reading.points.point import Point
from ...transforms.relations import Relations
from ..program import ONE, ZERO, Register
from ..sweeps import RegistersByOrder
from .algebra import RowAlgebra
from .assembly import Routine
from .kinematics import GivenName, KinematicProgram
from .recording import Recorded

_SLOT_BYTES = 32  # four lanes
_MOST_BYTES = 1 << 25  # of the slots of a block, for each thread
_BLOCKS = (16, 8, 4)
_MASTER_COSTS = {1: 50, 2: 200, 3: 2000, 4: 5000}  # by the number of lines, in instructions


class Instructions:
    """What a `machine` of c/tables.h holds.

    Attributes:
        kinematics, algebra: the two routines.
        masters, tests: their tables, row after row.
        shared: how many outputs of the kinematics are inputs of the algebra.
        block: the points for which an instruction is decoded once.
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
            for master in algebra.masters:
                kinematics.add_master(master)
            scale, of_masters = kinematics.outputs[0], kinematics.outputs[1 + len(shared) :]
            self.moves_masters = _read_by(kinematics, [scale, *of_masters], given)
            kinematics.add_tests()
        except ZeroDivisionError:
            raise InputError("the result divides by zero at every point with these names") from None
        highest = -1 if STAGES[layers.header.stage].is_pole else 0
        self.orders = range(min([-2, *chain.from_iterable(series)]), highest + 1)
        self.shared, self.row_count = len(shared), len(series)
        self.master_count, self.test_count = len(kinematics.masters), len(kinematics.tests)
        self.masters, self.tests = (array("i", chain(*rows)) for rows in (kinematics.masters, kinematics.tests))

        reads = {("x", place): is_complex for place, is_complex in enumerate(kinematics.is_complex)}
        self.kinematics = Routine(kinematics.program, reads, kinematics.outputs, keep_inputs=True)
        reads = {("x", place): self.kinematics.is_complex(1 + place) for place in range(len(shared))}
        reads |= {("m", place): True for place in range(3 * len(algebra.masters))}
        self.algebra = Routine(algebra.program, reads, [row.get(n, ZERO) for row in series for n in self.orders])

        size = _SLOT_BYTES * (2 * self.kinematics.slots + self.algebra.slots)
        self.block = next((block for block in _BLOCKS if block * size <= _MOST_BYTES), _BLOCKS[-1])
        self.cost = 4 * self.kinematics.instruction_count + self.algebra.instruction_count + 10 * self.row_count
        self.cost += sum(_MASTER_COSTS[lines] for lines, *_ in kinematics.masters)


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
