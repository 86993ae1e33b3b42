"""A validated amplitude, whatever notation it was typed in.

Substitutions are applied: a Vector holds only the loop momentum and independent vectors. `ep` is written as
(4-d)/2. No term has more than one loop, and no index stands more than twice in a term. Nodes are immutable and
hashable, and the reader reuses one object for repeated text.

Code that walks a tree names every kind of `Node` in a `match` that ends in `assert_never`. After a kind of node or of
`Slot` is added here, mypy lists each place that has to learn it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ..algebra.rational import Rational
from ..algebra.vector import Vector


@dataclass(frozen=True, slots=True)
class Index:
    """A d-dimensional Lorentz index, summed where a term holds it twice."""

    name: str


Slot = Vector | Index
"""What a Lorentz tensor is contracted with, or the index that it carries."""

SpinorKind = Literal["ubar_", "vbar_", "u_", "v_"]


@dataclass(frozen=True, slots=True)
class Scalar:
    """A loop-free factor. Products in it are resolved, and tree propagators are among these."""

    value: Rational


@dataclass(frozen=True, slots=True)
class Dot:
    """`a.b`, `a(mu)` or `d_(mu,nu)`."""

    left: Slot
    right: Slot


@dataclass(frozen=True, slots=True)
class SplitMetric:
    """The metric of the four dimensions ("bar") or of the other d - 4 ("hat"), between two slots."""

    part: Literal["bar", "hat"]
    left: Slot
    right: Slot


@dataclass(frozen=True, slots=True)
class Epsilon:
    """FORM's `e_`, which is Tr[g5 a b c d]/4."""

    slots: tuple[Slot, Slot, Slot, Slot]


@dataclass(frozen=True, slots=True)
class Gamma:
    """One gamma matrix. See `Declarations.is_traced` for what becomes of its spin line."""

    line: int
    slot: Slot


@dataclass(frozen=True, slots=True)
class Chirality:
    """`unit` * 1 + `five` * gamma5 on a spin line: `gi_` is (1, 0), `g5_` (0, 1), `g6_` (1, 1) and `g7_` (1, -1).

    The reader supplies `gi_` for a bare scalar in a sum with matrices of a line.
    """

    line: int
    unit: int
    five: int


@dataclass(frozen=True, slots=True)
class Spinor:
    """`ubar_(line,p,m)` or `vbar_` at the left end of an open line, `u_` or `v_` at its right end.

    The mass is not squared. The momentum is loop-free, and p.p = m^2 follows from the job's products.
    """

    line: int
    kind: SpinorKind
    momentum: Vector
    mass: Rational


@dataclass(frozen=True, slots=True)
class Propagator:
    """1/(momentum^2 - mass)^power. The momentum holds the loop momentum, the mass is squared, the power is not 0."""

    momentum: Vector
    mass: Rational
    power: int


@dataclass(frozen=True, slots=True)
class Coefficient:
    """A Passarino-Veltman function such as `B0`, `C12` or `D0013`, with its arguments in LoopTools' order.

    Its term holds no other such function and no loop momentum.
    """

    lines: int
    metrics: int  # the number of pairs 00
    raised: tuple[int, ...]  # the other indices, sorted, each from 1 to lines-1
    arguments: tuple[Rational, ...]


@dataclass(frozen=True, slots=True)
class Function:
    """A loop-free factor that passes through: `pieces[0] + slot + pieces[1] + ...` is its text, without spaces.

    The slots are those of its arguments that are Lorentz indices. Functions keep their order in a term, but for
    those that `reading.commuting.Commuting` names.
    """

    pieces: tuple[str, ...]
    slots: tuple[Index, ...]
    radicand: Rational | None = None  # of a square root; a polynomial


@dataclass(frozen=True, slots=True)
class Sum:
    """Terms with the same open indices."""

    terms: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Product:
    """Factors in their written order, which matters for Dirac matrices, spinors and functions."""

    factors: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Power:
    """A power of a base that is no scalar, and holds no index, spin line or Passarino-Veltman function."""

    base: Node
    exponent: int  # at least 2


Node = (
    Scalar
    | Dot
    | SplitMetric
    | Epsilon
    | Gamma
    | Chirality
    | Spinor
    | Propagator
    | Coefficient
    | Function
    | Sum
    | Product
    | Power
)
