"""From the helicity amplitudes of a process to the sums that are published, and to what the checks compare."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from ...errors import Error, SingularPointError
from ..diagrams.diagram import ExternalLeg
from ..helicities.arithmetic import Number
from ..helicities.colour import ColourStructure
from ..helicities.sums import colour_sum, require_finite, spin_sums
from ..helicities.tables import HelicityTable, HelicityTables
from ..helicities.values import colour_entries, listed
from .counterterms import OnShellConstants, QcdContent, UltravioletConstants, loop_factor, renormalised
from .infrared import predicted_poles
from .reduced import LOOP, TREE, ULTRAVIOLET, shift_name

Groups = list[dict[Hashable, Number]]

ORDERS = (-2, -1, 0)


@dataclass(frozen=True)
class SquareRecipe:
    """What is squared: a tree, a tree with its QCD corrections, or loops with no tree."""

    text: str
    legs: Sequence[ExternalLeg]
    has_tree: bool
    has_loop: bool
    qcd: QcdContent | None = None
    shifted_masses: tuple[str, ...] = ()

    @property
    def parts(self) -> list[str]:
        """The names of the reduced jobs that it needs."""
        return [*self.names, *map(shift_name, self.shifted_masses)]

    @property
    def names(self) -> list[str]:
        """Those of its amplitudes."""
        return [name for name, is_there in ((TREE, self.has_tree), (LOOP, self.has_loop)) if is_there]

    def amplitude(self, name: str, tables: HelicityTables) -> HelicityTable:
        """The tree, or the loops or their UV pole with the counterterms."""
        bare = tables.amplitudes[name, "sum"]
        if name == TREE or self.qcd is None:
            return bare
        constants = (UltravioletConstants if name == ULTRAVIOLET else OnShellConstants)(self.qcd, tables.site)
        shifts = {mass: tables.amplitudes[shift_name(mass), "sum"] for mass in self.shifted_masses}
        return renormalised(bare, tables.amplitudes[TREE, "sum"], shifts, constants, self.qcd, tables.site)

    def colours(self, name: str, tables: HelicityTables) -> tuple[ColourStructure, ...]:
        """The colour structures of the tree, or of everything."""
        return tables.colours([(part, "sum") for part in ([TREE] if name == TREE else self.parts)])

    def sums(self, tables: HelicityTables) -> Groups:
        """The Born term and the virtual correction, or the square of the loops. Their poles are tested."""
        if self.has_tree:
            groups: Groups = [{"born": self.square(TREE, tables)}]
            if self.qcd is None:
                return groups
            virtual, predicted = self.virtual(tables), self.infrared_poles(tables)
            miss = sum(abs(virtual[order] - pole) for order, pole in predicted.items())
            is_wrong = tables.numbers.is_less(tables.numbers.tolerance * sum(map(abs, virtual.values())), miss)
            cause = "the poles of its renormalised QCD correction are not those of Catani's formula"
            tables.numbers.doubt(is_wrong, Error(f"{self.text} has no value: {cause}"))
            return [*groups, {("virtual", order): value for order, value in virtual.items()}]
        cause = "its loops have a pole in ep, which a width, a filter or an effective coupling keeps from cancelling"
        require_finite(self.amplitude(LOOP, tables), tables, f"{self.text} has no value: {cause}")
        return [{"loop_squared": self.square(LOOP, tables)}]

    def square(self, name: str, tables: HelicityTables) -> Number:
        """The sum of |M|^2 of the finite part."""
        finite = self.amplitude(name, tables).get(0, {})
        return colour_sum(spin_sums(finite, finite), self.colours(name, tables), tables)

    def virtual(self, tables: HelicityTables) -> dict[int, Number]:
        """The sum of 2 Re(M0* M1), divided by the Born term and by alpha_s/(2 pi)."""
        assert self.qcd is not None
        born, numbers = self.square(TREE, tables), tables.numbers
        cause = f"the tree of {self.text} vanishes at this point, and the correction is given relative to it"
        numbers.doubt(numbers.is_zero(born), SingularPointError(cause))
        tree, loop = self.amplitude(TREE, tables).get(0, {}), self.amplitude(LOOP, tables)
        unit, colours = born * 2 * loop_factor(self.qcd, tables.site), self.colours(LOOP, tables)
        return {k: 2 * colour_sum(spin_sums(tree, loop.get(k, {})), colours, tables) / unit for k in ORDERS}

    def infrared_poles(self, tables: HelicityTables) -> dict[int, Number]:
        """What the poles of `virtual` must be."""
        assert self.qcd is not None
        tree, colours = self.amplitude(TREE, tables).get(0, {}), self.colours(TREE, tables)
        sums = spin_sums(tree, tree)
        born = colour_sum(sums, colours, tables)
        return predicted_poles(
            self.legs, self.qcd, lambda charges: colour_sum(sums, colours, tables, charges) / born, tables.site
        )

    def amplitudes(self, tables: HelicityTables) -> Groups:
        """Every helicity amplitude."""
        return [
            listed(name, self.amplitude(name, tables), self.colours(name, tables) or [()], tables)
            for name in self.names
        ]

    def colour_matrix(self, tables: HelicityTables) -> Groups:
        """Every entry of the colour matrix."""
        return [colour_entries(self.colours(LOOP, tables), tables)]
