"""The factors of a tensor or Dirac structure, read from its text. `model.Layers` has the grammar."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

SUMMED_INDEX = re.compile(r"N[0-9]+_\?")
WORD = re.compile(rf"{SUMMED_INDEX.pattern}|[^\W\d]\w*")
"""A name, or a summed index such as `N1_?`."""

SPIN_HEADS = frozenset({"g_", "gi_", "g5_", "g6_", "g7_", "ubar_", "vbar_", "u_", "v_"})
_CALL = re.compile(r"([^\W\d]\w*)\((.*)\)", re.DOTALL)
_PUNCTUATION = re.compile(r"[(),*]")


@dataclass(frozen=True)
class Component:
    """`k(mu)`."""

    vector: str
    index: str


@dataclass(frozen=True)
class Metric:
    """`d_(mu,nu)`."""

    left: str
    right: str


@dataclass(frozen=True)
class EpsilonTensor:
    """`e_(a,b,c,d)`. A slot is the name of a vector or of an index."""

    slots: tuple[str, ...]


@dataclass(frozen=True)
class PassedFunction:
    """A function that passed through the reduction, with its arguments as text."""

    name: str
    arguments: tuple[str, ...]


@dataclass(frozen=True)
class LineEnd:
    """`ubar_`, `vbar_`, `u_` or `v_`. Momentum and mass follow `algebra.expression`; the mass is not squared."""

    kind: str
    momentum: str
    mass: str


@dataclass(frozen=True)
class SpinLine:
    """left * g_(slots[0]) * g_(slots[1]) * ... * chirality * right."""

    line: int
    left: LineEnd | None = None
    slots: tuple[str, ...] = ()  # names of vectors and indices
    chirality: str | None = None  # "g5_", "g6_" (1 + gamma5) or "g7_" (1 - gamma5)
    right: LineEnd | None = None


StructureFactor = Component | Metric | EpsilonTensor | PassedFunction | SpinLine


def parse_structure(text: str, vectors: Collection[str]) -> tuple[StructureFactor, ...]:
    """The factors in their order, and none for "1". Raises ValueError with the cause.

    `vectors` tells `k(mu)` from a function of one index.
    """
    factors: list[StructureFactor] = []
    places: dict[int, int] = {}
    for part in [] if text == "1" else split(text, "*"):
        name, arguments = call(part)
        if name not in SPIN_HEADS:
            factors.append(_tensor(name, arguments, vectors))
            continue
        if not re.fullmatch(r"[0-9]{1,9}", arguments[0]):
            raise ValueError(f"{part[:60]} does not start with the number of its spin line")
        place = places.setdefault(int(arguments[0]), len(factors))
        if place == len(factors):
            factors.append(SpinLine(int(arguments[0])))
        line = factors[place]
        assert isinstance(line, SpinLine)
        factors[place] = _extended(line, name, arguments[1:])
    return tuple(factors)


def call(text: str) -> tuple[str, tuple[str, ...]]:
    """The name and the arguments of `name(a,b,...)`."""
    match = _CALL.fullmatch(text)
    if not match:
        raise ValueError(f"{text[:60]!r} is not of the form name(arguments)")
    return match[1], tuple(split(match[2], ","))


def split(text: str, separator: str) -> list[str]:
    """The parts between the commas, or the stars, that stand outside all brackets."""
    parts, start, depth = [], 0, 0
    for match in _PUNCTUATION.finditer(text):
        depth += (match[0] == "(") - (match[0] == ")")
        if depth < 0:
            break
        if depth == 0 and match[0] == separator:
            parts.append(text[start : match.start()])
            start = match.end()
    if depth:
        raise ValueError(f"unbalanced brackets in {text[:60]!r}")
    return [*parts, text[start:]]


def _tensor(name: str, arguments: tuple[str, ...], vectors: Collection[str]) -> StructureFactor:
    if name == "d_":
        return Metric(*_names(name, arguments, 2))
    if name == "e_":
        return EpsilonTensor(_names(name, arguments, 4))
    if name in vectors:
        return Component(name, *_names(name, arguments, 1))
    return PassedFunction(name, () if arguments == ("",) else arguments)


def _extended(line: SpinLine, name: str, arguments: tuple[str, ...]) -> SpinLine:
    if line.right is None:
        if name == "gi_" and not arguments:
            return line
        if name == "g_" and line.chirality is None:
            return replace(line, slots=line.slots + _names(name, arguments, len(arguments)))
        if name in ("g5_", "g6_", "g7_") and not arguments and line.chirality is None:
            return replace(line, chirality=name)
        if name in ("u_", "v_") and len(arguments) == 2:
            return replace(line, right=LineEnd(name, *arguments))
        if name in ("ubar_", "vbar_") and len(arguments) == 2 and line == SpinLine(line.line):
            return replace(line, left=LineEnd(name, *arguments))
    raise ValueError(f"{name} on spin line {line.line} is out of place or has the wrong number of arguments")


def _names(name: str, arguments: tuple[str, ...], count: int) -> tuple[str, ...]:
    if len(arguments) != count or not all(map(WORD.fullmatch, arguments)):
        raise ValueError(f"{name} takes {count} name{'s' * (count != 1)}, not ({','.join(arguments)[:60]})")
    return arguments
