"""A numerator, expanded by FORM and joined with the reduced integrals of its family.

Open indices of q go by eq. (5): the integral is reduced with q.a in their place, and the derivatives with respect to
a are taken afterwards, by a second FORM program.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache, cached

from ...algebra.graph import Graph, NodeId, Term
from ...algebra.rational import ONE
from ...formlink import output
from ...formlink.session import FormSession
from .. import drivers
from ..context import Context
from ..integrals.monomials import MonomialTerm, monomial_text, polynomial
from ..integrals.solver import Integrals
from ..integrals.steps import AUXILIARY, FIRST_VECTOR, Integral
from .encoding import Numerator
from .expansion import FormPolynomials
from .prefactors import FunctionProduct, Prefactor
from .programs import NumeratorProgram, program_of
from .structures import structure_texts

_REMEMBERED_OPERATIONS = 1_000_000
_BYTES_PER_OPERATION = 200

Contribution = tuple[str, bool, Term]
"""The text of a structure, whether this term of it depends on the scheme, and the term."""

_FormShare = tuple[tuple[str, ...], bool]
"""The factors of a structure in FORM's names, and whether these terms of it depend on the scheme."""


class FormStructure(NamedTuple):
    """A structure in FORM's names."""

    factors: tuple[str, ...]
    slots: tuple[str, ...]  # the indices that q has
    depends_on_scheme: bool


class ExpandedTerm(NamedTuple):
    """The product of these three."""

    structure: FormStructure
    integral: Integral
    coefficient: NodeId


class Expanded(NamedTuple):
    """A numerator after its algebra, and the program that did it."""

    terms: list[ExpandedTerm]
    program: NumeratorProgram


class _OpenTensor(NamedTuple):
    """A structure with Slots, times a polynomial in a whose coefficients FORM sees only as Tag(n)."""

    structure: str
    monomials: list[tuple[int, str]]  # the tag and the text of each


def expand(numerator: Numerator, context: Context) -> Expanded:
    """Takes traces, contracts indices and cancels what it can against the lines."""
    program = program_of(numerator, context.options.chiral)
    terms = []
    for outside, coefficient in _brackets("numerator.frm.j2", program, (), numerator, context):
        structure, integral = _read_outside(outside, numerator)
        terms.append(ExpandedTerm(structure, integral, coefficient))
    return Expanded(terms, program)


def contributions(
    expanded: Expanded, numerator: Numerator, integrals: Integrals, context: Context
) -> Iterator[Contribution]:
    """The terms with their integrals reduced, and with the open indices of q on metrics and external vectors."""
    found: dict[_FormShare, list[Term]] = {}
    tagged: list[tuple[bool, NodeId]] = []  # for each tag: whether it depends on the scheme, and its value
    tensors = []
    for structure, terms in _by_structure(expanded, integrals).items():
        monomials = []
        for monomial, node in polynomial(context.graph, terms).items():
            if structure.slots:
                monomials.append((len(tagged), monomial_text(monomial)))
                tagged.append((structure.depends_on_scheme, node))
            else:
                found.setdefault((structure.factors, structure.depends_on_scheme), []).append((node,))
        if monomials:
            slots = f"Slots({','.join(structure.slots)})"
            tensors.append(_OpenTensor("*".join([*structure.factors, slots]), monomials))
    if tensors:
        for outside, inside in _brackets("tensors.frm.j2", expanded.program, tensors, numerator, context):
            (tag,) = [factor for factor in outside if factor.startswith("Tag")]
            _, (number,) = output.call(tag)
            depends_on_scheme, node = tagged[int(number)]
            factors = tuple([factor for factor in outside if factor != tag])
            found.setdefault((factors, depends_on_scheme), []).append((inside, node))
    return _with_prefactor({share: context.graph.add(terms) for share, terms in found.items()}, numerator, context)


def loop_free_contributions(expanded: Expanded, numerator: Numerator, context: Context) -> Iterator[Contribution]:
    """The same as `contributions`, for terms that have no integral."""
    sums = {(structure.factors, structure.depends_on_scheme): node for structure, _, node in expanded.terms}
    return _with_prefactor(sums, numerator, context)


