"""Structures through `form/fourdim.h` and back: at most two matrices on a line, and at most one e_."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...algebra.rational import ONE, ZERO, Rational
from ...algebra.vector import Vector
from ...core.model import Header
from ...core.structure import (
    SUMMED_INDEX,
    Component,
    EpsilonTensor,
    Metric,
    PassedFunction,
    SpinLine,
    Structure,
    StructureFactor,
    slot_part,
)
from ...formlink.output import call, power, terms
from ...formlink.session import FormSession
from ..relations import read_rational, stored_product
from .parts import StructureTensors, Tensor, momentum_of, renumbered, signed_mass, slots_of

Image = dict[Structure, Rational]
"""A linear combination of structures."""

_LEFT, _RIGHT = "<left>", "<right>"  # the momenta of a line's spinors, under names that no vector can have
_CHIRALITIES = {None: "", "g5_": "*fdFive({})", "g6_": "*fdChiral({},6)", "g7_": "*fdChiral({},7)"}
_TIED = 1000  # added to the number of an index that is summed with a function, to keep it apart from FORM's own


class _Spinors(NamedTuple):
    """The ends of one line, as the template needs them."""

    line: int
    number: int
    eliminated: list[tuple[str, str]]
    masses: tuple[str, str]
    momenta: tuple[str, str]


def chisholm_images(structures: Iterable[Structure], header: Header, session: FormSession) -> dict[Structure, Image]:
    """What each structure is in four dimensions. Those that stay as they are have no entry."""
    parts = {structure: StructureTensors.of(structure, header.vectors) for structure in structures}
    images: dict[Structure, Image] = {structure: {} for structure, part in parts.items() if part.has_hat}
    sent = [structure for structure, part in parts.items() if not part.has_hat and _may_change(structure, part)]
    if not sent:
        return images
    spelling = _FourDimSpelling(header, [parts[structure] for structure in sent])
    output = "".join(session.run(spelling.program()).replace("\\\n", "").split())
    found: list[Image] = [{} for _ in sent]
    for number, factors in terms(output) if output != "0" else ():
        place, structure, value = spelling.read(factors)
        found[place][structure] = found[place].get(structure, ZERO) + read_rational(number) * value
    for structure, image in zip(sent, found, strict=True):
        kept = {new: value for new, value in image.items() if value}
        if kept != {structure: ONE}:
            images[structure] = kept
    return images


def _may_change(structure: Structure, parts: StructureTensors) -> bool:
    return bool(parts.space.lines) or parts.has_epsilon or "bar_(" in structure


class _FourDimSpelling:
    """The numbered names under which FORM sees some structures. Functions and spinors stay here."""

    def __init__(self, header: Header, parts: Sequence[StructureTensors]) -> None:
        self._header, self._parts = header, parts
        indices = {name for part in parts for name in part.space.indices}
        ordered = [name for name in header.indices if name in indices] + sorted(indices - set(header.indices))
        self._index_count = len(ordered)
        self._to_form = {name: f"fdK{place}" for place, name in enumerate(header.vectors, 1)}
        self._to_form |= {name: f"fdI{place}" for place, name in enumerate(ordered, 1)}
        self._from_form = {form: _tied(name) for name, form in self._to_form.items()}
        self._to_form |= {_LEFT: "fdLeft", _RIGHT: "fdRight"}
        ends = dict.fromkeys(line for part in parts for line in part.space.lines)
        self._lines = {line: place for place, line in enumerate(sorted({end.line for end in ends}), 1)}
        self._ends = {line: place for place, line in enumerate(ends, 1) if line.left or line.right}
        self._scalars: list[Rational] = []

    def program(self) -> str:
        """The text for FORM."""
        from jinja2 import StrictUndefined, Template

        lines = [tensor for part in self._parts for tensor in part.tensors if isinstance(tensor, SpinLine)]
        text = Path(__file__).with_name("fourdim.frm.j2").read_text(encoding="utf-8")
        program: str = Template(text, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True).render(
            vectors=len(self._header.vectors),
            indices=self._index_count,
            terms=[self._term(part) for part in self._parts],
            lines=list(self._lines.values()),
            # Each round is exact. Further ones only take up what a later line has handed to an earlier one.
            rounds=2 + max(len(part.space.lines) for part in self._parts),
            spinors=[self._spinors(line, number) for line, number in self._ends.items()],
            chiral=any(line.chirality in ("g6_", "g7_") for line in lines),
        )
        return program + "\n"

    def _term(self, parts: StructureTensors) -> str:
        names = self._to_form | {name: f"N{place}_?" for place, name in enumerate(parts.summed, 1)}
        factors = [f"fdEnds({self._ends[line]})" for line in parts.space.lines if line in self._ends]
        for tensor in parts.tensors:
            slots = [names[slot_part(slot)[1]] for slot in slots_of(tensor)]
            if isinstance(tensor, SpinLine):
                number = str(self._lines[tensor.line])
                factors.append(f"fdLine({','.join([number, *slots])}){_CHIRALITIES[tensor.chirality].format(number)}")
            else:
                factors.append(f"{'e_' if isinstance(tensor, EpsilonTensor) else 'd_'}({','.join(slots)})")
        return "*".join(factors)

    def _spinors(self, line: SpinLine, number: int) -> _Spinors:
        """As in the reduction, each spinor's momentum takes the place of the last declared of its vectors."""
        vectors = self._header.vectors
        left, right = momentum_of(line.left, vectors), momentum_of(line.right, vectors)
        solutions: list[tuple[str, Vector]] = []
        for momentum, name in (left, _LEFT), (right, _RIGHT):
            for earlier, value in solutions:
                momentum = momentum.without(earlier) + value * momentum.coefficient(earlier)
            held = [vector for vector in vectors if momentum.coefficient(vector)]
            numerical = [vector for vector in held if momentum.coefficient(vector).constant is not None]
            if held:
                pivot = (numerical or held)[-1]
                rest = Vector.named(name) - momentum.without(pivot)
                solutions.append((pivot, rest * momentum.coefficient(pivot) ** -1))
        return _Spinors(
            self._lines[line.line],
            number,
            [(self._to_form[pivot], self._vector(value)) for pivot, value in solutions],
            (self._scalar(signed_mass(line.left)), self._scalar(signed_mass(line.right))),
            (self._vector(left), self._vector(right)),
        )

    def _vector(self, vector: Vector) -> str:
        return "+".join(f"{self._scalar(share)}*{self._to_form[name]}" for name, share in vector.components) or "0"

    def _scalar(self, value: Rational) -> str:
        if value.constant is not None:
            return f"({value.constant})"
        if value not in self._scalars:
            self._scalars.append(value)
        return f"fdC{self._scalars.index(value)}"

    def read(self, factors: Iterable[str]) -> tuple[int, Structure, Rational]:
        """For one term of FORM's: the place of the structure that it came from, its own, and its scalar factor."""
        value = ONE
        calls: list[tuple[str, list[str]]] = []
        for factor in factors:
            base, exponent = power(factor)
            if "(" in base:
                calls += [call(base)] * exponent
            elif "." in base:
                value *= stored_product(self._header, *(self._from_form[name] for name in base.split("."))) ** exponent
            else:
                value *= self._scalars[int(base.removeprefix("fdC"))] ** exponent
        (place,) = (int(arguments[0]) for name, arguments in calls if name == "fdTag")
        space = self._parts[place].space
        functions = [_with_indices_tied(function) for function in space.functions]
        tensors = [*self._lorentz_tensors(calls), *(self._line(line, calls) for line in space.lines)]
        return place, _contracted_with_functions(functions, tensors), value

    def _slots(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(self._from_form.get(name, name) for name in names)

    def _lorentz_tensors(self, calls: list[tuple[str, list[str]]]) -> list[Tensor]:
        """In the order of the reduction: e_, then metrics and vectors by their first index."""

        def first_index(arguments: list[str]) -> int:
            return int(arguments[0].removeprefix("fdI"))

        metrics = sorted((arguments for name, arguments in calls if name == "d_"), key=first_index)
        vectors = sorted(([*arguments, name] for name, arguments in calls if name.startswith("fdK")), key=first_index)
        return [
            *(EpsilonTensor(self._slots(arguments)) for name, arguments in calls if name == "e_"),
            *(Metric(*self._slots(arguments)) for arguments in metrics),
            *(Component(*self._slots(reversed(arguments))) for arguments in vectors),
        ]

    def _line(self, ends: SpinLine, calls: list[tuple[str, list[str]]]) -> SpinLine:
        number = str(self._lines[ends.line])
        own = {name: arguments[1:] for name, arguments in calls if arguments[0] == number}
        chirality = None
        if "fdFive" in own:
            chirality = "g5_"
        elif "fdChiral" in own:
            chirality = f"g{own['fdChiral'][0]}_"
        return replace(ends, slots=self._slots(own["fdLine"]), chirality=chirality)


def _tied(text: str) -> str:
    return SUMMED_INDEX.sub(lambda match: f"N{int(match[0][1:-2]) + _TIED}_?", text)


def _with_indices_tied(function: StructureFactor) -> StructureFactor:
    return PassedFunction.read(_tied(str(function))) if isinstance(function, PassedFunction) else function


def _contracted_with_functions(functions: list[StructureFactor], tensors: list[Tensor]) -> Structure:
    """The product, where a metric or a vector that is summed with a function has gone into it: F(N) k(N) = F(k)."""
    replacements: dict[str, str] = {}
    kept: list[StructureFactor] = [*functions]
    for tensor in tensors:
        slots = slots_of(tensor)
        if isinstance(tensor, Metric | Component) and any(map(SUMMED_INDEX.fullmatch, slots)):
            other, summed = sorted(slots, key=lambda slot: bool(SUMMED_INDEX.fullmatch(slot)))
            replacements[summed] = other
        else:
            kept.append(tensor)
    return renumbered(
        Structure(SUMMED_INDEX.sub(lambda match: replacements.get(match[0], match[0]), Structure.of(kept)))
    )
