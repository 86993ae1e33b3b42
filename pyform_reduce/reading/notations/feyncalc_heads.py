"""What becomes of each head of FeynCalc 10, and of those of FeynArts, Package-X and Mathematica that come with it.

A head is read, passes through, or is refused by name. Loop functions are in `loop_functions.py`, and the commands that
are refused in `feyncalc_commands.py`. The name of an option is no head: each head that is read checks its own options.
"""

from ...core.tree import SpinorKind
from . import loop_functions
from .feyncalc_wrappers import WRAPPERS


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _refused(names: str, reason: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), reason)


OBJECTS = _names("""
    FAD SFAD FeynAmpDenominator PropagatorDenominator PD StandardPropagatorDenominator
    FV FVD FourVector SP SPD ScalarProduct MT MTD MetricTensor LC LCD LeviCivita Eps Pair Momentum LorentzIndex
    GA GAD GS GSD DiracMatrix DiracSlash DiracGamma ChiralityProjector DiracSigma DiracTrace TR Tr MatrixTrace
    LDot LTensor ChangeDimension SMP FCGV Complex Rational
""")
"""Each is read by a method, which the table at the end of `feyncalc.py` names."""

SPINORS: dict[str, SpinorKind | None] = {
    "SpinorUBar": "ubar_",
    "SpinorUBarD": "ubar_",
    "SpinorVBar": "vbar_",
    "SpinorVBarD": "vbar_",
    "SpinorU": "u_",
    "SpinorUD": "u_",
    "SpinorV": "v_",
    "SpinorVD": "v_",
    "Spinor": None,
    "DiracSpinor": None,
}
"""FORM's name for each, or None where the place in the chain and the sign of the momentum decide."""

OPERATORS = _names("Plus Times Power Power2 Minus Subtract Divide Dot DOT FermionChain")
"""Arithmetic written as a call, as in Mathematica's FullForm."""

READ = OBJECTS | SPINORS.keys() | OPERATORS | WRAPPERS | {"Polarization", "PolarizationVector", "Sqrt", "Subscript"}
"""The last four become names before a call is read."""

LABELLED = _names("""
    SUNF SUND SUNT SUNTF SUNDelta SUNFDelta SD SDF SUNDeltaContract SUNFDeltaContract
    SUNIndex SUNFIndex ExplicitSUNIndex ExplicitSUNFIndex SumOver IndexDelta IndexEps Index
""")
"""Their arguments are labels, so that `d` in them is a colour index and not the dimension."""

MATRICES = _names("SUNT")
"""Matrices in a space other than Dirac's. They pass through, and keep their order."""

SCALARS = (LABELLED - MATRICES) | _names("""
    GaugeXi SMP SUNTrace CKM IndexSum Mass
    Li2 Li3 Li4 Nielsen FCGPL FCHPL FCClausen SumP SumS SumT
    DeltaFunction DeltaFunctionPrime DeltaFunctionDoublePrime PlusDistribution
    Ln DiLog ContinuedDiLog Kallenλ Kibbleϕ Kibbleφ PaXLn PaXDiLog PaXContinuedDiLog PaXKallenLambda PaXKibblePhi
    Conjugate Re Im Abs Arg Sign Log Exp PolyLog Zeta Gamma PolyGamma
    Sin Cos Tan Cot Sec Csc ArcSin ArcCos ArcTan Sinh Cosh Tanh ArcSinh ArcCosh ArcTanh KroneckerDelta
""")
"""Numbers, whatever their arguments. They pass through, and commute. So does `SMP` with a second argument."""

EVANESCENT = _names("FVE SPE MTE GAE GSE")
"""The (D-4)-dimensional heads. They are read in the BMHV scheme, and refused in the others."""

