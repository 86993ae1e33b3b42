"""Each value of a point is used, checked, warned of or refused: the scale, calls, substituted symbols and scans."""

import csv
from math import log, pi, sqrt

import pytest
from stored_integrals import stored, value

from pyform_reduce import A0, InputError, Job, Result, SingularPointError, evaluate, reduce, scan
from pyform_reduce.cli import main
from pyform_reduce.errors import InputWarning

pytestmark = pytest.mark.filterwarnings("error")

CALLS = {"MN_1": "MN(1)", "GaugeXi_W": "GaugeXi(W)", "sqrt_GaugeXi_W": "sqrt(GaugeXi_W)", "p_1": "p(1)"}
GAUGE = stored("sqrt_GaugeXi_W*A0[MN_1^2]*p_1.p_1", calls=CALLS, vectors=("p_1",))
MANDELSTAM = stored("s+10*t+m", symbols={"u": "-s-t", "M": "m"}, vectors=("k", "p"), products={"k.k": "0"})


def finite(result, at, structure="1"):
    return evaluate(result, at)["a"][structure][0]


def text_of(result, capsys, tmp_path, *options):
    result.save(tmp_path / "r.json")
    assert main(["evaluate", str(tmp_path / "r.json"), "--digits", "10", *options]) == 0
    return capsys.readouterr()


def test_the_scale_may_stand_in_the_point():
    assert value("A0[4]", {"mu2": 4})[0] == value("A0[4]", "mu2=4", mu2=4)[0] == value("A0[m]", "m=4", mu2="m")[0] == 4
    assert [v["a"]["1"][0] for v in scan(stored("A0[1]"), {"mu2": "1,exp(1)"}).values] == [1, 2]
    with pytest.raises(InputError, match="mu2 is 4 in the point and 1 in the option"):
        value("A0[4]", "mu2=4", mu2=1)
    with pytest.raises(InputError, match="positive"):
        value("A0[4]", "mu2=-4")


def test_a_symbol_mu2_of_the_job_is_not_the_scale():
    assert value("A0[mu2]", "mu2=4", mu2=2)[0] == pytest.approx(4 * (1 - log(2)))
    with pytest.warns(InputWarning, match="stays 1"):
        assert value("A0[mu2]", "mu2=4")[0] == pytest.approx(4 * (1 - log(4)))
    assert evaluate(Job({"a": "p(mu2)*prop(q,4)"}, vectors="p", indices="mu2"), "mu2=4")["a"]["p(mu2)"][0] == 4


@pytest.mark.parametrize(
    "point",
    [
        "MN[1]=1,GaugeXi[W]=9,p[1].p[1]=5",
        "MN(1)=1,GaugeXi(W)=9,p[1]=(3,0,0,2)",
        "MN_1=1,GaugeXi_W=9,p_1.p_1=5",
        "MN[ 1 ]=1,Sqrt[GaugeXi[W]]=3,p(1).p[1]=5",
    ],
)
def test_a_call_takes_a_value_under_any_spelling(point):
    assert finite(GAUGE, point) == 15
    assert GAUGE.substitute(point.replace("p[1]=(3,0,0,2)", "p_1.p_1=5")).to_sympy() == 15 * A0(1)


def test_feyncalc_s_names_are_symbols():
    assert value("m_e+10*MZ+100*μ", ['SMP["m_e"]=1', 'FCGV["MZ"]=2*SMP["m_e"]', r"\[Mu]=3"])[0] == 321


def test_messages_show_spellings():
    with pytest.raises(InputError, match=r"no value is given for MN\(1\), GaugeXi\(W\), p\(1\).p\(1\)"):
        evaluate(GAUGE)
    with pytest.raises(InputError, match=r"MN\(1\) is given twice"):
        evaluate(GAUGE, "MN[1]=1,MN_1=2")
    with pytest.raises(InputError, match=r"contradicts sqrt\(GaugeXi\(W\)\) = 3"):
        evaluate(GAUGE, "MN[1]=1,p_1.p_1=1,sqrt(GaugeXi(W))=-3")


def test_a_scanned_call_replaces_a_fixed_one():
    grid = scan(GAUGE, {"GaugeXi[W]": [4, 2]}, "MN_1=1,GaugeXi_W=9,p_1.p_1=1")
    assert [values["a"]["1"][0] for values in grid.values] == [2, pytest.approx(sqrt(2))]


