"""The log of steps, wherever they are done."""

import logging
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from pyform_reduce import Job, reduce
from pyform_reduce.cli import main
from pyform_reduce.support.steps import TimedStep, log_step

BUBBLE = "q(mu)*prop(q,m^2)*prop(q+p,0)"
JOB = Job({"a": BUBBLE, "b": "prop(q,m^2)^2"})


def logged(caplog, **options):
    """The steps of the amplitude b, and those of the whole job."""
    caplog.clear()
    with caplog.at_level(logging.INFO, "pyform_reduce"):
        reduce(JOB, **options)
    for record in caplog.records:
        assert record.amplitude is None or record.getMessage().startswith(f"{record.amplitude}: {record.step}: ")
    return [[record.step for record in caplog.records if record.amplitude == name] for name in ("b", None)]


def test_steps_reach_the_parent_from_a_worker_and_from_an_executor(caplog):
    here = logged(caplog, workers=1, cache=False)
    assert here[0][-1] == "try explicit coefficients"
    assert here[1] == ["survey the job", "reduce the amplitudes", "assemble the result"]
    assert logged(caplog, workers=1, cache=False, timeout=600) == here
    with ThreadPoolExecutor(1) as executor:
        reduce(JOB, executor=executor, cache=False)  # leaves an idle worker that sends no steps
        assert logged(caplog, executor=executor, cache=False) == here


def test_an_amplitude_is_named_once(caplog):
    with caplog.at_level(logging.INFO, "pyform_reduce"):
        log_step(TimedStep("expand", 0.25), "box")
        log_step(TimedStep("box: expand", 0.25), "box")
    assert caplog.messages == ["box: expand: 0.250 s"] * 2


def test_an_amplitude_from_the_cache_says_so(caplog):
    reduce(JOB)
    assert not caplog.records
    assert logged(caplog)[0] == ["read from the cache"]


@pytest.mark.parametrize(
    ("words", "step"),
    [
        (["reduce", "-e", BUBBLE, "--sum"], "multiply out the sum"),
        (["check", "-e", BUBBLE, "r.json"], "compare the result with the job"),
        (["evaluate", "r.json", "--at", "m=1,p.p=3"], "evaluate at the point"),
        (["evaluate", "r.json", "--at", "m=1", "--scan", "p.p=2,3"], "evaluate on the grid"),
        (["export", "r.json", "--format", "latex"], "write the result as latex"),
    ],
)
def test_verbose_only_adds_timed_lines_to_standard_error(words, step, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    reduce(Job({"amplitude": BUBBLE})).save("r.json")
    assert main([*words, "--verbose"]) == 0
    verbose = capsys.readouterr()
    assert main(words) == 0
    quiet = capsys.readouterr()
    steps = re.findall(r"^pyform-reduce: (.*): \d+\.\d{3} s$", verbose.err, re.MULTILINE)
    assert step in steps and steps[-1] == "the whole command"
    assert verbose.out == quiet.out and "pyform-reduce:" not in quiet.err
