"""The series of a result: its masters as atoms, one expansion after another, and the atoms in SymPy."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ...algebra.arguments import line_count
from ...algebra.explicit import NO_MASTER
from ...core.layer_text import DIMENSIONS
from ...core.model import Layers
from ...core.stages import STAGES
from ...core.structure import Structure
from ...errors import InputError
from ..collected import Collected
from ..expansion import Expansions, in_powers_of_ep, master_coefficients
from ..symbols import NamedSymbols, rational_of
from ..tidy import Collector
from .atoms import AtomForms, BoxAtom
from .expansion import ScaleExpansion
from .factors import ScaleFactors
from .leading import leading_form
from .masters import LOWEST_ORDER, master_in_atoms
from .requests import UNIT, SeriesRequest, scales_in, weights_in
from .signs import Signs
from .truncated import NoExpansionError


@dataclass(frozen=True)
class SeriesOrder:
    """An atom that stands for 1, and marks the terms with these powers of t in the expansions."""

    powers: tuple[int, ...]


def expanded(
    layers: Layers, requests: Sequence[SeriesRequest], symbols: NamedSymbols, collector: Collector
) -> Expansions:
    """Each amplitude through ep^0 and the requested orders. Raises InputError, which names what has no series."""
    texts = list(dict.fromkeys(text for _, entries in layers.amplitudes for text in entries.values()))
    maker = _SeriesMaker(layers, requests, symbols, collector)
    shift = -1 if STAGES[layers.header.stage].is_pole else 0
    coefficients = dict(zip(texts, master_coefficients(layers, texts), strict=True))
    known: dict[Any, dict[int, Collected]] = {}  # many structures share an expression
    expansions: Expansions = {}
    for name, entries in layers.amplitudes:
        expansions[name] = {}
        for written, text in entries.items():
            structure, factor = maker.without_functions(written)
            key = text, frozenset(factor.terms.items())
            if key not in known:
                known[key] = maker.orders(coefficients[text], factor)
            # Structures that differed only in their functions of a scale are added.
            total = expansions[name].setdefault(structure, {})
            for order, value in known[key].items():
                total[order + shift] = total.get(order + shift, Collected.of(0)) + value
    return expansions


def by_order(series: Collected) -> list[Collected]:
    """The terms of a series from `expanded`, the leading one first."""
    parts: dict[tuple[int, ...], dict[Any, Any]] = {}
    for atoms, coefficient in series.terms.items():
        (mark,) = (atom for atom, _ in atoms if isinstance(atom, SeriesOrder))
        parts.setdefault(mark.powers, {})[atoms - {(mark, 1)}] = coefficient
    return [Collected(parts[powers]) for powers in sorted(parts)]


@contextmanager
def _blaming(culprit: str) -> Iterator[None]:
    try:
        yield
    except NoExpansionError as error:
        raise InputError(f"cannot expand {culprit}: {error}") from None


class _SeriesMaker:
    """Expands combinations of the masters of one result."""

    def __init__(
        self, layers: Layers, requests: Sequence[SeriesRequest], symbols: NamedSymbols, collector: Collector
    ) -> None:
        self._masters, self._symbols, self._collector = layers.masters, symbols, collector
        squared_masses = []
        for master in layers.masters.values():
            arguments = [rational_of(text) for text in master.arguments]
            if any(argument.variables & DIMENSIONS for argument in arguments):
                raise InputError(f"an argument of {master} depends on d, so it has no series")
            squared_masses += arguments[-line_count(master.name) :]
        positive = [name for name, symbol in symbols.items() if symbol.is_positive]
        self._forms = AtomForms(Signs(positive, dict.fromkeys(squared_masses)), symbols)
        self._steps = [(each, ScaleExpansion(weights_in(each, layers.header), self._forms)) for each in requests]
        scales = {name for request in requests for name in scales_in(request, layers.header)}
        self._factors = ScaleFactors(layers, scales, self._forms)
        self._in_atoms: dict[tuple[str, int], Collected] = {}
        self._collected: dict[Any, Collected] = {}

    def without_functions(self, structure: Structure) -> tuple[Structure, Collected]:
        """The structure without its functions of a scale, and their product."""
        with _blaming("the amplitude"):
            return self._factors.of_structure(structure)

    def orders(self, coefficients: Mapping[str, str], factor: Collected) -> dict[int, Collected]:
        """The series of each order in ep of the factor times the sum of coefficient times master."""
        parts: dict[int, dict[str, Collected]] = {}
        for label, text in coefficients.items():
            for power, coefficient in in_powers_of_ep(rational_of(text), -LOWEST_ORDER).items():
                with _blaming("the amplitude"):
                    multiplier = factor * self._factors.of_coefficient(coefficient)
                for order in range(LOWEST_ORDER, 1 - power):
                    by_master = parts.setdefault(order + power, {})
                    term = multiplier * self._master(label, order)
                    by_master[label] = by_master.get(label, Collected.of(0)) + term
        return {order: self._series(by_master) for order, by_master in parts.items()}

    def _master(self, label: str, order: int) -> Collected:
        if label == NO_MASTER:
            return Collected.of(1 if order == 0 else 0)
        if (label, order) not in self._in_atoms:
            with _blaming(str(self._masters[label])):
                self._in_atoms[label, order] = master_in_atoms(self._masters[label], order, self._forms)
        return self._in_atoms[label, order]

    def _series(self, by_master: Mapping[str, Collected]) -> Collected:
        """The sum is expanded as a whole. If that fails, the master that is to blame is looked for."""
        try:
            terms = self._terms(Collected.total(by_master.values()), "the amplitude")
        except InputError:
            for label in filter(self._masters.__contains__, by_master):
                self._terms(by_master[label], str(self._masters[label]))
            raise
        return Collected.total(
            self._in_collector(term) * Collected.atom(SeriesOrder(powers)) for powers, term in terms.items()
        )

    def _terms(self, value: Collected, name: str) -> dict[tuple[int, ...], Collected]:
        """Each expansion acts on every term of the one before."""
        terms: dict[tuple[int, ...], Collected] = {(): value}
        for request, expansion in self._steps:
            with _blaming(f"{name} in {request.text}"):
                terms = {
                    (*powers, power): term
                    for powers, earlier in terms.items()
                    for power, term in expansion.terms(earlier, UNIT * request.order).items()
                }
        return terms

    def _in_collector(self, value: Collected) -> Collected:
        """With the collector's atoms in place of ours."""
        for name in set().union(*(coefficient.variables for coefficient in value.terms.values())):
            self._collector.variable(self._symbols[name])
        for atom in value.atoms - self._collected.keys():
            if isinstance(atom, BoxAtom):
                expression = leading_form(atom, self._forms)
            else:
                expression = self._forms.in_sympy(Collected.atom(atom))
            self._collected[atom] = self._collector.collect(expression)
        return value.replaced(self._collected)
