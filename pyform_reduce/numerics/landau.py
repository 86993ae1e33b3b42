"""Looks for Landau singularities in the integrands of a job.

Exactly on such a singularity, dimensional regularisation discards the infinite part and the reduction gives a
finite number: the Coulomb vertex at threshold comes out as a tadpole. Only the integrand still shows it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import combinations

from ..algebra.arguments import invariant_pairs, letter
from ..algebra.rational import IMAGINARY_UNIT, ZERO, Rational
from ..algebra.vector import Vector
from ..core.declarations import Declarations
from ..core.tree import Coefficient, Node, Power, Product, Propagator, Sum
from ..errors import SingularPointError
from ..reading.amplitude import terms
from ..reading.job.job import Job, declarations_of, sources
from .exact import parts
from .integrals.sector import FlowSectors, cayley_matrix
from .kinematics import scalar

_Line = tuple[Vector, Rational]
_Family = frozenset[tuple[_Line, int]] | Coefficient
_MOST_LINES = 6  # more lines on shell at once are a special case of fewer, in four dimensions


class Integrands:
    """The arguments of the scalar integrals that have the denominators of a job's terms."""

    def __init__(self, job: Job, only: Sequence[str] | None) -> None:
        declarations = declarations_of(job)
        families: dict[_Family, str] = {}
        for source in sources(job, only):
            for term in terms(source, declarations):
                families |= dict.fromkeys(_families(term, declarations.loop) - families.keys(), source.name)
        self._integrals = {
            integral: name for family, name in families.items() for integral in _integrals(family, declarations)
        }

    def refuse_singular(self, values: Mapping[str, Rational]) -> None:
        sectors = FlowSectors()
        for (lines, arguments), name in self._integrals.items():
            try:
                numbers = [argument.substitute(values) for argument in arguments]
            except ZeroDivisionError:
                continue  # evaluating the result reports this
            if any(number.variables - {IMAGINARY_UNIT} for number in numbers):
                continue  # the result does not depend on this integral, or it would have asked for the value
            if sectors.of(cayley_matrix(lines, [parts(scalar(number)) for number in numbers])).is_pinched:
                raise SingularPointError(
                    f"amplitude {name} is singular at this point: its propagators, those of "
                    f"{letter(lines)}0({','.join(map(str, arguments))}), lie on a Landau singularity"
                )


def _families(node: Node, loop: str) -> set[_Family]:
    match node:
        case Propagator(momentum, mass, power):
            scale = momentum.coefficient(loop) ** -1
            return {frozenset({((momentum.without(loop) * scale, mass * scale**2), power)})}
        case Coefficient():
            return {node}
        case Sum(summands):
            return {family for summand in summands for family in _families(summand, loop)}
        case Product(factors):
            return reduce(_product, (_families(factor, loop) for factor in factors), {frozenset()})
        case Power(base, exponent):
            return reduce(_product, [_families(base, loop)] * exponent)
    return {frozenset()}


def _product(left: set[_Family], right: set[_Family]) -> set[_Family]:
    if right == {frozenset()}:
        return left
    return {_joined(a, b) for a in left for b in right}


def _joined(a: _Family, b: _Family) -> _Family:
    if isinstance(a, Coefficient) or isinstance(b, Coefficient):
        return a if isinstance(a, Coefficient) else b
    powers = Counter(dict(a))
    powers.update(dict(b))
    return frozenset(powers.items())


def _integrals(family: _Family, declarations: Declarations) -> list[tuple[int, tuple[Rational, ...]]]:
    """A raised power is a repeated line. A second copy is all that it takes to pinch a threshold."""
    if isinstance(family, Coefficient):
        return [(family.lines, family.arguments)]
    lines = sorted((line for line, power in family for _ in range(min(power, 2))), key=str)
    squares = {(a, b): declarations.dot(a[0] - b[0], a[0] - b[0]) for a, b in combinations(lines, 2)}
    count = min(len(lines), _MOST_LINES)
    found = []
    for chosen in dict.fromkeys(combinations(lines, count)) if count >= 3 else ():
        invariants = (squares.get((chosen[min(pair)], chosen[max(pair)]), ZERO) for pair in invariant_pairs(count))
        found.append((count, (*invariants, *(mass for _, mass in chosen))))
    return found
