"""A program written against a release keeps working. `interface.json` lists what release 1.0.0 offered."""

import inspect
import json
import re
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from pyform_reduce import Job, Laurent, Scan, check, scan
from pyform_reduce.cli import main

RELEASED = json.loads(Path(__file__).with_name("interface.json").read_text())


def found(key):
    module, path = key.split(":")
    return reduce(getattr, path.split("."), import_module(module))


@pytest.mark.parametrize("key", RELEASED["members"])
def test_names_and_their_members_stay(key):
    module, name = key.split(":")
    assert name in import_module(module).__all__
    assert set(RELEASED["members"][key]) <= set(dir(found(key)))


@pytest.mark.parametrize("key", RELEASED["signatures"])
def test_parameters_keep_their_place_and_default_and_new_ones_are_optional(key):
    now = [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(found(key)).parameters.values()
    ]
    released = RELEASED["signatures"][key]
    positional = [parameter for parameter in released if parameter[1] != "KEYWORD_ONLY"]
    assert now[: len(positional)] == positional
    assert all(parameter in now for parameter in released)
    assert all(parameter[2] is not None for parameter in now if parameter not in released)


@pytest.mark.parametrize("command", RELEASED["options"])
def test_options_stay(command, capsys):
    assert main([command, "--help"]) == 0
    assert set(RELEASED["options"][command]) <= set(re.findall(r"--?[\w-]+", capsys.readouterr().out))


def test_formats_stay(capsys):
    assert main(["export", "--help"]) == 0
    offered = "".join(capsys.readouterr().out.split())
    assert all(name in offered for name in RELEASED["formats"])


def test_returned_objects_keep_their_fields():
    job = Job({"a": "q(mu)*prop(q,1)*prop(q+p,1)"}, products={"p.p": "s"})
    assert (job.loop, job.vectors, job.indices, job.traces, job.files) == ("q", ("p",), ("mu",), (), ())
    assert (job.gamma5, job.d_dimensional) == ("anticommuting", False)
    assert (dict(job.products), dict(job.substitutions), dict(job.propagators)) == ({"p.p": "s"}, {}, {})
    report = check(job)
    assert (report.right, report.wrong, report.missing) == (("a",), (), ())
    grid = scan(job, {"s": [1]})
    assert isinstance(grid, Scan) and isinstance(grid.values[0]["a"]["p(mu)"], Laurent)
    assert (grid.variables, grid.points, dict(grid.errors)) == (("s",), (("1",),), {})
