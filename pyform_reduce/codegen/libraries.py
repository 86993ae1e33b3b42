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

LoopLibrary = Literal["LoopTools", "COLLIER"]
"""The libraries of one-loop integrals that generated Fortran can call."""

# The highest rank by number of lines. Five-point tensors have no unique coefficients in four dimensions.
_HIGHEST_RANKS = {"LoopTools": {1: 2, 2: 3, 3: 4, 4: 5, 5: 0}, "COLLIER": {1: 12, 2: 12, 3: 12, 4: 12, 5: 0}}


@dataclass(frozen=True)
class LibraryCall:
    """How generated Fortran gets one master from a library."""

    master: int  # from 1
    routine: str
    is_scalar_routine: bool  # whether COLLIER's routine gives one number, and not an array of coefficients
    lines: int
    invariants: int  # how many arguments come before the masses
    arguments: str  # as Fortran, out of the array p
    rank: int
    counts: tuple[int, ...]  # of the pairs 00 and of the indices 1, 2, ...: its place in COLLIER's array
    place: int  # in LoopTools' array, which has three entries for each coefficient


def library_calls(masters: Iterable[Master], library: LoopLibrary) -> list[LibraryCall]:
    """The call for each master. Raises InputError for one that the library lacks or gets wrong."""
    return [_library_call(number, master, library) for number, master in enumerate(masters, 1)]


def _library_call(number: int, master: Master, library: LoopLibrary) -> LibraryCall:
    letter, lines = master.name[0], line_count(master.name)
    indices = "" if master.name[1:] == "0" else master.name[1:]  # "001" for D001, and none for the scalar D0
    rank = len(indices)
    # LoopTools 2.16 gets IR-divergent pentagons wrong, with no warning.
    goes_wrong = library == "LoopTools" and lines == 5 and pole_order(master) > 0
    if goes_wrong or rank > _HIGHEST_RANKS[library].get(lines, -1):
        raise InputError(
            f"{master} cannot be taken from {library}. Reduce with --limit, which leaves only A0 to D0, "
            "or use the format fortran and supply the masters yourself"
        )
    is_scalar_routine = rank == 0 and lines < 5  # COLLIER 1.0 has no E0_cll
    if library == "COLLIER":
        routine = f"{letter}0_cll" if is_scalar_routine else f"{letter}_cll"
    elif lines < 3:
        routine = f"{letter}putnocache"
    else:
        routine = f"{letter}put" if indices else f"{letter}0nocache"
    return LibraryCall(
        master=number,
        routine=routine,
        is_scalar_routine=is_scalar_routine,
        lines=lines,
        invariants=len(master.arguments) - lines,
        arguments=", ".join(f"p({place + 1},{number})" for place in range(len(master.arguments))),
        rank=rank,
        counts=(indices.count("0") // 2, *(indices.count(str(line)) for line in range(1, lines))),
        place=_looptools_place(lines, indices),
    )


def _looptools_place(lines: int, indices: str) -> int:
    """LoopTools lists coefficients by rank and then by their indices: C0, C1, C2, C00, C11, C12, C22, C001, ..."""
    listed = [
        "".join(digits)
        for rank in range(len(indices) + 1)
        for digits in combinations_with_replacement("01234"[:lines], rank)
        if digits.count("0") % 2 == 0  # zeros come in pairs, one for each metric
    ]
    return 1 + 3 * listed.index("".join(sorted(indices)))
