"""The Python view of a result."""

import pickle
import subprocess
import sys
from dataclasses import replace

import pytest
from results.samples import EXPLICIT, LAYERED, by_python, drawn
from sympy import Function, I, Rational, Symbol, cancel, pi, symbols

from pyform_reduce.api.result import Result
from pyform_reduce.core.model import Header, Layers, Master
from pyform_reduce.core.poles import pole_order
from pyform_reduce.errors import InputError, SingularPointError
from pyform_reduce.results.functions import A0, B0, C0

d, ep, m, s, mu, nu = symbols("d ep m s mu nu")
BUBBLE, TRIANGLE = B0(s, m**2, m**2), C0(0, 0, s, m**2, m**2, m**2)
explicit, layered = Result(EXPLICIT), Result(LAYERED)


def scalar(text, *definitions, masters=EXPLICIT.masters, **header):
    return Result(Layers(Header(vectors=("k1", "k2"), **header), masters, definitions, (("a", {"1": text}),)))


def test_the_parts_of_a_result():
    assert explicit.amplitudes == ("scalar", "tensor", "nothing")
    assert explicit.masters == (A0(m**2), BUBBLE, TRIANGLE)
    assert explicit.determinants == (("gram", TRIANGLE),)
    assert explicit.structures("tensor") == ("d_(mu,nu)", "k1(mu)*k2(nu)")
    assert (explicit.stage, layered.stage) == ("exact", "limit")
    assert repr(explicit) == "<Result of scalar, tensor, nothing: exact, 3 masters>"
    assert str(pickle.loads(pickle.dumps(layered))) == str(layered)


def test_the_whole_as_sympy():
    metric, k1, k2 = Function("d_")(mu, nu), Function("k1")(mu), Function("k2")(nu)
    wanted = metric * (A0(m**2) - (s / 4 - m**2) * BUBBLE) / (d - 1) - k1 * k2 * Symbol("k1.k2") / s**2 * A0(m**2)
    assert cancel(explicit.to_sympy("tensor") - wanted) == 0
    assert explicit.to_sympy("nothing") == 0


def test_names_that_sympy_has_stay_plain_symbols():
    names = symbols("E I S N lambda gamma")
    assert scalar("E+I+S+N+lambda+gamma+i_*pi_").to_sympy() == sum(names) + I * pi


def test_matrices_and_passed_functions_keep_their_order():
    orders = ("T(a)*T(b)", "T(b)*T(a)", "g_(1,mu,nu)*g5_(1)")
    result = Result(replace(EXPLICIT, amplitudes=(("a", dict(zip(orders, ("1", "-1", "2"), strict=True))),)))
    t, g, g5 = (Function(name, commutative=False) for name in ("T", "g_", "g5_"))
    a, b = map(t, symbols("a b"))
    assert result.to_sympy() == a * b - b * a + 2 * g(1, mu, nu) * g5(1)


def test_coefficients_of_masters_and_structures():
    assert cancel(explicit.coefficient(BUBBLE, amplitude="scalar") - 4 * m * (d - 4) / (d - 2)) == 0
    assert explicit.coefficient(A0(m**2), structure="d_(mu, nu)", amplitude="tensor") == 1 / (d - 1)
    assert explicit.coefficient(TRIANGLE, amplitude="tensor") == 0
    assert explicit.coefficient(structure="k1(mu)*k2(nu)", amplitude="tensor") == -Symbol("k1.k2") * A0(m**2) / s**2
    assert scalar("x1*s+M1", ("x1", "(M2+1/2)/3")).coefficient(1) == s / 6


@pytest.mark.parametrize("seed", range(3))
def test_coefficients_and_layers_add_up_to_the_whole(seed):
    layers = drawn(seed, outputs=1)
    result = Result(layers)
    point = {"s": Rational(2, 7), "m": Rational(3), "k1.k2": Rational(-5), "d": Rational(1, 3), "ep": Rational(11, 6)}
    values = dict(zip(result.masters, map(Rational, (11, -13, 17, 19)), strict=True))
    wanted = by_python(layers, point | dict(zip(layers.masters, values.values(), strict=True)))["drawn", "f(0)"]
    values |= {Symbol(name): value for name, value in point.items()}
    parts = sum(result.coefficient(master, structure="f(0)") * master for master in (*result.masters, 1))
    assert result.coefficient(structure="f(0)").xreplace(values) == parts.xreplace(values) == wanted
    for label, value in result.definitions:
        values[label] = value.xreplace(values)
    assert result.to_sympy(layered=True).xreplace(values) == wanted * Function("f", commutative=False)(0)


