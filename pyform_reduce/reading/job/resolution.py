"""From the keys of a job and the text of its amplitudes to its declarations.

Some things hold for a whole job because one amplitude says so: which names are vectors, which functions are scalars,
the mass shell of a spinor, the measure. So the amplitudes are looked through once before any of them is read.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal, NamedTuple

from ...core.declarations import COLOUR_HEADS, Declarations
from ...core.source import Source
from .. import limits
from ..colour.labels import job_indices
from ..fault import Fault, reporting_faults
from ..meaning.leaves import COEFFICIENT_NAME
from ..notations.form import FUNCTIONS, SPINORS
from ..text.decoding import decoded
from ..text.names import called_names, names_in
from ..text.preparation import expression_text, is_mathematica
from .kinematics import Implied, ProductCondition, solve_kinematics

if TYPE_CHECKING:
    from .uses import Uses

_REPLACEABLE = "a vector or a substitution"
_SYMBOLIC_POWER = re.compile(r"(?:\^|\*\*)\s*+(?![0-9]++(?!\.)|-\s*+[0-9]++(?!\.)|\(\s*+-?[0-9]++\s*+\))")


class BareTexts(NamedTuple):
    """Momenta and masses that stand in no amplitude, as those of a diagram's lines. They count in the inference."""

    momenta: Sequence[Source] = ()
    masses: Sequence[Source] = ()


@dataclass(frozen=True)
class Settings:
    """A job without its amplitudes. `declared` has the vectors and indices that it lists, and no products yet."""

    declared: Declarations
    substitutions: Mapping[str, str]  # the key of a call is its spelling
    conditions: Sequence[ProductCondition]
    infer_vectors: bool
    infer_indices: bool
    has_measure: bool  # the job sets `measure` itself
    prefix: str  # starts each message: the name of the job file, if there is one
    files: Sequence[str] = ()
    bare: BareTexts = field(default_factory=BareTexts)
    polarisations: Sequence[str] = ()
    basis: Sequence[str] = ()  # the names of its elements


@dataclass(frozen=True)
class Resolved:
    """What a look through the whole job has decided."""

    declarations: Declarations
    vectors: tuple[str, ...]  # as listed or inferred, with the substituted ones
    warnings: tuple[str, ...] = ()


def resolve(settings: Settings, sources: Iterable[Source]) -> Resolved:
    """The declarations of a job with these amplitudes. Raises InputError if they are ambiguous or contradictory."""
    declared, conditions, prefix = settings.declared, settings.conditions, settings.prefix
    uses, names = _looked_through(settings, sources)
    if uses is None:
        _check_roles(declared, settings.substitutions, settings)
        declarations = solve_kinematics(declared, settings.substitutions, conditions, Implied(), prefix)
        return Resolved(declarations, declared.vectors)

    from . import functions, implications

    # 1. Which names are vectors and indices, and which calls become names.
    uses.named |= {key.partition("(")[0] for key in settings.substitutions if "(" in key}
    substitutions = functions.with_plain_keys(settings.substitutions)
    if settings.infer_vectors or settings.infer_indices:
        declared = _with_inferred_names(settings, uses, substitutions)
    _check_roles(declared, substitutions, settings)
    named = functions.named_heads(uses, declared)
    declared = replace(declared, named=named, has_dimensional_factors=bool(uses.symbolic_powers))

    # 2. The kinematics, with what spinors and polarisation vectors add to them.
    implied = implications.implied_kinematics(uses, declared, substitutions)
    declarations = solve_kinematics(declared, substitutions, conditions, implied, prefix)

    # 3. What needs the kinematics to be read: the functions and the measure.
    if declarations.colour is not None:
        calls = (written.syntax for written in uses.calls.values())
        declarations = replace(declarations, colour_indices=job_indices(uses.colour_indices, calls))
    declarations = functions.with_functions(declarations, uses, names)
    declarations = implications.with_implied_measure(declarations, uses, settings.has_measure)
    return Resolved(declarations, declared.vectors, functions.matrix_warnings(uses, declarations))


def _with_inferred_names(settings: Settings, uses: Uses, substitutions: Mapping[str, str]) -> Declarations:
    from .inference import inferred_names

    _follow_declarations(uses, settings.files)
    standing = uses.slots.union(*uses.momenta, (head for head, _ in uses.components))
    uses.momenta |= {frozenset({name}) for name in settings.polarisations if name in standing}
    is_job_file = bool(settings.prefix)
    if is_job_file and not uses.needs_declarations():
        uses.components.clear()  # a job file with no other vector or index means f(mu) as a function
    with reporting_faults(f"{settings.prefix}inferring vectors and indices"):
        vectors, indices = inferred_names(
            uses, settings.declared, substitutions, settings.infer_vectors, settings.infer_indices
        )
    return replace(settings.declared, vectors=vectors, indices=indices)


