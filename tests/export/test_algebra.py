"""Colour, BMHV, polarisations and a basis on every way out of a result."""

import json
import shutil
import subprocess

import pytest
import sympy

from pyform_reduce import InputError, Result, evaluate
from pyform_reduce.errors import InputWarning
from pyform_reduce.formlink.binary import find_form

SPINORS = "ubar_(1,p-k,m)*g_(1,mu)*u_(1,p,m)"
COLOUR = {"colour": "N", "casimirs": True}
BMHV = {"gamma5": "bmhv", "d_dimensional": True}
BASIS = {"basis": {"F1": SPINORS, "F2": "i_*ubar_(1,p-k,m)*sigma_(1,mu,p-k)\n*u_(1,p,m)/(2*m)"}}
POLARISED = {"polarisations": ["e1"]}


@pytest.fixture
def result(tmp_path):
    def of(entries, **header):
        names = {"vectors": ["k", "p", "e1"], "indices": ["mu", "nu"]}
        data = {"format": 2, **names, **header, "masters": {}, "amplitudes": {"amp": entries}}
        (tmp_path / "result.json").write_text(json.dumps(data))
        return Result.load(tmp_path / "result.json")

    return of


def finite_parts(result, point):
    return {structure: series[0] for structure, series in evaluate(result, point)["amp"].items()}


@pytest.mark.parametrize(
    ("header", "number"),
    [(COLOUR, 2), (BMHV, 2), (BASIS, 2), (POLARISED, 2), ({"identities": True, "spinor_momenta": {"p-k": "p4"}}, 1)],
)
def test_only_new_structures_raise_the_format(result, header, number):
    stored = json.loads(result({"1": "2"}, **header).export("json"))
    assert stored["format"] == number
    assert header.items() <= stored.items()


@pytest.mark.parametrize(
    ("structure", "header", "cause"),
    [
        ("g_(1,hat_(mu))", {}, 'needs "gamma5": "bmhv"'),
        ("g_(1,hat_(rho))", BMHV, "rho is out of place"),
        ("g_(1,hat_(hat_(mu)))", BMHV, "takes 1 name"),
        ("d_(e1,k)", {}, "e1 is out of place"),
        ("F3", BASIS, 'not in "basis"'),
        ("T_(a,i)", COLOUR, "wrong number of colour indices"),
        ("dA_(a,mu)", COLOUR, "no colour index"),
        ("1", {"colour": "N;"}, "unexpected ';'"),
        ("1", {"casimirs": True}, 'needs "colour"'),
        ("1", {"polarisations": ["e2"]}, "not one of the result's vectors"),
        ("1", {"basis": {"k": "1"}}, "cannot name a structure"),
        ("1", {"spinor_momenta": {"p": "p4;"}}, "unexpected ';'"),
    ],
)
def test_a_fault_in_a_stored_result_is_named(result, structure, header, cause):
    with pytest.raises(InputError, match=cause):
        result({structure: "1"}, **header)


