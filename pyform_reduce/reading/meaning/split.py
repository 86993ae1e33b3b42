"""The four-dimensional and the (d-4)-dimensional part of an index or a vector, while an expression is read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from ...algebra.vector import Vector
from ...core.declarations import Declarations
from ...core.tree import Index, Slot

Part = Literal["bar", "hat"]
PART_HEADS: dict[str, Part] = {"bar_": "bar", "hat_": "hat"}


@dataclass(frozen=True, slots=True)
class SplitSlot:
    """bar_(`bar`) + hat_(`hat`), for two vectors or for one index. The zero vector stands for a missing part."""

    bar: Slot
    hat: Slot

    @property
    def is_index(self) -> bool:
        """Whether it is a part of an index, which cannot be added or scaled as a vector can."""
        return isinstance(self.bar, Index) or isinstance(self.hat, Index)


Argument = Slot | SplitSlot
"""What may be written in a slot of a tensor or a gamma matrix."""


def is_four_dimensional(slot: Slot, declarations: Declarations) -> bool:
    """Whether it is a vector without a (d-4)-dimensional part."""
    return not _hat_of(slot, declarations)


def both_parts(argument: Argument, declarations: Declarations) -> SplitSlot:
    """Any argument as the sum of its two parts."""
    return argument if isinstance(argument, SplitSlot) else SplitSlot(argument, _hat_of(argument, declarations))


def joined(bar: Slot, hat: Slot, declarations: Declarations) -> Argument:
    """bar_(bar) + hat_(hat), as a plain slot if it is one."""
    hat = _hat_of(hat, declarations)
    return bar if hat == _hat_of(bar, declarations) else SplitSlot(bar, hat)


def projected(part: Part, argument: Argument, declarations: Declarations) -> Argument:
    """`bar_(argument)` or `hat_(argument)`."""
    parts = both_parts(argument, declarations)
    if part == "bar":
        return joined(parts.bar, Vector(), declarations)
    return joined(Vector(), parts.hat, declarations)


def _hat_of(slot: Slot, declarations: Declarations) -> Slot:
    """The slot without the vectors that have only four dimensions."""
    if isinstance(slot, Index) or declarations.d_dimensional:
        return slot
    return Vector.of((name, value) for name, value in slot.components if name == declarations.loop)
