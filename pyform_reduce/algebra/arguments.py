"""Names and argument order of one-loop functions, as LoopTools, FeynCalc and COLLIER share them."""

from functools import cache
from string import ascii_uppercase


def letter(lines: int) -> str:
    """A for one line, B for two, and so on."""
    return ascii_uppercase[lines - 1]


def line_count(name: str) -> int:
    """The number of lines of a function such as `C0` or `D001`."""
    return ascii_uppercase.index(name[0]) + 1


@cache
def invariant_pairs(lines: int) -> tuple[tuple[int, int], ...]:
    """The pairs (i, j) whose (p_i - p_j)^2 are the leading arguments. The squared masses follow them.

    Neighbours around the loop come first, then lines that are two apart, and so on. For a box that is
    (0,1), (1,2), (2,3), (3,0), (0,2), (1,3): the four external masses, s and t.
    """
    pairs: list[tuple[int, int]] = []
    for distance in range(1, lines // 2 + 1):
        # Going all the way round would give each pair of opposite lines twice.
        starts = distance if 2 * distance == lines else lines
        pairs += [(i, (i + distance) % lines) for i in range(starts)]
    return tuple(pairs)