@pytest.mark.parametrize(
    ("structure", "header", "format", "written"),
    [
        ("d_(e1,k)*k(mu)", POLARISED, "text", "+ e1.k*k(mu) * (2)"),
        ("d_(e1,k)", POLARISED, "latex", r"(e_{1}{\cdot}k)"),
        ("d_(e1,k)", POLARISED, "feyncalc", "SPD[e1, k]"),
        ("d_(e1,k)", POLARISED, "package-x", "LDot[e1, k]"),
        ("T_(a,b,i,j)*f_(c,d,e)", COLOUR, "latex", r"(T^{a} T^{b})_{i j}\,f^{c d e}"),
        ("T_(a,i,j)*dF_(l,n)", COLOUR, "latex", r"T^{a}_{i j}\,\delta_{l n}"),
        ("T_(a,b,i,j)*f_(c,d,e)", COLOUR, "feyncalc", "SUNTF[{a, b}, i, j]*SUNF[c, d, e]"),
        ("tr_(a,b,c,d)", COLOUR, "feyncalc", "SUNTrace[SUNT[a] . SUNT[b] . SUNT[c] . SUNT[d]]"),
        ("dsym_(c,d,e)*T_(b)*T_(a)", COLOUR, "feyncalc", "SUND[c, d, e]*SUNT[b] . SUNT[a]"),
        ("g_(1,mu,hat_(nu),hat_(p),bar_(k))", BMHV, "feyncalc", "GAD[mu] . GAE[nu] . GSE[p] . GS[k]"),
        ("d_(hat_(p),hat_(k))*d_(hat_(mu),hat_(p))", BMHV, "feyncalc", "SPE[p, k]*FVE[p, mu]"),
        ("d_(hat_(mu),hat_(nu))*k(mu)", {"gamma5": "bmhv"}, "feyncalc", "MTE[mu, nu]*FV[k, mu]"),
        ("e_(k,p,mu,nu)", BMHV, "feyncalc", "Eps[Momentum[k], Momentum[p], LorentzIndex[mu], LorentzIndex[nu]]"),
        ("g_(1,hat_(mu))*d_(hat_(p),nu)", BMHV, "looptools", "OverHat[p][nu]*SpinLine[1, OverHat[mu]]"),
        ("g_(1,hat_(mu),bar_(e1))", BMHV, "latex", r"\hat{\gamma}^{\mu} \bar{\not\!{e_{1}}}"),
        (SPINORS, {"spinor_momenta": {"p-k": "p4"}}, "latex", r"\bar{u}(p_{4}, m)"),
        (SPINORS, {"spinor_momenta": {"p-k": "p4"}}, "text", "p4 stands for p-k.\namp =\n  + ubar_(1,p4,m)*"),
        ("F2", BASIS, "latex", r"\sigma^{\mu\,(p - k)}"),
        ("F2", BASIS, "c", "F2 stands for i_*ubar_"),
    ],
)
def test_spelling(result, structure, header, format, written):
    assert written in result({structure: "2"}, **header).export(format)


@pytest.mark.parametrize("structure", ["g_(1,hat_(mu))", "d_(hat_(mu),hat_(nu))", "g_(1,mu)*g5_(1)"])
def test_package_x_refuses_bmhv(result, structure):
    with pytest.raises(InputError, match="Package-X does not have the BMHV scheme"):
        result({structure: "1"}, **BMHV).export("package-x")


def test_what_a_basis_leaves_over_comes_last_and_is_marked(result):
    on_basis = result({"k(mu)": "3", "F1": "2"}, **BASIS)
    assert f"#   F1 stands for {SPINORS}\n" in str(on_basis)
    assert str(on_basis).endswith("  + F1 * (2)\n  # Left over, outside the basis:\n  + k(mu) * (3)")
    assert "left over" in on_basis.export("latex")
    assert "over" not in str(result({"F1": "2"}, **BASIS))


def test_form_computes_with_the_hats(result, tmp_path):
    """Half the anticommutator of two hatted matrices is the hatted metric. FORM must leave gamma5 where it stands."""
    entries = {"g_(1,hat_(mu),hat_(nu))": "1", "g_(1,hat_(nu),hat_(mu))": "1", "d_(hat_(mu),hat_(nu))*gi_(1)": "-2"}
    others = {"F1*T_(a,i,j)*d_(e1,k)*g_(2,hat_(p))*g5_(2)": "CF"}
    result(entries | others, **BMHV, **COLOUR, **BASIS, **POLARISED).save(tmp_path / "result.h", "form")
    (tmp_path / "main.frm").write_text(
        "#-\n#include result.h\n.sort\nLocal rest = amp - CF*F1*[T_](a,i,j)*e1.k*g_(2,N1_?)*[g5_](2)*[hat_](N1_?,p);\n"
        "tracen,1;\n.sort\nIndex rho;\nid [hat_](mu,rho?)*[hat_](nu,rho?) = [hat_](mu,nu);\nPrint rest;\n.end\n"
    )
    done = subprocess.run([*find_form().command, "main.frm"], cwd=tmp_path, capture_output=True, text=True)
    assert "rest = 0;" in done.stdout, done.stdout


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(result, tmp_path):
    entries = {"F1*T_(a_1,i,j)*tr_(b,c,d,e)": "CA*TF", "d_(e1,k)*g_(1,hat_(N1_?))*g_(2,hat_(N1_?),bar_(e1))": "CF^2"}
    basis = BASIS["basis"] | {"F3": "GAD[mu].GA[5] \\input{x} $"}
    result(entries, **BMHV, **COLOUR, **POLARISED, basis=basis).save(tmp_path / "result.tex", "latex")
    subprocess.run(["pdflatex", "-halt-on-error", "result.tex"], cwd=tmp_path, capture_output=True, check=True)


