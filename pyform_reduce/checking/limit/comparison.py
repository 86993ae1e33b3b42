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
from ...core.model import Layers
from ...core.structure import SCALAR, NamedStructure, Structure
from ...errors import InputError
from ..integrand import Integrand
from ..kinematics import random_point
from .four_dimensions import FourDimensions
from .masters import MasterSeries, Reduced
from .series import STRUCTURE_DIMENSION, SeriesPoint, Value, vanishes_through

_COLOURS = 6  # the first value for a symbolic N
_POINTS = 6  # to try, if denominators vanish at them

_Amplitude = Mapping[Structure, Value]


@dataclass(frozen=True)
class LimitComparison:
    """The result to be checked, and the verified exact results that it is held against."""

    declarations: Declarations
    claimed: Layers
    parts: Mapping[str, Sequence[str]]  # for each of its amplitudes to be checked, the job's that it adds up
    exact: Layers  # the job's amplitudes
    basis: Layers  # the elements of its basis
    masters: Reduced  # the masters of `claimed` and `exact`, in terms of one set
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
        elif self.with_five_lines or self.claimed.header.identities or self.declarations.gamma5 == "bmhv":
            axis_counts = [4]
        else:
            axis_counts = [4, unlimited]
        for axes in axis_counts:
            for attempt in range(_POINTS):
                with suppress(ZeroDivisionError):
                    point = random_point(self.declarations, random, STRUCTURE_DIMENSION, axes, _COLOURS + attempt)
                    if point is None or (point.zero_vectors and axes != axis_counts[-1]):
                        break
                    yield self._differing(SeriesPoint(Integrand(self.declarations, point)))

    def _differing(self, at: SeriesPoint) -> set[str]:
        series = MasterSeries(at)
        series.relate(self.boxes)
        series.relate(self.pentagons)
        reduced = at.coefficients(self.masters.layers, series)
        masters = {master: reduced[name].get(SCALAR, at.point.zero) for name, master in self.masters.integrals.items()}
        exact, claimed, basis = (
            at.coefficients(layers, masters.__getitem__) for layers in (self.exact, self.claimed, self.basis)
        )

        in_d = cache(at.structure)
        in_four = in_d if self.declarations.d_dimensional or at.point.width > 4 else cache(FourDimensions(at).structure)
        wrong = set()
        for name, parts in self.parts.items():
            difference = list(_without_basis(claimed[name], basis))
            difference += [(structure, -value) for part in parts for structure, value in exact[part].items()]
            if self.claimed.header.identities:
                is_right = _vanishes(difference, in_four, 0)
            elif any(part in self.with_five_lines for part in parts):
                # The limit may drop a finite integral times the metric of the other d - 4 dimensions.
                is_right = _vanishes(difference, in_d, -1) and _vanishes(difference, in_four, 0)
            else:
                is_right = _vanishes(difference, in_d, 0)
            if not is_right:
                wrong.add(name)
        return wrong


def _without_basis(amplitude: _Amplitude, basis: Mapping[str, _Amplitude]) -> Iterator[tuple[Structure, Value]]:
    """The terms of an amplitude, with each element of the basis written out."""
    for structure, value in amplitude.items():
        names = [call.name for call in structure.calls if isinstance(call, NamedStructure)]
        if not names:
            yield structure, value
            continue
        if len(names) > 1 or names[0] not in basis:
            raise InputError(f"the result belongs to another job: this one has no {'*'.join(names)} in its [basis]")
        others = [call for call in structure.calls if not isinstance(call, NamedStructure)]
        for part, weight in basis[names[0]].items():
            yield Structure.of([*others, *part.calls]), value * weight


def _vanishes(terms: Sequence[tuple[Structure, Value]], number: Callable[[Structure], nmod], order: int) -> bool:
    """Whether the sum has no term up to and including ep^order, with these numbers for the structures."""
    return vanishes_through(sum(value * number(structure) for structure, value in terms), order)
