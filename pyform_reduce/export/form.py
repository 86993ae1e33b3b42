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
from ..core.model import Layers
from ..core.structure import SUMMED_INDEX, WORD
from ..results.calls import scalar_spellings, shown_calls, structures_of
from .notes import commented, notes

_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9]*")
_WORD_OR_CALL = re.compile(rf"({WORD.pattern})(\(?)")
_FORMS_OWN = frozenset({"d_", "e_", "g_", "gi_", "g5_", "g6_", "g7_"})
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
    structures = structures_of(layers)
    words = {match for structure in structures for match in _WORD_OR_CALL.findall(structure)}
    vectors = (*header.vectors, *header.substitutions)
    tensors = {*vectors, *header.indices, *CONSTANTS}
    symbols = {"d", *(name for name in variables(layers) if "." not in name)}
    symbols |= {word for word, bracket in words if not (bracket or word in tensors or SUMMED_INDEX.fullmatch(word))}
    functions = {word for word, bracket in words if bracket} - _FORMS_OWN - set(header.vectors)
    # FORM has one name space, so a function that shares its name with a symbol or a tensor gets another.
    calls = {word: f"[{word}()]" if word in symbols | tensors else names[word] for word in functions}
    calls |= {word: word for word in _FORMS_OWN} | {vector: names[vector] for vector in header.vectors}

    yield commented(["Written by pyform-reduce, for #include. d = 4 - 2*ep.", *notes(header)], "*", "`'\\{}")
    yield _declared("Symbols", (names[name] for name in sorted(symbols, key=variable_order)))
    yield "Dimension d;\n"
    yield _declared("Vectors", map(names.__getitem__, vectors))
    yield _declared("Indices", map(names.__getitem__, header.indices))
    commuting = functions.intersection(header.commuting)
    yield _declared("CFunctions", [*heads, "[x]", *(calls[name] for name in sorted(commuting))])
    yield _declared("Functions", (calls[name] for name in sorted(functions - commuting)))
    yield "CTable sparse, [x=](1);\nCTable sparse, [x=value](1);\n"

    taken = {*heads, "[x]", *calls.values(), *map(names.__getitem__, symbols | tensors)}

    def spelled_word(match: re.Match[str]) -> str:
        word, bracket = match.groups()
        return f"{calls[word]}(" if bracket else names[word]

    spelled = {structure: _WORD_OR_CALL.sub(spelled_word, structure) for structure in structures}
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
