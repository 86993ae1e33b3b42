"""The factors of a structure that take part in a basis, and those that stay beside the name of an element."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ...algebra.rational import ONE, Rational
from ...core.declarations import Declarations
from ...core.structure import (
    SUMMED_INDEX,
    WORD,
    Metric,
    NamedStructure,
    PassedFunction,
    Structure,
    StructureFactor,
    slot_part,
)
from ...core.tree import Function
from ...reading.commuting import Commuting

SPINOR_HEADS = ("ubar_", "vbar_", "u_", "v_")

Factors = tuple[StructureFactor, ...]


class Parts(NamedTuple):
    """A structure as spectators times core. The core has its commuting factors sorted, so equal ones look equal."""

    spectators: Factors
    core: Structure


class Factoring:
    """Splits structures, given those that the elements of a basis are made of.

    A spectator is a function, a colour factor or a product of two vectors that stands in no element. One that shares
    a summed index with the rest, or that would have to pass a function with which it does not commute, is none.
    """

    def __init__(self, declarations: Declarations, in_elements: Iterable[Structure]) -> None:
        self.vectors = declarations.vectors
        self._commuting = Commuting(declarations)
        self._in_elements = {factor for structure in in_elements for factor in structure.factors(self.vectors)}
        self.radicands: dict[StructureFactor, Rational] = {}  # of the square roots in the elements
        for factor in sorted(self._in_elements, key=str):
            if isinstance(factor, PassedFunction) and self._commutes(factor):
                radicand = self._commuting.radicand(Function((str(factor),), ()))
                if radicand is not None:
                    self.radicands[factor] = radicand

    def parts(self, structure: Structure) -> Parts:
        """The spectators in their order, and the core."""
        spectators: list[StructureFactor] = []
        core: list[StructureFactor] = []
        is_blocked = False  # the core has a function whose order matters
        for factor in structure.factors(self.vectors):
            is_ordered = isinstance(factor, PassedFunction) and not self._commutes(factor)
            is_free = factor not in self._in_elements and not SUMMED_INDEX.search(str(factor))
            if is_free and (self._commutes(factor) or (is_ordered and not is_blocked)):
                spectators.append(factor)
            else:
                core.append(factor)
                is_blocked = is_blocked or is_ordered
        return Parts(tuple(spectators), self._sorted(core))

    def joined(self, spectators: Factors, core: Structure) -> Structure:
        """The product, with the functions first as in any structure."""
        factors = [*spectators, *core.factors(self.vectors)]
        return Structure.of(sorted(factors, key=lambda factor: not isinstance(factor, PassedFunction)))

    def times_root(self, core: Structure, root: StructureFactor) -> tuple[Structure, Rational]:
        """The core times one of `radicands`, and the factor that is left if it had that root already."""
        factors = list(core.factors(self.vectors))
        if root not in factors:
            return self._sorted([root, *factors]), ONE
        factors.remove(root)
        return Structure.of(factors), self.radicands[root]

    def name_in(self, structure: Structure) -> str | None:
        """The name of the element that a structure holds, if any."""
        return next((call.name for call in structure.calls if isinstance(call, NamedStructure)), None)

    def words(self, core: Structure) -> list[str]:
        """The names in a core outside its spinors: heads, vectors and indices."""
        return [word for call in core.calls if call.name not in SPINOR_HEADS for word in WORD.findall(str(call))]

    def _commutes(self, factor: StructureFactor) -> bool:
        if isinstance(factor, Metric):
            return all(slot_part(slot)[1] in self.vectors for slot in (factor.left, factor.right))
        return isinstance(factor, PassedFunction) and Function((str(factor),), ()) in self._commuting

    def _sorted(self, factors: list[StructureFactor]) -> Structure:
        commuting = sorted(filter(self._commutes, factors), key=str)
        return Structure.of([*commuting, *(factor for factor in factors if not self._commutes(factor))])
