"""Which of the functions that pass through commute, and which of those are square roots."""

from __future__ import annotations

import re

from ..algebra.rational import Rational
from ..core.declarations import COLOUR_HEADS, Declarations
from ..core.tree import Function
from .fault import Fault
from .notations.choice import meaning_of
from .text.spelling import QUOTED, ROOTS
from .text.syntax import parse

_BLANK_ARGUMENT = re.compile(r"[(,][,)]")
_NAMED_PARAMETER = re.compile(rf"\b(?:{'|'.join(QUOTED)})\((\w+)\)")
_MATHEMATICAS_CONSTANTS = {"Pi": "pi_", "I": "i_"}


def head_of(text: str) -> str:
    """The name of the function in the text of a call: f for f(a,b)."""
    return text.partition("(")[0]


class Commuting:
    """The commuting functions of one job: `function in commuting` tells whether one may change its place."""

    def __init__(self, declarations: Declarations) -> None:
        self._declarations = declarations
        # f(mu)*k(mu) is f(k), so a head that has a Lorentz index in one call keeps its place in all of them.
        indexed = {head_of(text) for text in declarations.functions if _BLANK_ARGUMENT.search(text)}
        self._heads = frozenset(declarations.commuting) - indexed
        self._radicands: dict[str, Rational | None] = {}

    def __contains__(self, function: Function) -> bool:
        text = function.pieces[0]
        if head_of(text) in COLOUR_HEADS:
            return head_of(text) != "T_" or "," in text  # T_(a) is a matrix
        return not function.slots and head_of(text) in self._heads

    def radicand(self, function: Function) -> Rational | None:
        """The square of a commuting function, if it is the root of a rational function."""
        if function.radicand is not None:
            return function.radicand
        text = function.pieces[0]
        if text not in self._radicands:
            self._radicands[text] = self._read_radicand(text)
        return self._radicands[text]

    def _read_radicand(self, text: str) -> Rational | None:
        """From the text that a root has in a structure, where Mathematica's names stay as they were written."""
        head = head_of(text)
        if head not in ROOTS or not text.endswith(")"):
            return None
        argument = text[len(head) + 1 : -1]
        if head == "Sqrt":
            argument = re.sub(r"\w+", lambda word: _MATHEMATICAS_CONSTANTS.get(word[0], word[0]), argument)
            argument = _NAMED_PARAMETER.sub(r"\1", argument)
        try:
            meaning = meaning_of(self._declarations, mathematica=False)
            return meaning.rational(parse(argument, mathematica=False), "a root")
        except Fault:
            return None  # it holds another function, and stays a function itself
