"""The values of the kinematic functions of form/pyform.h, as nodes of the graph."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ...algebra.graph import MINUS_ONE, ONE, ZERO, Graph, Term
from ...algebra.minors import Labels
from ...algebra.vector import Vector
from ..context import Context, DeterminantKind
from .family import Family
from .sector import Matrices, Sector
from .steps import AUXILIARY, FIRST_VECTOR, Entry

Polynomial = dict[int, int]
"""A polynomial in a.a and the products a.k, for the auxiliary vector a. It maps monomials to nodes other than zero.

A monomial is an integer with BITS bits for each power: first that of a.a, then those of the declared vectors.
"""
BITS = 12

Divide = Callable[[int, DeterminantKind, Labels], int]
"""Gives the inverse of a determinant of some lines, and notes it."""


def polynomial(graph: Graph, terms: Iterable[tuple[int, Term]]) -> Polynomial:
    groups: dict[int, list[Term]] = {}
    for monomial, term in terms:
        groups.setdefault(monomial, []).append(term)
    return {monomial: node for monomial, group in groups.items() if (node := graph.add(group))}


def monomial_text(monomial: int) -> str:
    """Its factors in FORM's names, each after a `*`."""
    powers = [(monomial >> shift) % (1 << BITS) for shift in range(0, monomial.bit_length(), BITS)]
    return "".join(f"*Aux.{f'K{k}' if k else 'Aux'}^{n}" for k, n in enumerate(powers) if n)


class Products:
    """Products of the numbered vectors of one family."""

    def __init__(self, family: Family, context: Context) -> None:
        self._offsets, self._context = family.offsets, context
        self._known: dict[tuple[int, int, int], Polynomial] = {}

    def dot(self, v: int, w: int) -> Polynomial:
        if v == w == AUXILIARY:
            return {1: ONE}
        return self._with(self._vector(max(v, w)), min(v, w))

    def leg(self, j: int, origin: int, v: int) -> Polynomial:
        """(p_j - p_origin).v, with the lines numbered from 0."""
        if (j, origin, v) not in self._known:
            difference = self._context.kinematics.difference(self._offsets[j], self._offsets[origin])
            self._known[j, origin, v] = self._with(difference, v)
        return self._known[j, origin, v]

    def _with(self, vector: Vector, v: int) -> Polynomial:
        graph, kinematics = self._context.graph, self._context.kinematics
        if v == AUXILIARY:
            return {1 << BITS * (kinematics.positions[name] + 1): graph.rational(c) for name, c in vector.components}
        return _constant(graph.rational(kinematics.dot(vector, self._vector(v))))

    def _vector(self, v: int) -> Vector:
        if v < FIRST_VECTOR:
            return self._offsets[v - 1]
        return Vector.named(self._context.kinematics.declarations.vectors[v - FIRST_VECTOR])


