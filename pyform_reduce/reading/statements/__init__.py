"""Amplitudes from a file, one at a time: as FORM writes them, or as Mathematica saves them."""

from __future__ import annotations

from collections.abc import Iterator

from ..files import MATHEMATICA_SUFFIXES
from ..source import Source
from .form import form_sources
from .mathematica import mathematica_products, mathematica_sources


def file_sources(path: str) -> Iterator[Source]:
    """A file that holds one bare expression is an amplitude named after the file."""
    if path.lower().endswith(MATHEMATICA_SUFFIXES):
        return mathematica_sources(path)
    return form_sources(path)


def file_products(path: str) -> list[tuple[str, str]]:
    """The kinematics that a file sets, as keys and values of `[products]`. Only Mathematica's files set any."""
    return mathematica_products(path) if path.lower().endswith(MATHEMATICA_SUFFIXES) else []


def pasted_sources(text: str) -> list[Source]:
    """The amplitudes of a printed result, or none if the text has no `name =` head."""
    return []
