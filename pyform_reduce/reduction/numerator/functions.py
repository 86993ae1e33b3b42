"""The functions of a structure in one order and with their roots combined, the same in all amplitudes of a job."""

from __future__ import annotations

import re
from collections.abc import Sequence

from flint import fmpz

from ...algebra.rational import ONE, Rational
from ...core.declarations import Declarations
from ...core.tree import Function
from ...reading.commuting import Commuting, head_of
from ..roots import Roots, multiplied_roots

_WHOLE_ARGUMENT = re.compile(r"(?<=[(,])[^(),]+(?=[,)])")


class FunctionOrder:
    """The rank of a call is its place in `Declarations.functions`, which holds texts without their Lorentz indices.

    A commuting function stands before the first other function of a later rank. So a product that is written once
    in a job keeps its order.
    """

    def __init__(self, declarations: Declarations) -> None:
        self.commuting = Commuting(declarations)
        self._last_rank = len(declarations.functions)
        self._slots = {*declarations.vectors, *declarations.indices}
        self._ranks: dict[str, int] = {}
        # The job's texts of the roots that need no change, by their head, number and radicands.
        self._spellings: dict[tuple[str, fmpz, tuple[Rational, ...]], str] = {}
        self._first_root = ""
        for rank, text in enumerate(declarations.functions):
            self._ranks.setdefault(self._blanked(text), rank)
            function = Function((text,), ())
            if function in self.commuting and (radicand := self.commuting.radicand(function)) is not None:
                self._first_root = self._first_root or text
                roots = multiplied_roots([radicand])
                if roots.factor == ONE:
                    self._spellings.setdefault((head_of(text), roots.number, roots.radicands), text)

    def arrange(self, ordered: Sequence[str], commuting: Sequence[Function]) -> tuple[list[str], Rational]:
        """The texts of a product of functions, and the factor that its roots leave. They take the head of the first."""
        ranked, radicands, head = [], [], ""
        for function in sorted(commuting, key=lambda function: (self._rank(function.pieces[0]), function.pieces)):
            if (radicand := self.commuting.radicand(function)) is None:
                ranked.append((self._rank(function.pieces[0]), function.pieces[0]))
            else:
                radicands.append(radicand)
                head = head or head_of(function.pieces[0])
        roots = multiplied_roots(radicands)
        for text in self._root_texts(roots, head):
            ranked.append((self._ranks.get(self._blanked(text), self._rank(self._first_root)), text))
        ranked.sort(reverse=True)  # so the next to be placed is at the end
        texts = []
        for text in ordered:
            while ranked and ranked[-1][0] < self._rank(text):
                texts.append(ranked.pop()[1])
            texts.append(text)
        return texts + [text for _, text in reversed(ranked)], roots.factor

    def _root_texts(self, roots: Roots, head: str) -> list[str]:
        """The job's own spelling where it has one. So the number stands apart, unless the job has sqrt(2*x)."""
        texts, number, one = [], roots.number, fmpz(1)
        for radicand in roots.radicands:
            if (head, number, (radicand,)) in self._spellings:
                texts.append(self._spellings[head, number, (radicand,)])
                number = one
            else:
                texts.append(self._spellings.get((head, one, (radicand,)), f"{head}({radicand})"))
        if number != one:
            texts.append(self._spellings.get((head, number, ()), f"{head}({number})"))
        return texts

    def _rank(self, text: str) -> int:
        return self._ranks.get(self._blanked(text), self._last_rank)

    def _blanked(self, text: str) -> str:
        """Without indices, and without vectors, which contraction puts in their place."""
        return _WHOLE_ARGUMENT.sub(lambda word: "" if word[0] in self._slots or "?" in word[0] else word[0], text)
