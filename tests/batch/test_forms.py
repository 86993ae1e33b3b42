"""The choice that `coefficients="auto"` makes. Costs are compared in estimated work, never in time."""

from pathlib import Path

import pytest

from pyform_reduce import Job, check, reduce
from pyform_reduce.algebra.explicit import explicit_coefficients
from pyform_reduce.algebra.work import SECOND, Budget
from pyform_reduce.api.result import layers_of
from pyform_reduce.batch import forms

BUBBLE = "prop(q,m^2)*prop(q+p,M^2)"
EASY, HARD = f"q(mu)*q(nu)*{BUBBLE}", f"q.e^20*{BUBBLE}"


def is_explicit(result):
    return not list(layers_of(result).definitions)


@pytest.mark.parametrize(
    "text",
    [
        "+".join(f"c{n}" for n in range(5000)),  # the variables
        "a^5040-b^5040",  # the factorisation
        "(a^900+z)/(a+b+c+e)",  # the division that fails
        "(7^9000*a+b/11^9000+1)^40",  # the coefficients
    ],
    ids=range(4),
)
def test_few_terms_can_be_much_work(text):
    assert explicit_coefficients([], [f"({text})*M"], ["M"], Budget(SECOND)) is None


def test_a_cheap_but_much_longer_form_is_not_taken():
    job = Job({"a": f"q.e^8*{BUBBLE}"})
    auto, layered, explicit = (str(reduce(job, coefficients=c)) for c in ("auto", "layered", "explicit"))
    assert auto == layered and len(explicit) > 10 * len(layered)


@pytest.mark.parametrize("summed", [False, True])
def test_a_short_form_is_the_explicit_one(summed):
    job = Job({"a": f"_M0*__x0*{EASY}+d_(mu,nu)*prop(q,m^2)/s"})
    result = reduce(job, sum=summed)
    assert is_explicit(result) and str(result) == str(reduce(job, sum=summed, coefficients="explicit"))
    assert check(job, result)


def test_light_by_light_is_explicit():
    job = Job.load(Path(__file__).parents[2] / "examples/light_by_light.toml")
    assert is_explicit(reduce(job, sum=True, limit=True, workers=1))


def test_a_job_has_its_free_work_once(monkeypatch):
    budgets = []
    monkeypatch.setattr(forms, "Budget", lambda work: budgets.append((work, Budget(work))) or budgets[-1][1])
    monkeypatch.setattr(forms, "earned_work", lambda _: 0)
    job = Job({**{f"a{n}": f"{n}*{HARD}" for n in range(1, 5)}, "easy": EASY})
    amplitudes = dict(layers_of(reduce(job, workers=1, cache=False)).amplitudes)
    assert SECOND / 2 < sum(work - budget.left for work, budget in budgets) < SECOND
    assert "x" in amplitudes["a1"]["1"] and not any("x" in text for text in amplitudes["easy"].values())


@pytest.mark.slow
def test_shared_layers_are_not_written_out_for_each_amplitude(tmp_path):
    job = Job({f"a{n}": f"{n}*q.e^4*{BUBBLE}" for n in range(1, 30)})
    auto = reduce(job, workers=1, cache=tmp_path)
    assert len(str(auto)) < len(str(reduce(job, workers=1, coefficients="explicit"))) / 2
    assert str(auto) == str(reduce(job, workers=2, cache=False)) == str(reduce(job, cache=tmp_path))
