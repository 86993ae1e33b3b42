"""The examples with a basis against published values. docs/form-factors.md has the formulas."""

from dataclasses import replace
from pathlib import Path

import mpmath
import pytest
from sympy import Symbol, pi

from pyform_reduce import Job, evaluate, reduce

EXAMPLES = Path(__file__).parents[2] / "examples"


def example(name):
    return Job.load(EXAMPLES / f"{name}.toml")


def test_the_anomalous_moment_is_alpha_over_two_pi_under_its_name():
    job = replace(example("electron_form_factors"), substitutions={"s": "0"})
    result = reduce(job, limit=True, minimal=True, workers=1)
    assert list(result.structures()) == ["F1", "F2"]
    assert result.coefficient(structure="F2") == Symbol("alpha") / (2 * pi)


@pytest.mark.parametrize("s", [-7, 0])
def test_the_pauli_form_factor(s):
    """F2 = alpha/(2 pi) Int dx m^2/(m^2 - x (1-x) s). At s = 0 the job is reduced again."""
    values = evaluate(example("electron_form_factors"), {"m": "3/2", "s": s, "alpha": 1})["vertex"]
    expected = mpmath.quad(lambda x: 2.25 / (2.25 - x * (1 - x) * s), [0, 1]) / (2 * mpmath.pi)
    assert list(values) == ["F1", "F2"]
    assert complex(values["F2"][0]) == pytest.approx(complex(expected), rel=1e-13)
    assert complex(values["F2"].get(-1, 0)) == 0


@pytest.mark.parametrize("fermion", [1, pytest.param(5, marks=pytest.mark.slow)])
def test_the_dipole_of_mu_to_e_gamma(fermion):
    values = evaluate(example("mu_to_e_gamma"), {"m": "1/1000000", "MN": fermion, "MS": 2}, sum=True)["sum"]
    x = mpmath.mpf(fermion) ** 2 / 4
    loop_function = (1 - 6 * x + 3 * x**2 + 2 * x**3 - 6 * x**2 * mpmath.log(x)) / (6 * (1 - x) ** 4)
    assert list(values) == ["AR", "Gauge"]  # no current, no dipole of the other chirality, and nothing left over
    assert complex(values["AR"][0]) == pytest.approx(complex(loop_function / (2 * 4)), rel=1e-11)


@pytest.mark.parametrize("s", [-5, 0])
def test_the_transverse_and_longitudinal_self_energies(s):
    """From Feynman parameters. Both elements are infinite at s = 0, where the two parts are equal."""
    m1, m2 = 1, 3
    values = evaluate(example("transverse_longitudinal"), {"m1": m1, "m2": m2, "s": s})["self_energy"]

    def masses(x):
        return x * m1**2 + (1 - x) * m2**2

    def series(numerator):
        pole = mpmath.quad(numerator, [0, 1])
        finite = mpmath.quad(lambda x: -numerator(x) * mpmath.log(masses(x) - x * (1 - x) * s), [0, 1])
        return pytest.approx([complex(pole), complex(finite)], rel=1e-13)

    assert list(values) == ["Pi_T", "Pi_L"]
    found = {name: [complex(values[name][order]) for order in (-1, 0)] for name in values}
    assert found["Pi_T"] == series(lambda x: 4 * (masses(x) - m1 * m2 - 2 * x * (1 - x) * s))
    assert found["Pi_L"] == series(lambda x: 4 * (masses(x) - m1 * m2))


def test_a_conserved_current_has_no_longitudinal_part():
    job = replace(example("transverse_longitudinal"), substitutions={"m2": "m1"})
    assert list(reduce(job, workers=1).structures()) == ["Pi_T"]
    assert reduce(job, uv=True, workers=1).coefficient(structure="Pi_T") == -4 * Symbol("s") / 3
