"""Amplitudes by helicity and colour: the coefficients of the structures times the structures' values."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

from ...algebra.rational import ONE
from ...core.structure import Structure
from ...errors import Error
from .amplitudes import AmplitudeKey, KinematicSite
from .arithmetic import Number, combine
from .colour import ColourStructure
from .contraction import SpinContraction
from .externals import ExternalVector
from .structures import StructureParts

LONGITUDINAL_GAUGE = 2
"""In place of a helicity: the polarisation vector is k/E, as in a Ward identity."""

HelicityTable = dict[int, dict[ColourStructure, list[Number]]]
"""One amplitude, by its order in ep and its colour, with a number for each choice of helicities. It may lack zeros."""


class CoefficientSeries(NamedTuple):
    """The coefficient of a structure at the orders that are not zero, and a bound on its error."""

    orders: dict[int, Number]
    error: Number


Coefficients = dict[AmplitudeKey, dict[Structure, CoefficientSeries]]


class HelicityTables:
    """The amplitudes at a site. `helicities` lists the choices, each with one entry for each particle."""

    def __init__(self, site: KinematicSite, coefficients: Coefficients, gauge_place: int | None = None) -> None:
        self.site, self.numbers, self._coefficients = site, site.numbers, coefficients
        particles = site.amplitudes.particles
        states = [site.states(particle) for particle in particles]
        if gauge_place is not None:
            for place, boson in enumerate(particles):
                if isinstance(boson, ExternalVector) and not boson.squared_mass:
                    k = site.momentum(boson.momentum)
                    shifted = {h: combine([(1, e), (1 / ((place + 2) * k[0]), k)]) for h, e in states[place].items()}
                    states[place] = {LONGITUDINAL_GAUGE: combine([(1 / k[0], k)])} if place == gauge_place else shifted
        self.helicities = list(product(*states))
        bosons = {boson.label: k for k, boson in enumerate(particles) if isinstance(boson, ExternalVector)}
        self._contraction = SpinContraction(states, bosons, lambda name: site.momentum({name: ONE}), site.numbers.i)
        self._function = cache(site.function)

    def with_momentum_for(self, place: int) -> HelicityTables:
        """The tables in which one boson has k/E for its polarisation vector.

        The other massless ones get a part along their momenta. Without it, two bosons that are back to back would have
        k1.e2 = 0, and would fulfil any Ward identity.
        """
        return HelicityTables(self.site, self._coefficients, place)

    def colours(self, keys: Iterable[AmplitudeKey]) -> tuple[ColourStructure, ...]:
        """The colour structures of these amplitudes, each with the functions beside it that have no value."""
        amplitudes = self.site.amplitudes
        structures = (s for key in keys for s in (*amplitudes.structures[key], *self._coefficients[key]))
        found = dict.fromkeys(self._label(amplitudes.parts_of(structure)) for structure in structures)
        return tuple(sorted(found, key=Structure.of))

    def _label(self, parts: StructureParts) -> ColourStructure:
        return (*parts.colour, *(factor for factor in parts.functions if self._function(factor) is None))

    @cached_property
    def amplitudes(self) -> dict[AmplitudeKey, HelicityTable]:
        """The sum of coefficient times structure."""
        weights = {key: self._weights(coefficients) for key, coefficients in self._coefficients.items()}
        tables: dict[AmplitudeKey, HelicityTable] = {key: {} for key in weights}
        blocks = {parts.spin: parts.blocks for parts in map(self.site.amplitudes.parts_of, self._all_structures())}
        for helicities in self.helicities:
            values = {
                spin: self._contraction.value(found, helicities) for spin, found in blocks.items() if found is not None
            }
            for key, rows in weights.items():
                for (order, colour), row in rows.items():
                    total = sum(weight * values[spin] for spin, weight in row.items())
                    tables[key].setdefault(order, {}).setdefault(colour, []).append(total)
        return tables

    def _all_structures(self) -> set[Structure]:
        return {structure for coefficients in self._coefficients.values() for structure in coefficients}

    def _weights(
        self, coefficients: Mapping[Structure, CoefficientSeries]
    ) -> dict[tuple[int, ColourStructure], dict[Structure, Number]]:
        """For each order and colour, what multiplies each spin structure."""
        rows: dict[tuple[int, ColourStructure], dict[Structure, Number]] = {}
        poles: dict[tuple[int, ColourStructure, Structure], tuple[Number, Number]] = {}  # of evanescent structures
        for structure, series in coefficients.items():
            parts = self.site.amplitudes.parts_of(structure)
            colour, factor = self._label(parts), 1
            for number in map(self._function, parts.functions):
                factor = factor if number is None else factor * number
            for order, coefficient in series.orders.items():
                weight = factor * coefficient if parts.functions else coefficient
                if parts.blocks is not None:
                    row = rows.setdefault((order, colour), {})
                    row[parts.spin] = row[parts.spin] + weight if parts.spin in row else weight
                if parts.is_evanescent and order < 0:
                    pole, error = poles.get((order, colour, parts.spin), (0, 0))
                    poles[order, colour, parts.spin] = pole + weight, error + abs(factor) * series.error
        for (_, _, spin), (pole, error) in poles.items():
            self.numbers.doubt(self.numbers.is_less(error, abs(pole)), Error(_EVANESCENT.format(spin)))
        return rows


_EVANESCENT = (
    "the structure {} has a pole in ep, and differs from its value in four dimensions by an evanescent one, so the "
    "finite part is a matter of convention: add the amplitudes and counterterms that cancel the pole, or choose the "
    "convention of --identities"
)

Quantity = Callable[[HelicityTables], list[dict[Hashable, Number]]]
"""What is computed from the tables. Its numbers come in groups, and are accurate relative to the largest of each."""
