"""What the generated routines compute, and where in their arrays, whatever the language."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from ..core.model import Layers, Master
from ..core.poles import pole_order
from ..errors import InputError
from .inputs import CodeInputs, inputs_of
from .network import Network
from .program import Register, StraightLineProgram
from .series import TooShort
from .sweeps import master_coefficients, output_values

_Planned = TypeVar("_Planned")

_SERIES_LENGTHS = (3, 6, 12, 24, 48)  # tried in turn, until no series is too short
_MASTER_POLE = 2  # no one-loop integral has a pole beyond 1/ep^2


class RowEntry(NamedTuple):
    """The row of the output arrays that multiplies one structure of one amplitude. Equal expressions share a row."""

    amplitude: str
    structure: str
    row: int


@dataclass(frozen=True)
class CodePlan:
    """The three routines `arguments`, `coefficients` and `amplitudes`, and the shapes of their arrays.

    Each routine maps places in its flat output array to values. The other places hold zero.

    With P = `depth`, each series has 3 + P entries. They start at ep^-P in coefficients[row][master], whose last
    master is the number 1, at ep^-2 in the input m[master], and at ep^(-2-P) in amplitudes[row].
    """

    inputs: tuple[str, ...]
    spellings: Mapping[str, str]  # of the inputs that stand for a call
    masters: tuple[Master, ...]
    poles: tuple[int, ...]  # of each master, at most
    depth: int  # the order of the highest pole in a coefficient
    width: int  # the most arguments that a master has
    entries: tuple[RowEntry, ...]
    rows: int
    program: StraightLineProgram
    arguments: Mapping[int, Register]
    coefficients: Mapping[int, Register]
    amplitudes: Mapping[int, Register]


def plan(layers: Layers, *, with_coefficients: bool = True) -> CodePlan:
    """The routines for a result. Raises InputError if it divides by zero or its poles are too high.

    Without the routine for coefficients, a counterterm's 1/ep^2 adds no depth: amplitudes start at that order.
    """
    inputs = inputs_of(layers)
    return with_long_enough_series(lambda length: _plan_with_length(layers, inputs, length, with_coefficients))


def with_long_enough_series(attempt: Callable[[int], _Planned]) -> _Planned:
    """The first attempt whose series are not too short. Raises InputError if there is none, or on a zero divisor."""
    for length in _SERIES_LENGTHS:
        try:
            return attempt(length)
        except TooShort:
            continue
        except ZeroDivisionError:
            raise InputError("the result divides by zero") from None
    raise InputError("the result divides by zero, or has poles in ep of too high an order for generated code")


def read_network(layers: Layers, inputs: CodeInputs, length: int) -> tuple[Network, list[int], tuple[RowEntry, ...]]:
    """The network of a result, the node of each row, and the row of each structure."""
    network = Network(inputs.given, tuple(layers.masters), length)
    for computed in inputs.computed:
        network.define_call(*computed)
    for label, text in layers.definitions:
        network.define(label, text)
    row_texts, entries = _rows(layers)
    return network, [network.add_output(text) for text in row_texts], entries


def _plan_with_length(layers: Layers, inputs: CodeInputs, length: int, with_coefficients: bool) -> CodePlan:
    masters = tuple(layers.masters.values())
    poles = tuple(map(pole_order, masters))
    network, outputs, entries = read_network(layers, inputs, length)
    coefficients = master_coefficients(network, outputs, [*poles, 0])

    columns = len(masters) + 1  # the last is the number 1
    depths = [0] * columns  # the order of the highest pole in the coefficients of each master
    for (_, column), series in coefficients.items():
        depths[column] = max(depths[column], -min(series, default=0))
    if not with_coefficients:
        depths[-1] = max(depths[-1] - _MASTER_POLE, 0)
        coefficients = {}
    depth = max(depths)
    orders = _MASTER_POLE + 1 + depth
    width = max((len(master.arguments) for master in masters), default=1)

    # A master is read from its own pole up to the order that the poles of its coefficients bring down to ep^0.
    master_series = []
    for column, pole in enumerate(poles):
        finite_part = column * orders + _MASTER_POLE
        powers = range(-pole, depths[column] + 1)
        master_series.append({power: network.program.read("m", finite_part + power) for power in powers})

    argument_places = {}
    for column, master in enumerate(masters):
        for place, argument in enumerate(master.arguments):
            argument_places[column * width + place] = network.scalar(argument)
    coefficient_places = {}
    for (row, column), series in coefficients.items():
        for power, value in series.items():
            coefficient_places[(row * columns + column) * orders + depth + power] = value
    amplitude_places = {}
    for row, series in enumerate(output_values(network, outputs, master_series)):
        for power, value in series.items():
            amplitude_places[row * orders + _MASTER_POLE + depth + power] = value

    return CodePlan(
        inputs=inputs.given,
        spellings=inputs.spellings,
        masters=masters,
        poles=poles,
        depth=depth,
        width=width,
        entries=entries,
        rows=len(outputs),
        program=network.program,
        arguments=argument_places,
        coefficients=coefficient_places,
        amplitudes=amplitude_places,
    )


def _rows(layers: Layers) -> tuple[list[str], tuple[RowEntry, ...]]:
    """The expression of each row, and the row of each structure. An amplitude that vanishes has the structure 1."""
    rows: dict[str, int] = {}
    entries = []
    for amplitude, structures in layers.amplitudes:
        for structure, text in structures.items() or [("1", "0")]:
            row = rows.setdefault(text, len(rows))
            entries.append(RowEntry(amplitude, str(structure), row))
    return list(rows), tuple(entries)
