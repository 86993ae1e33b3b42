"""A generic point modulo a prime of 127 bits, where only what is identically zero vanishes.

The value of an expression there is its fingerprint. Two different rational functions of degree n share one with a
chance of about n/2^127 (the Schwartz-Zippel lemma). Each coordinate is a hash of its variable's name, so fingerprints
agree between graphs, processes and runs. `graph.Graph` and the straight-line programs of `codegen` both use them.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from hashlib import blake2b

from .rational import IMAGINARY_UNIT

PRIME = 2**127 - 39
"""It is 1 modulo 4, so -1 has a square root, which stands for the imaginary unit."""


def _square_root_of_minus_one() -> int:
    """By Euler's criterion, b^((p-1)/4) is one for every b that is not a square. This takes the smallest b."""
    base = 2
    while pow(base, (PRIME - 1) // 2, PRIME) == 1:
        base += 1
    return pow(base, (PRIME - 1) // 4, PRIME)


_IMAGINARY_RESIDUE = _square_root_of_minus_one()


@lru_cache(1 << 12)
def hashed_residue(text: str) -> int:
    """A number modulo PRIME that depends on the text alone, and is unrelated to that of any other text."""
    return int.from_bytes(blake2b(text.encode(), digest_size=24).digest()) % PRIME


def generic_value(name: str) -> int:
    """The value of a variable at the generic point."""
    return _IMAGINARY_RESIDUE if name == IMAGINARY_UNIT else hashed_residue(name)


def with_masters(fingerprint: int) -> int:
    """The key of an expression that holds masters. Should they cancel, it is still not taken for a coefficient."""
    return fingerprint + PRIME


@lru_cache(1 << 12)
def fraction_residue(numerator: int, denominator: int) -> int:
    """The quotient modulo PRIME."""
    return numerator * pow(denominator, -1, PRIME) % PRIME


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
