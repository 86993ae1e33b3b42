"""Closed forms of the integrals without an infrared pole. Masses are squared, and `mu2` is the squared scale.

edge.py        the Feynman denominator of two lines, in linear factors whose logarithms know their sheet
bubbles.py     A0 and B0
triangles.py   C0 with a light-like leg
numerical.py   the other C0 and D0, as functions that SymPy can evaluate
"""
