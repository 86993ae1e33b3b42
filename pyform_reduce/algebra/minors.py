"""Minors of a symmetric matrix of graph nodes."""

from __future__ import annotations

from collections.abc import Callable

from .graph import MINUS_ONE, ONE, ZERO, Graph, NodeId

Labels = tuple[int, ...]
"""Some rows or columns of a matrix, in ascending order."""


class Minors:
    """Laplace's expansion, with every minor kept. It never divides, so it adds no denominator to a result."""

    def __init__(self, graph: Graph, entry: Callable[[int, int], NodeId]) -> None:
        """`entry` gives the node in a row and a column. It is asked once for each, when that is first needed."""
        self._graph, self._entry = graph, entry
        self._known: dict[tuple[Labels, Labels], NodeId] = {((), ()): ONE}

    def minor(self, rows: Labels, columns: Labels) -> NodeId:
        """The determinant of the rows and columns that are listed, in ascending order."""
        key = (rows, columns) if rows <= columns else (columns, rows)  # the matrix is symmetric
        if key not in self._known:
            self._known[key] = self._expand_along_first_row(*key)
        return self._known[key]

    def cofactor(self, labels: Labels, row: int, column: int) -> tuple[NodeId, NodeId]:
        """The sign and the minor that give an entry of the adjugate of the block `labels`."""
        i, j = labels.index(row), labels.index(column)
        return _sign(i + j), self.minor(_without(labels, i), _without(labels, j))

    def null_vector(self, rows: Labels, columns: Labels) -> list[NodeId]:
        """The vector that is orthogonal to the rows, which are one fewer than the columns."""
        return [self._graph.multiply(_sign(k), self.minor(rows, _without(columns, k))) for k in range(len(columns))]

    def _expand_along_first_row(self, rows: Labels, columns: Labels) -> NodeId:
        if len(rows) == 1:
            return self._entry(rows[0], columns[0])
        first_row = [self.minor(rows[:1], (column,)) for column in columns]
        terms = [
            (_sign(k), entry, self.minor(rows[1:], _without(columns, k)))
            for k, entry in enumerate(first_row)
            if entry != ZERO
        ]
        return self._graph.add(terms)


def _sign(exponent: int) -> NodeId:
    """(-1)^exponent."""
    return MINUS_ONE if exponent % 2 else ONE


def _without(labels: Labels, place: int) -> Labels:
    return labels[:place] + labels[place + 1 :]
