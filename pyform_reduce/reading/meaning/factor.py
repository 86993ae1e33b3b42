"""A node together with what has to be known about it to tell whether a sum or product of such nodes is valid."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from ...algebra.rational import IMAGINARY_UNIT, Rational
from ...core.relabelling import relabelled
from ...core.tree import Node, Scalar
from . import scalars
from .colour_indices import NO_COLOUR, ColourIndices

NO_NAMES: frozenset[str] = frozenset()


class LinePart(NamedTuple):
    """A factor's part of one spin line."""

    gammas: int = 0
    begun: bool = False  # a spinor stands at its left end
    ended: bool = False  # a spinor stands at its right end
    doubtful: bool = False  # scalars were added to a chain, and only another factor can show that they belong to it


NO_LINES: Mapping[int, LinePart] = MappingProxyType({})


class Factor(NamedTuple):
    """A node and its counts. For a sum, the counts are the largest among its terms."""

    node: Node
    is_scalar: bool = False  # nothing but Scalar leaves
    size: int = 1  # terms once multiplied out
    rank: int = 0  # loop momenta in the numerator
    powers: int = 0  # of the loop propagators
    legs: frozenset[str] = NO_NAMES  # a text for each different loop propagator
    open: frozenset[str] = NO_NAMES  # the indices that stand once
    summed: frozenset[str] = NO_NAMES  # the indices that stand twice
    lines: Mapping[int, LinePart] = NO_LINES  # by the number of the spin line
    has_coefficient: bool = False  # a Passarino-Veltman function
    tensors: int = 1  # factors that are not scalars
    uneven: frozenset[str] = NO_NAMES  # the open indices that some terms lack, as mu in g_(1,mu) + m
    colour: ColourIndices = NO_COLOUR

    @property
    def has_loop(self) -> bool:
        """Whether the loop momentum stands in a numerator or in a propagator."""
        return bool(self.rank or self.powers)

    def relabel(self, indices: Mapping[str, str], lines: Mapping[int, int]) -> Factor:
        """With new names for summed indices and new numbers for spin lines."""
        return self._replace(
            node=relabelled(self.node, indices, lines),
            summed=frozenset(indices.get(name, name) for name in self.summed),
            lines={lines.get(number, number): line for number, line in self.lines.items()},
        )


ZERO = Factor(Scalar(Rational.of(0)), is_scalar=True, size=0)
"""The only factor of size 0."""


def scalar(value: Rational) -> Factor:
    """The factor that has this value. For 0 it is the object ZERO."""
    return Factor(Scalar(value), is_scalar=True, size=scalars.length(value)) if value else ZERO


ONE, MINUS_ONE = scalar(Rational.of(1)), scalar(Rational.of(-1))
HALF = scalar(Rational.of(1) / 2)
IMAGINARY_ONE = scalar(Rational.variable(IMAGINARY_UNIT))
DIMENSION = scalar(Rational.variable("d"))
