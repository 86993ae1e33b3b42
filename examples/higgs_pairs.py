"""g g -> H H through the top quark: the partonic cross section against the energy, beside its limit for a heavy top.

Writes higgs_pairs.png. It needs the extras `fast` and `plot`.
"""

import numpy as np

from pyform_reduce import Process

PARAMETERS = {"MH": 125.0, "MT": 172.5, "MW": 80.379, "MZ": 91.1876, "alpha": 1 / 132.5, "alpha_s": 0.118}
FEMTOBARN = 0.3893794e12  # in 1/GeV^2

process = Process("g g > H H", parameters=PARAMETERS)


def flux_and_phase_space(energies):
    """d sigma/d cos(theta) over the summed |M|^2, with the average over 16 x 16 states and 1/2 for identical bosons."""
    velocity = np.sqrt(1 - (2 * PARAMETERS["MH"] / energies) ** 2)
    return FEMTOBARN * velocity / (32 * np.pi * energies**2) / 256 / 2


def cross_section(energies, parameters=None, angles=24):
    """In fb, by Gauss-Legendre integration over cos(theta). All energies and angles go into one call."""
    cosines, weights = np.polynomial.legendre.leggauss(angles)
    e, cosine = np.meshgrid(energies / 2, cosines, indexing="ij")
    p, zero = np.sqrt(e**2 - PARAMETERS["MH"] ** 2), 0 * e
    x, z = p * np.sqrt(1 - cosine**2), p * cosine
    momenta = np.array([[e, zero, zero, e], [e, zero, zero, -e], [e, x, zero, z], [e, -x, zero, -z]])
    squared = process.squared(momenta.transpose(2, 3, 0, 1), parameters, digits=6).loop_squared
    return flux_and_phase_space(energies) * (squared @ weights)


def heavy_top_limit(energies):
    """From the effective vertex alpha_s/(12 pi) G^2 log(1 + H/v). It does not depend on the angle."""
    mh, mw, mz, s = PARAMETERS["MH"], PARAMETERS["MW"], PARAMETERS["MZ"], energies**2
    v2 = mw**2 * (1 - mw**2 / mz**2) / (np.pi * PARAMETERS["alpha"])
    amplitude = PARAMETERS["alpha_s"] * s / (6 * np.pi * v2) * (3 * mh**2 / (s - mh**2) - 1)
    return flux_and_phase_space(energies) * 2 * 16 * amplitude**2  # two helicities times eight colours


if __name__ == "__main__":
    from matplotlib.figure import Figure

    energies = np.arange(252.0, 1501.0, 4.0)
    sigma = cross_section(energies)
    for energy in (300, 400, 1000):
        print(f"sqrt(s) = {energy} GeV: sigma = {sigma[energies == energy][0]:.5f} fb")

    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot(energies, sigma, label="$m_t$ = 172.5 GeV")
    axes.plot(energies, heavy_top_limit(energies), "--", label=r"$m_t \to \infty$")
    axes.axvline(2 * PARAMETERS["MT"], color="grey", linewidth=0.5)
    axes.set(xlabel=r"$\sqrt{\hat s}$ in GeV", ylabel=r"$\hat\sigma(gg \to HH)$ in fb", xlim=(250, 1500))
    axes.set_ylim(0, 1.3 * sigma.max())
    axes.legend()
    figure.savefig("higgs_pairs.png", dpi=110)
