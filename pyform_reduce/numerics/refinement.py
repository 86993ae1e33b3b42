"""A result at a point with irrational numbers, from fractions that approach them as the precision rises.

The fractions keep every linear relation between the arguments of the masters, so soft and collinear poles are exact.
The error that they cause is measured: it is taken to be at most the change from fractions with 64 bits fewer.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import cache

from flint import acb, acb_poly, arb

from ..errors import SingularPointError
from .layers import Evaluator, Key
from .series import BallSeries

_Place = tuple[Key, int]
"""A series, and an order in ep."""

_FINER = 64  # bits


class Refinement:
    """An `Evaluator` for an irrational point. `evaluator_at(bits)` gives one whose fractions are that good."""

    def __init__(self, evaluator_at: Callable[[int], Evaluator], spread: int) -> None:
        self._evaluator_at, self.spread = cache(evaluator_at), spread
        self._input_bits = 0
        self._last_changes: dict[_Place, arb] = {}

    def series(self, depth: int, bits: int, wanted: Collection[Key] | None = None) -> dict[Key, BallSeries]:
        """The amplitudes as `Evaluator.series` gives them, with the error of the fractions added to the balls.

        The fractions start with twice the bits, because on a threshold their error enters as its square root.
        They get better only once that error shows beside the masters' own, since masters near a threshold are dear.
        """
        if not self._input_bits:
            self._input_bits = 2 * bits + 4 * self.spread
        coarse = self._series(self._input_bits, depth, bits, wanted)
        fine = self._series(self._input_bits + _FINER, depth, bits, wanted)
        changes = {key: series - coarse[key] for key, series in fine.items()}
        visible = _nonzero_terms(changes)
        if visible:
            self._require_convergence(visible)
            self._last_changes = {place: change.abs_upper() for place, change in visible.items()}
            self._input_bits += min(self._input_bits, bits)
        return {key: series + _as_error(changes[key]) for key, series in fine.items()}

    def _require_convergence(self, changes: Mapping[_Place, acb]) -> None:
        """Better fractions must at least halve each change."""
        for place, change in changes.items():
            if place in self._last_changes and change.abs_lower() > self._last_changes[place] / 2:
                raise SingularPointError(
                    "the result does not settle as the irrational values of the point are approached: "
                    "it is singular there"
                )

    def _series(self, input_bits: int, depth: int, bits: int, wanted: Collection[Key] | None) -> dict[Key, BallSeries]:
        """A master loses about as many bits as it is near a threshold."""
        evaluator = self._evaluator_at(input_bits)
        return evaluator.series(depth, bits + input_bits if evaluator.misses_a_threshold else bits, wanted)


def _nonzero_terms(changes: Mapping[Key, BallSeries]) -> dict[_Place, acb]:
    """The coefficients that differ from zero by more than the masters' own errors."""
    terms = {}
    for key, series in changes.items():
        for order, term in enumerate(series.polynomial.coeffs(), series.low):
            if not term.contains(0):
                terms[key, order] = term
    return terms


def _as_error(change: BallSeries) -> BallSeries:
    """Balls around zero that are as large as the change."""
    balls = [acb(arb(0, c.real.abs_upper()), arb(0, c.imag.abs_upper())) for c in change.polynomial.coeffs()]
    return BallSeries(change.low, acb_poly(balls), change.top)
