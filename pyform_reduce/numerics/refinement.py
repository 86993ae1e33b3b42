"""A result at a point with irrational numbers, from fractions that approach them as the precision rises.

The fractions keep every linear relation between the arguments of the masters, so soft and collinear poles are exact.
The error that they cause is measured: it is taken to be at most the change from fractions with a third fewer digits.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from flint import acb, acb_poly, arb

from ..errors import SingularPointError
from .layers import Evaluator, Key
from .series import Series


class _Round(NamedTuple):
    depth: int
    bits: int
    change: arb  # an upper bound for the largest


class Refinement:
    """Like an `Evaluator`. `evaluator_at(bits)` gives one whose fractions are that good."""

    def __init__(self, evaluator_at: Callable[[int], Evaluator], spread: int) -> None:
        self._evaluator_at, self.spread = cache(evaluator_at), spread
        self._last: _Round | None = None

    def series(self, depth: int, bits: int) -> dict[Key, Series]:
        """The fractions have twice the bits and more, because an error enters as its square root on a threshold."""
        coarse, fine = (self._evaluator_at(n * bits + 4 * self.spread).series(depth, bits) for n in (2, 3))
        changes = {key: series - coarse[key] for key, series in fine.items()}
        self._require_convergence(depth, bits, [c for change in changes.values() for c in change.polynomial.coeffs()])
        return {key: series + _as_error(changes[key]) for key, series in fine.items()}

    def _require_convergence(self, depth: int, bits: int, changes: list[acb]) -> None:
        last = self._last
        if last and last.depth == depth and last.bits < bits and any(c.abs_lower() > last.change / 2 for c in changes):
            raise SingularPointError(
                "the result does not settle as the irrational values of the point are approached: it is singular there"
            )
        self._last = _Round(depth, bits, max((change.abs_upper() for change in changes), default=arb(0)))


def _as_error(change: Series) -> Series:
    balls = [acb(arb(0, c.real.abs_upper()), arb(0, c.imag.abs_upper())) for c in change.polynomial.coeffs()]
    return Series(change.low, acb_poly(balls), change.top)
