"""Which names generated code is given, and which it computes: a root or an elementary function of others."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from ..algebra.expression import NAME
from ..algebra.rational import IMAGINARY_UNIT, variable_order
from ..core.layer_text import CONSTANTS, DIMENSIONS, PI, outer_calls, rename, variables
from ..core.model import Layers
from ..core.structure import PassedFunction, call
from ..results.calls import (
    contained_symbol,
    elementary,
    in_order,
    mathematica_constants,
    scalar_spellings,
    shown_calls,
    tensor_names,
)

PI_VALUE = Fraction("3.141592653589793238462643383279502884197")
EULER_GAMMA = Fraction("0.5772156649015328606065120900824024310422")

_IN_EVERY_LANGUAGE = frozenset({"sqrt", "log", "exp", "sin", "cos", "tan"})
_MATHEMATICA_CONSTANTS = {"Pi": PI, "I": IMAGINARY_UNIT, "E": "Exp(1)", "EulerGamma": f"({EULER_GAMMA})"}


class ComputedCall(NamedTuple):
    """name = function(argument). The argument is an expression in inputs and earlier names."""

    name: str
    function: str
    argument: str


class CodeInputs(NamedTuple):
    """The names that generated code needs beyond those that a result defines."""

    given: tuple[str, ...]  # in the order of the array x
    spellings: dict[str, str]  # of the given names that stand for a call
    computed: list[ComputedCall]  # each after those that it needs


class _NoFormula(Exception):
    """A call holds something that generated code cannot compute, so it is an input as a whole."""


def inputs_of(layers: Layers) -> CodeInputs:
    """Sort the free names of a result into those that the caller must give and those that the code computes."""
    needed = set(variables(layers))
    computed = _computed_calls(layers, needed)
    needed -= {step.name for step in computed} | DIMENSIONS | CONSTANTS
    given, spellings = tuple(sorted(needed, key=variable_order)), scalar_spellings(layers.header)
    return CodeInputs(given, {name: spellings[name] for name in given if name in spellings}, computed)


def every_computed_call(layers: Layers) -> list[ComputedCall]:
    """Also those that stand only in the job's products, or in the structures."""
    calls = layers.header.calls
    return _computed_calls(layers, {*variables(layers), *calls}) if calls else []


def _computed_calls(layers: Layers, needed: set[str]) -> list[ComputedCall]:
    """The steps to those names in `needed` that code can compute. What the steps read is added to it."""
    header = layers.header
    calls = shown_calls(header)
    constants = mathematica_constants(layers) if calls else frozenset()
    not_numbers = tensor_names(header) | DIMENSIONS
    # Longer runs of underscores than any name has, for the calls inside calls.
    longest = max((text.count("_") for text in (*needed, *calls, *calls.values())), default=0)
    unused_names = ("_" * (longest + 1) + f"call{number}" for number in count())
    computed: list[ComputedCall] = []
    for name in reversed(in_order(calls)):  # outer calls first, since they add to what is needed
        if name in needed:
            try:
                steps = list(
                    _call_steps(name, PassedFunction(*call(calls[name])), constants, not_numbers, unused_names)
                )
            except _NoFormula:
                continue
            needed.update(word for step in steps for word in NAME.findall(step.argument))
            computed = steps + computed
    return computed


def _call_steps(
    name: str,
    applied: PassedFunction,
    constants: Collection[str],
    not_numbers: Collection[str],
    unused_names: Iterator[str],
) -> Iterator[ComputedCall]:
    """What gives `name` the value of a call, inner calls first. Raises _NoFormula if the code cannot compute it."""
    function = elementary(applied.name, applied.arguments)
    if function not in _IN_EVERY_LANGUAGE:
        raise _NoFormula
    argument = rename(applied.arguments[0], lambda word: _MATHEMATICA_CONSTANTS[word] if word in constants else word)
    # From the right, so that a replacement does not move the places still to come.
    for place, inner in reversed(list(outer_calls(argument))):
        symbol = contained_symbol(inner.name, inner.arguments)
        if symbol is None:
            symbol = next(unused_names)
            yield from _call_steps(symbol, inner, constants, not_numbers, unused_names)
        argument = argument[: place.start] + symbol + argument[place.stop :]
    if not argument or any(word in not_numbers for word in NAME.findall(argument)):
        raise _NoFormula
    yield ComputedCall(name, function, argument)
