"""A result in the limit against the exact result, through ep^0."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import islice
from random import Random

from flint import nmod

from ...core.declarations import Declarations
from ...core.model import Header, Layers
from ...core.structure import SCALAR, Structure
from ...errors import InputError
from ..integrand import Integrand
from ..kinematics import random_point
from .four_dimensions import FourDimensions
from .masters import MasterSeries, Reduced
from .series import STRUCTURE_DIMENSION, SeriesPoint, Value, vanishes_through

_POINTS = 6  # to try, if denominators vanish at them

_Terms = Sequence[tuple[Structure, Header, Value]]
"""Structures, each with the header of its result and its coefficient."""


@dataclass(frozen=True)
class LimitComparison:
    """The result to be checked, and the verified exact results that it is held against."""

    declarations: Declarations
    claimed: Layers
    parts: Mapping[str, Sequence[str]]  # for each of its amplitudes to be checked, the job's that it adds up
    exact: Layers  # the job's amplitudes
    masters: Reduced  # the masters of `claimed`, in terms of the same masters as `exact`
    boxes: Reduced  # D00 of every box in these
    pentagons: Reduced  # E00 of every pentagon
    with_five_lines: Collection[str]  # the job's amplitudes that have five or more

    def wrong(self, random: Random) -> set[str]:
        """The amplitudes that differ at one of two points."""
        verdicts = list(islice(self._verdicts(random), 2))
        if len(verdicts) < 2:
            raise InputError(
                "the result cannot be checked: no point was found that satisfies the job's products, in four "
                "dimensions where that matters, and at which the result does not divide by zero"
            )
        return verdicts[0] | verdicts[1]

    def _verdicts(self, random: Random) -> Iterator[set[str]]:
        unlimited = 2 * len(self.declarations.vectors) + 4
        if self.declarations.d_dimensional:
            axis_counts = [unlimited]
        elif self.with_five_lines or self.claimed.header.identities:
            axis_counts = [4]
        else:
            axis_counts = [4, unlimited]
        for axes in axis_counts:
            for _ in range(_POINTS):
                with suppress(ZeroDivisionError):
                    point = random_point(self.declarations, random, STRUCTURE_DIMENSION, axes)
                    if point is None or (point.zero_vectors and axes != axis_counts[-1]):
                        break
                    yield self._differing(SeriesPoint(Integrand(self.declarations, point)))

    def _differing(self, at: SeriesPoint) -> set[str]:
        series = MasterSeries(at)
        series.relate(self.boxes)
        series.relate(self.pentagons)
        exact = at.coefficients(self.exact, series)
        reduced = at.coefficients(self.masters.layers, series)
        masters = {master: reduced[name].get(SCALAR, at.point.zero) for name, master in self.masters.integrals.items()}
        claimed = at.coefficients(self.claimed, masters.__getitem__)

        in_d, in_four = _remembered(at.structure), cache(lambda: _remembered(FourDimensions(at).structure))
        wrong = set()
        for name, parts in self.parts.items():
            terms = [(key, self.claimed.header, value) for key, value in claimed[name].items()]
            terms += [(key, self.exact.header, -value) for part in parts for key, value in exact[part].items()]
            if self.claimed.header.identities:
                is_right = vanishes_through(_total(terms, in_four()), 0)
            elif any(part in self.with_five_lines for part in parts) and not self.declarations.d_dimensional:
                # The limit may drop a finite integral times the metric of the other d - 4 dimensions.
                difference = _total(terms, in_d)
                is_right = vanishes_through(difference, 0) or (
                    vanishes_through(difference, -1) and vanishes_through(_total(terms, in_four()), 0)
                )
            else:
                is_right = vanishes_through(_total(terms, in_d), 0)
            if not is_right:
                wrong.add(name)
        return wrong


def _total(terms: _Terms, number: Callable[[Structure, Header], nmod]) -> Value:
    return sum(value * number(structure, header) for structure, header, value in terms)


def _remembered(number: Callable[[Structure, Header], nmod]) -> Callable[[Structure, Header], nmod]:
    """A structure has one value, whichever result holds it."""
    known: dict[Structure, nmod] = {}

    def remembered(structure: Structure, header: Header) -> nmod:
        if structure not in known:
            known[structure] = number(structure, header)
        return known[structure]

    return remembered
