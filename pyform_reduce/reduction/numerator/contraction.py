"""A numerator, expanded by FORM and joined with the reduced integrals of its family.

Open indices of q go by eq. (5): the integral is reduced with q.a in their place, and the derivatives with respect to
a are taken afterwards, by a second FORM program (`tensors.py`).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache, cached

from ...algebra.graph import Graph, NodeId, Term
from ...algebra.rational import ONE
from ...formlink import output
from ...formlink.session import FormSession
from .. import drivers
from ..context import Context
from ..integrals.monomials import MonomialTerm, polynomial
from ..integrals.solver import Integrals
from ..integrals.steps import AUXILIARY, FIRST_VECTOR, Integral
from .encoding import Numerator
from .expansion import FormPolynomials, ValueTerm, node_of_terms
from .prefactors import FunctionProduct, Prefactor
from .programs import NumeratorProgram, program_of
from .structures import structure_texts
from .tensors import OpenTensor, images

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


def expand(numerator: Numerator, context: Context) -> Expanded:
    """Takes traces, contracts indices and cancels what it can against the lines."""
    program = program_of(numerator, context.options.chiral)
    terms = []
    polynomials = _run(repr(program), program, context.session).polynomials
    constants, squares = numerator.names.constants.things, context.kinematics.declarations.roots
    coefficients = polynomials.insides(context.graph, constants, squares)
    for outside, coefficient in zip(polynomials.outsides, coefficients, strict=True):
        structure, integral = _read_outside(outside, numerator)
        terms.append(ExpandedTerm(structure, integral, coefficient))
    return Expanded(terms, program)


def contributions(
    expanded: Expanded, numerator: Numerator, integrals: Integrals, context: Context
) -> Iterator[Contribution]:
    """The terms with their integrals reduced, and with the open indices of q on metrics and external vectors."""
    graph, squares = context.graph, context.kinematics.declarations.roots
    found: dict[_FormShare, list[Term]] = {}
    tensors: list[OpenTensor] = []
    values: list[tuple[bool, NodeId]] = []  # for each tensor: whether it depends on the scheme, and its coefficient
    for (factors, slots, depends_on_scheme), terms in _by_structure(expanded, integrals).items():
        for monomial, node in polynomial(graph, terms).items():
            if slots:
                tensors.append(OpenTensor(factors, slots, monomial))
                values.append((depends_on_scheme, node))
            else:
                found.setdefault((factors, depends_on_scheme), []).append((node,))
    if tensors:
        nodes: dict[tuple[ValueTerm, ...], NodeId] = {}
        distributed = images(tensors, expanded.program, numerator.names, context)
        for image, (depends_on_scheme, node) in zip(distributed, values, strict=True):
            for factors, coefficient in image:
                if coefficient not in nodes:
                    nodes[coefficient] = node_of_terms(graph, coefficient, squares)
                found.setdefault((factors, depends_on_scheme), []).append((nodes[coefficient], node))
    return _with_prefactor({share: graph.add(terms) for share, terms in found.items()}, numerator, context)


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


class _Remembered(NamedTuple):
    polynomials: FormPolynomials
    size: int  # with its key, in operations


@cached(LRUCache(_REMEMBERED_OPERATIONS, getsizeof=lambda run: run.size), key=lambda key, *_: key, lock=Lock())
def _run(key: str, program: NumeratorProgram, session: FormSession) -> _Remembered:
    """FORM runs a program once for all the amplitudes that give its key."""
    polynomials = FormPolynomials(session.run(drivers.render("numerator.frm.j2", p=program)))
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
