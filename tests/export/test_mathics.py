"""The Mathematica formats, loaded by Mathics3. The variable MATHICS3 names its command, if that is not on the path."""

import os
import shutil
import subprocess
from dataclasses import replace
from math import log, pi, sqrt

import pytest
from results.samples import CALLS, COUNTERTERM, TREE

from pyform_reduce import Job, reduce
from pyform_reduce.api.result import Result
from pyform_reduce.core.model import Header, Layers

MATHICS = shutil.which(os.environ.get("MATHICS3", "mathics3"))
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not MATHICS, reason="Mathics3 is not installed")]

# Each package's scalar functions get the same stand-ins. Package-X takes masses that are not squared.
POINT = """{A0[a_] :> a, PVA[0, a_] :> a^2, B0[_, a_, b_] :> a + 2 b, PVB[0, 0, _, a_, b_] :> a^2 + 2 b^2,
    D | Dim -> 6, Epsilon | Eps -> -1, s -> 5, m -> 2, GaugeXi[W | g] -> 9, MN[1] -> 4, SMP["m_e"] -> 3,
    (SPD | LDot | Pair)[p[1], Polarization[k, I]] -> 10, SUNTF[{a}, i, j] -> 7, E$ -> 3, N$ -> 5, Gamma$ -> 7}"""


@pytest.mark.parametrize("format", ["feyncalc", "package-x", "looptools"])
def test_the_values(tmp_path, format):
    # No string stands in a logarithm, for which Mathics3 10.0.1 gives Null.
    job = Job({"a": 'FAD[{q, m}] Log[4 Pi] Sqrt[2] Sqrt[SMP["m_e"]] SUNTF[{a}, i, j] GaugeXi[g]'})
    from_form = Layers(Header(), {}, (), (("a", {"sqrt(2)*ln_(E)*li2_(1)": "E*N/Gamma"}),))
    layered = replace(COUNTERTERM, definitions=(("x1", "M1+s"), ("x2", "x1^1/ep")), amplitudes=(("a", {"1": "x2-1"}),))
    cases = [
        (reduce(job, workers=1, cache=False), 4 * log(4 * pi) * sqrt(6) * 7 * 9),
        (Result(from_form), sqrt(2) * log(3) * pi**2 / 6 * 15 / 7),
        (Result(CALLS), 3 / 4 * (16 + 18) + 9 * 10 * sqrt(2) / 5),
        (Result(TREE), 15j * pi / 4 + 1),
        (Result(COUNTERTERM), 3 * 12 + 3 - 5 + 1j * pi),
        (Result(layered), -18),
    ]
    lines = [f"point = {POINT};"]
    for number, (result, _) in enumerate(cases):
        result.save(tmp_path / f"{number}.m", format)
        lines += [
            f'result = Get["{number}.m"];',
            'whole = Fold[ReplaceAll, First[Values[result["amplitudes"]]], Reverse[result["definitions"]]];',
            'value = N[whole //. point, 20]; Print["value ", Round[10^12 Re[value]], " ", Round[10^12 Im[value]]];',
        ]
    (tmp_path / "main.m").write_text("\n".join(lines) + "\n")
    command = [MATHICS, "--quiet", "--no-readline", "--file", "main.m"]
    done = subprocess.run(command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    printed = [line.split()[1:] for line in done.stdout.splitlines() if line.startswith("value ")]
    assert [len(parts) for parts in printed] == [2] * len(cases), done.stdout + done.stderr
    found = [complex(int(real), int(imaginary)) / 1e12 for real, imaginary in printed]
    assert found == pytest.approx([wanted for _, wanted in cases], rel=1e-11)
