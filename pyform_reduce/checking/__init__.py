"""An exact check of a result that uses neither FORM nor a recurrence. Internal; docs/check.md has the method.

It shares the reader with the reduction. Its Dirac algebra, contractions and kinematics are a second implementation on
purpose: with the reduction's, a fault would stand on both sides of the comparison. In the order of reading:

    verify.py                        the comparison of the two sides
    point.py, kinematics.py          random values modulo a prime, with vectors that have the job's products
    roots.py                         square roots at such a point
    integrand.py, claims.py          the job's side, and the result's
    factors.py, larin.py             an amplitude as products of factors, with gamma5 in Larin's scheme
    bmhv.py                          gamma5 and hatted parts on components
    colour.py, network.py            explicit generators of SU(N), and their contraction
    tensors.py, dirac.py             indices and gamma matrices in d dimensions
    residues.py, counterterms.py     the poles of integrals, and of terms with no loop
"""
