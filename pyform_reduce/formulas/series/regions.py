"""The regions of V(Y) = Int d^3x/(x.Y.x/2)^2 as t -> 0, where each Y_ij starts with a power t^v_ij.

V does not change if x_i is scaled by t^w_i, but for a factor:

    V(Y_ij) = t^(w_0 + ... + w_3) V(t^(w_i + w_j) Y_ij).

The weights with w_i + w_j + v_ij >= 0 and the least sum give its leading power. They fill a point, a segment or a
polygon, and V has no, one or two powers of log t. Each vertex is a region in the sense of Beneke and Smirnov, and this
is the geometric way to find them of Pak and Smirnov, Eur. Phys. J. C71 (2011) 1626.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from flint import fmpq_mat

from ...algebra.rational import ONE, ZERO, Rational
from .signs import Signs

Pair = tuple[int, int]
"""The place (i, j) of an entry of Y, with i <= j."""

Entries = Mapping[Pair, Rational]
"""The entries of Y that are not zero."""

LINES = range(4)


@dataclass(frozen=True)
class LeadingRegions:
    """V starts with t^`power`. Each of the `vertices` has the entries that stay finite in one region.

    `powers` are twice those of the entries in the first region, for all that some region has.
    """

    power: int
    vertices: frozenset[frozenset[Pair]]
    powers: Mapping[Pair, int]


def logarithm_count(vertices: Collection[frozenset[Pair]]) -> int:
    """The highest power of log t in the leading term: the dimension of the point, the segment or the polygon."""
    return min(2, len(vertices) - 1)


def pair(i: int, j: int) -> Pair:
    """The place of Y_ij and Y_ji."""
    return (i, j) if i <= j else (j, i)


def leading_regions(powers: Mapping[Pair, int]) -> LeadingRegions:
    """The vertices are where four of the inequalities hold as equations. All powers must be even."""
    corners = set()
    for chosen in combinations(powers, 4):
        matrix = fmpq_mat([[place.count(i) for i in LINES] for place in chosen])
        if matrix.det():
            doubled = [int(w) for w in matrix.solve(fmpq_mat([[-2 * powers[place]] for place in chosen])).entries()]
            if all(doubled[i] + doubled[j] + 2 * v >= 0 for (i, j), v in powers.items()):
                corners.add(tuple(doubled))
    least = min(map(sum, corners))
    rescaled = [
        {(i, j): w[i] + w[j] + 2 * v for (i, j), v in powers.items()} for w in sorted(corners) if sum(w) == least
    ]
    vertices = frozenset(frozenset(place for place, v in region.items() if v == 0) for region in rescaled)
    kept = frozenset().union(*vertices)
    return LeadingRegions(least // 2, vertices, {place: v for place, v in rescaled[0].items() if place in kept})


def minor(y: Entries, rows: Sequence[int], columns: Sequence[int]) -> Rational:
    """The determinant of a part of Y, by Laplace's expansion."""
    if not rows:
        return ONE
    total = ZERO
    for k, column in enumerate(columns):
        if entry := y.get(pair(rows[0], column)):
            total += entry * minor(y, rows[1:], [*columns[:k], *columns[k + 1 :]]) * (-1) ** k
    return total


def cofactor(y: Entries, k: int, n: int) -> Rational:
    """det Y times the entry of the inverse."""
    value = minor(y, [i for i in LINES if i != k], [j for j in LINES if j != n])
    return -value if (k + n) % 2 else value


def with_line_at_infinity(y: Entries, lines: Sequence[int]) -> dict[Pair, Rational]:
    """The Y for which V(Y) is -C0 of these three lines. Its fourth line has Y_i3 = 1 and Y_33 = 0."""
    triangle = {(lines.index(i), lines.index(j)): entry for (i, j), entry in y.items() if i in lines and j in lines}
    return triangle | {(i, 3): ONE for i in range(3)}


def may_be_pinched(y: Entries, vertices: Collection[frozenset[Pair]], signs: Signs) -> bool:
    """Whether the leading coefficients y may lie on a Landau singularity that is neither soft nor collinear.

    Landau's equations for some lines are Y.x = 0 with x >= 0. If det Y starts as the regions say, three lines on shell
    would make the leading term infinite. If it starts later, V is the quotient of two functions that vanish, and is
    larger than the regions say only if all four lines are on shell, or three at one threshold.
    """
    everywhere = {place: y[place] for place in frozenset.intersection(*vertices)}
    if minor(everywhere, LINES, LINES):
        regions = [{place: y[place] for place in vertex} for vertex in vertices]
        return any(
            not _is_infrared(region, support)
            for region in regions
            for lines in combinations(LINES, 3)
            for support in _solutions(region, lines, signs)
        )
    # Two collinear pairs meet a product of two linear forms, and both of these have to vanish.
    are_collinear = len(vertices) == 2 and all(i != j for i, j in everywhere)
    if len(list(_solutions(everywhere, LINES, signs))) > (1 if are_collinear else 0):
        return True
    return any(
        not _is_infrared(everywhere, support)
        for lines in combinations(LINES, 3)
        if not any(minor(everywhere, a, b) for a in combinations(lines, 2) for b in combinations(lines, 2))
        for support in _solutions(everywhere, lines, signs)
    )


def _is_infrared(y: Entries, lines: Sequence[int]) -> bool:
    return not any(pair(i, j) in y for i in lines for j in lines)


def _solutions(y: Entries, lines: Sequence[int], signs: Signs) -> Iterator[tuple[int, ...]]:
    """The least sets of x_i that solve Y.x = 0 on these lines, but for those known to have both signs.

    If there is a solution with x >= 0, there is one among these.
    """
    if minor(y, lines, lines):
        return
    dependent: list[set[int]] = []
    for size in range(1, len(lines) + 1):
        for support in combinations(lines, size):
            if any(smaller <= set(support) for smaller in dependent):
                continue
            if any(minor(y, rows, support) for rows in combinations(lines, size)):
                continue
            dependent.append(set(support))
            if not _has_both_signs(y, lines, support, signs):
                yield support


def _has_both_signs(y: Entries, lines: Sequence[int], support: Sequence[int], signs: Signs) -> bool:
    """That shows in an equation whose coefficients have one sign, or in the ratio of two x_i by Cramer's rule."""
    for i in lines:
        row = [y[pair(i, j)] for j in support if pair(i, j) in y]
        if row and all(signs.of(entry / row[0]) > 0 for entry in row):
            return True
    for rows in combinations(lines, len(support) - 1):
        x = [minor(y, rows, [*support[:k], *support[k + 1 :]]) * (-1) ** k for k in range(len(support))]
        if all(x):
            return any(signs.of(a / b) < 0 for a, b in combinations(x, 2))
    return False
