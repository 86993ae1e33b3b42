"""An expression from FORM, as brackets that are polynomials in the constants, with common parts taken out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...algebra.graph import Graph
from ...algebra.rational import Rational
from .. import drivers

_Terms = list[tuple[str, list[str]]]
_Operation = str | tuple[tuple[int, ...], ...]
"""A number or a power of a constant, or a sum of products of earlier operations."""

_DIMENSION = Rational.variable("d")


class FormPolynomials:
    """Holds no kinematics, so that it serves every amplitude with the same program."""

    def __init__(self, output: str) -> None:
        self._operations: dict[_Operation, int] = {}
        self.outsides: list[list[str]] = []
        self._insides: list[int] = []
        for outside, inside in drivers.brackets(output):
            self.outsides.append(outside)
            self._insides.append(self._horner(list(drivers.terms(inside)), 0))

    def __len__(self) -> int:
        return len(self._operations) + len(self.outsides)

    def insides(self, graph: Graph, constants: Sequence[Rational], squares: Mapping[str, Rational]) -> list[int]:
        """The node of each bracket. `squares` are those of the variables that stand for roots."""
        nodes: list[int] = []
        node_of = nodes.__getitem__
        for operation in self._operations:
            if not isinstance(operation, str):
                nodes.append(graph.add([tuple(map(node_of, term)) for term in operation]))
            elif operation[0] in "Cd":
                base, exponent = drivers.power(operation)
                value = _DIMENSION if base == "d" else constants[int(base[1:]) - 1]
                nodes.append(_power(graph, value, exponent, squares))
            else:
                nodes.append(graph.number(operation))
        return [nodes[inside] for inside in self._insides]

    def _horner(self, terms: _Terms, depth: int) -> int:
        """The sum of terms whose first `depth` factors have been taken out."""
        groups: dict[str, _Terms] = {}
        for term in terms:
            groups.setdefault(term[1][depth] if len(term[1]) > depth else "", []).append(term)
        products = []
        for factor, group in groups.items():
            if len(group) == 1:
                number, factors = group[0]
                products.append(tuple(map(self._number, [number, *factors[depth:]])))
            else:
                products.append((self._number(factor), self._horner(group, depth + 1)))
        return self._number(tuple(products))

    def _number(self, operation: _Operation) -> int:
        return self._operations.setdefault(operation, len(self._operations))


def _power(graph: Graph, value: Rational, exponent: int, squares: Mapping[str, Rational]) -> int:
    factors = [value] * exponent
    if squares and (square := squares.get(str(value))) is not None:
        factors = [square] * (exponent // 2) + [value] * (exponent % 2)
    return graph.multiply(*map(graph.rational, factors))
