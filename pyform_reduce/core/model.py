"""The plain data of a result, which the writers read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from .schemes import DEFAULT_SCHEME, Scheme
from .stages import Stage
from .structure import Structure

FORMAT = 2
"""The newest version of the stored form. A result is stored in the oldest that holds it: `Header.stored_format`."""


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
    colour: str = ""  # the N of SU(N), if the colour algebra is done
    casimirs: bool = False  # CA, CF and TF are the Casimirs of that group, and no symbols of the user's
    identities: bool = False  # the identities of four dimensions are applied
    basis: Mapping[str, str] = field(default_factory=dict)  # the structures that have names, as the job gave them
    polarisations: tuple[str, ...] = ()  # the vectors whose products are in the structures
    spinor_momenta: Mapping[str, str] = field(default_factory=dict)  # "p1+p2-p3": "p4", the job's name for it

    @property
    def stored_format(self) -> int:
        """2 if the result may hold structures that a reader of format 1 would refuse or misread, and otherwise 1."""
        return 2 if self.colour or self.basis or self.polarisations or self.gamma5 == "bmhv" else 1


@dataclass(frozen=True)
class Layers:
    """A whole result. `definitions` and `amplitudes` can be iterated many times, and may be spooled on disk.

    A definition is a label and an expression in symbols, products, masters' labels and earlier labels. An
    amplitude is a name and a map from structures to such expressions, which are linear in the masters, plus a
    term without any in the stages "limit" and "uv". `algebra.expression` has their grammar.
    """

    header: Header
    masters: Mapping[str, Master]
    definitions: Iterable[tuple[str, str]]
    amplitudes: Iterable[tuple[str, Mapping[Structure, str]]]

    def __post_init__(self) -> None:
        """In layers that are written by hand, a structure may be given by its text."""
        if isinstance(self.amplitudes, tuple | list):
            typed = tuple((name, keyed_by_structure(entries)) for name, entries in self.amplitudes)
            object.__setattr__(self, "amplitudes", typed)

    @property
    def has_definitions(self) -> bool:
        """False for a result with explicit coefficients."""
        return any(True for _ in self.definitions)


def keyed_by_structure(entries: Mapping[str, str] | Mapping[Structure, str]) -> dict[Structure, str]:
    """An amplitude as `Layers` holds it, from one as a file or a piece does."""
    return dict(zip(map(Structure, entries), entries.values(), strict=True))
