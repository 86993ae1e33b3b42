"""The function `reduce`: one result, however it is computed."""

import json
import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from faults import form_that_hangs

from pyform_reduce.api.checking import check
from pyform_reduce.api.reduction import IncompleteError, reduce
from pyform_reduce.batch import dispatch
from pyform_reduce.errors import FormError, InputError
from pyform_reduce.reading.job.job import Job

BUBBLE = "q(mu)*prop(q,m^2)*prop(q+p,0)"


@pytest.mark.parametrize("summed", [False, True])
@pytest.mark.parametrize("coefficients", ["layered", "explicit"])
def test_the_joined_result_is_right(job, summed, coefficients):
    only = ["t2", "t3", "t4"]
    assert check(job, reduce(job, only=only, sum=summed, coefficients=coefficients, workers=1), only=only)


@pytest.mark.parametrize("workers", [2, pytest.param(5, marks=pytest.mark.slow)])
def test_workers_do_not_change_a_byte(job, workers, undisturbed, as_json):
    assert as_json(reduce(job, workers=workers, cache=False)) == undisturbed


def test_threads_do_not_change_a_byte(job, as_json):
    assert len({as_json(reduce(job, only="t2", workers=workers, cache=False)) for workers in (1, 3)}) == 1


@pytest.mark.parametrize(
    "executor",
    [
        lambda: ThreadPoolExecutor(2),
        pytest.param(lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")), marks=pytest.mark.slow),
    ],
    ids=["threads", "processes"],
)
def test_any_executor(executor, job, undisturbed, as_json):
    with executor() as running:
        assert as_json(reduce(job, executor=running, cache=False)) == undisturbed


def test_a_worker_of_another_version_is_refused(job, monkeypatch):
    monkeypatch.setattr(dispatch, "code_version", lambda: "0.1-old")
    with pytest.raises(IncompleteError, match=r"the run has 0\.1-old"):
        reduce(job, only="t1", timeout=60, cache=False)


@pytest.mark.slow
def test_a_script_needs_no_main_guard(job_file, tmp_path):
    (tmp_path / "form.py").write_text("raise SystemExit('a script of the user, not python-form')")
    (tmp_path / "mine.py").write_text(
        "from pyform_reduce.api.reduction import *\n"
        f"print('start', flush=True); reduce(Job.load({str(job_file)!r}), workers=2); print('end')"
    )
    assert subprocess.check_output([sys.executable, "mine.py"], cwd=tmp_path, text=True) == "start\nend\n"


def test_a_small_job_starts_no_worker(monkeypatch):
    reduce(Job({"a": BUBBLE}), cache=False)  # pays for the imports
    monkeypatch.setattr(dispatch, "Dispatcher", None)
    job = Job({"a": BUBBLE, "b": f"2*{BUBBLE}"})
    assert check(job, reduce(job, workers=2, cache=False))


def test_check_refuses_a_path_in_place_of_a_job_or_a_result(job):
    with pytest.raises(InputError, match=r"Job\.load"):
        check("job.toml")
    with pytest.raises(InputError, match=r"Result\.load"):
        check(job, "result.json")


def test_a_sum_that_cancels_is_empty(as_json):
    job = Job({"a": BUBBLE, "b": "(q(mu)+p(mu))*prop(q+p,m^2)*prop(q,0)"})  # q -> -q-p
    result = json.loads(as_json(reduce(job, sum=True, coefficients="layered")))
    assert (result["masters"], result["definitions"], result["amplitudes"]) == ({}, [], {"sum": {}})


def test_the_header_describes_the_job(as_json):
    job = Job({"a": BUBBLE}, vectors=["p", "k", "r"], substitutions={"r": "-p-k"}, products={"p.p": "s"})
    result = json.loads(as_json(reduce(job, limit=True)))
    assert (result["stage"], result["vectors"], result["indices"]) == ("limit", ["p", "k"], ["mu"])
    assert (result["substitutions"], result["products"]) == ({"r": "-k-p"}, {"p.p": "s"})


def test_a_failure_raises_and_keeps_the_others(job, tmp_path, as_json):
    with pytest.raises(IncompleteError) as caught:
        reduce(job, only=["t1", "t2"], workers=1, timeout=2, form=form_that_hangs(tmp_path))
    assert caught.value.failures == {"t1": "stopped at the time limit of 2 s"}
    partial = json.loads(as_json(caught.value.result))
    assert (list(partial["amplitudes"]), partial["failed"]) == (["t2"], ["t1"])


@pytest.mark.parametrize("workers", [1, 2])
def test_a_missing_form_is_one_error(job, workers, tmp_path):
    with pytest.raises(FormError, match="missing"):
        reduce(job, workers=workers, form=tmp_path / "absent")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"workers": 0}, "workers"),
        ({"timeout": float("nan")}, "timeout"),
        ({"coefficients": "short"}, "layered"),
        ({"limit": True, "pv": True}, "exclude"),
        ({"only": "t0"}, "t0"),
        ({"only": []}, "no amplitude"),
    ],
)
def test_bad_options(job, options, message):
    with pytest.raises(InputError, match=message):
        reduce(job, **options)
