"""The warning of the default scheme for gamma5 says whether the result changes when its traces start elsewhere."""

from dataclasses import replace
from pathlib import Path

import pytest

from pyform_reduce import Job, SchemeWarning, reduce
from pyform_reduce.api import trace_starts

ANOMALY = replace(Job.load(Path(__file__).parents[2] / "examples" / "axial_anomaly.toml"), gamma5="anticommuting")
TRIANGLE = (
    "g_(1,e)*g5_(1)*(g_(1,q-k)+m)*g_(1,f)*(g_(1,q)+m)*g_(1,h)*(g_(1,q+p)+m)*prop(q-k,m^2)*prop(q,m^2)*prop(q+p,m^2)"
)


def job(**amplitudes):
    return Job(amplitudes, vectors=["k", "p", "e", "f", "h"], traces=[1])


def warning(job, **options):
    with pytest.warns(SchemeWarning) as caught:
        result = reduce(job, workers=1, cache=False, **options)
    [text] = [str(entry.message) for entry in caught]
    assert text in result.export("json").replace('\\"', '"')
    assert 'gamma5 = "bmhv"' in text
    return text


@pytest.mark.parametrize("stage", [{}, {"limit": True}, {"pv": True}])
def test_the_anomaly_moves_with_the_start(stage):
    assert "may be wrong: the sum changes" in warning(ANOMALY, sum=True, **stage)


def test_the_amplitudes_that_change_are_named():
    amplitudes = job(anomalous=TRIANGLE, convergent=f"{TRIANGLE}*prop(q,m^2)", plain="prop(q,m^2)")
    assert "may be wrong: amplitude anomalous changes" in warning(amplitudes)


def test_a_convergent_integral_changes_only_at_order_ep():
    convergent = job(a=f"{TRIANGLE}*prop(q,m^2)")
    assert "the result stays the same up to terms of order ep wherever" in warning(convergent)
    assert "the result stays the same wherever" in warning(convergent, limit=True)


def test_anomalies_that_cancel_between_fermions_leave_the_sum_alone():
    """The anomaly does not depend on the mass."""
    doublet = job(up=TRIANGLE, down=f"-{TRIANGLE.replace('m', 'M')}")
    assert "the sum stays the same when all its traces" in warning(doublet, sum=True, limit=True)


def test_a_trace_inside_brackets_is_moved_too():
    assert "may be wrong" in warning(job(a=f"x*({TRIANGLE}+y*g_(1,e,f)*prop(q,m^2))"), limit=True)


def test_beyond_the_budget_nothing_is_promised(monkeypatch):
    monkeypatch.setattr(trace_starts, "_BUDGET", 1)
    assert "not all starts could be tried" in warning(job(a=f"{TRIANGLE}*prop(q,m^2)"))
