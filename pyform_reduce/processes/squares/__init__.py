"""Squared matrix elements of a process: trees, loop-induced amplitudes, and renormalised QCD corrections."""
