"""What an amplitude can be reduced to. Each stage is declared here, and nowhere else."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Stage = Literal["exact", "limit", "uv", "pv"]


@dataclass(frozen=True)
class StageRules:
    """What the rest of the package has to know about a stage. `reduction/targets.py` says how each is reached."""

    summary: str  # for the command's help
    note: str  # at the top of a printed result
    is_expanded: bool = False  # terms of order ep are dropped, which holds only for masters with their generic poles
    is_pole: bool = False  # the result is the coefficient of the UV pole 1/ep, and has no masters
    has_scalar_masters: bool = False  # the recurrences have been applied


STAGES: dict[Stage, StageRules] = {
    "exact": StageRules("A0 to E0, exact in d", "", has_scalar_masters=True),
    "limit": StageRules(
        "take d -> 4: A0 to D0 and the rational term",
        "In the limit d -> 4, with d = 4 - 2*ep: terms of order ep are dropped.",
        is_expanded=True,
        has_scalar_masters=True,
    ),
    "uv": StageRules(
        "only the coefficient of the UV pole 1/ep",
        "The coefficient of the UV pole 1/ep, with d = 4 - 2*ep.",
        is_pole=True,
    ),
    "pv": StageRules(
        "stop at Passarino-Veltman coefficients",
        "In Passarino-Veltman coefficients, with the conventions of LoopTools.",
    ),
}
