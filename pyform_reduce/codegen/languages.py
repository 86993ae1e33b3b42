"""The writers of C, Fortran and NumPy code. The templates beside this file hold what surrounds the statements."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..core.model import Layers
from ..core.stages import STAGES
from ..errors import InputError
from ..export.notes import notes
from .libraries import LoopLibrary, library_calls
from .plan import CodePlan, plan
from .statements import Language, write_routine
from .templating import DEFAULT_PREFIX, template, valid_prefix

_C = Language(element="{}[{}]", exponent="e", imaginary_unit="I", call="c{}({} + 0.0 * I)")
_FORTRAN = Language(element="{}({})", exponent="d", imaginary_unit="(0d0,1d0)", call="{}({} + (0d0,0d0))")
_PYTHON = Language(element="{}[{}]", exponent="e", imaginary_unit="1j", call="numpy.{}({} + 0j)")


def c(layers: Layers, prefix: str = DEFAULT_PREFIX) -> Iterator[str]:
    """The text of one C11 file, in pieces. Its public names start with the prefix."""
    return _render("c.jinja", layers, _C, name=valid_prefix(prefix))


def fortran(layers: Layers, prefix: str = DEFAULT_PREFIX, library: LoopLibrary | None = None) -> Iterator[str]:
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
    return _render("fortran.jinja", layers, _FORTRAN, planned, name=valid_prefix(prefix), library=library, calls=calls)


def fortran_looptools(layers: Layers, prefix: str = DEFAULT_PREFIX) -> Iterator[str]:
    """A Fortran module that takes its masters from LoopTools."""
    return fortran(layers, prefix, "LoopTools")


def fortran_collier(layers: Layers, prefix: str = DEFAULT_PREFIX) -> Iterator[str]:
    """A Fortran module that takes its masters from COLLIER."""
    return fortran(layers, prefix, "COLLIER")


def numpy(layers: Layers) -> Iterator[str]:
    """The text of a Python module that needs only NumPy, in pieces."""
    return _render("numpy.jinja", layers, _PYTHON)


def numpy_functions(planned: CodePlan) -> str:
    """The part of the NumPy module that holds only our own text and numbers: none of the user's names."""
    return template("numpy_functions.jinja").render(_template_values(planned, _PYTHON))


def _render(
    file: str, layers: Layers, language: Language, planned: CodePlan | None = None, **extra: Any
) -> Iterator[str]:
    planned = planned or plan(layers)
    remarks = [*notes(layers.header), *(f"The input {name} is {call}." for name, call in planned.spellings.items())]
    return template(file).generate(_template_values(planned, language), notes=remarks, **extra)


def _template_values(planned: CodePlan, language: Language) -> dict[str, Any]:
    outputs = {"arguments": planned.arguments, "coefficients": planned.coefficients, "amplitudes": planned.amplitudes}
    routines = {name: write_routine(planned.program, values, language) for name, values in outputs.items()}
    imaginary = any(routine.imaginary for routine in routines.values())
    return {"plan": planned, "routines": routines, "imaginary": imaginary}
