"""Values modulo a prime for everything that an amplitude or a result can hold."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from random import Random

from flint import fmpz, nmod

from ..algebra.rational import IMAGINARY_UNIT, Rational
from ..algebra.vector import Vector

Components = tuple[nmod, ...]
"""A vector in an orthonormal basis, without trailing zeros. The field holds i, so the signature does not matter."""

AXES = tuple(f"axis {k}" for k in range(4))
"""Names for the first four unit vectors, which no user's vector can have."""


def unit_vector(axis: int, point: RandomPoint) -> Components:
    """The vector of length 1 along an axis, which is counted from 0."""
    return (point.zero,) * axis + (point.one,)


def _random_prime(random: Random) -> int:
    """A prime of 62 bits that is 1 modulo 4, so that -1 is a square."""
    candidate = 2**61 + 4 * random.getrandbits(59) + 1
    while not fmpz(candidate).is_prime():
        candidate += 4
    return candidate


class RandomPoint:
    """A random prime field and a dimension d. A symbol that was not set takes a random value when it is first used."""

    def __init__(self, random: Random, d: int) -> None:
        self.random = random
        self.prime = _random_prime(random)
        self.zero, self.one = self.number(0), self.number(1)
        self.symbols: dict[Hashable, nmod] = {IMAGINARY_UNIT: self.number(-1).sqrt()}
        self._set_dimension(d)
        self.vectors: dict[str, Components] = {}
        self._axes = {name: unit_vector(axis, self) for axis, name in enumerate(AXES)}
        self._probes: dict[Hashable, Components] = {}

    def _set_dimension(self, d: int) -> None:
        self.d = d
        self.symbols.update({"d": self.number(d), "ep": self.number(4 - d) / 2})

    @contextmanager
    def at_dimension(self, d: int) -> Iterator[None]:
        """For a while, the same point with another d."""
        before = self.d
        self._set_dimension(d)
        try:
            yield
        finally:
            self._set_dimension(before)

    @property
    def width(self) -> int:
        """The number of axes that the job's vectors may use."""
        return max([4, *map(len, self.vectors.values())])

    @property
    def zero_vectors(self) -> int:
        """How many of the job's vectors are zero."""
        return sum(1 for components in self.vectors.values() if not any(components))

    def number(self, value: int) -> nmod:
        """An integer modulo the prime."""
        return nmod(value, self.prime)

    def draw(self) -> nmod:
        """A new random number other than zero."""
        return self.number(self.random.randrange(1, self.prime))

    def symbol(self, name: Hashable) -> nmod:
        """The value of a symbol, or of anything else that needs the same random number each time."""
        if name not in self.symbols:
            self.symbols[name] = self.draw()
        return self.symbols[name]

    def scalar(self, value: Rational) -> nmod:
        """The value of a rational function. Raises ZeroDivisionError if it has a pole here."""
        return value.evaluate(self.symbol, lambda fraction: self.number(fraction.p) / self.number(fraction.q))

    def vector(self, vector: Vector) -> Components:
        """The components of a loop-free vector."""
        rows = []
        for name, coefficient in vector.components:
            factor = self.scalar(coefficient)
            components = self._axes[name] if name in self._axes else self.vectors[name]
            rows.append([factor * x for x in components])
        return tuple(sum(column, self.zero) for column in zip_longest(*rows, fillvalue=self.zero))

    def probe(self, key: Hashable) -> Components:
        """A random d-dimensional vector: each new one reaches into one more axis beyond the job's vectors."""
        if key not in self._probes:
            self._probes[key] = tuple(self.draw() for _ in range(self.width + len(self._probes) + 1))
        return self._probes[key]

    def dot(self, a: Sequence[nmod], b: Sequence[nmod]) -> nmod:
        """The sum of the products of components, as far as the shorter vector has any."""
        return sum((x * y for x, y in zip(a, b, strict=False)), self.zero)
