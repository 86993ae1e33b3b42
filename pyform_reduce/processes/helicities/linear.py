"""Exact linear algebra on the vectors of a result, and on their products."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Generic, TypeAlias, TypeVar

from ...algebra.rational import ONE, ZERO, Rational
from ...core.model import Header
from ...transforms.relations import read_rational

K = TypeVar("K", bound=Hashable)
L = TypeVar("L", bound=Hashable)

Weights: TypeAlias = Mapping[K, Rational]
"""A linear combination, without zeros."""


def added(left: Weights[K], factor: Rational, right: Weights[K]) -> dict[K, Rational]:
    """left + factor * right."""
    total = {key: left.get(key, ZERO) + factor * right.get(key, ZERO) for key in {**left, **right}}
    return {key: weight for key, weight in total.items() if weight}


class LinearSpan(Generic[K, L]):
    """The span of labelled rows, kept in echelon form. Each reduced row knows which labels it is made of."""

    def __init__(self, rows: Iterable[tuple[L, Weights[K]]] = ()) -> None:
        self._rows: list[tuple[K, Weights[K], Weights[L]]] = []
        for label, row in rows:
            self.add(label, row)

    def add(self, label: L, row: Weights[K]) -> Weights[L] | None:
        """Takes in a row. If it depends on the earlier ones, gives the combination of labels that is zero."""
        rest, used = self._reduced(row)
        labels = added({label: ONE}, -ONE, used)
        if not rest:
            return labels
        self._rows.append((next(iter(rest)), rest, labels))
        return None

    def expressed(self, row: Weights[K]) -> Weights[L] | None:
        """The row as a combination of labels, or None if it lies outside the span."""
        rest, used = self._reduced(row)
        return None if rest else used

    def _reduced(self, row: Weights[K]) -> tuple[Weights[K], Weights[L]]:
        used: Weights[L] = {}
        for pivot, known, labels in self._rows:
            if pivot in row:
                factor = row[pivot] / known[pivot]
                row, used = added(row, -factor, known), added(used, factor, labels)
        return row, used


def vector_weights(header: Header, text: str) -> dict[str, Rational] | None:
    """A sum of declared vectors, in terms of the independent ones. None if the text is no such sum."""
    try:
        vector = read_rational(text).substitute({k: read_rational(v) for k, v in header.substitutions.items()})
        held = [name for name in header.vectors if name in vector.variables]
        weights = {name: vector.substitute({other: Rational.of(int(other == name)) for other in held}) for name in held}
    except (ValueError, ZeroDivisionError):
        return None
    is_linear = vector == sum((weight * Rational.variable(name) for name, weight in weights.items()), ZERO)
    return weights if is_linear and weights else None


def product_weights(header: Header, a: Weights[str], b: Weights[str]) -> dict[tuple[str, str], Rational]:
    """The product of two vectors, in terms of the products of the independent ones."""
    total: dict[tuple[str, str], Rational] = {}
    for left, x in a.items():
        for right, y in b.items():
            first, second = sorted((left, right), key=header.vectors.index)
            total = added(total, x, {(first, second): y})
    return total
