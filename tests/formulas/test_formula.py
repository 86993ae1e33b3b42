"""`formula` for each kind of source and option, and the form of its expressions."""

import pickle

import mpmath
import pytest
import sympy
from sympy import Function, I, Rational, Symbol, lambdify, log, pi, sqrt, symbols

from pyform_reduce import InputError, InputWarning, Job, SingularPointError, evaluate, formula, reduce
from pyform_reduce.formulas.functions import Ln, LogX
from pyform_reduce.formulas.tidy import tidy

M, m, mu2, s, t = symbols("M m mu2 s t")
TENSOR = Job({"a": "q(mu)*q(nu)*prop(q,m^2)*prop(q+p,M^2)"})
POINT = {"m": Rational(3, 2), "M": Rational(2), "p.p": Rational(15)}


def scalar(text, **options):
    return formula(Job({"a": text}), **options)["a"]["1"]


def assert_as_evaluate(found, source, point):
    numbers = {Symbol(name): value for name, value in point.items()} | {mu2: 5}
    for name, structures in evaluate(source, point, mu2=5).items():
        assert found[name].keys() == structures.keys()
        for structure, series in structures.items():
            mine = {order: complex(value.subs(numbers).evalf(20)) for order, value in found[name][structure].items()}
            assert mine == pytest.approx({order: complex(series.get(order, 0)) for order in mine}, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "finite"),
    [
        ("A0(m^2)", m**2 * (1 + log(mu2 / m**2))),
        ("B0(s,0,0)", 2 - Ln(-s / mu2)),
        ("B0(m^2,0,m^2)", 2 + log(mu2 / m**2)),
        ("B0(s,0,0)-B0(0,m^2,m^2)", 2 - Ln(-s / m**2)),
        ("B0(s,0,0)-B0(t,0,0)", Ln(-t) - Ln(-s)),
        ("B0(0,m^2,m^2)-B0(0,M^2,M^2)", -log(m**2 / M**2)),
        ("B0(m^2,0,t*m^2)-B0(0,m^2,m^2)", 2 + (t - 1) * Ln(t - 1) - t * Ln(t)),
        ("C0(0,0,s,m^2,m^2,m^2)", LogX(s, m**2, m**2) ** 2 / (2 * s)),
        ("C0(0,t,s,m^2,m^2,m^2)", (LogX(s, m**2, m**2) ** 2 - LogX(t, m**2, m**2) ** 2) / (s - t) / 2),
    ],
)
def test_the_forms_are_those_of_textbooks(text, finite):
    assert scalar(text)[0] == finite


@pytest.mark.parametrize("stage", [{}, {"limit": True}, {"uv": True}, {"pv": True}, {"coefficients": "layered"}])
def test_a_result_of_any_stage(stage):
    result = reduce(TENSOR, **stage)
    assert_as_evaluate(formula(result), result, POINT)


def test_a_pole_in_front_of_a_master_of_an_exact_result():
    result = reduce(Job({"a": "C0(m^2,s,m^2,0,m^2,m^2)"}), minimal=True)
    assert_as_evaluate(formula(result), result, {"m": Rational(1), "s": Rational(7)})


def test_the_measure_and_a_kept_term():
    job = Job({"a": "prop(q,m^2)", "b": "-i_*m^2/(16*pi_^2*ep)"}, measure="physical")
    series = formula(job, sum=True)["sum"]["1"]
    assert series == {-2: 0, -1: 0, 0: I * m**2 * (1 + log(mu2 / m**2)) / (16 * pi**2)}
    assert list(formula(job, only="b")) == ["b"]


def test_calls_and_elementary_functions_are_part_of_the_expression():
    mass = Function("MN")(1)
    assert scalar("sqrt(2)*MN(1)*A0(MN(1)^2)")[-1] == sqrt(2) * mass**3
    assert scalar("B0(0,m^2,m^2)-B0(0,M^2,M^2)+2*log(m/M)")[0] == 0
    assert formula(Job({"a": "T(i,j)*A0(m^2)"}))["a"].keys() == {"T(i,j)"}


