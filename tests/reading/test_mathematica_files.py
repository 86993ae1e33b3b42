"""Mathematica's files, by Mathematica's rules. Each expected value is what `Get` would leave, written out by hand."""

import re

import pytest
from reading.expansion import DECLARED, expanded, read

from pyform_reduce.errors import InputError, InputWarning
from pyform_reduce.reading import files
from pyform_reduce.reading.job.job import Job
from pyform_reduce.reading.job.state import declarations_of
from pyform_reduce.reading.statements import file_products, file_sources, mathematica

pytestmark = pytest.mark.filterwarnings("error::pyform_reduce.errors.InputWarning")

A, B = "prop(q,m^2)", "prop(q+p,0)"
ON_SHELL = {"p.p": 0, "k1.k1": 0}


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "f.m").write_text(re.sub(r"\bB\b", "FAD[q + p]", re.sub(r"\bA\b", "FAD[{q, m}]", text)))
        return str(tmp_path / "f.m")

    return save


def amplitudes(path):
    return expanded(Job(files=[path], products=ON_SHELL, **DECLARED))


FILES = [
    ("a = A\n\nb = B\n", {"a": A, "b": B}),
    ("A\nB\n", {"f1": A, "f2": B}),
    ("{A, B}\n2 A;\n-B", {"f1": A, "f2": B, "f3": f"2*{A}", "f4": f"-{B}"}),
    ("a = A + \n B*\n 2 -\n\n (x\n y) B/\n 3", {"a": f"{A}+2*{B}-x*y*{B}/3"}),
    ("a =\n A (* one; (* two *)\n *)\nb = B", {"a": A, "b": B}),
    ("a = A + (* c *)\n B", {"a": f"{A}+{B}"}),
    ("a = 12\\\n34 A \\\n B", {"a": f"1234*{A}*{B}"}),
    ("a = A 2.\nb = GSD[p] .\n GSD[k1] B", {"a": f"2*{A}", "b": f"g_(1,p,k1)*{B}"}),
    ("ct = -I/(D - 4)", {"ct": "-i_/(d-4)"}),
    ("top = SPD[q];\nloop = top A;", {"loop": f"q.q*{A}"}),
    ("x = y + 1; a = 2x A/x^2", {"a": f"2*{A}/(y+1)"}),
    ("x = 3; a = 2x A", {"a": f"6*{A}"}),
    ("a = A\n \nm = 2\n", {"a": "prop(q,4)"}),
    ("m = 2; a = A; m = 3; b = A", {"a": "prop(q,4)", "b": "prop(q,9)"}),
    ("x = 2; u = x; v := x; x = 3; a = u A + v B", {"a": f"2*{A}+3*{B}"}),
    ("b = B; a = c A; c := b", {"a": f"{A}*{B}"}),
    ("m = 2; a = A; Clear[m]; b = A", {"a": "prop(q,4)", "b": A}),
    ("a = A; a = a + B; a = 2 a\na", {"a": f"2*{A}+2*{B}"}),
    ("amps = {A, {B, 2 B}}; a = amps[[1]] - amps[[-1, 2]] + amps[[2]][[1]]", {"a": f"{A}-{B}"}),
    ("amps = {A, -B}; a = 2 Total[amps]", {"a": f"2*{A}-2*{B}"}),
    ("amp[1] = A; amp[2] = B; amp[3] = 0; i = 2; t = amp[1] amp[ i ]", {"amp[3]": "0", "t": f"{A}*{B}"}),
    ("den[k_, m_] := FAD[{k, m}]; m = 5; a = m den[q + p, 0] den[q, 2]", {"a": f"5*{B}*prop(q,4)"}),
    ("sq[x_] := x^2; a = sq[sq[x + 1]] A", {"a": f"(x+1)^4*{A}"}),
    ("\\[Alpha] = 2; a = α \\[Alpha] \\[Alpha]s A", {"a": f"4*αs*{A}"}),
    ('e = 2; a = e SMP["e"] A', {"a": f"2*e*{A}"}),
    ("ub = SpinorUBarD[p, 0]; a = ub.GSD[q].SpinorUD[k1, 0] A", {"a": f"ubar_(1,p,0)*g_(1,q)*u_(1,k1,0)*{A}"}),
    (
        '#!/usr/bin/env wolframscript\n$LoadAddOns = {"FeynArts"};\n<<FeynCalc`\nNeeds["X`"]\nClearAll["Global`*"]\n'
        'FCClearScalarProducts[]\na = A\nPrint["a; (* = [\n", a]\na >> "out.m"\nQuit[]',
        {"a": A},
    ),
]


@pytest.mark.parametrize(("text", "values"), FILES)
@pytest.mark.parametrize("is_streamed", [False, True])
def test_values(saved, monkeypatch, text, values, is_streamed):
    if is_streamed:
        monkeypatch.setattr(files, "_BLOCK", 5)
        monkeypatch.setattr(mathematica, "_LARGE", 1)
    assert amplitudes(saved(text)) == {name: read(value, products=ON_SHELL) for name, value in values.items()}


