"""Compares a result with its job through residues at large even dimensions.

At a large even d every one-loop integral has a simple pole, whose residue is a polynomial in the masses and products.
A result that is exact in d must hold between these residues. Both sides are evaluated at random points modulo a prime.
"""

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
from ..core.stages import STAGES
from ..core.tree import Node
from ..errors import InputError, SchemeWarning
from ..reading.job.job import Job
from ..reading.job.sources import sources
from ..reading.job.state import declarations_of
from ..reading.loop_free import Amplitude, warn_of_dropped_terms
from .claims import Claims, basis_elements
from .colour import colours_needed
from .counterterms import pole_of
from .factors import most_lines
from .integrand import Integrand
from .kinematics import random_point

_POINTS = 6  # points to try, each in a dimension of its own, if denominators vanish at them
_ROUNDS = 6  # of those. Special products have several families of four-vectors, and most may be singular
_PAIRING = (
    "a term holds three or more e_, counting those of gamma5. The check contracts them in pairs in the order of "
    "writing, and a result that pairs them otherwise differs in d dimensions"
)


@dataclass(frozen=True)
class Report:
    """What `check` found. It is true if no amplitude is wrong or missing, and prints as the command's output.

    Attributes
    ----------
    right : tuple of str
        The amplitudes of the result that agree with the job. A summed result has only one, "sum".
    wrong : tuple of str
        Those that differ from it.
    missing : tuple of str
        The amplitudes of the job that were to be checked and that the result lacks.

    Examples
    --------
    >>> from pyform_reduce import Job, check, reduce
    >>> result = reduce(Job({"a": "q(mu)*prop(q+p,m^2)"}))
    >>> report = check(Job({"a": "q(mu)*prop(q-p,m^2)", "b": "prop(q,m^2)"}), result)
    >>> bool(report), report.wrong, report.missing
    (False, ('a',), ('b',))
    >>> print(report)
    wrong: a
    missing from the result: b
    0 of 2 amplitudes right
    """

    right: tuple[str, ...]
    wrong: tuple[str, ...]
    missing: tuple[str, ...]

    def __bool__(self) -> bool:
        return not self.wrong and not self.missing

    def __str__(self) -> str:
        total = len(self.right) + len(self.wrong) + len(self.missing)
        lines = []
        if self.wrong:
            lines.append(f"wrong: {', '.join(self.wrong)}")
        if self.missing:
            lines.append(f"missing from the result: {', '.join(self.missing)}")
        noun = "amplitude" if total == 1 else "amplitudes"
        lines.append(f"{len(self.right)} of {total} {noun} right")
        return "\n".join(lines)


def verify(job: Job, layers: Layers, asked: Sequence[str], seed: int, has_warned: bool) -> Report:
    """Checks the amplitudes `asked` of a job. `has_warned` says that the reduction has just given its warnings."""
    if STAGES[layers.header.stage].is_expanded:
        raise InputError(
            "a result in the limit d -> 4 cannot be checked: the check needs its dependence on d. "
            "Check the result without the limit, or compare the numbers that `evaluate` gives for the two"
        )
    if layers.header.identities:
        raise InputError(
            "a result with the identities of four dimensions cannot be checked in d dimensions. "
            "Check the result without them"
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
        right=tuple(name for name in parts if name not in wrong),
        wrong=tuple(name for name in parts if name in wrong),
        missing=tuple(name for name in asked if name not in covered),
    )


def _parts(layers: Layers, known: Sequence[str], asked: Collection[str]) -> dict[str, Sequence[str]]:
    """For each amplitude of the result that is to be checked, the job's amplitudes that it adds up."""
    parts = {name: layers.header.summed or (name,) for name, _ in layers.amplitudes}
    foreign = sorted({name for names in parts.values() for name in names}.difference(known))
    if foreign:
        raise InputError(f"the result belongs to another job: this one has no amplitude {', '.join(foreign[:5])}")
    return {name: names for name, names in parts.items() if any(part in asked for part in names)}