REFUSED = {
    **dict.fromkeys(EVANESCENT, 'it is (D-4)-dimensional, and such parts exist only with gamma5 = "bmhv"'),
    **_refused(
        """CFAD CV CVD CVE CSP CSPD CSPE KD KDD KDE CGA CGAD CGAE CGS CGSD CGSE CLC CLCD TC TGA CartesianIndex
        CartesianMomentum CartesianPair CartesianPropagatorDenominator CartesianScalarProduct TemporalMomentum
        TemporalPair ExplicitLorentzIndex FCTripleProduct FCTP""",
        "it singles out a frame; write it with SPD, FVD and GSD of a vector n that has SPD[n] = 1",
    ),
    **_refused(
        """FVLN FVLND FVLP FVLPD FVLR FVLRD GALN GALND GALP GALPD GALR GALRD GSLN GSLND GSLP GSLPD GSLR GSLRD
        MTLN MTLND MTLP MTLPD MTLR MTLRD SPLN SPLND SPLP SPLPD SPLR SPLRD LightConePerpendicularComponent""",
        "it is a light-cone component; write it with SPD, FVD and GSD of the two light-like vectors",
    ),
    **_refused("SO SOD", "write the product with OPEDelta out, as SPD[OPEDelta, p]"),
    **_refused(
        """SI SID SIE SIS SISD SISE CSI CSID CSIE CSIS CSISD CSISE PauliSigma PauliTrace PauliChain PCHN PauliIndex
        ExplicitPauliIndex PauliIndexDelta PIDelta PauliXi PauliEta PauliEtaC WeylChain""",
        "Pauli matrices and two-component spinors are not supported; write Dirac matrices with GA[6] or GA[7]",
    ),
    **_refused(
        "DiracChain DCHN DiracIndex ExplicitDiracIndex DiracIndexDelta DIDelta FCIndexDelta DiracObject",
        "explicit spinor indices are not supported; join the matrices with dots, as DiracChainJoin does",
    ),
    **_refused(
        """QuarkPropagator QP GluonPropagator GP GhostPropagator GHP QuarkGluonVertex QGV GluonVertex GV
        GluonGhostVertex GGV ScalarGluonVertex BackgroundGluonVertex GluonSelfEnergy SMVertex CounterT
        Twist2AlienOperator Twist2CounterOperator Twist2GluonOperator Twist2QuarkOperator Twist3QuarkOperator
        Twist4GluonOperator GO QO""",
        "it stands for a Feynman rule; write the rule out, as Explicit[...] does in FeynCalc",
    ),
    **_refused(
        """QuantumField QuarkField AntiQuarkField QuarkFieldChi QuarkFieldChiDagger QuarkFieldPsi QuarkFieldPsiDagger
        GaugeField GluonField FieldStrength CovariantD CovariantFieldDerivative CDr FieldDerivative FDr FCPartialD
        LeftPartialD RightPartialD LeftRightPartialD LeftRightPartialD2 LeftNablaD RightNablaD LeftRightNablaD
        LeftRightNablaD2 Lagrangian""",
        "it belongs to a Lagrangian; give the amplitude, with the vertices that FeynRule derives",
    ),
    **_refused(
        "FCCommutator FCAntiCommutator Commutator AntiCommutator NonCommutativeMultiply",
        "write the products out with dots",
    ),
    **_refused("GFAD GenericPropagatorDenominator", "only quadratic propagators are supported; write FAD or SFAD"),
    **_refused("FCTopology GLIMultiply", "give the integrand; FCLoopFromGLI writes it in FeynCalc"),
    **_refused("TAI TBI TFI TJI TKI TVI", "it is an integral of TARCER; give a one-loop integrand with FAD"),
    **_refused(
        "TID OneLoop OneLoopSimplify FCMultiLoopTID ToPaVe ApartFF FDS FeynAmpDenominatorSimplify PaXEvaluate",
        'give the integrand alone, and set measure = "plain" for FeynCalc\'s normalisation',
    ),
    **_refused("PaVeUVPart PaXEvaluateUV", "give its argument alone, and use --uv"),
    **_refused("PaVeLimitTo4", "give its argument alone, and use --limit"),
    **_refused("KK", "it abbreviates an expression that is not here; apply FRH in FeynCalc first"),
    **_refused(
        "Gamma1 Gamma2 Gamma3 GammaEpsilon", "it depends on the dimension; write its series in D - 4 as a polynomial"
    ),
    **_refused(
        """FeynAmp FeynAmpList FAFeynAmp FAFeynAmpList FAFeynAmpDenominator FAPropagatorDenominator FourMomentum
        NonCommutative FANonCommutative FAChiralityProjector FADiracMatrix FADiracSlash FADiracSpinor FADiracTrace
        FAFourVector FAMetricTensor FAPolarizationVector FAScalarProduct FALeviCivita MajoranaSpinor""",
        "it is FeynArts' own notation; give what FCFAConvert makes of it",
    ),
    **_refused("Amp", "it is FormCalc's wrapper; give the sum of its parts, as Plus @@ amp //. Abbr[] //. Subexpr[]"),
    **_refused(
        "LoopIntegrate",
        "write the integrand, as num FAD[{k, m0}, {k + p, m1}], or give the PVA to PVD that it returns",
    ),
    **_refused("LoopRefine LoopRefineSeries", "give its argument alone; `evaluate` expands it in ep"),
    **_refused(
        "Spur FermionLine FermionLineProduct Projector",
        "Package-X's Dirac algebra is not read; write DiracTrace, GAD, GSD and spinors as in FeynCalc",
    ),
    **_refused(
        """D Dt Derivative Series SeriesData SeriesCoefficient O Normal Limit Residue Sum Product Integrate NIntegrate
        Coefficient Collect If Which Switch Piecewise ConditionalExpression Part Total Table Map Apply Function
        Replace ReplaceAll ReplaceRepeated Module Block With Set SetDelayed CompoundExpression Get Sequence
        Transpose ConjugateTranspose Inverse MatrixPower PowerExpand ComplexExpand Transverse Longitudinal""",
        "it is a computation; let Mathematica carry it out, and give the result",
    ),
    **_refused("DirectedInfinity", "the expression is infinite; look for a division by zero where it was made"),
}
"""Each with the reason and the advice."""

