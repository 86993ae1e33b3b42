"""Stored results written by hand, so that numbers can be tested apart from the reduction."""

import re

from pyform_reduce.api.evaluation import evaluate
from pyform_reduce.api.result import Result
from pyform_reduce.core.model import Header, Layers, Master


def stored(amplitude, definitions=(), **header):
    """A result with the one amplitude "a". Masters are written in place, as in `2*B0[s,0,m^2]`."""
    masters = {}

    def label(match):
        masters[f"M{len(masters) + 1}"] = Master(match[1], tuple(match[2].split(",")))
        return f"M{len(masters)}"

    def labelled(text):
        return re.sub(r"([A-Z][0-9]+)\[(.*?)\]", label, text)

    structures = amplitude if isinstance(amplitude, dict) else {"1": amplitude}
    definitions = [(name, labelled(text)) for name, text in definitions]
    amplitudes = [("a", {structure: labelled(text) for structure, text in structures.items()})]
    return Result(Layers(Header(**header), masters, definitions, amplitudes))


def value(text, at=(), **options):
    return evaluate(stored(text), at, **options)["a"]["1"]
