"""A result as text for people. An explicit result has its masters in place; a layered one keeps its labels."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ..core.layer_text import rename, terms
from ..core.model import Layers
from ..results.calls import scalar_spellings, shown_calls
from .notes import commented, notes

_WIDTH = 100


def text(layers: Layers) -> Iterator[str]:
    """The format "text", in pieces.

    Scalars that stand for a call are spelled out. Vectors and indices are not, as `p(1).k` could not be read.
    """
    spellings = scalar_spellings(layers.header)

    def spelled(expression: str) -> str:
        return rename(expression, lambda word: spellings.get(word, word)) if spellings else expression

    kept = [f"{name} is {call}" for name, call in shown_calls(layers.header).items() if name not in spellings]
    remarks = list(notes(layers.header))
    if kept:
        remarks.append(f"{', '.join(kept)}.")
    yield commented(remarks, "#")
    written_out = {label: spelled(str(master)) for label, master in layers.masters.items()}
    layered = layers.has_definitions
    if layered:
        for label, master in written_out.items():
            yield f"{label} = {master}\n"
        if layers.masters:
            yield "\n"
        for label, expression in layers.definitions:
            yield f"{label} = {spelled(expression)}\n"
    for count, (name, entries) in enumerate(layers.amplitudes):
        structures: dict[str, str] = {}
        for structure, expression in entries.items():
            key, value = spelled(structure), spelled(expression)
            structures[key] = f"{structures[key]}+({value})" if key in structures else value  # f(MN_1) and f(MN(1))
        if count or layered:
            yield "\n"
        if layered:
            yield from _layered(name, structures)
        else:
            yield from _explicit(name, structures, written_out)


def _layered(name: str, structures: Mapping[str, str]) -> Iterator[str]:
    if structures.keys() <= {"1"}:
        yield f"{name} = {structures.get('1', '0')}\n"
        return
    yield f"{name} =\n"
    for structure, expression in structures.items():
        yield f"  + ({expression})\n" if structure == "1" else f"  + {structure} * ({expression})\n"


def _explicit(name: str, structures: Mapping[str, str], masters: Mapping[str, str]) -> Iterator[str]:
    """An amplitude with its masters in place. A coefficient that does not fit on a line gets one for each term."""

    def spaced(expression: str) -> list[str]:
        signed = (term if term[0] in "+-" else f"+{term}" for term in terms(expression))
        return [f"{term[0]} {rename(term[1:], lambda word: masters.get(word, word))}" for term in signed]

    if structures.keys() <= {"1"}:
        lines = spaced(structures.get("1", "0"))
        yield _fitted(f"{name} = {_joined(lines)}") or f"{name} =\n{_indented(lines, 2)}"
        return
    yield f"{name} =\n"
    for structure, expression in structures.items():
        lines = spaced(expression)
        if structure == "1":
            yield _indented(lines, 2)
        else:
            opening = f"  + {structure} * ("
            yield _fitted(f"{opening}{_joined(lines)})") or f"{opening}\n{_indented(lines, 6)}    )\n"


def _joined(lines: list[str]) -> str:
    """Terms such as "+ a" and "- b" on one line, without a leading plus."""
    first = lines[0][2:] if lines[0][0] == "+" else f"-{lines[0][2:]}"
    return " ".join([first, *lines[1:]])


def _fitted(line: str) -> str:
    """The line with its end, or nothing if it is too wide."""
    return f"{line}\n" if len(line) <= _WIDTH else ""


def _indented(lines: list[str], depth: int) -> str:
    return "".join(f"{' ' * depth}{line}\n" for line in lines)
