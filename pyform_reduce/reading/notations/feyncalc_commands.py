"""FeynCalc's commands that are not read. Left in an expression, one stands for a computation that was never done."""

import re

_FAMILIES = re.compile(
    r"""
    (?:To|From)?FC(?:FA)?[A-Z][a-z]\w+                 # the prefix of most newer commands
    | FeynCalc\w* | (?:Un)?Declare[A-Z]\w+ | \w{4,}Free[Q2]
    | (?:Dirac|Pauli|Spinor)Chain[A-Z]\w+ | PauliSigma(?:Combine|Expand)
    | OPE(?:[0-9]|Int|Sum)\w* | Hypergeometric(?:AC|IR|SE) | FVProject(?:ion|or)[LT]
    """,
    re.VERBOSE,
)
_ALGEBRA = """
    Anti5 Chisholm EpsChisholm DiracReduce GordonSimplify SirlinSimplify ToDiracSigma ToLarin FCCCT SUNFierz
    CalcColorFactor PauliOrder PauliSimplify PauliTrick CommutatorExplicit CommutatorOrder Calc Trick
    PairContract PairContract2 PairContract3 CartesianPairContract Uncontract Schouten CartesianToLorentz
    LorentzToCartesian ToLightConeComponents TrickMandelstam CompleteSquare Amputate
    FourDivergence FourLaplacian FourSeries ThreeDivergence PartialFourVector
"""
_AMPLITUDES = """
    ComplexConjugate DoPolarizationSums FermionSpinSum PolarizationSum SquareAmplitude ToStandardMatrixElement
    FeynRule FunctionalD ExpandPartialD ExplicitPartialD ShiftPartialD CalculateCounterTerm OPE
    Amplitude AnomalousDimension CounterTerm SplittingFunction CheckDB
"""
_INTEGRALS = """
    Apart1 Apart2 Apart3 Tdec CTdec TIDL NPointTo4Point OneLoopSum FromGFAD ToGFAD ToFI ToTFI TFIOrder TarcerToFC
    Integrate2 Integrate3 Integrate5 IntegrateByParts Integratedx PartialIntegrate TimedIntegrate TrickIntegrate
    Convolute ConvoluteTable InverseMellin ToDistribution SimplifyDeltaFunction SymbolicSum2 SymbolicSum3
    GammaExpand HypExplicit HypInt ToHypergeometric Kummer Hill SimplifyPolyLog SPL XYT ILimit MLimit Series2 Series3
"""
_EXPRESSIONS = """
    Cases2 Coefficient2 Collect2 Collect3 Combine Complement1 Factor1 FactorList2 FreeQ2 FRH2 Isolate Map2 NTerms
    NumericalFactor NumericQ1 PartitHead PowerFactor PowerSimplify SelectFree2 SelectNotFree2 SelectFree SelectNotFree
    SelectSplit Solve2 Solve3 Variables2 SMPToSymbol NonCommQ NonCommHeadQ
"""
_SETTINGS = """
    DataType FreeIndex GrassmannParity ImplicitDiracIndex ImplicitPauliIndex ImplicitSUNFIndex NegativeInteger
    PositiveInteger PositiveNumber TensorFunction MemSet ClearScalarProducts SetMandelstam SetStandardMatrixElements
    SetTemporalComponent QCDFeynmanRuleConvention FAPatch
"""
_OUTPUT = """
    Abbreviation FCF FORM2FeynCalc FUNCTION StringChomp TBox TypesettingExplicitLorentzIndex Write2 WriteStringOutput
"""
_OTHERS = frozenset((_ALGEBRA + _AMPLITUDES + _INTEGRALS + _EXPRESSIONS + _SETTINGS + _OUTPUT).split())


def is_command(name: str) -> bool:
    """Whether a head that `feyncalc_heads.KNOWN` does not hold is one of FeynCalc's commands."""
    return name in _OTHERS or _FAMILIES.fullmatch(name) is not None
