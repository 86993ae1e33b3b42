"""What becomes of each head that FeynCalc exports."""

SCALARS = frozenset({"GaugeXi", "SMP", "SUNF", "SUND", "SUNTF", "SUNDelta", "SUNFDelta", "SUNTrace", "SumOver"})
"""Numbers, whatever their arguments. They pass through, and commute."""

MATRICES = frozenset({"SUNT"})
"""Matrices in a space other than Dirac's. They pass through, and keep their order."""

LABELLED = frozenset({"SUNF", "SUND", "SUNT", "SUNTF", "SUNDelta", "SUNFDelta", "SUNIndex", "SUNFIndex", "SumOver"})
"""Their arguments are labels, so that `d` in them is a colour index and not the dimension."""

KNOWN = SCALARS | MATRICES | LABELLED
"""Every head that is read, passes through or is refused by name."""
