"""The masters in terms of atoms, order by order in ep and normalised as `evaluate`."""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial

from flint import fmpq

from ...algebra.arguments import line_count
from ...algebra.infrared import infrared_regions
from ...algebra.rational import ONE, ZERO, Rational
from ...core.cayley import cayley_of_arguments
from ...core.model import Master
from ..collected import Collected
from ..symbols import SCALE, rational_of
from .atoms import EXACT_PI, AtomForms
from .regions import LINES, Pair, leading_regions, logarithm_count, minor, with_line_at_infinity
from .truncated import NoExpansionError, times

LOWEST_ORDER = -2
_MU2 = Rational.variable(SCALE.name)


def master_in_atoms(master: Master, order: int, forms: AtomForms) -> Collected:
    """The coefficient of ep^order. Raises NoExpansionError for a master or an order that is beyond these formulas."""
    arguments = [rational_of(text) for text in master.arguments]
    if master.name not in ("A0", "B0", "C0", "D0"):
        raise NoExpansionError("only A0 to D0 have a series. Reduce with --limit, which leaves no others")
    if not any(arguments):
        return Collected.of(0)
    if master.name == "A0":
        return _tadpole(arguments[0], order, forms)
    if master.name == "B0":
        return _bubble(*arguments, order=order, forms=forms)
    if order > 0:
        raise _beyond(order)
    return _triangle_or_box(arguments, line_count(master.name), order, forms)


def is_degenerate(master: Master) -> bool:
    """Whether it is a C0 or D0 with det Y = 0. That has no differential equation, and must be reduced further."""
    if master.name not in ("C0", "D0"):
        return False
    arguments = [rational_of(text) for text in master.arguments]
    return not minor(_entries(arguments, line_count(master.name)), LINES, LINES)


def _power(scale: Rational, factor: Sequence[Rational], order: int, forms: AtomForms) -> Collected:
    """The order of (mu2/scale)^ep/ep times a power series in ep, of which `factor` has the first coefficients."""
    if order + 2 > len(factor):
        raise _beyond(order)
    logarithm = forms.logarithm(_MU2) + times(forms.logarithm(scale), -1)
    return Collected.total(times(logarithm**k, factor[order + 1 - k] / factorial(k)) for k in range(order + 2))


def _tadpole(a: Rational, order: int, forms: AtomForms) -> Collected:
    """A0 = a (mu2/a)^ep Gamma(1 + ep)/(ep (1 - ep) r_Gamma)."""
    return times(_power(a, [ONE, ONE, EXACT_PI**2 / 6 + 1], order, forms), a)


def _bubble(s: Rational, a: Rational, b: Rational, *, order: int, forms: AtomForms) -> Collected:
    """With y = a + b - s,

    B0 = 1/ep + 2 + log(mu2) - (s + a - b)/(2 s) log(a) - (s + b - a)/(2 s) log(b) + (y^2 - 4 a b)/(2 s) T(a, b, y).
    """
    if not s and not a - b:
        return _power(a, [ONE, ZERO, EXACT_PI**2 / 6], order, forms)
    if not s:
        return times(_tadpole(a, order, forms) + times(_tadpole(b, order, forms), -1), (a - b) ** -1)
    if not a and not b:  # (mu2/-s)^ep/(ep (1 - 2 ep))
        return _power(-s, [Rational.of(2**k) for k in range(order + 2)], order, forms)
    if not a * b and not a + b - s:  # (1 - ep)/(1 - 2 ep) A0/s
        return _power(s, [ONE, ONE * 2, EXACT_PI**2 / 6 + 4], order, forms)
    if order > 1:
        raise _beyond(order)
    if order == 1:
        return _bubble_from_triangle(s, a, b, forms)
    if order < 0:
        return Collected.of(1 if order == -1 else 0)
    y = a + b - s
    parts = [Collected.of(2), forms.logarithm(_MU2)]
    parts += [times(forms.logarithm(mine), (other - mine - s) / (s * 2)) for mine, other in ((a, b), (b, a))]
    if kallen := y**2 - a * b * 4:
        parts.append(times(forms.two_lines(a, b, y), kallen / (s * 2)))
    return Collected.total(parts)


def _bubble_from_triangle(s: Rational, a: Rational, b: Rational, forms: AtomForms) -> Collected:
    """The order ep of B0, from the finite part of the soft triangle, whose Cayley determinant vanishes:

    2 s (1 - 2 ep) B0(s, a, b) = 2 ep (y^2 - 4 a b) C0(a, s, b, 0, a, b) + (s + a - b) B0(0, a, a) + (a <-> b).
    """
    parts = [times(_bubble(s, a, b, order=0, forms=forms), 2)]
    for mine, other in ((a, b), (b, a)):
        if mine:
            at_zero = _power(mine, [ONE, ZERO, EXACT_PI**2 / 6], 1, forms)
            parts.append(times(at_zero, (s + mine - other) / (s * 2)))
    if kallen := (a + b - s) ** 2 - a * b * 4:
        parts.append(times(_triangle_or_box([a, s, b, ZERO, a, b], 3, 0, forms), kallen / s))
    return Collected.total(parts)


def _triangle_or_box(arguments: Sequence[Rational], lines: int, order: int, forms: AtomForms) -> Collected:
    """D0 = V(Y). C0 = -V(Y) with a fourth line at infinity.

    If the integral is IR divergent, add tau mu2 to each squared mass. As tau -> 0 it becomes c_0 + c_1 log(tau) +
    c_2 log(tau)^2. The Mellin transform in tau is the integral in d dimensions (`numerics/integrals/masters.py`):

        I = 2 c_2/ep^2 + c_1/ep + c_0.
    """
    matrix, y = cayley_of_arguments(lines, arguments, ZERO), _entries(arguments, lines)
    if not minor(y, LINES, LINES):
        kind = "Gram" if lines == 3 else "Cayley"
        raise NoExpansionError(f"its {kind} determinant vanishes")
    powers = {place: 0 for place, entry in y.items() if entry}  # of the regulator, in each entry that is not zero
    if infrared_regions([[not entry for entry in row] for row in matrix]):
        # The added mass matters only in the entries that were zero.
        powers |= {place: 2 for place, entry in y.items() if not entry}
        y = {place: entry or _MU2 * 2 for place, entry in y.items()}
    regions = leading_regions(powers)
    logarithms = -order
    if logarithms > logarithm_count(regions.vertices):
        return Collected.of(0)
    # The powers of the regions are twice those above, so the atom's tau is the fourth root of ours.
    factor = fmpq(factorial(logarithms), 4**logarithms) * (-1) ** lines
    return times(forms.box(y, regions, logarithms), factor)


def _entries(arguments: Sequence[Rational], lines: int) -> dict[Pair, Rational]:
    matrix = cayley_of_arguments(lines, arguments, ZERO)
    y = {(i, j): matrix[i][j] for i in range(lines) for j in range(i, lines)}
    return with_line_at_infinity(y, range(3)) if lines == 3 else y


def _beyond(order: int) -> NoExpansionError:
    return NoExpansionError(
        f"its coefficient has a pole in ep, and its order ep^{order} has no series. `evaluate` gives numbers there"
    )
