"""The momenta and masses of a diagram, read one by one and made into propagators."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..algebra.vector import Vector
from ..core.declarations import Declarations
from ..core.source import Source
from ..core.tree import Propagator
from ..errors import InputError
from ..reading.fault import Fault, reporting_faults
from ..reading.job import fields
from ..reading.job.job import built_job
from ..reading.job.resolution import BareTexts
from ..reading.job.state import current_state
from ..reading.job.survey import survey_of_texts
from ..reading.meaning.leaves import require_kinematic
from ..reading.meaning.meaning import Meaning
from ..reading.notations.choice import meaning_of
from ..reading.text.preparation import expression_text, is_mathematica
from ..reading.text.syntax import Syntax


class DiagramLines(NamedTuple):
    """The propagators 1/((q - p_j)^2 - m_j^2), and what they are written in."""

    propagators: list[Propagator]
    declarations: Declarations
    names: frozenset[str]  # the user's, which a result's own names must avoid


def read_lines(momenta: Sequence[object], masses: Sequence[object], keys: Mapping[str, Any]) -> DiagramLines:
    """`masses` are squared, and `keys` are arguments of a `Job`. Raises InputError with the number of a bad line."""
    if not momenta or len(momenta) != len(masses):
        raise InputError(f"a diagram needs one mass for each momentum, not {len(masses)} for {len(momenta)}")
    written = BareTexts(_texts(momenta), _texts(masses))
    job = built_job(keys, bare=written)
    state = current_state(job)
    names = survey_of_texts(job, state, [*written.momenta, *written.masses]).names
    lines = zip(written.momenta, written.masses, strict=True)
    return DiagramLines([_propagator(*line, state.declarations) for line in lines], state.declarations, names)


def _texts(values: Sequence[object]) -> list[Source]:
    texts = []
    for number, value in enumerate(values, 1):
        with reporting_faults(f"line{number}"):
            texts.append(Source(f"line{number}", fields.text_of(value)))
    return texts


def _propagator(momentum: Source, mass: Source, declarations: Declarations) -> Propagator:
    with _reading(momentum, declarations) as (meaning, syntax):
        offset = meaning.vector(syntax)
        if offset.coefficient(declarations.loop):
            raise Fault(f"this is not a loop-free momentum; give the p of ({declarations.loop} - p)^2")
    with _reading(mass, declarations) as (meaning, syntax):
        squared_mass = require_kinematic(meaning.rational(syntax, "a mass"))
    return Propagator(Vector.named(declarations.loop) - offset, squared_mass, 1)


@contextmanager
def _reading(source: Source, declarations: Declarations) -> Iterator[tuple[Meaning, Syntax]]:
    """The notation and the syntax of a text. A Fault in the block is reported with its place in that text."""
    text = expression_text(source.text)
    meaning = meaning_of(declarations, is_mathematica(text))
    with reporting_faults(source.name, text):
        yield meaning, meaning.parse(text)
