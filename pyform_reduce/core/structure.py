"""Tensor and Dirac structures: their factors, the one reader of their text, and its one printer.

A structure is "1" or a product, joined by `*`, of `k(mu)`, `d_(mu,nu)`, `e_(a,b,c,d)`, functions that passed through,
and spin lines. A spin line is `g_(line,a,b,...)`, then `g5_(line)`, `g6_(line)` or `g7_(line)`, or `gi_(line)` alone,
between its spinors if it has any. Summed indices are named `N1_?`, `N2_?`, ... The notation is FORM's.

Under BMHV a slot of `g_`, `d_` or `e_` may be `hat_(x)` or `bar_(x)`. Colour objects are functions with the heads in
COLOUR_HEADS. `d_(e1,k2)` is a product of a polarisation vector, and a bare name is an element of the job's basis.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

SUMMED_INDEX = re.compile(r"N[0-9]+_\?")
WORD = re.compile(rf"{SUMMED_INDEX.pattern}|[^\W\d]\w*")
"""A name, or a summed index such as `N1_?`."""

SPIN_HEADS = frozenset({"g_", "gi_", "g5_", "g6_", "g7_", "ubar_", "vbar_", "u_", "v_"})
COLOUR_HEADS = frozenset({"T_", "tr_", "f_", "dsym_", "dA_", "dF_"})
"""They are colour objects in a result with `Header.colour`, and functions like any other elsewhere."""

_NAME = re.compile(r"[^\W\d]\w*")
_CALL = re.compile(r"([^\W\d]\w*)\((.*)\)", re.DOTALL)
_PUNCTUATION = re.compile(r"[(),*]")
_REMEMBERED = 1 << 16  # structures, and calls, that stay parsed


@dataclass(frozen=True, slots=True)
class Component:
    """The component `k(mu)` of a vector."""

    vector: str
    index: str

    def __str__(self) -> str:
        return f"{self.vector}({self.index})"


@dataclass(frozen=True, slots=True)
class Metric:
    """The metric tensor `d_(mu,nu)`. With vectors in its slots it is a component or a scalar product."""

    left: str
    right: str

    def __str__(self) -> str:
        return f"d_({self.left},{self.right})"


@dataclass(frozen=True, slots=True)
class EpsilonTensor:
    """`e_(a,b,c,d)`. A slot is the name of a vector or of an index, or its `hat_` or `bar_`."""

    slots: tuple[str, ...]

    def __str__(self) -> str:
        return f"e_({','.join(self.slots)})"


@dataclass(frozen=True, slots=True)
class PassedFunction:
    """A function that passed through the reduction, or any call taken as written. Its arguments are text."""

    name: str
    arguments: tuple[str, ...]

    @staticmethod
    @lru_cache(maxsize=_REMEMBERED)
    def read(text: str) -> PassedFunction:
        """The call `name(a,b,...)`. Raises ValueError for any other text."""
        name, arguments = call(text)
        return PassedFunction(name, () if arguments == ("",) else arguments)

    def __str__(self) -> str:
        return f"{self.name}({','.join(self.arguments)})"


@dataclass(frozen=True, slots=True)
class NamedStructure:
    """An element of the job's basis, such as `F2`. `Header.basis` says what it stands for."""

    name: str

    @property
    def arguments(self) -> tuple[str, ...]:
        """None, so that it can stand among the calls of a structure."""
        return ()

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, slots=True)
class LineEnd:
    """`ubar_`, `vbar_`, `u_` or `v_`. Momentum and mass follow `algebra.expression`; the mass is not squared."""

    kind: str
    momentum: str
    mass: str


@dataclass(frozen=True, slots=True)
class SpinLine:
    """left * g_(slots[0]) * g_(slots[1]) * ... * chirality * right."""

    line: int
    left: LineEnd | None = None
    slots: tuple[str, ...] = ()  # names of vectors and indices, or their `hat_` or `bar_`
    chirality: str | None = None  # "g5_", "g6_" (1 + gamma5) or "g7_" (1 - gamma5)
    right: LineEnd | None = None

    def __str__(self) -> str:
        matrices = []
        if self.slots:
            matrices.append(f"g_({self.line},{','.join(self.slots)})")
        if self.chirality:
            matrices.append(f"{self.chirality}({self.line})")
        return "*".join([*self._spinor(self.left), *(matrices or [f"gi_({self.line})"]), *self._spinor(self.right)])

    def _spinor(self, end: LineEnd | None) -> list[str]:
        return [f"{end.kind}({self.line},{end.momentum},{end.mass})"] if end else []


StructureFactor = Component | Metric | EpsilonTensor | PassedFunction | NamedStructure | SpinLine
WrittenFactor = PassedFunction | NamedStructure
"""A factor as it is written, whatever it means."""


