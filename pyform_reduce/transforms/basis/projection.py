"""A basis, and a result written on it."""

from __future__ import annotations

from collections.abc import Mapping

from ...algebra.rational import ZERO, Rational
from ...core.declarations import Declarations
from ...core.model import Layers
from ...core.stages import STAGES
from ...core.structure import Structure
from ...errors import InputError
from ..restructure import restructured
from .elimination import Combination, DependenceError, inverted, order_at
from .factors import Factoring, Parts
from .truncation import truncated

_FOUR_DIMENSIONS = {"d": Rational.of(4)}


class Basis:
    """Independent elements, each a combination of the structures that the reduction gives.

    Attributes:
        factoring: splits a structure into its spectators and its core.
        rows: each element as a combination of cores. Square roots are factors of structures, not coefficients, so
            an element times each product of the basis' roots has a row as well, such as `sqrt(2)*F1`.
        inverse: some cores, as combinations of the rows' names and of the other cores.
    """

    def __init__(self, elements: Mapping[str, Combination], declarations: Declarations) -> None:
        """Raises InputError if an element is zero or depends on the others."""
        for name, element in elements.items():
            if not element:
                raise InputError(f"basis element {name} is zero with the job's kinematics: leave it out")
        self.factoring = Factoring(declarations, (structure for value in elements.values() for structure in value))
        self.rows = {Structure(name): self._on_cores(element) for name, element in elements.items()}
        for root in self.factoring.radicands:
            for name, row in list(self.rows.items()):
                products = {self.factoring.times_root(core, root): value for core, value in row.items()}
                multiple = {core: factor * value for (core, factor), value in products.items()}
                self.rows[self.factoring.times_root(name, root)[0]] = multiple
        try:
            self.inverse = inverted(self.rows, self.pivot_cost)
        except DependenceError as error:
            *others, last = [name for name in elements if name in map(self.factoring.name_in, error.elements)]
            cause = f"{last} is a combination of {', '.join(others)}" if others else f"{last} is zero"
            raise InputError(f"the basis is linearly dependent: {cause}; leave one of them out") from None

    def pivot_cost(self, core: Structure, value: Rational) -> tuple[int | str, ...]:
        """Decides which structures give way to names, and so which can be left over.

        A pivot should not vanish in four dimensions, by its coefficient or by a hat. Then those with the most vectors
        go first, and then the longest, so that the simplest stay.
        """
        words = self.factoring.words(core)
        vectors = sum(word in self.factoring.vectors for word in words)
        return order_at(value, _FOUR_DIMENSIONS), words.count("hat_"), -vectors, -len(words), core

    def _on_cores(self, element: Combination) -> Combination:
        row: Combination = {}
        for structure, value in element.items():
            core = self.factoring.parts(structure).core
            row[core] = row.get(core, ZERO) + value
        return {core: value for core, value in row.items() if value}


def projected(layers: Layers, factoring: Factoring, inverse: Mapping[Structure, Combination]) -> Layers:
    """The result in layers, with the cores that `inverse` has replaced. In each amplitude the names come first."""
    parts = {structure: factoring.parts(structure) for _, entries in layers.amplitudes for structure in entries}
    spellings = {found: structure for structure, found in parts.items()}
    images = {}
    for structure, (spectators, core) in parts.items():
        if core in inverse:
            images[structure] = {
                spellings.get(Parts(spectators, new)) or factoring.joined(spectators, new): value
                for new, value in inverse[core].items()
            }
    written = restructured(layers, images)
    weights = (value for image in inverse.values() for value in image.values())
    stage = STAGES[layers.header.stage]
    if (stage.is_expanded or stage.is_pole) and any("d" in value.variables for value in weights):
        _require_finite(inverse)
        written = truncated(written)
    ranks: dict[str | None, int] = {name: rank for rank, name in enumerate([*layers.header.basis, None])}
    amplitudes = tuple(
        (name, dict(sorted(entries.items(), key=lambda entry: ranks[factoring.name_in(entry[0])])))
        for name, entries in written.amplitudes
    )
    return Layers(written.header, written.masters, written.definitions, amplitudes)


def _require_finite(inverse: Mapping[Structure, Combination]) -> None:
    """Raises InputError for a pole at d = 4, which would bring back the orders that a limit has dropped."""
    for image in inverse.values():
        singular = [name for name, value in image.items() if order_at(value, _FOUR_DIMENSIONS) < 0]
        if singular:
            raise InputError(
                f"the basis degenerates at d = 4, so that the coefficient of {singular[0]} needs higher orders "
                "in ep: divide the elements by what vanishes there, or reduce exactly in d"
            )
