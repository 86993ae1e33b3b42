"""Where LoopTools and COLLIER keep each master."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Literal

from ..algebra.arguments import line_count
from ..core.model import Master
from ..core.poles import pole_order
from ..errors import InputError

Library = Literal["LoopTools", "COLLIER"]

# The highest rank by number of lines. Five-point tensors have no unique coefficients in four dimensions.
_RANKS = {"LoopTools": {1: 2, 2: 3, 3: 4, 4: 5, 5: 0}, "COLLIER": {1: 12, 2: 12, 3: 12, 4: 12, 5: 0}}


@dataclass(frozen=True)
class LibraryCall:
    master: int  # from 1
    routine: str
    lines: int
    invariants: int
    arguments: str  # as Fortran, out of the array p
    rank: int
    counts: tuple[int, ...]  # of the pairs 00 and of the indices 1, 2, ...: its place in COLLIER's array
    place: int  # in LoopTools' array, which has three entries for each coefficient


def calls(masters: Iterable[Master], library: Library) -> list[LibraryCall]:
    return [_call(number, master, library) for number, master in enumerate(masters, 1)]


def _call(number: int, master: Master, library: Library) -> LibraryCall:
    lines, indices = line_count(master.name), "" if master.name[1:] == "0" else master.name[1:]
    goes_wrong = library == "LoopTools" and lines == 5 and pole_order(master) > 0  # with no warning, in version 2.16
    if goes_wrong or len(indices) > _RANKS[library].get(lines, -1):
        raise InputError(
            f"{master} cannot be taken from {library}. Reduce with --limit, which leaves only A0 to D0, "
            "or use the format fortran and supply the masters yourself"
        )
    counts = (indices.count("0") // 2, *(indices.count(str(line)) for line in range(1, lines)))
    listed = [
        "".join(digits)
        for rank in range(len(indices) + 1)
        for digits in combinations_with_replacement("01234"[:lines], rank)
        if digits.count("0") % 2 == 0
    ]
    arguments = ", ".join(f"p({place + 1},{number})" for place in range(len(master.arguments)))
    place = 1 + 3 * listed.index("".join(sorted(indices)))
    if library == "COLLIER":
        routine = master.name[0] + ("_cll" if indices or lines == 5 else "0_cll")  # version 1.0 has no E0_cll
    else:
        routine = master.name[0] + ("putnocache" if lines < 3 else "put" if indices else "0nocache")
    return LibraryCall(number, routine, lines, len(master.arguments) - lines, arguments, len(indices), counts, place)
