"""The templates of generated code, and how names and text get into them safely."""

from __future__ import annotations

import math
import re
import textwrap
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from ..errors import InputError
from ..export.notes import commented

DEFAULT_PREFIX = "pyform"
_PREFIX = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_ROUNDING = "1e-8"  # a pole that is this small beside the finite part counts as absent


def template(name: str) -> Template:
    """A file of templates/."""
    return _environment().get_template(name)


def valid_prefix(prefix: str) -> str:
    """The prefix, if names in C and Fortran can start with it."""
    if not _PREFIX.fullmatch(prefix):
        raise InputError(
            f"the prefix {prefix!r} must be an ASCII letter and up to 39 more letters, digits or underscores"
        )
    return prefix


def _c_string(text: object) -> str:
    """A C string literal, with octal escapes for all but plain characters. Escaping `?` rules out trigraphs."""
    characters = []
    for byte in str(text).encode():
        is_plain = ord(" ") <= byte <= ord("~") and chr(byte) not in '"\\?'
        characters.append(chr(byte) if is_plain else f"\\{byte:03o}")
    return '"' + "".join(characters) + '"'


def _continue_fortran_line(statement: str) -> str:
    """The statement over as many lines as it needs, since Fortran's have at most 132 characters."""
    return " &\n        ".join(textwrap.wrap(statement, 100, break_on_hyphens=False))


def _fortran_number(value: float) -> str:
    """An entry of a table. Constants are never negative, so -1 can stand for nan, which has no literal."""
    if isinstance(value, int):
        return str(value)
    return f"{value:.17e}".replace("e", "d") if math.isfinite(value) else "-1d0"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals["rounding"] = _ROUNDING
    environment.filters.update(commented=commented, c_string=_c_string, continued=_continue_fortran_line, python=repr)
    environment.filters.update(fortran_number=_fortran_number)
    return environment