@pytest.mark.parametrize(
    ("text", "products"),
    [
        ("SPD[p] = m^2\nSP[p, k1] = 2 I Pi x", {"p.p": "m^2", "p.k1": "2*i_*pi_*x"}),
        ("ScalarProduct[p, p] = SPD[k1] = 0; SPD[p, p] = 0", {"p.p": "0", "k1.k1": "0"}),
        ("Pair[Momentum[p, D], Momentum[k1, D]] = s/2; s = 4 x", {"p.k1": "2*x"}),
        ("k = k1 + k2; SPD[k] = s", {"(k1+k2).(k1+k2)": "s"}),
        ("SPD[p] = 1; FCClearScalarProducts[]; SPD[p] = 2; a = A; FCClearScalarProducts[]", {"p.p": "2"}),
        (
            "SetMandelstam[s, t, u, k1, k2, -p, -k3, 0, 0, m, 2 M]",
            {"k1.k1": 0, "k2.k2": 0, "p.p": "m^2", "k3.k3": "4*M^2", "k1.k2": "s/2", "p.k3": "(s-m^2-4*M^2)/2"}
            | {"k1.p": "(m^2-t)/2", "k2.k3": "(4*M^2-t)/2", "k1.k3": "(4*M^2-u)/2", "k2.p": "(m^2-u)/2"},
        ),
    ],
)
def test_kinematics(saved, text, products):
    def solved(conditions):
        return declarations_of(Job(vectors=["k1", "k2", "k3", "p"], products=conditions)).products

    assert solved(dict(file_products(saved(text)))) == solved(products)


def test_kinematics_are_no_amplitudes(saved):
    assert [source.name for source in file_sources(saved("m2 = m^2; SPD[p] = m2; a = A"))] == ["a"]
    assert list(file_sources(saved("SPD[p] = 0"))) == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a = A\n  + B", "line 2: this line starts with a sign"),
        ("SPD[p] = s\n - t\nA", "line 2: this line starts with a sign"),
        ("SPD[p, k1] = 0;\nSP[k1, p] = 1; A", "line 2: SPD[k1, p] was set to another value on line 1"),
        ("SPD[p] = 0; a = A\nFCClearScalarProducts[]\nb = B", "line 3: the scalar products were cleared on line 2"),
        ("SPD[p_, p_] := 0; A", "set each product by itself"),
        ("Pair[LorentzIndex[mu], Momentum[p]] = 0; A", "no product of two momenta"),
        ("SetMandelstam[x, {p, k1}, {0, 0}]; A", "SetMandelstam is read only as"),
        ("SetOptions[B0, BReduce -> True]\nA", "the statement SetOptions[B0, BReduce -> True] is not run"),
        ("SetOptions[B0, BReduce -> True]", "is not run"),
        ('<|"amplitudes" ->\n <|"a" -> A|>\n|>', "an association is not read"),
        ("<< other.m\nA", "list the other file"),
        ('a = Get["other.m"]', "list the other file"),
        ("$LeviCivitaSign = -I; A", "the setting $LeviCivitaSign"),
        ("Print[m = 2]; A", "is not run"),
        ("a = A; a += B", "a += FAD[q + p] is not run"),
        ("D = 4; A", "D cannot be assigned to"),
        ("a = A; Quit[]; b = B", "never gets here"),
        ("a = A;\na = B; b = a", "line 2: a is assigned again"),
        ("a = A; a = B", "already taken"),
        ("x = x + 1; a = x A", "x is defined in terms of itself"),
        ("amp[1] = A; t = Sum[amp[i], {i, 1}]", "amp[i] matches no definition"),
        ("f[x_] := x; f[2] = 7; a = f[1 + 1] A", "matches no definition"),
        ("amps = {A}; a = amps[[2]]", "amps has no part [[2]]"),
        ("amps = {A}; amps[[1]] = B", "a part of a list"),
        ("f[x_Integer] := x; a = f[2] A", "the patterns of f[x_Integer]"),
        ("x0 = y;" + "".join(f"x{n + 1} = x{n} (1 + x{n});" for n in range(60)) + "x60 A", "the definitions grow"),
        ("x = 1 +\n 2;\na = x A +\n FVD[k7, mu]", "amplitude a, line 4"),
        ("a = A;\nb =", "line 2: the value of b is missing"),
        ('Print["a]\nA', "a string is never closed"),
    ],
)
def test_refusals(saved, text, cause):
    with pytest.raises(InputError, match=r"f\.m") as caught:
        amplitudes(saved(text))
    assert cause in str(caught.value).splitlines()[0]


@pytest.mark.parametrize("constant", ["172.5", "Sqrt[4 Pi/137]", '"top"', "{m -> 1}", "2 x; x = 3"])
def test_an_unused_constant_is_no_amplitude(saved, constant):
    with pytest.warns(InputWarning, match="line 1: mt is never used in the file, and is left out"):
        assert amplitudes(saved(f"mt = {constant}\na = A")) == {"a": read(A)}


def test_an_unused_scalar_is_an_amplitude_with_a_warning(saved):
    with pytest.warns(InputWarning, match="ct is never used in the file, so it is an amplitude"):
        assert amplitudes(saved("ct = dZ m\na = A")) == {"ct": read("dZ*m"), "a": read(A)}


@pytest.mark.parametrize("large", [1, 2**20])
def test_a_leading_command_is_refused_in_a_file_of_any_size(tmp_path, monkeypatch, large):
    monkeypatch.setattr(mathematica, "_LARGE", large)
    path = tmp_path / "a.m"
    path.write_text("DeclareNonCommutative[x];\namp = x FAD[{q, m}];\n")
    with pytest.raises(InputError, match=r"line 1: the statement DeclareNonCommutative\[x\] is not run"):
        list(file_sources(str(path)))


def test_a_file_that_is_written_again_is_outlined_again(tmp_path):
    path = tmp_path / "a.m"
    for text, names in (("x = FAD[q]; a = y FAD[q];", ["x", "a"]), ("x = FAD[q]; a = x FAD[q];", ["a"])):
        path.write_text(text)
        assert [source.name for source in file_sources(str(path))] == names
