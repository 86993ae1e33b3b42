"""FeynCalc's notation against FORM's. The meanings are those in FeynCalc's documentation of each head."""

import pytest
from reading.expansion import read

from pyform_reduce.errors import InputError

ON_SHELL = {"k1.k1": 0, "k2.k2": 0, "p.p": "m^2"}
HALF_CHAIN = "g_(1,mu)*(g_(1,q)-m)/2/(a+b)"
COLOURED_CHAIN = "i_*x*y*SUNT(a)*SUNT(b)*ubar_(1,k1,0)*g_(1,mu)*u_(1,k2,0)"


@pytest.mark.parametrize(
    ("feyncalc", "form"),
    [
        ("FAD[q, {q - p, m}]", "prop(q,0)*prop(q-p,m^2)"),
        ("FAD[{q, 0, 2}, {p - q, m, 3}, Dimension -> D]", "prop(q,0)^2*prop(p-q,m^2)^3"),
        ("FAD[{k1 + k2, m}]", "1/(2*k1.k2-m^2)"),
        ("SFAD[q, {q + p, m^2}, {q - p, M, 2}]", "prop(q,0)*prop(q+p,m^2)*prop(q-p,M)^2"),
        ("SFAD[{{q + 2 k1, 0}, {m^2, 1}, 2}]", "prop(q+2*k1,m^2)^2"),
        (
            "FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], 0], PD[Momentum[p, D] - Momentum[q, D], m]]",
            "prop(q,0)*prop(p-q,m^2)",
        ),
        ("FeynAmpDenominator[StandardPropagatorDenominator[Momentum[q, D], 0, -m^2, {2, 1}]]", "prop(q,m^2)^2"),
        ("FVD[q + k1, mu] MTD[nu, al]", "(q(mu)+k1(mu))*d_(nu,al)"),
        ("SPD[q] SPD[q - k1, k2]^2", "q.q*(q.k2-k1.k2)^2"),
        ("FV[k1, mu] SP[k1, k2] GS[p]", "k1(mu)*k1.k2*g_(1,p)"),
        ("Pair[LorentzIndex[mu, D], Momentum[q, D]] Pair[Momentum[k1], LorentzIndex[nu]]", "q(mu)*k1(nu)"),
        ("GAD[mu, nu].(GSD[q] + m).GSD[k1, k2]", "g_(1,mu,nu)*(g_(1,q)+m*gi_(1))*g_(1,k1,k2)"),
        ("DiracGamma[LorentzIndex[mu, D], D] . DiracGamma[Momentum[q, D], D] . DiracGamma[5]", "g_(1,mu,q,5_)"),
        ("GA[6].GAD[mu].GA[7]", "(1+g5_(1))*g_(1,mu)*(1-g5_(1))/4"),
        ("GSD[q] FAD[q] + m FAD[q]", "(g_(1,q)+m*gi_(1))*prop(q,0)"),
        ("DiracSigma[GAD[mu], GSD[q]]", "i_/2*(g_(1,mu,q)-g_(1,q,mu))"),
        ("DiracTrace[(GSD[q] + m).(GSD[q] - m)]", "(g_(7,q)+m*gi_(7))*(g_(7,q)-m*gi_(7))"),
        ("DiracTrace[m] + m", "m*gi_(7)+m"),
        ("DiracTrace[GSD[q, k1]]^2", "g_(7,q,k1)*g_(8,q,k1)"),
        ("DiracTrace[GSD[q, k1]]*DiracTrace[GSD[q, k1]]*GSD[p]", "g_(7,q,k1)*g_(8,q,k1)*g_(1,p)"),
        ("DiracTrace[GSD[q].(DiracTrace[GSD[k1, k2]] GSD[p]), DiracTraceEvaluate -> True]", "g_(7,q,p)*g_(8,k1,k2)"),
        ("SpinorUBarD[p, m].GSD[q].SpinorVD[k1]", "ubar_(1,p,m)*g_(1,q)*v_(1,k1,0)"),
        ("Spinor[-Momentum[k1, D], 0, 1].Spinor[Momentum[p], m, 1]", "vbar_(1,k1,0)*u_(1,p,m)"),
        (
            "SpinorUBar[k2].GAD[mu].SpinorU[p, m] SpinorUBar[k1].GAD[mu].SpinorV[k2]",
            "ubar_(2,k2,0)*g_(2,mu)*u_(2,p,m)*ubar_(1,k1,0)*g_(1,mu)*v_(1,k2,0)",
        ),
        ("-I LCD[mu, nu][q, p]", "e_(mu,nu,q,p)"),
        ("Eps[Momentum[k1], Momentum[k2], Momentum[q, D], LorentzIndex[mu, D]]", "i_*e_(k1,k2,q,mu)"),
        ("1/2 a/b c (D - 4) SPD[q]", "a*c*(d-4)/(2*b)*q.q"),
        ("Complex[1, 2] Rational[1, 4] 1.5*^-3 2.`15. (* a comment *) SPD[q]", "(1+2*i_)*3/4000*q.q"),
        ('SMP["e"]^2 \\[Lambda] \\[CapitalGamma] Pi FAD[{q, SMP["m_e"]}]', "e^2*λ*Γ*pi_*prop(q,m_e^2)"),
        ("FAD[q]/Sqrt[2]", "prop(q,0)*Sqrt(2)/2"),
        ("FAD[{q, Subscript[m, 1]}]", "prop(q,m_1^2)"),
        ("SUNT[a].GAD[mu].SUNT[b] SUNTF[{a}, i, j]", "SUNT(a)*SUNT(b)*SUNTF(List(a),i,j)*g_(1,mu)"),
        ("B0[SPD[p], 0, m^2] + PaVe[1, 2, {0, 0, s}, {a, b, c}]", "B0(m^2,0,m^2)+C12(0,0,s,a,b,c)"),
        # A square to complete
        ("SFAD[{{q, 2 q.p}, M}]", "prop(q+p,M+m^2)"),
        ("SFAD[{{k1 - 2 q, x q.(k1 + k2) + y}, M, 2}]", "prop(k1-2*q-x*(k1+k2)/4,M-y+(x^2/8-x/2)*k1.k2)^2"),
        ("SFAD[{{q, 2 (q + k1).k2}, M}]", "prop(q+k2,M-2*k1.k2)"),
        ("SFAD[{{k1, 2 k1.k2}, M}]", "1/(2*k1.k2-M)"),
        (
            "FeynAmpDenominator[StandardPropagatorDenominator["
            "Momentum[q, D], -2 Pair[Momentum[p, D], Momentum[q, D]], 0, {1, 1}]]",
            "prop(q-p,m^2)",
        ),
        # Older heads
        ("ScalarProduct[k1, k2] ScalarProduct[q, Dimension -> D]", "k1.k2*q.q"),
        ("FourVector[p, mu] FourVector[q, nu, Dimension -> D]", "p(mu)*q(nu)"),
        ("MetricTensor[mu, nu, Dimension -> D] PropagatorDenominator[q + p, m]", "d_(mu,nu)*prop(q+p,m^2)"),
        ("DiracMatrix[mu, Dimension -> D].DiracSlash[p, k1].DiracMatrix[5]", "g_(1,mu,p,k1,5_)"),
        ("ChiralityProjector[+1].GSD[q].ChiralityProjector[-1]", "g6_(1)*g_(1,q)*g7_(1)/4"),
        ("LeviCivita[mu, nu, al, be, Dimension -> D]", "i_*e_(mu,nu,al,be)"),
        ("DiracTrace[GA5.GSD[q, p, k1, k2]]", "g_(7,5_,q,p,k1,k2)"),
        # Wrappers, FullForm and parameters
        ("FCI[Contract[Tr[GSD[q].GSD[p]] FAD[q], FCI -> True]]", "g_(7,q,p)*prop(q,0)"),
        ("TR[GSD[q, p], TraceOfOne -> 4, Factoring -> False]", "g_(7,q,p)"),
        ("ChangeDimension[GA[mu].GS[q] FV[q, mu], D]", "g_(1,mu,q)*q(mu)"),
        ("Times[Rational[1, 2], Power[Plus[a, b], -1], Dot[GAD[mu], Subtract[GSD[q], m]]]", HALF_CHAIN),
        ('FAD[{q, FCGV["MZ"]}, {q + p, SmallVariable[r]}]/FCGV["SW"]', "prop(q,MZ^2)*prop(q+p,r^2)/SW"),
        ('f[FCGV["MZ"], SmallVariable[r]] FAD[q]', "f(MZ,r)*prop(q,0)"),
        ("SUNTrace[SUNT[a].SUNT[b]] FAD[q]", "SUNTrace(Dot(SUNT(a),SUNT(b)))*prop(q,0)"),
        ("LDot[k1, k2] LTensor[p, mu] LTensor[MetricG, nu, al]", "k1.k2*p(mu)*d_(nu,al)"),
        ("(k1 + k2).(k1 + k2) FAD[q]", "2*k1.k2*prop(q,0)"),
        ("FAD[List[Plus[q, p], m]]", "prop(q+p,m^2)"),
        # Chains
        ("Spinor[Momentum[-k1, D], 0, 1].Spinor[-Momentum[-p, D], m, 1]", "vbar_(1,k1,0)*u_(1,p,m)"),
        ("Spinor[Momentum[k1]].Spinor[-Momentum[k2] - 2 Momentum[k2]]", "ubar_(1,k1,0)*v_(1,3*k2,0)"),
        ("SUNT[a].(-I x Spinor[Momentum[k1]]).GAD[mu].SUNT[b].(-Spinor[Momentum[k2]]).y", COLOURED_CHAIN),
        ("FermionChain[Spinor[k1], DOT[GAD[mu], Spinor[-k2]]]", "ubar_(1,k1,0)*g_(1,mu)*v_(1,k2,0)"),
        (
            "Spinor[k1].GAD[mu].Spinor[p, m].x.Spinor[k2].GAD[mu].Spinor[k1]",
            "x*ubar_(1,k1,0)*g_(1,mu)*u_(1,p,m)*ubar_(2,k2,0)*g_(2,mu)*u_(2,k1,0)",
        ),
    ],
)
def test_heads(feyncalc, form):
    assert read(feyncalc, products=ON_SHELL) == read(form, products=ON_SHELL, traces=[7, 8]) != {}


