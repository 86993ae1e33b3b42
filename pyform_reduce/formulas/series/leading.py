"""The leading behaviour of V(Y) = Int d^3x/(x.Y.x/2 - i0)^2 in closed form: a `BoxAtom` in SymPy.

Its regions fill a point, a segment or a polygon (`regions.py`). Write x.Y.x/2 = sum_(i<=j) c_ij x_i x_j. Each formula
is found for positive c_ij. It is analytic in their logarithms, and so holds for every sign.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations, permutations
from typing import Any, NamedTuple

import sympy
from sympy import I, pi

from ...algebra.rational import ZERO
from ..functions import Dilog, LogX, RootX
from ..symbols import sympy_of
from ..tidy import tidy
from .atoms import AtomForms, BoxAtom
from .finite import finite_form
from .regions import LINES, Entries, Pair, pair

_ZETA_2 = pi**2 / 6
_REGULATOR = sympy.Matrix([2, 1])  # any direction that is the normal of no edge


def leading_form(atom: BoxAtom, forms: AtomForms) -> Any:
    """The term without log(tau)."""
    assert atom.logarithms == 0, "an expansion leaves no other"
    y = dict(atom.entries)
    if len(atom.vertices) == 1:
        return finite_form(y, forms)
    c = _Quadric(y, forms)
    everywhere = frozenset.intersection(*atom.vertices)
    if len(atom.vertices) > 2:
        return _polygon(c, everywhere, atom.vertices)
    massive = [i for i in LINES if (i, i) in everywhere]
    if massive:
        return _soft(c, massive, [i for i in LINES if i not in massive])
    others = [j for j in LINES if pair(0, j) in everywhere]
    return _collinear(c, [i for i in LINES if i not in others], others)


class _Factors(NamedTuple):
    """The polynomial exp(logarithm) x^power prod (1 + exp(slope) x)."""

    logarithm: Any
    power: int
    slopes: list[Any]


class _Quadric:
    """The coefficients c_ij that are not zero, in SymPy."""

    def __init__(self, y: Entries, forms: AtomForms) -> None:
        self._y, self._forms = y, forms
        self._c = {(i, j): entry / 2 if i == j else entry for (i, j), entry in y.items()}

    def only(self, places: Iterable[Pair]) -> _Quadric:
        return _Quadric({place: self._y[place] for place in places}, self._forms)

    def has(self, i: int, j: int) -> bool:
        return pair(i, j) in self._c

    def value(self, i: int, j: int) -> Any:
        return sympy_of(self._c.get(pair(i, j), ZERO), self._forms.symbols)

    def log(self, i: int, j: int) -> Any:
        return self._forms.in_sympy(self._forms.logarithm(self._c[pair(i, j)]))

    def angle(self, i: int, j: int) -> Any:
        """theta, with 2 cosh(theta) = c_ij/sqrt(c_ii c_jj)."""
        return self.angle_and_root(i, j)[0]

    def angle_and_root(self, i: int, j: int) -> tuple[Any, Any]:
        """theta, and the root -2 sqrt(c_ii c_jj) sinh(theta) of Källén's function."""
        forms = self._forms
        a, b, y = self._c[i, i], self._c[j, j], self._c.get(pair(i, j), ZERO)
        if not y:
            return I * pi / 2, -2 * I * forms.in_sympy(forms.root(a) * forms.root(b))
        if (r := forms.plain_root(a, b, y)) is not None:
            below, above = (forms.in_sympy(forms.logarithm(z)) for z in (y - r, y + r))
            return (below - above) / 2, sympy_of(r, forms.symbols)
        arguments = [sympy_of(value, forms.symbols) for value in (a + b - y, a, b)]
        return LogX(*arguments), RootX(*arguments)

    def factors(self, *places: Pair) -> _Factors:
        """Of the polynomial in x with these coefficients, from that of x^0 on."""
        present = [(power, self.log(*place)) for power, place in enumerate(places) if self.has(*place)]
        (lowest, first), (highest, last) = present[0], present[-1]
        if highest - lowest < 2:
            return _Factors(first, lowest, [last - first] if highest > lowest else [])
        theta = self.angle(*places[1])
        return _Factors(first, 0, [(last - first) / 2 + theta, (last - first) / 2 - theta])

    def quadratic(self, i: int, j: int) -> _Factors:
        return self.factors((i, i), (i, j), (j, j))


def _log_integral(polynomial: _Factors, first: Any, second: Any) -> Any:
    """Int_0^infinity dx log(polynomial) (1/(x + exp(-first)) - 1/(x + exp(-second)))."""
    of_one, of_log_x = first - second, (second**2 - first**2) / 2
    total = polynomial.logarithm * of_one + polynomial.power * of_log_x
    for slope in polynomial.slopes:
        total += slope * of_one + of_log_x + _dilog(second - slope) - _dilog(first - slope)
    return total


