"""The two powers with the dimension in their exponent that an amplitude may hold: (2 pi)^-d and ScaleMu^(4-d).

Values leave out the factors that MS-bar absorbs, so the first counts as (2 pi)^-4. The second is the scale that
`evaluate` supplies, and counts as 1. Mathematica tears both apart, as in 2^(1-D)*x/Pi^D. So 2^(d-4), pi^(d-4) and
ScaleMu^(d-4) are variables until a term is whole, and then they must have come together.
"""

from __future__ import annotations

from itertools import product
from typing import NamedTuple, assert_never

from flint import fmpq

from ...algebra.rational import ONE, Rational
from ...core.tree import (
    Chirality,
    Coefficient,
    Dot,
    Epsilon,
    Function,
    Gamma,
    Node,
    Power,
    Product,
    Propagator,
    Scalar,
    Spinor,
    SplitMetric,
    Sum,
)
from .. import limits
from ..fault import Fault
from . import scalars

SCALE = "ScaleMu"
MARKERS = {"2": "two_to_d_", "pi_": "pi_to_d_", SCALE: "scale_to_d_"}
"""For each base, the variable that stands for its power (d-4)/2, which is -ep."""

ADVICE = "the only powers with the dimension in their exponent are (2*pi_)^(-d) and ScaleMu^(4-d); leave others out"


class Exponents(NamedTuple):
    """The powers of the three markers in one term."""

    two: int = 0
    pi: int = 0
    scale: int = 0


_WHOLE = -2  # the power of a marker in (2 pi)^-d and in ScaleMu^(4-d)


def dimensional_power(base: Rational, exponent: Rational) -> Rational:
    """base^exponent, for an exponent a + b*(d-4)/2 with integers a and b, as base^a times powers of the markers."""
    at_four = exponent.substitute({"d": Rational.of(4)})
    slope = (exponent - at_four) * 2 / (Rational.variable("d") - 4)
    if any(number is None or number.q != 1 for number in (at_four.constant, slope.constant)):
        raise Fault(f"an exponent must be an integer or half of one; {ADVICE}")
    a, b = int(str(at_four)), int(str(slope))
    limits.require(max(abs(a), abs(b)), limits.EXPONENT, "factors in a power")
    above, below = base.terms()
    if len(above) != 1 or len(below) != 1:
        raise Fault(ADVICE)
    number, factors = above[0]
    _, divisors = below[0]
    twos = number.p.bit_length() - number.q.bit_length()  # log2(number), if that is an integer
    powers = {"2": twos, **dict(factors), **{name: -power for name, power in divisors}}
    if number != fmpq(2) ** twos or not powers.keys() <= MARKERS.keys():
        raise Fault(ADVICE)
    value = scalars.power(base, a)
    for name, power in powers.items():
        value *= Rational.variable(MARKERS[name]) ** (power * b)
    return value


def check_dimensional_factors(term: Node, has_integral: bool) -> None:
    """Refuses a term in which the markers do not make up one of the two factors, or both."""
    for two, pi, scale in _exponents(term):
        if two != pi or pi not in (0, _WHOLE) or scale not in (0, _WHOLE):
            raise Fault(f"in this term they do not make up a whole factor: {ADVICE}")
        if scale and not has_integral:
            raise Fault(f"{SCALE}^(4-d) is the scale of an integral, but this term has none; leave it out here")


def without_markers(value: Rational) -> Rational:
    """The value with each marker taken at d = 4, where it is 1."""
    return value.substitute(dict.fromkeys(MARKERS.values(), ONE))


def _exponents(node: Node) -> set[Exponents]:
    """Those of each term of the node, once it is multiplied out."""
    match node:
        case Scalar(value):
            numerator, denominator = value.terms()
            above = {_in_monomial(dict(monomial)) for _, monomial in numerator}
            below = {_in_monomial(dict(monomial)) for _, monomial in denominator}
            if len(below) > 1:
                raise Fault(f"a sum in a denominator cannot hold them: {ADVICE}")
            two, pi, scale = below.pop()
            return _multiplied(above, {Exponents(-two, -pi, -scale)})
        case Sum(terms):
            return {exponents for term in terms for exponents in _exponents(term)}
        case Product(factors):
            found = {Exponents()}
            for factor in factors:
                found = _multiplied(found, _exponents(factor))
            return found
        case Power(base, exponent):
            return _exponents(Product((base,) * exponent))
        case (
            Dot()
            | SplitMetric()
            | Epsilon()
            | Gamma()
            | Chirality()
            | Spinor()
            | Propagator()
            | Coefficient()
            | Function()
        ):
            return {Exponents()}  # masses, momenta and arguments cannot depend on the dimension
        case _:
            assert_never(node)


def _in_monomial(powers: dict[str, int]) -> Exponents:
    return Exponents(*(powers.get(marker, 0) for marker in MARKERS.values()))


def _multiplied(left: set[Exponents], right: set[Exponents]) -> set[Exponents]:
    return {Exponents(a.two + b.two, a.pi + b.pi, a.scale + b.scale) for a, b in product(left, right)}
