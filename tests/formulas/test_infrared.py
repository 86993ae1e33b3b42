"""The closed forms of divergent triangles and boxes, against `evaluate` and published results."""

import itertools
import random
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy
from infrared_points import draw, reference, seeded_points
from sympy import log, pi

from pyform_reduce import InputError, SingularPointError
from pyform_reduce.algebra.infrared import infrared_regions
from pyform_reduce.formulas.functions import Ln, LogX, RootX
from pyform_reduce.formulas.infrared import infrared_form
from pyform_reduce.formulas.infrared.catalogue import CASES, find_case

s, t, p, q = sympy.symbols("s t p q")
m, M, mu2 = sympy.symbols("m M mu2", positive=True)
NAMES = [f"{case.write.__name__}-{case.pattern}" for case in CASES]


def form(name, *arguments):
    return infrared_form(name, [sympy.sympify(argument) for argument in arguments], mu2)


def number(value):
    return sympy.Rational(Fraction(value.real)) + sympy.I * sympy.Rational(Fraction(value.imag))


def assert_equals_evaluate(series, point, name, arguments):
    expected = reference(name, arguments, 3)
    got = [complex(series[order].subs(point | {mu2: 3}).evalf(18)) for order in (-2, -1, 0)]
    expected = [expected.get(order, 0) for order in (-2, -1, 0)]
    assert got == pytest.approx(expected, rel=0, abs=1e-14 * max(map(abs, expected))), (name, arguments)


def assert_right_in_symbols(name, arguments):
    symbols = {value: sympy.Symbol(f"a{k}") for k, value in enumerate(dict.fromkeys(arguments)) if value}
    series = form(name, *(symbols.get(value, 0) for value in arguments))
    assert_equals_evaluate(series, {symbol: number(value) for value, symbol in symbols.items()}, name, arguments)


@pytest.mark.parametrize("case", CASES[::4], ids=NAMES[::4])
def test_some_forms_at_one_point(case):
    assert_right_in_symbols(*draw(case.pattern, random.Random(case.pattern), "complex"))


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=NAMES)
def test_each_form_in_all_regions(case):
    for name, arguments in seeded_points(case.pattern, 1):
        assert_right_in_symbols(name, arguments)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=NAMES)
def test_small_whole_numbers_give_the_value_or_a_singularity(case):
    rng = random.Random(case.pattern)
    for _ in range(4):
        name, arguments = draw(case.pattern, rng, "small")
        try:
            series = form(name, *map(number, arguments))
        except SingularPointError:
            with pytest.raises(SingularPointError):
                reference(name, arguments, 3)
        else:
            assert_equals_evaluate(series, {}, name, arguments)


LIMITS = [
    ("C0", (0, s, s, 0, 0, 0)),
    ("C0", (0, s, s, 0, 0, m**2)),
    ("C0", (0, 0, 0, 0, 0, m**2)),
    ("C0", (m**2, 0, M**2, 0, m**2, M**2)),
    ("C0", (m**2, (M - m) ** 2, M**2, 0, m**2, M**2)),
    ("D0", (0, s, 0, t, s, t, 0, 0, 0, 0)),
    ("D0", (0, 2 * s, p, t / 2, s, t, 0, 0, 0, 0)),
    ("D0", (0, s, p, t, s, t, 0, 0, m**2, M**2)),
    ("D0", (m**2, p, q, m**2, s, 0, 0, m**2, 0, m**2)),
    ("D0", (m**2, p, p, m**2, s, 0, 0, m**2, M**2, m**2)),
]


@pytest.mark.parametrize(
    ("name", "arguments"),
    [pytest.param(*limit, marks=[pytest.mark.slow] if limit[0] == "D0" else []) for limit in LIMITS],
    ids=str,
)
def test_a_vanishing_denominator_gives_the_limit(name, arguments):
    point = {s: 30, t: -7, p: 40, q: -3, m: 2, M: 3}
    numbers = [float(sympy.sympify(argument).subs(point)) for argument in arguments]
    assert_equals_evaluate(form(name, *arguments), point, name, numbers)


def test_the_massless_box_is_that_of_the_textbooks():
    series = form("D0", 0, 0, 0, 0, s, t, 0, 0, 0, 0)
    assert sympy.expand(s * t * series[0]) == 2 * Ln(-s / mu2) * Ln(-t / mu2) - pi**2


def test_the_soft_vertex_has_the_cusp_logarithm_for_its_pole():
    assert form("C0", m**2, s, m**2, 0, m**2, m**2)[-1] == -LogX(s, m**2, m**2) / RootX(s, m**2, m**2)
    at_rest = form("C0", m**2, 0, m**2, 0, m**2, m**2)
    assert sympy.expand(2 * m**2 * at_rest[0] + log(m**2 / mu2)) == 0


def test_a_finite_integral_has_no_infrared_form_and_a_scaleless_one_is_zero():
    assert form("C0", 0, 0, s, m**2, 0, M**2) is None
    assert form("C0", p, q, s, 0, 0, 0) is None
    assert form("D0", *[0] * 10) == {-2: 0, -1: 0, 0: 0}


@pytest.mark.parametrize(
    ("name", "arguments", "error", "words"),
    [
        ("C0", (m**2, 4 * m**2, m**2, 0, m**2, m**2), SingularPointError, "Landau"),
        ("D0", (0, -1, 0, -4, 2, 2, 0, 0, 0, 0), SingularPointError, "Landau"),
        ("D0", (0, 0, 0, 0, s, 0, 0, 0, 0, 0), SingularPointError, "like a power"),
        ("D0", (0, -s, 0, -t, s, t, 0, 0, 0, 0), InputError, "depends on the signs"),
    ],
)
def test_what_has_no_value_is_refused(name, arguments, error, words):
    with pytest.raises(error, match=words):
        form(name, *arguments)


def test_a_generic_form_gives_no_number_where_it_is_singular():
    series = form("D0", 0, p, 0, q, s, t, 0, 0, 0, 0)
    assert not series[0].subs({p: -1, q: -4, s: 2, t: 2, mu2: 1}).evalf().is_finite


@pytest.mark.parametrize("lines", [3, 4])
def test_every_divergent_set_of_zeros_has_a_formula_or_diverges_like_a_power(lines):
    pairs = list(itertools.combinations_with_replacement(range(lines), 2))
    for zeros in itertools.product([False, True], repeat=len(pairs)):
        is_zero = dict(zip(pairs, zeros, strict=True))
        vanishes = [[is_zero[min(i, j), max(i, j)] for j in range(lines)] for i in range(lines)]
        regions = infrared_regions(vanishes)
        # A line that is soft with three partners, or two collinear lines that are both on shell with a third
        is_power = lines == 4 and (
            any(map(all, vanishes))
            or any(
                vanishes[i][k] and vanishes[j][k]
                for i, j in (region for region in regions if len(region) == 2)
                for k in set(range(4)) - {i, j}
            )
        )
        assert (find_case(vanishes) is not None) == (bool(regions) and not is_power and not all(zeros)), zeros


@pytest.mark.slow
def test_the_kernel_does_not_import_sympy():
    program = "import sys, pyform_reduce.codegen.kernels.infrared; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