def test_sympy(result):
    found = result(
        {"F1*dA_(a,b)*d_(e1,k)": "2", "T_(a)*T_(b)": "1", "T_(b)*T_(a)": "-1"}, **COLOUR, **BASIS, **POLARISED
    )
    a, b, name, product = map(sympy.Symbol, ("a", "b", "F1", "k.e1"))
    matrix = sympy.Function("T_", commutative=False)
    commutator = matrix(a) * matrix(b) - matrix(b) * matrix(a)
    assert found.to_sympy() == 2 * name * product * sympy.Function("dA_")(a, b) + commutator


def test_a_structure_is_found_as_the_text_spells_it(result):
    found = result({"d_(e1,k)*d_(e1,p)": "2", SPINORS: "3"}, **POLARISED, spinor_momenta={"p-k": "p4"})
    assert found.coefficient(structure="p.e1 * e1.k") == 2
    assert found.coefficient(structure=SPINORS.replace("p-k", "p4")) == 3


def test_products_in_a_structure_get_their_numbers(result):
    found = result({"d_(e1,k)*d_(e1,k)": "2", "d_(e1,k)*d_(e1,p)": "1"}, **POLARISED)
    assert finite_parts(found, {"e1.k": 3}) == {"1": 18, "d_(e1,p)": 3}
    assert finite_parts(found, {"e1": [0, 1, 0, 0], "k": [5, 3, 0, 4], "p": [9, 2, 0, 0]}) == {"1": 24}
    assert found.substitute({"e1.k": 3}).to_sympy() == 18 + 3 * sympy.Symbol("p.e1")


def test_a_vector_with_four_components_has_no_hat(result):
    found = result({"d_(hat_(k),hat_(k))": "5", "d_(bar_(k),bar_(k))": "1"}, **BMHV)
    assert finite_parts(found, {"k": [2, 1, 0, 0]}) == {"1": 3}
    assert finite_parts(found, {"k.k": 3}) == {"d_(hat_(k),hat_(k))": 5, "d_(bar_(k),bar_(k))": 1}


def test_the_casimirs_follow_from_the_group(result):
    found = result({"dA_(a,b)": "100*CA+30*CF+2*TF"}, **COLOUR)
    for point in ({"N": 3}, {"CA": 3}, {"CA": 3, "CF": "4/3", "TF": 0.5}):
        assert finite_parts(found, point) == {"dA_(a,b)": 341}
        assert found.substitute(point).coefficient(structure="dA_(a,b)") == 341
    with pytest.warns(InputWarning, match="CF is taken as given"):
        assert finite_parts(found, {"CA": 3, "CF": 1}) == {"dA_(a,b)": 331}
    with pytest.raises(InputError, match="CA"):
        evaluate(found, {"N": 3, "CA": 2})
    with pytest.raises(InputError, match="no value is given for CA"):
        evaluate(result({"1": "CA"}, colour="3"), {})


def test_a_colour_index_takes_no_number(result):
    assert result({"dA_(a,m)": "m"}, **COLOUR).substitute({"m": 2}).structures() == ("dA_(a,m)",)
