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
    ring = nmod_mpoly_ctx.get(("n", width + 1), modulus=point.prime)
    zero = ring.constant(0)

    # The axes that no denominator sees are averaged at once. The last variable remembers their degree.
    by_rank: dict[int, dict[tuple[int, ...], nmod]] = defaultdict(dict)
    for (squares, *powers), coefficient in _terms(numerator):
        powers += [0] * (width - len(powers))
        if moment := prod(map(_gaussian_moment, powers[width:])):
            terms, key = by_rank[2 * squares + sum(powers)], (*powers[:width], sum(powers[width:]))
            terms[key] = terms.get(key, point.zero) + coefficient * moment
    rank = max(by_rank, default=0)
    order = point.d + rank - 2 * sum(line.power for line in denominators)
    if order < 0:
        return point.zero

    series = [
        zero,
        zero,
        *(ring.from_dict({e: int(c) for e, c in by_rank[rank - k].items()}) for k in range(order + 1)),
    ]
    for offset, mass, power in denominators:  # divide by 1 + linear*t + constant*t^2
        linear = sum((n * (2 * p) for n, p in zip(ring.gens(), offset, strict=False)), zero)
        constant = point.dot(offset, offset) - mass
        for _ in range(power):
            for k in range(2, len(series)):
                series[k] = series[k] - linear * series[k - 1] - series[k - 2] * constant

    by_degree: dict[int, int] = defaultdict(int)
    for (*powers, averaged), coefficient in _terms(series[-1]):
        by_degree[sum(powers) + averaged] += coefficient * prod(map(_gaussian_moment, powers))
    average = sum(
        (point.number(total) / prod(range(point.d, point.d + degree, 2)) for degree, total in by_degree.items()),
        point.zero,
    )
    return average * (-1) ** (point.d // 2) / factorial(point.d // 2 - 1)


def function_residue(
    lines: int, metrics: int, raised: Sequence[int], arguments: Sequence[nmod], point: RandomPoint
) -> nmod:
    """The residue of a Passarino-Veltman function with m = `metrics` pairs 00 and the other indices i1..ik:

    (-1)^(n+k) (-1/2)^m Gamma(n-m-d/2) Int_simplex x_i1 .. x_ik F^(d/2+m-n),
    F = sum x_j * sum m_j^2 x_j - sum_(i<j) s_ij x_i x_j
    """
    power = point.d // 2 + metrics - lines
    if power < 0:
        return point.zero
    x, pairs = nmod_mpoly_ctx.get(("x", lines), modulus=point.prime).gens(), invariant_pairs(lines)
    f = sum(x) * sum(xj * mass for xj, mass in zip(x, arguments[len(pairs) :], strict=True))
    f -= sum(x[i] * x[j] * square for (i, j), square in zip(pairs, arguments, strict=False))
    # Reading exponents is slow. With a random multiple of (sum x)^(2 power) added, every monomial is in its place.
    padding, weights, padded = _simplex_weights(lines, 2 * power, tuple(raised), point.prime)
    factor = point.symbol(("padding",))
    coefficients = (f**power + padding * factor).coeffs()
    total = sum(int(c) * weight for c, weight in zip(coefficients, weights, strict=True)) - factor * padded
    norm = (-2) ** metrics * factorial(power) * factorial(2 * power + len(raised) + lines - 1)
    return total * (-1) ** (lines + len(raised) + power) / norm


@lru_cache(maxsize=32)
def _simplex_weights(lines: int, degree: int, raised: tuple[int, ...], prime: int) -> tuple[nmod_mpoly, list[int], int]:
    """(sum x)^degree; for each of its monomials times x_i1 .. x_ik, the product of the exponents' factorials, which is
    its integral over the simplex up to a common factor; and the same for the whole.
    """
    whole = sum(nmod_mpoly_ctx.get(("x", lines), modulus=prime).gens()) ** degree
    terms = _terms(whole)
    weights = [prod(factorial(e + raised.count(j)) for j, e in enumerate(powers)) % prime for powers, _ in terms]
    return whole, weights, sum(c * weight for (_, c), weight in zip(terms, weights, strict=True))


def _terms(polynomial: nmod_mpoly) -> list[tuple[list[int], int]]:
    return [([*map(int, exponents)], int(coefficient)) for exponents, coefficient in polynomial.terms()]


@cache
def _gaussian_moment(power: int) -> int:
    """The mean of x^power for a standard normal x. On the sphere, divide a monomial's by d (d+2) ... (d+degree-2)."""
    return 0 if power % 2 else prod(range(1, power, 2))
