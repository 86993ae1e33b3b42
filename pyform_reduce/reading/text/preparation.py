"""An expression made ready for the parser, and what its text alone tells about it. Line numbers are kept."""

from __future__ import annotations

import re

from ..notations.feyncalc_wrappers import WRAPPERS
from .decoding import blanked, decoded
from .names import without_subscripts
from .polarisations import with_named_polarisations

_PROJECTOR = r"\bg?[67]_|\bChiralityProjector\[|\b(?:GAD?|DiracGamma|DiracMatrix)\[(?:[^][]{0,200},)?\s*[67]\s*[],]"
_POSTFIX = re.compile(r"//\s*+(\w++)(?=\s*+(?://|[]),;}]|\Z))")
_PREFIX = re.compile(r"\b(\w++)\s*+@(?!@)")
_FORTRAN_EXPONENT = re.compile(r"[dD](?<=[0-9.].)[-+]?[0-9]")
_FORTRAN_NUMBER = re.compile(r"(?<![\w.])([0-9]++\.?[0-9]*+|\.[0-9]++)[dD]([-+]?[0-9]++)(?![\w.])")
_DUMMY_INDEX = re.compile(r"(?<![\w$])\$(AL|MU)\b")  # FeynCalc's $AL$123 and $MU[1]
_DOLLAR_IN_NAME = re.compile(r"(?<=\w)\$(?=\w)")  # Mathematica's names have it where FORM's would have _


def is_mathematica(text: str) -> bool:
    """Whether an expression calls a function with square brackets, which FORM never does."""
    return "[" in text and re.search(r"(?<=\w)\s*+\[", text) is not None


def is_chiral(text: str) -> bool:
    """Whether an expression holds a chiral projector, in either notation."""
    marks = ("6_", "7_", "Chirality", "GA", "DiracGamma", "DiracMatrix")  # much quicker to find than the pattern
    return any(mark in text for mark in marks) and bool(re.search(_PROJECTOR, text))


def expression_text(text: str, mathematica: bool | None = None) -> str:
    """An expression as the parser takes it: without continuation marks, comments or closing semicolon, and with
    names for subscripts and polarisation vectors. `mathematica` is None where the brackets tell the notation.
    """
    text = decoded(text)
    if "//" in text:
        text = _POSTFIX.sub(_without_wrapper, text)
    if "@" in text:
        text = _PREFIX.sub(_without_wrapper, text)
    if not mathematica and _FORTRAN_EXPONENT.search(text) and not is_mathematica(text):
        text = _FORTRAN_NUMBER.sub(r"\1e\2", text)
    if "$" in text and (mathematica or is_mathematica(text)):
        text = text.replace("$LeviCivitaSign", "(-1)")  # FeynCalc's default, which its Eps is read with
        text = _DOLLAR_IN_NAME.sub("_", _DUMMY_INDEX.sub(r" \1", text))
    if "Subscript" in text:
        text = without_subscripts(text)
    if "Polarization" in text:
        text = with_named_polarisations(text)
    return text.rstrip().removesuffix(";").rstrip()


def _without_wrapper(applied: re.Match[str]) -> str:
    """`// FCI` and `FCI@` change no value, whatever they are applied to. Other functions stay, and are refused."""
    return blanked(applied) if applied[1] in WRAPPERS else applied[0]
