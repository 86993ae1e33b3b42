"""A sum of amplitudes, made explicit."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass

from ..algebra.explicit import explicit_coefficients
from ..algebra.work import Budget
from ..core.model import Layers
from ..reduction.choice import Allowance, length_of
from .explicit import with_explicit_coefficients


@dataclass(frozen=True)
class Total:
    """The layers of a sum, as a task that any process can do."""

    definitions: Iterable[tuple[str, str]]
    texts: tuple[str, ...]
    masters: tuple[str, ...]
    allowed: Allowance | None  # None if explicit coefficients were asked for

    @staticmethod
    def of(layers: Layers, allowed: Allowance | None) -> Total:
        """The task for a result whose single amplitude is the sum."""
        ((_, structures),) = layers.amplitudes
        return Total(layers.definitions, tuple(structures.values()), tuple(layers.masters), allowed)

    @property
    def key(self) -> str:
        """Its name in the cache: a digest of all that the coefficients depend on."""
        digest = hashlib.sha256(repr((self.texts, self.masters, self.allowed)).encode())
        for definition in self.definitions:
            digest.update(repr(definition).encode())
        return f"sum {digest.hexdigest()}"

    def coefficients(self) -> bytes:
        """Those of each structure as JSON, or null if they take more than is allowed."""
        budget = None if self.allowed is None else Budget(self.allowed.work)
        found = explicit_coefficients(self.definitions, self.texts, self.masters, budget)
        if found is not None and self.allowed is not None and length_of(found) > self.allowed.characters:
            found = None
        return json.dumps(found).encode()


def with_coefficients(layers: Layers, coefficients: bytes) -> Layers:
    """The sum with what `Total.coefficients` gave in place of its layers, if it gave any."""
    explicit: list[dict[str, str]] | None = json.loads(coefficients)
    if explicit is None:
        return layers
    ((_, structures),) = layers.amplitudes
    return with_explicit_coefficients(layers, list(structures.values()), explicit, in_order_of_masters=True)
