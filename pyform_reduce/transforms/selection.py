"""The part of a result that is to be evaluated."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..algebra.expression import NAME
from ..core.layer_text import needed
from ..core.model import Layers
from ..core.structure import Structure
from ..errors import InputError
from ..reading.fault import did_you_mean


def select_amplitudes(layers: Layers, only: Sequence[str] | None, summed: bool) -> Layers:
    """Some amplitudes of a stored result, or their sum, with just the definitions and masters that they use."""
    if only is None and not summed:
        return layers
    amplitudes = dict(layers.amplitudes)
    for name in only if only is not None else layers.header.failed:
        if name in layers.header.failed:
            raise InputError(f"amplitude {name} is missing from the result, because its reduction failed")
        if name not in amplitudes:
            raise InputError(f"the result has no amplitude named {name}{did_you_mean(name, amplitudes)}")
    amplitudes = {name: structures for name, structures in amplitudes.items() if only is None or name in only}
    if summed:
        terms: dict[Structure, list[str]] = {}
        for structures in amplitudes.values():
            for structure, text in structures.items():
                terms.setdefault(structure, []).append(f"({text})")
        amplitudes = {"sum": {structure: "+".join(texts) for structure, texts in terms.items()}}
    texts = [text for structures in amplitudes.values() for text in structures.values()]
    definitions = needed(layers.definitions, texts)
    used = {name for text in (*texts, *dict(definitions).values()) for name in NAME.findall(text)}
    masters = {label: master for label, master in layers.masters.items() if label in used}
    return replace(layers, masters=masters, definitions=definitions, amplitudes=list(amplitudes.items()))
