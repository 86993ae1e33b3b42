"""The pole at d = 4 of terms with no loop, from their values at other dimensions."""

from __future__ import annotations

from collections.abc import Sequence

from flint import nmod, nmod_poly

from ..core.tree import Node
from ..errors import InputError
from .integrand import Integrand
from .point import RandomPoint


def pole_of(terms: Sequence[Node], integrand: Integrand) -> nmod:
    """The coefficient of 1/ep in the sum of the terms. Raises InputError if there is a higher pole."""
    numerator, denominator = _as_function_of_ep(terms, integrand)
    if denominator[0]:  # it is finite at ep = 0
        return integrand.point.zero
    if not denominator[1]:
        raise InputError("the result cannot be checked: a term with no loop has a pole beyond 1/ep")
    return numerator[0] / denominator[1]


def _as_function_of_ep(terms: Sequence[Node], integrand: Integrand) -> tuple[nmod_poly, nmod_poly]:
    """Numerator and denominator in lowest terms, by Thiele's continued fraction through random values x_k of ep:

    f(ep) = a_0 + (ep - x_0)/(a_1 + (ep - x_1)/(a_2 + ...))

    It is complete when it gives the value at one more random point.
    """
    found: list[tuple[nmod, nmod]] = []  # x_k and a_k
    while True:
        x = integrand.point.draw()
        a = integrand.value_at(terms, int(4 - 2 * x))
        for x_k, a_k in found:
            if a == a_k:
                return _fraction(found, integrand.point)
            a = (x - x_k) / (a - a_k)
        found.append((x, a))


def _fraction(found: Sequence[tuple[nmod, nmod]], point: RandomPoint) -> tuple[nmod_poly, nmod_poly]:
    """The continued fraction as a ratio of polynomials in ep, built from its innermost term."""
    ep = nmod_poly([0, 1], point.prime)
    numerator, denominator = nmod_poly([1], point.prime), nmod_poly([], point.prime)
    for x_k, a_k in reversed(found):
        numerator, denominator = numerator * a_k + (ep - x_k) * denominator, numerator
    common = numerator.gcd(denominator)
    return numerator // common, denominator // common