def _looked_through(settings: Settings, sources: Iterable[Source]) -> tuple[Uses | None, set[str]]:
    """The uses, or None if nothing calls for them; and the names in the amplitudes."""
    is_inferring = settings.infer_vectors or settings.infer_indices
    uses: Uses | None = None
    names: set[str] = set()
    for role, written in _texts(settings, sources):
        text = expression_text(written.text, written.mathematica)
        mathematica = is_mathematica(text) if written.mathematica is None else written.mathematica
        only = None if is_inferring or mathematica else _relevant_factors(text, settings.declared)
        if only is not None and not only.pattern and "[" not in written.text:
            continue
        if uses is None:
            from .uses import Uses

            uses = Uses(settings.declared)
        if role != "table":
            names |= names_in(text)
        if "[" in written.text:
            uses.record_composites(decoded(written.text))
        source = replace(written, text=text, mathematica=mathematica)
        place = f"{settings.prefix}substitutions and products" if role == "table" else source.place
        # Where nothing is inferred, bad syntax is reported only if that amplitude is asked for.
        postponed = () if is_inferring else (Fault, RecursionError)
        with reporting_faults(place, text, source.line), suppress(*postponed):
            if role == "momentum":
                uses.record_momentum(source)
            else:
                uses.record(source, only, is_table=role != "amplitude")
    return uses, names


def _texts(
    settings: Settings, sources: Iterable[Source]
) -> Iterator[tuple[Literal["table", "momentum", "mass", "amplitude"], Source]]:
    """Every text of the job, with what it is."""
    for text in settings.substitutions.values():
        yield "table", Source("", text)
    for condition in settings.conditions:
        yield "table", Source("", condition.key)
        yield "table", Source("", condition.value)
    for source in settings.bare.momenta:
        yield "momentum", source
    for source in settings.bare.masses:
        yield "mass", source
    for source in sources:
        yield "amplitude", source


def _follow_declarations(uses: Uses, files: Sequence[str]) -> None:
    """What FORM's files declare decides for names that could be two things. Colour indices stay undeclared."""
    for path in files:
        from ..statements import file_kinds

        kind = file_kinds(path)
        in_components = {name for component in uses.components for name in component}
        uses.scalars |= {name for name in in_components.union(*uses.momenta) if kind(name) == "symbol"}
        uses.indices |= {name for name in uses.slots if kind(name) == "index"}
        heads = {head for head, _ in uses.components}
        uses.momenta |= {frozenset({name}) for name in heads.union(uses.slots, *uses.momenta) if kind(name) == "vector"}


def _relevant_factors(text: str, declared: Declarations) -> re.Pattern[str]:
    """What matches the factors of a text in FORM's notation that can bear on the whole job. It is empty if none can."""
    local = FUNCTIONS - set(SPINORS) - COLOUR_HEADS
    heads = called_names(text) - local - {declared.loop, *declared.vectors, *declared.propagators}
    # A0 to E0 and their coefficients are known. From F on, such a name may be the user's own function.
    patterns = [re.escape(head) for head in sorted(heads) if not COEFFICIENT_NAME.fullmatch(head) or head[0] > "E"]
    if _SYMBOLIC_POWER.search(text):
        patterns.append(_SYMBOLIC_POWER.pattern)
    return re.compile("|".join(patterns))


def _check_roles(declared: Declarations, substitutions: Mapping[str, str], settings: Settings) -> None:
    """Raises InputError if one name is declared as two things."""
    roles = {
        "the loop momentum": [declared.loop],
        _REPLACEABLE: {*declared.vectors, *substitutions},
        "an index": declared.indices,
        "a propagator function": declared.propagators,
        "a colour function": declared.colour_names,
        "an element of the basis": settings.basis,
    }
    seen: dict[str, str] = {}
    with reporting_faults(settings.prefix + "declarations"):
        limits.require(len(declared.vectors), limits.VECTORS, "vectors")
        for role, names in roles.items():
            for name in sorted(names):
                if seen.setdefault(name, role) != role:
                    raise Fault(f"{name} is both {seen[name]} and {role}")
        if declared.colour is not None:
            _check_colour_symbol(str(declared.colour), declared, seen)
        elif declared.colour_names:
            raise Fault('`colour_names` needs the group: set colour = "N" or colour = 3')


def _check_colour_symbol(name: str, declared: Declarations, roles: Mapping[str, str]) -> None:
    """The N of SU(N) is a scalar, which a substitution may give a value."""
    if name in ("CF", "TF", "Tf", "D", "I", "Pi"):
        raise Fault(f'{name} has a meaning of its own, and cannot be the N of SU(N); set colour = "N"')
    if name in declared.vectors or roles.get(name, _REPLACEABLE) != _REPLACEABLE:
        raise Fault(f"{name} is both the number of colours and {roles[name]}")
