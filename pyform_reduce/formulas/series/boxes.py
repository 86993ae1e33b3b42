"""The series of V(Y) = Int d^3x/(x.Y.x/2 - i0)^2, which is each triangle and box. Here ' is t d/dt.

sqrt(det Y) V is the volume of a tetrahedron in a space of constant curvature (Davydychev and Delbourgo, J. Math. Phys.
39 (1998) 4299), and obeys Schläfli's formula. With D = det Y and the cofactors A of Y that is

    D V' + D' V/2 = sum_(k<l) (A_kl' - A_kl (A_kk A_ll)'/(2 A_kk A_ll)) T(Y_ii/2, Y_jj/2, Y_ij),

where i and j are the other two lines. An A_kk that is zero is left out of the product, as sum_l A_kl T = 0 then.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

from flint import fmpq_mat

from ...algebra.rational import ONE, ZERO, Rational
from ..collected import Collected
from .atoms import AtomForms
from .bubbles import HALF, two_line_series
from .coulomb import coulomb_term
from .regions import LINES, Entries, Pair, cofactor, leading_regions, may_be_pinched, minor, with_line_at_infinity
from .truncated import (
    LOG_T,
    LazySeries,
    NoExpansionError,
    T,
    Terms,
    added,
    degree_in_t,
    leading_term,
    prime,
    rational_series,
    solution,
    sum_of_series,
    times,
    without_log_t,
)


def box_series(y: Entries, forms: AtomForms) -> LazySeries:
    """V(Y), which must be finite at t > 0 and have det Y != 0.

    The constant of the equation belongs to the power at which 1/sqrt(det Y) starts. If V starts there, it is the
    leading behaviour. If the first terms of det Y cancel, V starts later, and the constant is zero.
    """
    leading = {place: leading_term(entry) for place, entry in y.items()}
    regions = leading_regions({place: power for place, (power, _) in leading.items()})
    coefficients = {place: coefficient for place, (_, coefficient) in leading.items()}
    determinant = minor(y, LINES, LINES)
    if may_be_pinched(coefficients, regions.vertices, forms.signs):
        constant = coulomb_term(y, regions.vertices, forms)
        if constant is None:
            raise NoExpansionError("the limit may lie on a Landau singularity of three or four lines")
        return solution(determinant, HALF, _source(y, forms), constant)
    if leading_term(determinant)[0] > -2 * regions.power:
        constant = Collected.of(0)
    else:
        constant = _from_triangles(y, determinant, forms) or forms.box(coefficients, regions)
    return solution(determinant, HALF, _source(y, forms), constant, regions.power)


def _from_triangles(y: Entries, determinant: Rational, forms: AtomForms) -> Collected | None:
    """The constant of a box whose Gram determinant vanishes at the limit, or None for any other.

    With Y.z = (1, 1, 1, 1) the box is -sum z_k C0_k, where C0_k lacks line k, plus sum z_k times the box in six
    dimensions, which is finite. In this form the poles of a coefficient at the limit are seen to cancel.
    """
    scale = min(leading_term(entry)[0] for entry in y.values())
    is_triangle = (3, 3) not in y and all(y.get((i, 3)) == 1 for i in range(3))
    cayley_vanishes = leading_term(determinant)[0] > 4 * scale
    if is_triangle or cayley_vanishes:
        return None
    numerators = [sum((cofactor(y, k, n) for n in LINES), ZERO) for k in LINES]  # z_k det Y
    gram = sum(numerators, ZERO)
    gram_vanishes = not gram or leading_term(gram)[0] > 3 * scale
    if not gram_vanishes:
        return None
    terms = []
    for k in filter(numerators.__getitem__, LINES):
        triangle = with_line_at_infinity(y, [i for i in LINES if i != k])
        if not minor(triangle, LINES, LINES):
            return None
        try:
            terms.append(rational_series(numerators[k]) * box_series(triangle, forms))
        except NoExpansionError:
            return None
    total = sum_of_series(terms) / rational_series(determinant)
    return without_log_t(total.through(-2 * scale).get(-2 * scale, Collected.of(0)))


class _Edge(NamedTuple):
    """A term of Schläfli's formula, which starts with t^`lowest`."""

    lines: tuple[int, int]  # k and l
    cofactor: Rational
    two_lines: LazySeries
    lowest: int


