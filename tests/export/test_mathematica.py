"""What came from Mathematica goes back as it came, and other names stay clear of Mathematica's own."""

import re

import pytest
import sympy
from results.samples import CALLS

from pyform_reduce import Job, reduce
from pyform_reduce.api.result import Result
from pyform_reduce.core.model import Header, Layers


def amplitude(result, format="feyncalc"):
    return re.search(r'"a" -> (.*)\|>\n\|>', result.export(format), re.DOTALL)[1]


def written(structure, text="1", format="feyncalc", **header):
    layers = Layers(Header(vectors=("k",), indices=("mu",), **header), {}, (), (("a", {structure: text}),))
    return amplitude(Result(layers), format).removesuffix("*(1)")


@pytest.mark.parametrize("format", ["feyncalc", "package-x", "looptools"])
@pytest.mark.parametrize(
    ("structure", "wanted"),
    [
        ("Log(4*Pi)*Sqrt(2)*Sqrt(3)*GaugeXi(g)", "Log[4*Pi]*Sqrt[2]*Sqrt[3]*GaugeXi[g]"),
        ("SUNTF(List(a,d),i,j)*SUNF(SUNIndex(d),b,c)", "SUNTF[{a, d}, i, j]*SUNF[SUNIndex[d], b, c]"),
        ("SUNT(a)*Sqrt(2)*SUNT(b)", "Sqrt[2]*SUNT[a] . SUNT[b]"),
        ("Log(SMP(m_e)^2/FCGV(MZ))*SMP(V_ud,-I)", 'Log[SMP["m_e"]^2/FCGV["MZ"]]*SMP["V_ud", -I]'),
        ("f(List(),Rule(Mass,List(1,E)),Rule(x,True))", "f[{}, Mass -> {1, E}, x -> True]"),
        ("Zeta(3)*PolyLog(2,1-x)*Re(z)*SumOver(i,N)", "Zeta[3]*PolyLog[2, 1 - x]*Re[z]*SumOver[i, N]"),
        ("sqrt(2)*sqrt_(x)*log(m)*ln_(2)", "Sqrt[2]*Sqrt[x]*Log[m]*Log[2]"),
        ("Ln(x)*Kallenλ(a,b,c)*GV(GV)", r"Ln[x]*Kallen\[Lambda][a, b, c]*GV$[GV]"),
        ("log(E/N)*Gamma(mu,a)*N(a)", "Log[E$/N$]*Gamma$[mu, a] . N$[a]"),
    ],
)
def test_functions(format, structure, wanted):
    assert written(structure, format=format, mathematica=("Mass",)) == wanted


def test_the_dilogarithm():
    assert written("li2_(x)*Li2(y)") == "PolyLog[2, x]*Li2[y]"
    assert written("Li2(y)", format="package-x") == "PolyLog[2, y]"


def test_the_result_says_which_functions_commute():
    assert written("f(a)*T(a)*g(b)*T(b)", commuting=("f", "g")) == "f[a]*g[b]*T[a] . T[b]"


def test_a_users_symbol_is_the_same_inside_a_function():
    assert written("Log(E*Pi)", "E*Gamma") == "Log[E$*Pi]*(E$*Gamma$)"


def test_symbols_keep_their_names_if_they_came_from_mathematica_or_cannot_be_its_own():
    assert amplitude(reduce(Job({"a": "E^2 Lambda FAD[{q, m}]"}))) == "(E^2*Lambda*A0[m^2])"
    assert amplitude(reduce(Job({"a": "E^2*Lambda*prop(q,m^2)"}))) == "(E$^2*Lambda$*A0[m^2])"
    assert (
        written("1", "EulerGamma*Lambda*SUNN*ε*Λ*ScriptL", mathematica=("EulerGamma", "Lambda"))
        == r"(EulerGamma*Lambda*SUNN*\[Epsilon]*\[CapitalLambda]*\[ScriptL])"
    )


def test_two_forms_of_a_letter_stay_apart():
    assert written("1", "ε+ϵ") == r"(\[Epsilon] + \[Epsilon]$)"


def test_the_file_says_where_it_had_to_choose():
    result = Result(Layers(Header(), {}, (), (("a", {"Gamma(Z)*f(E)": "1"}),)))
    assert "have Mathematica's meaning: E, Gamma." in result.export("feyncalc")


def test_names_that_stand_for_calls():
    assert amplitude(Result(CALLS)) == (
        '(Sqrt[GaugeXi[W]]*B0[SPD[p[1], p[1]], MN[1]^2, SMP["m_e"]^2]/MN[1]'
        " + GaugeXi[W]*SPD[p[1], Polarization[k, I]]*Sqrt[2]/5)"
    )
    calls = {"MZ": "FCGV(MZ)", "m_1": "Subscript(m,1)"}
    assert written("Log(FCGV(MZ))", "MZ*m_1", calls=calls) == 'Log[FCGV["MZ"]]*(FCGV["MZ"]*Subscript[m, 1])'


@pytest.mark.parametrize(
    "text",
    [
        "FAD[{q, m}] Log[4 Pi] Sqrt[2] SUNTF[{a}, i, j] GaugeXi[g]",
        r'I Pi Lambda Log[SMP["m_e"]] f[x -> {1, 2}] FVD[q, \[Mu]] FVD[q, \[Nu]] FAD[{q, m}, {q + p, 0}]',
        'Zeta2 Sqrt[3] PolyLog[2, x] SUNFDelta[SUNFIndex[i], SUNFIndex[j]] SMP["V_ud", I] (B0[s, 0, m^2] + 2)',
        'SMP["e"]^2 FCGV["EL"] FVD[q, mu] FAD[{q, Sqrt[GaugeXi[W]] SMP["m_W"]}, {q + p[1], MN[1]}]/Sqrt[2]',
        "SPD[q, Polarization[k1 + k2, -I]] FAD[{q, Subscript[m, 1]}, {q + k, 0}] f[x] g[y]",
        "SpinorUBarD[p, m].GAD[mu].GSD[q].GA[7].SpinorUD[-p, m] SUNT[a].SUNT[b] FAD[{q, m}, {q + p, M}]",
    ],
)
def test_the_round_trip(text):
    def reduced(expression):
        return reduce(
            Job({"a": expression}, products={"p.p": "m^2"} if "Spinor" in text else {}), workers=1, cache=False
        )

    first = reduced(text)
    second = reduced(amplitude(first))
    assert first.to_sympy() != 0 and sympy.simplify(sympy.expand(second.to_sympy() - first.to_sympy())) == 0
