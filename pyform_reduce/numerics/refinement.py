"""A result at a point with irrational numbers, from fractions that approach them as the precision rises.

The fractions keep every linear relation between the arguments of the masters, so soft and collinear poles are exact.
The error that they cause is measured: it is taken to be at most the change from fractions with 64 bits fewer.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from flint import acb, acb_poly, arb

from ..errors import SingularPointError
from .layers import Evaluator, Key
from .series import BallSeries

_FINER = 64  # bits


class Refinement:
    """Like an `Evaluator`. `evaluator_at(bits)` gives one whose fractions are that good."""

    def __init__(self, evaluator_at: Callable[[int], Evaluator], spread: int) -> None:
        self._evaluator_at, self.spread = cache(evaluator_at), spread
        self._input_bits = 0
        self._last_changes: dict[tuple[Key, int], arb] = {}

    def series(self, depth: int, bits: int) -> dict[Key, BallSeries]:
        """The fractions start with twice the bits, because on a threshold their error enters as its square root.

        They get better only once that error shows beside the masters' own, since masters near a threshold are dear.
        """
        self._input_bits = self._input_bits or 2 * bits + 4 * self.spread
        coarse, fine = (self._series(self._input_bits + more, depth, bits) for more in (0, _FINER))
        changes = {key: series - coarse[key] for key, series in fine.items()}
        visible = {
            (key, change.low + k): c
            for key, change in changes.items()
            for k, c in enumerate(change.polynomial.coeffs())
            if not c.contains(0)
        }
        if any(c.abs_lower() > self._last_changes[k] / 2 for k, c in visible.items() if k in self._last_changes):
            raise SingularPointError(
                "the result does not settle as the irrational values of the point are approached: it is singular there"
            )
        if visible:
            self._last_changes = {k: c.abs_upper() for k, c in visible.items()}
            self._input_bits += min(self._input_bits, bits)
        return {key: series + _as_error(changes[key]) for key, series in fine.items()}

    def _series(self, input_bits: int, depth: int, bits: int) -> dict[Key, BallSeries]:
        """A master loses about as many bits as it is near a threshold."""
        evaluator = self._evaluator_at(input_bits)
        return evaluator.series(depth, bits + input_bits if evaluator.misses_a_threshold else bits)


def _as_error(change: BallSeries) -> BallSeries:
    balls = [acb(arb(0, c.real.abs_upper()), arb(0, c.imag.abs_upper())) for c in change.polynomial.coeffs()]
    return BallSeries(change.low, acb_poly(balls), change.top)
