"""Linear combinations of named vectors."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from .rational import MINUS_ONE, ONE, ZERO, Rational, remembered_product, remembered_sum, variable_order
from .spelling import sum_text


@dataclass(frozen=True, slots=True)
class Vector:
    """Non-zero coefficients, sorted by the name of their vector. Build one with `of` or `named`."""

    components: tuple[tuple[str, Rational], ...] = ()
    _hash: int = field(default=0, init=False, repr=False, compare=False)  # once it has been asked for

    @staticmethod
    def of(terms: Iterable[tuple[str, Rational]]) -> Vector:
        """The sum of coefficient times vector, from pairs of a name and a coefficient. Names may repeat."""
        totals: dict[str, Rational] = {}
        for name, coefficient in terms:
            totals[name] = remembered_sum(totals[name], coefficient) if name in totals else coefficient
        return Vector(tuple((name, totals[name]) for name in sorted(totals, key=variable_order) if totals[name]))

    @staticmethod
    def named(name: str) -> Vector:
        """The vector of this name, with coefficient 1."""
        return Vector(((name, ONE),))

    def coefficient(self, name: str) -> Rational:
        """The coefficient of the named vector, which is zero if that does not occur."""
        return next((value for key, value in self.components if key == name), ZERO)

    def without(self, name: str) -> Vector:
        """The combination with the named vector set to zero."""
        return Vector(tuple((key, value) for key, value in self.components if key != name))

    def __add__(self, other: Vector) -> Vector:
        return Vector.of(self.components + other.components)

    def __neg__(self) -> Vector:
        return self * MINUS_ONE

    def __sub__(self, other: Vector) -> Vector:
        return self + -other

    def __mul__(self, factor: Rational | int) -> Vector:
        if not factor:
            return Vector()
        scale = Rational.of(factor)
        return Vector(tuple([(name, remembered_product(value, scale)) for name, value in self.components]))

    def __hash__(self) -> int:
        if not self._hash:
            object.__setattr__(self, "_hash", hash(self.components))
        return self._hash

    def __reduce__(self) -> tuple[type[Vector], tuple[object]]:
        """Without the hash, which differs between processes."""
        return Vector, (self.components,)

    def __bool__(self) -> bool:
        return bool(self.components)

    def __str__(self) -> str:
        terms = []
        for name, value in self.components:
            if value == 1:
                terms.append(name)
            elif value == -1:
                terms.append(f"-{name}")
            else:
                terms.append(f"({value})*{name}")
        return sum_text(terms)
