"""The one-loop beta function of QCD against its published value."""

from dataclasses import replace
from pathlib import Path

import pytest
from sympy import expand, symbols

from pyform_reduce import Job, reduce

JOB = Path(__file__).parents[2] / "examples" / "qcd_beta_function.toml"
CA, CF, TF, nf, xi = symbols("CA CF TF nf xi")


def pole(job, **options):
    result = reduce(job, sum=True, uv=True, workers=1, **options)
    assert list(result.structures()) == ["dA_(a,b)"]
    return result.coefficient(structure="dA_(a,b)")


def test_beta0_is_free_of_the_gauge_parameter():
    """D. J. Gross and F. Wilczek, Phys. Rev. Lett. 30 (1973) 1343; H. D. Politzer, ibid. 1346."""
    assert expand(pole(Job.load(JOB), casimirs=True)) == 11 * CA / 3 - 4 * TF * nf / 3


def test_beta0_for_three_colours():
    assert expand(pole(replace(Job.load(JOB), colour=3))) == 11 - 2 * nf / 3


@pytest.mark.parametrize(
    ("diagrams", "weight", "counterterm"),
    [
        (["gluon_loop", "ghost_loop", "quark_loop"], 1, (13 - 3 * xi) * CA / 6 - 4 * TF * nf / 3),
        (["quark_self_energy"], 2, -xi * CF),
        (["abelian_vertex", "three_gluon_vertex"], -2, -xi * CF - (3 + xi) * CA / 4),
    ],
)
def test_each_counterterm_in_any_gauge(diagrams, weight, counterterm):
    assert expand(pole(Job.load(JOB), only=diagrams, casimirs=True) - weight * counterterm) == 0
