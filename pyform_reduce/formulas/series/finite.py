"""V(Y) = Int d^3x/(x.Y.x/2 - i0)^2 where it is finite, which is the leading term of a limit with one region.

In the hard region Y is that of the master at the limit. In any other some entries are missing. If the lines then fall
into two groups with no entry between them, V is elementary. That is so next to a heavy line on its mass shell, which
leaves an integral in three dimensions, and with it the odd powers such as pi^2/(2 m sqrt(-t)).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

import sympy
from sympy import pi, sqrt

from ...algebra.arguments import invariant_pairs, letter
from ...algebra.rational import ONE, ZERO, Rational
from ...core.layer_text import PI
from ..finite.numerical import C0
from ..functions import Dilog, Ln, LogX, RootX
from ..masters import closed_form
from ..symbols import sympy_of
from .atoms import AtomForms
from .regions import LINES, Entries, pair


def finite_form(y: Entries, forms: AtomForms) -> Any:
    """In closed form if one is known, and otherwise as C0 or D0."""
    for alone in LINES:
        others = [i for i in LINES if i != alone]
        if _are_apart(y, [alone], others) and (triangle := _in_three_dimensions(y, others, forms)) is not None:
            return pi / (4 * _root(y[alone, alone] / 2, forms)) * triangle
    for left in combinations(LINES, 2):
        right = [i for i in LINES if i not in left]
        if _are_apart(y, left, right):
            return _in_two_dimensions(y, left, forms) * _in_two_dimensions(y, right, forms) / 2
    triangles = [
        -_master(rest.y, rest.lines, forms) / sympy_of(rest.divisor, forms.symbols)
        for rest in _without_a_massless_line(y, LINES, forms)
    ]
    if triangles:
        return min(triangles, key=lambda form: (form.has(C0), 0 if form.has(C0) else len(form.atoms(Dilog))))
    return _box_without_idle_scales(y, forms)


def _box_without_idle_scales(y: Entries, forms: AtomForms) -> Any:
    """V = r V(Y with line k rescaled by r). That takes a large scale, or the 1 of a line at infinity, out of the D0."""
    factor = ONE
    for choice in (_for_a_massive_line, _for_a_massless_line):
        for k in LINES:
            r = choice(y, k, forms)
            y, factor = _rescaled(y, k, r), factor * r
    return sympy_of(factor, forms.symbols) * _master(y, LINES, forms)


def _rescaled(y: Entries, k: int, r: Rational) -> Entries:
    return {place: entry * r ** place.count(k) for place, entry in y.items()}


def _for_a_massive_line(y: Entries, k: int, forms: AtomForms) -> Rational:
    """The ratio of another mass to its own, if the D0 then no longer holds its own. Otherwise 1."""
    masses = _variables(y) & forms.signs.symbols - {PI}
    own = masses & y.get((k, k), ZERO).variables
    for old, new in product(sorted(own), sorted(masses - own)):
        r = Rational.variable(new) / Rational.variable(old)
        if old not in _variables(_rescaled(y, k, r)):
            return r
    return ONE


def _for_a_massless_line(y: Entries, k: int, forms: AtomForms) -> Rational:
    """If its entries have positive ratios, r may have either sign. It makes them a scale of the other lines."""
    own = [entry for place, entry in y.items() if k in place]
    if (k, k) in y or not all(forms.signs.of(entry / own[0]) > 0 for entry in own):
        return ONE
    others = [entry / 2 if i == j else entry for (i, j), entry in y.items() if k not in (i, j)]
    return min(others, key=lambda z: (z.constant is not None, forms.signs.of(z) <= 0, len(str(z)), str(z))) / own[0]


def _variables(y: Entries) -> set[str]:
    return {name for entry in y.values() for name in entry.variables}


def _are_apart(y: Entries, left: Sequence[int], right: Sequence[int]) -> bool:
    return not any(pair(i, j) in y for i in left for j in right)


class _FewerLines(NamedTuple):
    """The integral over these lines, with Feynman parameters that add up to 1, is to be divided by the `divisor`."""

    y: Entries
    lines: list[int]
    divisor: Rational


def _without_a_massless_line(y: Entries, lines: Sequence[int], forms: AtomForms) -> Iterator[_FewerLines]:
    """For each line k with Y_kk = 0 and Y_ik = r_i Y with positive r_i. A line at infinity comes first.

    The integral over x_k leaves 1/(Y sum r_i x_i), and r_i x_i are the new Feynman parameters.
    """
    for k in reversed(lines):
        others = [i for i in lines if i != k]
        if (k, k) in y or not all(pair(i, k) in y for i in others):
            continue
        divisor = y[pair(others[0], k)]
        r = {i: y[pair(i, k)] / divisor for i in others}
        if all(forms.signs.of(ratio) > 0 for ratio in r.values()):
            for ratio in r.values():
                divisor *= ratio
            yield _FewerLines({(i, j): y[i, j] / (r[i] * r[j]) for i, j in y if i in r and j in r}, others, divisor)


def _in_two_dimensions(y: Entries, lines: Sequence[int], forms: AtomForms) -> Any:
    """T = Int dx/(x.Y.x/2 - i0) of two lines."""
    i, j = lines
    return forms.in_sympy(forms.two_lines(y[i, i] / 2, y[j, j] / 2, y.get((i, j), ZERO)))


def _in_three_dimensions(y: Entries, lines: Sequence[int], forms: AtomForms) -> Any | None:
    """W = Int d^2x/(x.Y.x/2 - i0)^(3/2) of three lines, or None if the side of its cut depends on unknown signs.

    It is a solid angle (Nickel, J. Math. Phys. 19 (1978) 542). With m_i^2 = Y_ii/2 and u_ij = 2 m_i m_j + Y_ij,

        W = 4 T(u_13, u_23, 2 n/sqrt(u_12))/sqrt(u_12),        n = 2 m_1 m_2 m_3 + m_1 Y_23 + m_2 Y_13 + m_3 Y_12.
    """
    if not any((i, i) in y for i in lines):  # n = 0
        return 2 * pi / sympy.Mul(*(_real_root(y[place], forms) for place in combinations(lines, 2)))
    for rest in _without_a_massless_line(y, lines, forms):
        return 2 * _bubble_in_three_dimensions(rest.y, rest.lines, forms) / sympy_of(rest.divisor, forms.symbols)

    m = {i: _root(y[i, i] / 2, forms) if (i, i) in y else 0 for i in lines}

    def entry(i: int, j: int) -> Any:
        return sympy_of(y.get(pair(i, j), ZERO), forms.symbols)

    for i, j, k in permutations(lines):
        are_massless = m[i] == m[j] == 0
        if are_massless or pair(i, j) not in y or forms.signs.of(y[pair(i, j)]) > 0:
            root = _real_root(y[pair(i, j)], forms) if are_massless else sqrt(2 * m[i] * m[j] + entry(i, j))
            n = 2 * m[i] * m[j] * m[k] + m[i] * entry(j, k) + m[j] * entry(i, k) + m[k] * entry(i, j)
            a, b = 2 * m[i] * m[k] + entry(i, k), 2 * m[j] * m[k] + entry(j, k)
            s = a + b - 2 * n / root
            return -8 * LogX(s, a, b) / (RootX(s, a, b) * root)
    return None


def _bubble_in_three_dimensions(y: Entries, lines: Sequence[int], forms: AtomForms) -> Any:
    """Int_0^1 dx/sqrt(x m_1^2 + (1 - x) m_2^2 - x (1 - x) s - i0) = log((m_1 + m_2 + p)/(m_1 + m_2 - p))/p.

    Here p^2 = s, which is not zero since det Y is not. For negative s this is an arc tangent.
    """
    squared_masses = [y.get((i, i), ZERO) / 2 for i in lines]
    s = squared_masses[0] + squared_masses[1] - y.get(pair(*lines), ZERO)
    masses = sum(_root(square, forms) for square in squared_masses if square)
    p = sympy.I * _root(-s, forms)
    return -Ln((masses - p) / (masses + p)) / p


def _root(z: Rational, forms: AtomForms) -> Any:
    """sqrt(z - i0)."""
    return forms.in_sympy(forms.root(z))


def _real_root(z: Rational, forms: AtomForms) -> Any:
    """sqrt(z - i0) as z sqrt(1/z), which shows that it is real for a spacelike invariant."""
    root = forms.root(z)
    for atom in root.atoms:
        if forms.signs.of(atom.square) == 0:
            square = sympy_of(atom.square, forms.symbols)
            return forms.in_sympy(root) / atom.root * square * sqrt(1 / square)
    return forms.in_sympy(root)


def _master(y: Entries, lines: Sequence[int], forms: AtomForms) -> Any:
    """The closed form, or the function. The lines are put in a fixed order, so that equal integrals cancel."""

    def arguments(order: Sequence[int]) -> list[Rational]:
        masses = [y.get((i, i), ZERO) / 2 for i in order]
        pairs = invariant_pairs(len(order))
        return [*(masses[i] + masses[j] - y.get(pair(order[i], order[j]), ZERO) for i, j in pairs), *masses]

    chosen = min(map(arguments, permutations(lines)), key=lambda values: [(bool(v), str(v)) for v in values])
    return closed_form(f"{letter(len(lines))}0", [sympy_of(value, forms.symbols) for value in chosen])[0]
