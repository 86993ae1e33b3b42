"""A real Dask scheduler and worker processes, on the loopback address."""

import json
import os
import signal
import socket
import subprocess
import sys

import pytest
from faults import finish, form_that_hangs, hung_form, start, wait_until

from pyform_reduce.batch import cluster
from pyform_reduce.errors import Error

pytest.importorskip("distributed")


@pytest.fixture
def dask(tmp_path):
    """The scheduler's address, the scheduler and two workers. None of them sees the job's or the cache's folder."""
    started, file = [], tmp_path / "scheduler.json"
    environment = os.environ | {"PYFORM_REDUCE_CACHE": str(tmp_path / "worker-cache")}

    def launch(role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", file, *arguments]
        started.append(subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.DEVNULL))

    try:
        launch("scheduler", "--port", "0")
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        for _ in range(2):
            launch("worker", "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path)
        yield json.loads(file.read_text())["address"], started[0], started[1:]
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_worker_is_killed_in_mid_run(dask, job_file, tmp_path, undisturbed):
    address, _, workers = dask
    run = start("reduce", job_file, "--scheduler", address, "--format", "json", "--form", form_that_hangs(tmp_path))
    ancestors = {process.pid for process in hung_form(tmp_path).parents()}
    (victim,) = [worker for worker in workers if worker.pid in ancestors]
    victim.kill()
    assert finish(run)[:2] == (0, undisturbed)
    assert len(list(tmp_path.glob("default-cache/*/??/*"))) == 12 and not (tmp_path / "worker-cache").exists()


@pytest.mark.slow
def test_the_scheduler_is_killed_in_mid_run(dask, job_file, tmp_path):
    address, scheduler, _ = dask
    run = start("reduce", job_file, "--scheduler", address, "--sum", "--form", form_that_hangs(tmp_path))
    hung_form(tmp_path)
    scheduler.kill()
    status, output, messages = finish(run)
    assert (status, output) == (1, "") and "executor" in messages


@pytest.mark.slow
def test_a_worker_drops_the_work_of_an_interrupted_client(tmp_path):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, local_directory=tmp_path, **options) as local:
        command = "reduce", "-e", "prop(q,m)", "--scheduler", local.scheduler_address, "--no-cache"
        for attempt, number in enumerate((signal.SIGINT, signal.SIGKILL)):
            (folder := tmp_path / str(attempt)).mkdir()
            run = start(*command, "--form", form_that_hangs(folder))
            form = hung_form(folder)
            run.send_signal(number)
            assert finish(run)[0] in (130, -signal.SIGKILL)
            wait_until(lambda form=form: not form.is_running() or form.status() == "zombie", seconds=20)
        assert finish(start(*command))[0] == 0  # its only thread is free again


def test_no_scheduler_answers(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(Error, match="no Dask scheduler answers"), cluster.dask_executor(address):
            pass
