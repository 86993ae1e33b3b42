"""Whether a combination of masters has a pole in ep, at a point modulo a prime.

The poles are linear in logarithms and in the residues of soft triangles. Each of those gets a random value of its own,
so poles count as cancelled only if they cancel function by function. The triangles are those of Ellis and Zanderighi,
JHEP 02 (2008) 002, written with the Cayley matrix Y of `core/cayley.py`.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from flint import nmod, nmod_mat

from ...algebra.arguments import line_count
from ...algebra.graph import Graph, NodeId
from ...algebra.infrared import infrared_regions
from ...core.cayley import cayley_of_arguments
from ...core.model import Master
from ..relations import read_rational
from .coefficients import RATIONAL_TERM, Coefficients
from .field import ModularPoint

_Poles = tuple[nmod, nmod]
"""The coefficients of 1/ep^2 and of 1/ep."""


class Divergence:
    """The poles of a result's masters at one point."""

    def __init__(self, graph: Graph, masters: Mapping[str, Master], point: ModularPoint) -> None:
        self._point = point
        self._zero, self._one = nmod(0, point.prime), nmod(1, point.prime)
        self._masters = {graph.master(label): master for label, master in masters.items()}
        self._poles = cache(self._master_poles)

    def has_pole(self, coefficients: Coefficients) -> bool:
        """Whether a negative power of ep is left when the masters are expanded."""
        orders: dict[int, nmod] = {}
        for (master, power), value in coefficients.items():
            for order in range(-2, -power):
                orders[order + power] = orders.get(order + power, self._zero) + self._order(master, order) * value
        return any(value != 0 for value in orders.values())

    def _order(self, master: NodeId, order: int) -> nmod:
        if master == RATIONAL_TERM:
            return self._one if order == 0 else self._zero
        return self._poles(master)[order + 2] if order < 0 else self._unknown("order", master, order)

    def _unknown(self, *what: object) -> nmod:
        """The random value of a transcendental function, which is the same for the same arguments."""
        return self._one * self._point.symbol(repr(what))

    def _master_poles(self, node: NodeId) -> _Poles:
        master = self._masters[node]
        lines = line_count(master.name)
        arguments = [self._one * self._point.value(read_rational(text)) for text in master.arguments]
        if lines == 1:
            return self._zero, arguments[0]
        if lines == 2:
            return self._zero, self._one
        return self._infrared(cayley_of_arguments(lines, arguments, self._zero))

    def _infrared(self, y: list[list[nmod]]) -> _Poles:
        regions = sorted(infrared_regions([[entry == 0 for entry in row] for row in y]), key=len)
        if not regions:
            return self._zero, self._zero
        if len(y) > 3:
            return self._box(y)
        if len(regions[0]) == 2:
            i, j = regions[0]
            k = 3 - i - j
            return self._collinear(y[i][k], y[j][k], y[k][k] / 2)
        _, j, k = regions[0]
        # The residue of a soft triangle is the integral of 1/(x.Y.x) over the two massive lines, with x_j + x_k = 1.
        if y[j][j] == y[j][k] == y[k][k]:
            return self._zero, 1 / y[j][k]
        return self._zero, self._unknown("soft", y[j][k], sorted([int(y[j][j]), int(y[k][k])]))

    def _collinear(self, a: nmod, b: nmod, mass: nmod) -> _Poles:
        """Two collinear lines, which have the entries a and b of Y with a third of this squared mass.

        The poles are those of (P(a) - P(b))/(b - a), with P(a) = a^-ep/ep^2 and P(0) = mass^-ep/(2 ep^2).
        """
        if a == b:
            if a != 0:
                return self._zero, 1 / a
            return self._zero, -1 / (2 * mass) if mass != 0 else self._zero

        def primitive(entry: nmod) -> _Poles:
            if entry != 0:
                return self._one, -self._log(entry)
            return (self._one / 2, -self._log(mass) / 2) if mass != 0 else (self._zero, self._zero)

        (double_a, single_a), (double_b, single_b) = primitive(a), primitive(b)
        return (double_a - double_b) / (b - a), (single_a - single_b) / (b - a)

    def _log(self, argument: nmod) -> nmod:
        return self._zero if argument == 1 else self._unknown("log", argument)

    def _box(self, y: list[list[nmod]]) -> _Poles:
        """D0 = -sum_i b_i C0(without line i) + a finite box in six dimensions, where Y b = (1, 1, 1, 1)."""
        matrix = nmod_mat([[int(entry) for entry in row] for row in y], self._point.prime)
        if matrix.det() == 0:
            return self._unknown("double", y), self._unknown("single", y)
        weights = matrix.solve(nmod_mat([[1] for _ in y], self._point.prime))
        double = single = self._zero
        for line in range(len(y)):
            poles = self._infrared([row[:line] + row[line + 1 :] for row in y[:line] + y[line + 1 :]])
            double, single = double - weights[line, 0] * poles[0], single - weights[line, 0] * poles[1]
        return double, single
