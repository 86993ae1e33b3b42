"""The stream of an amplitude's terms, gathered into numerators of bounded size."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ...algebra.rational import IMAGINARY_UNIT, Rational
from ...core.tree import Coefficient, Node, Product, Scalar
from ...reading.loop_free import Amplitude
from ..integrals.family import NO_LOOP, UNCHANGED, Family, route, split
from ..kinematics import Kinematics
from .encoding import Numerator
from .prefactors import MOST_TERMS, Weight, factored, times

_WINDOW = 50_000  # terms
_WAITING_CHARACTERS = 20_000_000

_I, _PI = Rational.variable(IMAGINARY_UNIT), Rational.variable("pi_")
_MEASURES = {"plain": _I * _PI**2, "physical": _I / (16 * _PI**2)}
"""d^dq and d^dq/(2 pi)^d in units of d^dq/(i pi^(d/2)), at d = 4."""


def numerators(amplitude: Amplitude, kinematics: Kinematics, with_prefactors: bool = False) -> Iterator[Numerator]:
    """The terms by family, in portions. Those that are kept without a loop come last, in the family NO_LOOP.

    `with_prefactors` lets a numerator leave what multiplies all its terms in its `prefactor`.
    """
    measure = _MEASURES.get(kinematics.declarations.measure)
    nodes = amplitude.loop_terms()
    leading = list(islice(nodes, MOST_TERMS + 1))
    parts = factored(leading, kinematics) if with_prefactors and len(leading) <= MOST_TERMS else None
    if parts is None:
        yield from _with_loop(_like_terms(chain(leading, nodes)), measure, kinematics)
    for prefactor, terms in parts or ():
        for numerator in _with_loop(terms, None, kinematics):
            is_function = not numerator.family.offsets  # a Passarino-Veltman function has its own measure
            numerator.prefactor = prefactor if measure is None or is_function else times(prefactor, measure)
            yield numerator
    yield from _without_loop(amplitude.kept, kinematics)


def _with_loop(
    terms: Iterable[tuple[Node, Weight]], measure: Rational | None, kinematics: Kinematics
) -> Iterator[Numerator]:
    """A part of these terms with neither a loop propagator nor a Passarino-Veltman function is scaleless, so zero."""
    waiting: dict[Family, Numerator] = {}
    size = 0  # of all that wait
    for node, weight in terms:
        for support, part in split(node, kinematics.declarations.loop).items():
            if not support:
                continue
            family, routing = route(support, kinematics)
            if family not in waiting:
                waiting[family] = Numerator(family, kinematics)
            numerator = waiting[family]
            if measure is None or isinstance(support, Coefficient):
                numerator.add(part, weight, routing)
            else:
                numerator.add(part, [[measure, *scalars] for scalars in weight], routing)
            size += len(numerator.terms[-1])
            if numerator.is_full or size > _WAITING_CHARACTERS:
                ready = numerator if numerator.is_full else max(waiting.values(), key=lambda other: other.size)
                size -= ready.size
                yield waiting.pop(ready.family)
    yield from waiting.values()


def _without_loop(nodes: Iterable[Node], kinematics: Kinematics) -> Iterator[Numerator]:
    numerator = Numerator(NO_LOOP, kinematics)
    for node, weight in _like_terms(iter(nodes)):
        numerator.add(node, weight, UNCHANGED)
        if numerator.is_full:
            yield numerator
            numerator = Numerator(NO_LOOP, kinematics)
    if numerator.terms:
        yield numerator


def _like_terms(nodes: Iterator[Node]) -> Iterator[tuple[Node, Weight]]:
    """Nearby terms that differ only in scalar factors, as one. The reader uses one object for repeated text."""
    while True:
        groups: dict[tuple[int, ...], tuple[Node, Weight]] = {}
        for node in islice(nodes, _WINDOW):
            factors = node.factors if isinstance(node, Product) else (node,)
            rest = tuple([factor for factor in factors if not isinstance(factor, Scalar)])
            key = tuple(map(id, rest))
            if key not in groups:
                groups[key] = Product(rest), []
            _, weight = groups[key]
            weight.append([factor.value for factor in factors if isinstance(factor, Scalar)])
        if not groups:
            return
        yield from groups.values()
