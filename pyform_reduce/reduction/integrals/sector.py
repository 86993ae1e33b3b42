"""Which determinants of a set of lines vanish, and so which case of form/strategy.h it is."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations
from typing import Literal

from ...algebra.graph import MINUS_ONE, ONE, ZERO, Graph
from ...algebra.minors import Labels, Minors
from ...algebra.rational import IMAGINARY_UNIT, Rational
from ...errors import InputError
from .family import Family

Case = Literal[
    "Regular", "Pentagon", "ZeroCayley", "Removable", "Hexagon", "ZeroGram", "ZeroBoth", "Coefficient", "Pole"
]


@dataclass(frozen=True)
class Sector:
    """Lines are numbered from 0 here, and from 1 in FORM."""

    lines: Labels
    case: Case
    origin: int
    basis: Labels = ()  # the lines whose matrices are inverted: all of them, or six for the case Hexagon
    null: dict[int, int] = field(default_factory=dict)  # z_k, before division by `pivot`
    pivot: int = ZERO

    @property
    def marker(self) -> str:
        return f"Sector({self.case},{self.origin + 1})"


class Matrices:
    """Y of a family, and its Gram matrices G_ij = 2 (p_i-p_o).(p_j-p_o), for which () = -det G."""

    def __init__(self, family: Family, graph: Graph) -> None:
        self.graph, self._family = graph, family
        self.masses = [graph.rational(mass) for mass in family.masses]
        self.y = [
            [graph.rational(_excess(family.masses[i], family.masses[j], s)) for j, s in enumerate(row)]
            for i, row in enumerate(family.distances)
        ]
        self.cayley = Minors(graph, lambda i, j: self.y[i][j])
        self.grams = [self._gram(origin) for origin in range(len(self.masses))]

    def gram_determinant(self, lines: Labels) -> int:
        return self.grams[lines[0]].minor(lines[1:], lines[1:])

    def _gram(self, origin: int) -> Minors:
        s = self._family.distances
        return Minors(self.graph, lambda i, j: self.graph.rational(_excess(s[i][origin], s[j][origin], s[i][j])))

    def classify(self, lines: Labels, four_dimensional: bool) -> Sector:
        """One of the cases Regular, ZeroCayley, Hexagon, ZeroGram and ZeroBoth."""
        crowded = four_dimensional and len(lines) >= 6
        if crowded and self._rank_of_y(lines) >= 6:
            for six in combinations(lines, 6):
                if self._rank_of_y(six) == 6:
                    self._require_four_dimensions(six)
                    return Sector(lines, "Hexagon", six[0], six)
        relations = self._relations(lines)
        if crowded:
            # Minors of five momenta vanish, even where their symbolic products do not show it.
            relations = [support for support in relations if len(support) <= 6]
            if not relations:
                return self._hidden_relation(lines)
        if relations:
            return self._singular(lines, relations[0])
        return Sector(lines, "Regular" if self._rank_of_y(lines) == len(lines) else "ZeroCayley", lines[0], lines)

    def _rank_of_y(self, lines: Labels) -> int:
        return int(self.graph.matrix([[self.y[i][j] for j in lines] for i in lines]).rank())

    def _relations(self, lines: Labels) -> list[Labels]:
        """The lines that each of a basis of null vectors involves. First those with z_0 != 0, and short before long."""
        size = len(lines) + 1
        rows = [[ZERO] + [ONE] * len(lines), *([ONE, *(self.y[i][j] for j in lines)] for i in lines)]
        echelon, rank = self.graph.matrix(rows).rref()
        if rank == size:
            return []
        pivots = [next(c for c in range(size) if echelon[r, c] != 0) for r in range(rank)]
        supports = [
            [*(pivot for r, pivot in enumerate(pivots) if echelon[r, free] != 0), free]
            for free in range(size)
            if free not in pivots
        ]
        supports.sort(key=lambda support: (support[0] != 0, len(support)))
        return [tuple(lines[c - 1] for c in support if c) for support in supports]

    def _singular(self, lines: Labels, support: Labels) -> Sector:
        origin, columns = support[0], support[1:]
        gram = self.grams[origin]
        others = [j for j in lines if j != origin]
        echelon, rank = self.graph.matrix([[gram.minor((i,), (j,)) for j in others] for i in columns]).rref()
        rows = tuple(next(j for c, j in enumerate(others) if echelon[r, c] != 0) for r in range(rank))
        null = self._null_vector(origin, rows, columns)
        z0 = self.graph.add([(MINUS_ONE, self.y[origin][k], z) for k, z in null.items()])
        if z0:
            return Sector(lines, "ZeroGram", origin, null=null, pivot=z0)
        return Sector(lines, "ZeroBoth", support[-1], null=null, pivot=null[support[-1]])

    def _hidden_relation(self, lines: Labels) -> Sector:
        """Six lines with (0;0) = 0, where only the four dimensions make () vanish. Then z_k = (j;k) and z_0 = 0."""
        for six in combinations(lines, 6):
            if self.gram_determinant(six):
                self._require_four_dimensions(six)
                for j in six:
                    origin, *rows = (k for k in six if k != j)
                    null = self._null_vector(origin, tuple(rows), tuple(k for k in six if k != origin))
                    if null[j]:
                        return Sector(lines, "ZeroBoth", j, null=null, pivot=null[j])
        raise InputError(
            "the products leave it open how the momenta of six lines depend on each other in four dimensions: "
            "give that relation under [substitutions]"
        )

    def _null_vector(self, origin: int, rows: Labels, columns: Labels) -> dict[int, int]:
        null = dict(zip(columns, self.grams[origin].null_vector(rows, columns), strict=True))
        return {origin: self.graph.add([(MINUS_ONE, z) for z in null.values()]), **null}

    def _require_four_dimensions(self, six: Labels) -> None:
        symbolic = any(self._family.distances[i][j].variables - {IMAGINARY_UNIT} for i in six for j in six)
        if not symbolic and self.gram_determinant(six):
            raise InputError(
                "the products of the momenta in a loop of six lines are not those of four-dimensional vectors: their "
                "Gram determinant is not exactly zero. Leave them symbolic and give four-vectors as the point, or set "
                "d_dimensional = true"
            )


@lru_cache(1 << 14)
def _excess(a: Rational, b: Rational, c: Rational) -> Rational:
    return a + b - c