KNOWN = READ | SCALARS | MATRICES | REFUSED.keys() | loop_functions.HEADS
"""Every head that is read, passes through or is refused with advice of its own."""

SYMBOLS = _names("""
    CA CF Tf Nf SUNN ScaleMu Zeta2 Zeta4 Zeta6 Zeta8 Zeta10 AlphaFS AlphaStrong Gstrong Sn Finite
    OPEDelta OPEi OPEj OPEk OPEl OPEm OPEn OPEo FC FI
""")
"""Symbols of FeynCalc and FormCalc that are right as plain names, as every undeclared name is."""

REFUSED_SYMBOLS = {
    "Epsilon": 'FeynCalc leaves the meaning of Epsilon open; write D, or Epsilon = "ep" under [substitutions]',
    **{
        name: f'{name} is a regulator, and UV and IR poles share one here; put {name} = "ep" under [substitutions]'
        for name in ("EpsilonUV", "EpsilonIR", "PaXEpsilonBar")
    },
    **{
        name: f"{name} stands for an infinitesimal, and every propagator has its +i0 already; "
        f"put {name} = 0 under [substitutions]"
        for name in ("SmallDelta", "SmallEpsilon")
    },
    "Divergence": 'Divergence is FormCalc\'s UV pole; put Divergence = "1/ep" under [substitutions]',
    "Dminus4": 'Dminus4 depends on the dimension; put Dminus4 = "d-4" under [substitutions]',
    "ScriptD": 'ScriptD is Package-X\'s dimension; write D, or put ScriptD = "d" under [substitutions]',
}
"""Symbols that hide the dimension or a limit, each with its message. A substitution gives them a meaning."""

POLES = _names("Delta Delta_UV Delta_IR")
"""`SMP["Delta"]` and its like are 1/Epsilon - EulerGamma + Log[4 Pi]."""
