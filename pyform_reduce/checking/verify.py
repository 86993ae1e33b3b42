"""Compare a result with its job through residues at large even dimensions."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from random import Random

from flint import nmod

from ..algebra.arguments import line_count
from ..core.model import Layers
from ..core.source import Source
from ..errors import InputError, SchemeWarning
from ..reading.job.job import Job, declarations_of, sources
from ..reading.loop_free import Amplitude, warn_of_dropped_terms
from .claims import Claims
from .counterterms import pole_of
from .factors import most_lines
from .integrand import Integrand
from .kinematics import random_point

_POINTS = 6  # points to try, if denominators vanish at them
_PAIRING = (
    "a term holds three or more e_, counting those of gamma5. The check contracts them in pairs in the order of "
    "writing, and a result that pairs them otherwise differs in d dimensions"
)


@dataclass(frozen=True)
class Report:
    """The names of the amplitudes that a check found right, wrong and missing. True if all are right."""

    right: tuple[str, ...]
    wrong: tuple[str, ...]
    missing: tuple[str, ...]

    def __bool__(self) -> bool:
        return not self.wrong and not self.missing

    def __str__(self) -> str:
        total = len(self.right) + len(self.wrong) + len(self.missing)
        faults = ("wrong", self.wrong), ("missing from the result", self.missing)
        lines = [f"{fault}: {', '.join(names)}" for fault, names in faults if names]
        return "\n".join([*lines, f"{len(self.right)} of {total} amplitude{'s' * (total != 1)} right"])


def verify(job: Job, layers: Layers, asked: Sequence[str], seed: int, has_warned: bool) -> Report:
    """Checks the amplitudes `asked` of a job. `has_warned` says that the reduction has just given its warnings."""
    if layers.header.stage == "limit":
        raise InputError(
            "a result in the limit d -> 4 cannot be checked: the check needs its dependence on d. "
            "Check the result without the limit, or compare the numbers that `evaluate` gives for the two"
        )
    parts = _parts(layers, [source.name for source in sources(job)], frozenset(asked))
    covered = {name for names in parts.values() for name in names}
    wrong: set[str] = set()
    if parts:
        comparison = _Comparison(job, layers, parts)
        if not has_warned:
            warn_of_dropped_terms(comparison.with_dropped_terms)
        wrong = comparison.wrong(Random(seed))
    return Report(
        tuple(name for name in parts if name not in wrong),
        tuple(name for name in parts if name in wrong),
        tuple(name for name in asked if name not in covered),
    )


def _parts(layers: Layers, known: Sequence[str], asked: Collection[str]) -> dict[str, Sequence[str]]:
    """For each amplitude of the result that is to be checked, the job's amplitudes that it adds up."""
    parts = {name: layers.header.summed or (name,) for name, _ in layers.amplitudes}
    if foreign := sorted({name for names in parts.values() for name in names}.difference(known)):
        raise InputError(f"the result belongs to another job: this one has no amplitude {', '.join(foreign[:5])}")
    return {name: names for name, names in parts.items() if any(part in asked for part in names)}


class _Comparison:
    def __init__(self, job: Job, layers: Layers, parts: Mapping[str, Sequence[str]]) -> None:
        self._job, self._layers, self._parts = job, layers, parts
        self._declarations = declarations_of(job)
        self._names = [name for names in parts.values() for name in names]
        self._lines = self._powers = max((line_count(master.name) for master in layers.masters.values()), default=1)
        self.with_dropped_terms: list[str] = []
        for source in sources(job, self._names):
            amplitude = Amplitude(source, self._declarations)
            for term in amplitude.loop_terms():
                self._lines = max(self._lines, most_lines(term, lambda _: 1))
                self._powers = max(self._powers, most_lines(term, lambda line: line.power))
            if amplitude.has_dropped:
                self.with_dropped_terms.append(source.name)

    def wrong(self, random: Random) -> set[str]:
        """The amplitudes that differ at one of two points.

        From d = 2*powers + 4 on, every residue is at least quadratic in its integral's arguments, and no recurrence
        has a pole. The residue at d = 4 is the UV pole.
        """
        uv = self._layers.header.stage == "uv"
        dimensions = [4 if uv else 2 * self._powers + 4 + 2 * k for k in range(_POINTS)]
        verdicts = list(islice(self._verdicts(random, dimensions), 2))
        if len(verdicts) == 2:
            return verdicts[0] | verdicts[1]
        raise InputError(
            "the result cannot be checked: "
            + ("it or an amplitude has a pole at d = 4, or " if uv else "")
            + "it divides by zero at every point that satisfies the job's products"
        )

    def _verdicts(self, random: Random, dimensions: Sequence[int]) -> Iterator[set[str]]:
        # Below six lines no reduction needs four dimensions, so more serve where four give no regular point.
        declarations = self._declarations
        needs_four = self._lines >= 6 and not declarations.d_dimensional
        unlimited = 2 * len(declarations.vectors) + 4
        for axes in [4] if needs_four else [unlimited] if declarations.d_dimensional else [4, unlimited]:
            for d in dimensions:
                with suppress(ZeroDivisionError):
                    point = random_point(declarations, random, d, axes)
                    if point is None and needs_four:
                        raise InputError(
                            "the result cannot be checked: no four-dimensional vectors with the job's products were "
                            "found. Leave more products symbolic, or set d_dimensional"
                        )
                    if point is None or not (needs_four or all(map(any, point.vectors.values()))):
                        break
                    yield self._differing(Integrand(declarations, point))

    def _differing(self, integrand: Integrand) -> set[str]:
        # Terms with no loop have no residue here, and count by their value. The random weight keeps the two apart.
        weight = integrand.point.draw()
        claimed = Claims(integrand).residues(self._layers, self._parts, weight)
        true = {source.name: self._true(source, integrand, weight) for source in sources(self._job, self._names)}
        wrong = {name for name, parts in self._parts.items() if claimed[name] != sum(true[part] for part in parts)}
        if wrong and integrand.has_paired_freely:
            warnings.warn(_PAIRING, SchemeWarning, stacklevel=1)
        return wrong

    def _true(self, source: Source, integrand: Integrand, weight: nmod) -> nmod:
        """What a right result claims for the amplitude."""
        amplitude = Amplitude(source, self._declarations)
        residue = integrand.residue(amplitude.loop_terms())
        if self._layers.header.stage == "uv":
            return residue + pole_of(amplitude.kept, integrand)
        return weight * residue + integrand.value(amplitude.kept)
