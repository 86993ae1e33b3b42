"""The choice between the two notations, and short expressions read in one step."""

from __future__ import annotations

from .characters import is_mathematica
from .declarations import Declarations
from .meaning import Meaning
from .notations.form import FormNotation
from .syntax import Syntax, parse

PROPAGATORS = (
    "prop",
    "FAD",
    "SFAD",
    "FeynAmpDenominator",
    "PropagatorDenominator",
    "PD",
    "StandardPropagatorDenominator",
)


def meaning_of(declarations: Declarations, mathematica: bool) -> Meaning:
    if mathematica:
        from .notations.feyncalc import FeynCalc

        return FeynCalc(declarations)
    return FormNotation(declarations)


def parsed(text: str) -> Syntax:
    """The syntax of a text that `expression_text` has prepared."""
    return parse(text, is_mathematica(text))