def test_functions_are_computed_through_symbols_and_products():
    calls = {"sqrt_u": "sqrt(u)", "Log_x": "Log(Pi*p.p)"}
    result = stored("sqrt_u/Log_x", calls=calls, symbols={"u": "-s-t"}, vectors=("p",), products={"p.p": "-s"})
    assert finite(result, "s=-2,t=-1") == pytest.approx(sqrt(3) / log(2 * pi))
    with pytest.raises(SingularPointError, match="logarithm of zero"):
        evaluate(result, "s=0,t=-1")


def test_substitute_keeps_roots_exact(tmp_path):
    GAUGE.substitute({"GaugeXi[W]": 2, "MN[1]": "sqrt(3)"}).save(tmp_path / "r.json")
    result = Result.load(tmp_path / "r.json")
    assert result.masters == (A0(3),)
    assert finite(result, "p[1].p[1]=1") == pytest.approx(sqrt(2) * 3 * (1 - log(3)))
    with pytest.raises(InputError, match=r"contradicts GaugeXi\(W\) = 2"):
        evaluate(result, "p[1].p[1]=1,GaugeXi[W]=5")
    with pytest.raises(SingularPointError, match="denominator"):
        stored("1/(m^2-2)").substitute({"m": "sqrt(2)"})


def test_a_call_with_a_value_leaves_its_structure():
    result = stored({"GaugeXi(g)*GaugeXi(g)*T(a)": "1", "T(a)": "2"})
    assert {key: series[0] for key, series in evaluate(result, "GaugeXi[g]=3")["a"].items()} == {"T(a)": 11}
    assert finite(result.substitute({"GaugeXi[g]": 3}), (), "T(a)") == 11
    assert scan(result, {"GaugeXi(g)": [0, 1]}).values[1]["a"]["T(a)"][0] == 3


def test_text_gives_functions_their_numbers(capsys, tmp_path):
    result = stored({"sqrt(2)": "1", "log(m)": "1", "Log(4*Pi)*li2_(1/2)": "1", "1": "1", "ln_(x)*Sqrt(9)": "1"})
    total = sqrt(2) + log(3) + log(4 * pi) * (pi**2 / 12 - log(2) ** 2 / 2) + 1
    printed = text_of(result, capsys, tmp_path, "--at", "m=3")
    assert printed.out == f"a:\n  ep^0   {total:.9f}\na, coefficient of ln_(x):\n  ep^0   3\n"
    assert not printed.err
    assert '"log(m)"' in text_of(result, capsys, tmp_path, "--at", "m=3", "--format", "json").out


def test_text_says_where_a_function_is_on_its_cut_or_infinite(capsys, tmp_path):
    printed = text_of(stored({"log(-s)": "1"}), capsys, tmp_path, "--at", "s=1")
    assert "3.141592654j" in printed.out and "principal value" in printed.err
    printed = text_of(stored({"log(-s)": "1"}), capsys, tmp_path, "--at", "s=0")
    assert "coefficient of log(-s)" in printed.out and "stays a structure" in printed.err


@pytest.mark.parametrize("point", ["s=1,t=2,m=3,u=-3,M=3", "s=1,u=-3,M=3", {"s": 1, "t": 2, "m": 3, "u": -3 - 4e-16}])
def test_a_substituted_symbol_agrees_or_fills_a_gap(point):
    assert finite(MANDELSTAM, point) == int(MANDELSTAM.substitute(point).to_sympy()) == 24


@pytest.mark.parametrize("u", ["50", "-3.0000000001"])
def test_a_substituted_symbol_may_not_contradict(u):
    for use in (lambda at: evaluate(MANDELSTAM, at), MANDELSTAM.substitute):
        with pytest.raises(InputError, match=r"contradicts u = -s-t = -3"):
            use({"s": 1, "t": 2, "m": 3, "u": u})


@pytest.mark.parametrize(
    ("name", "first"), [("M", 3), ("u", -3), ("k.k", 0), ("k.p", 1), ("k.x", 1), ("xi", 1), ("mu2", 1), ("f(1)", 1)]
)
def test_a_flat_scan_is_refused(name, first):
    with pytest.raises(InputError, match=r"cannot be scanned|does not depend") as error:
        scan(MANDELSTAM, {name: [first, 7]}, "s=1,t=2,m=3")
    assert name in str(error.value)


