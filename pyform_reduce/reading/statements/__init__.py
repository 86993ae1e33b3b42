"""Amplitudes from a file, one at a time: as FORM writes them, as Mathematica saves them, or as we print them."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ...core.source import Source
from ..files import FORM_SUFFIXES, MATHEMATICA_SUFFIXES
from .form import form_sources, leading_declarations
from .form_declarations import NameKind
from .mathematica import mathematica_products, mathematica_sources
from .printed import is_printed, pasted_sources, printed_sources

__all__ = ["file_kinds", "file_products", "file_sources", "pasted_sources"]


def file_sources(path: str) -> Iterator[Source]:
    """The amplitudes of a file, in its order. One bare expression is an amplitude named after the file."""
    if _is_mathematica(path):
        return mathematica_sources(path)
    return printed_sources(path) if _is_printed(path) else form_sources(path)


def file_products(path: str) -> list[tuple[str, str]]:
    """The kinematics that a file sets, as keys and values of `[products]`. Only Mathematica's files set any."""
    return mathematica_products(path) if _is_mathematica(path) else []


def file_kinds(path: str) -> Callable[[str], NameKind | None]:
    """Tells what a FORM file declares a name to be before its first expression, by AutoDeclare too."""
    if _is_mathematica(path) or _is_printed(path):
        return lambda name: None
    return leading_declarations(path).kind


def _is_mathematica(path: str) -> bool:
    return path.lower().endswith(MATHEMATICA_SUFFIXES)


def _is_printed(path: str) -> bool:
    return not path.lower().endswith(FORM_SUFFIXES) and is_printed(path)
