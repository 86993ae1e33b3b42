"""Signals and time limits in the midst of polynomial arithmetic. The arithmetic here would take many minutes."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from faults import finish, form_that_hangs, hung_form, processes_in, start, wait_until

from pyform_reduce import IncompleteError, Job, reduce

ENDLESS = "q.e^32*prop(q,a)*prop(q+p,b)*prop(q+k,c)"
PATIENCE = 15  # seconds, where two are promised
SLOW = pytest.mark.slow


def family_at_work(run, seconds=1):
    """All its processes, once one of them has computed for a while."""

    def busy():
        try:
            family = psutil.Process(run.pid).children(recursive=True)
            return any(process.cpu_times().user > seconds for process in family) and family
        except psutil.NoSuchProcess:
            return False

    return wait_until(busy)


def living(processes):
    return [p for p in processes if p.is_running() and p.as_dict(["status"])["status"] != psutil.STATUS_ZOMBIE]


@pytest.mark.parametrize(
    ("number", "options"),
    [
        (signal.SIGTERM, ["--workers", 1]),
        pytest.param(signal.SIGINT, ["--workers", 2], marks=SLOW),
        pytest.param(signal.SIGINT, ["--sum"], marks=SLOW),
    ],
)
def test_explicit_coefficients_are_interrupted(number, options, tmp_path, scratch):
    run = start("reduce", "-e", ENDLESS, "--coefficients", "explicit", "--output", tmp_path / "out", *options)
    family = family_at_work(run, 2)
    run.send_signal(number)
    run.wait(PATIENCE)
    assert (run.returncode, living(family), processes_in(scratch)) == (128 + number, [], [])
    assert finish(run)[2].count("interrupted") == 1 and not (tmp_path / "out").exists()


@pytest.mark.parametrize("number", [signal.SIGTERM, pytest.param(signal.SIGKILL, marks=SLOW)])
def test_any_command_ends_within_one_long_call(number, tmp_path):
    """`export` stands for all. Here it opens its output, and then never comes back to the interpreter."""
    program = (
        "import itertools, sys; from pyform_reduce import cli; from pyform_reduce.cli import export, output\n"
        "def run(arguments):\n"
        "    with output.open_output(arguments.output): sum(itertools.repeat(0))\n"
        "export.run = run; sys.exit(cli.main())"
    )
    (folder := tmp_path / "results").mkdir()
    command = [sys.executable, "-c", program, "export", "r.json", "--format", "text", "--output", folder / "out"]
    run = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    wait_until(lambda: list(folder.iterdir()))
    family = psutil.Process(run.pid).children()
    run.send_signal(number)
    run.wait(PATIENCE)
    if number == signal.SIGTERM:
        assert finish(run) == (143, None, "pyform-reduce: interrupted\n") and not list(folder.iterdir())
    else:
        finish(run)
    wait_until(lambda: not living(family), PATIENCE)


@SLOW
@pytest.mark.parametrize("summed", [False, True])
def test_the_time_limit_holds_in_arithmetic(summed):
    job = Job({"a": "(" + "+".join(f"1/(a+b+c+e+f+g+h+{n})" for n in range(60)) + ")*prop(q,m)"})
    with pytest.raises(IncompleteError, match="time limit") as caught:
        reduce(job, coefficients="explicit", sum=summed, timeout=2)
    assert list(caught.value.failures) == ["sum" if summed else "a"]


def test_an_interrupt_frees_the_threads_of_an_executor(tmp_path):
    def interrupt():
        form = hung_form(tmp_path)
        os.kill(os.getpid(), signal.SIGINT)
        return form

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with ThreadPoolExecutor(2) as executor:
            hung = executor.submit(interrupt)
            with pytest.raises(KeyboardInterrupt):
                reduce(Job({"a": "prop(q,m)"}), executor=executor, form=form_that_hangs(tmp_path))
            wait_until(lambda: not living([hung.result()]), PATIENCE)
    finally:
        signal.signal(signal.SIGINT, previous)
