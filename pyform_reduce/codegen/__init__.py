"""Results as C, Fortran and NumPy code."""
