"""Tensor and Dirac structures, from FORM's names back to the user's.

FORM calls the declared vectors K1, K2, ..., the indices I1, I2, ... and the commuting functions Fun1, Fun2, ...
A spin line is Chain(n,slots), with Five(n) or Chiral(n,6 or 7), LeftEnd(n,spinor) and RightEnd(n,spinor) beside it.
In BMHV its hatted matrices are HatChain(n,slots), and HatMetric(a,b) is the metric of the other d - 4 dimensions.
An ordered function is Passed(its place in two digits, its number in three, slots).
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from ...algebra.rational import ONE, Rational
from ...core.structure import (
    Component,
    EpsilonTensor,
    LineEnd,
    Metric,
    PassedFunction,
    SpinLine,
    Structure,
    StructureFactor,
)
from ...core.tree import Function
from ...formlink.output import call, power
from .functions import FunctionOrder
from .names import Names
from .prefactors import FunctionProduct

_Calls = dict[str, list[list[str]]]
"""For each of FORM's heads, the arguments of its calls. K2(I1) is listed under K, with the arguments I1 and K2."""

# Thousands of structures share a few of these, and finding one again is quicker than building it.
_metric, _component = lru_cache(maxsize=4096)(Metric), lru_cache(maxsize=4096)(Component)


def structure_texts(
    factors: Iterable[str], names: Names, multipliers: Iterable[FunctionProduct]
) -> list[tuple[str, Rational]]:
    """The structure that FORM's factors stand for, times each product of functions.

    With each text comes the factor that is left when its roots are combined.
    Equal structures get equal text, because the order is fixed: functions, then e_, metrics, vectors and spin lines.
    """
    commuting = []
    calls: _Calls = {}
    for factor in factors:
        if factor.startswith("Fun"):
            base, exponent = power(factor)
            commuting += [names.commuting[base.removeprefix("Fun")]] * exponent
            continue
        name, arguments = call(factor)
        if name[0] == "K":
            name, arguments = "K", [*arguments, name]
        calls.setdefault(name, []).append(arguments)

    slots = _SlotNames(names)
    functions = _ordered_functions(calls.pop("Passed"), slots, names) if "Passed" in calls else []
    found: list[StructureFactor] = []
    for arguments in calls.pop("e_", ()):
        found.append(EpsilonTensor(slots.all_of(arguments)))
    for left, right in sorted(calls.pop("d_", ()), key=_first_index):
        found.append(_metric(slots.of(left), slots.of(right)))
    if "HatMetric" in calls:
        found += _hatted_metrics(calls.pop("HatMetric"), slots)
    for index, vector in sorted(calls.pop("K", ()), key=_first_index):
        found.append(_component(slots.of(vector), slots.of(index)))
    if "Chain" in calls:
        found += _spin_lines(calls, slots, names)
    assert not calls, f"FORM left {calls}"
    tensors = [str(Structure.of(found))] if found else []
    texts = []
    for more in multipliers:
        order = names.kinematics.functions
        in_front, scale = _arranged(order, (*more.ordered, *functions), (*commuting, *more.commuting))
        texts.append(("*".join([*in_front, *tensors]) or "1", scale))
    return texts


@lru_cache(maxsize=4096)
def _arranged(
    order: FunctionOrder, ordered: tuple[str, ...], commuting: tuple[Function, ...]
) -> tuple[list[str], Rational]:
    """The functions as they stand in a structure, and the factor that their roots leave."""
    texts, scale = order.arrange(ordered, commuting) if commuting else (list(ordered), ONE)
    return [str(PassedFunction.read(text)) for text in texts], ONE if scale == ONE else scale


class _SlotNames:
    """The user's names of vectors and indices. Summed indices are numbered in the order in which they are asked for."""

    def __init__(self, names: Names) -> None:
        self._vectors, self._indices = names.kinematics.declarations.vectors, names.indices
        self._summed: dict[str, str] = {}

    def of(self, name: str) -> str:
        if name[0] == "K":
            return self._vectors[int(name[1:]) - 1]
        if name[0] == "I":
            return self._indices[name[1:]]
        return self._summed.setdefault(name, f"N{len(self._summed) + 1}_?")

    def all_of(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(map(self.of, names))

    def hatted(self, name: str) -> str:
        return f"hat_({self.of(name)})"

    def rank(self, name: str) -> tuple[int, int]:
        """Vectors, open indices and summed indices, each in their order."""
        if name[0] in "KI":
            return "KI".index(name[0]), int(name[1:])
        return 2, list(self._summed).index(name)


def _first_index(arguments: list[str]) -> int:
    return int(arguments[0].lstrip("I"))


def _hatted_metrics(pairs: list[list[str]], slots: _SlotNames) -> list[Metric]:
    """In the order of their slots. A summed index among these is shared with a function, which has named it."""
    ordered = [sorted(pair, key=slots.rank) for pair in pairs]
    ordered.sort(key=lambda pair: [slots.rank(name) for name in pair])
    return [_metric(slots.hatted(left), slots.hatted(right)) for left, right in ordered]


def _ordered_functions(passed: list[list[str]], slots: _SlotNames, names: Names) -> list[str]:
    """The texts of the functions that do not commute, in the order of the input and with their indices put back."""
    texts = []
    for arguments in sorted(passed, key=lambda call: (int(call[0]), int(call[1]))):
        text, *pieces = names.function(arguments[2:5])
        for index, piece in zip(arguments[5:], pieces, strict=True):
            text += slots.of(index) + piece
        texts.append(text)
    return texts


def _spin_lines(calls: _Calls, slots: _SlotNames, names: Names) -> list[SpinLine]:
    """The spin lines in the order of the user's numbers. Their parts are taken out of `calls`."""

    def spinors(head: str) -> dict[str, LineEnd]:
        ends = {}
        for number, spinor_number in calls.pop(head, ()):
            spinor = names.spinors[spinor_number]
            ends[number] = LineEnd(spinor.kind, str(spinor.momentum), str(spinor.mass))
        return ends

    left, right = spinors("LeftEnd"), spinors("RightEnd")
    chiralities = {number: "g5_" for (number,) in calls.pop("Five", ())}
    for number, kind in calls.pop("Chiral", ()):
        assert number not in chiralities, "FORM left gamma5 beside a projector"
        chiralities[number] = f"g{kind}_"
    hatted = {number: chain for number, *chain in calls.pop("HatChain", ())}
    lines = []
    for number, *chain in sorted(calls.pop("Chain"), key=lambda call: names.spin_lines[call[0]]):
        matrices = (*slots.all_of(chain), *map(slots.hatted, hatted.get(number, ())))
        line = names.spin_lines[number]
        lines.append(SpinLine(line, left.get(number), matrices, chiralities.get(number), right.get(number)))
    return lines
