"""A structure taken apart: its colour, its functions, and its tensors, joined by their summed indices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ...core.model import Header
from ...core.structure import (
    COLOUR_HEADS,
    SUMMED_INDEX,
    WORD,
    Component,
    EpsilonTensor,
    Metric,
    NamedStructure,
    PassedFunction,
    SpinLine,
    Structure,
    slot_part,
)
from ...errors import InputError
from .externals import External, ExternalFermion, ExternalVector, fermion_of


@dataclass(frozen=True)
class SpinTensor:
    """`d_`, `e_` or a spin line, as a function of the vectors in its slots. `ends` are the places of its spinors."""

    head: str  # "d_", "e_" or "g_"
    slots: tuple[str, ...]
    chirality: str | None = None
    ends: tuple[int, ...] = ()


@dataclass(frozen=True)
class SpinBlock:
    """Tensors that summed indices join. `particles` are the places of the external particles that it depends on."""

    tensors: tuple[SpinTensor, ...]
    summed: tuple[str, ...]
    particles: tuple[int, ...]


@dataclass(frozen=True)
class StructureParts:
    """A structure as colour * functions * blocks. Without blocks, as opposed to none, it is zero in four dimensions."""

    colour: tuple[PassedFunction, ...]
    functions: tuple[PassedFunction, ...]
    blocks: tuple[SpinBlock, ...] | None
    spin: Structure  # the blocks as they were written
    is_evanescent: bool  # its value in d dimensions may differ at order ep from that in four


def parts_of(structure: Structure, header: Header, particles: Sequence[External]) -> StructureParts:
    """Raises InputError unless the structure has each particle once, and nothing else that is open."""
    colour, functions, tensors, spin = [], [], [], []
    for factor in structure.factors(header.vectors):
        if isinstance(factor, NamedStructure):
            raise InputError(f"{factor} is an element of a basis, which a stored result cannot spell out: use its job")
        if not isinstance(factor, PassedFunction):
            spin.append(factor)
            tensors.append(_tensor(factor, header, particles))
        elif header.colour and factor.name in COLOUR_HEADS:
            colour.append(factor)
        elif any(SUMMED_INDEX.fullmatch(word) or word in header.indices for word in WORD.findall(str(factor))[1:]):
            raise InputError(f"{factor} is an unknown function with a Lorentz index, so it has no value")
        else:
            functions.append(factor)

    has_hat = any(slot_part(slot)[0] == "hat" for tensor in tensors for slot in tensor.slots)
    tensors = [SpinTensor(t.head, tuple(slot_part(s)[1] for s in t.slots), t.chirality, t.ends) for t in tensors]
    bosons = {particle.label: k for k, particle in enumerate(particles) if isinstance(particle, ExternalVector)}
    for slot in (slot for tensor in tensors for slot in tensor.slots):
        if slot in header.indices and slot not in bosons:
            raise InputError(f"the index {slot} is open: name it, with its momentum, under `incoming` or `outgoing`")
    blocks = tuple(_block(group, bosons) for group in _joined(tensors))
    _require_each_once(structure, tensors, bosons, particles)
    # Indices that join the tensors like the branches of a tree end on four-dimensional objects. Around a cycle, the
    # other d - 4 dimensions can run.
    has_cycle = any(len(block.summed) >= len(block.tensors) for block in blocks)
    return StructureParts(tuple(colour), tuple(functions), None if has_hat else blocks, Structure.of(spin), has_cycle)


def _tensor(
    factor: Component | Metric | EpsilonTensor | SpinLine, header: Header, particles: Sequence[External]
) -> SpinTensor:
    if isinstance(factor, Component):
        return SpinTensor("d_", (factor.vector, factor.index))
    if isinstance(factor, Metric):
        return SpinTensor("d_", (factor.left, factor.right))
    if isinstance(factor, EpsilonTensor):
        return SpinTensor("e_", factor.slots)
    if factor.left is None or factor.right is None:
        raise InputError(f"spin line {factor.line} is a matrix: put a spinor at both ends, or list it under `traces`")
    ends = tuple(_place(fermion_of(end, header), particles) for end in (factor.left, factor.right))
    return SpinTensor("g_", factor.slots, factor.chirality, ends)


def _place(fermion: ExternalFermion, particles: Sequence[External]) -> int:
    for place, other in enumerate(particles):
        if isinstance(other, ExternalFermion) and (other.kind, other.momentum) == (fermion.kind, fermion.momentum):
            return place
    raise InputError(f"the spinor {fermion.label} belongs to no external particle")


def _summed(tensors: Sequence[SpinTensor]) -> set[str]:
    return {slot for tensor in tensors for slot in tensor.slots if SUMMED_INDEX.fullmatch(slot)}


def _joined(tensors: Sequence[SpinTensor]) -> list[list[SpinTensor]]:
    groups: list[list[SpinTensor]] = []
    for tensor in tensors:
        touching = [group for group in groups if _summed(group) & _summed([tensor])]
        groups = [group for group in groups if group not in touching]
        groups.append([*(other for group in touching for other in group), tensor])
    return groups


def _block(tensors: Sequence[SpinTensor], bosons: dict[str, int]) -> SpinBlock:
    return SpinBlock(tuple(tensors), tuple(sorted(_summed(tensors))), tuple(sorted(_places(tensors, bosons))))


def _places(tensors: Sequence[SpinTensor], bosons: dict[str, int]) -> list[int]:
    ends = [place for tensor in tensors for place in tensor.ends]
    return ends + [bosons[slot] for tensor in tensors for slot in tensor.slots if slot in bosons]


def _require_each_once(
    structure: Structure, tensors: Sequence[SpinTensor], bosons: dict[str, int], particles: Sequence[External]
) -> None:
    counts = Counter(_places(tensors, bosons))
    for place, particle in enumerate(particles):
        if counts[place] != 1:
            raise InputError(
                f"the structure {structure} has {particle.label} {counts[place]} times, but a helicity amplitude has "
                "each external particle once; `only` picks amplitudes with the same particles"
            )
