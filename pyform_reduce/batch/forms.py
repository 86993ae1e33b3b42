"""Explicit coefficients or layers for each amplitude of a job, under the rules of `reduction/choice.py`.

Whoever reduces an amplitude tries to multiply it out with the work that it has earned, and the cache keeps both forms.
The parent then spends the job's free work on the others, in the order of the job, and chooses by length.
"""

from __future__ import annotations

import json
from dataclasses import replace

from ..algebra.explicit import explicit_coefficients
from ..algebra.work import Budget
from ..core.explicit_text import explicit_texts
from ..core.piece import DEFINITION_MARK, MASTER_MARK, Piece
from ..reduction.choice import FREE_WORK, Allowance, allowance, earned_work, longest_text

_REMEMBERED = 1 << 18  # fingerprints
_ENTRY_CHARACTERS = 30  # what a structure takes in a result besides its expression


def both_forms(piece: Piece) -> bytes:
    """A layered piece, and on a second line its explicit expressions if they come cheaply."""
    characters = _length(piece)
    allowed = allowance(characters, piece.scales, earned_work(characters))
    texts = None if allowed is None else _multiply_out(piece, Budget(allowed.work), allowed.characters)
    return piece.to_bytes() + b"\n" + json.dumps(texts).encode()


class Forms:
    """The choice for a job's amplitudes. It depends only on them and their order."""

    def __init__(self, amplitudes: int) -> None:
        self._amplitudes, self._seen = amplitudes, 0
        self._free_work = FREE_WORK
        self._reduced_characters = 0
        # Layers share definitions between amplitudes, so lengths are also compared for the job so far.
        self._fingerprints: set[int] = set()
        self._layered_characters = self._explicit_characters = 0

    def chosen(self, outcome: bytes, amplitudes: int = 1) -> Piece:
        """The next amplitude, from `both_forms`. A plain piece, of this many amplitudes, stays as it is."""
        layered, has_choice, explicit = outcome.partition(b"\n")
        piece = Piece.from_bytes(layered)
        characters = _length(piece)
        self._seen += amplitudes
        self._reduced_characters += characters
        # One that is too hard must leave some work for those after it.
        share = self._free_work if self._seen == self._amplitudes else self._free_work // 2
        allowed = allowance(characters, piece.scales, share)
        if not has_choice or allowed is None:
            return piece
        self._count_layers(piece)
        room = longest_text(self._layered_characters) - self._explicit_characters
        texts = json.loads(explicit)
        if texts is None and allowed.work > earned_work(characters):
            budget = Budget(allowed.work)
            texts = _multiply_out(piece, budget, allowed.characters)
            self._free_work -= allowed.work - budget.left
        if texts is None or sum(map(len, texts)) > room:
            return piece
        self._explicit_characters += sum(map(len, texts))
        structures = tuple(
            (structure, fingerprint, text)
            for (structure, fingerprint, _), text in zip(piece.structures, texts, strict=True)
        )
        return replace(piece, definitions=(), structures=structures)

    def allowance_of_sum(self, characters: int, scales: frozenset[str]) -> Allowance | None:
        """Its amplitudes stay in layers, so the sum gets all the work that they have earned."""
        return allowance(characters, scales, FREE_WORK + earned_work(self._reduced_characters, self._seen))

    def _count_layers(self, piece: Piece) -> None:
        """Adds what the piece would take in a layered result, where a known definition takes nothing."""
        if len(self._fingerprints) > _REMEMBERED:
            self._fingerprints.clear()
        for fingerprint, text in piece.definitions:
            if fingerprint not in self._fingerprints:
                self._fingerprints.add(fingerprint)
                self._layered_characters += len(text)
        self._layered_characters += sum(len(text) + _ENTRY_CHARACTERS for _, _, text in piece.structures)


def _length(piece: Piece) -> int:
    return sum(map(len, piece.texts))


def _multiply_out(piece: Piece, budget: Budget, longest: int) -> list[str] | None:
    """The expression of each structure. None if that takes more than the budget, or more characters than `longest`."""
    prefix = "_"  # the marks @ and # become names that no symbol has
    while any(prefix in text for text in piece.texts):
        prefix += "_"

    def with_names(text: str) -> str:
        return text.replace(MASTER_MARK, f"{prefix}M").replace(DEFINITION_MARK, f"{prefix}x")

    definitions = [(f"{prefix}x{number}", with_names(text)) for number, (_, text) in enumerate(piece.definitions)]
    expressions = [with_names(text) for _, _, text in piece.structures]
    labels = {f"{prefix}M{number}": f"{MASTER_MARK}{number}" for number in range(len(piece.masters))}
    found = explicit_coefficients(definitions, expressions, labels, budget)
    if found is None:
        return None
    texts = explicit_texts(found, labels)
    return texts if sum(map(len, texts)) <= longest else None
