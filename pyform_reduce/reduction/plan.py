"""What a FORM program needs to reduce an amplitude on its own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ..algebra.graph import NodeId
from ..core.model import Master
from ..core.source import Source
from ..reading.loop_free import Amplitude
from .context import Context
from .integrals.family import NO_LOOP, Family
from .integrals.monomials import MonomialTerm
from .integrals.solver import Integrals
from .integrals.steps import LineSet
from .integrals.tables import Tables
from .numerator.contraction import expand
from .numerator.gathering import numerators
from .numerator.names import Names
from .numerator.programs import NumeratorProgram


@dataclass(frozen=True)
class Part:
    """Terms of one family, with the tables and masters of each set of lines that their reduction meets."""

    family: Family
    names: Names
    program: NumeratorProgram
    constants: list[NodeId]  # the values of C1, C2, ...
    tables: dict[LineSet, Tables]
    masters: dict[LineSet, Master]

    def nodes(self) -> Iterator[NodeId]:
        """All values that the program has to be given."""
        yield from self.constants
        for tables in self.tables.values():
            for entry, value in tables.known.items():
                if entry.name != "OverD":  # FORM has 1/(d+n) itself
                    yield from value.values()


class _EveryIntegral(Integrals):
    """Also follows terms that cancel only once the tables are filled in, since FORM may not see that they do."""

    def _collected(self, terms: list[MonomialTerm]) -> list[MonomialTerm]:
        return terms


def parts_of(source: Source, context: Context) -> list[Part]:
    """Reduces the amplitude once, to learn which entries of the tables FORM will ask for."""
    parts = []
    for numerator in numerators(Amplitude(source, context.kinematics.declarations), context.kinematics):
        expanded = expand(numerator, context)
        constants = list(map(context.graph.rational, numerator.names.constants.things))
        if numerator.family is NO_LOOP:
            parts.append(Part(NO_LOOP, numerator.names, expanded.program, constants, {}, {}))
            continue
        integrals = _EveryIntegral(numerator.family, context)
        integrals.solve([term.integral for term in expanded.terms])
        masters = {
            lines: integrals.names.scalar(lines)
            for lines, tables in integrals.tables.items()
            if tables.sector.case in ("Regular", "ZeroCayley")
        }
        parts.append(Part(numerator.family, numerator.names, expanded.program, constants, integrals.tables, masters))
    return parts
