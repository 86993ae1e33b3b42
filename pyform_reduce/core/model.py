"""The plain data of a result, which the writers read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from .schemes import DEFAULT_SCHEME, Scheme
from .stages import Stage

FORMAT = 1
"""The version of the stored form. Adding a key does not change it."""


@dataclass(frozen=True)
class Master:
    """A scalar integral such as C0, or a Passarino-Veltman coefficient. Arguments are in LoopTools' order."""

    name: str
    arguments: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.name}({','.join(self.arguments)})"


@dataclass(frozen=True)
class Determinant:
    """A determinant that a result divides by, and the scalar integral whose lines it belongs to.

    "gram" is the modified Cayley determinant () and "cayley" is (0;0). "minor" is another signed minor, which
    stands in for them where both vanish.
    """

    kind: Literal["gram", "cayley", "minor"]
    integral: Master


@dataclass(frozen=True)
class Header:
    """What a result says about itself, so that it can be used without its job."""

    stage: Stage = "exact"
    summed: tuple[str, ...] = ()  # the amplitudes that the single amplitude "sum" adds up, if any
    failed: tuple[str, ...] = ()  # amplitudes that were asked for and are missing
    vectors: tuple[str, ...] = ()  # the independent ones
    indices: tuple[str, ...] = ()
    substitutions: Mapping[str, str] = field(default_factory=dict)  # other vectors, in terms of the independent ones
    products: Mapping[str, str] = field(default_factory=dict)  # "a.b" and its value, for those that are not free
    gamma5: Scheme = DEFAULT_SCHEME
    d_dimensional: bool = False
    determinants: tuple[Determinant, ...] = ()
    warnings: tuple[str, ...] = ()
    expanded: tuple[Master, ...] = ()  # the limit relies on the poles that these have at generic kinematics
    symbols: Mapping[str, str] = field(default_factory=dict)  # the symbols that the job replaced, and their values
    calls: Mapping[str, str] = field(default_factory=dict)  # names that stand for a call, as "MN_1" does for "MN(1)"
    commuting: tuple[str, ...] = ()  # functions in the structures whose order means nothing
    mathematica: tuple[str, ...] = ()  # the capitalised symbols that came in Mathematica's notation


@dataclass(frozen=True)
class Layers:
    """A whole result. `definitions` and `amplitudes` can be iterated many times, and may be spooled on disk.

    A definition is a label and an expression in symbols, products, masters' labels and earlier labels. An
    amplitude is a name and a map from structures to such expressions, which are linear in the masters, plus a
    term without any in the stages "limit" and "uv". `algebra.expression` has their grammar.

    A structure is "1" or a product, joined by `*`, of `k(mu)`, `d_(mu,nu)`, `e_(a,b,c,d)`, functions that passed
    through, and spin lines. A spin line is `g_(line,a,b,...)`, then `g5_(line)`, `g6_(line)` or `g7_(line)`, or
    `gi_(line)` alone, between its spinors if it has any. Summed indices are named `N1_?`, `N2_?`, ...
    """

    header: Header
    masters: Mapping[str, Master]
    definitions: Iterable[tuple[str, str]]
    amplitudes: Iterable[tuple[str, Mapping[str, str]]]
