"""The FORM format, included by plain FORM."""

import subprocess
from dataclasses import replace
from fractions import Fraction

import pytest
from results.samples import CALLS, COUNTERTERM, EXPLICIT, LAYERED, TREE, by_python, drawn

from pyform_reduce import Job, reduce
from pyform_reduce.api.result import Result, layers_of
from pyform_reduce.core.layer_text import variables
from pyform_reduce.formlink.binary import find_form


@pytest.fixture
def printed(tmp_path):
    def run(layers, program):
        Result(layers).save(tmp_path / "result.h", "form")
        main = f"#-\nOff statistics;\n#include result.h\n.sort\n{program}\nPrint;\n.end\n"
        (tmp_path / "main.frm").write_text(main, encoding="utf-8")
        done = subprocess.run([*find_form().command, "-q", "main.frm"], cwd=tmp_path, capture_output=True, timeout=60)
        text = done.stdout.decode()
        assert done.returncode == 0 and "-->" not in text, text
        return dict(entry.split("=") for entry in "".join(text.split()).replace("\\", "").split(";")[:-1])

    return run


def test_an_explicit_result(printed):
    program = """
        id B0(s,m^2,m^2) = 3;
        id C0(0,0,s,m^2,m^2,m^2) = 5;
        id A0(m^2) = 7;
        Multiply d_(mu,nu);
        id k1.k2 = 2;
        .sort
        Multiply replace_(d,6,m,1,s,8);
    """
    # 4*2/4*3 - 2*(32-8)/4*5, and 6*(7/5 - 4/4/5*3) - 2*2/64*7
    assert printed(EXPLICIT, program) == {"scalar": "-54*d_(mu,nu)", "tensor": "349/80", "nothing": "0"}


def test_awkward_names_and_all_kinds_of_structure(printed):
    program = """
        #define POINT "Multiply replace_([m_t],2,lambda,3,E,2,ep,0,[Λ],5,[B0],1); id [k_1].p = 1; \\
            Argument; id [k_1].p = 1; EndArgument;"
        #call insertLayers
        id B0(p.p,4,3) = 6;
        id C0(0,0,2,0,0,0) = 3;
        .sort
        Local difference = [two_lines] - 2*d_([μ],nu) - 25/2*[k_1]([μ])*p(nu)
            - (3/4+18*i_)*T(a,f(4))*T(b,1)*e_([μ],nu,[k_1],p)
            + 5/2*[ubar_](1,[k_1]+p,2)*g_(1,N1_?,p,7_)*[u_](1,p,0)*[vbar_](2,p,0)*g_(2,N1_?,5_)*[v_](2,[k_1],0);
        Local first = [E] - 5/4 - 6*i_;
    """
    found = printed(LAYERED, program)  # x1 = 2, x2 = 1/2, x3 = 5/2
    assert (found["difference"], found["first"]) == ("0", "0")


@pytest.mark.parametrize("seed", range(3))
def test_layers_give_the_value_that_python_does(printed, seed):
    layers = drawn(seed, poles=True, outputs=1)
    values = {"s": 2, "m": 3, "k1.k2": 5, "d": 10, "ep": -3, "M1": 7, "M2": 11, "M3": 13, "M4": 17}
    program = """
        #define POINT "Multiply replace_(s,2,m,3,d,10,ep,-3); id k1.k2 = 5; Argument; id k1.k2 = 5; EndArgument;"
        #call insertLayers
        id f(0) = 1; id A0(9) = 7; id B0(2,9,9) = 11; id C0(0,0,2,9,9,9) = 13; id C0(0,0,2,0,0,0) = 17;
    """
    wanted = by_python(layers, {name: Fraction(value) for name, value in values.items()})
    assert Fraction(printed(layers, program)["drawn"]) == wanted["drawn", "f(0)"]


def test_the_layers_of_a_box_are_inserted(printed):
    box = "q.e^3*prop(q,m1)*prop(q+k1,m2)*prop(q+k1+k2,m3)*prop(q+k1+k2+k3,m4)"
    layers = layers_of(reduce(Job({"box": box}), coefficients="layered", workers=1, cache=False))
    point = {name: Fraction(n * n % 17 + 2 * n + 5) for n, name in enumerate(variables(layers))}
    products = " ".join(
        f"id {name} = {value}; id {name}^-1 = 1/{value};" for name, value in point.items() if "." in name
    )
    symbols = ",".join(f"{name},{value}" for name, value in point.items() if "." not in name)
    program = f"""
        #define POINT "Multiply replace_({symbols}); {products} Argument; {products} EndArgument;"
        #call insertLayers
        id A0(?a) = 2; id B0(?a) = 3; id C0(?a) = 5; id D0(?a) = 7;
    """
    masters = {label: {"A0": 2, "B0": 3, "C0": 5, "D0": 7}[master.name] for label, master in layers.masters.items()}
    assert (
        Fraction(printed(layers, program)["box"])
        == by_python(layers, point | masters | {"ep": Fraction(0)})["box", "1"]
    )


def test_layers_can_be_inserted_twice_and_without_a_point(printed):
    layers = replace(EXPLICIT, definitions=(("x1", "s+m"), ("x2", "x1^2-m^2")), amplitudes=(("a", {"1": "x2-s^2"}),))
    program = """
        #call insertLayers
        Hide a;
        Local b = [x](2);
        #define POINT "Multiply replace_(s,1,m,2);"
        #call insertLayers
        Unhide a;
    """
    found = printed(layers, program)
    assert found["a"] in ("2*m*s", "2*s*m") and found["b"] == "5"


def test_layers_in_denominators_need_no_point(printed):
    definitions = (("x1", "s+m"), ("x2", "1/x1+m"), ("x3", "s/x2^2-x1"))
    layers = replace(EXPLICIT, definitions=definitions, amplitudes=(("a", {"1": "x3/x2"}),))
    # x1 = 3, x2 = 7/3, x3 = 9/49 - 3
    point = "id s = 1; id m = 2;"
    program = f"#call insertLayers\n{point} Argument; {point} Argument; {point} EndArgument; EndArgument;"
    assert printed(layers, program)["a"] == "-414/343"


def test_calls_are_symbols_under_their_spelling(printed):
    program = """
        id B0([p(1)].[p(1)],[MN(1)]^2,[m_e]^2) = 7;
        id [p(1)].[pol_k] = 1;
        Multiply replace_([MN(1)],2,[GaugeXi(W)],9,[sqrt(GaugeXi(W))],3,[sqrt(2)],5,[m_e],1);
    """
    assert printed(CALLS, program)["a"] == "39/2"  # 3/2*7 + 9*1*5/5


def test_terms_with_no_master_are_kept(printed):
    assert printed(TREE, "Local b = tree - 3*i_*pi_*s/(d-2) - 1;")["b"] == "0"
    program = "id B0(?a) = 0; Multiply ep^2; id pi_ = 7; Multiply replace_(ep,2,s,5);"
    assert printed(COUNTERTERM, program)["a"] == "13+28*i_"


def test_any_names_of_amplitudes_stay_apart(printed):
    names = ["s", "d_1", "a b", "a;b", "x", "B0", "1", "`a'\n#message", ""]
    layers = replace(EXPLICIT, amplitudes=tuple((name, {"1": str(n)}) for n, name in enumerate(names)))
    found = printed(layers, "")
    assert list(found.values()) == list("012345678")
    assert list(found)[:5] == ["[s]", "[d_1]", "[a_b]", "[a_b:2]", "x"]
