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


class RandomPoint:
    """A random prime field and a dimension d. A symbol that was not set takes a random value when it is first used."""

    def __init__(self, random: Random, d: int) -> None:
        self.random = random
        self.prime = random.getrandbits(59) << 2 | 1 << 61 | 1  # 1 modulo 4, so that -1 is a square
        while not fmpz(self.prime).is_prime():
            self.prime += 4
        self.zero, self.one = self.number(0), self.number(1)
        self.symbols: dict[Hashable, nmod] = {IMAGINARY_UNIT: self.number(-1).sqrt()}
        self._set_dimension(d)
        self.vectors: dict[str, Components] = {}
        self._axes = {name: (*[self.zero] * k, self.one) for k, name in enumerate(AXES)}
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

    def number(self, value: int) -> nmod:
        return nmod(value, self.prime)

    def draw(self) -> nmod:
        return self.number(self.random.randrange(1, self.prime))

    def symbol(self, name: Hashable) -> nmod:
        if name not in self.symbols:
            self.symbols[name] = self.draw()
        return self.symbols[name]

    def scalar(self, value: Rational) -> nmod:
        return value.evaluate(self.symbol, lambda fraction: self.number(fraction.p) / self.number(fraction.q))

    def vector(self, vector: Vector) -> Components:
        """The components of a loop-free vector."""
        scaled = [
            (self.scalar(factor), self._axes.get(name) or self.vectors[name]) for name, factor in vector.components
        ]
        rows = ([factor * x for x in components] for factor, components in scaled)
        return tuple(sum(column, self.zero) for column in zip_longest(*rows, fillvalue=self.zero))

    def probe(self, key: Hashable) -> Components:
        """A random d-dimensional vector: each new one reaches into one more axis beyond the job's vectors."""
        if key not in self._probes:
            self._probes[key] = tuple(self.draw() for _ in range(self.width + len(self._probes) + 1))
        return self._probes[key]

    def dot(self, a: Sequence[nmod], b: Sequence[nmod]) -> nmod:
        return sum((x * y for x, y in zip(a, b, strict=False)), self.zero)
