"""`pyform-reduce check`, and the check on reduced benchmark jobs."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from pyform_reduce import Job, Result, check, reduce
from pyform_reduce.cli import main

JOBS = Path(__file__).parents[2] / "benchmarks" / "jobs"
HIGGS = str(JOBS / "higgs_two_photons.toml")

# All that checking a stored result may load. A folder stands for everything in it. docs/check.md has the same list.
MAY_LOAD = {
    "checking",
    # the reader, its values and their arithmetic, which the reduction uses too
    "reading",
    "core",
    "algebra.arguments",
    "algebra.expression",
    "algebra.rational",
    "algebra.spelling",
    "algebra.vector",
    # the stored result
    "results",
    # the command
    "api.checking",
    "api.formats",
    "api.result",
    "cli",
    "errors",
    "support",
    "version",
}


def lies_in(module, place):
    return module == place or module.startswith(f"{place}.")


def stored(folder, *arguments):
    path = folder / "result.json"
    assert main(["reduce", *arguments, "--workers", "1", "--format", "json", "--output", str(path)]) == 0
    return path


def test_without_a_result_the_job_is_reduced(capsys):
    assert main(["check", HIGGS]) == 0
    assert capsys.readouterr().out == "2 of 2 amplitudes right\n"


def test_a_wrong_amplitude_is_named(tmp_path, capsys):
    path = stored(tmp_path, HIGGS)
    data = json.loads(path.read_text())
    data["amplitudes"]["d21"]["1"] = f"-({data['amplitudes']['d21']['1']})"
    path.write_text(json.dumps(data))
    assert main(["check", HIGGS, str(path)]) == 1
    assert capsys.readouterr().out == "wrong: d21\n1 of 2 amplitudes right\n"
    assert main(["check", HIGGS, str(path), "--only", "d12", "--seed", "5"]) == 0


def test_a_stored_result_is_checked_without_any_code_of_the_reduction(tmp_path):
    program = "import sys; from pyform_reduce.cli import main; print(main(sys.argv[1:]), *sys.modules)"
    command = [sys.executable, "-c", program, "check", HIGGS, stored(tmp_path, HIGGS)]
    status, *modules = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()[-1].split()
    assert status == "0"
    loaded = {name.removeprefix("pyform_reduce.") for name in modules if name.startswith("pyform_reduce.")}
    parents = {place.rpartition(".")[0] for place in MAY_LOAD}
    not_allowed = {name for name in loaded - parents if not any(lies_in(name, place) for place in MAY_LOAD)}
    assert not_allowed == set()
    assert MAY_LOAD - loaded == set(), "these have been renamed, or the check no longer needs them"


def test_a_one_liner_with_its_result(tmp_path):
    path = stored(tmp_path, "-e", "q(mu)*prop(q+p,a)")
    assert main(["check", "-e", "q(mu)*prop(q+p,a)", str(path)]) == 0
    assert main(["check", "-e", "q(mu)*prop(q-p,a)", str(path)]) == 1


@pytest.mark.parametrize(("option", "status"), [("--sum", 0), ("--pv", 0), ("--uv", 0)])
def test_each_stage(tmp_path, option, status):
    assert main(["check", HIGGS, str(stored(tmp_path, HIGGS, option))]) == status


@pytest.mark.parametrize("coefficients", ["explicit", "layered"])
def test_every_flipped_sign_in_a_stored_result_is_seen(tmp_path, coefficients):
    job = Job({"a": "q(mu)*q(nu)*prop(q,0)*prop(q+p,a)*prop(q-k,a)"}, products={"p.p": "0", "k.k": "s-t", "p.k": "t"})
    data = json.loads(reduce(job, coefficients=coefficients, workers=1).export("json"))
    path = tmp_path / "result.json"
    start = json.dumps({key: data[key] for key in ("format", "masters", "definitions", "amplitudes")})
    signs = list(re.finditer("[+-]", start))
    assert len(signs) > 20
    for sign in [None, *signs]:
        path.write_text(start[: sign.start()] + "+-"[sign[0] == "+"] + start[sign.end() :] if sign else start)
        assert bool(check(job, Result.load(path))) == (sign is None), sign


@pytest.mark.parametrize(
    ("name", "only"),
    [
        ("box_rank4", None),
        ("pentagon_rank3", None),
        *(
            pytest.param(name, None, marks=pytest.mark.slow)
            for name in (
                "four_fermions",
                "four_photons",
                "hexagon_rank3",
                "hexagon_rank6",
                "higgs_four_photons",
                "pentagon_rank5",
            )
        ),
        pytest.param("six_photons", "d12345", marks=pytest.mark.slow),
    ],
)
def test_benchmark_jobs(name, only):
    assert check(Job.load(JOBS / f"{name}.toml"), only=only)
