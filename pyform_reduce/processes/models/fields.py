"""Polynomials in fields, in which a Lagrangian is written, and the Feynman rules that follow from them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, permutations
from typing import NamedTuple

from .coupling import IMAGINARY, ONE, ZERO, Coupling
from .records import Particle, VertexStructure, VertexTensor


class FieldFactor(NamedTuple):
    """The field that annihilates a particle, with its indices and derivatives. A repeated index is summed."""

    particle: Particle
    lorentz: str = ""
    colour: str = ""
    derivatives: tuple[str, ...] = ()


class ConstantFactor(NamedTuple):
    """`gamma(mu)`, `gamma5()`, `T(a,i,j)` or `f(a,b,c)`."""

    head: str
    indices: tuple[str, ...] = ()


Factors = tuple[FieldFactor | ConstantFactor, ...]


@dataclass(frozen=True)
class Fields:
    """A sum of products of fields. The factors keep their order, and a barred fermion or ghost stands first."""

    terms: tuple[tuple[Factors, Coupling], ...] = ()

    @staticmethod
    def of(value: Fields | Coupling | int | Fraction) -> Fields:
        """A constant as a polynomial."""
        return value if isinstance(value, Fields) else Fields((((), Coupling.of(value)),))

    def __add__(self, other: Fields | Coupling | int) -> Fields:
        return total([self, Fields.of(other)])

    def __neg__(self) -> Fields:
        return Fields(tuple((factors, -coupling) for factors, coupling in self.terms))

    def __sub__(self, other: Fields | Coupling | int) -> Fields:
        return self + -Fields.of(other)

    def __mul__(self, other: Fields | Coupling | int | Fraction) -> Fields:
        return Fields(tuple((a + b, x * y) for a, x in self.terms for b, y in Fields.of(other).terms))

    def __rmul__(self, other: Coupling | int | Fraction) -> Fields:
        return self * other

    def __truediv__(self, other: Coupling | int) -> Fields:
        return self * (ONE / other)


def total(summands: Iterable[Fields]) -> Fields:
    """The sum, with equal products collected."""
    terms: dict[Factors, Coupling] = {}
    for summand in summands:
        for factors, coupling in summand.terms:
            terms[factors] = terms[factors] + coupling if factors in terms else coupling
    return Fields(tuple(term for term in terms.items() if term[1]))


def field_of(particle: Particle, lorentz: str = "", colour: str = "") -> Fields:
    """The field of a particle. That of an antifermion is the barred one."""
    return Fields((((FieldFactor(particle, lorentz, colour if particle.colour != 1 else ""),), ONE),))


def constant(head: str, *indices: str) -> Fields:
    """A Dirac matrix or a colour tensor."""
    return Fields((((ConstantFactor(head, indices),), ONE),))


def partial(index: str, fields: Fields) -> Fields:
    """The derivative, by the product rule."""
    terms = []
    for factors, coupling in fields.terms:
        for n, factor in enumerate(factors):
            if isinstance(factor, FieldFactor):
                derived = factor._replace(derivatives=(*factor.derivatives, index))
                terms.append(((*factors[:n], derived, *factors[n + 1 :]), coupling))
    return Fields(tuple(terms))


def dagger(fields: Fields) -> Fields:
    """The Hermitian conjugate for real parameters, and for a fermion its Dirac conjugate. There may be no `T`."""
    terms = []
    for factors, coupling in fields.terms:
        conjugates = [f._replace(particle=f.particle.anti()) if isinstance(f, FieldFactor) else f for f in factors]
        sign = (-1) ** factors.count(ConstantFactor("gamma5"))
        terms.append((tuple(reversed(conjugates)), coupling.conjugate() * sign))
    return Fields(tuple(terms))


def feynman_rules(lagrangian: Fields) -> dict[tuple[str, ...], dict[VertexStructure, Coupling]]:
    """i times the derivative of the action by each set of fields, with -i p for a derivative of an inflowing field."""
    rules: dict[tuple[str, ...], dict[VertexStructure, Coupling]] = {}
    for factors, coupling in lagrangian.terms:
        fields = [factor for factor in factors if isinstance(factor, FieldFactor)]
        constants = [factor for factor in factors if isinstance(factor, ConstantFactor)]
        names = tuple(sorted(field.particle.name for field in fields))
        value = IMAGINARY * coupling * (-IMAGINARY) ** sum(len(field.derivatives) for field in fields)
        rule = rules.setdefault(names, {})
        for slots in permutations(fields):
            if tuple(field.particle.name for field in slots) == names:
                sign, structure = _structure(slots, constants)
                rule[structure] = rule.get(structure, ZERO) + (value if sign > 0 else -value)
    return {names: {structure: c for structure, c in rule.items() if c} for names, rule in rules.items()}


def _structure(slots: tuple[FieldFactor, ...], constants: list[ConstantFactor]) -> tuple[int, VertexStructure]:
    """The tensors of one term, with its fields in these slots, and the sign from bringing them into a fixed order."""
    index_of: dict[str, int] = {}
    lorentz, colour = [], []
    for slot, field in enumerate(slots):
        if field.lorentz and index_of.setdefault(field.lorentz, slot) != slot:
            lorentz.append(VertexTensor("metric", (index_of[field.lorentz], slot)))
        if field.colour and index_of.setdefault(field.colour, slot) != slot:
            pair = (slot, index_of[field.colour]) if field.particle.colour == -3 else (index_of[field.colour], slot)
            colour.append(VertexTensor("dA" if field.particle.colour == 8 else "dF", pair))
    summed: Iterator[int] = count(-1, -1)

    def index(name: str) -> int:
        if name not in index_of:
            index_of[name] = next(summed)
        return index_of[name]

    for slot, field in enumerate(slots):
        lorentz += [VertexTensor("momentum", (index(name), slot)) for name in field.derivatives]
    sign, gamma5 = 1, False
    gammas: list[int] = []
    for head, names in constants:
        indices = tuple(map(index, names))
        if head == "gamma5":
            gamma5 = not gamma5
        elif head == "gamma":
            gammas += indices
            sign *= -1 if gamma5 else 1
        elif head == "f":
            a, b, c = indices
            sign *= 1 if (b - a) * (c - b) * (c - a) > 0 else -1
            colour.append(VertexTensor(head, tuple(sorted(indices))))
        else:
            colour.append(VertexTensor(head, indices))
    return sign, VertexStructure(tuple(sorted(colour)), tuple(sorted(lorentz)), tuple(gammas), gamma5)
