"""Sums over colours: the matrices <c|c'> and <c|T_i.T_j|c'> between colour structures. FORM does the algebra."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import NamedTuple

from ...algebra.rational import Rational
from ...api.reduction import reduce
from ...api.result import layers_of
from ...core.structure import PassedFunction, is_colour_matrix
from ...reading.job.job import Job
from ...transforms.relations import read_rational

ColourStructure = tuple[PassedFunction, ...]
ColourEntries = Mapping[tuple[int, int], Rational]
"""The entries on and above the diagonal of a Hermitian matrix, without zeros."""


class ColourCharge(NamedTuple):
    """A coloured particle by its open index. Its representation is 3, -3 or 8, as that of an outgoing particle."""

    label: str
    representation: int


@lru_cache(maxsize=256)
def colour_matrix(
    structures: tuple[ColourStructure, ...], n: str, charges: tuple[ColourCharge, ...] = ()
) -> ColourEntries:
    """The sum over all indices of conjugate(structure) * structure', for SU(n).

    With two charges, T_i.T_j stands between them.
    """
    if not any(structures):
        return {(0, 0): Rational.of(1)}
    closed = _with_closed_matrices(structures)
    names = {index: f"c{k}" for k, index in enumerate(dict.fromkeys(i for c in closed for f in c for i in f.arguments))}
    before = names | {charge.label: f"{names[charge.label]}x" for charge in charges}
    operator = [_generator(charge, names[charge.label], before[charge.label]) for charge in charges]
    terms = []
    for row, column in combinations_with_replacement(range(len(closed)), 2):
        left = [_renamed(_conjugate(factor), names) for factor in closed[row]]
        right = [_renamed(factor, before) for factor in closed[column]]
        terms.append("*".join([f"entry(k{row}_{column})", *left, *operator, *right]))
    job = Job({"matrix": "+".join(terms)}, vectors=[], indices=[], colour=int(n) if n.isdigit() else "N")
    layers = layers_of(reduce(job, coefficients="layered", workers=1, cache=False))
    known = {"N": read_rational(n)}
    for label, text in layers.definitions:
        known[label] = read_rational(text).substitute(known)
    matrix = {}
    for structure, text in dict(layers.amplitudes)["matrix"].items():
        row, column = map(int, structure.removeprefix("entry(k").removesuffix(")").split("_"))
        matrix[row, column] = read_rational(text).substitute(known)
    return matrix


def _with_closed_matrices(structures: Sequence[ColourStructure]) -> list[ColourStructure]:
    """Open matrices T_(a) become a chain with a row and a column. A structure that has none has the unit matrix."""
    if not any(is_colour_matrix(factor) for structure in structures for factor in structure):
        return list(structures)
    closed = []
    for structure in structures:
        adjoint = [factor.arguments[0] for factor in structure if is_colour_matrix(factor)]
        chain = PassedFunction("T_" if adjoint else "dF_", (*adjoint, "row_", "column_"))
        closed.append((*(factor for factor in structure if not is_colour_matrix(factor)), chain))
    return closed


def _conjugate(factor: PassedFunction) -> PassedFunction:
    """Generators are Hermitian, so a product of them is reversed. The other objects are real."""
    if factor.name == "T_":
        *adjoint, row, column = factor.arguments
        return PassedFunction("T_", (*reversed(adjoint), column, row))
    return PassedFunction("tr_", factor.arguments[::-1]) if factor.name == "tr_" else factor


def _renamed(factor: PassedFunction, names: Mapping[str, str]) -> str:
    return str(PassedFunction(factor.name, tuple(names[index] for index in factor.arguments)))


def _generator(charge: ColourCharge, after: str, before: str) -> str:
    """The charge T^g of Catani and Seymour: T^g for a quark, minus its transpose for an antiquark, i f for a gluon."""
    if charge.representation == 8:
        return f"i_*f_({after},g,{before})"
    return f"T_(g,{after},{before})" if charge.representation == 3 else f"(-1)*T_(g,{before},{after})"
