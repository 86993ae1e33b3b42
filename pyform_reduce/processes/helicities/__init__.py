"""Helicity amplitudes: the spinors, polarisation vectors and colour structures of a result, as numbers.

`amplitudes.py` has the steps. They serve both the balls of `one_point.py` and the arrays of `many_points.py`.
"""
