"""Calls in a result: the names that stand for one (`Header.calls`), and the functions whose meaning we know."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from ..core.layer_text import outer_calls, rename, variables
from ..core.model import Header, Layers
from ..core.structure import PassedFunction, SpinLine, Structure, call

STRING_HEADS = frozenset({"SMP", "FCGV"})
"""FeynCalc's containers. Their first argument is a string, which a result holds without its quotes."""

MATHEMATICA_ONLY = STRING_HEADS | {"Subscript", "Polarization"}
"""A name that stands for a call of one of these is spelled out in Mathematica, and stays a name elsewhere."""

MATHEMATICA_CONSTANTS = frozenset({"Pi", "I", "E", "EulerGamma"})

_SPELLINGS = {
    "sqrt": ("Sqrt", "sqrt", "sqrt_"),
    "log": ("Log", "log", "ln", "ln_"),
    "exp": ("Exp", "exp"),
    "sin": ("Sin", "sin", "sin_"),
    "cos": ("Cos", "cos", "cos_"),
    "tan": ("Tan", "tan", "tan_"),
    "abs": ("Abs", "abs", "abs_"),
    "conjugate": ("Conjugate", "conjg_"),
    "li2": ("Li2", "li2_"),
}
_ELEMENTARY = {head: function for function, heads in _SPELLINGS.items() for head in heads}
_NAME_BUT_NO_HEAD = re.compile(r"(?<![\w?])[^\W\d]\w*+(?!\()")
_STRING = re.compile(rf"\b(?:{'|'.join(sorted(STRING_HEADS))})\(\w+")


def elementary(head: str, arguments: Sequence[object]) -> str | None:
    """The function of one argument that a call is, in either notation: "log" for `Log(x)`, `log(x)` and `ln_(x)`."""
    return _ELEMENTARY.get(head) if len(arguments) == 1 else None


def contained_symbol(head: str, arguments: Sequence[str]) -> str | None:
    """m_e for `SMP(m_e)`, as the reader takes it outside a function."""
    is_symbol = head in STRING_HEADS and len(arguments) == 1 and arguments[0].isidentifier()
    return arguments[0] if is_symbol else None


def names_in(text: str) -> list[str]:
    """The symbols, vectors and indices in a call or an argument. Heads and strings are not among them."""
    return _NAME_BUT_NO_HEAD.findall(_STRING.sub("(", text))


def in_order(calls: Mapping[str, str]) -> list[str]:
    """The names, each after those that its spelling holds. Raises ValueError for a cycle."""
    needs = {name: [inner for inner in names_in(spelling) if inner in calls] for name, spelling in calls.items()}
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        raise ValueError(f"a call is spelled in terms of itself: {' in '.join(error.args[1])[:200]}") from None


def shown_calls(header: Header) -> dict[str, str]:
    """The part of `Header.calls` that is spelled out in languages other than Mathematica."""
    return {name: text for name, text in header.calls.items() if call(text)[0] not in MATHEMATICA_ONLY}


def tensor_names(header: Header) -> frozenset[str]:
    """The names of all vectors and indices."""
    return frozenset({*header.vectors, *header.substitutions, *header.indices})


def scalar_spellings(header: Header) -> dict[str, str]:
    """Each scalar that stands for a call, spelled out in full: sqrt_GaugeXi_W is `sqrt(GaugeXi(W))`."""
    calls, tensors = shown_calls(header), tensor_names(header)
    spellings: dict[str, str] = {}
    for name in in_order(calls):
        if name not in tensors:
            head, arguments = call(calls[name])
            spellings[name] = f"{head}({rename(','.join(arguments), lambda word: spellings.get(word, word))})"
    return spellings


def passed_functions(header: Header, structures: Iterable[Structure]) -> Iterator[PassedFunction]:
    """The calls in the structures and in `Header.calls`, without those in their arguments."""
    for spelling in header.calls.values():
        yield PassedFunction.read(spelling)
    for structure in structures:
        yield from (factor for factor in structure.factors(header.vectors) if isinstance(factor, PassedFunction))


def structures_of(layers: Layers) -> list[Structure]:
    """The structures of all amplitudes, each once."""
    return list(dict.fromkeys(structure for _, entries in layers.amplitudes for structure in entries))


def users_names(layers: Layers) -> set[str]:
    """The names that are known to be the user's own, and so no constant of Mathematica's in an argument.

    A result does not say in which notation it came, and `Log(4*Pi)` holds pi while `log(E)` holds an energy. The user's
    are the vectors, the indices, the symbols of coefficients and masses, and, but for Pi, whatever stands in an
    elementary function of FORM's notation.
    """
    header, structures = layers.header, structures_of(layers)
    names = {*tensor_names(header), *variables(layers)} - {"EulerGamma"}
    for structure in structures:
        for factor in structure.factors(header.vectors):
            if isinstance(factor, SpinLine):
                for spinor in filter(None, (factor.left, factor.right)):
                    names.update(names_in(spinor.mass))
    functions = list(passed_functions(header, structures))
    while functions:
        function = functions.pop()
        if function.name.islower() and elementary(function.name, function.arguments):
            names.update(set(names_in(function.arguments[0])) - {"Pi", "EulerGamma"})
        functions += (inner for argument in function.arguments for _, inner in outer_calls(argument))
    return names


def mathematica_constants(layers: Layers) -> frozenset[str]:
    """Those of Pi, I, E and EulerGamma that stand in the arguments of functions, and mean Mathematica's constants."""
    functions = passed_functions(layers.header, structures_of(layers))
    found = MATHEMATICA_CONSTANTS.intersection(name for function in functions for name in names_in(str(function)))
    return found - users_names(layers) if found else found
