"""Products with the loop momentum, written with the family's lines wherever that needs no determinant."""

from __future__ import annotations

from ...algebra.rational import ONE, Rational
from ...algebra.vector import Vector
from ..integrals.family import Family
from ..kinematics import Kinematics

Linear = dict[int | str | None, Rational]
"""Coefficients of D_j (the key is j), of q.k (the key is the name of k), and of 1 (the key is None)."""

_HALF = ONE / 2


class Cancellation:
    def __init__(self, family: Family, kinematics: Kinematics) -> None:
        self._family, self._kinematics = family, kinematics
        self._echelon: list[tuple[str, Vector, Linear]] = []  # a pivot, a vector with 1 times it, and q.vector
        self._known: dict[Vector, Linear] = {}
        for j, offset in enumerate(family.offsets[1:], 1):
            # 2 q.p_j = D_j - D_0 - p_j^2 + m_j^2 - m_0^2
            gap = family.masses[j] - family.masses[0] - family.distances[0][j]
            rest, known = self._reduce(offset)
            if pivot := kinematics.pivot(rest):
                scale = rest.coefficient(pivot) ** -1
                product = _add({j: _HALF, 0: -_HALF, None: gap * _HALF}, known, -ONE)
                self._echelon.append((pivot, rest * scale, _add({}, product, scale)))

    def product(self, a: Vector, b: Vector) -> Linear:
        loop = self._kinematics.declarations.loop
        (x, p), (y, k) = (a.coefficient(loop), a.without(loop)), (b.coefficient(loop), b.without(loop))
        result: Linear = {None: self._kinematics.dot(p, k)}
        if x and y:
            result = _add(result, {0: ONE, None: self._family.masses[0]}, x * y)
        if x:
            result = _add(result, self._with_loop(k), x)
        return _add(result, self._with_loop(p), y) if y else result

    def _with_loop(self, vector: Vector) -> Linear:
        if vector not in self._known:
            rest, known = self._reduce(vector)
            self._known[vector] = known | dict(rest.components)
        return self._known[vector]

    def _reduce(self, vector: Vector) -> tuple[Vector, Linear]:
        """What the offsets leave of the vector, and the product of q with the part that they take."""
        known: Linear = {}
        for pivot, row, product in self._echelon:
            if share := vector.coefficient(pivot):
                vector, known = vector - row * share, _add(known, product, share)
        return vector, known


def _add(a: Linear, b: Linear, factor: Rational) -> Linear:
    """a + factor * b"""
    if factor != ONE:
        b = {key: value * factor for key, value in b.items()}
    return a | {key: a[key] + value if key in a else value for key, value in b.items()}
