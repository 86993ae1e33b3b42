"""Sums of factors: equal open indices, the unit matrix for a bare mass, and one slash for several."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple, assert_never

from ...algebra.vector import Vector
from ...core.tree import (
    Chirality,
    Coefficient,
    Dot,
    Epsilon,
    Function,
    Gamma,
    Node,
    Power,
    Product,
    Propagator,
    Scalar,
    Spinor,
    SplitMetric,
    Sum,
)
from ..fault import Fault
from . import scalars
from .colour_indices import check_open_colour, of_sum
from .factor import HALF, IMAGINARY_ONE, MINUS_ONE, NO_NAMES, ZERO, Factor, LinePart, scalar
from .products import product

_FOLDED = 64  # scalars with up to this many terms become one Scalar; the reduction keeps larger ones in parts


def total(terms: Sequence[Factor], allow_uneven: bool = False) -> Factor:
    """The sum of the terms. Raises Fault if their open indices differ.

    With `allow_uneven`, terms may lack open indices of a term with Dirac matrices, as in g_(1,mu) + m. That is how
    the rules of the BMHV scheme are stated for all terms of a fermion line at once.
    """
    terms = [term for term in terms if term.size]
    if len(terms) <= 1:
        return _folded(terms[0]) if terms else ZERO
    fullest = max(terms, key=lambda term: len(term.open)) if allow_uneven else terms[0]
    uneven = NO_NAMES
    for term in terms:
        if allow_uneven and fullest.lines and term.open < fullest.open and term.summed.isdisjoint(fullest.open):
            check_open_colour(fullest.colour, term.colour)
            uneven |= fullest.open - term.open
        else:
            check_open_indices(fullest, term)
        if term.uneven:
            uneven |= term.uneven
    lines = joint_lines(terms)
    if lines:
        terms = [on_lines(term, lines) for term in _merged_slashes(terms)]
        if len(terms) <= 1:
            return terms[0] if terms else ZERO
    return _folded(
        Factor(
            node=Sum(tuple(term.node for term in terms)),
            is_scalar=all(term.is_scalar for term in terms),
            size=sum(term.size for term in terms),
            rank=max(term.rank for term in terms),
            powers=max(term.powers for term in terms),
            legs=max((term.legs for term in terms), key=len),
            open=fullest.open,
            uneven=uneven,
            summed=NO_NAMES.union(*(term.summed for term in terms)),
            lines=lines,
            has_coefficient=any(term.has_coefficient for term in terms),
            tensors=max(term.tensors for term in terms),
            colour=of_sum([term.colour for term in terms]),
        )
    )


def check_open_indices(first: Factor, other: Factor) -> None:
    """Refuses two terms of a sum that do not have the same open indices."""
    if first.open != other.open:
        a, b = (", ".join(sorted(term.open)) or "none" for term in (first, other))
        raise Fault(f"the terms of a sum have different open indices: {a} in one, {b} in another")
    if first.colour is not other.colour:
        check_open_colour(first.colour, other.colour)


def sigma(a: Factor, b: Factor) -> Factor:
    """i/2 (a b - b a), for two Dirac matrices."""
    return product([IMAGINARY_ONE, HALF, total([product([a, b]), product([MINUS_ONE, b, a])])])


def unit_matrix(line: int) -> Factor:
    """FORM's `gi_(line)`."""
    return Factor(Chirality(line, unit=1, five=0), lines={line: LinePart()})


def _folded(factor: Factor) -> Factor:
    """A short sum or product of scalars as one Scalar. Anything else stays."""
    if factor.is_scalar and factor.size <= _FOLDED and not isinstance(factor.node, Scalar):
        with suppress(Fault):
            return scalar(scalars.multiplied_out(factor.node, _FOLDED))
    return factor


def joint_lines(terms: Sequence[Factor]) -> dict[int, LinePart]:
    """The part that the sum of the terms has of each spin line.

    A term without matrices is plainly a multiple of the unit matrix in the numerator of a fermion propagator,
    g_(1,p) + m. Beside a longer chain, or where a term has a loop propagator, it may as well stand outside a trace:
    the line is then doubtful.
    """
    lines = {}
    for number in sorted({number for term in terms for number in term.lines}):
        parts = [term.lines[number] for term in terms if number in term.lines]
        gammas = max(part.gammas for part in parts)
        has_bare_term = len(parts) < len(terms)
        is_bare_mass = gammas <= 1 and not any(term.powers for term in terms)
        lines[number] = LinePart(
            gammas=gammas,
            begun=any(part.begun for part in parts),
            ended=any(part.ended for part in parts),
            doubtful=any(part.doubtful for part in parts) or (has_bare_term and not is_bare_mass),
        )
    return lines


def on_lines(term: Factor, lines: dict[int, LinePart]) -> Factor:
    """The term times the unit matrix of each line that it lacks. A trace or a chain with spinors is no matrix."""
    missing = [n for n, line in lines.items() if n not in term.lines and n >= 0 and not (line.begun or line.ended)]
    return product([term, *map(unit_matrix, missing)])


class _Slash(NamedTuple):
    """The matrix g_(line,vector)."""

    line: int
    vector: Vector


def _merged_slashes(terms: Sequence[Factor]) -> list[Factor]:
    """g_(1,q) - g_(1,k) as g_(1,q-k), followed by the other terms."""
    slashes, slashed_terms, others = [], [], []
    for term in terms:
        slash = _as_slash(term.node)
        if slash is None:
            others.append(term)
        else:
            slashes.append(slash)
            slashed_terms.append(term)
    if len(slashes) < 2 or len({slash.line for slash in slashes}) > 1:
        return list(terms)
    vector = Vector.of(component for slash in slashes for component in slash.vector.components)
    if not vector:
        return others
    rank = max(term.rank for term in slashed_terms)
    return [Factor(Gamma(slashes[0].line, vector), rank=rank, lines=slashed_terms[0].lines), *others]


def _as_slash(node: Node) -> _Slash | None:
    """None unless the node is one slashed vector, or a number times one."""
    match node:
        case Gamma(line, Vector() as vector):
            return _Slash(line, vector)
        case Product((Scalar(value), Gamma(line, Vector() as vector))) if value.constant is not None:
            return _Slash(line, vector * value)
        case Gamma() | Product() | Sum() | Power() | Scalar() | Dot() | SplitMetric() | Epsilon():
            return None
        case Chirality() | Spinor() | Propagator() | Coefficient() | Function():
            return None
        case _:
            assert_never(node)