def test_layers_are_shared_and_not_multiplied_out():
    """Written out, this has 2^60 terms."""
    doubling = [(f"x{n + 1}", f"s{n}*x{n}+t{n}*x{n}") for n in range(60)]
    result = scalar("x60", ("x0", "M1+s*M2"), ("unused", "1/0"), *doubling)
    for whole in (result.to_sympy(), result.coefficient(BUBBLE)):
        first, second = (max(term.args, key=lambda factor: len(factor.args)) for term in whole.args)
        assert first is second


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda: explicit.to_sympy(), "name one amplitude: the result has scalar, tensor, nothing"),
        (lambda: explicit.structures("vector"), "no amplitude 'vector'"),
        (lambda: explicit.coefficient(B0(s, 0, 0), amplitude="scalar"), "not one of `masters`"),
        (lambda: explicit.coefficient(structure="k2(mu)", amplitude="tensor"), r"no structure k2\(mu\), but d_"),
        (lambda: explicit.export("maple"), "unknown format 'maple'"),
        (lambda: explicit.substitute({"M": 1}), "does not depend on M, but on m, s, k1.k2"),
        (lambda: explicit.substitute({"d": 4}), "d cannot be given"),
        (lambda: explicit.substitute({"k1.k1": 4}), "k1.k1 is not free"),
        (lambda: explicit.substitute({"k1": (1, 0, 0, 1)}), "four-vectors"),
    ],
)
def test_a_wrong_request_is_named(use, message):
    with pytest.raises(InputError, match=message):
        use()


def test_a_failed_export_leaves_the_file_whole(tmp_path):
    (tmp_path / "kept").write_text("before")
    with pytest.raises(InputError):
        scalar("M1/0").save(tmp_path / "kept", "c")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["before"]


def test_simplify_factors_and_drops_what_cancels():
    result = scalar("x2*(s+m)-M2*(s+m)+s", ("x1", "(s-m)/(d-2)"), ("x2", "x1*M1+M2")).simplify()
    assert (result.definitions, result.masters) == ((), (A0(m**2),))
    assert cancel(result.to_sympy() - (s**2 - m**2) / (d - 2) * A0(m**2) - s) == 0
    assert {factor.as_base_exp()[1] for factor in result.coefficient(A0(m**2)).args} == {1, -1}
    assert str(scalar("x1-M1", ("x1", "M1")).simplify()) == "a = 0"


def test_substitute_is_exact_and_may_be_partial():
    result = explicit.substitute({m: 0.5, "k2.k1": "1+2j"})
    assert result.masters[0] == A0(Rational(1, 4))
    found = result.coefficient(result.masters[0], structure="k1(mu)*k2(nu)", amplitude="tensor")
    assert cancel(found + (1 + 2 * I) / s**2) == 0
    assert cancel(scalar("s^2*M1-s*M1").substitute({"s": -3}).to_sympy() - 12 * A0(m**2)) == 0


def test_substitute_merges_equal_masters_and_drops_scaleless_ones():
    masters = {f"M{n}": Master("A0", (f"m{n}",)) for n in (1, 2, 3)}
    assert scalar("M1+2*M2+M3", masters=masters).substitute({"m1": 5, "m2": 5, "m3": 0}).to_sympy() == 3 * A0(5)


def test_substitute_reaches_spinors_and_functions():
    entries = {"g_(1,k1)*u_(1,k2,m)": "M1", "f(m)": "M1", "f(2)": "M1"}
    result = Result(replace(EXPLICIT, amplitudes=(("a", entries),))).substitute({"m": 2})
    assert result.structures() == ("g_(1,k1)*u_(1,k2,2)", "f(2)")
    assert result.coefficient(structure="f(2)") == 2 * A0(4)


@pytest.mark.parametrize(
    ("text", "point", "factor"),
    [
        ("(s-4*m^2)/(s-4*m^2)*M1", {"s": 4, "m": 1}, r"s-4\*m\^2"),
        ("0*M1/s", {"s": 0}, "s"),
        ("M1/x1", {"s": 1}, r"s\*m-m"),
        ("M1*(s^2+1)^-2", {"s": 1j}, r"s\^2\+1"),
    ],
)
def test_a_vanishing_denominator_is_named(text, point, factor):
    with pytest.raises(SingularPointError, match=f"the denominator {factor} vanishes"):
        scalar(text, ("x1", "s*m-m")).substitute(point)


def test_a_limit_is_not_moved_to_where_it_lacks_terms():
    with pytest.raises(SingularPointError, match="infrared pole"):
        scalar("M3", stage="limit").substitute({"m": 0})
    assert scalar("M3").substitute({"m": 0}).masters == (C0(0, 0, s, 0, 0, 0),)


@pytest.mark.parametrize(
    ("name", "arguments", "order"),
    [
        ("A0", "m", 1),
        ("B0", "m 0 m", 1),
        ("C0", "0 0 s m m m", 0),
        ("C0", "s t u 0 0 0", 0),
        ("C0", "m s t 0 m m", 0),
        ("C0", "m s m 0 m m", 2),
        ("C0", "0 s t 0 0 m", 2),
        ("C00", "s t u m m m", 1),
        ("D001", "s t u v w x m m m m", 0),
        ("D0000", "s t u v w x m m m m", 1),
    ],
)
def test_pole_orders(name, arguments, order):
    assert pole_order(Master(name, tuple(arguments.split()))) == order


def test_writing_imports_neither_sympy_nor_numpy(tmp_path):
    layered.save(tmp_path / "result.json")
    script = (
        "import sys; from pyform_reduce.api.result import Result; from pyform_reduce.api.formats import FORMATS;"
        "result = Result.load(sys.argv[1]); [result.export(format) for format in FORMATS];"
        "print({'sympy', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path / "result.json"], text=True) == "set()\n"
