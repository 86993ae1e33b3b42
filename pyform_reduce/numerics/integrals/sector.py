"""A scalar integral at a point: its differential equation in the auxiliary mass, and where it is singular.

All of this is exact. With Y_ij = m_i^2 + m_j^2 - (p_i - p_j)^2 the integral over n lines is

    I(eta) = (-1)^n Gamma(n - d/2) Int_simplex (F + eta)^(d/2 - n),    F = x.Y.x / 2,

where eta is added to every squared mass. Take any z with Y.z = c (1, ..., 1). Then either sum z = 1 can be had, and

    (eta + c/2) I' = (d - n - 1)/2 I - sum_k z_k/2 (k- I)'        (the paper's nine with extra),

or c = 1 and sum z = 0 can, and I = -sum_k z_k k- I (Gnzero). Y is symmetric, so exactly one of the two systems has a
solution, even where the modified Cayley matrix is singular: no power ever has to be raised.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from flint import fmpq, fmpq_mat

from ...algebra.infrared import infrared_regions
from ...core.cayley import cayley_of_arguments
from ..exact import Complex

CayleyMatrix = Sequence[Sequence[Complex]]
_NOUGHT, _UNIT = (fmpq(0), fmpq(0)), (fmpq(1), fmpq(0))


def cayley_matrix(lines: int, arguments: Sequence[Complex]) -> CayleyMatrix:
    """Y from a master's arguments in LoopTools' order. It is linear in them, so each part is found on its own."""
    real = cayley_of_arguments(lines, [real for real, _ in arguments], fmpq(0))
    imag = cayley_of_arguments(lines, [imag for _, imag in arguments], fmpq(0))
    return [list(zip(real_row, imag_row, strict=True)) for real_row, imag_row in zip(real, imag, strict=True)]


class FlowSectors:
    """Hands out one `Sector` for equal integrals, so that masters share the work on their sub-diagrams."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, ...], FlowSector] = {}

    def of(self, y: CayleyMatrix) -> FlowSector:
        texts = [[f"{real} {imag}" for real, imag in row] for row in y]
        order = sorted(range(len(y)), key=lambda i: (texts[i][i], sorted(texts[i])))
        key = tuple(texts[i][j] for i in order for j in order)
        if key not in self._known:
            self._known[key] = FlowSector([[y[i][j] for j in order] for i in order], self)
        return self._known[key]


