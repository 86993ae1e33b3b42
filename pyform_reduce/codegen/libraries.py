"""Where LoopTools and COLLIER keep each master."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement
from typing import Literal

from ..algebra.arguments import invariant_pairs, line_count
from ..core.model import Master
from ..core.poles import pole_order
from ..errors import InputError

LoopLibrary = Literal["LoopTools", "COLLIER"]
"""The libraries of one-loop integrals that generated Fortran can call."""

# The highest rank by number of lines. Five-point tensors have no unique coefficients in four dimensions.
_HIGHEST_RANKS = {"LoopTools": {1: 2, 2: 3, 3: 4, 4: 5, 5: 0}, "COLLIER": {1: 12, 2: 12, 3: 12, 4: 12, 5: 0}}


@dataclass(frozen=True)
class LibraryEntry:
    """Where one master stands in what a call returns."""

    master: int  # from 1
    counts: tuple[int, ...]  # of the pairs 00 and of the indices 1, 2, ...: its place in COLLIER's array
    place: int  # in LoopTools' array, which has three entries for each coefficient


@dataclass(frozen=True)
class LibraryCall:
    """How generated Fortran gets all masters with the same arguments from a library."""

    master: int  # the first of them, from 1
    entries: tuple[LibraryEntry, ...]
    routine: str
    is_scalar_routine: bool  # whether COLLIER's routine gives one number, and not an array of coefficients
    lines: int
    invariants: int  # how many arguments come before the masses
    arguments: str  # as Fortran, out of the array p
    rank: int  # the highest
    poles: int  # the highest order
    triangles: tuple[tuple[int, ...], ...]  # for each three lines, the places of their invariants, from 1


def library_calls(masters: Iterable[Master], library: LoopLibrary) -> list[LibraryCall]:
    """One call for each integral. Raises InputError for a master that the library lacks or gets wrong."""
    integrals: dict[tuple[str, ...], dict[int, Master]] = {}
    for number, master in enumerate(masters, 1):
        _require_available(master, library)
        integrals.setdefault(master.arguments, {})[number] = master
    return [_library_call(numbered, library) for numbered in integrals.values()]


def _require_available(master: Master, library: LoopLibrary) -> None:
    lines = line_count(master.name)
    # LoopTools 2.16 gets IR-divergent pentagons wrong, with no warning.
    goes_wrong = library == "LoopTools" and lines == 5 and pole_order(master) > 0
    if goes_wrong or len(_indices(master)) > _HIGHEST_RANKS[library].get(lines, -1):
        raise InputError(
            f"{master} cannot be taken from {library}. Reduce with --limit, which leaves only A0 to D0, "
            "or use the format fortran and supply the masters yourself"
        )


def _library_call(numbered: Mapping[int, Master], library: LoopLibrary) -> LibraryCall:
    first_number, first = next(iter(numbered.items()))
    letter, lines = first.name[0], line_count(first.name)
    rank = max(len(_indices(master)) for master in numbered.values())
    is_scalar_routine = rank == 0 and lines < 5  # COLLIER 1.0 has no E0_cll
    if library == "COLLIER":
        routine = f"{letter}0_cll" if is_scalar_routine else f"{letter}_cll"
    elif lines < 3:
        routine = f"{letter}putnocache"
    else:
        routine = f"{letter}put" if rank else f"{letter}0nocache"
    places = {frozenset(pair): place for place, pair in enumerate(invariant_pairs(lines), 1)}
    return LibraryCall(
        master=first_number,
        entries=tuple(_entry(number, master) for number, master in numbered.items()),
        routine=routine,
        is_scalar_routine=is_scalar_routine,
        lines=lines,
        invariants=len(first.arguments) - lines,
        arguments=", ".join(f"p({place + 1},{first_number})" for place in range(len(first.arguments))),
        rank=rank,
        poles=max(map(pole_order, numbered.values())),
        triangles=tuple(
            tuple(places[frozenset(pair)] for pair in combinations(three, 2)) for three in combinations(range(lines), 3)
        ),
    )


def _entry(number: int, master: Master) -> LibraryEntry:
    indices, lines = _indices(master), line_count(master.name)
    counts = (indices.count("0") // 2, *(indices.count(str(line)) for line in range(1, lines)))
    return LibraryEntry(number, counts, _looptools_place(lines, indices))


def _indices(master: Master) -> str:
    """001 for D001, and none for the scalar D0."""
    return "" if master.name[1:] == "0" else master.name[1:]


def _looptools_place(lines: int, indices: str) -> int:
    """LoopTools lists coefficients by rank and then by their indices: C0, C1, C2, C00, C11, C12, C22, C001, ..."""
    listed = [
        "".join(digits)
        for rank in range(len(indices) + 1)
        for digits in combinations_with_replacement("01234"[:lines], rank)
        if digits.count("0") % 2 == 0  # zeros come in pairs, one for each metric
    ]
    return 1 + 3 * listed.index("".join(sorted(indices)))
