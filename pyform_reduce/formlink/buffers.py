"""The sizes of FORM's buffers, and how they grow when one overflows."""

from __future__ import annotations

import re
from dataclasses import dataclass

_GROWTH = 4
_LARGEST_SCALE = 64
_OVERFLOW = re.compile(
    r"MaxTerm|WorkSpace|Term too complex|Buffer too small|Overflow in (addition|Multiplication|Product|factorial)"
    r"|Coefficient overflow|SmallExtension|sorting parameters|FunctionLevels|levels of parentheses|Too many wildcards",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Buffers:
    """FORM derives its sort buffers and its largest number from the size of a term."""

    scale: int = 1

    @property
    def term_words(self) -> int:
        """The size of the largest term, in FORM's words."""
        return 40_000 * self.scale

    def settings(self) -> str:
        """The text of a setup file."""
        sizes = {
            "MaxTermSize": self.term_words,
            "WorkSpace": max(20_000_000, 250 * self.term_words),
            "MaxWildcards": 1000,
            "FunctionLevels": 30 * self.scale,
            "Parentheses": 100 * self.scale,
            "ContinuationLines": 0,
            # With its defaults TFORM reserves 3.7 GB of address space, more than some batch systems allow.
            "SmallSize": 40_000_000,
            "SmallExtension": 80_000_000,
            "TermsInSmall": 1_000_000,
            "LargeSize": 200_000_000,
            "ScratchSize": 50_000_000,
            # FORM reserves a term's worth of memory many times over for each patch.
            "LargePatches": max(16, 256 // self.scale),
            "FilePatches": max(16, 256 // self.scale),
            "SubLargePatches": max(8, 64 // self.scale),
            "SubFilePatches": max(8, 64 // self.scale),
        }
        return "".join(f"{name} {size}\n" for name, size in sizes.items())

    def enlarged(self) -> Buffers | None:
        """The next size, or None at the cap."""
        return Buffers(self.scale * _GROWTH) if self.scale < _LARGEST_SCALE else None


def overflowed(log: str) -> bool:
    """Whether FORM's messages say that larger buffers may help."""
    return bool(_OVERFLOW.search(log))
