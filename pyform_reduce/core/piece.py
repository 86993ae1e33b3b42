"""One reduced amplitude, or the sum of a few, on its way from a worker or the cache into a result."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass

from .model import Determinant, Master

MASTER_MARK, DEFINITION_MARK = "@", "#"

split_at_references = re.compile(r"([#@]\d+)").split
"""Cuts an expression of a piece into a list whose odd entries are its references: "2*#1" gives ["2*", "#1", ""]."""


@dataclass(frozen=True)
class Piece:
    """Self-contained, and a function of the declarations, the amplitude and the options alone.

    In its expressions `@3` is masters[3] and `#7` is definitions[7]. A fingerprint is the value of an expression
    at the fixed point of `algebra/graph.py`, so equal fingerprints mean equal expressions, in any piece.

    The entries are plain tuples of text, because a piece can have 100,000 and is sent between processes as JSON.
    """

    masters: tuple[Master, ...]
    definitions: tuple[tuple[int, str], ...]  # fingerprint and expression
    structures: tuple[tuple[str, int, str], ...]  # structure, fingerprint and expression
    scales: frozenset[str]  # the variables in the arguments of its integrals
    determinants: tuple[Determinant, ...] = ()
    warnings: tuple[str, ...] = ()
    expanded: tuple[Master, ...] = ()
    dropped: tuple[int, ...] = ()  # which of its amplitudes had a term with no loop taken for zero, counted from 0

    @property
    def texts(self) -> list[str]:
        """The expressions of the definitions and of the structures."""
        return [text for _, text in self.definitions] + [text for _, _, text in self.structures]

    def to_bytes(self) -> bytes:
        """One line of JSON, which `from_bytes` reads."""
        fields = (
            [(master.name, master.arguments) for master in self.masters],
            self.definitions,
            self.structures,
            sorted(self.scales),
            [(entry.kind, entry.integral.name, entry.integral.arguments) for entry in self.determinants],
            self.warnings,
            [(master.name, master.arguments) for master in self.expanded],
            self.dropped,
        )
        return json.dumps(fields, separators=(",", ":")).encode()

    @staticmethod
    def from_bytes(data: bytes) -> Piece:
        """The piece that `to_bytes` wrote. The data is our own, and is not checked."""
        masters, definitions, structures, scales, determinants, warnings, expanded, dropped = json.loads(data)
        return Piece(
            tuple(Master(name, tuple(arguments)) for name, arguments in masters),
            tuple(map(tuple, definitions)),
            tuple(map(tuple, structures)),
            frozenset(scales),
            tuple(Determinant(kind, Master(name, tuple(arguments))) for kind, name, arguments in determinants),
            tuple(warnings),
            tuple(Master(name, tuple(arguments)) for name, arguments in expanded),
            tuple(dropped),
        )
