"""The values of spin lines, epsilon tensors and products in four dimensions, for each choice of helicities."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import product

from .arithmetic import Momentum, Number, dot
from .states import DiracSpinor, epsilon, slashed, with_chirality
from .structures import SpinBlock, SpinTensor

_Filling = int | str | tuple[int, int]
"""What stands in a slot: a unit vector by its axis, a vector by its name, or a boson by its place and helicity."""

_UNIT_VECTORS: tuple[Momentum, ...] = ((1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1))


class SpinContraction:
    """Multiplies out structures. What several structures or helicities share is computed once.

    `states[place][helicity]` is the spinor or polarisation vector of a particle, and `bosons` has the place of each
    polarisation. `momentum` gives any other vector by its name.
    """

    def __init__(
        self,
        states: Sequence[Mapping[int, Momentum]],
        bosons: Mapping[str, int],
        momentum: Callable[[str], Momentum],
        i: Number,
    ) -> None:
        self._states, self._bosons, self._momentum, self._i = states, bosons, cache(momentum), i
        self._blocks: dict[tuple[SpinBlock, tuple[int, ...]], Number] = {}
        self._tensors: dict[tuple[object, ...], Number] = {}
        self._chains: dict[tuple[object, ...], DiracSpinor] = {}

    def value(self, blocks: Sequence[SpinBlock], helicities: Sequence[int]) -> Number:
        """The product of the blocks, with one helicity for each particle."""
        total: Number = 1
        for k, block in enumerate(blocks):
            key = block, tuple(helicities[place] for place in block.particles)
            if key not in self._blocks:
                self._blocks[key] = self._block(block, helicities)
            total = total * self._blocks[key] if k else self._blocks[key]
        return total

    def _block(self, block: SpinBlock, helicities: Sequence[int]) -> Number:
        """A summed index is a sum over unit vectors: f(mu) g(mu) = f(n0) g(n0) - f(n1) g(n1) - ... - f(n3) g(n3)."""
        fillings: dict[str, _Filling] = {label: (place, helicities[place]) for label, place in self._bosons.items()}
        total: Number = 0
        for axes in product(range(4), repeat=len(block.summed)):
            fillings.update(zip(block.summed, axes, strict=True))
            term: Number = (-1) ** sum(axis > 0 for axis in axes)
            for tensor in block.tensors:
                slots = tuple(fillings.get(slot, slot) for slot in tensor.slots)
                term = term * self._tensor(tensor, slots, tuple((place, helicities[place]) for place in tensor.ends))
            total = total + term
        return total

    def _tensor(self, tensor: SpinTensor, slots: tuple[_Filling, ...], ends: tuple[tuple[int, int], ...]) -> Number:
        key = tensor.head, tensor.chirality, slots, ends
        if key not in self._tensors:
            if tensor.head == "d_":
                value = dot(*map(self._vector, slots))
            elif tensor.head == "e_":
                a, b, c, d = map(self._vector, slots)
                value = epsilon(a, b, c, d, self._i)
            else:
                row, column = self._vector(ends[0]), self._chain(slots, tensor.chirality, ends[1])
                value = row[0] * column[0] + row[1] * column[1] + row[2] * column[2] + row[3] * column[3]
            self._tensors[key] = value
        return self._tensors[key]

    def _chain(self, slots: tuple[_Filling, ...], chirality: str | None, end: tuple[int, int]) -> DiracSpinor:
        """The matrices, then the chirality, times the spinor at the right end."""
        key = slots, chirality, end
        if key not in self._chains:
            if slots:
                self._chains[key] = slashed(self._vector(slots[0]), self._chain(slots[1:], chirality, end), self._i)
            else:
                self._chains[key] = with_chirality(chirality, self._vector(end))
        return self._chains[key]

    def _vector(self, filling: _Filling) -> Momentum:
        if isinstance(filling, int):
            return _UNIT_VECTORS[filling]
        if isinstance(filling, str):
            return self._momentum(filling)
        return self._states[filling[0]][filling[1]]
