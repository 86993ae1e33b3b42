"""Sums of factors: equal open indices, the unit matrix for a bare mass, and one slash for several."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from ...algebra.vector import Vector
from ...core.tree import Chirality, Gamma, Node, Product, Scalar, Sum
from ..fault import Fault
from . import scalars
from .factor import NONE, ZERO, Factor, LinePart, scalar
from .products import product

_FOLDED = 64  # scalars with up to this many terms become one Scalar; the reduction keeps larger ones in parts


def total(terms: Sequence[Factor]) -> Factor:
    terms = [term for term in terms if term.size]
    if len(terms) <= 1:
        return _folded(terms[0]) if terms else ZERO
    for term in terms:
        check_open_indices(terms[0], term)
    lines = joint_lines(terms)
    if lines:
        terms = [on_lines(term, lines) for term in _merged_slashes(terms)]
        if len(terms) <= 1:
            return terms[0] if terms else ZERO
    return _folded(
        Factor(
            Sum(tuple(term.node for term in terms)),
            all(term.is_scalar for term in terms),
            sum(term.size for term in terms),
            max(term.rank for term in terms),
            max(term.powers for term in terms),
            max((term.legs for term in terms), key=len),
            terms[0].open,
            NONE.union(*(term.summed for term in terms)),
            lines,
            any(term.has_coefficient for term in terms),
            max(term.tensors for term in terms),
        )
    )


def check_open_indices(first: Factor, other: Factor) -> None:
    if first.open != other.open:
        a, b = (", ".join(sorted(term.open)) or "none" for term in (first, other))
        raise Fault(f"the terms of a sum have different open indices: {a} in one, {b} in another")


def unit_matrix(line: int) -> Factor:
    return Factor(Chirality(line, 1, 0), lines={line: LinePart()})


def _folded(factor: Factor) -> Factor:
    if factor.is_scalar and factor.size <= _FOLDED and not isinstance(factor.node, Scalar):
        with suppress(Fault):
            return scalar(scalars.multiplied_out(factor.node, _FOLDED))
    return factor


def joint_lines(terms: Sequence[Factor]) -> dict[int, LinePart]:
    lines = {}
    for number in sorted({number for term in terms for number in term.lines}):
        parts = [term.lines[number] for term in terms if number in term.lines]
        gammas, begun, ended, doubtful = (max(column) for column in zip(*parts, strict=True))
        is_bare_mass = gammas <= 1 and not any(term.powers for term in terms)
        doubtful = doubtful or (len(parts) < len(terms) and not is_bare_mass)
        lines[number] = LinePart(gammas, bool(begun), bool(ended), bool(doubtful))
    return lines


def on_lines(term: Factor, lines: dict[int, LinePart]) -> Factor:
    """The term times the unit matrix of each line that it lacks. A trace or a chain with spinors is no matrix."""
    missing = [n for n, line in lines.items() if n not in term.lines and n >= 0 and not (line.begun or line.ended)]
    return product([term, *map(unit_matrix, missing)])


def _merged_slashes(terms: Sequence[Factor]) -> list[Factor]:
    """g_(1,q) - g_(1,k) as g_(1,q-k)."""
    slashes = [(term, slash) for term in terms if (slash := _slash(term.node))]
    if len(slashes) < 2 or len({line for _, (line, _) in slashes}) > 1:
        return list(terms)
    first, (line, _) = slashes[0]
    vector = Vector.of(component for _, (_, part) in slashes for component in part.components)
    merged = Factor(Gamma(line, vector), rank=max(term.rank for term, _ in slashes), lines=first.lines)
    taken = {id(term) for term, _ in slashes}
    return [merged] * bool(vector) + [term for term in terms if id(term) not in taken]


def _slash(node: Node) -> tuple[int, Vector] | None:
    match node:
        case Gamma(line, Vector() as vector):
            return line, vector
        case Product((Scalar(value), Gamma(line, Vector() as vector))) if value.constant is not None:
            return line, vector * value
    return None
