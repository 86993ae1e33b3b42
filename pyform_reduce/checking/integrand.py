"""An amplitude, or a structure of a result, as one number.

Whatever is left open is closed at random, in the same way on both sides of a check: an index with a probe, a spin line
by `dirac.projection`, and a product of unknown functions with a number and a probe for each of its slots. A function
that commutes is a number of its own.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from itertools import product
from operator import xor

from flint import nmod, nmod_mpoly

from ..algebra.rational import IMAGINARY_UNIT
from ..algebra.vector import Vector
from ..core.declarations import Declarations
from ..core.layer_text import PI
from ..core.structure import WORD
from ..core.tree import (
    Chirality,
    Coefficient,
    Epsilon,
    Function,
    Gamma,
    Index,
    Node,
    Product,
    Propagator,
    Scalar,
    Slot,
    Spinor,
    Sum,
)
from ..reading.commuting import Commuting
from .dirac import projection, trace
from .factors import LarinGamma5, products, shape
from .larin import marked, paired
from .point import RandomPoint
from .residues import Denominator, function_residue, integrand_residue
from .roots import RandomRootProducts
from .tensors import Space, Tensor, VectorSum


class Integrand:
    """Evaluates trees at one point."""

    def __init__(self, declarations: Declarations, point: RandomPoint, roots: RandomRootProducts | None = None) -> None:
        self.declarations, self.point = declarations, point
        self.has_paired_freely = False  # a term held three or more e_, and no scheme says which two to contract
        self._commuting, self._roots = Commuting(declarations), roots or RandomRootProducts(point)
        self._space = lru_cache(maxsize=256)(lambda indices, probes: Space(point, declarations.loop, indices, probes))
        self._line = lru_cache(maxsize=4096)(self._closed_line)

    def residue(self, terms: Iterable[Node]) -> nmod:
        """The residue at the point's dimension of the integral of a sum of terms."""
        point, functions = self.point, self.point.zero
        numerators: dict[tuple[tuple[Propagator, ...], Hashable], nmod_mpoly] = {}
        for factors in self._products(terms):
            lines = tuple(f for f in factors if isinstance(f, Propagator) and f.power > 0)
            function = next((f for f in factors if isinstance(f, Coefficient)), None)
            if function is not None:
                arguments = [point.scalar(argument) for argument in function.arguments]
                residue = function_residue(function.lines, function.metrics, function.raised, arguments, point)
                functions += self.number(factors) * residue
            elif lines:  # else it is scaleless
                numerator = self._numerator(factors)
                key = lines, numerator.context().nvars()
                numerators[key] = numerators[key] + numerator if key in numerators else numerator
        integrals = sum((self._integral(numerator, lines) for (lines, _), numerator in numerators.items()), point.zero)
        return functions + self._measure() * integrals

    def value_at(self, terms: Iterable[Node], d: int) -> nmod:
        """The value of a sum of terms with no loop in another dimension, with all else as it is."""
        with self.point.at_dimension(d):
            return Integrand(self.declarations, self.point, self._roots).value(terms)

    def value(self, terms: Iterable[Node]) -> nmod:
        """The value of a sum of terms with no loop."""
        return sum(map(self.number, self._products(terms)), self.point.zero)

    def _products(self, terms: Iterable[Node]) -> Iterator[Sequence[Node]]:
        larin = self.declarations.gamma5 == "larin"
        for term in terms:
            for written in products(marked(term, self.declarations) if larin else term):
                self.has_paired_freely |= sum(isinstance(f, Epsilon | LarinGamma5) for f in written) > 2
                yield paired(written) if larin else written

    def _measure(self) -> nmod:
        """The job's measure over d^dq/(i pi^(d/2)), at d = 4."""
        if self.declarations.measure == "loop":
            return self.point.one
        pi = self.point.symbol(PI)
        plain = self.point.symbol(IMAGINARY_UNIT) * pi**2
        return plain if self.declarations.measure == "plain" else plain / (2 * pi) ** 4

    def number(self, factors: Sequence[Node]) -> nmod:
        """The value of a product of loop-free factors."""
        return sum(self._numerator(factors).coeffs(), self.point.zero)

    def _integral(self, numerator: nmod_mpoly, lines: Sequence[Propagator]) -> nmod:
        point, loop = self.point, self.declarations.loop
        denominators, factor = [], point.one
        for line in lines:
            scale = 1 / point.scalar(line.momentum.coefficient(loop))
            offset = tuple(scale * x for x in point.vector(line.momentum.without(loop)))
            denominators.append(Denominator(offset, point.scalar(line.mass) * scale**2, line.power))
            factor *= scale ** (2 * line.power)
        return factor * integrand_residue(numerator, denominators, point)

    def _numerator(self, factors: Sequence[Node]) -> nmod_mpoly:
        """The product without its loop lines, closed, as a polynomial in q.q and the components of q."""
        shapes = [shape(factor) for factor in factors]
        chains: dict[int, list[Node]] = defaultdict(list)
        for factor, held in zip(factors, shapes, strict=True):
            for line in held.lines:
                chains[line].append(factor)
        functions = [factor for factor in factors if isinstance(factor, Function)]
        pattern, slots = self._functions([function for function in functions if function not in self._commuting])
        free = reduce(xor, (held.free for held in shapes), frozenset[str]())
        ends: dict[Hashable, Slot] = {("index", name): Index(name) for name in sorted(free)}
        ends |= {("function", k): slot for k, slot in enumerate(slots)}
        probes = [
            ("line", line, k)
            for line, chain in sorted(chains.items())
            if not self.declarations.is_traced(line)
            for k in range(sum(shape(factor).gammas + isinstance(factor, Spinor) for factor in chain))
        ]
        space = self._space(tuple(sorted({name for held in shapes for name in held.indices})), (*ends, *probes))

        tensors = [space.tensor(f) for f, held in zip(factors, shapes, strict=True) if held.plain and not held.lines]
        for key, slot in ends.items():
            pair = space.basic(space.probes[key]), space.combination(slot)
            tensors.append(space.summed(space.dot(*pair), pair))
        epsilons = [[*map(space.combination, factor.slots)] for factor in factors if isinstance(factor, Epsilon)]
        total = space.zero
        for choice in product(*(self._line(space, line, tuple(chain)) for line, chain in chains.items())):
            all_epsilons = epsilons + [slots for _, slots in choice if slots]
            self.has_paired_freely |= len(all_epsilons) > 2
            contracted = _epsilons(space, all_epsilons)
            total += space.product([*tensors, *(tensor for tensor, _ in choice), *contracted]).value
        if pattern:
            total *= self.point.symbol(pattern)
        if commuting := [function for function in functions if function in self._commuting]:
            total *= self._commuting_product(commuting)
        return total.project_to_context(space.loop_ring)

    def _commuting_product(self, functions: Sequence[Function]) -> nmod:
        value, radicands = self.point.one, []
        for function in functions:
            if (radicand := self._commuting.radicand(function)) is None:
                value *= self.point.symbol(("commuting", function.pieces))
            else:
                radicands.append(radicand)
        return value * self._roots.value(radicands)

    def _functions(self, functions: Sequence[Function]) -> tuple[tuple[str, ...], list[Slot]]:
        """The functions' text with indices and vectors blanked, and those. So f(mu)*k(mu) is f(k), as in FORM."""
        texts, slots = [], list[Slot]()
        for function in functions:
            for piece, index in zip(function.pieces, (*function.slots, None), strict=True):
                slots += [Vector.named(word) for word in WORD.findall(piece) if word in self.declarations.vectors]
                slots += [index] if index else []
            text = "?".join(function.pieces)
            texts.append(WORD.sub(lambda word: "?" if word[0] in self.declarations.vectors else word[0], text))
        return tuple(texts), slots

    def _closed_line(self, space: Space, line: int, chain: Sequence[Node]) -> list[tuple[Tensor, list[VectorSum]]]:
        if self.declarations.is_traced(line):
            return trace(space, chain)
        matrices, weight = [factor for factor in chain if not isinstance(factor, Spinor)], self.point.one
        for spinor in (factor for factor in chain if isinstance(factor, Spinor)):
            # The projector p-slash + m for u, or p-slash - m for v, obeys the spinor's Dirac equation.
            mass = Scalar(spinor.mass if spinor.kind.startswith("u") else -spinor.mass)
            projector = Sum((Gamma(line, spinor.momentum), Product((mass, Chirality(line, 1, 0)))))
            matrices.insert(0 if "bar" in spinor.kind else len(matrices), projector)
            weight *= self.point.symbol(spinor)
        value, free = projection(space, line, matrices)
        return [(Tensor(value * weight, free), [])]


def _epsilons(space: Space, epsilons: Sequence[Sequence[VectorSum]]) -> list[Tensor]:
    """Each pair of e_ as the determinant of d-dimensional products, and a last single one on the first four axes."""
    epsilons = [*epsilons, [*map(space.basic, range(4))]]
    return [
        space.summed(space.determinant(a, b), [*a, *b]) for a, b in zip(epsilons[::2], epsilons[1::2], strict=False)
    ]
