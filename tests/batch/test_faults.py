"""Signals, time-outs and full disks, brought about for real."""

import json
import os
import random
import resource
import signal
import subprocess
import time

import psutil
import pytest
from faults import assert_nothing_left, finish, form_that_hangs, hung_form, start, wait_until


@pytest.fixture
def command(job_file, tmp_path):
    return "reduce", job_file, "--cache", tmp_path / "cache", "--format", "json", "--output", tmp_path / "out.json"


def cached(tmp_path):
    return len(list(tmp_path.glob("cache/*/??/*")))


def gone(processes):
    def ended(process):
        return process.as_dict(["status"])["status"] == psutil.STATUS_ZOMBIE if process.is_running() else True

    try:
        return all(map(ended, processes))
    except psutil.NoSuchProcess:
        return False


def test_a_killed_run_resumes(command, tmp_path, undisturbed):
    command = (*command, "--workers", 2, "--form", form_that_hangs(tmp_path))
    run = start(*command)
    wait_until(lambda: cached(tmp_path) >= 3)
    family = psutil.Process(run.pid).children(recursive=True)
    run.kill()
    assert finish(run)[0] == -signal.SIGKILL and not (tmp_path / "out.json").exists()
    wait_until(lambda: gone(family))
    before = cached(tmp_path)
    status, _, messages = finish(start(*command))
    assert status == 0 and f"{before} from the cache" in messages and before < 12
    assert (tmp_path / "out.json").read_text() == undisturbed


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_killed_at_any_moment(seed, command, tmp_path, undisturbed):
    draw, output = random.Random(seed), tmp_path / "out.json"
    for _ in range(3):
        run = start(*command, "--workers", draw.choice([1, 2]), process_group=0)
        time.sleep(draw.uniform(0.05, 0.9))
        draw.choice([os.kill, os.killpg])(run.pid, signal.SIGKILL)
        finish(run)
        assert not output.exists() or output.read_text() == undisturbed
    assert finish(start(*command))[0] == 0 and output.read_text() == undisturbed


@pytest.mark.parametrize(
    ("number", "workers"),
    [(signal.SIGINT, 1), (signal.SIGINT, 2), pytest.param(signal.SIGTERM, 2, marks=pytest.mark.slow)],
)
def test_an_interrupt_leaves_nothing(number, workers, command, tmp_path, scratch):
    (tmp_path / "out.json").write_text("earlier")
    run = start(*command, "--workers", workers, "--form", form_that_hangs(tmp_path), process_group=0)
    hung_form(tmp_path)
    family = psutil.Process(run.pid).children(recursive=True)
    os.killpg(run.pid, number)  # as a terminal does
    status, _, messages = finish(run)
    assert status == 128 + number and messages.endswith("pyform-reduce: interrupted\n")
    assert (tmp_path / "out.json").read_text() == "earlier"
    wait_until(lambda: gone(family))
    assert_nothing_left(scratch)


@pytest.mark.parametrize(
    "fault",
    [
        pytest.param("killed FORM", marks=pytest.mark.slow),
        "killed worker",
        pytest.param("stuck worker", marks=pytest.mark.slow),
    ],
)
def test_one_failure_does_not_stop_the_rest(fault, command, tmp_path, undisturbed):
    command = (*command, "--workers", 1, "--form", form_that_hangs(tmp_path))
    run = start(*command, "--timeout", 2 if fault == "stuck worker" else 60)
    form = hung_form(tmp_path)
    (supervised,) = psutil.Process(run.pid).children()
    (worker,) = supervised.children()
    wait_until(lambda: list(tmp_path.glob("scratch/*/output")) and worker.status() == psutil.STATUS_SLEEPING)
    {"killed FORM": form.kill, "killed worker": worker.kill, "stuck worker": worker.suspend}[fault]()
    status, _, messages = finish(run)
    cause = "time limit" if fault == "stuck worker" else "killed"
    assert status == 1 and "reduced 11 of 12" in messages and cause in messages.partition("failed: t1: ")[2]
    partial = json.loads((tmp_path / "out.json").read_text())
    assert partial["failed"] == ["t1"] and list(partial["amplitudes"]) == [f"t{n}" for n in range(2, 13)]
    assert finish(start(*command))[0] == 0 and (tmp_path / "out.json").read_text() == undisturbed


def test_no_partial_sum_is_written(command, tmp_path):
    status, _, messages = finish(start(*command, "--sum", "--timeout", 2, "--form", form_that_hangs(tmp_path)))
    assert status == 1 and "11 of 12" in messages and "no result" in messages and "time limit" in messages
    assert not (tmp_path / "out.json").exists()


def test_a_write_that_fails_leaves_the_earlier_result(command, tmp_path, undisturbed):
    assert finish(start(*command, "--workers", 1))[0] == 0
    before = set(tmp_path.iterdir())
    run = start(*command, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    status, _, messages = finish(run)
    assert status == 1 and "out.json: File too large" in messages
    assert (tmp_path / "out.json").read_text() == undisturbed and set(tmp_path.iterdir()) == before


@pytest.mark.parametrize("what", ["cache", "output", pytest.param("temporary", marks=pytest.mark.slow)])
def test_a_full_disk(what, job_file, tmp_path, undisturbed):
    """The disk is a small tmpfs in a private namespace. What it holds at the end is copied out."""
    disk, copy = tmp_path / "disk", tmp_path / "copy"
    disk.mkdir()
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    try:
        subprocess.run([*private, 'mount -t tmpfs none "$0"', disk], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("no private file system can be mounted here")
    steps = f"""mount -t tmpfs -o size={16 if what == "cache" else 4}k none "$0"; echo earlier > "$0/out"
        "$@"; status=$?; cp -r "$0" "{copy}"; exit $status"""
    options = {"cache": ["--cache", disk], "output": ["--output", disk / "out"], "temporary": []}[what]
    environment = os.environ | ({"FORMTMP": str(disk)} if what == "temporary" else {})
    run = start("reduce", job_file, "--workers", 1, *options, prefix=[*private, steps, disk], env=environment)
    status, output, messages = finish(run)
    assert (status, output) == (1, "") and "No space left on device" in messages and str(disk) in messages
    assert (copy / "out").read_text() == "earlier\n" and not list(copy.rglob("*.part"))
    if what == "cache":
        status, output, messages = finish(start("reduce", job_file, "--cache", copy, "--format", "json"))
        assert (status, output) == (0, undisturbed) and "from the cache" in messages
