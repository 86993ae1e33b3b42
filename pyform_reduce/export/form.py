"""A result as a file that plain FORM can #include.

Layers stay layers: definition n is the function `[x](n)`, and the table `[x=]` holds what it stands for. A name
that FORM would refuse or take for one of its own goes in square brackets, as `[m_t]` does. So does the
spelling of a name that stands for a call: `[MN(1)]` is a symbol, which `replace_` reaches in denominators too.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator
from itertools import chain, count

from ..algebra.rational import variable_order
from ..core.layer_text import CONSTANTS, rename, variables
from ..core.model import Header, Layers
from ..core.structure import COLOUR_HEADS, SUMMED_INDEX, WORD, PassedFunction, Structure, is_colour_matrix, slot_part
from ..results.calls import scalar_spellings, shown_calls, structures_of
from ..results.shown import with_dots
from .notes import commented, notes

_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9]*")
_WORD_OR_CALL = re.compile(rf"({WORD.pattern})(\(?)")
_FORMS_OWN = frozenset({"d_", "e_", "g_", "gi_", "g5_", "g6_", "g7_"})
_GAMMA5 = frozenset({"g5_", "g6_", "g7_"})
_PARTS = frozenset({"hat_", "bar_"})
_BMHV = (
    "The scheme is BMHV. The tensors [bar_] and [hat_] are the metrics of 4 and of d-4 dimensions, and e_ is "
    "four-dimensional. [g5_], [g6_] and [g7_] are functions, since the g5_ of FORM anticommutes with every g_."
)
# From the first layer upward, so that each is worked out once. Downward, a layer would be multiplied out again on
# every path that leads to it, and the paths grow exponentially with the depth.
_INSERT_LAYERS = """
#procedure insertLayers
* Writes out the layers in all active expressions. With many scales the outcome is huge: define the
* preprocessor variable POINT as statements that put in numbers, and they run after each layer.
#ifndef `POINT'
  #define POINT ""
