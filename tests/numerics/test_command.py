"""`pyform-reduce evaluate`, and scans."""

import csv
import io
import json
import subprocess
import sys
from decimal import Decimal
from math import log, pi

import pytest
from stored_integrals import stored

from pyform_reduce.api.scan import scan
from pyform_reduce.cli import main


@pytest.fixture
def bubble(tmp_path):
    stored("B0[s,0,0]/(t-1)").save(tmp_path / "bubble.json")
    return str(tmp_path / "bubble.json")


def test_json_has_all_digits(bubble, capsys):
    assert (
        main(["evaluate", bubble, "--at", "s=4", "--at", "t=2", "--mu2", "4", "--digits", "30", "--format", "json"])
        == 0
    )
    series = {"-2": [0, 0], "-1": [1, 0], "0": [2, Decimal("3.14159265358979323846264338328")]}
    assert json.loads(capsys.readouterr().out, parse_float=Decimal) == {"amplitudes": {"a": {"1": series}}}


def test_a_point_file_and_a_result_on_standard_input(bubble, tmp_path):
    (tmp_path / "point").write_text("s = 1  # GeV^2\nt = 2\n")
    code = "import sys; from pyform_reduce.cli import main; main(); print({'sympy', 'mpmath'} & set(sys.modules))"
    with open(bubble) as stream:
        arguments = [sys.executable, "-c", code, "evaluate", "-", "--at", tmp_path / "point", "--digits", "4"]
        done = subprocess.run(arguments, stdin=stream, capture_output=True, text=True, check=True)
    assert done.stdout == "a:\n  ep^-1  1\n  ep^0   2 + 3.142j\nset()\n"


def test_a_scan_goes_on_past_a_singular_point(bubble, tmp_path, capsys):
    picture = tmp_path / "scan.png"
    assert main(["evaluate", bubble, "--scan", "t=1,3", "--scan", "s=1:100:3:log", "--plot", str(picture)]) == 1
    out, err = capsys.readouterr()
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [(float(row["t"]), float(row["s"])) for row in rows] == [(t, s) for t in (1, 3) for s in (1, 10, 100)]
    assert all(row["a ep^0 re"] == "" and "t-1 vanishes" in row["error"] for row in rows[:3])
    assert [float(row["a ep^0 re"]) for row in rows[3:]] == pytest.approx([1 - log(s) / 2 for s in (1, 10, 100)])
    assert "no value at t=1, s=10:" in err
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_scan_in_python(tmp_path):
    result = scan(stored("B0[s,0,0]"), {"s": "-1:1:4"})
    assert result.points == (("-1",), ("-1/3",), ("1/3",), ("1",))
    assert [values["a"]["1"][0].imag for values in result.values] == pytest.approx([0, 0, pi, pi])
    result.save(tmp_path / "scan.csv")
    assert (tmp_path / "scan.csv").read_text().splitlines()[1] == "-1.0,0,0,1,0,2,0"


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("--at s=1", 2, "no value is given for t"),
        ("--at s=1,t=1", 1, "t-1 vanishes"),
        ("--at s=1,t=2 --only b", 2, "no amplitude named b"),
        ("--at s=1,t=2 --plot x.png", 2, "go with --scan"),
        ("--at s=1,t=2 --scan u=1:2:3", 2, "does not depend on u"),
        ("--at t=2 --scan s=1:2", 2, "FROM:TO:COUNT"),
        ("--at t=2 --scan s=1:2:1e9", 2, "COUNT a whole number"),
        ("--at t=2 --scan s=-1:2:3:log", 2, "same sign"),
        ("--at t=2 --scan s=1:2:3 --plot x.csv", 2, "must end in its format"),
    ],
)
def test_errors(bubble, capsys, arguments, status, message):
    assert main(["evaluate", bubble, *arguments.split()]) == status
    out, err = capsys.readouterr()
    assert not out
    assert message in err
