"""The names of `decoding`, `names`, `polarisations` and `preparation` that other folders use."""

from .decoding import decoded, plain
from .names import GREEK, NAME, SUBSCRIPT, called_names, names_in, plain_name
from .polarisations import Polarisation, polarisations
from .preparation import expression_text, is_chiral, is_mathematica

__all__ = [
    "GREEK",
    "NAME",
    "SUBSCRIPT",
    "Polarisation",
    "called_names",
    "decoded",
    "expression_text",
    "is_chiral",
    "is_mathematica",
    "names_in",
    "plain",
    "plain_name",
    "polarisations",
]
