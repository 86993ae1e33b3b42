"""A product of colour calls with its indices numbered, so that products which differ only in names are one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...core.structure import PassedFunction
from ...errors import InputError

ROW, COLUMN = "<row>", "<column>"
"""The fundamental indices of the product of all open matrices `T_(a)`. No index of a job has such a name."""

ADJOINT, FUNDAMENTAL = "ColourAdj", "ColourFun"
"""FORM's names for indices are these and a number."""

_FORM_HEADS = {"tr_": "ColourTr", "f_": "ColourF", "dsym_": "ColourD", "dA_": "d_", "dF_": "d_"}


class _Vertex(NamedTuple):
    """A call in the notation of form/colour.h, whose fundamental indices come first."""

    head: str
    indices: tuple[str, ...]
    fundamental_count: int


class NumberedProduct(NamedTuple):
    """What FORM sees of a product, and the way back."""

    text: str
    open_names: dict[str, str]  # the job's name for each of FORM's indices that is not summed


def numbered(calls: Sequence[PassedFunction]) -> NumberedProduct:
    """The product as a graph, walked in an order that depends on neither the names nor the order of its factors."""
    vertices = _vertices(calls)
    places: dict[str, list[int]] = {}
    for place, vertex in enumerate(vertices):
        for index in vertex.indices:
            places.setdefault(index, []).append(place)
    for index, found in places.items():
        if len(found) > 2:
            raise InputError(f"the colour index {index} stands {len(found)} times in a term: rename a summed pair")

    # Each connected part is walked from the vertex that gives it the least text.
    parts: dict[frozenset[int], tuple[str, list[_Vertex]]] = {}
    for start in range(len(vertices)):
        order = _walk(start, vertices, places)
        walked = [vertices[place] for place in order]
        text, _ = _spelt(walked)
        part = frozenset(order)
        if part not in parts or text < parts[part][0]:
            parts[part] = text, walked
    text, names = _spelt([vertex for _, walked in sorted(parts.values()) for vertex in walked])
    return NumberedProduct(text, {number: name for name, number in names.items() if len(places[name]) == 1})


def _vertices(calls: Sequence[PassedFunction]) -> list[_Vertex]:
    """One for each call, but the open matrices are one chain from ROW to COLUMN."""
    vertices, open_matrices = [], []
    for call in calls:
        indices = call.arguments
        if call.name != "T_":
            vertices.append(_Vertex(_FORM_HEADS[call.name], indices, 2 if call.name == "dF_" else 0))
        elif len(indices) == 1:
            open_matrices.append(indices[0])
        else:
            vertices.append(_Vertex("ColourT", indices[-2:] + indices[:-2], 2))
    if open_matrices:
        vertices.append(_Vertex("ColourT", (ROW, COLUMN, *open_matrices), 2))
    return vertices


def _walk(start: int, vertices: Sequence[_Vertex], places: dict[str, list[int]]) -> list[int]:
    """The places of the vertices that are connected to the first, breadth first and slot by slot."""
    order = [start]
    for place in order:
        for index in vertices[place].indices:
            order.extend(other for other in places[index] if other not in order)
    return order


def _spelt(vertices: Sequence[_Vertex]) -> tuple[str, dict[str, str]]:
    """FORM's text of the product, and FORM's name for each index, numbered by first use."""
    names: dict[str, str] = {}
    factors = []
    for head, indices, fundamental_count in vertices:
        for slot, index in enumerate(indices):
            kind = FUNDAMENTAL if slot < fundamental_count else ADJOINT
            names.setdefault(index, f"{kind}{len(names) + 1}")
        factors.append(f"{head}({','.join(names[index] for index in indices)})")
    return "*".join(factors), names
