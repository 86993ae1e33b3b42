"""Mathematica's options, `name -> value` among the arguments of a call. None is ever skipped unseen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..fault import Fault, brief
from ..text.syntax import Syntax

_SWITCHES = """
    FCI FCE FeynCalcInternal FeynCalcExternal FCParallelize Contract Expand Expanding Explicit Sort PairCollect
    DiracTraceEvaluate FCDiracIsolate EpsContract EpsEvaluate EpsExpand West LarinMVV SUNSimplify SUNNToCACF
    DiracEquation DiracOrder DiracSubstitute5 DiracSubstitute67 ExpandScalarProduct
"""
PRESENTATION: Mapping[str, Sequence[str]] = {
    **dict.fromkeys(_SWITCHES.split(), ("True", "False")),
    "FCVerbose": ("True", "False", "0", "1", "2", "3"),
    "Factoring": ("True", "False", "Automatic", "Factor", "Factor2", "Simplify"),
}
"""FeynCalc's options that choose how far it evaluates an expression and how it writes it, but not its value."""


def take_option(call: Syntax, name: str) -> tuple[Syntax | None, Syntax]:
    """The setting of an option, if the call has it, and the call without it. A second setting stays in the call."""
    for place, part in enumerate(call.parts):
        if part.kind == "rule" and part.parts[0].text == name:
            return part.parts[1], call._replace(parts=call.parts[:place] + call.parts[place + 1 :])
    return None, call


def without_options(call: Syntax, harmless: Mapping[str, Sequence[str]]) -> Syntax:
    """The call without its options. `harmless` has those that leave its value alone, each with its allowed settings."""
    for option in (part for part in call.parts if part.kind == "rule"):
        name, setting = option.parts
        if name.kind != "name" or name.text not in harmless:
            raise Fault(f"{call.text} is not read with the option {brief(name.text)}; leave it out", name.start)
        if setting.kind not in ("name", "number") or setting.text not in harmless[name.text]:
            allowed = " or ".join(harmless[name.text])
            raise Fault(f"{call.text} is read only with {name.text} -> {allowed}", setting.start)
    return call._replace(parts=tuple(part for part in call.parts if part.kind != "rule"))
