"""The named functions against their definitions, in which a small number stands for the i0."""

import itertools

import mpmath
import numpy
import pytest
import sympy
from sympy import I, Rational, log, pi, polylog

from pyform_reduce.formulas.functions import Dilog, Ln, LogX, RootX

s, t, u, a, b = sympy.symbols("s t u a b")
MASSES = [(1, 4), (2, 2), (3 - I, 3 - I), (1 - I / 2, 5), (7 - 4 * I, 1 - I / 9), (-1, 4), (-1, -4), (-3 - I, -2)]
INVARIANTS = [-30, -3, Rational(1, 2), 3, 7, 40]
POINTS = [{s: x, a: m0, b: m1} for x in INVARIANTS for m0, m1 in MASSES]


def number(expression, point):
    return complex(expression.subs(point).evalf(20))


def feynman_integral(point):
    """The integral of 1/(a (1 - x) + b x - s x (1 - x) - i0) over 0 < x < 1, from the roots."""
    with mpmath.workdps(60):
        x, m0, m1 = (sympy.sympify(point[name])._to_mpmath(200) for name in (s, a, b))
        first, second = mpmath.polyroots([x, m1 - m0 - x, m0 - 1e-30j], maxsteps=200, extraprec=200)
        return complex((mpmath.log(1 - 1 / first) - mpmath.log(1 - 1 / second)) / (x * (first - second)))


@pytest.mark.parametrize("point", POINTS, ids=str)
def test_the_threshold_logarithm_is_the_feynman_integral(point):
    assert number(-2 * LogX(s, a, b) / RootX(s, a, b), point) == pytest.approx(feynman_integral(point), rel=1e-14)
    assert number(LogX(s, a, b), point).real < 1e-18


@pytest.mark.parametrize(
    "expression",
    [LogX(s, a, a), RootX(s, a, a), *(pytest.param(f(s, a, b), marks=pytest.mark.slow) for f in (LogX, RootX))],
    ids=str,
)
def test_rewrite_and_lambdify_agree_with_evalf(expression):
    explicit = expression.rewrite(log)
    assert not explicit.has(LogX, RootX, Ln)
    expected = [number(expression, point) for point in POINTS]
    assert [number(explicit, point) for point in POINTS] == pytest.approx(expected, rel=1e-14)
    columns = [numpy.array([complex(point[name]) for point in POINTS]) for name in (s, a, b)]
    assert sympy.lambdify((s, a, b), expression, "numpy")(*columns) == pytest.approx(expected, rel=1e-13)


def test_the_rewrite_for_masses_is_the_textbook_logarithm():
    m, M = sympy.symbols("m M")
    explicit = LogX(s, m**2, M**2).rewrite(log)
    assert isinstance(explicit, log)
    for invariant in (-3, 4, 30):
        point = {s: invariant, m: 1, M: 2}
        assert number(explicit, point) == pytest.approx(number(LogX(s, m**2, M**2), point), rel=1e-14)


@pytest.mark.parametrize("signs", list(itertools.product([1, -1], repeat=3)), ids=str)
def test_the_dilogarithm_is_its_integral_on_every_sheet(signs):
    point = {s: 2 * signs[0], t: 3 * signs[1], u: Rational(5, 4) * signs[2]}
    for logarithm in (Ln(s) - Ln(t), Ln(s) + Ln(t) + Ln(u), -Ln(s) - Ln(t) + Ln(u) / 2):
        end = number(logarithm, point)
        path = [0, end.real, *(end.real + 1j * end.imag * k / 3 for k in (1, 2, 3))]
        expected = mpmath.fp.quad(lambda z: z / numpy.expm1(-z) if z else -1, path)
        expression = Dilog(logarithm)
        assert number(expression, point) == pytest.approx(expected, rel=1e-10)
        assert number(expression.rewrite(polylog), point) == pytest.approx(expected, rel=1e-10)
        assert sympy.lambdify((s, t, u), expression)(*map(float, point.values())) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("variable", [s, a, b])
def test_derivatives_are_difference_quotients(variable):
    expression = Dilog(LogX(s, a, b) + Ln(a - s)) * RootX(s, a, b)
    point = {s: Rational(40), a: 2 - I, b: Rational(3)}
    step = Rational(1, 10**12)
    function = sympy.lambdify(list(point), expression, "mpmath")
    with mpmath.workdps(40):
        moved = [point | {variable: point[variable] + sign * step} for sign in (1, -1)]
        above, below = (function(*(value._to_mpmath(140) for value in at.values())) for at in moved)
        quotient = complex((above - below) * 10**12 / 2)
    assert number(expression.diff(variable), point) == pytest.approx(quotient, rel=1e-14)


def test_known_signs_simplify():
    q, m = sympy.symbols("q m", positive=True)
    assert Ln(-q) == log(q) - I * pi
    assert RootX(-q, m**2, m**2) == sympy.sqrt(-q * (-q - 4 * m**2))
    assert LogX(4 * m**2, m**2, m**2) == I * pi
    assert LogX(s, b, a) == LogX(s, a, b)
    assert RootX(s, a, a) ** 2 == s * (s - 4 * a)
    assert Dilog(Ln(s) - Ln(t)).subs({s: -6, t: -6}) == 0
    assert Dilog(Ln(s) + Ln(t)).subs({s: -2, t: Rational(-1, 2)}) == sympy.zoo


def test_small_values_keep_their_digits():
    tiny = Rational(1, 10**40)
    assert number(Dilog(s), {s: tiny}) == pytest.approx(-1e-40, rel=1e-15, abs=0)
    assert sympy.lambdify(s, LogX(s, 1, 1))(-1e-40) == pytest.approx(-1e-20, rel=1e-15, abs=0)


def test_no_taylor_series_at_a_branch_point():
    assert sympy.series(Ln(a - s), s, 0, 2).removeO() == Ln(a) - s / a
    with pytest.raises(sympy.PoleError):
        sympy.series(LogX(s, a, a), s, 0, 2)


def test_latex_shows_the_i0():
    assert sympy.latex(Ln(-s) ** 2) == r"\ln^{2}{\left(- s - i0 \right)}"
    assert r"1 - \frac{\left(- t - i0\right)}{\left(- s - i0\right)}" in sympy.latex(Dilog(Ln(-t) - Ln(-s)))
    assert sympy.latex(LogX(s, a, a) ** 2) == r"\ln^{2} x{\left(s, a, a \right)}"
