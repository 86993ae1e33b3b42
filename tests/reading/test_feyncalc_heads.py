"""The classification of FeynCalc's heads: no head has two fates, and none that FeynCalc exports has none.

The test of completeness runs if FEYNCALC_SOURCE names the folder that holds FeynCalc.m.
"""

import os
import re
from itertools import combinations
from pathlib import Path

import pytest
from reading.expansion import read

from pyform_reduce.errors import InputError
from pyform_reduce.reading.notations import feyncalc, loop_functions
from pyform_reduce.reading.notations import feyncalc_heads as heads
from pyform_reduce.reading.notations.feyncalc_commands import is_command

FATES = [
    heads.OBJECTS,
    heads.SPINORS,
    heads.OPERATORS,
    heads.WRAPPERS,
    heads.SCALARS - {"SMP"},
    heads.MATRICES,
    heads.REFUSED,
    loop_functions.HEADS,
    heads.SYMBOLS,
    heads.REFUSED_SYMBOLS,
]


def test_no_name_has_two_fates():
    assert [shared for a, b in combinations(FATES, 2) if (shared := set(a) & set(b))] == []
    assert heads.LABELLED <= heads.SCALARS | heads.MATRICES
    assert feyncalc._HEADS.keys() == heads.OBJECTS


def test_each_refused_head_is_refused_by_name_in_a_trace():
    for name in [*heads.REFUSED, "FCLoopSplit", "Uncontract", "DiracChainJoin"]:
        with pytest.raises(InputError, match=rf"\b{name} is (not supported|a command)"):
            read(f"DiracTrace[GAD[mu].{name}[x]] FAD[q]")


def test_each_wrapper_keeps_the_value():
    for name in heads.WRAPPERS:
        assert read(f"{name}[x FAD[q]]") == read("x*prop(q,0)")


def test_harmless_names_pass_through():
    for name in (heads.SCALARS | heads.MATRICES | {"FCNC", "Gauge", "Loop"}) - {"SMP"}:
        assert read(f"{name}[a, b] FAD[q]") == read(f"{name}(a,b)*prop(q,0)")
    for name in heads.SYMBOLS - {"ScaleMu"}:
        assert read(f"{name} FAD[q]") == read(f"{name}*prop(q,0)")


@pytest.mark.skipif("FEYNCALC_SOURCE" not in os.environ, reason="FEYNCALC_SOURCE is not set")
def test_every_export_of_feyncalc_has_a_fate():
    usages = {}
    for path in Path(os.environ["FEYNCALC_SOURCE"]).rglob("*.m"):
        if {"Documentation", "Examples", "TARCER", "FUnitTools"}.isdisjoint(path.parts):
            found = re.findall(r'^\s*(\w+)::usage\s*=\s*"((?:[^"\\]|\\.)+)"', path.read_text("latin-1"), re.M | re.S)
            usages.update(found)
    options = {name for name, text in usages.items() if re.search(r"\bis\s+(\w+\s+){0,2}option", text[:120], re.I)}
    placed = heads.KNOWN | heads.SYMBOLS | heads.REFUSED_SYMBOLS.keys() | options | {"GA5"}
    assert len(usages) > 800
    assert [name for name in usages if name not in placed and not is_command(name)] == []
