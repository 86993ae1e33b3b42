"""A result as text for people. An explicit result has its masters in place; a layered one keeps its labels."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial

from ..core.layer_text import rename, terms
from ..core.model import Layers
from ..results.calls import scalar_spellings, shown_calls
from ..results.shown import is_left_over, named_momenta, shown_structure
from .notes import commented, notes
from .wrapping import WIDTH, filled, wrapped

_LEFT_OVER = "  # Left over, outside the basis:\n"


def text(layers: Layers) -> Iterator[str]:
    """The format "text", in pieces.

    Scalars that stand for a call are spelled out. Vectors and indices are not, as `p(1).k` could not be read.
    """
    header = layers.header
    spellings = scalar_spellings(header)

    def spelled(expression: str) -> str:
        return rename(expression, lambda word: spellings.get(word, word)) if spellings else expression

    kept = [f"{name} is {call}" for name, call in shown_calls(layers.header).items() if name not in spellings]
    remarks = list(notes(layers.header))
    if kept:
        remarks.append(f"{', '.join(kept)}.")
    remarks += (f"In spinors, {name} stands for {momentum}." for momentum, name in named_momenta(header).items())
    yield commented(remarks, "#")
    written_out = {label: spelled(str(master)) for label, master in layers.masters.items()}
    layered = layers.has_definitions
    if layered:
        for label, master in written_out.items():
            yield _equation(label, master)
        if layers.masters:
            yield "\n"
        for label, expression in layers.definitions:
            yield filled(f"{label} = {spelled(expression)}")
    rows: Callable[[str, str], str] = _layered_rows if layered else partial(_explicit_rows, masters=written_out)
    for count, (name, entries) in enumerate(layers.amplitudes):
        spanned: dict[str, str] = {}
        left_over: dict[str, str] = {}
        for structure, expression in entries.items():
            group = left_over if is_left_over(header, structure) else spanned
            key, value = spelled(shown_structure(header, structure)), spelled(expression)
            group[key] = f"{group[key]}+({value})" if key in group else value  # f(MN_1) and f(MN(1))
        if count or layered:
            yield "\n"
        if spanned.keys() <= {"1"} and not left_over:
            scalar = spanned.get("1", "0")
            yield _equation(name, scalar) if layered else _explicit_scalar(name, scalar, written_out)
            continue
        yield f"{name} =\n"
        yield from map(rows, spanned, spanned.values())
        if left_over:
            yield _LEFT_OVER
            yield from map(rows, left_over, left_over.values())


def _equation(name: str, expression: str) -> str:
    """A name may hold signs, and is never broken."""
    return wrapped(f"{name} = {expression}", start=len(name) + 3)


def _layered_rows(structure: str, expression: str) -> str:
    return wrapped(f"  + ({expression})" if structure == "1" else f"  + {structure} * ({expression})")


def _explicit_scalar(name: str, expression: str, masters: Mapping[str, str]) -> str:
    lines = _spaced(expression, masters)
    return _fitted(f"{name} = {_joined(lines)}") or f"{name} =\n{_indented(lines, 2)}"


def _explicit_rows(structure: str, expression: str, masters: Mapping[str, str]) -> str:
    """A structure with its masters in place. A coefficient that does not fit on a line gets one for each term."""
    lines = _spaced(expression, masters)
    if structure == "1":
        return _indented(lines, 2)
    opening = f"  + {structure} * ("
    return _fitted(f"{opening}{_joined(lines)})") or f"{wrapped(opening)}{_indented(lines, 6)}    )\n"


def _spaced(expression: str, masters: Mapping[str, str]) -> list[str]:
    """The terms, as "+ a" and "- b"."""
    signed = (term if term[0] in "+-" else f"+{term}" for term in terms(expression))
    return [f"{term[0]} {rename(term[1:], lambda word: masters.get(word, word))}" for term in signed]


def _joined(lines: list[str]) -> str:
    """Terms such as "+ a" and "- b" on one line, without a leading plus."""
    first = lines[0][2:] if lines[0][0] == "+" else f"-{lines[0][2:]}"
    return " ".join([first, *lines[1:]])


def _fitted(line: str) -> str:
    """The line with its end, or nothing if it is too wide."""
    return f"{line}\n" if len(line) <= WIDTH else ""


def _indented(lines: list[str], depth: int) -> str:
    return "".join(wrapped(" " * depth + line) for line in lines)