def slot_part(slot: str) -> tuple[str | None, str]:
    """The part and the name of a slot: ("hat", "mu") for `hat_(mu)`, and (None, "mu") for `mu`."""
    if slot.startswith(("hat_(", "bar_(")) and slot.endswith(")"):
        return slot[:3], slot[5:-1]
    return None, slot


def is_colour_matrix(factor: PassedFunction) -> bool:
    """Whether a colour object is `T_(a)`, the only one that does not commute."""
    return factor.name == "T_" and len(factor.arguments) == 1


class Structure(str):
    """What a coefficient multiplies. It is equal to its text, and is hashed and sorted as that.

    An amplitude can have tens of thousands, which most writers only copy. So it is parsed when its factors are first
    asked for, and raises ValueError then if it is ill formed. `str(structure)` is the plain text.
    """

    __slots__ = ()

    @staticmethod
    def of(factors: Iterable[StructureFactor]) -> Structure:
        """The product of the factors, in their order."""
        return Structure("*".join(map(str, factors)) or "1")

    def factors(self, vectors: tuple[str, ...] | frozenset[str]) -> tuple[StructureFactor, ...]:
        """The factors in their order, with each spin line as one. `vectors` tells `k(mu)` from a function."""
        return _factors(self, vectors)

    @property
    def calls(self) -> tuple[WrittenFactor, ...]:
        """The factors as they are written, whatever they mean: each matrix and spinor of a spin line is one call."""
        return _calls(self)


SCALAR = Structure("1")
"""The structure without factors."""


@lru_cache(maxsize=_REMEMBERED)
def _calls(structure: Structure) -> tuple[WrittenFactor, ...]:
    if structure == SCALAR:
        return ()
    parts = split(structure, "*")
    return tuple(NamedStructure(part) if _NAME.fullmatch(part) else PassedFunction.read(part) for part in parts)


@lru_cache(maxsize=_REMEMBERED)
def _factors(structure: Structure, vectors: Collection[str]) -> tuple[StructureFactor, ...]:
    factors: list[StructureFactor] = []
    places: dict[int, int] = {}  # of each spin line among the factors
    for written in structure.calls:
        if isinstance(written, NamedStructure):
            factors.append(written)
            continue
        if written.name not in SPIN_HEADS:
            factors.append(_tensor(written, written.name in vectors))
            continue
        if not written.arguments or not re.fullmatch(r"[0-9]{1,9}", written.arguments[0]):
            raise ValueError(f"{str(written)[:60]} does not start with the number of its spin line")
        number = int(written.arguments[0])
        if number not in places:
            places[number] = len(factors)
            factors.append(SpinLine(number))
        line = factors[places[number]]
        assert isinstance(line, SpinLine)
        factors[places[number]] = _extend_line(line, written.name, written.arguments[1:])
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
        if match[0] == "(":
            depth += 1
        elif match[0] == ")":
            depth -= 1
            if depth < 0:
                break
        elif depth == 0 and match[0] == separator:
            parts.append(text[start : match.start()])
            start = match.end()
    if depth:
        raise ValueError(f"unbalanced brackets in {text[:60]!r}")
    return [*parts, text[start:]]


@lru_cache(maxsize=_REMEMBERED)
def _tensor(written: PassedFunction, is_vector: bool) -> StructureFactor:
    """What a call that belongs to no spin line means."""
    name, arguments = written.name, written.arguments
    if name == "d_":
        return Metric(*_slots(name, arguments, 2))
    if name == "e_":
        return EpsilonTensor(_slots(name, arguments, 4))
    if is_vector:
        return Component(name, *_names(name, arguments, 1))
    return written


def _extend_line(line: SpinLine, name: str, arguments: tuple[str, ...]) -> SpinLine:
    """The line with one more call at its right end. The order is spinor, matrices, chirality, spinor."""
    if line.right is None:
        if name == "gi_" and not arguments:
            return line
        if name == "g_" and line.chirality is None:
            return replace(line, slots=line.slots + _slots(name, arguments, len(arguments)))
        if name in ("g5_", "g6_", "g7_") and not arguments and line.chirality is None:
            return replace(line, chirality=name)
        if name in ("u_", "v_") and len(arguments) == 2:
            return replace(line, right=LineEnd(name, *arguments))
        if name in ("ubar_", "vbar_") and len(arguments) == 2 and line == SpinLine(line.line):
            return replace(line, left=LineEnd(name, *arguments))
    raise ValueError(f"{name} on spin line {line.line} is out of place or has the wrong number of arguments")


def _slots(name: str, arguments: tuple[str, ...], count: int) -> tuple[str, ...]:
    _names(name, tuple(slot_part(slot)[1] for slot in arguments), count)
    return arguments


def _names(name: str, arguments: tuple[str, ...], count: int) -> tuple[str, ...]:
    if len(arguments) != count or not all(map(WORD.fullmatch, arguments)):
        wanted = "1 name" if count == 1 else f"{count} names"
        raise ValueError(f"{name} takes {wanted}, not ({','.join(arguments)[:60]})")
    return arguments
