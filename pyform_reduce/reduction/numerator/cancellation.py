"""Products with the loop momentum, written with the family's lines wherever that needs no determinant."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from ...algebra.rational import MINUS_ONE, ONE, Rational, remembered_product, remembered_sum
from ...algebra.vector import Vector
from ..integrals.family import Family
from ..kinematics import Kinematics

LoopFactor = int | str | None
"""The line D_j (as j), the product q.k (as the name of k), or 1 (as None)."""

Linear = dict[LoopFactor, Rational]
"""A sum of such factors, with these coefficients."""

_HALF = ONE / 2
_REMEMBERED = 1 << 10  # products for each family


class _EchelonRow(NamedTuple):
    """A combination of the offsets that holds the declared vector `pivot` once, and its product with q."""

    pivot: str
    vector: Vector
    product: Linear


class Cancellation:
    """For one family, with D_j = (q + p_j)^2 - m_j^2 and p_0 = 0."""

    def __init__(self, family: Family, kinematics: Kinematics) -> None:
        self._family, self._kinematics = family, kinematics
        self._echelon: list[_EchelonRow] = []
        self._with_loop = lru_cache(_REMEMBERED)(self._loop_times)
        self._parts = lru_cache(_REMEMBERED)(self._split)
        self.product = lru_cache(_REMEMBERED)(self._product)
        for j, offset in enumerate(family.offsets[1:], 1):
            # 2 q.p_j = D_j - D_0 - p_j^2 + m_j^2 - m_0^2
            gap = family.masses[j] - family.masses[0] - family.distances[0][j]
            rest, known = self._reduce(offset)
            if pivot := kinematics.pivot(rest):
                scale = rest.coefficient(pivot) ** -1
                product = _add({j: _HALF, 0: -_HALF, None: gap * _HALF}, known, MINUS_ONE)
                self._echelon.append(_EchelonRow(pivot, rest * scale, _add({}, product, scale)))

    def _product(self, a: Vector, b: Vector) -> Linear:
        """(x q + p).(y q + k) = p.k + x y (D_0 + m_0^2) + x q.k + y q.p"""
        (x, p), (y, k) = self._parts(a), self._parts(b)
        result: Linear = {None: self._kinematics.dot(p, k)}
        if x is not None and y is not None:
            result = _add(result, {0: ONE, None: self._family.masses[0]}, remembered_product(x, y))
        if x is not None:
            result = _add(result, self._with_loop(k), x)
        if y is not None:
            result = _add(result, self._with_loop(p), y)
        return {key: value for key, value in result.items() if value}

    def _split(self, vector: Vector) -> tuple[Rational | None, Vector]:
        """x and p of x q + p. None stands for x = 0."""
        loop = self._kinematics.declarations.loop
        return vector.coefficient(loop) or None, vector.without(loop)

    def _loop_times(self, vector: Vector) -> Linear:
        """q.vector"""
        rest, known = self._reduce(vector)
        return known | dict(rest.components)

    def _reduce(self, vector: Vector) -> tuple[Vector, Linear]:
        """What the offsets leave of the vector, and the product of q with the part that they take."""
        known: Linear = {}
        for pivot, row, product in self._echelon:
            if share := vector.coefficient(pivot):
                vector, known = vector - row * share, _add(known, product, share)
        return vector, known


@lru_cache(1 << 7)
def cancellation_of(family: Family, kinematics: Kinematics) -> Cancellation:
    """The one that the diagrams of a family share."""
    return Cancellation(family, kinematics)


def _add(a: Linear, b: Linear, factor: Rational) -> Linear:
    """a + factor * b"""
    total = a.copy()
    is_unit = factor == ONE
    for key, value in b.items():
        term = value if is_unit else remembered_product(value, factor)
        total[key] = remembered_sum(total[key], term) if key in total else term
    return total
