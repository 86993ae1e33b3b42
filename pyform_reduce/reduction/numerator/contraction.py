"""A numerator, expanded by FORM and joined with the reduced integrals of its family."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ...algebra.graph import Term
from ...algebra.rational import ONE
from ...support.memo import Memo
from .. import drivers
from ..context import Context
from ..integrals.solver import Integrals
from ..integrals.steps import AUXILIARY, FIRST_VECTOR, Integral
from ..integrals.tables import monomial_text, polynomial
from .encoding import Numerator
from .expansion import FormPolynomials
from .programs import CLOSED, closed_part, open_part
from .structures import structure_text

_EXPANSIONS: Memo[str, FormPolynomials] = Memo(1_000_000)
_BYTES_PER_OPERATION = 200


@dataclass(frozen=True)
class FormStructure:
    """In FORM's names."""

    factors: tuple[str, ...]
    slots: tuple[str, ...]  # the indices that q has
    depends_on_scheme: bool


@dataclass(frozen=True)
class Expanded:
    """Each term is a structure times an integral times the node of a coefficient."""

    terms: list[tuple[FormStructure, Integral, int]]
    program: dict[str, object]  # the values for the templates


def expand(numerator: Numerator, context: Context) -> Expanded:
    """Takes traces, contracts indices and cancels what it can against the lines."""
    program = closed_part(numerator)
    program |= CLOSED if numerator.is_closed else open_part(numerator, context.options.chiral)
    program |= numerator.names.counts()
    expansion = _run("numerator.frm.j2", program, context)
    insides = expansion.insides(context.graph, numerator.names.constants.things, context.kinematics.declarations.roots)
    brackets = zip(expansion.outsides, insides, strict=True)
    return Expanded([(*_read(outside, numerator), node) for outside, node in brackets], program)


def contributions(
    expanded: Expanded, numerator: Numerator, integrals: Integrals, context: Context
) -> Iterator[tuple[str, bool, Term]]:
    """The text of a structure, whether this term of it depends on the scheme, and the term."""
    kept = [term for term in expanded.terms if term[2]]
    values = integrals.values([integral for _, integral, _ in kept])
    groups: dict[FormStructure, list[tuple[int, Term]]] = {}
    for structure, integral, coefficient in kept:
        groups.setdefault(structure, []).extend((m, (coefficient, node)) for m, node in values[integral].items())
    tagged: list[tuple[bool, int]] = []
    tensors = []
    for structure, terms in groups.items():
        monomials = []
        for monomial, node in polynomial(context.graph, terms).items():
            if structure.slots:
                monomials.append((len(tagged), monomial_text(monomial)))
                tagged.append((structure.depends_on_scheme, node))
            else:
                text, scale = _named(structure.factors, numerator, context)
                yield text, structure.depends_on_scheme, (*scale, node)
        if monomials:
            tensors.append(("*".join([*structure.factors, f"Slots({','.join(structure.slots)})"]), monomials))
    if tensors:
        expansion = _run("tensors.frm.j2", expanded.program | {"tensors": tensors}, context)
        insides = expansion.insides(
            context.graph, numerator.names.constants.things, context.kinematics.declarations.roots
        )
        for outside, inside in zip(expansion.outsides, insides, strict=True):
            scheme, node = next(tagged[int(factor[4:-1])] for factor in outside if factor.startswith("Tag"))
            factors = (factor for factor in outside if not factor.startswith("Tag"))
            text, scale = _named(factors, numerator, context)
            yield text, scheme, (*scale, inside, node)


def loop_free_contributions(
    expanded: Expanded, numerator: Numerator, context: Context
) -> Iterator[tuple[str, bool, Term]]:
    """The same as `contributions`, for terms that have no integral."""
    for structure, _, coefficient in expanded.terms:
        text, scale = _named(structure.factors, numerator, context)
        yield text, structure.depends_on_scheme, (*scale, coefficient)


def _named(factors: Iterable[str], numerator: Numerator, context: Context) -> tuple[str, Term]:
    """The text of a structure, and what its roots add to its coefficient."""
    text, scale = structure_text(factors, numerator.names)
    return text, () if scale is ONE else (context.graph.rational(scale),)


def _run(template: str, program: dict[str, object], context: Context) -> FormPolynomials:
    key = repr(program)
    expansion = _EXPANSIONS.find(key)
    if expansion is None:
        expansion = FormPolynomials(context.session.run(drivers.render(template, p=program)))
        _EXPANSIONS.keep(key, expansion, len(expansion) + len(key) // _BYTES_PER_OPERATION)
    return expansion


def _read(outside: list[str], numerator: Numerator) -> tuple[FormStructure, Integral]:
    names = numerator.names
    factors, slots, scheme = [], [], False
    shift, powers, probes = 0, [0] * len(numerator.family.masses), []
    for factor in outside:
        base, exponent = drivers.power(factor)
        if base.startswith("Den"):
            powers[names.lines[base[3:]]] = -exponent
        elif base[0] == "Z":
            probes += [FIRST_VECTOR + names.kinematics.positions[names.probes[base[1:]]]] * exponent
        elif base.startswith("Slots"):
            slots = drivers.call(base)[1]
        elif base == "Dplus":
            shift = exponent
        elif base == "Scheme":
            scheme = True
        else:
            factors.append(factor)
    integral = Integral(shift, tuple(powers), (AUXILIARY,) * len(slots) + tuple(sorted(probes)))
    return FormStructure(tuple(factors), tuple(slots), scheme), integral
