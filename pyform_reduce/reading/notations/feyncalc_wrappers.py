"""Commands that change only the form of an expression. With one argument, each has the value of that argument."""

WRAPPERS = frozenset(
    """
    FCI FCE FeynCalcInternal FeynCalcExternal SmallVariable StandardMatrixElement DiracBasis Explicit FRH
    Contract EpsContract EpsEvaluate ExpandScalarProduct ScalarProductExpand MomentumCombine MomentumExpand
    FCCanonicalizeDummyIndices FCRenameDummyIndices
    DiracEquation DiracGammaCombine DiracGammaExpand DiracOrder DiracSigmaExpand DiracSigmaExplicit DiracSimplify
    DiracSubstitute5 DiracSubstitute67 DiracTrick ToDiracGamma67 DotExpand DotSimplify FCTraceExpand FCTraceFactor
    FeynAmpDenominatorCombine FeynAmpDenominatorExplicit FeynAmpDenominatorSplit PropagatorDenominatorExplicit ToSFAD
    PaVeOrder PaVeReduce PaVeToABCD ToPaVe2 SUNSimplify FCGVToSymbol Expand2 ExpandAll2 Factor2 Factor3
    Hold HoldForm ReleaseHold Evaluate Identity InputForm FullForm StandardForm TraditionalForm
    Apart Cancel Expand ExpandAll Factor FullSimplify Simplify Together
    """.split()  # noqa: SIM905
)