def _by_structure(expanded: Expanded, integrals: Integrals) -> dict[FormStructure, list[MonomialTerm]]:
    """Coefficient times reduced integral, for the terms of each structure."""
    nonzero = [term for term in expanded.terms if term.coefficient]
    values = integrals.solve([term.integral for term in nonzero])
    groups: dict[FormStructure, list[MonomialTerm]] = {}
    for structure, integral, coefficient in nonzero:
        group = groups.setdefault(structure, [])
        for monomial, node in values[integral].items():
            group.append((monomial, (coefficient, node)))
    return groups


def _with_prefactor(
    sums: Mapping[_FormShare, NodeId], numerator: Numerator, context: Context
) -> Iterator[Contribution]:
    """Each sum times the numerator's prefactor, on structures in the user's names."""
    graph = context.graph
    weights = _weights(numerator.prefactor, graph)
    for (factors, depends_on_scheme), node in sums.items():
        texts = structure_texts(factors, numerator.names, weights) if node else ()
        for (text, scale), weight in zip(texts, weights.values(), strict=False):
            yield text, depends_on_scheme, (*weight, node) if scale is ONE else (graph.rational(scale), *weight, node)


def _weights(prefactor: Prefactor | None, graph: Graph) -> dict[FunctionProduct, Term]:
    """What multiplies each product of functions in the prefactor."""
    if prefactor is None:
        return {FunctionProduct(): ()}
    terms: dict[FunctionProduct, list[Term]] = {}
    for (functions, scalars), number in prefactor.items():
        terms.setdefault(functions, []).append((graph.constant(number), graph.multiply(*map(graph.rational, scalars))))
    return {functions: (graph.add(products),) for functions, products in terms.items()}


def _brackets(
    template: str, program: NumeratorProgram, tensors: Sequence[_OpenTensor], numerator: Numerator, context: Context
) -> Iterator[tuple[list[str], NodeId]]:
    """For each bracket that the program writes: the factors outside, and the value of the inside for this numerator."""
    key = repr((program, tensors))
    polynomials = _run(key, template, program, tensors, context.session).polynomials
    insides = polynomials.insides(
        context.graph, numerator.names.constants.things, context.kinematics.declarations.roots
    )
    return zip(polynomials.outsides, insides, strict=True)


class _Remembered(NamedTuple):
    polynomials: FormPolynomials
    size: int  # with its key, in operations


@cached(LRUCache(_REMEMBERED_OPERATIONS, getsizeof=lambda run: run.size), key=lambda key, *_: key, lock=Lock())
def _run(
    key: str, template: str, program: NumeratorProgram, tensors: Sequence[_OpenTensor], session: FormSession
) -> _Remembered:
    """FORM runs a program once for all the amplitudes that give its key."""
    polynomials = FormPolynomials(session.run(drivers.render(template, p=program, tensors=tensors)))
    return _Remembered(polynomials, len(polynomials) + len(key) // _BYTES_PER_OPERATION)


def _read_outside(outside: list[str], numerator: Numerator) -> tuple[FormStructure, Integral]:
    """Tells the factors of the integral from those of the structure."""
    names = numerator.names
    factors: list[str] = []
    slots: list[str] = []
    probes: list[int] = []
    powers = [0] * len(numerator.family.masses)
    shift, depends_on_scheme = 0, False
    for factor in outside:
        base, exponent = output.power(factor)
        if base.startswith("Den"):
            powers[names.lines[base[3:]]] = -exponent
        elif base[0] == "Z":
            vector = names.probes[base[1:]]
            probes += [FIRST_VECTOR + names.kinematics.positions[vector]] * exponent
        elif base.startswith("Slots"):
            _, slots = output.call(base)
        elif base == "Dplus":
            shift = exponent
        elif base == "Scheme":
            depends_on_scheme = True
        else:
            factors.append(factor)
    integral = Integral(shift, tuple(powers), (AUXILIARY,) * len(slots) + tuple(sorted(probes)))
    return FormStructure(tuple(factors), tuple(slots), depends_on_scheme), integral
