"""A scalar integral at a point: its differential equation in the auxiliary mass, and where it is singular.

All of this is exact. With Y_ij = m_i^2 + m_j^2 - (p_i - p_j)^2 the integral over n lines is

    I(eta) = (-1)^n Gamma(n - d/2) Int_simplex (F + eta)^(d/2 - n),    F = x.Y.x / 2,

where eta is added to every squared mass. Take any z with Y.z = c (1, ..., 1). Then either sum z = 1 can be had, and

    (eta + c/2) I' = (d - n - 1)/2 I - sum_k z_k/2 (k- I)'        (eqs. (29) and (31)),

or c = 1 and sum z = 0 can, and I = -sum_k z_k k- I (eq. (32)). Here ' is d/d eta, and k- removes line k. Y is
symmetric, so exactly one of the two systems has a solution, even where the modified Cayley matrix is singular: no power
ever has to be raised. The equations are those of Fleischer, Jegerlehner and Tarasov, Nucl. Phys. B566 (2000) 423.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

from flint import fmpq

from ...algebra.infrared import Region, infrared_regions
from ...core.cayley import cayley_of_arguments
from ..exact import Complex
from ..linear_systems import is_singular, one_solution

CayleyMatrix = Sequence[Sequence[Complex]]
"""Y at a point."""

_ZERO: Complex = fmpq(0), fmpq(0)
_ONE: Complex = fmpq(1), fmpq(0)
_MINUS_TWO: Complex = fmpq(-2), fmpq(0)


def cayley_at_point(lines: int, arguments: Sequence[Complex]) -> CayleyMatrix:
    """Y from a master's arguments in LoopTools' order. It is linear in them, so each part is found on its own."""
    real = cayley_of_arguments(lines, [real for real, _ in arguments], fmpq(0))
    imag = cayley_of_arguments(lines, [imag for _, imag in arguments], fmpq(0))
    return [list(zip(real_row, imag_row, strict=True)) for real_row, imag_row in zip(real, imag, strict=True)]


def infrared_regions_at(y: CayleyMatrix) -> set[Region]:
    """Where the integral with this Y is soft or collinear."""
    return infrared_regions([[not any(entry) for entry in row] for row in y])


class FlowSectors:
    """Hands out one `FlowSector` for equal integrals, so that masters share the work on their sub-diagrams."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, ...], FlowSector] = {}

    def of(self, y: CayleyMatrix) -> FlowSector:
        """The sector of Y. Its lines are sorted, so that most matrices that differ only by their order give one."""
        texts = [[f"{real} {imag}" for real, imag in row] for row in y]
        order = sorted(range(len(y)), key=lambda i: (texts[i][i], sorted(texts[i])))
        key = tuple(texts[i][j] for i in order for j in order)
        if key not in self._known:
            self._known[key] = FlowSector([[y[i][j] for j in order] for i in order], self)
        return self._known[key]


