"""The series of V(Y) = Int d^3x/(x.Y.x/2 - i0)^2, which is each triangle and box. Here ' is t d/dt.

sqrt(det Y) V is the volume of a tetrahedron in a space of constant curvature (Davydychev and Delbourgo, J. Math. Phys.
39 (1998) 4299), and obeys Schläfli's formula. With D = det Y and the cofactors A of Y that is

    D V' + D' V/2 = sum_(k<l) (A_kl' - A_kl (A_kk A_ll)'/(2 A_kk A_ll)) T(Y_ii/2, Y_jj/2, Y_ij),

where i and j are the other two lines. An A_kk that is zero is left out of the product, as sum_l A_kl T = 0 then.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations

from flint import fmpq_mat

from ...algebra.rational import ONE, ZERO, Rational
from ..collected import Collected
from .atoms import AtomForms
from .bubbles import HALF, two_line_series
from .regions import LINES, Entries, Pair, leading_regions, may_be_pinched, minor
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
    quotient_series,
    solution,
    sum_of_series,
    times,
)


def box_series(y: Entries, forms: AtomForms) -> LazySeries:
    """V(Y), which must be finite at t > 0 and have det Y != 0.

    The constant of the equation belongs to the power at which 1/sqrt(det Y) starts. If V starts there, it is the
    leading behaviour. If the first terms of det Y cancel, V starts later, and the constant is zero.
    """
    leading = {place: leading_term(entry) for place, entry in y.items()}
    regions = leading_regions({place: power for place, (power, _) in leading.items()})
    coefficients = {place: coefficient for place, (_, coefficient) in leading.items()}
    if may_be_pinched(coefficients, regions.vertices, forms.signs):
        raise NoExpansionError("the limit may lie on a Landau singularity of three or four lines")
    determinant = minor(y, LINES, LINES)
    starts_with_determinant = leading_term(determinant)[0] == -2 * regions.power
    constant = forms.box(coefficients, regions) if starts_with_determinant else Collected.of(0)
    return solution(determinant, HALF, _source(y, forms), constant, regions.power)


def _source(y: Entries, forms: AtomForms) -> LazySeries:
    """The right side of Schläfli's formula. An edge with Y_ij^2 = Y_ii Y_jj has a fixed angle, and no term."""

    def cofactor(k: int, n: int) -> Rational:
        return minor(y, [i for i in LINES if i != k], [j for j in LINES if j != n]) * (-1) ** (k + n)

    diagonal = [cofactor(k, k) or ONE for k in LINES]
    terms = []
    for k, n in combinations(LINES, 2):
        i, j = (line for line in LINES if line not in (k, n))
        if minor(y, (i, j), (i, j)):
            mixed, product = cofactor(k, n), diagonal[k] * diagonal[n]
            if above := prime(mixed) * product - mixed * prime(product) / 2:
                edge = two_line_series(y.get((i, i), ZERO) / 2, y.get((j, j), ZERO) / 2, y.get((i, j), ZERO), forms)
                terms.append(quotient_series(above, product) * edge)
    return sum_of_series(terms)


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
