"""The residue in ep of a one-loop integral at an even dimension d - 2 ep, with the measure d^dq/(i pi^(d/2)).

Integrands are expanded at large q. Masters go through Feynman parameters, so the two sides of a check share
no formula.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from math import factorial, prod
from typing import NamedTuple

from flint import nmod, nmod_mpoly, nmod_mpoly_ctx

from ..algebra.arguments import invariant_pairs
from .point import Components, RandomPoint


class Denominator(NamedTuple):
    """((q + offset)^2 - mass)^power, with a positive power."""

    offset: Components
    mass: nmod
    power: int


def integrand_residue(numerator: nmod_mpoly, denominators: Sequence[Denominator], point: RandomPoint) -> nmod:
    """The residue of a polynomial in q.q and the components of q, in that order, over the denominators.

    With q = n/t and n.n = 1 it is (-1)^(d/2)/Gamma(d/2) times the coefficient of t^d, averaged over the directions n.
    """
    width = max((len(line.offset) for line in denominators), default=0)
    by_rank = _average_unseen_axes(numerator, width, point)
    rank = max(by_rank, default=0)
    divergence = point.d + rank - 2 * sum(line.power for line in denominators)
    if divergence < 0:
        return point.zero  # by power counting the integral converges at large q

    # The integrand is t^(d - divergence) times this series in t.
    ring = nmod_mpoly_ctx.get(("n", width + 1), modulus=point.prime)
    series = []
    for k in range(divergence + 1):
        series.append(ring.from_dict({powers: int(value) for powers, value in by_rank[rank - k].items()}))
    for offset, mass, power in denominators:
        linear = sum((n * (2 * p) for n, p in zip(ring.gens(), offset, strict=False)), ring.constant(0))
        constant = point.dot(offset, offset) - mass
        for _ in range(power):
            _divide(series, linear, constant)
    return _average_over_sphere(series[divergence], point) * (-1) ** (point.d // 2) / factorial(point.d // 2 - 1)


def _average_unseen_axes(
    numerator: nmod_mpoly, width: int, point: RandomPoint
) -> dict[int, dict[tuple[int, ...], nmod]]:
    """The numerator's terms by their rank in q, as polynomials in the first `width` components of n.

    No denominator sees the other axes, so their Gaussian mean is taken at once. One more exponent keeps their degree.
    """
    by_rank: dict[int, dict[tuple[int, ...], nmod]] = defaultdict(dict)
    for (squares, *powers), coefficient in _terms(numerator):
        powers += [0] * (width - len(powers))
        seen, unseen = powers[:width], powers[width:]
        moment = prod(map(_gaussian_moment, unseen))
        if moment:
            terms, key = by_rank[2 * squares + sum(powers)], (*seen, sum(unseen))
            terms[key] = terms.get(key, point.zero) + coefficient * moment
    return by_rank


def _divide(series: list[nmod_mpoly], linear: nmod_mpoly, constant: nmod) -> None:
    """Divides a series in t, in place, by t^2 ((q + p)^2 - m^2) = 1 + linear*t + constant*t^2."""
    for k in range(1, len(series)):
        series[k] = series[k] - linear * series[k - 1]
        if k >= 2:
            series[k] = series[k] - series[k - 2] * constant


def _average_over_sphere(polynomial: nmod_mpoly, point: RandomPoint) -> nmod:
    """The mean over unit vectors n in d dimensions. The last exponent is the degree of the axes averaged before."""
    by_degree: dict[int, int] = defaultdict(int)
    for (*powers, averaged), coefficient in _terms(polynomial):
        by_degree[sum(powers) + averaged] += coefficient * prod(map(_gaussian_moment, powers))
    average = point.zero
    for degree, gaussian_mean in by_degree.items():
        average += point.number(gaussian_mean) / prod(range(point.d, point.d + degree, 2))
    return average


def function_residue(
    lines: int, metrics: int, raised: Sequence[int], arguments: Sequence[nmod], point: RandomPoint
) -> nmod:
    """The residue of a Passarino-Veltman function with m = `metrics` pairs 00 and the other indices i1..ik:

    (-1)^(n+k) (-1/2)^m Gamma(n-m-d/2) Int_simplex x_i1 .. x_ik F^(d/2+m-n),
    F = sum x_j * sum m_j^2 x_j - sum_(i<j) s_ij x_i x_j

    With N = d/2+m-n, the Gamma function has the residue (-1)^N/N!, and F^N is a polynomial. Its monomials have
    Int_simplex prod x_j^a_j = prod a_j!/(sum a_j + n - 1)!.
    """
    power = point.d // 2 + metrics - lines
    if power < 0:
        return point.zero  # the Gamma function has no pole
    x, pairs = nmod_mpoly_ctx.get(("x", lines), modulus=point.prime).gens(), invariant_pairs(lines)
    f = sum(x) * sum(xj * mass for xj, mass in zip(x, arguments[len(pairs) :], strict=True))
    f -= sum(x[i] * x[j] * square for (i, j), square in zip(pairs, arguments, strict=False))
    # Reading exponents is slow. With a random multiple of (sum x)^(2 power) added, every monomial is in its place.
    simplex = _simplex_weights(lines, 2 * power, tuple(raised), point.prime)
    factor = point.symbol(("padding",))
    coefficients = (f**power + simplex.padding * factor).coeffs()
    padded = sum(int(c) * weight for c, weight in zip(coefficients, simplex.weights, strict=True))
    total = padded - factor * simplex.padding_integral
    norm = (-2) ** metrics * factorial(power) * factorial(2 * power + len(raised) + lines - 1)
    return total * (-1) ** (lines + len(raised) + power) / norm


class _SimplexWeights(NamedTuple):
    """Integrals of x_i1 .. x_ik times polynomials of one degree, without their common denominator."""

    padding: nmod_mpoly  # (sum x)^degree, which has every monomial
    weights: list[int]  # the integral for each monomial, in flint's order
    padding_integral: int


@lru_cache(maxsize=32)
def _simplex_weights(lines: int, degree: int, raised: tuple[int, ...], prime: int) -> _SimplexWeights:
    padding = sum(nmod_mpoly_ctx.get(("x", lines), modulus=prime).gens()) ** degree
    weights, integral = [], 0
    for powers, coefficient in _terms(padding):
        weight = prod(factorial(power + raised.count(j)) for j, power in enumerate(powers)) % prime
        weights.append(weight)
        integral += coefficient * weight
    return _SimplexWeights(padding, weights, integral)


def _terms(polynomial: nmod_mpoly) -> list[tuple[list[int], int]]:
    return [([*map(int, exponents)], int(coefficient)) for exponents, coefficient in polynomial.terms()]


@cache
def _gaussian_moment(power: int) -> int:
    """The mean of x^power for a standard normal x. On the sphere, divide a monomial's by d (d+2) ... (d+degree-2)."""
    return 0 if power % 2 else prod(range(1, power, 2))
