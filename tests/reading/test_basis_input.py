"""The keys `basis` and `polarisations`, as far as they concern the reader."""

import pickle

import pytest
from reading.expansion import expanded, read

from pyform_reduce import Job
from pyform_reduce.errors import InputError
from pyform_reduce.reading.job.basis import basis_job
from pyform_reduce.reading.job.state import declarations_of
from pyform_reduce.reading.job.survey import survey

LOOP = "q(mu)*prop(q+p,m^2)"


def test_the_basis_counts_in_inference_and_mass_shells():
    job = Job({"a": LOOP}, basis={"F": "ubar_(1,p,m)*u_(1,k,M)*k(mu)"})
    assert job.vectors == ("k", "p")
    assert str(declarations_of(job).products["k", "k"]) == "M^2"


def test_the_basis_job_has_the_kinematics_that_the_amplitudes_imply():
    job = Job({"a": f"ubar_(1,p,m)*u_(1,p,m)*{LOOP}"}, basis={"F": "p.p*p(mu)"})
    elements = pickle.loads(pickle.dumps(basis_job(job)))
    assert expanded(elements) == {"F": read("m^2*p(mu)")}


@pytest.mark.parametrize(
    ("amplitudes", "basis", "cause"),
    [
        ({"a": LOOP}, {"F": "q(mu)"}, "basis element F: the loop momentum q"),
        ({"a": LOOP}, {"F": "A0(m)*p(mu)"}, "basis element F: a loop function"),
        ({"a": LOOP}, {"F": "p(mu)+1"}, "basis element F, column 7: .*different open indices"),
        ({"F": LOOP}, {"F": "p(mu)"}, "amplitude F: that name is taken by an element of the basis"),
        ({"a": f"F*{LOOP}"}, {"F": "p(mu)"}, "amplitude a: F stands in it"),
        ({"a": LOOP}, {"F": "p(mu)", "G": "2*F"}, "basis element G: F stands in it"),
        ({"a": LOOP}, {"mu": "p(mu)"}, "mu is both an index and an element of the basis"),
    ],
)
def test_a_bad_basis(amplitudes, basis, cause):
    with pytest.raises(InputError, match=cause):
        job = Job(amplitudes, basis=basis)
        survey(job)
        basis_job(job)


def test_a_polarisation_is_known_to_be_a_vector():
    assert Job({"a": "g_(1,e1)*prop(q,m^2)"}, polarisations=["e1"]).vectors == ("e1",)


@pytest.mark.parametrize(("name", "cause"), [("q", "loop momentum"), ("e2", "not among"), ("e1", "is replaced")])
def test_polarisations_are_independent_vectors(name, cause):
    with pytest.raises(InputError, match=f"polarisations: {name} .*{cause}"):
        Job({"a": "e1.q*prop(q+p,0)"}, substitutions={"e1": "p"}, polarisations=[name])
