"""Where an integral is soft or collinear, seen from the zeros of its Cayley matrix Y.

Up to a factor, Y_ij = m_i^2 + m_j^2 - (p_i - p_j)^2. The conditions are Kinoshita's, J. Math. Phys. 3 (1962) 650:

- collinear: two massless lines meet at a lightlike momentum, Y_ii = Y_jj = Y_ij = 0;
- soft: a massless line i is exchanged between two lines on their mass shells, Y_ii = Y_ij = Y_ik = 0.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import combinations

Region = tuple[int, ...]
"""Two collinear lines (i, j), or a soft line and its two partners (i, j, k)."""


def infrared_regions(vanishes: Sequence[Sequence[bool]]) -> set[Region]:
    """Each pair of collinear lines, and each soft line with its two partners, from which entries of Y are zero."""
    regions: set[Region] = set()
    for i, row in enumerate(vanishes):
        is_massless = row[i]
        if not is_massless:
            continue
        partners = [j for j, is_zero in enumerate(row) if is_zero and j != i]
        regions.update((i, j) for j in partners if vanishes[j][j])
        regions.update((i, *pair) for pair in combinations(partners, 2))
    return regions


def infrared_order(regions: Collection[Region]) -> int:
    """An upper bound for the order of the pole: one for being soft, and one for being collinear."""
    is_collinear = any(len(region) == 2 for region in regions)
    is_soft = any(len(region) == 3 for region in regions)
    return int(is_collinear) + int(is_soft)