#endif
.sort:before the layers;
PushHide;
.sort:hide;
#do layer = 1,{layers}
  Local [x=layer] = [x=](`layer');
  Multiply replace_([x],[x=value]);
  .sort:one layer;
  `POINT'
  .sort:point;
  #$pyformLayer`layer' = [x=layer];
  Fill [x=value](`layer') = $pyformLayer`layer';
  Drop [x=layer];
  .sort:keep;
#enddo
PopHide;
.sort:unhide;
Multiply replace_([x],[x=value]);
.sort:all layers;
`POINT'
.sort:point;
ClearTable [x=value];
#endprocedure
"""


class FormSpellings(dict[str, str]):
    """FORM's text for each symbol, product and label."""

    def __init__(self, taken: Iterable[str]) -> None:
        super().__init__({name: name for name in CONSTANTS})
        self.taken = frozenset(taken)

    def __missing__(self, name: str) -> str:
        left, dot, right = name.partition(".")
        if dot:
            self[name] = f"{self[left]}.{self[right]}"
        elif SUMMED_INDEX.fullmatch(name) or (_PLAIN.fullmatch(name) and name not in self.taken):
            self[name] = name
        else:
            self[name] = f"[{name}]"
        return self[name]


def form(layers: Layers) -> Iterator[str]:
    """The format "form", in pieces: declarations, the table of layers, an expression for each amplitude."""
    header = layers.header
    heads = sorted({master.name for master in layers.masters.values()})
    names = FormSpellings(heads)
    names |= {name: f"[{call}]" for name, call in (shown_calls(header) | scalar_spellings(header)).items()}
    is_bmhv = header.gamma5 == "bmhv"
    forms_own = _FORMS_OWN - _GAMMA5 if is_bmhv else _FORMS_OWN
    structures = {key: with_dots(header, _with_part_metrics(key) if is_bmhv else key) for key in structures_of(layers)}
    words = {match for structure in structures.values() for match in _WORD_OR_CALL.findall(structure)}
    vectors = (*header.vectors, *header.substitutions)
    tensors = {*vectors, *header.indices, *CONSTANTS}
    symbols = {"d", *(name for name in variables(layers) if "." not in name)}
    symbols |= {word for word, bracket in words if not (bracket or word in tensors or SUMMED_INDEX.fullmatch(word))}
    functions = {word for word, bracket in words if bracket} - forms_own - set(header.vectors)
    # FORM has one name space, so a function that shares its name with a symbol or a tensor gets another.
    calls = {word: f"[{word}()]" if word in symbols | tensors else names[word] for word in functions}
    calls |= {word: word for word in forms_own} | {vector: names[vector] for vector in header.vectors}

    remarks = ["Written by pyform-reduce, for #include. d = 4 - 2*ep.", *notes(header)]
    if header.colour:
        remarks.append(f"Colour is SU({header.colour}), and its indices are symbols.")
    if is_bmhv:
        remarks.append(_BMHV)
    yield commented(remarks, "*", "`'\\{}")
    yield _declared("Symbols", (names[name] for name in sorted(symbols, key=variable_order)))
    yield "Dimension d;\n"
    yield _declared("Vectors", map(names.__getitem__, vectors))
    yield _declared("Indices", map(names.__getitem__, header.indices))
    metrics = functions & _PARTS if is_bmhv else set()
    yield _declared("CTensors", (f"{calls[name]}(symmetric)" for name in sorted(metrics)))
    commuting = functions & _commuting_heads(header, structures)
    yield _declared("CFunctions", [*heads, "[x]", *(calls[name] for name in sorted(commuting))])
    yield _declared("Functions", (calls[name] for name in sorted(functions - commuting - metrics)))
    yield "CTable sparse, [x=](1);\nCTable sparse, [x=value](1);\n"

    taken = {*heads, "[x]", *calls.values(), *map(names.__getitem__, symbols | tensors)}

    def spelled_word(match: re.Match[str]) -> str:
        word, bracket = match.groups()
        return f"{calls[word]}(" if bracket else names[word]

    spelled = {structure: _WORD_OR_CALL.sub(spelled_word, text) for structure, text in structures.items()}
    for label, master in layers.masters.items():
        names[label] = f"{master.name}({rename(','.join(master.arguments), names.__getitem__)})"
    number = 0
    for number, (label, expression) in enumerate(layers.definitions, 1):
        yield f"Fill [x=]({number}) = {rename(expression, names.__getitem__)};\n"
        names[label] = f"[x]({number})"
    for name, entries in layers.amplitudes:
        yield f"\nLocal {expression_name(name, taken)} ="
        for structure, expression in entries.items():
            tensor = "" if structure == "1" else f"{spelled[structure]}*"
            yield f"\n  + {tensor}({rename(expression, names.__getitem__)})"
        yield ";\n" if entries else " 0;\n"
    yield _INSERT_LAYERS.format(layers=number)


def _with_part_metrics(structure: Structure) -> str:
    """FORM has no function in a slot: `g_(1,hat_(mu))` becomes `g_(1,N1_?)*hat_(N1_?,mu)`, with a new summed index."""
    last = max((int(index[1:-2]) for index in SUMMED_INDEX.findall(structure)), default=0)
    new_indices = (f"N{number}_?" for number in count(last + 1))
    factors, metrics = [], []
    for factor in structure.calls:
        slots = [slot_part(slot) for slot in factor.arguments] if factor.name in ("d_", "e_", "g_") else []
        parts = {part for part, _ in slots if part}
        if not parts:
            factors.append(str(factor))
        elif factor.name == "d_" and len(parts) == 1:
            factors.append(f"{parts.pop()}_({slots[0][1]},{slots[1][1]})")
        else:
            plain = []
            for part, name in slots:
                plain.append(next(new_indices) if part else name)
                if part:
                    metrics.append(f"{part}_({plain[-1]},{name})")
            factors.append(f"{factor.name}({','.join(plain)})")
    return "*".join([*factors, *metrics]) or "1"


def _commuting_heads(header: Header, structures: Iterable[Structure]) -> set[str]:
    """Colour objects commute, but for `T_` if it stands anywhere as a matrix."""
    heads = set(header.commuting)
    if header.colour:
        heads |= COLOUR_HEADS
        factors = (factor for structure in structures for factor in structure.calls)
        if any(isinstance(factor, PassedFunction) and is_colour_matrix(factor) for factor in factors):
            heads.remove("T_")
    return heads


def _declared(kind: str, names: Iterable[str]) -> str:
    listed = ", ".join(names)
    if not listed:
        return ""
    return textwrap.fill(f"{kind} {listed};", 100, subsequent_indent="  ", break_long_words=False) + "\n"


def expression_name(name: str, taken: set[str]) -> str:
    """A name that FORM takes for an amplitude's expression, and that is not taken. It is added to `taken`."""
    safe = re.sub(r"[^\w.+-]", "_", name) or "_"
    candidates = [name] if _PLAIN.fullmatch(name) else []
    numbered = (f"[{safe}:{number}]" for number in count(2))
    chosen = next(candidate for candidate in chain(candidates, [f"[{safe}]"], numbered) if candidate not in taken)
    taken.add(chosen)
    return chosen