def test_what_vanishes_still_answers():
    assert scalar("prop(q,0)") == scalar("B0(m^2,0,m^2)-A0(m^2)/m^2-1") == {-2: 0, -1: 0, 0: 0}
    assert str(formula(Job({"a": "prop(q,0)"}))).endswith("a = 0")


def test_scaleless_integrals_count_when_poles_are_apart():
    found = formula(Job({"a": "prop(q,0)^2", "b": "prop(q,m^2)*prop(q+p,0)^2"}), separate_poles=True)
    assert found.ultraviolet == {"a": {"1": 1}, "b": {"1": 0}}
    assert found.infrared == {"a": {"1": -1}, "b": {"1": 1 / (m**2 - Symbol("p.p"))}}
    assert "a = 1/epUV - 1/epIR" in str(found)


def test_a_job_is_reduced_again_at_a_special_point():
    assert_as_evaluate(formula(TENSOR, at={"p.p": 0}), TENSOR, POINT | {"p.p": Rational(0)})
    with pytest.raises(SingularPointError, match=r"p\.p vanishes"):
        formula(reduce(TENSOR), at={"p.p": 0})


def test_a_pinch_is_warned_of_or_refused():
    with pytest.warns(InputWarning, match="Landau singularity; the formula has the value of dimensional"):
        scalar("C0(m^2,4*m^2,m^2,0,m^2,m^2)")
    with pytest.warns(InputWarning), pytest.raises(SingularPointError, match="Landau singularity"):
        scalar("C0(m^2,s,m^2,0,m^2,m^2)", at={"s": 4, "m": 1})


def test_the_scale_can_be_chosen():
    assert scalar("B0(0,m^2,m^2)", mu2="m^2")[0] == scalar("B0(0,m^2,m^2)", at={"m": 3}, mu2=m**2)[0] == 0
    assert scalar("B0(s,0,0)", mu2="-s")[0] == 2
    assert scalar("B0(0,m^2,m^2)", at={"mu2": 2.25})[0].subs(m, Rational(3, 2)) == 0
    assert scalar("B0(0,m^2,m^2)-log(mu2/m^2)", mu2="mu2")[0] == 0
    assert formula(Job({"a": "q(mu1)*q(mu2)*prop(q,m^2)"}))["a"]["d_(mu1,mu2)"][-1] == m**4 / 4


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (lambda: Job({"a": "A0(mu2)"}), {}, "mu2 is a symbol of the job"),
        (lambda: TENSOR, {"mu2": -1}, "must be a positive"),
        (lambda: TENSOR, {"mu2": "import os"}, "."),
        (lambda: TENSOR, {"at": {"x": 1}}, "does not depend on x"),
        (lambda: TENSOR, {"at": {"p": [1, 0, 0, 0]}}, "four-vectors"),
        (lambda: reduce(TENSOR), {"separate_poles": True}, "give the job"),
        (lambda: "job.toml", {}, "expected a Job or a Result"),
        (
            lambda: Job({"a": "C0(0,0,s,m^2,m^2,m^2)/ep"}),
            {},
            r"C0\(0,0,s,m\^2,m\^2,m\^2\) is needed at the order ep\^1",
        ),
        (lambda: reduce(Job({"a": "E0(0,0,0,0,0,a,b,c,e,f,1,1,1,1,1)"})), {}, "E0 has no closed form"),
    ],
)
def test_refusals(source, options, message):
    with pytest.raises(InputError, match=message):
        formula(source(), **options)


