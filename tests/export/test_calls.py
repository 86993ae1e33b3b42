"""Names that stand for a call, in every format but Mathematica's and FORM's, and in a stored result."""

import cmath
import json
from dataclasses import replace

import numpy
import pytest
import sympy
from export.compiled import compiled
from numpy.testing import assert_allclose
from results.samples import CALLS

from pyform_reduce.api.result import Result
from pyform_reduce.core.model import Header, Layers
from pyform_reduce.errors import InputError


def scalar(text, structure="1", **calls):
    return Result(Layers(Header(calls=calls), {}, (), (("a", {structure: text}),)))


def test_text_spells_scalars_and_names_vectors():
    assert str(Result(CALLS)).splitlines() == [
        "# p_1 is p(1).",
        "a = sqrt(GaugeXi(W))/MN(1)*B0(p_1.p_1,MN(1)^2,m_e^2) + GaugeXi(W)*p_1.pol_k*sqrt(2)/5",
    ]


def test_layers_and_spinors_are_spelled_too():
    layers = replace(CALLS, definitions=(("x1", "M1/MN_1"),), amplitudes=(("a", {"gi_(1)*u_(1,p_1,MN_1)": "x1"}),))
    lines = str(Result(layers)).splitlines()
    assert {"M1 = B0(p_1.p_1,MN(1)^2,m_e^2)", "x1 = M1/MN(1)", "  + gi_(1)*u_(1,p_1,MN(1)) * (x1)"} <= set(lines)


def test_latex():
    formula = Result(CALLS)._repr_latex_()
    assert r"\frac{\sqrt{\mathit{GaugeXi}\left(W\right)}}{\mathit{MN}\left(1\right)}" in formula
    assert r"m_{e}^{2}" in formula and r"p\left(1\right){\cdot}\mathit{pol}_{k}" in formula
    assert r"\ln\left(4\,\pi\,m_{e}\right)" in scalar("1", "Log(4*Pi*SMP(m_e))")._repr_latex_()


def test_sympy_has_real_roots_and_applied_functions():
    w, m_e, square, product = map(sympy.Symbol, ("W", "m_e", "p_1.p_1", "p_1.pol_k"))
    xi, mass = sympy.Function("GaugeXi")(w), sympy.Function("MN")(1)
    bubble, tree = sympy.Function("B0")(square, mass**2, m_e**2), xi * product * sympy.sqrt(2) / 5
    result = Result(CALLS)
    assert result.to_sympy() == sympy.sqrt(xi) / mass * bubble + tree
    assert (result.coefficient(bubble), result.coefficient(1)) == (sympy.sqrt(xi) / mass, tree)
    assert Result(replace(CALLS, definitions=(("x1", "MN_1"),))).definitions == ((sympy.Symbol("x1"), mass),)


def test_sympy_tells_mathematicas_constants_from_the_users_symbols():
    energy = sympy.Symbol("E")
    assert scalar("1", "Sqrt(2)*sqrt_(2)*Log(4*Pi*E)").to_sympy() == 2 * sympy.log(4 * sympy.pi * sympy.E)
    assert scalar("1", "log(E)").to_sympy() == sympy.log(energy)
    assert scalar("E", "Log(E)").to_sympy() == energy * sympy.log(energy)


@pytest.mark.parametrize("language", ["c", "fortran", "numpy"])
@pytest.mark.parametrize("xi", [2.25, -2.25])
def test_code_computes_roots_and_logarithms(tmp_path, language, xi):
    calls = {"r": "sqrt(-GaugeXi_W)", "GaugeXi_W": "GaugeXi(W)", "l": "Log(4*Pi*Sqrt(SMP(m))+r)", "two": "sqrt_(2)"}
    result = scalar("l/two+r*li", **calls, li="li2_(m)", unused="sqrt(z)")
    function, root = result.to_numpy(), cmath.sqrt(-xi)
    assert function.inputs == ("GaugeXi_W", "li", "m")
    if language == "numpy":
        found = function.amplitudes({"GaugeXi[W]": xi, "li2_(m)": 5, "m": 9}, [])
    else:
        assert "The input GaugeXi_W is GaugeXi(W)." in result.export(language)
        found = compiled(tmp_path, result, language)(xi, 5, 9)[2][1]
    assert_allclose(numpy.ravel(found), [0, 0, cmath.log(12 * cmath.pi + root) / 2**0.5 + 5 * root], rtol=1e-14)


def load(tmp_path, **entries):
    stored = json.loads(Result(CALLS).export("json")) | entries
    (tmp_path / "result.json").write_text(json.dumps(stored))
    return Result.load(tmp_path / "result.json")


def test_a_stored_result_keeps_its_calls(tmp_path):
    assert str(load(tmp_path)) == str(Result(CALLS))
    entries = {"calls": {"MZ": "FCGV(MZ)"}, "symbols": {"u": "-s-t"}, "commuting": ["f"]}
    assert entries.items() <= json.loads(load(tmp_path, **entries).export("json")).items()


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"calls": {"a": "sqrt(b)", "b": "f(1+a)"}}, "in terms of itself"),
        ({"calls": {"a": "f(a)"}}, "in terms of itself"),
        ({"calls": {"a": "f(1)", "b": "f( 1)"}}, "both stand for"),
        ({"calls": {"a": "x+1"}}, "not of the form"),
        ({"calls": {"a": "f(x)+g(y)"}}, "unbalanced"),
        ({"calls": {"a": 'f("x")'}}, "unexpected"),
        ({"calls": {"a": "f(M1)"}}, "label M1"),
        ({"calls": {"a": "g_(1)"}}, "Dirac structures"),
        ({"calls": {"M1": "f(1)"}}, "meaning of its own"),
        ({"calls": {"ep": "f(1)"}}, "meaning of its own"),
        ({"calls": {f"a{n}": f"f(a{n + 1},a{n + 1})" for n in range(40)}}, "too long"),
        ({"calls": {"a": "f(" * 500 + "1" + ")" * 500}}, "nested"),
        ({"symbols": {"u": "s;"}}, "unexpected"),
        ({"symbols": {"p_1": "s"}}, "not a symbol"),
        ({"commuting": ["f]"]}, "not a name"),
    ],
)
def test_a_faulty_entry_is_refused(tmp_path, entries, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, **entries)