class _Comparison:
    """The two sides for the amplitudes of a result. `parts` has, for each, the job's amplitudes that it adds up."""

    def __init__(self, job: Job, layers: Layers, parts: Mapping[str, Sequence[str]]) -> None:
        self._job, self._layers, self._parts = job, layers, parts
        self._declarations = declarations_of(job)
        self._names = [name for names in parts.values() for name in names]
        self._elements = basis_elements(job, layers.header)
        self._is_uv_pole = STAGES[layers.header.stage].is_pole
        # The most lines in a master or a term, and the same with each line counted as often as its power says.
        self._lines = max((line_count(master.name) for master in layers.masters.values()), default=1)
        self._powers = self._lines
        self._colours = 4  # the first value for a symbolic N: with 2 or 3, too many invariants vanish
        self.with_dropped_terms: list[str] = []
        for source in sources(job, self._names):
            amplitude = Amplitude(source, self._declarations)
            for term in amplitude.loop_terms():
                self._lines = max(self._lines, most_lines(term, lambda _: 1))
                self._powers = max(self._powers, most_lines(term, lambda line: line.power))
                self._count_colours(term)
            for term in amplitude.kept:
                self._count_colours(term)
            if amplitude.has_dropped:
                self.with_dropped_terms.append(source.name)

    def _count_colours(self, term: Node) -> None:
        if self._declarations.colour is not None:
            self._colours = max(self._colours, colours_needed(term))

    def wrong(self, random: Random) -> set[str]:
        """The amplitudes that differ at one of two points.

        From d = 2*powers + 4 on, every residue is at least quadratic in its integral's arguments, and no recurrence
        has a pole. The residue at d = 4 is the UV pole.
        """
        large_dimensions = [2 * self._powers + 4 + 2 * k for k in range(_POINTS)]
        dimensions = [4] * _POINTS if self._is_uv_pole else large_dimensions
        verdicts = list(islice(self._verdicts(random, dimensions), 2))
        if len(verdicts) == 2:
            return verdicts[0] | verdicts[1]
        cause = "it divides by zero at every point that satisfies the job's products"
        if self._is_uv_pole:
            cause = f"it or an amplitude has a pole at d = 4, or {cause}"
        raise InputError(f"the result cannot be checked: {cause}")

    def _verdicts(self, random: Random, dimensions: Sequence[int]) -> Iterator[set[str]]:
        """The amplitudes that differ, for one random point after another at which nothing divides by zero."""
        declarations = self._declarations
        needs_four = (self._lines >= 6 or declarations.gamma5 == "bmhv") and not declarations.d_dimensional
        unlimited = 2 * len(declarations.vectors) + 4  # a vector takes at most two new axes
        if needs_four:
            axis_counts = [4]
        elif declarations.d_dimensional:
            axis_counts = [unlimited]
        else:  # below six lines no reduction needs four dimensions, so more serve where four give no regular point
            axis_counts = [4, unlimited]
        for axes in axis_counts:
            for attempt, d in list(enumerate(dimensions)) * _ROUNDS:
                with suppress(ZeroDivisionError):
                    point = random_point(declarations, random, d, axes, self._colours + attempt)
                    if point is None and needs_four:
                        raise InputError(
                            "the result cannot be checked: no four-dimensional vectors with the job's products were "
                            "found. Leave more products symbolic, or set d_dimensional"
                        )
                    if point is None or (point.zero_vectors and not needs_four):
                        break  # more axes may give a better point
                    yield self._differing(Integrand(declarations, point))

    def _differing(self, integrand: Integrand) -> set[str]:
        """The amplitudes whose two sides differ at the integrand's point."""
        # Terms with no loop have no residue here, and count by their value. The random weight keeps the two apart.
        weight = integrand.point.draw()
        claimed = Claims(integrand, self._elements).residues(self._layers, self._parts, weight)
        expected = {
            source.name: self._expected(source, integrand, weight) for source in sources(self._job, self._names)
        }
        wrong = {name for name, parts in self._parts.items() if claimed[name] != sum(expected[part] for part in parts)}
        if wrong and integrand.has_paired_freely:
            warnings.warn(_PAIRING, SchemeWarning, stacklevel=1)
        return wrong

    def _expected(self, source: Source, integrand: Integrand, weight: nmod) -> nmod:
        """What a right result claims for the amplitude."""
        amplitude = Amplitude(source, self._declarations)
        residue = integrand.residue(amplitude.loop_terms())
        if self._is_uv_pole:
            return residue + pole_of(amplitude.kept, integrand)
        return weight * residue + integrand.value(amplitude.kept)
