"""What the generated routines compute, and where in their arrays, whatever the language."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..core.model import Layers, Master
from ..core.poles import pole_order
from ..errors import InputError
from .inputs import Inputs, inputs_of
from .network import Network
from .program import Program, Register
from .series import TooShort

_SERIES_LENGTHS = (3, 6, 12, 24, 48)


@dataclass(frozen=True)
class Plan:
    """Each routine maps places in its flat output array to values. The other places hold zero.

    With P = `depth`, each series has 3 + P entries. They start at ep^-P in coefficients[row][master], whose last
    master is the number 1, at ep^-2 in the input m[master], and at ep^(-2-P) in amplitudes[row].
    """

    inputs: tuple[str, ...]
    spellings: Mapping[str, str]  # of the inputs that stand for a call
    masters: tuple[Master, ...]
    poles: tuple[int, ...]  # of each master, at most
    depth: int  # the order of the highest pole in a coefficient
    width: int  # the most arguments that a master has
    entries: tuple[tuple[str, str, int], ...]  # amplitude, structure and row. Equal ones share a row
    rows: int
    program: Program
    arguments: Mapping[int, Register]
    coefficients: Mapping[int, Register]
    amplitudes: Mapping[int, Register]


def plan(layers: Layers, *, with_coefficients: bool = True) -> Plan:
    """Without the routine for coefficients, a counterterm's 1/ep^2 adds no depth: amplitudes start at that order."""
    inputs = inputs_of(layers)
    for length in _SERIES_LENGTHS:
        try:
            return _plan(layers, inputs, length, with_coefficients)
        except TooShort:
            continue
        except ZeroDivisionError:
            raise InputError("the result divides by zero") from None
    raise InputError("the result divides by zero, or has poles in ep of too high an order for generated code")


def _plan(layers: Layers, inputs: Inputs, length: int, with_coefficients: bool) -> Plan:
    masters = tuple(layers.masters.values())
    poles = tuple(map(pole_order, masters))
    network = Network(inputs.given, tuple(layers.masters), length)
    for computed in inputs.computed:
        network.define_call(*computed)
    for label, text in layers.definitions:
        network.define(label, text)
    texts: dict[str, int] = {}
    entries = tuple(
        (name, str(structure), texts.setdefault(text, len(texts)))
        for name, structures in layers.amplitudes
        for structure, text in structures.items() or [("1", "0")]
    )
    outputs = [network.output(text) for text in texts]
    coefficients = network.coefficients(outputs, [*poles, 0])
    depths = [0] * (len(masters) + 1)
    for (_, k), series in coefficients.items():
        depths[k] = max(depths[k], -min(series, default=0))
    if not with_coefficients:
        depths[-1], coefficients = max(depths[-1] - 2, 0), {}
    depth = max(depths)
    orders, width = 3 + depth, max((len(master.arguments) for master in masters), default=1)
    given = [
        {power: network.program.read("m", k * orders + power + 2) for power in range(-pole, depths[k] + 1)}
        for k, pole in enumerate(poles)
    ]
    return Plan(
        inputs=inputs.given,
        spellings=inputs.spellings,
        masters=masters,
        poles=poles,
        depth=depth,
        width=width,
        entries=entries,
        rows=len(outputs),
        program=network.program,
        arguments={
            k * width + place: network.scalar(argument)
            for k, master in enumerate(masters)
            for place, argument in enumerate(master.arguments)
        },
        coefficients={
            (row * len(depths) + k) * orders + power + depth: value
            for (row, k), series in coefficients.items()
            for power, value in series.items()
        },
        amplitudes={
            row * orders + power + 2 + depth: value
            for row, series in enumerate(network.values(outputs, given))
            for power, value in series.items()
        },
    )
