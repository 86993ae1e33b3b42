"""The program of --emit-form, run by plain FORM, against the result of `reduce`. Both are evaluated at one point."""

import hashlib
import json
import re
import subprocess
from pathlib import Path

import form_bin
import pytest
from flint import fmpq

from pyform_reduce.algebra.expression import evaluate
from pyform_reduce.cli import main

ROOT = Path(__file__).parents[2]
AWKWARD = """
vectors = ["K1", "p_2", "e"]
indices = ["μ", "nu"]
[products]
"K1.K1" = "0"
[amplitudes]
Part1 = "(2+i_)*T(a,nu)*q(nu)*q(μ)*prop(q,C1)*prop(q+K1,C1)^2*prop(p_2,Dim)*prop(q+p_2,x)^-1"
"no loop" = "e(μ)"
"""
TWO_FUNCTIONS = """
indices = ["mu", "nu"]
[amplitudes]
ordered = "T(a,mu)*T(a,nu)*q.q^2*prop(q,m)^2"
"""
WRITTEN_HERE = {AWKWARD: "awkward", TWO_FUNCTIONS: "functions"}


def number_for(text):
    return fmpq(int.from_bytes(hashlib.sha256(text.encode()).digest()[:3]))


class Values(dict):
    """A number for each name. Tensors and masters get theirs from their name and the values of their arguments."""

    def __missing__(self, name):
        return number_for(".".join(sorted(name.split("."))))

    def of(self, text):
        def call(match):
            name, arguments = match[1], [self.of(argument) for argument in match[2].split(",")]
            if name == "rat":
                value = arguments[0] / arguments[1]
            elif name == "OverD":
                value = 1 / (self["d"] + arguments[0])
            else:
                value = self[f"{name}{arguments[0]}" if name in ("Kin", "Layer") else f"{name}{arguments}"]
            self[label := f"value{len(self)}"] = value
            return label

        text = re.sub(r"\[T\(a,_\)\]\(", "T(a,", text).replace("[", "").replace("]", "")
        text = re.sub(r"([^\W\d]\w*)\(([^()]*)\)", call, text)
        return evaluate(text, self.__getitem__, fmpq)


def statements(text):
    joined = "".join(re.sub(r"^\* .*", "", text, flags=re.MULTILINE).replace("\\\n", "").split())
    return [statement.split("=") for statement in joined.split(";") if "=" in statement]


@pytest.mark.parametrize(
    ("job", "options"),
    [
        ("benchmarks/jobs/higgs_two_photons.toml", ["--sum"]),
        ("benchmarks/jobs/higgs_two_photons.toml", ["--coefficients", "layered"]),
        ("benchmarks/jobs/hexagon_rank3.toml", []),
        ("examples/g_minus_2.toml", []),
        ("examples/axial_anomaly.toml", []),
        (AWKWARD, []),
        (TWO_FUNCTIONS, []),
    ],
    ids=lambda value: WRITTEN_HERE.get(str(value)),
)
def test_plain_form_gives_the_same_result(job, options, tmp_path):
    path = tmp_path / "job.toml"
    path.write_text(job if job in WRITTEN_HERE else (ROOT / job).read_text(), encoding="utf-8")
    stored, folder = tmp_path / "result.json", tmp_path / "program"
    options = [*options, "--workers", "1", "--format", "json", "--output", str(stored), "--emit-form", str(folder)]
    assert main(["reduce", str(path), *options]) == 0

    result, ours = json.loads(stored.read_text(encoding="utf-8")), Values()
    for label, master in result["masters"].items():
        ours[label] = ours.of(f"{master['name']}({','.join(master['arguments'])})")
    for label, text in result["definitions"]:
        ours[label] = ours.of(text)
    expected = [sum(ours.of(s) * ours.of(c) for s, c in entries.items()) for entries in result["amplitudes"].values()]

    printed = subprocess.run([*form_bin.form_command, "-q", "reduce.frm"], cwd=folder, capture_output=True, check=True)
    theirs, found = Values(), []
    for left, right in statements((folder / "kinematics.h").read_text(encoding="utf-8") + printed.stdout.decode()):
        if layer := re.fullmatch(r"(?:FillValue)?(Kin|Layer)\((\d+)\)", left):
            theirs[layer[1] + layer[2]] = theirs.of(right)
        elif not left.startswith("Fill"):
            found.append(theirs.of(right))
    assert found == expected
    assert any(found)


def test_the_kind_of_a_spinor_decides_its_end_whatever_its_mass_is_called(tmp_path):
    path, folder = tmp_path / "job.toml", tmp_path / "program"
    path.write_text(
        'vectors = ["p"]\nindices = ["mu"]\n[products]\n"p.p" = "mbar^2"\n'
        '[amplitudes]\na = "ubar_(1,p,mbar)*g_(1,mu)*u_(1,p,mbar)*prop(q,m)"\n'
    )
    assert main(["reduce", str(path), "--workers", "1", "--emit-form", str(folder)]) == 0
    printed = subprocess.run([*form_bin.form_command, "-q", "reduce.frm"], cwd=folder, capture_output=True, check=True)
    assert "[ubar_(1,p,mbar)]*g_(1,mu)*[u_(1,p,mbar)]" in "".join(printed.stdout.decode().split())
