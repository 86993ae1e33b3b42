"""FeynCalc's polarisation vectors, which become vectors with plain names before a text is parsed."""

from __future__ import annotations

import re
from typing import NamedTuple

from .names import plain_name, without_subscripts

_ARGUMENT = r"(?:[^][,>]|\[(?:[^][]|\[[^][]{0,200}\]){0,200}\]){1,500}"
_POLARISATION = re.compile(
    rf"\bPolarization(?P<vector>Vector)?\[(?P<momentum>{_ARGUMENT})(?:,(?P<second>{_ARGUMENT}))?"
    r"(?:,\s*Transversality\s*->\s*(?P<transverse>True|False)\s*)?\]"
)


class Polarisation(NamedTuple):
    """FeynCalc's `Polarization[k, I]` is the vector pol_k, and its conjugate `Polarization[k, -I]` is polc_k."""

    momentum: str
    is_conjugate: bool
    is_transverse: bool

    @property
    def name(self) -> str:
        """The name that the vector has in the job and in its result."""
        momentum = self.momentum if self.momentum.isidentifier() else plain_name(self.momentum.replace("[", "("))
        return f"polc_{momentum}" if self.is_conjugate else f"pol_{momentum}"


def polarisations(text: str) -> set[Polarisation]:
    """The polarisation vectors that a decoded text holds."""
    found = map(_polarisation, _POLARISATION.finditer(without_subscripts(text)))
    return {vector for vector in found if vector is not None}


def with_named_polarisations(text: str) -> str:
    """With pol_k for `Polarization[k, I]`, and `FV[pol_k, mu]` for `PolarizationVector[k, mu]`."""
    return _POLARISATION.sub(_polarisation_text, text)


def _polarisation(call: re.Match[str]) -> Polarisation | None:
    """None for arguments that are not understood. The call then stays, and is refused where it stands."""
    second = "".join((call["second"] or "I").split())
    if not call["vector"] and second not in ("I", "-I", "Complex[0,1]", "Complex[0,-1]"):
        return None
    if call["vector"] and not call["second"]:
        return None
    is_conjugate = not call["vector"] and "-" in second
    return Polarisation(call["momentum"].strip(), is_conjugate, is_transverse=call["transverse"] == "True")


def _polarisation_text(call: re.Match[str]) -> str:
    vector = _polarisation(call)
    if vector is None:
        return call[0]
    text = f"FV[{vector.name}, {call['second'].strip()}]" if call["vector"] else f"{vector.name} "
    return text + "\n" * call[0].count("\n")
