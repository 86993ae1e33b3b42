"""One reduced amplitude on its way from a worker or the cache into a result."""

from __future__ import annotations

import json
from dataclasses import dataclass

from .model import Determinant, Master


@dataclass(frozen=True)
class Piece:
    """Self-contained, and a function of the declarations, the amplitude and the options alone.

    In its expressions `@3` is masters[3] and `#7` is definitions[7]. A fingerprint is the value of an expression
    at the fixed point of `graph.py`, so equal fingerprints mean equal expressions, in any piece.
    """

    masters: tuple[Master, ...]
    definitions: tuple[tuple[int, str], ...]  # fingerprint and expression
    structures: tuple[tuple[str, int, str], ...]  # structure, fingerprint and expression
    scales: frozenset[str]  # the variables in the arguments of its integrals
    determinants: tuple[Determinant, ...] = ()
    warnings: tuple[str, ...] = ()
    expanded: tuple[Master, ...] = ()
    has_dropped: bool = False  # a term with no loop was taken for zero, which calls for a warning

    def to_bytes(self) -> bytes:
        masters, expanded = ([(m.name, m.arguments) for m in part] for part in (self.masters, self.expanded))
        determinants = [(d.kind, d.integral.name, d.integral.arguments) for d in self.determinants]
        fields = masters, self.definitions, self.structures, sorted(self.scales), determinants, self.warnings, expanded
        return json.dumps((*fields, self.has_dropped), separators=(",", ":")).encode()

    @staticmethod
    def from_bytes(data: bytes) -> Piece:
        masters, definitions, structures, scales, determinants, warnings, expanded, has_dropped = json.loads(data)
        return Piece(
            tuple(Master(name, tuple(arguments)) for name, arguments in masters),
            tuple(map(tuple, definitions)),
            tuple(map(tuple, structures)),
            frozenset(scales),
            tuple(Determinant(kind, Master(name, tuple(arguments))) for kind, name, arguments in determinants),
            tuple(warnings),
            tuple(Master(name, tuple(arguments)) for name, arguments in expanded),
            has_dropped,
        )
