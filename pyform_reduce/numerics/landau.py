"""Looks for Landau singularities in the integrands of a job.

Exactly on such a singularity, dimensional regularisation discards the infinite part and the reduction gives a
finite number: the Coulomb vertex at threshold comes out as a tadpole. Only the integrand still shows it.
`FlowSector.is_pinched` has the condition.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import combinations
from typing import NamedTuple, assert_never

from ..algebra.arguments import invariant_pairs, letter
from ..algebra.rational import IMAGINARY_UNIT, Rational
from ..algebra.vector import Vector
from ..core.declarations import Declarations
from ..core.tree import (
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
from ..errors import SingularPointError
from ..reading.amplitude import terms
from ..reading.job.job import Job
from ..reading.job.sources import sources
from ..reading.job.state import declarations_of
from .exact import real_and_imaginary
from .integrals.sector import FlowSectors, cayley_at_point
from .kinematics import scalar


class _Line(NamedTuple):
    """(q + offset)^2 - mass"""

    offset: Vector
    mass: Rational


class _ScalarIntegral(NamedTuple):
    lines: int
    arguments: tuple[Rational, ...]  # in LoopTools' order


_Family = frozenset[tuple[_Line, int]] | Coefficient
"""The lines of a term with their powers, or the Passarino-Veltman function that it holds instead."""

_NO_LINES: _Family = frozenset()
_FEWEST_LINES = 3  # two lines on shell are a threshold, where the integral is finite
_MOST_LINES = 6  # more lines on shell at once are a special case of fewer, in four dimensions


class LandauSearch:
    """The arguments of the scalar integrals that have the denominators of a job's terms."""

    def __init__(self, job: Job, only: Sequence[str] | None) -> None:
        declarations = declarations_of(job)
        first_amplitude: dict[_Family, str] = {}
        for source in sources(job, only):
            for term in terms(source, declarations):
                for family in _families(term, declarations.loop):
                    first_amplitude.setdefault(family, source.name)
        self._integrals: dict[_ScalarIntegral, str] = {}  # with the name of an amplitude that holds each
        for family, name in first_amplitude.items():
            for integral in _scalar_integrals(family, declarations):
                self._integrals[integral] = name

    def refuse_singular(self, values: Mapping[str, Rational]) -> None:
        """Raises SingularPointError if the propagators of some term pinch its integral at these values."""
        sectors = FlowSectors()
        for (lines, arguments), name in self._integrals.items():
            try:
                numbers = [argument.substitute(values) for argument in arguments]
            except ZeroDivisionError:
                continue  # evaluating the result reports this
            if any(number.variables - {IMAGINARY_UNIT} for number in numbers):
                continue  # the result does not depend on this integral, or it would have asked for the value
            y = cayley_at_point(lines, [real_and_imaginary(scalar(number)) for number in numbers])
            if sectors.of(y).is_pinched:
                raise SingularPointError(
                    f"amplitude {name} is singular at this point: its propagators, those of "
                    f"{letter(lines)}0({','.join(map(str, arguments))}), lie on a Landau singularity"
                )


def _families(node: Node, loop: str) -> set[_Family]:
    """The families of all the terms that the node would give if it were multiplied out."""
    match node:
        case Scalar() | Dot() | SplitMetric() | Epsilon() | Gamma() | Chirality() | Spinor() | Function():
            return {_NO_LINES}
        case Propagator(momentum, mass, power):
            scale = momentum.coefficient(loop) ** -1
            line = _Line(momentum.without(loop) * scale, mass * scale**2)
            return {frozenset({(line, power)})}
        case Coefficient():
            return {node}
        case Sum(summands):
            return {family for summand in summands for family in _families(summand, loop)}
        case Product(factors):
            return reduce(_all_products, (_families(factor, loop) for factor in factors), {_NO_LINES})
        case Power(base, exponent):
            return reduce(_all_products, [_families(base, loop)] * exponent)
        case _:
            assert_never(node)


def _all_products(left: set[_Family], right: set[_Family]) -> set[_Family]:
    if right == {_NO_LINES}:
        return left
    return {_product(a, b) for a in left for b in right}


def _product(a: _Family, b: _Family) -> _Family:
    """Powers of the same line add. A term with a Passarino-Veltman function has no other loop."""
    if isinstance(a, Coefficient):
        return a
    if isinstance(b, Coefficient):
        return b
    powers = Counter(dict(a))
    powers.update(dict(b))
    return frozenset(powers.items())


def _scalar_integrals(family: _Family, declarations: Declarations) -> list[_ScalarIntegral]:
    """The integrals of which one is pinched if the family is.

    A raised power is a repeated line. A second copy is all that it takes to pinch a threshold.
    """
    if isinstance(family, Coefficient):
        return [_ScalarIntegral(family.lines, family.arguments)]
    lines: list[_Line] = []
    for line, power in family:
        if power > 0:
            lines += [line] * min(power, 2)
    if len(lines) < _FEWEST_LINES:
        return []
    lines.sort(key=str)
    distances = {}
    for a, b in combinations(lines, 2):
        difference = a.offset - b.offset
        distances[a, b] = distances[b, a] = declarations.dot(difference, difference)
    count = min(len(lines), _MOST_LINES)
    integrals = []
    for chosen in dict.fromkeys(combinations(lines, count)):
        invariants = [distances[chosen[i], chosen[j]] for i, j in invariant_pairs(count)]
        masses = [line.mass for line in chosen]
        integrals.append(_ScalarIntegral(count, (*invariants, *masses)))
    return integrals
