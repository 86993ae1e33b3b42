"""A structure taken apart: what the identities work on, and what they leave alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from ...algebra.rational import ONE, ZERO, Rational
from ...algebra.vector import Vector
from ...core.structure import (
    SUMMED_INDEX,
    Component,
    EpsilonTensor,
    LineEnd,
    Metric,
    SpinLine,
    Structure,
    StructureFactor,
    slot_part,
)
from ..relations import read_rational

Tensor = Component | Metric | EpsilonTensor | SpinLine


class TensorSpace(NamedTuple):
    """What structures must have in common for an identity to relate them."""

    functions: tuple[StructureFactor, ...]
    indices: tuple[str, ...]  # those that are open, or summed with a function
    lines: tuple[SpinLine, ...]  # their numbers and spinors, without matrices


class StructureTensors(NamedTuple):
    """The factors of a structure, and the names in their slots without `hat_` and `bar_`."""

    tensors: tuple[Tensor, ...]
    space: TensorSpace
    vectors: tuple[str, ...]  # sorted, and each as often as it stands there
    summed: tuple[str, ...]  # the indices that stand twice in the tensors

    @staticmethod
    def of(structure: Structure, vectors: tuple[str, ...]) -> StructureTensors:
        """The parts of a structure, in a result with these vectors."""
        factors = structure.factors(vectors)
        tensors = tuple(factor for factor in factors if isinstance(factor, Tensor))
        names = [slot_part(slot)[1] for tensor in tensors for slot in slots_of(tensor)]
        indices = Counter(name for name in names if name not in vectors)
        space = TensorSpace(
            tuple(factor for factor in factors if not isinstance(factor, Tensor)),
            tuple(sorted(name for name, count in indices.items() if count == 1)),
            tuple(replace(line, slots=(), chirality=None) for line in tensors if isinstance(line, SpinLine)),
        )
        summed = tuple(name for name, count in indices.items() if count > 1)
        return StructureTensors(tensors, space, tuple(sorted(name for name in names if name in vectors)), summed)

    @property
    def has_hat(self) -> bool:
        """Whether a slot lies in the other d - 4 dimensions."""
        return any(slot_part(slot)[0] == "hat" for tensor in self.tensors for slot in slots_of(tensor))

    @property
    def has_epsilon(self) -> bool:
        """Whether there is an `e_`."""
        return any(isinstance(tensor, EpsilonTensor) for tensor in self.tensors)

    @property
    def matrices(self) -> list[int]:
        """How many each spin line has, without gamma5."""
        return [len(line.slots) for line in self.tensors if isinstance(line, SpinLine)]

    @property
    def leaves_four_dimensions(self) -> bool:
        """Whether it has a d-dimensional index. Without one, the identities hold for it in any dimension."""
        slots = (slot_part(slot) for tensor in self.tensors for slot in slots_of(tensor))
        return any(part != "bar" and name not in self.vectors for part, name in slots)


def slots_of(tensor: Tensor) -> tuple[str, ...]:
    """The vectors and indices of a factor, in their order."""
    if isinstance(tensor, Component):
        return tensor.vector, tensor.index
    if isinstance(tensor, Metric):
        return tensor.left, tensor.right
    return tensor.slots


def by_space(structures: Iterable[Structure], vectors: tuple[str, ...]) -> dict[TensorSpace, list[Structure]]:
    """The structures in groups, between which there is no identity."""
    groups: dict[TensorSpace, list[Structure]] = {}
    for structure in structures:
        groups.setdefault(StructureTensors.of(structure, vectors).space, []).append(structure)
    return groups


def renumbered(structure: Structure) -> Structure:
    """The structure with its summed indices numbered in the order in which they appear."""
    names: dict[str, str] = {}
    return Structure(SUMMED_INDEX.sub(lambda match: names.setdefault(match[0], f"N{len(names) + 1}_?"), structure))


def momentum_of(end: LineEnd | None, vectors: tuple[str, ...]) -> Vector:
    """The momentum of a spinor, which is zero if there is no spinor."""
    if end is None:
        return Vector()
    momentum = read_rational(end.momentum)
    held = [name for name in vectors if name in momentum.variables]
    return Vector.of(
        (name, momentum.substitute({other: ONE if other == name else ZERO for other in held})) for name in held
    )


def signed_mass(end: LineEnd | None) -> Rational:
    """What p-slash gives on a spinor: m for u and ubar, -m for v and vbar."""
    if end is None:
        return ZERO
    mass = read_rational(end.mass)
    return mass if end.kind.startswith("u") else -mass
