"""Whole amplitudes in FCFAConvert's internal form, run unchanged from their `.m` files to textbook results.

Peskin and Schroeder's Final Project III and Schwinger's alpha/(2 pi) are as FeynCalc's examples `H-GG.m` and
`El-GaEl.m` quote them.
"""

from functools import cache
from pathlib import Path

import pytest
from mpmath import asin, log, mpf, pi, quad, sqrt

from pyform_reduce import Job, evaluate, reduce

EXAMPLES = Path(__file__).parents[2] / "examples"
MW, MZ, MT = 4, 5, 9
G = mpf(5) / 3  # e/sin_W
ELECTROWEAK = {"e": 1, "sin_W": "3/5", "cos_W": "4/5", "m_W": MW, "m_Z": MZ, "m_t": MT}


@cache
def reduced(name):
    return reduce(Job.load(EXAMPLES / f"{name}.m"), sum=True, workers=1)


def approx(pole, finite):
    return pytest.approx({-2: 0, -1: complex(pole), 0: complex(finite)}, rel=1e-11, abs=1e-14)


def orders(series):
    return {order: complex(series.get(order, 0)) for order in (-2, -1, 0)}


def self_energy(s, higgs, xi_w, xi_z):
    point = {**ELECTROWEAK, "m_H": higgs, "s": s, "GaugeXi[W]": xi_w, "GaugeXi[Z]": xi_z}
    return orders(evaluate(reduced("higgs_self_energy"), point)["sum"]["1"])


@pytest.mark.parametrize(("s", "xi_w", "xi_z"), [(36, 1, 1), (36, 3, 7), (-11, 3, 7), (20, 1, 2)])
def test_higgs_self_energy(s, xi_w, xi_z):
    """In units of g^2/(64 pi^2 MW^2), the W of mass M gives

        (s^2 - 4 s M^2 + 4 (d-1) M^4) B0(s,M^2,M^2) - (2 s + 4 (d-1) M^2) A0(M^2)
        - (s^2 - MH^4) B0(s, xi M^2, xi M^2) + 2 (s - MH^2) A0(xi M^2),

    and the Z half of that with its own mass. The first line is the unitary gauge, with q.(q+p) written through the
    propagators; the second vanishes on shell, as the Nielsen identity demands. H and t add
    9/2 MH^4 B0 - 3 MH^2 A0 and 6 mt^2 ((s - 4 mt^2) B0 + 4 A0). The order ep of d - 1 cancels between the poles.
    """
    h, t = 36, MT**2
    bubbles = [(9 * h**2 / 2, h), (6 * t * (s - 4 * t), t)]
    tadpoles = [(-3 * h, h), (24 * t, t)]
    for weight, m2, xi in ((1, MW**2, xi_w), (1 / 2, MZ**2, xi_z)):
        bubbles += [(weight * (s**2 - 4 * s * m2 + 12 * m2**2), m2), (-weight * (s**2 - h**2), xi * m2)]
        tadpoles += [(-weight * (2 * s + 12 * m2), m2), (weight * 2 * (s - h), xi * m2)]
    pole = sum(c for c, _ in bubbles) + sum(c * m2 for c, m2 in tadpoles)
    finite = sum(c * m2 * (1 - log(m2)) for c, m2 in tadpoles)
    finite -= sum(c * quad(lambda x, m2=m2: log(m2 - x * (1 - x) * s), [0, 1]) for c, m2 in bubbles)
    unit = G**2 / (64 * pi**2 * MW**2)
    assert self_energy(s, 6, xi_w, xi_z) == approx(unit * pole, unit * finite)


def test_a_heavy_higgs_has_its_widths_as_the_imaginary_part():
    """Im = MH (Gamma(WW) + Gamma(ZZ) + Gamma(tt)), also where the Goldstone bosons and ghosts are below threshold."""
    higgs = mpf(20)
    w, z, t = (4 * mass**2 / higgs**2 for mass in (MW, MZ, MT))
    unit = G**2 * higgs**3 / (64 * pi * MW**2)
    bosons = sum(weight * sqrt(1 - x) * (1 - x + 3 * x**2 / 4) for weight, x in ((1, w), (1 / 2, z)))
    width = unit * (bosons + 3 * t / 2 * (1 - t) ** 1.5)
    assert self_energy(400, 20, 2, 3)[0].imag == pytest.approx(float(higgs * width), rel=1e-11)


@pytest.mark.parametrize("t", [0, -5])
def test_g_minus_2(t):
    """By Gordon's identity, ubar u has the coefficient -e F2 p.pol/m. F2(0) is alpha/(2 pi). The gauge drops out."""
    point = {"e": 1, "m_e": 2, "t": t, "p1.pol_minus_p1_plus_p2": 7}
    values = evaluate(reduced("electron_vertex"), point)["sum"]
    f2 = 1 / (8 * pi**2) * quad(lambda x: 4 / (4 - x * (1 - x) * t), [0, 1])
    for projector in ("g6_(1)", "g7_(1)"):  # their sum is 2
        assert orders(values[f"ubar_(1,p2,m_e)*{projector}*u_(1,p1,m_e)"]) == approx(0, -f2 * 7 / 2 / 2)


def test_higgs_to_gluons():
    """alpha_s/(2 pi v) (k1.e2 k2.e1 - k1.k2 e1.e2) tr(T T) 4/3 I, where I tends to 1 for a heavy quark."""
    point = {"e": 1, "sin_W": "3/5", "m_W": MW, "m_t": MT, "m_H": 6, "g_s": 2}
    point |= {"k1.polc_k2": 3, "k2.polc_k1": 5, "polc_k1.polc_k2": -1}
    ((colour, series),) = evaluate(reduced("higgs_gluons"), point)["sum"].items()
    tau = mpf(36) / (4 * MT**2)
    form_factor = 3 / 2 * (tau + (tau - 1) * asin(sqrt(tau)) ** 2) / tau**2
    alpha_s, v = 4 / (4 * pi), 2 * MW / G
    assert orders(series) == approx(0, alpha_s / (2 * pi * v) * (3 * 5 + 18) * 4 / 3 * form_factor)
    assert (colour.count("SUNTF("), colour.count("SumOver(")) == (2, 2)
