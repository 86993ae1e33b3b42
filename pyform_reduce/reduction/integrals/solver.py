"""The integrals of one family, reduced step by step. Each integral becomes one layer of the graph."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from itertools import combinations

from ...algebra.graph import ONE, ZERO, Term
from ...algebra.infrared import infrared_order, infrared_regions
from ...algebra.minors import Labels
from ...core.model import Determinant
from ...errors import InputError
from ..context import Context, DeterminantKind, Poles
from .family import Family
from .masters import MasterNames, coefficient_factor
from .sector import Matrices, Sector
from .steps import Integral, Step, StepCoefficient, steps
from .tables import Polynomial, Products, Tables, polynomial

Layer = list[tuple[Integral | None, list[tuple[int, Term]]]]
"""A step with its coefficients filled in, as terms of a polynomial."""


class Integrals:
    def __init__(self, family: Family, context: Context) -> None:
        self._count, self._context, self._graph = len(family.masses), context, context.graph
        self.matrices = Matrices(family, context.graph)
        self._products = Products(family, context)
        self.names = MasterNames(family, context.kinematics)
        self.tables: dict[Labels, Tables] = {}
        self._coefficients: dict[tuple[Labels, StepCoefficient], list[tuple[int, Term]]] = {}
        self._values: dict[Integral, Polynomial] = {}

    def values(self, wanted: Collection[Integral]) -> dict[Integral, Polynomial]:
        """A map that holds at least the wanted integrals, in terms of masters."""
        layers = self._layers(wanted)
        waiting = list(wanted)
        while waiting:
            integral = waiting[-1]
            if integral not in self._values:
                missing = [part for part, _ in layers[integral] if part and part not in self._values]
                if missing:
                    waiting += missing
                    continue
                self._values[integral] = self._add(integral, layers.pop(integral))
            waiting.pop()
        return self._values

    def _layers(self, wanted: Collection[Integral]) -> dict[Integral, Layer]:
        """Follows only the terms whose coefficient is not zero. FORM gets all integrals of one depth together."""
        layers: dict[Integral, Layer] = {}
        found = list(wanted)
        while new := [i for i in dict.fromkeys(found) if i not in layers and i not in self._values]:
            layers.update({integral: [] for integral in new})
            pending = [(integral, self._tables(lines)) for integral in new if (lines := integral.lines)]
            marked = [(integral, tables.sector.marker) for integral, tables in pending]
            for (integral, tables), step in zip(pending, steps(marked, self._context.session), strict=True):
                layers[integral] = self.filled(step, tables)
            found = [part for integral in new for part, _ in layers[integral] if part]
        return layers

    def filled(self, step: Step, tables: Tables) -> Layer:
        layer: Layer = []
        for part, coefficient in step:
            key = tables.sector.lines, coefficient
            terms = self._coefficients.get(key)
            if terms is None:
                terms = self._coefficients[key] = self._coefficient(coefficient, tables)
            if terms and not (part and self._is_evanescent(part, coefficient, tables.sector)):
                layer.append((part, terms))
        return layer

    def _coefficient(self, coefficient: StepCoefficient, tables: Tables) -> list[tuple[int, Term]]:
        terms: list[tuple[int, Term]] = []
        for number, entries in coefficient:
            product: list[tuple[int, Term]] = [(0, () if number == "1" else (self._graph.number(number),))]
            for entry in entries:
                product = [(a + b, (*term, node)) for a, term in product for b, node in tables[entry].items()]
            terms += product
        return terms if len(coefficient) == 1 else self._collected(terms)

    def _collected(self, terms: list[tuple[int, Term]]) -> list[tuple[int, Term]]:
        return [(monomial, (node,)) for monomial, node in polynomial(self._graph, terms).items()]

    def _is_evanescent(self, part: Integral, coefficient: StepCoefficient, sector: Sector) -> bool:
        """Perp of five or six lines is the metric of -2 ep dimensions. The limit drops it with a finite integral."""
        if self._context.options.stage != "limit" or sector.case not in ("Pentagon", "Hexagon"):
            return False
        if coefficient[0][1] != (("Perp", (0, 0)),) or max(part.powers) > 1:
            return False
        y = self.matrices.y
        collinear = any(not any(y[i][j] for i in three for j in three) for three in combinations(sector.lines, 3))
        return not collinear and 4 + 2 * part.shift + len(part.probes) < 2 * sum(part.powers)

    def _add(self, integral: Integral, layer: Layer) -> Polynomial:
        products = [
            (left + right, (*term, node))
            for part, terms in layer
            for right, node in (self._values[part] if part else {0: self._master(integral)}).items()
            for left, term in terms
        ]
        return polynomial(self._graph, products)

    def _tables(self, lines: Labels) -> Tables:
        if lines not in self.tables:
            self.tables[lines] = self.tables_for(self._sector(lines))
        return self.tables[lines]

    def tables_for(self, sector: Sector) -> Tables:
        return Tables(sector, self.matrices, self._products, self._divide)

    def _sector(self, lines: Labels) -> Sector:
        options = self._context.options
        if options.stage == "uv":
            return Sector(lines, "Pole", lines[0])
        if options.stage == "pv":
            return Sector(lines, "Coefficient", self.names.orders(lines)[0][0])
        sector = self.matrices.classify(lines, self._context.four_dimensional)
        compact = options.stage == "limit" and len(lines) == 5
        if sector.case == "ZeroCayley" and (compact or options.minimal or len(lines) == 1):
            return replace(sector, case="Removable")
        return replace(sector, case="Pentagon") if compact and sector.case == "Regular" else sector

    def _divide(self, determinant: int, kind: DeterminantKind, lines: Labels) -> int:
        inverse = self._graph.inverse(determinant)
        notes = self._context.divisors.setdefault(inverse, {})
        notes.setdefault((id(self), kind, lines), lambda: Determinant(kind, self.names.scalar(lines)))
        return inverse

    def _master(self, integral: Integral) -> int:
        stage, lines = self._context.options.stage, integral.lines
        if stage == "uv":
            return ONE
        if stage == "pv":
            return self._passarino_veltman(integral)
        node = self._context.master(self.names.scalar(lines))
        if stage == "limit":
            self._context.poles.setdefault(node, self._poles(lines))
        return node

    def _passarino_veltman(self, integral: Integral) -> int:
        lines, y = integral.lines, self.matrices.y
        if not any(y[i][j] for i in lines for j in lines):
            return ZERO
        raised, metrics = [0] * len(integral.powers), integral.shift
        for j in self.names.orders(lines)[0][1:]:
            raised[j] = min(integral.powers[j] - 1, metrics)
            metrics -= raised[j]
        repeated = [power - 1 - e for power, e in zip(integral.powers, raised, strict=True)]
        if sum(integral.powers) - sum(raised) > _MOST_NAMED_LINES:
            raise InputError(f"Passarino-Veltman coefficients have names for {_MOST_NAMED_LINES} lines at most")
        master = self._context.master(self.names.coefficient(lines, metrics, raised, repeated))
        return self._graph.multiply(self._graph.constant(1 / coefficient_factor(metrics, raised)), master)

    def _poles(self, lines: Labels) -> Poles:
        if len(lines) <= 2:
            return Poles(residue=self.matrices.masses[lines[0]] if len(lines) == 1 else ONE)
        order = infrared_order(infrared_regions([[not self.matrices.y[i][j] for j in lines] for i in lines]))
        if order and len(lines) == 4 and self.tables[lines].sector.case == "Regular":
            return Poles(infrared=order, triangles=lambda: self._triangles(lines))
        return Poles(infrared=order)

    def _triangles(self, lines: Labels) -> int:
        """By eq. nine, a box differs from this sum by a multiple of the six-dimensional box, which is finite."""
        triangles = {k: Integral(0, tuple(int(j in lines and j != k) for j in range(self._count)), ()) for k in lines}
        values, tables = self.values(triangles.values()), self.tables[lines]
        return self._graph.add([(tables.node("Weight", k + 1), values[t].get(0, ZERO)) for k, t in triangles.items()])


_MOST_NAMED_LINES = 10  # an index is one digit
