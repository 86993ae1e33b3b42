"""What a FORM program needs to reduce an amplitude on its own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ..algebra.graph import Term
from ..algebra.minors import Labels
from ..core.model import Master
from ..core.source import Source
from ..reading.loop_free import Amplitude
from .context import Context
from .integrals.family import NO_LOOP, Family
from .integrals.solver import Integrals
from .integrals.tables import Tables
from .numerator.contraction import expand
from .numerator.gathering import numerators
from .numerator.names import Names


@dataclass(frozen=True)
class Part:
    """Terms of one family."""

    family: Family
    names: Names
    program: dict[str, object]
    constants: list[int]  # the nodes of C1, C2, ...
    tables: dict[Labels, Tables]
    masters: dict[Labels, Master]

    def nodes(self) -> Iterator[int]:
        yield from self.constants
        for tables in self.tables.values():
            yield from (node for (name, _), value in tables.known.items() if name != "OverD" for node in value.values())


class _EveryIntegral(Integrals):
    """Also follows terms that cancel only once the tables are filled in, since FORM may not see that they do."""

    def _collected(self, terms: list[tuple[int, Term]]) -> list[tuple[int, Term]]:
        return terms


def parts_of(source: Source, context: Context) -> list[Part]:
    parts = []
    for numerator in numerators(Amplitude(source, context.kinematics.declarations), context.kinematics):
        expanded = expand(numerator, context)
        constants = list(map(context.graph.rational, numerator.names.constants.things))
        if numerator.family is NO_LOOP:
            parts.append(Part(NO_LOOP, numerator.names, expanded.program, constants, {}, {}))
            continue
        integrals = _EveryIntegral(numerator.family, context)
        integrals.values([integral for _, integral, _ in expanded.terms])
        regular = (lines for lines, t in integrals.tables.items() if t.sector.case in ("Regular", "ZeroCayley"))
        masters = {lines: integrals.names.scalar(lines) for lines in regular}
        parts.append(Part(numerator.family, numerator.names, expanded.program, constants, integrals.tables, masters))
    return parts
