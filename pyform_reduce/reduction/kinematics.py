"""Products of a job's vectors, and an order for them that does not depend on their names."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from ..algebra.rational import Rational, variable_order
from ..algebra.vector import Vector
from ..core.declarations import Declarations
from ..support.memo import Memo
from .numerator.functions import FunctionOrder

_REMEMBERED = 1 << 14
_JOBS: Memo[str, Kinematics] = Memo(8)


class Kinematics:
    """Remembers what the amplitudes of one job have in common."""

    def __init__(self, declarations: Declarations) -> None:
        self.declarations = declarations
        self.positions = {name: position for position, name in enumerate(declarations.vectors)}
        self.functions = FunctionOrder(declarations)
        self.dot = lru_cache(_REMEMBERED)(declarations.dot)
        self.scalar_order = lru_cache(_REMEMBERED)(self._scalar_order)
        self.vector_order = lru_cache(_REMEMBERED)(self._vector_order)
        self.difference = lru_cache(_REMEMBERED)(Vector.__sub__)

    @staticmethod
    def of(declarations: Declarations) -> Kinematics:
        return _JOBS.get(repr(declarations), lambda: Kinematics(declarations))

    def distance(self, a: Vector, b: Vector) -> Rational:
        """(a - b)^2"""
        difference = self.difference(a, b)
        return self.dot(difference, difference)

    def pivot(self, vector: Vector) -> str | None:
        """The last declared of its vectors that has a number as coefficient, so that solving for it is safe."""
        names = [name for name, value in vector.components if value.constant is not None]
        return max(names, key=self.positions.__getitem__, default=None)

    def _scalar_order(self, value: Rational) -> tuple[Any, ...]:
        """Zero first, then short expressions before long ones."""
        above, below = (
            sorted((sorted((self._variable_order(name), n) for name, n in monomial), c) for c, monomial in terms)
            for terms in value.terms()
        )
        return len(above), len(below), above, below

    def _vector_order(self, vector: Vector) -> tuple[Any, ...]:
        components = sorted((self.positions[name], self.scalar_order(value)) for name, value in vector.components)
        return len(components), components

    def _variable_order(self, name: str) -> tuple[Any, ...]:
        if "." in name:
            return 1, sorted(self.positions[vector] for vector in name.split("."))
        return 0, variable_order(name)
