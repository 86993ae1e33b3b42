"""The residues that a result claims for its amplitudes."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from math import prod
from typing import assert_never

from flint import nmod

from ..algebra.arguments import line_count
from ..algebra.expression import evaluate
from ..algebra.rational import ONE, ZERO, Rational
from ..algebra.vector import Vector
from ..core import structure, tree
from ..core.model import Header, Layers, Master
from ..errors import InputError
from ..reading.amplitude import counted_terms
from ..reading.job.basis import basis_job
from ..reading.job.job import Job
from ..reading.job.sources import sources
from ..reading.job.state import declarations_of
from .colour import is_colour
from .integrand import Integrand
from .residues import function_residue

_CHIRALITIES = {None: (1, 0), "g5_": (0, 1), "g6_": (1, 1), "g7_": (1, -1)}  # the coefficients of 1 and gamma5
_PART = re.compile(rf"\b(hat|bar)_\(({structure.WORD.pattern})\)")
_PART_INDEX = "N0{}_?"  # a summed index that no structure has, since theirs start with N1_?


def basis_elements(job: Job, header: Header) -> dict[str, tree.Node]:
    """The elements of the job's basis by their names. Raises InputError if the result defines one otherwise."""
    for name, text in header.basis.items():
        if name not in job.basis:
            raise InputError(f"the result belongs to another job: this one has no {name} in its [basis]")
        if "".join(text.split()) != "".join(job.basis[name].split()):
            raise InputError(f"the result belongs to another job: its {name} is {text}, and not {job.basis[name]}")
    if not job.basis:
        return {}
    of_elements = basis_job(job)
    declarations = declarations_of(of_elements)
    return {
        source.name: tree.Sum(tuple(term.node for term in counted_terms(source, declarations)))
        for source in sources(of_elements)
    }


