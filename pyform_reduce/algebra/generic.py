"""A generic point modulo a large prime, where only what is identically zero vanishes."""

from __future__ import annotations

from dataclasses import dataclass

from .graph import PRIME, Graph


def generic_value(name: str) -> int:
    graph = Graph()
    return graph.fingerprints[graph.variable(name)]


@dataclass(frozen=True, slots=True)
class Residue:
    """A number modulo PRIME. Unlike flint's fmpz_mod, it does not take 0/0 for 0."""

    value: int

    def __bool__(self) -> bool:
        return self.value % PRIME != 0

    def __add__(self, other: Residue) -> Residue:
        return Residue(self.value + other.value)

    def __neg__(self) -> Residue:
        return Residue(-self.value)

    def __sub__(self, other: Residue) -> Residue:
        return Residue(self.value - other.value)

    def __mul__(self, other: Residue) -> Residue:
        return Residue(self.value * other.value % PRIME)

    def __truediv__(self, other: Residue) -> Residue:
        return self * other**-1

    def __pow__(self, exponent: int) -> Residue:
        if exponent < 0 and not self:
            raise ZeroDivisionError
        return Residue(pow(self.value, exponent, PRIME))
