"""The examples of the BMHV scheme against their published values. docs/gamma5.md names the sources."""

from dataclasses import replace
from pathlib import Path

import pytest
from sympy import Symbol

from pyform_reduce import Job, reduce

EXAMPLES = Path(__file__).parents[2] / "examples"
CF = Symbol("CF")

pytestmark = pytest.mark.filterwarnings("error::pyform_reduce.SchemeWarning")


def summed(job, **options):
    result = reduce(job, sum=True, workers=1, **options)
    return {structure: result.coefficient(structure=structure) for structure in result.structures()}


def test_the_axial_anomaly_does_not_depend_on_the_mass():
    """8 alpha/(4 pi) = e^2/(2 pi^2), as in Peskin and Schroeder, eq. 19.59."""
    assert summed(Job.load(EXAMPLES / "axial_anomaly_bmhv.toml"), limit=True) == {"e_(k1,k2,e1,e2)": 8}


def test_the_vector_current_is_conserved_beside_the_anomaly():
    job = Job.load(EXAMPLES / "axial_anomaly_bmhv.toml")
    vertex = {name: text.replace("(g_(1,k1+k2) - 2*m)", "g_(1,e1)") for name, text in job.amplitudes.items()}
    divergence = {name: text.replace("+m)*g_(1,e1)", "+m)*g_(1,k1)") for name, text in vertex.items()}
    assert summed(replace(job, amplitudes=divergence)) == {}


def test_the_finite_renormalisation_of_the_axial_current():
    """Z5 = 1 - 4 CF alpha_s/(4 pi)."""
    job = Job.load(EXAMPLES / "axial_current.toml")
    assert summed(job, limit=True, casimirs=True) == {"dF_(i,j)*g_(1,e)*g5_(1)": -4 * CF}
    assert summed(job, uv=True) == {}


def test_that_of_the_pseudoscalar_density_is_twice_as_large():
    job = Job.load(EXAMPLES / "axial_current.toml")
    texts = {name: text.replace("*g_(1,e)", "") for name, text in job.amplitudes.items()}
    assert summed(replace(job, amplitudes=texts), limit=True, casimirs=True) == {"dF_(i,j)*g5_(1)": -8 * CF}
