"""The trace basis: products of traces and chains of generators, with open indices only. For general N it is free."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from math import prod
from typing import NamedTuple

from flint import fmpq

from ...algebra.rational import variable_order
from ...errors import InputError
from ...formlink import output
from .products import ADJOINT, COLUMN, ROW


class GeneratorChain(NamedTuple):
    """The element (row, column) of a product of generators. With none it is dF_."""

    row: str
    column: str
    generators: tuple[str, ...]


class TraceProduct(NamedTuple):
    """An element of the basis. Build one with `of`. A cycle of two indices stands for dA_, a longer one for tr_."""

    cycles: tuple[tuple[str, ...], ...]
    chains: tuple[GeneratorChain, ...]

    @staticmethod
    def of(cycles: Iterable[tuple[str, ...]], chains: Iterable[GeneratorChain]) -> TraceProduct:
        """The product in its one form: each cycle starts at its least index, dF_ is symmetric, and all is sorted."""
        turned = []
        for cycle in cycles:
            start = cycle.index(min(cycle, key=variable_order))
            turned.append(cycle[start:] + cycle[:start])
        ordered = []
        for chain in chains:
            if not chain.generators and chain.row != ROW:
                row, column = sorted((chain.row, chain.column), key=variable_order)
                chain = GeneratorChain(row, column, ())
            ordered.append(chain)
        turned.sort(key=lambda cycle: (-len(cycle), variable_order(cycle[0])))
        ordered.sort(key=lambda chain: (chain.row == ROW, not chain.generators, variable_order(chain.row)))
        return TraceProduct(tuple(turned), tuple(ordered))


def read_element(factors: Iterable[str], open_names: Mapping[str, str]) -> TraceProduct:
    """The element that FORM's factors stand for. Refuses a product that the basis cannot express."""
    cycles, chains = [], []
    for factor in factors:
        head, numbers = output.call(factor)
        if not all(number in open_names for number in numbers):
            raise InputError(
                "a summed colour index joins two rows or two columns of generators, which transposes one of them: "
                "write each product as T_(a,i,k)*T_(b,k,j)"
            )
        indices = tuple(open_names[number] for number in numbers)
        if head == "ColourTr" or numbers[0].startswith(ADJOINT):
            cycles.append(indices)
        elif head == "d_" and {*indices} == {ROW, COLUMN}:
            continue  # the unit matrix, which is not written
        elif (ROW in indices) != (COLUMN in indices):
            raise InputError(
                "a summed colour index joins an open matrix T_(a) to a generator with fundamental indices: "
                "give the open matrices their indices too, as in T_(a,i,j)"
            )
        else:
            chains.append(GeneratorChain(indices[0], indices[1], indices[2:]))
    return TraceProduct.of(cycles, chains)


class SpeltTerm(NamedTuple):
    """number * i^i_power * the structure with this text, which is empty for 1."""

    text: str
    number: fmpq
    i_power: int


def spelt(element: TraceProduct, has_dsym: bool) -> Iterator[SpeltTerm]:
    """The element as a sum of structures."""
    chains = [text for chain in element.chains for text in _chain_texts(chain)]
    for choice in product(*(_cycle_terms(cycle, has_dsym) for cycle in element.cycles)):
        yield SpeltTerm(
            "*".join([term.text for term in choice] + chains),
            prod((term.number for term in choice), start=fmpq(1)),
            sum(term.i_power for term in choice),
        )


def _cycle_terms(cycle: tuple[str, ...], has_dsym: bool) -> list[SpeltTerm]:
    """A trace of three is written by tr T^a T^b T^c = (d^abc + i f^abc)/4."""
    if len(cycle) != 3:
        head = "dA_" if len(cycle) == 2 else "tr_"
        return [SpeltTerm(f"{head}({','.join(cycle)})", fmpq(1), i_power=0)]
    ascending = tuple(sorted(cycle, key=variable_order))
    sign = 1 if cycle == ascending else -1
    terms = [SpeltTerm(f"f_({','.join(ascending)})", fmpq(sign, 4), i_power=1)]
    if has_dsym:
        terms.append(SpeltTerm(f"dsym_({','.join(ascending)})", fmpq(1, 4), i_power=0))
    return terms


def _chain_texts(chain: GeneratorChain) -> list[str]:
    if chain.row == ROW:
        return [f"T_({index})" for index in chain.generators]
    head = "T_" if chain.generators else "dF_"
    return [f"{head}({','.join([*chain.generators, chain.row, chain.column])})"]
