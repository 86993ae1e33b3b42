"""Structures as numbers in four dimensions, where the identities of Schouten, Chisholm and Sirlin hold.

Vectors have four components in an orthonormal basis, and gamma matrices are 4x4. An open index is contracted with a
random four-vector, and a spin line stands between random spinors that obey its Dirac equations.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import cache
from itertools import product
from math import prod
from typing import assert_never

from flint import nmod, nmod_mat

from ...algebra.expression import evaluate
from ...algebra.rational import IMAGINARY_UNIT
from ...algebra.vector import Vector
from ...core.structure import (
    SUMMED_INDEX,
    WORD,
    Component,
    EpsilonTensor,
    LineEnd,
    Metric,
    NamedStructure,
    PassedFunction,
    SpinLine,
    Structure,
    StructureFactor,
    slot_part,
)
from ..colour import is_colour
from ..point import Components
from .series import SeriesPoint

_AXES = range(4)


class FourDimensions:
    """The values of structures at a point whose vectors have four components."""

    def __init__(self, at: SeriesPoint) -> None:
        self._at, self._point = at, at.point
        declarations = at.declarations
        vectors = {**{name: Vector.named(name) for name in declarations.vectors}, **declarations.substitutions}
        self._vectors = {name: self._padded(at.point.vector(vector)) for name, vector in vectors.items()}
        self._axes = [self._padded((at.point.zero,) * axis + (at.point.one,)) for axis in _AXES]
        self._gammas = self._gamma_matrices()
        g1, g2, g3, g4 = self._gammas
        self._unit, five = g1 * g1, g1 * g2 * g3 * g4  # Tr[gamma5 g1 g2 g3 g4]/4 = 1, which is e_ of the axes
        self._chiralities = {None: self._unit, "g5_": five, "g6_": self._unit + five, "g7_": self._unit - five}
        self._slashed = cache(self._slashed_vector)
        self._spinor = cache(self._spinor_at)

    def structure(self, structure: Structure) -> nmod:
        """The sum over the four values of each summed index. The structure must hold no name of a basis."""
        factors = structure.factors(frozenset(self._vectors))
        tensors = [factor for factor in factors if self._slots(factor) or isinstance(factor, SpinLine)]
        without_slots = Structure.of(factor for factor in factors if factor not in tensors)

        counts = Counter(slot_part(slot)[1] for factor in tensors for slot in self._slots(factor))
        indices = [name for name in counts if name not in self._vectors]
        summed = [name for name in indices if counts[name] == 2]
        fixed = self._vectors | {name: self._random(("index", name)) for name in indices}
        total = self._point.zero
        for axes in product(self._axes, repeat=len(summed)):
            total += self._product(tensors, fixed | dict(zip(summed, axes, strict=True)))
        return total * self._at.structure(without_slots)

    def _slots(self, factor: StructureFactor) -> Sequence[str]:
        """The vectors and the Lorentz indices in a factor."""
        match factor:
            case Component(left, right) | Metric(left, right):
                return left, right
            case EpsilonTensor() | SpinLine():
                return factor.slots
            case PassedFunction() if is_colour(str(factor), self._at.declarations):
                return ()
            case PassedFunction():
                return [word for word in WORD.findall(",".join(factor.arguments)) if self._is_slot(word, factor)]
            case NamedStructure():
                raise AssertionError(f"{factor} was not written out")
            case _:
                assert_never(factor)

    def _is_slot(self, word: str, function: PassedFunction) -> bool:
        if word in self._vectors:
            return word in (slot_part(argument)[1] for argument in function.arguments)
        return word in self._at.declarations.indices or bool(SUMMED_INDEX.fullmatch(word))

    def _product(self, factors: Sequence[StructureFactor], values: Mapping[str, Components]) -> nmod:
        """Unknown functions are a random tensor, for each order of them."""
        point = self._point
        total = point.one
        patterns: list[str] = []
        function_slots: list[Components] = []
        for factor in factors:
            if "hat_(" in str(factor):
                return point.zero
            vectors = [values[slot_part(slot)[1]] for slot in self._slots(factor)]
            if isinstance(factor, SpinLine):
                total *= self._spin_line(factor, vectors)
            elif isinstance(factor, EpsilonTensor):
                total *= self._matrix(vectors).det()
            elif isinstance(factor, PassedFunction):
                pattern = WORD.sub(lambda word: "?" if word[0] in values else word[0], str(factor))
                patterns.append(pattern.replace("bar_(?)", "?"))
                function_slots += vectors
            else:
                total *= point.dot(*vectors)
        probes = [self._random((tuple(patterns), place)) for place in range(len(function_slots))]
        return prod(map(point.dot, probes, function_slots), start=total)

    def _spin_line(self, line: SpinLine, vectors: Sequence[Components]) -> nmod:
        row = self._matrix([self._random(("left", line.line, line.left))]) * self._spinor(line.left)
        column = self._spinor(line.right) * self._matrix([self._random(("right", line.line, line.right))]).transpose()
        for vector in vectors:
            row = row * self._slashed(vector)
        return (row * self._chiralities[line.chirality] * column)[0, 0]

    def _spinor_at(self, end: LineEnd | None) -> nmod_mat:
        """p-slash + m for u, or p-slash - m for v, which makes any four numbers obey the Dirac equation."""
        if end is None:
            return self._unit
        momentum = tuple(self._component(end.momentum, axis) for axis in _AXES)
        mass = self._unit * self._at.scalar(end.mass)
        return self._slashed(momentum) + (mass if end.kind in ("u_", "ubar_") else -mass)

    def _component(self, momentum: str, axis: int) -> nmod:
        def value(name: str) -> nmod:
            return self._vectors[name][axis] if name in self._vectors else self._at.variable(name)

        return evaluate(momentum, value, self._point.number)

    def _slashed_vector(self, vector: Components) -> nmod_mat:
        return sum((gamma * x for gamma, x in zip(self._gammas, vector, strict=True)), self._unit * 0)

    def _gamma_matrices(self) -> list[nmod_mat]:
        """With {g_i, g_j} = 2 delta_ij: sigma_2 x sigma_k for k = 1, 2, 3, and sigma_1 x 1."""
        i = self._point.symbol(IMAGINARY_UNIT)
        unit, sigma1, sigma2, sigma3 = [[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -i], [i, 0]], [[1, 0], [0, -1]]
        pairs = [(sigma2, sigma1), (sigma2, sigma2), (sigma2, sigma3), (sigma1, unit)]
        return [
            self._matrix([[a[row // 2][column // 2] * b[row % 2][column % 2] for column in _AXES] for row in _AXES])
            for a, b in pairs
        ]

    def _matrix(self, rows: Sequence[Sequence[nmod]]) -> nmod_mat:
        return nmod_mat([list(row) for row in rows], self._point.prime)

    def _random(self, key: Hashable) -> Components:
        return tuple(self._point.symbol(("four dimensions", key, axis)) for axis in _AXES)

    def _padded(self, components: Components) -> Components:
        return components + (self._point.zero,) * (4 - len(components))
