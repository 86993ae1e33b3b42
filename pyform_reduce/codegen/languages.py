"""The writers of C, Fortran and NumPy code. The templates beside this file hold what surrounds the statements."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..core.model import Layers
from ..errors import InputError
from ..export.notes import commented, notes
from .libraries import Library, calls
from .plan import Plan, plan
from .statements import Language, routine

_C = Language("{}[{}]", "e", "I", "c{}({} + 0.0 * I)")
_FORTRAN = Language("{}({})", "d", "(0d0,1d0)", "{}({} + (0d0,0d0))")
_PYTHON = Language("{}[{}]", "e", "1j", "numpy.{}({} + 0j)")
_DEFAULT_PREFIX = "pyform"
_PREFIX = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_ROUNDING = "1e-8"  # a pole that is this small beside the finite part counts as absent


def c(layers: Layers, prefix: str = _DEFAULT_PREFIX) -> Iterator[str]:
    return _rendered("c.jinja", layers, _C, name=_checked(prefix))


def fortran(layers: Layers, prefix: str = _DEFAULT_PREFIX, library: Library | None = None) -> Iterator[str]:
    masters = calls(layers.masters.values(), library) if library else []
    planned = plan(layers, with_coefficients=library is None)
    if library and planned.depth:
        raise InputError(
            f"a coefficient has a pole in ep, so its master is needed beyond ep^0, which {library} does not give, "
            "or a term without a master has a pole beyond 1/ep^2. "
            + ("Reduce with --limit" if layers.header.stage == "exact" else "Use the format fortran, or `evaluate`")
        )
    return _rendered("fortran.jinja", layers, _FORTRAN, planned, name=_checked(prefix), library=library, calls=masters)


def fortran_looptools(layers: Layers, prefix: str = _DEFAULT_PREFIX) -> Iterator[str]:
    return fortran(layers, prefix, "LoopTools")


def fortran_collier(layers: Layers, prefix: str = _DEFAULT_PREFIX) -> Iterator[str]:
    return fortran(layers, prefix, "COLLIER")


def numpy(layers: Layers) -> Iterator[str]:
    return _rendered("numpy.jinja", layers, _PYTHON)


def numpy_functions(planned: Plan) -> str:
    """The part of the NumPy module that holds only our own text and numbers: none of the user's names."""
    return _environment().get_template("numpy_functions.jinja").render(_context(planned, _PYTHON))


def _checked(prefix: str) -> str:
    if not _PREFIX.fullmatch(prefix):
        raise InputError(
            f"the prefix {prefix!r} must be an ASCII letter and up to 39 more letters, digits or underscores"
        )
    return prefix


def _rendered(
    template: str, layers: Layers, language: Language, planned: Plan | None = None, **extra: Any
) -> Iterator[str]:
    planned = planned or plan(layers)
    remarks = [*notes(layers.header), *(f"The input {name} is {call}." for name, call in planned.spellings.items())]
    return _environment().get_template(template).generate(_context(planned, language), notes=remarks, **extra)


def _context(planned: Plan, language: Language) -> dict[str, Any]:
    outputs = {"arguments": planned.arguments, "coefficients": planned.coefficients, "amplitudes": planned.amplitudes}
    routines = {name: routine(planned.program, values, language) for name, values in outputs.items()}
    return {"plan": planned, "routines": routines, "imaginary": any(r.imaginary for r in routines.values())}


def _c_string(text: object) -> str:
    """Octal escapes for all but plain characters, which also rules out trigraphs."""
    plain = (chr(b) if 32 <= b < 127 and chr(b) not in '"\\?' else f"\\{b:03o}" for b in str(text).encode())
    return f'"{"".join(plain)}"'


def _continued(statement: str) -> str:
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
    environment.filters.update(commented=commented, c_string=_c_string, continued=_continued, python=repr)
    return environment