class Tables:
    """For one sector. An entry is computed when a step first asks for it."""

    def __init__(self, sector: Sector, matrices: Matrices, products: Products, divide: Divide) -> None:
        self.sector = sector
        self._matrices, self._products, self._divide, self._graph = matrices, products, divide, matrices.graph
        self.known: dict[Entry, Polynomial] = {}

    def __getitem__(self, entry: Entry) -> Polynomial:
        value = self.known.get(entry)
        if value is None:
            value = self.known[entry] = self._entry(entry[0], *entry[1])
        return value

    def node(self, name: str, *arguments: int) -> int:
        return self[name, arguments].get(0, ZERO)

    def _entry(self, name: str, *arguments: int) -> Polynomial:
        graph = self._graph
        match name, arguments:
            case "Dual", (k, v):
                return self._dual(k, v)
            case "Perp", (v, w):
                return self._perpendicular(v, w)
            case "Dot", (v, w):
                return self._products.dot(v, w)
            case "Leg", (j, o, v):
                return self._products.leg(j - 1, o - 1, v)
            case "InvC", (j, k):
                return _constant(self._inverse_of_c(max(j, k), min(j, k)))
            case "InvY", (j, k):
                return _constant(self._inverse_of_y(j - 1, k - 1))
            case "Weight", (j,):
                row = [("Weight", k + 1) if j == 0 else ("InvY", j, k + 1) for k in self.sector.basis]
                return _constant(graph.add([(ONE if j == 0 else MINUS_ONE, self.node(*entry)) for entry in row]))
            case "Null", (k,):
                if self.sector.case == "Hexagon":
                    return self["Weight", (k,)]
                pivot = self._divide(self.sector.pivot, "minor", self.sector.lines)
                return _constant(graph.multiply(self.sector.null.get(k - 1, ZERO), pivot))
            case "Cayley", (i, j):
                return _constant(self._matrices.y[i - 1][j - 1])
            case "Gap", (j, o):
                y = self._matrices.y[0]  # Y_1j = m_1^2 + m_j^2 - p_j^2
                return _constant(graph.add([(y[o - 1],), (MINUS_ONE, y[j - 1])]))
            case "OverD", (n,):
                return _constant(graph.inverse(graph.add([(graph.variable("d"),), (graph.number(n),)])))
            case "d", ():
                return _constant(graph.variable("d"))
        raise AssertionError(f"FORM left {name}{arguments}")

    def _inverse_of_y(self, j: int, k: int) -> int:
        lines, minors = self.sector.basis, self._matrices.cayley
        if j not in lines or k not in lines:
            return ZERO
        over = self._divide(minors.minor(lines, lines), "cayley", lines)
        return self._graph.multiply(*minors.cofactor(lines, j, k), over)

    def _inverse_of_c(self, j: int, k: int) -> int:
        """For j >= k. Away from row 0 and the origin it is the inverse of G; the rest follows from C InvC = 1."""
        graph, lines, y = self._graph, self.sector.lines, self._matrices.y[self.sector.origin]
        origin, others = lines[0], lines[1:]
        if j == 0:
            return graph.add([(MINUS_ONE, y[i], self.node("InvC", i + 1, 0)) for i in lines])
        if origin + 1 in (j, k):
            other = j + k - origin - 1
            unit = [(ONE,)] if other == 0 else []
            return graph.add([*unit, *((MINUS_ONE, self.node("InvC", i + 1, other)) for i in others)])
        if k == 0:
            gaps = [graph.add([(y[origin],), (MINUS_ONE, y[i])]) for i in others]
            return graph.add([(gap, self.node("InvC", j, i + 1)) for i, gap in zip(others, gaps, strict=True)])
        over = self._divide(self._matrices.gram_determinant(lines), "gram", lines)
        return graph.multiply(*self._matrices.grams[origin].cofactor(others, j - 1, k - 1), over)

    def _dual(self, k: int, v: int) -> Polynomial:
        hexagon = self.sector.case == "Hexagon"
        if hexagon and k == 0:
            return {}
        # The columns of InvC add up to 1 for k = 0 and to 0 otherwise, so offsets may be counted from the origin.
        origin = 0 if hexagon else self.sector.origin
        terms: list[tuple[int, Term]] = [
            (monomial, (self.node("InvY" if hexagon else "InvC", j + 1, k), node))
            for j in self.sector.basis
            for monomial, node in self._products.leg(j, origin, v).items()
        ]
        if k == 0:
            terms += [(monomial, (node,)) for monomial, node in self._products.leg(origin, 0, v).items()]
        return polynomial(self._graph, terms)

    def _perpendicular(self, v: int, w: int) -> Polynomial:
        if self.sector.case in ("Hexagon", "Pentagon") and (v, w) != (AUXILIARY, AUXILIARY):
            return {}  # the lines span the four dimensions, in which the external vectors lie
        origin, *others = self.sector.basis
        minus_two = self._graph.number(-2)
        terms: list[tuple[int, Term]] = [(monomial, (node,)) for monomial, node in self._products.dot(v, w).items()]
        for k in others:
            for left, x in self._products.leg(k, origin, w).items():
                terms += [(left + right, (minus_two, x, y)) for right, y in self["Dual", (k + 1, v)].items()]
        return polynomial(self._graph, terms)


def _constant(node: int) -> Polynomial:
    return {0: node} if node else {}