class FlowSector:
    """The integral with Cayley matrix `y`. Compared by identity.

    With `shift` r it obeys (eta + r) I' = (d - n - 1)/2 I + sum w J' over its `sources` (w, J); r is the value of F
    at its stationary point. Where `shift` is None, I = sum w J.
    """

    def __init__(self, y: CayleyMatrix, sectors: FlowSectors) -> None:
        self.y, self.lines, self._sectors = y, len(y), sectors
        rows = [[*row, (fmpq(-2), fmpq(0))] for row in y] + [[*[_UNIT] * self.lines, _NOUGHT]]
        stationary = _solve(rows, [*[_NOUGHT] * self.lines, _UNIT])
        self.shift = stationary[-1] if stationary else None
        self._z = stationary[:-1] or _solve([row[:-1] for row in rows], [*[_UNIT] * self.lines, _NOUGHT])

    @property
    def power(self) -> fmpq:
        """(d - n - 1)/2 at d = 4."""
        return fmpq(3 - self.lines, 2)

    @cached_property
    def sources(self) -> list[tuple[Complex, FlowSector]]:
        scale = -1 if self.shift is None else fmpq(-1, 2)
        return [((z[0] * scale, z[1] * scale), J) for z, J in zip(self._z, self._children, strict=False) if any(z)]

    @cached_property
    def _children(self) -> list[FlowSector]:
        kept = ([i for i in range(self.lines) if i != k] for k in range(self.lines) if self.lines > 1)
        return [self._sectors.of([[self.y[i][j] for j in lines] for i in lines]) for lines in kept]

    @cached_property
    def is_scaleless(self) -> bool:
        return not any(any(entry) for row in self.y for entry in row)

    @cached_property
    def is_real(self) -> bool:
        """Whether F is real and nowhere negative. Its least value is at the stationary point of some face."""
        if any(entry[1] for row in self.y for entry in row):
            return False
        if self.shift is not None and self.shift[0] < 0 and self._is_stationary_inside:
            return False
        return all(child.is_real for child in self._children)

    @cached_property
    def is_pinched(self) -> bool:
        """Whether the point lies on a Landau singularity, other than a soft or collinear one, that is infinite.

        That takes three or more lines on shell at once: a zero of F that is stationary inside their face, or a
        two-line threshold at which a third line is on shell as well. A threshold alone is a finite square root.
        """
        if self.lines < 3:
            return False
        if self._is_on_shell or any(child.is_pinched for child in self._children):
            return True
        return self.lines == 3 and self.shift == _NOUGHT and any(self._meets_threshold(k) for k in range(3))

    def _meets_threshold(self, k: int) -> bool:
        i, j = (line for line in range(3) if line != k)
        y = self.y
        return self._children[k]._is_on_shell and all(
            y[k][i][part] * y[i][j][0] == y[k][j][part] * y[i][i][0] for part in (0, 1)
        )

    @property
    def _is_on_shell(self) -> bool:
        return self.shift == _NOUGHT and self._is_stationary_inside and not self.is_scaleless

    @property
    def _is_stationary_inside(self) -> bool:
        return all(real > 0 and not imag for real, imag in self._z)

    @cached_property
    def infrared_poles(self) -> int:
        """The highest power of 1/ep that soft and collinear regions can give."""
        regions = infrared_regions([[not any(entry) for entry in row] for row in self.y])
        collinear = {line for region in regions if len(region) == 2 for line in region}
        return 2 if any(len(region) == 3 and region[0] in collinear for region in regions) else int(bool(regions))


def with_sources(sectors: Iterable[FlowSector]) -> list[FlowSector]:
    """The sectors and all that their equations lead to, each after its sources."""
    found = dict.fromkeys(sectors)
    pending = list(found)
    while pending:
        for _, source in pending.pop().sources:
            if source not in found:
                found[source] = None
                pending.append(source)
    return sorted(found, key=lambda sector: sector.lines)


def determinant_vanishes(y: CayleyMatrix, kind: str) -> bool:
    """For the "gram" determinant () or the "cayley" determinant (0;0)."""
    rows = y if kind == "cayley" else [[_NOUGHT, *[_UNIT] * len(y)], *([_UNIT, *row] for row in y)]
    return not fmpq_mat(_real_form(rows)).det()


def _real_form(rows: CayleyMatrix) -> list[list[fmpq]]:
    """A real matrix as it is, and A + iB as ((A, -B), (B, A))."""
    if not any(b for row in rows for _, b in row):
        return [[a for a, _ in row] for row in rows]
    upper = [[*(a for a, _ in row), *(-b for _, b in row)] for row in rows]
    return upper + [[*(b for _, b in row), *(a for a, _ in row)] for row in rows]


def _solve(rows: CayleyMatrix, right: Sequence[Complex]) -> list[Complex]:
    """One solution of a complex linear system with a real right-hand side, or [] if there is none."""
    width = len(rows[0])
    system = _real_form(rows)
    sides = [value[part] for part in (0, 1) for value in right]
    echelon, rank = fmpq_mat([[*line, side] for line, side in zip(system, sides, strict=False)]).rref()
    solution = [fmpq(0)] * (2 * width)
    for line in echelon.tolist()[:rank]:
        pivot = next(k for k, entry in enumerate(line) if entry)
        if pivot == len(line) - 1:
            return []
        solution[pivot] = line[-1]
    return list(zip(solution[:width], solution[width:], strict=True))
