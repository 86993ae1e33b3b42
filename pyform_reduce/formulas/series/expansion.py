"""The series of an expression: a polynomial in atoms, with rational coefficients."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...algebra.rational import Rational
from ..collected import Collected, SquareRoot
from .atoms import AtomForms, BoxAtom, ElementaryAtom, LogarithmAtom, TwoLineAtom
from .boxes import RegulatedBox
from .bubbles import logarithm_series, root_series, two_line_series
from .elementary import ElementarySeries
from .regions import logarithm_count
from .truncated import LazySeries, Terms, added, exact_series, rational_series, scaled, sum_of_series, without_log_t


class ScaleExpansion:
    """Expands with each symbol multiplied by t to its weight. The series of an atom is found once."""

    def __init__(self, weights: Mapping[str, int], forms: AtomForms) -> None:
        self._weights, self._forms = weights, forms
        self._known: dict[Any, LazySeries] = {}
        self._boxes: dict[Any, RegulatedBox] = {}

    def series(self, value: Collected) -> LazySeries:
        """Each atom is expanded as deep as the pole of its coefficient asks for."""
        terms = []
        for atoms, coefficient in value.terms.items():
            term = rational_series(self._scaled(coefficient))
            for atom, power in atoms:
                for _ in range(power):
                    term = term * self._of_atom(atom)
            terms.append(term)
        return sum_of_series(terms)

    def terms(self, value: Collected, highest: int) -> Terms:
        """The terms through t^highest, at t = 1. The symbols themselves are then small, and log(t) is zero."""
        return added((power, without_log_t(term)) for power, term in self.series(value).through(highest).items())

    def _scaled(self, value: Rational) -> Rational:
        return scaled(value, self._weights)

    def _of_atom(self, atom: Any) -> LazySeries:
        if atom not in self._known:
            self._known[atom] = self._new_series(atom)
        return self._known[atom]

    def _new_series(self, atom: Any) -> LazySeries:
        if isinstance(atom, ElementaryAtom):
            return ElementarySeries(self.series, self._forms).of(atom)
        if isinstance(atom, LogarithmAtom):
            return logarithm_series(self._scaled(atom.argument), self._forms)
        if isinstance(atom, SquareRoot):
            return root_series(self._scaled(atom.square), self._forms)
        if isinstance(atom, TwoLineAtom):
            return two_line_series(self._scaled(atom.a), self._scaled(atom.b), self._scaled(atom.y), self._forms)
        if not isinstance(atom, BoxAtom):  # a function such as F(x) that holds no scale
            return exact_series({0: Collected.atom(atom)})
        key = atom.entries, tuple(sorted(atom.powers.items()))
        if key not in self._boxes:
            y = {place: self._scaled(entry) for place, entry in atom.entries}
            self._boxes[key] = RegulatedBox(y, atom.powers, logarithm_count(atom.vertices), self._forms)
        return self._boxes[key].coefficient(atom.logarithms)
