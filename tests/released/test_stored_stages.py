"""Results of every stage that release 1.0.0 stored open whole, and its job still gives them.

`values.json` is what that release's `evaluate` gave. These tests hold the promise of compatibility, not the physics.
"""

import json
from pathlib import Path

import pytest

from pyform_reduce import Job, Result, check, evaluate, reduce

HERE = Path(__file__).parent
POINT = "s=-3,m=2,M=5/4,k1.e1=1/3,k2.e1=2"
VALUES = json.loads((HERE / "values.json").read_text())
OPTIONS = {
    "exact": {},
    "layered": {"coefficients": "layered"},
    "limit": {"limit": True},
    "uv": {"uv": True},
    "pv": {"pv": True},
    "minimal": {"minimal": True},
    "sum": {"sum": True, "limit": True},
}


def assert_released_values(result, stage):
    values = evaluate(result, POINT)
    assert {name: set(parts) for name, parts in values.items()} == {n: set(p) for n, p in VALUES[stage].items()}
    for name, structures in VALUES[stage].items():
        for structure, series in structures.items():
            for order, parts in series.items():
                assert values[name][structure][int(order)] == pytest.approx(complex(*parts), rel=1e-14, abs=1e-14)


@pytest.mark.parametrize("stage", OPTIONS)
def test_a_stored_result_keeps_its_values(stage):
    assert_released_values(Result.load(HERE / f"{stage}.json"), stage)


@pytest.mark.parametrize("stage", OPTIONS)
def test_a_stored_result_loses_nothing_when_saved_again(stage):
    stored = json.loads((HERE / f"{stage}.json").read_text())
    again = json.loads(Result.load(HERE / f"{stage}.json").export("json"))
    assert {key: again[key] for key in stored} == stored


@pytest.mark.parametrize("stage", OPTIONS)
def test_the_job_keeps_its_structures_and_values(stage):
    assert_released_values(reduce(Job.load(HERE / "job.toml"), workers=1, **OPTIONS[stage]), stage)


@pytest.mark.parametrize("stage", ["exact", "layered", "uv", "pv", "minimal"])
def test_a_stored_result_still_passes_the_check(stage):
    assert check(Job.load(HERE / "job.toml"), Result.load(HERE / f"{stage}.json"))
