"""The choice between the two notations, and short expressions read in one step."""

from __future__ import annotations

from ...core.declarations import Declarations
from ..meaning.meaning import Meaning
from ..text.preparation import is_mathematica
from ..text.syntax import Syntax, parse
from .form import FormNotation

PROPAGATORS = (
    "prop",
    "FAD",
    "SFAD",
    "FeynAmpDenominator",
    "PropagatorDenominator",
    "PD",
    "StandardPropagatorDenominator",
)
"""The heads that make a propagator, in either notation."""


def meaning_of(declarations: Declarations, mathematica: bool) -> Meaning:
    """What evaluates a job's syntax in one of the notations."""
    if mathematica:
        from .feyncalc import FeynCalc

        return FeynCalc(declarations)
    return FormNotation(declarations)


def parse_prepared(text: str) -> Syntax:
    """The syntax of a text that `expression_text` has prepared."""
    return parse(text, is_mathematica(text))
