"""The closed forms of docs/examples.md against published results. That page names the sources."""

from pathlib import Path

import mpmath
import pytest
from sympy import Rational, expand_log, log, pi, simplify, symbols

from pyform_reduce import Job, formula

EXAMPLES = Path(__file__).parents[2] / "examples"
SCREEN = 24  # lines
alpha, m, mb, mt, mu2, N, s = symbols("alpha m mb mt mu2 N s")


def closed(name, **options):
    found = formula(Job.load(EXAMPLES / f"{name}.toml"), **options)
    lines = str(found).splitlines()
    assert len(lines) <= SCREEN and max(map(len, lines)) <= 102
    return found


def test_vacuum_polarisation_is_the_integral_over_a_feynman_parameter():
    """Pi(s) = -8 Int x (1 - x) (1/ep - log(Delta/mu^2)), in units of alpha/(4 pi)."""
    structures = closed("vacuum_polarisation")["Pi"]
    series = {order: -value for order, value in structures["p(mu)*p(nu)"].items()}
    assert all(simplify(structures["d_(mu,nu)"][order] - s * series[order]) == 0 for order in series)
    assert series[-1] == -Rational(4, 3)
    for value in (-7, 3):
        right = 8 * mpmath.quad(lambda x, s=value: x * (1 - x) * mpmath.log((1 - s * x * (1 - x)) / 2), [0, 0.5, 1])
        assert complex(series[0].subs({s: value, m: 1, mu2: 2}).evalf()) == pytest.approx(complex(right), rel=1e-12)
    above = complex(series[0].subs({s: 9, m: 1, mu2: 2}).evalf())
    assert above.imag == pytest.approx(-4 * mpmath.pi / 3 * (1 - 4 / 9) ** 0.5 * (1 + 2 / 9), rel=1e-12)


def test_delta_rho_is_veltmans():
    series = closed("delta_rho", sum=True)["sum"]["1"]
    right = N * (mt**2 + mb**2 - 2 * mt**2 * mb**2 / (mt**2 - mb**2) * log(mt**2 / mb**2))
    assert series[-1] == 0 and not series[0].has(mu2)
    assert simplify(expand_log(series[0] - right, force=True)) == 0
    assert closed("delta_rho", sum=True, at={"mb": 0})["sum"]["1"][0] == N * mt**2
    assert closed("delta_rho", sum=True, at={"mb": 3, "mt": 3})["sum"]["1"][0] == 0


@pytest.mark.parametrize("theta", [0.5, 3])
def test_the_electrons_form_factors_are_schwingers(theta):
    """With s = -4 m^2 sinh^2(theta/2). A photon mass has log(lambda^2/m^2) for 1/epIR + log(mu^2/m^2)."""
    vertex = closed("electron_form_factors", separate_poles=True)
    at_rest = formula(Job.load(EXAMPLES / "electron_form_factors.toml"), separate_poles=True, at={"s": 0})
    point = {s: -4 * float(mpmath.sinh(theta / 2) ** 2), m: 1, mu2: 1, alpha: pi}

    def value(expression):
        return complex(expression.subs(point).evalf())

    cotangent, integral = mpmath.coth(theta), mpmath.quad(lambda x: x * mpmath.tanh(x), [0, theta / 2])
    dirac = theta * cotangent - 1 - 2 * cotangent * integral - theta / 4 * mpmath.tanh(theta / 2)
    assert vertex.ultraviolet["vertex"] == at_rest.ultraviolet["vertex"] == {"F1": alpha / (4 * pi), "F2": 0}
    pole = vertex.infrared["vertex"]["F1"] - at_rest.infrared["vertex"]["F1"]
    assert value(pole) == pytest.approx(float(theta * cotangent - 1) / 2, rel=1e-10)
    assert value(vertex["vertex"]["F1"][0] - at_rest["vertex"]["F1"][0]) == pytest.approx(float(dirac), rel=1e-10)
    assert value(vertex["vertex"]["F2"][0]) == pytest.approx(float(theta / mpmath.sinh(theta)) / 2, rel=1e-10)
    assert at_rest["vertex"]["F2"][0] == alpha / (2 * pi)
