"""Scalar integrals to any precision, by auxiliary mass flow (Liu, Ma and Wang, arXiv:1711.09572).

Add eta to every squared mass. At large eta an integral is a power series in 1/eta, and the physical one is its limit
eta -> -i0. A first-order differential equation in eta carries it from there to here. In the order of reading:

    sector.py       the equation of an integral, whose sources are the integrals with one line fewer
    flow.py         its solution at d = 4: the series at large eta, then Taylor steps along the imaginary axis
    origin.py       the solution near eta = 0, where thresholds and infrared poles show
    masters.py      every order in ep, as an integral of that solution over eta
    recurrence.py   the stable solution of the recurrences that the equation gives for the terms of a series

All numbers are balls, a midpoint with a radius, and a bound on each truncation is added to the radius.
"""