def _soft(c: _Quadric, massive: Sequence[int], soft: Sequence[int]) -> Any:
    """One line or the other of a pair (0, 3) is soft, between two massive lines with q = c_11 + c_12 x + c_22 x^2:

        V = 1/c_03 Int dx/q (log(c_03) + h_0 + h_3).

    With l = c_01 + c_02 x, the soft line has h_0 = -log(c_00)/2 if it is cut off by its mass, and log(sqrt(q)/l) if by
    l. With both, the integral is that of Beenakker and Denner, Nucl. Phys. B338 (1990) 349.
    """
    i, j = massive
    theta, root = c.angle_and_root(i, j)
    first, second = c.quadratic(i, j).slopes
    total = 2 * theta * c.log(*soft)
    for k in soft:
        if not c.has(k, k):
            total += _log_integral(c.quadratic(i, j), first, second) / 2
            total -= _log_integral(c.factors((k, i), (k, j)), first, second)
            continue
        total -= theta * c.log(k, k)
        if c.has(k, i) or c.has(k, j):
            sums = [theta + m * c.angle(k, i) + n * c.angle(k, j) for m in (1, -1) for n in (1, -1)]
            total += sum(_dilog(z) + z**2 / 4 for z in sums) - _dilog(2 * theta) - theta**2
    return -total / (root * c.value(*soft))


def _collinear(c: _Quadric, left: Sequence[int], right: Sequence[int]) -> Any:
    """The pair (0, 1) or the pair (2, 3) is collinear, with the quadratic forms f(x) and g(y). Then

        V = Int dx log(b_2^2/f)/(b_2 b_3) - Int dy log(g)/(b_0 b_1),

    where b_k = c_0k + c_1k x for k = 2, 3, and b_i = c_i2 + c_i3 y for i = 0, 1.
    """
    (i, j), (k, n) = left, right
    in_x = c.log(j, k) - c.log(i, k), c.log(j, n) - c.log(i, n)
    in_y = c.log(i, n) - c.log(i, k), c.log(j, n) - c.log(j, k)
    total = 2 * _log_integral(c.factors((i, k), (j, k)), *in_x)
    total -= _log_integral(c.quadratic(i, j), *in_x) + _log_integral(c.quadratic(k, n), *in_y)
    return total / (c.value(j, k) * c.value(i, n) - c.value(i, k) * c.value(j, n))


def _polygon(c: _Quadric, pairs: Iterable[Pair], vertices: Iterable[frozenset[Pair]]) -> Any:
    """Two products c_03 x_0 x_3 and c_12 x_1 x_2 are large. In the plane of log(x_0/x_3)/2 and log(x_1/x_2)/2, each
    other term cuts the integrand off at an edge, and c_03 c_12 V is twice the area, plus a constant for each vertex.

    Regulate with the power ep r of both variables. A vertex whose edges e and f have r = s_e n_e + s_f n_f for their
    normals n, and the logarithms L of their coefficients, gives by Mellin's transform

        2/|det(n_e, n_f)| Gamma(ep s_e) Gamma(ep s_f) Gamma(1 - ep k_1) Gamma(1 - ep k_2) exp(-ep (s_e L_e + s_f L_f)),

    with k = (s_e |n_e| + s_f |n_f|)/2 in each component. The poles in ep cancel in the sum.
    """
    first, second = sorted(pairs)
    partner = {i: j for line in (first, second) for i, j in (line, line[::-1])}
    axes = dict(zip([*first, *second], map(sympy.Matrix, [[1, 0], [-1, 0], [0, 1], [0, -1]]), strict=True))

    def normal(edge: Pair) -> Any:
        return axes[edge[0]] + axes[edge[1]]

    def logarithm(edge: Pair) -> Any:
        return c.log(*edge) - sum(c.log(i, partner[i]) for i in edge) / 2

    def cosine(two: tuple[Pair, Pair]) -> Any:
        return normal(two[0]).normalized().dot(normal(two[1]).normalized())

    total = sympy.S.Zero
    for vertex in vertices:
        edges = sorted(vertex - {first, second})
        e, f = min(combinations(edges, 2), key=cosine)  # the outer two; any others only touch the vertex
        normals = normal(e).row_join(normal(f))
        s = normals.LUsolve(_REGULATOR)
        k = normals.applyfunc(abs) * s / 2
        squares = (s[0] * logarithm(e) + s[1] * logarithm(f)) ** 2 + _ZETA_2 * (s.dot(s) + k.dot(k))
        total += squares / (abs(normals.det()) * s[0] * s[1])
        if len(edges) > 2:
            total += _crowded_vertex(c.only(vertex), edges, partner)
    return total / (c.value(*first) * c.value(*second))


def _crowded_vertex(c: _Quadric, edges: Sequence[Pair], partner: dict[int, int]) -> Any:
    """What the further terms at a vertex add to those of its two edges.

    All are among f = c_ii + c_ij x + c_jj x^2 and c_ik, where k is the partner of j. With f_0 for the terms of f that
    are edges, they add -Int dx log(f/f_0)/(x + c_ik/c_jk).
    """
    i, j = next(
        (i, j)
        for i, j in permutations(LINES, 2)
        if j != partner[i] and set(edges) <= {(i, i), pair(i, j), (j, j), pair(i, partner[j])}
    )
    k = partner[j]
    if not c.has(i, k):
        return -(c.angle(i, j) ** 2) - pi**2 / 4
    return sum(_dilog(c.log(j, k) - c.log(i, k) - slope) - _ZETA_2 for slope in c.quadratic(i, j).slopes)


def _dilog(logarithm: Any) -> Any:
    return Dilog(sympy.expand_mul(tidy(logarithm), deep=False))
