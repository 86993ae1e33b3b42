"""What the steps of one amplitude's reduction share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from ..algebra.graph import ZERO, Graph, NodeId
from ..core.model import Determinant, Master
from ..core.options import Options
from ..formlink.session import FormSession
from .kinematics import Kinematics

DeterminantKind = Literal["gram", "cayley", "minor"]

DivisorNotes = dict[tuple[object, ...], Callable[[], Determinant]]
"""The determinants that have one value, each under a key of its own. Naming one takes time, so it is put off."""


@dataclass(frozen=True)
class Poles:
    """The poles in ep of a master."""

    residue: NodeId = ZERO  # what multiplies 1/ep in A0 and B0
    infrared: int = 0  # the highest order that an IR pole of a C0 or D0 can have
    triangles: Callable[[], NodeId] | None = None  # gives a sum of smaller integrals with the same IR poles as this box


@dataclass
class Context:
    """The job and the options, the graph that holds all coefficients, and what has been noted about its nodes."""

    kinematics: Kinematics
    options: Options
    session: FormSession
    graph: Graph = field(default_factory=Graph)
    masters: dict[str, Master] = field(default_factory=dict)  # by the name of their leaf
    poles: dict[NodeId, Poles] = field(default_factory=dict)  # by the node of their master
    divisors: dict[NodeId, DivisorNotes] = field(default_factory=dict)  # by the node of their inverse
    warnings: set[str] = field(default_factory=set)

    @property
    def four_dimensional(self) -> bool:
        """Whether the external momenta lie in four dimensions, so that at most four are independent."""
        return not self.kinematics.declarations.d_dimensional

    def master(self, master: Master) -> NodeId:
        """The node of a master, which is noted under its name."""
        self.masters[str(master)] = master
        return self.graph.master(str(master))
