"""Products of a job's vectors, and an order for them that does not depend on their names."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache, reduce
from threading import Lock
from typing import Any

from cachetools import LRUCache, cached
from flint import fmpq

from ..algebra.rational import ZERO, Rational, remembered_product, remembered_sum, variable_order
from ..algebra.vector import Vector
from ..core.declarations import Declarations
from .numerator.functions import FunctionOrder

_REMEMBERED = 1 << 14
_REMEMBERED_JOBS = 8


class Kinematics:
    """Remembers what the amplitudes of one job have in common."""

    def __init__(self, declarations: Declarations) -> None:
        self.declarations = declarations
        self.positions = {name: position for position, name in enumerate(declarations.vectors)}
        self.functions = FunctionOrder(declarations)
        self.dot = lru_cache(_REMEMBERED)(self._dot)
        self._with_declared = lru_cache(_REMEMBERED)(self._times_declared)
        self.scalar_order = lru_cache(_REMEMBERED)(self._scalar_order)
        self.vector_order = lru_cache(_REMEMBERED)(self._vector_order)
        self.difference = lru_cache(_REMEMBERED)(Vector.__sub__)

    @staticmethod
    def of(declarations: Declarations) -> Kinematics:
        """The one that this process has for equal declarations, or a new one."""
        return _shared_kinematics(declarations)

    def distance(self, a: Vector, b: Vector) -> Rational:
        """(a - b)^2"""
        difference = self.difference(a, b)
        return self.dot(difference, difference)

    def pivot(self, vector: Vector) -> str | None:
        """The last declared of its vectors that has a number as coefficient, so that solving for it is safe."""
        names = [name for name, value in vector.components if value.constant is not None]
        return max(names, key=self.positions.__getitem__, default=None)

    def _dot(self, a: Vector, b: Vector) -> Rational:
        """The product of two loop-free vectors, from the products of `a` with the declared ones, which recur."""
        terms = [self._with_declared(a, name, share) for name, share in b.components]
        return reduce(remembered_sum, terms) if terms else ZERO

    def _times_declared(self, vector: Vector, name: str, share: Rational) -> Rational:
        products = self.declarations.products
        terms = [remembered_product(value, products[other, name]) for other, value in vector.components]
        return remembered_product(reduce(remembered_sum, terms), share) if terms else ZERO

    def _scalar_order(self, value: Rational) -> tuple[Any, ...]:
        """Zero first, then short expressions before long ones."""
        above, below = map(self._terms_order, value.terms())
        return len(above), len(below), above, below

    def _terms_order(self, terms: Iterable[tuple[fmpq, Iterable[tuple[str, int]]]]) -> list[Any]:
        keys = []
        for number, monomial in terms:
            powers = sorted((self._variable_order(name), exponent) for name, exponent in monomial)
            keys.append((powers, number))
        return sorted(keys)

    def _vector_order(self, vector: Vector) -> tuple[Any, ...]:
        """Short sums before long ones, then by the order in which their vectors are declared."""
        components = sorted((self.positions[name], self.scalar_order(value)) for name, value in vector.components)
        return len(components), components

    def _variable_order(self, name: str) -> tuple[Any, ...]:
        """Symbols, then products such as k1.k2."""
        if "." in name:
            return 1, sorted(self.positions[vector] for vector in name.split("."))
        return 0, variable_order(name)


@cached(LRUCache(_REMEMBERED_JOBS), key=repr, lock=Lock())
def _shared_kinematics(declarations: Declarations) -> Kinematics:
    return Kinematics(declarations)