def _source(y: Entries, forms: AtomForms) -> LazySeries:
    """The right side of Schläfli's formula, as sum_(k<l) A_kl' T - sum_k A_kk'/2 (sum_l A_kl T)/A_kk.

    In this form A_kk divides a sum in which it mostly cancels, which keeps the coefficients small. An edge with
    Y_ij^2 = Y_ii Y_jj has a fixed angle, and no term.
    """
    diagonal = [cofactor(y, k, k) or ONE for k in LINES]
    edges = []
    for k, n in combinations(LINES, 2):
        i, j = (line for line in LINES if line not in (k, n))
        mixed, product = cofactor(y, k, n), diagonal[k] * diagonal[n]
        above = prime(mixed) * product - mixed * prime(product) / 2  # the factor of T is above/product
        if above and minor(y, (i, j), (i, j)):
            two_lines = two_line_series(y.get((i, i), ZERO) / 2, y.get((j, j), ZERO) / 2, y.get((i, j), ZERO), forms)
            lowest = leading_term(above)[0] - leading_term(product)[0] + two_lines.lowest
            edges.append(_Edge((k, n), mixed, two_lines, lowest))

    def compute(highest: int) -> Terms:
        needed = [edge for edge in edges if edge.lowest <= highest]  # the parts of the others could be far larger
        terms = [rational_series(prime(edge.cofactor)) * edge.two_lines for edge in needed if prime(edge.cofactor)]
        for k in LINES:
            parts = [rational_series(edge.cofactor) * edge.two_lines for edge in needed if k in edge.lines]
            if parts and (derivative := prime(diagonal[k])):
                terms.append(rational_series(-derivative / 2) * (sum_of_series(parts) / rational_series(diagonal[k])))
        return sum_of_series(terms).through(highest)

    return LazySeries(min((edge.lowest for edge in edges), default=0), compute)


class RegulatedBox:
    """V(Y_ij tau^power_ij) as tau -> 0 before t does. It is a polynomial in log(tau) of the given degree.

    Take tau = t^N, with N so large that powers of tau lie beyond the terms that are asked for. Then the series is a
    polynomial in N log(t), and a few values of N give its coefficients.
    """

    def __init__(self, y: Entries, powers: Mapping[Pair, int], degree: int, forms: AtomForms) -> None:
        self._y, self._powers, self._degree, self._forms = y, powers, degree, forms
        # A correction is a root of tau over a few minors of Y, each with at most four entries.
        self._margin = 16 * max(1, *map(degree_in_t, y.values()))
        self._highest = 0
        self._samples = self._sampled()

    def coefficient(self, logarithms: int) -> LazySeries:
        """The series that multiplies this power of log(tau)."""

        def compute(highest: int) -> Terms:
            if highest > self._highest and self._degree:
                self._highest = 2 * highest
                self._samples = self._sampled()
            vandermonde = fmpq_mat([[n**k for k in range(self._degree + 1)] for n in self._samples])
            weights = vandermonde.inv().tolist()[logarithms]
            total = added(
                (power, times(value, weight))
                for weight, series in zip(weights, self._samples.values(), strict=True)
                for power, value in series.through(highest).items()
            )
            return {power: value * Collected.atom(LOG_T) ** -logarithms for power, value in total.items()}

        return LazySeries(min(series.lowest for series in self._samples.values()), compute)

    def _sampled(self) -> dict[int, LazySeries]:
        least, t = 2 * (self._highest + self._margin), Rational.variable(T)
        return {
            n: box_series(
                {place: entry * t ** (n * self._powers[place]) for place, entry in self._y.items()}, self._forms
            )
            for n in range(least, least + 2 * self._degree + 1, 2)
        }