class FlowSector:
    """The integral with Cayley matrix `y`. Compared by identity.

    With `shift` r it obeys (eta + r) I' = (d - n - 1)/2 I + sum w J' over its `sources` (w, J). r = c/2 is the value of
    F at its stationary point x = z, and eta = -r the one singular point of the equation. Where F has no stationary
    point, `shift` is None and I = sum w J.
    """

    def __init__(self, y: CayleyMatrix, sectors: FlowSectors) -> None:
        self.y, self.lines, self._sectors = y, len(y), sectors
        self.shift: Complex | None
        ones = [_ONE] * self.lines
        # Y.z - 2 r = 0 and sum z = 1, for z and r
        rows = [*([*row, _MINUS_TWO] for row in y), [*ones, _ZERO]]
        stationary = one_solution(rows, [0] * self.lines + [1])
        if stationary is not None:
            self._z, self.shift = stationary[:-1], stationary[-1]
        else:  # Y.z = 1 and sum z = 0
            z = one_solution([*y, ones], [1] * self.lines + [0])
            assert z is not None, "one of the two systems has a solution"
            self._z, self.shift = z, None

    @property
    def homogeneous_power(self) -> fmpq:
        """(d - n - 1)/2 at d = 4. Without sources, I would be this power of eta + r."""
        return fmpq(3 - self.lines, 2)

    @cached_property
    def sources(self) -> list[tuple[Complex, FlowSector]]:
        """Each weight w that is not zero, with its integral J = k- I. The tadpole has none: k- I is scaleless."""
        scale = -1 if self.shift is None else fmpq(-1, 2)
        return [
            ((real * scale, imag * scale), face)
            for (real, imag), face in zip(self._z, self._faces, strict=False)
            if real or imag
        ]

    @cached_property
    def _faces(self) -> list[FlowSector]:
        """k- I for each line k: the faces x_k = 0 of the simplex."""
        if self.lines == 1:
            return []
        faces = []
        for k in range(self.lines):
            kept = [i for i in range(self.lines) if i != k]
            faces.append(self._sectors.of([[self.y[i][j] for j in kept] for i in kept]))
        return faces

    @cached_property
    def is_scaleless(self) -> bool:
        """Whether Y = 0, so that the integral is zero in dimensional regularisation."""
        return not any(any(entry) for row in self.y for entry in row)

    @cached_property
    def is_real(self) -> bool:
        """Whether F is real and nowhere negative. Its least value is at the stationary point of some face."""
        if any(imag for row in self.y for _, imag in row):
            return False
        if self.shift is not None and self.shift[0] < 0 and self._is_stationary_inside:
            return False
        return all(face.is_real for face in self._faces)

    @cached_property
    def is_pinched(self) -> bool:
        """Whether the point lies on a Landau singularity, other than a soft or collinear one, that is infinite.

        That takes three or more lines on shell at once: a zero of F that is stationary inside their face, or a
        two-line threshold at which a third line is on shell as well. A threshold alone is a finite square root.
        """
        if self.lines < 3:
            return False
        if self._is_on_shell or any(face.is_pinched for face in self._faces):
            return True
        return self.lines == 3 and self.shift == _ZERO and any(self._meets_threshold(k) for k in range(3))

    def _meets_threshold(self, k: int) -> bool:
        """Whether the other two lines of a triangle are at their threshold, and line k is on shell there.

        The threshold lies at x_i : x_j = -Y_ij : Y_ii, both real, and line k is on shell where (Y.x)_k = 0.
        """
        if not self._faces[k]._is_on_shell:
            return False
        i, j = (line for line in range(3) if line != k)
        x_i, x_j = -self.y[i][j][0], self.y[i][i][0]
        return all(y_ki * x_i + y_kj * x_j == 0 for y_ki, y_kj in zip(self.y[k][i], self.y[k][j], strict=True))

    @property
    def _is_on_shell(self) -> bool:
        """Landau's equations for all lines: Y.x = 0 with every x_k > 0."""
        return self.shift == _ZERO and self._is_stationary_inside and not self.is_scaleless

    @property
    def _is_stationary_inside(self) -> bool:
        return all(real > 0 and not imag for real, imag in self._z)

    @cached_property
    def infrared_poles(self) -> int:
        """The highest power of 1/ep that soft and collinear regions can give."""
        regions = infrared_regions_at(self.y)
        collinear_lines = {line for region in regions if len(region) == 2 for line in region}
        soft_lines = {region[0] for region in regions if len(region) == 3}
        if soft_lines & collinear_lines:
            return 2
        return 1 if regions else 0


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
    """Whether the "cayley" determinant (0;0) = det Y is zero, or the "gram" one (), that of Y with a border of ones."""
    if kind == "cayley":
        return is_singular(y)
    border = [_ZERO, *[_ONE] * len(y)]
    return is_singular([border, *([_ONE, *row] for row in y)])
