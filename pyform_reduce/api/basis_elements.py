"""The elements of a job's basis, reduced as amplitudes with no loop, so that they get the structures of a result."""

from __future__ import annotations

from dataclasses import replace

from ..algebra.explicit import NO_MASTER, explicit_coefficients
from ..algebra.expression import NAME, evaluate
from ..algebra.rational import Rational
from ..batch.assembly import header_of
from ..batch.reducer import RunSetup
from ..core.layer_text import DIMENSIONS, needed
from ..core.model import Layers
from ..core.structure import Structure
from ..errors import InputError
from ..formlink.session import FormSession
from ..reading.job.basis import basis_job
from ..reading.job.job import Job
from ..reading.job.sources import sources
from ..reading.job.state import declarations_of
from ..transforms.basis.elimination import Combination
from ..transforms.basis.projection import Basis

_CASIMIRS = ("CA", "CF", "TF")


class BasisElements:
    """The reduced elements, exact in d.

    Attributes:
        layers: the elements as the amplitudes of a result, under names that no amplitude of a job can have.
        names: those of the elements, and all that stand in them.
    """

    def __init__(self, job: Job, setup: RunSetup, identities: bool) -> None:
        from ..reduction.pipeline import reduce_amplitude

        elements = basis_job(job)
        self._declarations = declarations_of(elements)
        self._related = {*self._declarations.roots, *(_CASIMIRS if setup.options.casimirs else ())}
        self._keys = {f"basis: {name}": name for name in job.basis}
        options = replace(setup.options, stage="exact", coefficients="explicit", summed=False)
        amplitudes = []
        notes: dict[str, None] = {}
        names = set(job.basis)
        with FormSession(setup.form) as session:
            for source in sources(elements):
                piece = reduce_amplitude(source, self._declarations, options, session)
                entries = {Structure(structure): text for structure, _, text in piece.structures}
                variables = set(NAME.findall(" ".join(entries.values())))
                if identities and variables & DIMENSIONS:
                    raise InputError(
                        f"{source.place}: it depends on d, which the identities of four dimensions do not keep: "
                        "write it without d and without indices that contract to d, or leave out the identities"
                    )
                amplitudes.append((f"basis: {source.name}", entries))
                notes.update(dict.fromkeys(piece.warnings))
                names |= {*variables, *NAME.findall(" ".join(entries))}
        self.names = frozenset(names)
        header = replace(header_of(self._declarations, setup.options.stage, ()), warnings=tuple(notes))
        self.layers = Layers(header, {}, (), tuple(amplitudes))

    def added_to(self, layers: Layers) -> Layers:
        """The result with the elements as further amplitudes."""
        return replace(layers, amplitudes=(*layers.amplitudes, *self.layers.amplitudes))

    def taken_from(self, layers: Layers) -> tuple[Layers, Basis]:
        """The result without the elements, and the basis that they now are. Raises InputError if they are none."""
        others = []
        elements: dict[str, Combination] = {name: {} for name in self._keys.values()}
        for key, entries in layers.amplitudes:
            if key not in self._keys:
                others.append((key, entries))
                continue
            texts = list(entries.values())
            found = explicit_coefficients(needed(layers.definitions, texts), texts, layers.masters)
            assert found is not None  # there is no budget
            elements[self._keys[key]] = {
                structure: evaluate(value[NO_MASTER], Rational.variable, Rational.of)
                for structure, value in zip(entries, found, strict=True)
                if value
            }
        for name, element in elements.items():
            self._require_free_ratios(name, list(element.values()))
        return replace(layers, amplitudes=tuple(others)), Basis(elements, self._declarations)

    def _require_free_ratios(self, name: str, coefficients: list[Rational]) -> None:
        """Casimirs, and roots that are symbols, obey relations that the elimination would not see."""
        related = {symbol for value in coefficients for symbol in (value / coefficients[0]).variables} & self._related
        if related:
            symbol = min(related)
            advice = "leave out casimirs" if symbol in _CASIMIRS else "give the root a symbol, and square that"
            raise InputError(
                f"basis element {name}: its terms differ by {self._declarations.calls.get(symbol, symbol)}, which is "
                f"no independent symbol; make them separate elements, or {advice}"
            )
