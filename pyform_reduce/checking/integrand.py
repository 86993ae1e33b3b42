"""An amplitude, or a structure of a result, as one number.

Whatever is left open is closed at random, in the same way on both sides of a check: an index with a probe, a spin line
by `dirac.projection`, and a product of unknown functions with a number and a probe for each of its slots. A function
that commutes is a number of its own, and the colour objects together are one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from typing import assert_never

from flint import nmod, nmod_mpoly

from ..algebra.rational import IMAGINARY_UNIT
from ..algebra.vector import Vector
from ..core.declarations import Declarations
from ..core.layer_text import PI
from ..core.structure import WORD
from ..core.tree import (
    Chirality,
    Coefficient,
    Dot,
    Epsilon,
    Function,
    Gamma,
    Index,
    Node,
    Power,
    Product,
    Propagator,
    Scalar,
    Slot,
    Spinor,
    SplitMetric,
    Sum,
)
from ..reading.commuting import Commuting
from .bmhv import explicit_lines
from .colour import ColourFactors, is_colour
from .dirac import ClosedLineTerm, projection, trace
from .factors import LarinGamma5, as_products, free_indices, shape_of
from .larin import contract_gamma5, mark_gamma5
from .point import RandomPoint
from .residues import Denominator, function_residue, integrand_residue
from .roots import RandomRootProducts
from .tensors import Space, Tensor, VectorSum


@dataclass
class _SortedFactors:
    """The factors of one product by their kind. Each list keeps the order of writing."""

    loop_lines: list[Propagator] = field(default_factory=list)
    loop_function: Coefficient | None = None
    tensors: list[Node] = field(default_factory=list)  # plain, and on no spin line
    epsilons: list[Epsilon] = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)
    spin_lines: dict[int, list[Node]] = field(default_factory=lambda: defaultdict(list))
    indices: frozenset[str] = frozenset()
    free: frozenset[str] = frozenset()


def _sort_factors(factors: Sequence[Node]) -> _SortedFactors:
    """Takes a product from `as_products`, whose sums and powers are plain."""
    shapes = [shape_of(factor) for factor in factors]
    found = _SortedFactors(indices=frozenset().union(*(shape.indices for shape in shapes)), free=free_indices(shapes))
    for factor, shape in zip(factors, shapes, strict=True):
        match factor:
            case Gamma() | Chirality() | Spinor():
                found.spin_lines[factor.line].append(factor)
            case Propagator() if factor.power > 0:
                found.loop_lines.append(factor)
            case Scalar() | Dot() | SplitMetric() | Propagator():
                found.tensors.append(factor)
            case Sum() | Product() | Power():
                if shape.lines:
                    (line,) = shape.lines
                    found.spin_lines[line].append(factor)
                else:
                    found.tensors.append(factor)
            case Epsilon():
                found.epsilons.append(factor)
            case Function():
                found.functions.append(factor)
            case Coefficient():
                found.loop_function = factor
            case _:
                assert_never(factor)
    return found


class Integrand:
    """Evaluates trees at one point: terms with a loop by the residue of their integral, others by their value."""

    def __init__(self, declarations: Declarations, point: RandomPoint, roots: RandomRootProducts | None = None) -> None:
        self.declarations, self.point = declarations, point
        self.has_paired_freely = False  # a term held three or more e_, and no scheme says which two to contract
        self._commuting, self._roots = Commuting(declarations), roots or RandomRootProducts(point)
        self._is_bmhv = declarations.gamma5 == "bmhv"
        self._colour = None if declarations.colour is None else ColourFactors(declarations.colour, point)
        self._space = lru_cache(maxsize=256)(lambda indices, probes: Space(point, declarations.loop, indices, probes))
        self._closed_line = lru_cache(maxsize=4096)(self._close_line)

    def residue(self, terms: Iterable[Node]) -> nmod:
        """The residue at the point's dimension of the integral of a sum of terms."""
        point = self.point
        of_functions = point.zero
        # Numerators over the same lines are added first, if they are polynomials in the same components of q.
        numerators: dict[tuple[tuple[Propagator, ...], int], nmod_mpoly] = {}
        for factors in map(_sort_factors, self._products(terms)):
            function = factors.loop_function
            if function is not None:
                arguments = [point.scalar(argument) for argument in function.arguments]
                residue = function_residue(function.lines, function.metrics, function.raised, arguments, point)
                of_functions += self._constant(factors) * residue
            elif factors.loop_lines:  # without any, the integral of a polynomial in q is scaleless and so zero
                numerator = self._numerator(factors)
                key = tuple(factors.loop_lines), numerator.context().nvars()
                numerators[key] = numerators[key] + numerator if key in numerators else numerator
        of_integrals = point.zero
        for (lines, _), numerator in numerators.items():
            of_integrals += self._integral(numerator, lines)
        return of_functions + self._measure() * of_integrals

    def value_at(self, terms: Iterable[Node], d: int) -> nmod:
        """The value of a sum of terms with no loop in another dimension, with all else as it is."""
        with self.point.at_dimension(d):
            return Integrand(self.declarations, self.point, self._roots).value(terms)

    def value(self, terms: Iterable[Node]) -> nmod:
        """The value of a sum of terms with no loop."""
        return sum(map(self.number, self._products(terms)), self.point.zero)

    def _products(self, terms: Iterable[Node]) -> Iterator[Sequence[Node]]:
        """The sum as products of factors, with gamma5 in the job's scheme."""
        is_larin = self.declarations.gamma5 == "larin"
        for term in terms:
            for factors in as_products(mark_gamma5(term, self.declarations) if is_larin else term):
                if not self._is_bmhv and sum(isinstance(factor, Epsilon | LarinGamma5) for factor in factors) > 2:
                    self.has_paired_freely = True
                yield contract_gamma5(factors) if is_larin else factors

    def _measure(self) -> nmod:
        """The job's measure over d^dq/(i pi^(d/2)), at d = 4."""
        if self.declarations.measure == "loop":
            return self.point.one
        pi = self.point.symbol(PI)
        plain = self.point.symbol(IMAGINARY_UNIT) * pi**2
        return plain if self.declarations.measure == "plain" else plain / (2 * pi) ** 4

    def number(self, factors: Sequence[Node]) -> nmod:
        """The value of a product of loop-free factors."""
        return self._constant(_sort_factors(factors))

    def _constant(self, factors: _SortedFactors) -> nmod:
        """The numerator of a product that holds no q."""
        return sum(self._numerator(factors).coeffs(), self.point.zero)

    def _integral(self, numerator: nmod_mpoly, lines: Sequence[Propagator]) -> nmod:
        """The residue of the integral, with each line (c q + p)^2 - m^2 taken as c^2 ((q + p/c)^2 - m^2/c^2)."""
        point, loop = self.point, self.declarations.loop
        denominators, factor = [], point.one
        for line in lines:
            scale = 1 / point.scalar(line.momentum.coefficient(loop))
            offset = tuple(scale * x for x in point.vector(line.momentum.without(loop)))
            denominators.append(Denominator(offset, point.scalar(line.mass) * scale**2, line.power))
            factor *= scale ** (2 * line.power)
        return factor * integrand_residue(numerator, denominators, point)

    def _numerator(self, factors: _SortedFactors) -> nmod_mpoly:
        """The product without its loop, closed, as a polynomial in q.q and the components of q."""
        colour, commuting, ordered = self._by_kind(factors.functions)
        spin_lines, plain = factors.spin_lines, factors.tensors
        if self._is_bmhv:
            spin_lines, plain = explicit_lines(spin_lines, plain)
        pattern, function_slots = self._pattern_and_slots(ordered)
        open_slots = {("function", k): slot for k, slot in enumerate(function_slots)}
        probes = (*map(Index, sorted(factors.free)), *open_slots, *self._line_probes(spin_lines))
        space = self._space(tuple(sorted(factors.indices - factors.free)), probes)

        tensors = [space.tensor(factor) for factor in plain]
        for key, slot in open_slots.items():
            probe, vector = space.basic(space.probes[key]), space.combination(slot)
            tensors.append(space.sum_indices(space.dot(probe, vector), (probe, vector)))
        written_epsilons = [[space.combination(slot) for slot in epsilon.slots] for epsilon in factors.epsilons]
        lines = [self._closed_line(space, line, tuple(chain)) for line, chain in spin_lines.items()]

        total = space.zero
        for line_terms in product(*lines):
            epsilons = written_epsilons + [term.epsilon for term in line_terms if term.epsilon]
            if self._is_bmhv:  # each e_ lives on the first four axes
                epsilons = [slots for epsilon in epsilons for slots in (epsilon, space.four_axes)]
            elif len(epsilons) > 2:
                self.has_paired_freely = True
            of_lines = [term.tensor for term in line_terms]
            total += space.product([*tensors, *of_lines, *_contract_epsilons(space, epsilons)]).value
        if pattern:
            total *= self.point.symbol(pattern)
        if commuting:
            total *= self._commuting_product(commuting)
        if colour and self._colour:
            total *= self._colour.value(tuple(colour))
        return total.project_to_context(space.loop_ring)

    def _by_kind(self, functions: Sequence[Function]) -> tuple[list[str], list[Function], list[Function]]:
        """The texts of the colour objects, the other functions that commute, and those that keep their order."""
        colour, commuting, ordered = [], [], []
        for function in functions:
            if is_colour(function.pieces[0], self.declarations):
                colour.append(function.pieces[0])
            elif function in self._commuting:
                commuting.append(function)
            else:
                ordered.append(function)
        return colour, commuting, ordered

    def _line_probes(self, spin_lines: Mapping[int, Sequence[Node]]) -> list[Hashable]:
        """The keys of the probes for the open spin lines: one for each gamma matrix, and for each spinor's p-slash."""
        keys: list[Hashable] = []
        for line, chain in sorted(spin_lines.items()):
            if not self.declarations.is_traced(line):
                count = sum(1 if isinstance(factor, Spinor) else shape_of(factor).gammas for factor in chain)
                keys += [("line", line, k) for k in range(count)]
        return keys

    def _commuting_product(self, functions: Sequence[Function]) -> nmod:
        """A random number for each function, but for square roots, whose products have relations."""
        value, radicands = self.point.one, []
        for function in functions:
            radicand = self._commuting.radicand(function)
            if radicand is None:
                value *= self.point.symbol(("commuting", function.pieces))
            else:
                radicands.append(radicand)
        return value * self._roots.value(radicands)

    def _pattern_and_slots(self, functions: Sequence[Function]) -> tuple[tuple[str, ...], list[Slot]]:
        """The functions' text with `?` for indices and vectors, and those. So f(mu)*k(mu) is f(k), as in FORM."""
        vectors = self.declarations.vectors
        texts = []
        slots: list[Slot] = []
        for function in functions:
            for piece, index in zip(function.pieces, (*function.slots, None), strict=True):
                slots += [Vector.named(word) for word in WORD.findall(piece) if word in vectors]
                if index is not None:
                    slots.append(index)
            text = "?".join(function.pieces)
            texts.append(WORD.sub(lambda word: "?" if word[0] in vectors else word[0], text))
        return tuple(texts), slots

    def _close_line(self, space: Space, line: int, chain: Sequence[Node]) -> list[ClosedLineTerm]:
        """The trace of a closed spin line, or the random projection of an open one."""
        if self.declarations.is_traced(line):
            return trace(space, chain)
        matrices: list[Node] = [factor for factor in chain if not isinstance(factor, Spinor)]
        spinors = [factor for factor in chain if isinstance(factor, Spinor)]
        weight = self.point.one
        for spinor in spinors:
            if spinor.kind in ("ubar_", "vbar_"):
                matrices.insert(0, _projector(spinor))
            else:
                matrices.append(_projector(spinor))
            weight *= self.point.symbol(spinor)
        value, free = projection(space, line, matrices)
        return [ClosedLineTerm(Tensor(value * weight, free), epsilon=[])]


def _projector(spinor: Spinor) -> Node:
    """p-slash + m for u, or p-slash - m for v. It stands in for the spinor, as it obeys the same Dirac equation."""
    mass = spinor.mass if spinor.kind in ("u_", "ubar_") else -spinor.mass
    unit_matrix = Chirality(spinor.line, 1, 0)
    return Sum((Gamma(spinor.line, spinor.momentum), Product((Scalar(mass), unit_matrix))))


def _contract_epsilons(space: Space, epsilons: Sequence[Sequence[VectorSum]]) -> list[Tensor]:
    """Each pair of e_ as the determinant of d-dimensional products, and a last single one on the first four axes."""
    if len(epsilons) % 2:
        epsilons = [*epsilons, space.four_axes]
    pairs = zip(epsilons[::2], epsilons[1::2], strict=True)
    return [space.sum_indices(space.determinant(a, b), [*a, *b]) for a, b in pairs]