def test_a_scan_over_a_name_that_cancelled_is_refused():
    with pytest.raises(InputError, match="does not depend on xi"):
        scan(Job({"a": "(xi+1)*prop(q,1)-xi*prop(q+p,1)"}), {"xi": [1, 2]})


def test_a_substituted_symbol_can_be_scanned_where_it_fixes_another():
    assert [v["a"]["1"][0] for v in scan(MANDELSTAM, {"u": [0, 1]}, "s=0,m=0").values] == [0, -10]


@pytest.mark.parametrize(
    ("extra", "cause", "also_in_files"),
    [
        ("Mt=2", "did you mean mt", False),
        ("p.k=1", "no vector k", False),
        ("k=(1,0,0,1)", "no vector k", False),
        ("me=1", "only inside a spinor", False),
        ("D=4", "the dimension", True),
        ("muR2=4", "scale is called mu2", True),
    ],
)
def test_an_unused_value_gets_a_warning(extra, cause, also_in_files, tmp_path, recwarn):
    result = stored({"u_(1,p,me)": "mt"}, vectors=("p",))
    with pytest.warns(InputWarning, match=cause):
        evaluate(result, ["mt=1", extra])
    (tmp_path / "point").write_text(f"mt=1\n{extra}")
    assert finite(result, tmp_path / "point", "u_(1,p,me)") == 1
    assert len(recwarn) == also_in_files


def test_components_that_hide_a_mass_get_a_warning():
    with pytest.warns(InputWarning, match="count as rounded"):
        assert finite(stored("s", vectors=("p",), products={"p.p": "s"}), "p=(10000,0,0,10000),s=50") == 50


@pytest.mark.parametrize(
    "amplitude",
    [
        "prop(q,0)^2*prop(q+a,0)*prop(q+a+b,0)",
        "prop(q,0)*prop(q+a,0)^3*prop(q+a+b,0)",
        "prop(q,0)*prop(q+a,0)*prop(q+2*a,0)*prop(q+a+b,0)",
        "prop(q,0)^2*prop(q+a,1)*prop(q+a+b,1)^2",
    ],
)
def test_a_raised_massless_line_has_the_same_value_through_passarino_veltman(amplitude):
    job = Job({"a": amplitude}, products={"a.a": 0, "b.b": 0, "a.b": "s/2"})
    assert evaluate(reduce(job, pv=True), "s=-1") == evaluate(job, "s=-1")


def test_raised_lines_keep_their_true_singularities():
    """The triangle with a squared line is 2/(ep s^2) + O(ep^0), from its Feynman parameters."""
    assert evaluate(stored("D0[0,0,s,0,s,0,0,0,0,0]", stage="pv"), "s=-1")["a"]["1"][-1] == 2
    for master, point in (("D0[0,0,s,s,0,s,1,1,1,1]", "s=4"), ("D0[0,0,0,0,-1,t,0,0,0,0]", "t=0")):
        with pytest.raises(SingularPointError, match="Landau"):
            evaluate(stored(master, stage="pv"), point)


def test_no_cell_of_a_scan_is_a_formula(tmp_path):
    job = Job(dict.fromkeys(["=1+1", "+a", "-a", "@a"], "s*prop(q,1)"))
    scan(job, {"s": [-1, "-1+2j"]}).save(tmp_path / "scan.csv")
    titles, real, imaginary = csv.reader((tmp_path / "scan.csv").read_text().splitlines())
    assert {title[:2] for title in titles[1:]} == {"'=", "'+", "'-", "'@"}
    assert (real[0], real[5], imaginary[0]) == ("-1.0", "-1", "(-1+2j)")


@pytest.mark.parametrize("options", [{}, {"limit": True}, {"pv": True}, {"coefficients": "layered"}])
def test_terms_without_a_master(options):
    job = Job({"a": "g/ep^3+g*ep/(1-ep)/ep^2+A0(1)/ep", "tree": "g^2/(s-1)"})
    result = reduce(job, **options)
    for source, point in ((result, "g=sqrt(4),s=3"), (result.substitute({"g": 2}), "s=3")):
        values = evaluate(source, point)
        assert dict(values["a"]["1"]) == pytest.approx({-3: 2, -2: 1, -1: 3, 0: 3 + pi**2 / 6})
        assert values["tree"]["1"][0] == 2
    grid = scan(result, {"s": [1, 2]}, "g=sqrt(2)", only=["tree"])
    assert list(grid.errors) == [0] and grid.values[1]["tree"]["1"][0] == 2
