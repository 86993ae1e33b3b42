"""Long results: lines that fit, and a summary on a terminal."""

import io
import json
import sys

import pytest

from pyform_reduce import Job, Result, reduce
from pyform_reduce.cli import main
from pyform_reduce.export.wrapping import filled, wrapped

POLYNOMIAL = "+".join(f"{n}*s^{n}*t^2" for n in range(2, 40))
MASTER = {"name": "D0", "arguments": ["0", "0", "0", "0", "s", "t", "m^2", "m^2", "m^2", "m^2"]}


def stored(folder, amplitudes, definitions=()):
    data = {"format": 1, "masters": {"M1": MASTER}, "definitions": definitions, "amplitudes": amplitudes}
    (folder / "result.json").write_text(json.dumps(data))
    return str(folder / "result.json")


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize("definitions", [(), (("x1", POLYNOMIAL),)])
def test_wrapped_text_reads_back(tmp_path, definitions):
    factor = "x1" if definitions else "s^-2"
    expression = f"({POLYNOMIAL})/(s+t)*{factor}*M1-({POLYNOMIAL})"
    result = Result.load(stored(tmp_path, {"a": {"1": expression}, "b": {"d_(mu,nu)": expression}}, definitions))
    result.save(tmp_path / "result.txt", "text")
    assert max(map(len, str(result).splitlines())) <= 100
    assert "D0(0,0,0,0,s,t,m^2,m^2,m^2,m^2)" in str(result)
    again = reduce(Job(files=[tmp_path / "result.txt"], indices=["mu", "nu"]), workers=1)
    for name in "ab":
        assert (again.to_sympy(name) - result.to_sympy(name)).subs({"s": 2, "t": 3}).expand() == 0


def test_a_line_breaks_at_its_outermost_operator():
    left, right = "(" + "+".join("a" * 30) + ")", "/(" + "+".join("b" * 30) + ")"
    assert wrapped(f"  + {left}{right}") == f"  + {left}\n      {right}\n"
    assert wrapped("9" * 200) == "9" * 200 + "\n"


def test_a_definition_keeps_its_numbers_and_exponents_whole():
    number = "9" * 200
    assert filled(f"x1 = -{number}*s^-2-{number}").split() == ["x1", "=", f"-{number}", "*s^-2", f"-{number}"]


def test_only_a_terminal_gets_a_summary(tmp_path, monkeypatch):
    path = stored(tmp_path, {f"a{n}": {"1": "s*M1"} for n in range(150)})

    def printed(stream, *options):
        monkeypatch.setattr(sys, "stdout", stream)
        assert main(["export", path, *options]) == 0
        return stream.getvalue()

    summary = printed(Terminal())
    assert all(part in summary for part in ("299 lines", "150 amplitudes", "1 master: 1 D0", "--output FILE"))
    assert "a149" not in summary
    assert "a149" in printed(io.StringIO())
    assert "a149" in printed(Terminal(), "--format", "json")
    stored(tmp_path, {"a": {"1": "s"}})
    assert printed(Terminal()) == "a = s\n"


@pytest.mark.parametrize(
    ("key", "options", "cause"),
    [
        ("", ["--limit", "--identities"], "--identities"),
        ('polarisations = ["k"]', [], "`polarisations`"),
        ('[basis]\nF = "k(mu)"', [], "`basis`"),
    ],
)
def test_emit_form_refuses_what_form_does_not_do(tmp_path, capsys, key, options, cause):
    job = tmp_path / "job.toml"
    job.write_text(f'vectors = ["k"]\nindices = ["mu"]\n{key}\n[amplitudes]\na = "k(mu)*prop(q,1)"\n')
    assert main(["reduce", str(job), "--emit-form", str(tmp_path / "program"), *options]) == 2
    assert cause in capsys.readouterr().err
