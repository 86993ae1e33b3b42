"""The formats that a result can be written in."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from importlib import import_module
from typing import TextIO

from ..core.model import Layers
from ..errors import InputError

# Each format's module and function, which turns Layers into pieces of text. Only the chosen one is imported.
_WRITERS = {
    "text": ("export.text", "text"),
    "json": ("results.stored", "stored"),
    "form": ("export.form", "form"),
    "feyncalc": ("export.mathematica", "feyncalc"),
    "package-x": ("export.mathematica", "package_x"),
    "looptools": ("export.mathematica", "looptools"),
    "latex": ("export.latex", "latex"),
    "c": ("codegen.languages", "c"),
    "fortran": ("codegen.languages", "fortran"),
    "fortran-looptools": ("codegen.languages", "fortran_looptools"),
    "fortran-collier": ("codegen.languages", "fortran_collier"),
    "numpy": ("codegen.languages", "numpy"),
}
_WITH_PREFIX = ("c", "fortran", "fortran-looptools", "fortran-collier")
FORMATS = tuple(_WRITERS)


def write(layers: Layers, format: str, stream: TextIO, prefix: str | None = None) -> None:
    """Write a result. The formats text, json and form stream the definitions and amplitudes.

    `prefix` starts the public names in C and Fortran.
    """
    if format not in _WRITERS:
        raise InputError(f"unknown format {format!r}: choose from {', '.join(FORMATS)}")
    if prefix is not None and format not in _WITH_PREFIX:
        raise InputError(f"a prefix is for the formats {', '.join(_WITH_PREFIX)}, not for {format}")
    module, function = _WRITERS[format]
    writer: Callable[..., Iterable[str]] = getattr(import_module(f"..{module}", __package__), function)
    for piece in writer(layers) if prefix is None else writer(layers, prefix):
        stream.write(piece)
