"""Drawn amplitudes are reduced and printed. The text, read as a job, has the same structures and values."""

import random
import re
import warnings

import pytest
from checking.drawn import dirac_jobs, integrals
from hypothesis import HealthCheck, Phase, assume, given, settings
from hypothesis import strategies as st

from pyform_reduce import Job, SingularPointError, evaluate, reduce
from pyform_reduce.api.result import layers_of
from pyform_reduce.core.layer_text import CONSTANTS, variables
from pyform_reduce.errors import InputError
from pyform_reduce.reading.statements import file_sources

STAGES = [{}, {"limit": True}, {"uv": True}, {"pv": True}]
FACTORS = ["1", "i_/pi_^2", "x1*M1/m_t", "T(c1,c2)*T(c2,c3)", "(d-4)/(d-3)", "1/(a+b)", "α/MN(1)"]
TREES = ["1/ep", "-3/7*a", "B0(s,a,b)-1"]


@st.composite
def integral_jobs(draw, lines):
    integral = draw(integrals(draw(st.integers(1, lines)), rank=2))
    amplitudes = {"loop": f"{draw(st.sampled_from(FACTORS))}*{integral.text()}"}
    if draw(st.booleans()):
        amplitudes["counter term"] = draw(st.sampled_from(TREES))
    return integral.job(amplitudes)


def jobs(lines):
    return integral_jobs(lines) | dirac_jobs().map(lambda keys: Job(**keys))


def values_of(result):
    """At a point where each name has its own positive value, whichever result it stands in."""
    names = set(variables(layers_of(result))) - {"d", "ep", *CONSTANTS}
    point = {name: f"{random.Random(str(sorted(name.split('.')))).randrange(100, 900)}/97" for name in names}
    return evaluate(result, point, digits=10)


def round_trip(folder, job, stage, coefficients, format):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            result = reduce(job, coefficients=coefficients, workers=1, **stage)
            expected = values_of(result)
        except (InputError, SingularPointError):  # such as a limit that does not exist at the drawn kinematics
            assume(False)
        path = folder / ("result.txt" if format == "text" else "result.frm")
        result.save(path, format)
        try:
            list(file_sources(str(path)))
        except InputError as error:
            assume("too deep to be written out" not in str(error))
        header = layers_of(result).header
        products = job.products if re.search(r"[uv](bar)?_\(", path.read_text()) else {}  # a spinor is on shell
        again = Job(files=[path], vectors=header.vectors, indices=header.indices, products=products, gamma5=job.gamma5)
        found = values_of(reduce(again, workers=1))
    assert format == "form" or list(found) == list(expected)
    pole = -1 if "uv" in stage else 0  # the text is the coefficient of 1/ep
    for ours, theirs in zip(found.values(), expected.values(), strict=True):
        assert nonzero(ours, pole) == pytest.approx(nonzero(theirs), rel=1e-8)


def nonzero(structures, shift=0):
    return {
        (key, order + shift): value for key, series in structures.items() for order, value in series.items() if value
    }


def drawn(examples, lines):
    def decorate(test):
        choices = given(
            job=jobs(lines),
            coefficients=st.sampled_from(["explicit", "layered"]),
            format=st.sampled_from(["text", "form"]),
        )
        seeded = settings(
            derandomize=True,
            database=None,
            phases=[Phase.generate],
            deadline=None,
            max_examples=examples,
            suppress_health_check=list(HealthCheck),
        )
        return pytest.mark.parametrize("stage", STAGES, ids=str)(seeded(choices(test)))

    return decorate


@drawn(examples=4, lines=3)
def test_printed_results_are_read_back(tmp_path, stage, job, coefficients, format):
    round_trip(tmp_path, job, stage, coefficients, format)


@pytest.mark.slow
@drawn(examples=40, lines=4)
def test_many_printed_results_are_read_back(tmp_path, stage, job, coefficients, format):
    round_trip(tmp_path, job, stage, coefficients, format)
