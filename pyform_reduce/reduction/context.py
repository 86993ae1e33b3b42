"""What the steps of one amplitude's reduction share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from ..algebra.graph import Graph
from ..core.model import Determinant, Master
from ..core.options import Options
from ..formlink.session import FormSession
from .kinematics import Kinematics

DeterminantKind = Literal["gram", "cayley", "minor"]


@dataclass(frozen=True)
class Poles:
    """The poles in ep of a master."""

    residue: int = 0  # the node that multiplies 1/ep in A0 and B0
    infrared: int = 0  # the highest order that an IR pole of a C0 or D0 can have
    triangles: Callable[[], int] | None = None  # gives a sum of smaller integrals with the same IR poles as this box


@dataclass
class Context:
    kinematics: Kinematics
    options: Options
    session: FormSession
    graph: Graph = field(default_factory=Graph)
    masters: dict[str, Master] = field(default_factory=dict)  # by the name of their leaf
    poles: dict[int, Poles] = field(default_factory=dict)  # by the node of their master
    divisors: dict[int, dict[tuple[object, ...], Callable[[], Determinant]]] = field(default_factory=dict)
    warnings: set[str] = field(default_factory=set)

    @property
    def four_dimensional(self) -> bool:
        return not self.kinematics.declarations.d_dimensional

    def master(self, master: Master) -> int:
        self.masters[str(master)] = master
        return self.graph.master(str(master))