class Claims:
    """Evaluates a result at the point of an Integrand, with each master replaced by its residue."""

    def __init__(self, integrand: Integrand, elements: Mapping[str, tree.Node] | None = None) -> None:
        """`elements` are those of the job's basis, from `basis_elements`."""
        self._elements = elements or {}
        self._integrand, self._point = integrand, integrand.point
        declarations = integrand.declarations
        self._vectors = {**{name: Vector.named(name) for name in declarations.vectors}, **declarations.substitutions}
        self._values: dict[str, nmod] = {}
        self._vector_names = frozenset(self._vectors)
        self._structure = cache(self._structure_value)
        self._product = cache(self._product_value)

    def residues(self, layers: Layers, names: Collection[str], weight: nmod) -> dict[str, nmod]:
        """For each amplitude, `weight` times the residue of its masters, plus the value of its term without any."""
        for label, master in layers.masters.items():
            self._values[label] = weight * self._master(master)
        for label, text in layers.definitions:
            self._values[label] = self._scalar(text)
        return {
            name: sum((self._structure(key) * self._scalar(text) for key, text in parts.items()), self._point.zero)
            for name, parts in layers.amplitudes
            if name in names
        }

    def _scalar(self, text: str) -> nmod:
        return evaluate(text, self._variable, self._point.number)

    def _variable(self, name: str) -> nmod:
        if name not in self._values:
            left, _, right = name.partition(".")
            if left in self._vectors and right in self._vectors:
                self._values[name] = self._point.dot(*(self._point.vector(self._vectors[v]) for v in (left, right)))
            else:
                self._values[name] = self._point.symbol(name)
        return self._values[name]

    def _master(self, master: Master) -> nmod:
        """The name tells the function: C0012 has three lines, one pair of zeros, and the momenta 1 and 2."""
        digits = [int(digit) for digit in master.name[1:]]
        arguments = [self._scalar(argument) for argument in master.arguments]
        raised = [digit for digit in digits if digit]
        return function_residue(line_count(master.name), digits.count(0) // 2, raised, arguments, self._point)

    def _structure_value(self, whole: structure.Structure) -> nmod:
        """Structures far outnumber their factors, so a `k(mu)` or `d_(mu,nu)` that stands apart is evaluated once.

        It stands apart if none of its indices is summed with another factor.
        """
        words = structure.WORD.findall(whole)
        apart, linked = [], []
        for factor in whole.factors(self._vector_names):
            match factor:
                case structure.Component(left, right) | structure.Metric(left, right):
                    names = [structure.slot_part(slot)[1] for slot in (left, right)]
                    is_apart = all(name in self._vectors or words.count(name) == 1 for name in names)
                case (
                    structure.EpsilonTensor()
                    | structure.PassedFunction()
                    | structure.SpinLine()
                    | structure.NamedStructure()
                ):
                    is_apart = False
                case _:
                    assert_never(factor)
            if is_apart:
                apart.append(self._product((factor,)))
            else:
                linked.append(factor)
        return prod(apart, start=self._product(tuple(linked)))

    def _product_value(self, factors: tuple[structure.StructureFactor, ...]) -> nmod:
        projectors: list[tree.Node] = []
        nodes = [node for factor in factors for node in self._nodes(factor, projectors)]
        if any(isinstance(factor, structure.NamedStructure) for factor in factors):  # an element may be a sum
            return self._integrand.value([tree.Product((*nodes, *projectors))])
        return self._integrand.number([*nodes, *projectors])

    def _nodes(self, factor: structure.StructureFactor, projectors: list[tree.Node]) -> Iterator[tree.Node]:
        """A factor as the reader would have given it, so that the integrand's own algebra evaluates it.

        Each `hat_(x)` or `bar_(x)` becomes a new summed index, and adds the metric from that to x to `projectors`.
        """

        def new_index(found: re.Match[str]) -> str:
            name = _PART_INDEX.format(len(projectors))
            projectors.append(
                tree.SplitMetric("hat" if found[1] == "hat" else "bar", tree.Index(name), self._slot(found[2]))
            )
            return name

        def slot(text: str) -> tree.Slot:
            return self._slot(_PART.sub(new_index, text))

        match factor:
            case structure.Component(left, right) | structure.Metric(left, right):
                yield tree.Dot(slot(left), slot(right))
            case structure.EpsilonTensor(slots):
                a, b, c, d = map(slot, slots)
                yield tree.Epsilon((a, b, c, d))
            case structure.NamedStructure(name):
                if name not in self._elements:
                    raise InputError(f"the result belongs to another job: this one has no {name} in its [basis]")
                yield self._elements[name]
            case structure.PassedFunction():
                yield self._function(_PART.sub(new_index, str(factor)))
            case structure.SpinLine(line, left_end, slots, chirality, right_end):
                yield from (self._spinor(line, spinor) for spinor in (left_end, right_end) if spinor)
                yield from (tree.Gamma(line, slot(name)) for name in slots)
                yield tree.Chirality(line, *_CHIRALITIES[chirality])
            case _:
                assert_never(factor)

    def _slot(self, name: str) -> tree.Slot:
        return self._vectors[name] if name in self._vectors else tree.Index(name)

    def _function(self, text: str) -> tree.Function:
        """The function cut at its indices, as the tree holds it."""
        if is_colour(text, self._integrand.declarations):
            return tree.Function((text,), ())
        declared = self._integrand.declarations.indices
        found = [word for word in structure.WORD.finditer(text) if word[0] in declared or word[0].endswith("?")]
        starts, ends = [0, *(word.end() for word in found)], [*(word.start() for word in found), len(text)]
        pieces = tuple(text[start:end] for start, end in zip(starts, ends, strict=True))
        return tree.Function(pieces, tuple(tree.Index(word[0]) for word in found))

    def _spinor(self, line: int, spinor: structure.LineEnd) -> tree.Spinor:
        linear, mass = (evaluate(text, Rational.variable, Rational.of) for text in (spinor.momentum, spinor.mass))
        momentum = Vector()
        for name, vector in self._vectors.items():
            momentum += vector * linear.substitute({**dict.fromkeys(self._vectors, ZERO), name: ONE})
        return tree.Spinor(line, spinor.kind, momentum, mass)  # type: ignore[arg-type]
