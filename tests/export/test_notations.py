"""Text, Mathematica and LaTeX."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest
import sympy
from results.samples import EXPLICIT, LAYERED, by_python, drawn
from sympy.parsing.mathematica import parse_mathematica

from pyform_reduce.api.formats import FORMATS
from pyform_reduce.api.result import Result
from pyform_reduce.cli import main
from pyform_reduce.core.model import Header, Layers, Master
from pyform_reduce.errors import InputError


def one(text, structure="1", master=None):
    header = Header(vectors=("k", "p"), indices=("mu", "nu"))
    masters = {"M1": Master(master.split()[0], tuple(master.split()[1:]))} if master else {}
    return Result(Layers(header, masters, (), (("a", {structure: text}),)))


def amplitude(result, format):
    return re.search(r'"a" -> (.*)\|>\n\|>', result.export(format))[1]


def test_explicit_text_has_its_masters_in_place():
    assert str(Result(EXPLICIT)).splitlines() == [
        "scalar = 4*m*(d-4)/(d-2)*B0(s,m^2,m^2) - 2*m*((d-2)*s-8*m^2)/(d-2)*C0(0,0,s,m^2,m^2,m^2)",
        "",
        "tensor =",
        "  + d_(mu,nu) * (A0(m^2)/(d-1) - (s-4*m^2)/4/(d-1)*B0(s,m^2,m^2))",
        "  + k1(mu)*k2(nu) * (-k1.k2/s^2*A0(m^2))",
        "",
        "nothing = 0",
    ]


def test_a_long_sum_has_a_line_for_each_term():
    long = "m" * 50
    assert str(one(f"-{long}^-2*M1+(1-{long})*-2", "k(mu)", "A0 m")).splitlines() == [
        "a =",
        "  + k(mu) * (",
        f"      - {long}^-2*A0(m)",
        f"      + (1-{long})*-2",
        "    )",
    ]


def test_layered_text_keeps_its_layers():
    lines = str(Result(LAYERED)).splitlines()
    assert {"M1 = B0(p.p,m_t^2,lambda)", "x2 = (E+ep*Λ)/x1^2", "E = x4", "  + d_(μ,nu) * (x1)"} <= set(lines)


@pytest.mark.parametrize("format", FORMATS)
def test_no_format_hides_a_failed_amplitude(format):
    assert "lostone" in Result(replace(LAYERED, header=replace(LAYERED.header, failed=("lostone",)))).export(format)


@pytest.mark.parametrize("seed", range(2))
def test_mathematica_layers_have_the_same_value(seed):
    layers = drawn(seed, poles=True, outputs=1)
    extra = ("x11", "-(-s)^3*-x10/(m/s)^-2--M1*(s+m)^0/(2*s)^2")
    layers = replace(layers, definitions=(*layers.definitions, extra), amplitudes=(("a", {"1": "x11"}),))
    point = {"s": 2, "m": 3, "k1.k2": 5, "d": 10, "ep": -3, "M1": 7, "M2": 11, "M3": 13, "M4": 17}
    point = {name: sympy.Integer(value) for name, value in point.items()}
    values = {parse_mathematica(name): point[name] for name in ("s", "m", *layers.masters)}
    values |= {parse_mathematica("SPD[k1, k2]"): 5, sympy.Symbol("D"): 10, sympy.Symbol("Epsilon"): -3}
    for label, text in re.findall(r"(x\d+) -> (.*?)}?,\n", Result(layers).export("feyncalc")):
        values[sympy.Symbol(label)] = parse_mathematica(text).xreplace(values)
    assert values[sympy.Symbol("x11")] == by_python(layers, point)["a", "1"]


# As the manuals of FeynCalc and LoopTools and the usage messages of Package-X have them.
@pytest.mark.parametrize(
    ("master", "feyncalc", "package_x", "looptools"),
    [
        ("A0 m^2", "A0[m^2]", "PVA[0, m]", "A0[m^2]"),
        ("A00 a", "PaVe[0, 0, {}, {a}]", "PVA[1, Sqrt[a]]", "A0i[aa00, a]"),
        ("B0 s 0 a+b", "B0[s, 0, a + b]", "PVB[0, 0, s, 0, Sqrt[a + b]]", "B0[s, 0, a + b]"),
        ("B1 s a^2 b^2", "PaVe[1, {s}, {a^2, b^2}]", "PVB[0, 1, s, a, b]", "B0i[bb1, s, a^2, b^2]"),
        ("C0 s t u 0 0 a^2", "C0[s, t, u, 0, 0, a^2]", "PVC[0, 0, 0, s, t, u, 0, 0, a]", "C0[s, t, u, 0, 0, a^2]"),
        (
            "D0013 1 2 3 4 s t 0 0 0 a^2",
            "PaVe[0, 0, 1, 3, {1, 2, 3, 4, s, t}, {0, 0, 0, a^2}]",
            "PVD[1, 1, 0, 1, 1, 2, 3, 4, s, t, 0, 0, 0, a]",
            "D0i[dd0013, 1, 2, 3, 4, s, t, 0, 0, 0, a^2]",
        ),
    ],
)
def test_mathematica_heads(master, feyncalc, package_x, looptools):
    found = [amplitude(one("M1", master=master), format) for format in ("feyncalc", "package-x", "looptools")]
    assert found == [f"({feyncalc})", f"({package_x})", f"({looptools})"]


@pytest.mark.parametrize(
    ("structure", "feyncalc", "package_x"),
    [
        ("k(mu)*p(nu)", "FVD[k, mu]*FVD[p, nu]", "LTensor[k, mu]*LTensor[p, nu]"),
        ("d_(mu,nu)", "MTD[mu, nu]", "LTensor[MetricG, mu, nu]"),
        ("g_(1,k)*g7_(1)", "2*GSD[k] . GA[7]", "DiracMatrix[LDot[DiracG, k], 2*DiracPL]"),
        (
            "vbar_(1,k,m)*g_(1,mu)*u_(1,-p,0)",
            "SpinorVBarD[k, m] . GAD[mu] . SpinorUD[-p, 0]",
            "FermionLine[{-1, k, m}, {1, -p, 0}, DiracMatrix[LTensor[DiracG, mu]]]",
        ),
        ("f(a,b,d)*T(Sqrt(2))", "f[a, b, d] . T[Sqrt[2]]", "f[a, b, d] . T[Sqrt[2]]"),
    ],
)
def test_mathematica_structures(structure, feyncalc, package_x):
    found = [amplitude(one("s", structure), format) for format in ("feyncalc", "package-x")]
    assert found == [f"{feyncalc}*(s)", f"{package_x}*(s)"]


def test_names_do_not_become_mathematicas_own():
    found = amplitude(one("m_t+E+I+i_+D+d+ep+Gamma+μ+MW"), "feyncalc")
    assert found == r"(m$t + E$ + I$ + I + D$ + D + Epsilon + Gamma$ + \[Mu] + MW)"


def test_what_a_package_cannot_express_is_refused():
    lines = one("1", "g_(1,mu)*g_(2,mu)")
    assert amplitude(lines, "feyncalc").count("DCHN[GAD[mu]") == 2
    with pytest.raises(InputError, match="spinors at both ends"):
        lines.export("package-x")
    with pytest.raises(InputError, match="cannot evaluate E0"):
        one("M1", master="E0" + " s" * 15).export("package-x")
    with pytest.raises(InputError, match="does not have F0"):
        one("M1", master="F0" + " s" * 21).export("looptools")


def test_a_notebook_gets_a_formula_unless_it_is_too_long():
    formula = one("-2*(m_t^2-mu2)/(d-2)*M1+k.p*3", "d_(mu,nu)", "B1 k.k 0 λ")._repr_latex_()
    assert r"\frac{2\,\left(m_{t}^{2} - \mu_{2}\right)}{d - 2}\,B_{1}(k{\cdot}k, 0, \lambda)" in formula
    assert r"(k{\cdot}p)\cdot 3" in formula and r"g^{\mu \nu}" in formula
    assert one("+".join(["s"] * 10_000))._repr_latex_() is None


def test_latex_keeps_names_apart():
    assert r"m_{1} + \tilde{m_{1}}" in one("m1+m_1").export("latex")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_stays_on_the_page(tmp_path):
    long = "+".join(f"s{n}*m^2" for n in range(3000))
    amplitudes = (*LAYERED.amplitudes, ("a_#1 &{é\\", {"1": f"({long})^2/(m_t_1+__x+ж^2)*M1"}))
    masters = LAYERED.masters | {"M3": EXPLICIT.masters["M3"]}
    for layers in (EXPLICIT, replace(LAYERED, masters=masters, amplitudes=amplitudes)):
        Result(layers).save(tmp_path / "result.tex", "latex")
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "result.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout


def test_latex_prints_letters_as_letters():
    result = Result(Layers(Header(), {}, (), (("Møller_ö", {"1": "mö+ß*ά+ж+ï+Α"}),)))
    document = result.export("latex").replace("\n", " ")
    assert r"\mathrm{M\textrm{\o}ller\_\textrm{\"{o}}}" in document and r"\mathit{m\textit{\"{o}}}" in document
    assert all(letter in document for letter in (r"\ss", r"\acute{\alpha }", r"\cyrillic{25}", r"\"{\i}"))
    assert document.isascii() and "mathtt" not in document
    assert r"\mathit{m\textit{ö}}" in result._repr_latex_() and r"\textrm{ж}" in result._repr_latex_()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_every_european_letter_compiles(tmp_path):
    codes = [*range(0x20, 0x250), *range(0x370, 0x460), *range(0x1E00, 0x2000), 0x4E2D]
    amplitudes = [(chr(c), {"1": f"{chr(c)}+x{chr(c)}^2" if chr(c).isalpha() else "1"}) for c in codes]
    Result(Layers(Header(), {}, (), amplitudes)).save(tmp_path / "result.tex", "latex")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "result.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Missing character" not in (tmp_path / "result.log").read_text(errors="replace")


def test_the_export_command(tmp_path, capsys):
    stored, code = tmp_path / "result.json", tmp_path / "box.c"
    Result(LAYERED).save(stored)
    assert main(["export", str(stored), "--format", "latex"]) == 0
    assert capsys.readouterr().out == Result(LAYERED).export("latex")
    assert main(["export", str(stored), "--format", "c", "--prefix", "box", "--output", str(code)]) == 0
    assert "box_coefficients" in code.read_text(encoding="utf-8")
    assert main(["export", str(code)]) == 2
    assert "box.c: not valid JSON" in capsys.readouterr().err
