"""The names in a text, found without parsing it, and the plain names that stand for calls."""

from __future__ import annotations

import re

NAME = re.compile(r"N[0-9]+_\?|[^\W\d]\w*")
"""A name, or one of FORM's summed indices such as `N1_?`."""

GREEK = re.compile(
    r"(?:mu|nu|rho?|ro|si|sig|sigma|al|alpha|be|beta|ga|gamma|de|delta|ka|kappa|la|lam|lambda|tau|[μµνρσαβγδκλτ])_?[0-9]*"
)
"""The names that people give to Lorentz indices."""

_GAP = re.compile(r"[-+*,]")
_SEPARATORS = str.maketrans({**dict.fromkeys(")]{}+-*/^.,>", " "), "[": "("})
_SPACE_BEFORE_BRACKET = re.compile(r"\s(?<=\w\s)\s*+(?=[(\[])")
_OPERATORS = {"+": "plus", "-": "minus", "*": "times", "/": "over", "^": "to", ".": "dot"}
_BLOCK = 2**20  # characters that are copied at a time
SUBSCRIPT = re.compile(r"\bSubscript\[\s*(\w+)\s*,\s*(\w+)\s*\]")


def names_in(text: str) -> set[str]:
    """All the names in a text of any length."""
    return set(NAME.findall(" ".join(_words(text))))


def called_names(text: str) -> set[str]:
    """The names that stand before an opening bracket, in a text of any length."""
    if _SPACE_BEFORE_BRACKET.search(text):
        text = _SPACE_BEFORE_BRACKET.sub("", text)
    return {word[:-1] for word in _words(text, "(") if word.endswith("(") and NAME.fullmatch(word[:-1])}


def _words(text: str, for_opening: str = "") -> set[str]:
    """The distinct parts between operators, brackets and spaces. `for_opening` is kept in place of ( and [."""
    words, start = set(), 0
    while start < len(text):
        gap = _GAP.search(text, start + _BLOCK)
        end = gap.end() if gap else len(text)
        block = text[start:end].translate(_SEPARATORS).replace("(", for_opening + " ")
        words.update(block.split())
        start = end
    return words


def plain_name(call: str) -> str:
    """The name that stands for a call where that is used as a symbol: MN_1 for MN(1), f_a_plus_b for f(a+b)."""
    grouped = re.sub(r"(?<!\w)\(([^()]*)\)", r" open \1 close ", call)
    return "_".join(_OPERATORS.get(word, word) for word in re.findall(r"[^\W_]+|[-+*/^.]", grouped))


def without_subscripts(text: str) -> str:
    """With the name m_1 for Mathematica's `Subscript[m, 1]`."""
    return SUBSCRIPT.sub(r"\1_\2 ", text)