def test_polarisations_and_greek_indices_need_no_declaration():
    feyncalc = "PolarizationVector[k, \\[Mu]] SPD[q, Polarization[k, -I, Transversality -> True]] FAD[q + k]"
    assert read(feyncalc, vectors=None, indices=None) == read(
        "pol_k(μ)*q.polc_k*prop(q+k,0)", vectors=["k", "pol_k", "polc_k"], indices=["μ"]
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("FV[q, mu]", "on the loop momentum changes the finite part; write FVD"),
        ("SP[q + k1, k2]", "write SPD"),
        ("GS[q]", "write GSD"),
        ("GA[mu]", "write GAD"),
        ("MT[mu, nu]", "write MTD"),
        ("LC[mu, nu, al, be]", "write LCD"),
        ("Pair[Momentum[q], Momentum[q]]", "write Momentum[..., D]"),
        ("Pair[Momentum[q, D], LorentzIndex[mu]]", "write LorentzIndex[..., D]"),
        ("DiracGamma[Momentum[q, D]]", "write DiracGamma[..., D]"),
        ("Pair[Momentum[q, D - 4], Momentum[q, D - 4]]", 'only with gamma5 = "bmhv"'),
        ("SPE[q, q]", "SPE is not supported"),
        ("SFAD[{{0, p.q}, m^2}]", "linear propagators"),
        ("SFAD[{{q, 0}, {m^2, -1}}]", "+i0"),
        ("SFAD[{{I q, 0}, -m^2}]", "sign of i0"),
        ("FAD[q, Dimension -> 4]", "write Dimension -> D"),
        ("GAD[mu] GAD[nu]", "use a dot"),
        ("GAD[mu]*(GSD[q] + m)", "use a dot"),
        ("GAD[mu]**GAD[nu]", "** is no power"),
        ("GAD[p]", "an index is needed"),
        ("GSD[mu]", "the index mu is used as a vector"),
        ("SpinorU[k1].SpinorUBar[k2]", "wrong end"),
        ("SpinorUBar[k1].(GSD[q].SpinorU[k2] + m)", "only at an end of a whole chain"),
        ("SpinorUBar[k1].SpinorU[k2].SpinorUBar[k2]", "only at an end of a whole chain"),
        ("GAD[mu].SpinorUBar[k1].SpinorU[k2]", "outside its chain"),
        ("(GAD[mu] SpinorUBar[k1]).SpinorU[k2]", "outside its chain"),
        ("DiracTrace[Spinor[k1].Spinor[k1]]", "only at an end of a whole chain"),
        ("Foo[FV[k1, mu]]", "FV stands inside the unknown function Foo"),
        ("DiracTrace[GAD[mu], TraceOfOne -> 2]", "only with TraceOfOne -> 4"),
        ("DiracTrace[GAD[mu], GAD[nu], DiracTraceEvaluate -> True]", "wrong number of arguments"),
        ("DiracTrace[GAD[mu].QuarkPropagator[p]]", "QuarkPropagator is not supported"),
        ("DiracTrace[GAD[mu].GSLP[p, k1, k2]]", "GSLP is not supported"),
        ("Tr[SUNT[a].SUNT[b].GSD[p, q]]", "write DiracTrace and SUNTrace"),
        ("(X.Y.Z - Z.Y.X) FAD[q]", "symbols commute"),
        ("Tr[Y] FAD[q]", "holds no Dirac matrix"),
        ("Conjugate[SUNT[a]] FAD[q]", "Conjugate of the matrix SUNT"),
        ("f[GA5] FAD[q]", "GA5 stands inside"),
        ("f[QuarkPropagator[p]] FAD[q]", "QuarkPropagator stands inside"),
        ("LCD[{x}, mu, nu, al, be]", "a list cannot stand here"),
        ("ScalarProduct[q, p]", "promote = true or --promote"),
        ("FourVector[p, mu, Dimension -> 3]", "the only dimensions are D and 4"),
        ("ChangeDimension[FAD[q], 4]", "only with D"),
        ("Simplify[FAD[{q, m}], x]", "wrong number of arguments"),
        ("Contract[FAD[q], FinalSubstitutions -> {a -> b}]", "option FinalSubstitutions"),
        ("TID[FAD[q], q]", 'measure = "plain"'),
        ("FCReplaceD[x, y] FAD[q]", "FCReplaceD is a command"),
        ("If[x, 1, 2] FAD[q]", "If is not supported"),
        ("HoldForm[KK[1]] FAD[q]", "apply FRH"),
        ("FAD[q]/EpsilonUV", 'EpsilonUV = "ep"'),
        ('SMP["Delta"] FAD[q]', 'Delta = "1/ep"'),
        ('SMP["p"]^2 FAD[q]', "another meaning"),
        ('FCGV["D"] FAD[q]', "another meaning"),
        ("SFAD[{{q, q.q}, M}]", "must be linear"),
        ("d FAD[q]", "write D for the dimension"),
        ("Epsilon FAD[q]", "meaning of Epsilon"),
        ("2e-3 FAD[q]", "reads 2e-3 as a product"),
        ("prop[q, m]", "do not mix"),
        ("FAD[q]*prop(q+p,m)", "unexpected ,"),
        ("FAD[q]*f(k1)", "the vector k1 is used as a scalar"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError) as caught:
        read(text, products=ON_SHELL)
    assert cause in str(caught.value)


def test_four_dimensional_heads_are_refused_on_d_dimensional_vectors():
    with pytest.raises(InputError, match="write SPD"):
        read("SP[k1, k2]", d_dimensional=True)


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("FV[q, mu] SP[q, p] GA[mu].GS[q]", "q(mu)*q.p*g_(1,mu,q)"),
        ("MT[mu, nu] LC[al][q, p, k1] FAD[q, Dimension -> 4]", "i_*d_(mu,nu)*e_(al,q,p,k1)*prop(q,0)"),
        ("DiracGamma[LorentzIndex[mu]] FeynAmpDenominator[PD[Momentum[q], m]]", "g_(1,mu)*prop(q,m^2)"),
        ("DiracMatrix[mu].DiracSlash[q] ScalarProduct[q, q]", "g_(1,mu,q)*q.q"),
    ],
)
def test_promotion(text, form):
    assert read(text, promote=True) == read(form)
    with pytest.raises(InputError, match="promote = true or --promote"):
        read(text)


@pytest.mark.parametrize(
    ("text", "substitutions", "form"),
    [
        ("FAD[q]/EpsilonUV", {"EpsilonUV": "ep"}, "prop(q,0)/ep"),
        ('SMP["Delta"] FAD[q]', {"Delta": "1/ep"}, "prop(q,0)/ep"),
        ("Dminus4 FAD[q]", {"Dminus4": "d-4"}, "(d-4)*prop(q,0)"),
        ("FAD[{q, m + SmallDelta}]", {"SmallDelta": 0}, "prop(q,m^2)"),
        ("Pair[Momentum[q, n], Momentum[q, n]]", {"n": "d"}, "q.q"),
    ],
)
def test_the_advice_on_symbols_works(text, substitutions, form):
    assert read(text, substitutions=substitutions) == read(form)


def test_a_dot_between_two_names_is_a_scalar_product():
    inferred = {"vectors": None, "indices": None}
    assert read("p.k SFAD[{{q, 2 q.k}, M}]", **inferred) == read("p.k*prop(q+k,M+k.k)", vectors=["k", "p"])
