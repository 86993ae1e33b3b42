"""The writers of C, Fortran and NumPy code. The templates beside this file hold what surrounds the statements."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..core.model import Layers
from ..core.stages import STAGES
from ..errors import InputError
from ..export.notes import commented, notes
from .libraries import LoopLibrary, library_calls
from .plan import CodePlan, plan
from .statements import Language, write_routine

_C = Language(element="{}[{}]", exponent="e", imaginary_unit="I", call="c{}({} + 0.0 * I)")
_FORTRAN = Language(element="{}({})", exponent="d", imaginary_unit="(0d0,1d0)", call="{}({} + (0d0,0d0))")
_PYTHON = Language(element="{}[{}]", exponent="e", imaginary_unit="1j", call="numpy.{}({} + 0j)")
_DEFAULT_PREFIX = "pyform"
_PREFIX = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_ROUNDING = "1e-8"  # a pole that is this small beside the finite part counts as absent


def c(layers: Layers, prefix: str = _DEFAULT_PREFIX) -> Iterator[str]:
    """The text of one C11 file, in pieces. Its public names start with the prefix."""
    return _render("c.jinja", layers, _C, name=_valid_prefix(prefix))


def fortran(layers: Layers, prefix: str = _DEFAULT_PREFIX, library: LoopLibrary | None = None) -> Iterator[str]:
    """The text of one Fortran 2003 module, in pieces. Its public names start with the prefix.

    With a library, a routine that takes the masters from it stands in place of the one for coefficients.
    """
    calls = library_calls(layers.masters.values(), library) if library else []
    planned = plan(layers, with_coefficients=library is None)
    if library and planned.depth:
        stage = STAGES[layers.header.stage]
        is_exact_in_d = stage.has_scalar_masters and not stage.is_expanded
        advice = "Reduce with --limit" if is_exact_in_d else "Use the format fortran, or `evaluate`"
        raise InputError(
            f"a coefficient has a pole in ep, so its master is needed beyond ep^0, which {library} does not give, "
            f"or a term without a master has a pole beyond 1/ep^2. {advice}"
        )
    return _render("fortran.jinja", layers, _FORTRAN, planned, name=_valid_prefix(prefix), library=library, calls=calls)


def fortran_looptools(layers: Layers, prefix: str = _DEFAULT_PREFIX) -> Iterator[str]:
    """A Fortran module that takes its masters from LoopTools."""
    return fortran(layers, prefix, "LoopTools")


def fortran_collier(layers: Layers, prefix: str = _DEFAULT_PREFIX) -> Iterator[str]:
    """A Fortran module that takes its masters from COLLIER."""
    return fortran(layers, prefix, "COLLIER")


def numpy(layers: Layers) -> Iterator[str]:
    """The text of a Python module that needs only NumPy, in pieces."""
    return _render("numpy.jinja", layers, _PYTHON)


def numpy_functions(planned: CodePlan) -> str:
    """The part of the NumPy module that holds only our own text and numbers: none of the user's names."""
    return _environment().get_template("numpy_functions.jinja").render(_template_values(planned, _PYTHON))


def _valid_prefix(prefix: str) -> str:
    if not _PREFIX.fullmatch(prefix):
        raise InputError(
            f"the prefix {prefix!r} must be an ASCII letter and up to 39 more letters, digits or underscores"
        )
    return prefix


def _render(
    template: str, layers: Layers, language: Language, planned: CodePlan | None = None, **extra: Any
) -> Iterator[str]:
    planned = planned or plan(layers)
    remarks = [*notes(layers.header), *(f"The input {name} is {call}." for name, call in planned.spellings.items())]
    return _environment().get_template(template).generate(_template_values(planned, language), notes=remarks, **extra)


def _template_values(planned: CodePlan, language: Language) -> dict[str, Any]:
    outputs = {"arguments": planned.arguments, "coefficients": planned.coefficients, "amplitudes": planned.amplitudes}
    routines = {name: write_routine(planned.program, values, language) for name, values in outputs.items()}
    imaginary = any(routine.imaginary for routine in routines.values())
    return {"plan": planned, "routines": routines, "imaginary": imaginary}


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
    return environment
