"""The rows of a result as a program in its inputs and in the orders up to ep^0 of A0, B0, C0 and D0."""

from __future__ import annotations

from dataclasses import dataclass

from ...algebra.arguments import invariant_pairs, line_count
from ...core.cayley import cayley_of_arguments
from ...core.model import Layers, Master
from ...core.poles import pole_order
from ...core.stages import STAGES
from ...errors import InputError
from ..inputs import CodeInputs, inputs_of
from ..network import Network
from ..plan import RowEntry, read_network, with_long_enough_series
from ..program import ONE, ZERO, StraightLineProgram
from ..sweeps import RegistersByOrder, needed_orders, output_values
from .recording import Recorded, determinant, minors_of

_ADVICE = "reduce with limit=True, which leaves only A0 to D0 up to ep^0"


@dataclass(frozen=True)
class RowAlgebra:
    """The program reads the given inputs as x[0], x[1], ..., and the order ep^n of masters[k] as m[3 k + 2 + n]."""

    inputs: CodeInputs
    masters: tuple[Master, ...]
    program: StraightLineProgram
    entries: tuple[RowEntry, ...]
    rows: list[RegistersByOrder]


def row_algebra(layers: Layers) -> RowAlgebra:
    """Raises InputError if the result needs more than the kernels give."""
    for master in layers.masters.values():
        if master.name not in ("A0", "B0", "C0", "D0", "E0"):
            raise InputError(f"{master} has no compiled code: {_ADVICE}")
    inputs = inputs_of(layers)
    return with_long_enough_series(lambda length: _with_length(layers, inputs, length))


def _with_length(layers: Layers, inputs: CodeInputs, length: int) -> RowAlgebra:
    network, outputs, entries = read_network(layers, inputs, length)
    program, stage = network.program, STAGES[layers.header.stage]
    masters = _ComputedMasters(network)
    series = []
    beyond: dict[int, str] = {}  # the nodes of orders that no kernel gives; they may still cancel
    for master, highest in zip(layers.masters.values(), needed_orders(network, outputs), strict=True):
        if not stage.has_scalar_masters and line_count(master.name) >= 4 and _is_degenerate(master, network):
            raise InputError(f"{master} stands for a raised power, and has no compiled code: {_ADVICE}")
        series.append(masters.series(master))
        for order in range(1, highest + 1):
            series[-1][order] = program.read("m", -1 - len(beyond))
            beyond[series[-1][order]] = f"{master} is needed at the order ep^{order}"
    rows = output_values(network, outputs, series)
    if beyond:
        for node in program.needed_by(value for row in rows for value in row.values()):
            if node in beyond:
                advice = "compiled code stops at ep^0, so use `evaluate`" if stage.is_expanded else _ADVICE
                raise InputError(f"{beyond[node]}, since its coefficient has a pole: {advice}")
    if stage.is_pole:
        rows = [{order - 1: value for order, value in row.items()} for row in rows]
    return RowAlgebra(inputs, tuple(masters.places), program, entries, rows)


class _ComputedMasters:
    """Numbers the masters that the kernels compute."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.places: dict[Master, int] = {}

    def series(self, master: Master) -> RegistersByOrder:
        """Its orders up to ep^0."""
        if master.name == "E0":
            return self._pentagon(master)
        network, place = self._network, self.places.setdefault(master, len(self.places))
        series = {n: network.program.read("m", 3 * place + 2 + n) for n in range(-pole_order(master), 1)}
        # With the UV poles written out, those that cancel are exactly zero. `guards` finds a bubble without a scale.
        if master.name == "A0":
            series[-1] = network.scalar(master.arguments[0])
        elif master.name == "B0" and any(map(network.scalar, master.arguments)):
            series[-1] = ONE
        return series

    def _pentagon(self, master: Master) -> RegistersByOrder:
        """E0 = -sum_ij (Y^-1)_ij D0(without line i) + O(ep). D. B. Melrose, Nuovo Cim. 40A (1965) 181."""
        program, lines = self._network.program, tuple(range(5))
        minor = minors_of(_cayley(master, self._network))
        distances = {frozenset(pair): text for pair, text in zip(invariant_pairs(5), master.arguments, strict=False)}
        masses = master.arguments[-5:]
        total: RegistersByOrder = {}
        for i in lines:
            kept = lines[:i] + lines[i + 1 :]
            weight = Recorded(program, ZERO)
            for j in lines:
                cofactor = minor(kept, lines[:j] + lines[j + 1 :])
                weight = weight + cofactor if (i + j) % 2 else weight - cofactor
            weight /= minor(lines, lines)
            invariants = [distances[frozenset((kept[a], kept[b]))] for a, b in invariant_pairs(4)]
            box = Master("D0", (*invariants, *(masses[line] for line in kept)))
            for order, value in self.series(box).items():
                total[order] = program.add(total.get(order, ZERO), program.multiply(weight.register, value))
        return total


def _cayley(master: Master, network: Network) -> list[list[Recorded]]:
    arguments = [Recorded(network.program, network.scalar(text)) for text in master.arguments]
    return cayley_of_arguments(line_count(master.name), arguments, Recorded(network.program, ZERO))


def _is_degenerate(master: Master, network: Network) -> bool:
    """Whether its Cayley or its Gram determinant vanishes identically."""
    y = _cayley(master, network)
    return not determinant(y) or not determinant(gram_matrix(y))


def gram_matrix(y: list[list[Recorded]]) -> list[list[Recorded]]:
    """-2 (p_i - p_0).(p_j - p_0) for i, j > 0, from the Cayley matrix."""
    others = range(1, len(y))
    return [[y[i][0] + y[0][j] - y[i][j] - y[0][0] for j in others] for i in others]