@pytest.mark.slow
def test_a_formula_that_is_too_large_is_refused_until_it_gets_numbers():
    job = Job({"a": "q.e^3*prop(q,a)*prop(q+k,b)*prop(q+l,c)*prop(q+p,f)"})
    with pytest.raises(InputError, match=r"too large.*give numbers to some of a, b, c, f"):
        formula(job)
    products = {"k.k": 1, "l.l": 2, "p.p": 3, "k.l": -5, "k.p": 7, "l.p": -11, "e.k": 1, "e.l": 2, "e.p": 3, "e.e": 1}
    point = {"a": 1, "b": 2, "c": 3, **products}
    finite = formula(job, at=point)["a"]["1"][0]
    right = evaluate(job, point | {"f": 5})["a"]["1"][0]
    assert complex(finite.subs({"f": 5, mu2: 1}).evalf(20)) == pytest.approx(right, rel=1e-12)


def test_other_masters_are_functions_that_sympy_evaluates():
    text = "C0(s,t,3,m^2,1,2)+D0(0,0,0,0,s,t,m^2,m^2,m^2,m^2)"
    value, point = scalar(text)[0], {"s": 20, "t": -2, "m": 2 - I / 4}
    parts = evaluate(Job({"a": text}), point, digits=30)["a"]["1"].decimals(0)
    with mpmath.workdps(30):
        right = mpmath.mpc(*map(str, parts))
        assert abs(value.subs(point).evalf(30)._to_mpmath(100) / right - 1) < 1e-27
        assert abs(lambdify((s, t, m), value, "mpmath")(20, -2, mpmath.mpc(2, -0.25)) / right - 1) < 1e-27
    with pytest.raises(SingularPointError, match="infrared pole"):
        scalar("D0(0,0,0,0,s,t,m^2,m^2,m^2,m^2)")[0].subs({s: 1, t: 1, m: 0}).evalf()


@pytest.mark.slow
def test_lambdify_over_arrays_on_both_sides_of_the_thresholds():
    numpy = pytest.importorskip("numpy")
    text = "B0(s,m^2,1)+B0(s,0,m^2)+C0(0,0,s,m^2,1,m^2)+C0(s,2,3,m^2,1,1)"
    invariants = numpy.array([-3.0, 2.5, 7.0, 20.0])
    mine = lambdify((s, m, mu2), scalar(text)[0], "numpy")(invariants, 2.0, 1.0)
    right = [complex(evaluate(Job({"a": text}), {"s": value, "m": 2})["a"]["1"][0]) for value in invariants]
    assert mine == pytest.approx(right, rel=1e-11)


def test_a_formula_is_a_mapping_that_survives_pickling():
    found = formula(TENSOR)
    found["a"].clear()
    assert pickle.loads(pickle.dumps(found)) == found and len(found["a"]) == 2
    assert (
        found.to_sympy().coeff(Function("d_")(*symbols("mu nu"))).coeff(Symbol("ep"), -1) == found["a"]["d_(mu,nu)"][-1]
    )
    with pytest.raises(InputError, match="separate_poles"):
        _ = found.infrared


def test_the_logarithm_of_a_sum_cancels_with_and_without_the_scale():
    scale = Symbol("mu2", positive=True)
    assert tidy(Ln(-s - t) - Ln((-s - t) / scale) - log(scale)) == 0


def test_logarithms_stay_whole_where_a_width_could_take_them_across_the_cut():
    light, heavy = symbols("m M", positive=True)
    expression = Ln((light**2 - heavy**2 + s) / light**2) + log(light**2 / heavy**2)
    point = {light: 1, heavy: 2 - I, s: -50}
    assert complex(tidy(expression).subs(point)) == pytest.approx(complex(expression.subs(point)))
    assert tidy(sympy.log(-s / light**2) - Ln(-s / light**2)).subs({s: 1, light: 1}) == 2 * I * pi


def test_substitutions_and_products_reach_into_functions():
    job = Job({"a": "(log(M)+sqrt(p.p))*B0(s,0,0)"}, vectors=["p"], substitutions={"M": "1+s"}, products={"p.p": "t"})
    s, t = sympy.symbols("s t")
    assert formula(job)["a"]["1"][-1] == sympy.log(s + 1) + sympy.sqrt(t)
