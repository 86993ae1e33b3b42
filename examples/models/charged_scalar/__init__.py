"""The photon, the Higgs boson, the electron and a scalar S of charge 1, as a UFO model.

    L = -F^2/4 + i ebar Dslash e - ME ebar e + (dH)^2/2 - MH^2 H^2/2 + |D S|^2 - MS^2 |S|^2 - lam (v H + H^2/2) |S|^2

with D = d - i e Q A. The last term is what is left of lam |Phi|^2 |S|^2 once MS is the whole mass.
"""
