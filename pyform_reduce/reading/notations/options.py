"""Mathematica's options, `name -> value` among the arguments of a call. None is ever skipped unseen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..fault import Fault, brief
from ..syntax import Syntax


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
