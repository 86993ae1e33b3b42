"""The job's names for the momenta of spinors, which the structures of a result have as sums."""

from __future__ import annotations

import re
from dataclasses import replace

from ..core.declarations import Declarations
from ..core.model import Layers

_SPINOR = re.compile(r"[uv](?:bar)?_\(")


def with_spinor_momenta(layers: Layers, declarations: Declarations) -> Layers:
    """With the job's name, in the header, for each spinor's momentum that is a substituted sum of vectors."""
    names: dict[str, str] = {}
    sums = {name: vector for name, vector in declarations.substitutions.items() if len(vector.components) > 1}
    for name, vector in sums.items():
        names.setdefault(str(vector), name)
    for name, vector in sums.items():
        names.setdefault(str(-vector), f"-{name}")
    if not names:
        return layers
    with_spinors = {structure for _, entries in layers.amplitudes for structure in entries if _SPINOR.search(structure)}
    calls = (call for structure in with_spinors for call in structure.calls)
    used = {call.arguments[1] for call in calls if _SPINOR.fullmatch(f"{call.name}(")}
    momenta = {text: name for text, name in names.items() if text in used}
    return replace(layers, header=replace(layers.header, spinor_momenta=momenta))
