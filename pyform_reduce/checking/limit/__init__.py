"""A result in the limit d -> 4 against an exact one, by their Laurent series in ep at a random point modulo a prime.

`api/limit_check.py` supplies the exact results, each verified by its residues. In the order of reading:

    comparison.py        the two series, order by order
    masters.py           a series for each master, which is random but for what is known of its poles
    series.py            rational functions of ep, and a result's coefficients as such
    four_dimensions.py   structures from four-vectors and 4x4 matrices
"""
