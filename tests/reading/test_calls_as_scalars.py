"""Calls and roots as masses, divisors, vectors and indices, and the kinematics that amplitudes imply."""

import pickle
from math import log, sqrt

import pytest
from reading.values import a0, b0, series

from pyform_reduce import InputError, Job, check, reduce


@pytest.mark.parametrize(
    ("text", "at", "expected"),
    [
        ("FAD[{q, 3 Sqrt[xi]}]", "xi=2", a0(18)),
        ("FAD[{q, xi^(1/2)}]/Sqrt[xi]", "xi=2", a0(2, 1 / sqrt(2))),
        ('FAD[{q, SMP["m_W"] Sqrt[GaugeXi[W]]}]/GaugeXi[W]', "m_W=2,GaugeXi[W]=3", a0(12, 1 / 3)),
        ("MN[3] FAD[{q, MN[1]}, {q + p[1], MN[2]}]", "MN[1]=2,MN[2]=3,MN[3]=5,p[1].p[1]=1", b0(1, 4, 9, 5)),
        ("prop(q,sqrt(x)*M(1))", "x=2,M(1)=3", a0(3 * sqrt(2))),
        ("prop(q,4)/(1+sqrt(2))", (), a0(4, sqrt(2) - 1)),
        ("prop(q,4)/log(x)", "x=3", a0(4, 1 / log(3))),
        ("prop(q,sqrt(1-x/y)^2)/sqrt(1-x/y)^3", "x=1,y=4", a0(0.75, 0.75**-1.5)),
        ("FVD[q, Lor[1]] FVD[q, Lor[1]] FAD[{q, 2}]", (), a0(4, 4)),
        ("(q + p[1]).(q + p[1]) FAD[{q, 2}]", "p[1].p[1]=3", a0(4, 7)),
    ],
)
def test_values(text, at, expected):
    assert series(text, at) == expected
    assert check(Job({"a": text}))


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("FAD[{q, m Sqrt[GaugeXi[W]]}] - FAD[{q, m}]", {"substitutions": {"GaugeXi[W]": 1}}),
        ("FAD[{q, Sqrt[xi]}] (Sqrt[xi] Sqrt[xi] - xi)", {}),
        ("FAD[{q, Sqrt[xi]}] Sqrt[xi]^3 - xi A0[xi] xi/Sqrt[xi]", {}),
        ("(DiracTrace[(GSD[q] + Sqrt[x]).(GSD[q] - Sqrt[x])]) FAD[{q, Sqrt[x]}]", {}),
        ("(e^2 - 4 Pi a) FAD[{q, m}]", {"substitutions": {"e": "Sqrt[4 Pi a]"}}),
        ("(g*sqrt(3)-sqrt(6)*x)*prop(q,m)", {"substitutions": {"g": "sqrt(2)*x"}}),
        ("(Sqrt[SPD[p]]^2 - s) FAD[{q, MN[1]}]", {"products": {"p.p": "s"}}),
        ("FAD[{q, 1}, {q + p[1], 1}] - FAD[{q, 1}, {q - p[2], 1}]", {"substitutions": {"p[2]": "-p[1]"}}),
        ("SPD[q, Polarization[k, I, Transversality -> True]] FAD[{q, 1}, {q + k, 2}]", {}),
        ("SPD[q, Polarization[k1 + k2, -I, Transversality -> True]] FAD[{q, 1}, {q + k1 + k2, 2}]", {}),
        ("SPD[q, Polarization[k[1], I, Transversality -> True]] FAD[{q, 1}, {q + k[1], 2}]", {}),
        ("(SPD[p] - m^2) SpinorUBarD[p, m].SpinorUD[k, 0] FAD[{q, 1}]", {}),
        ("ubar_(1,k,0)*u_(1,p,m)*prop(q,0)*prop(q+k,0)", {}),
    ],
)
def test_zero_prints_as_zero(text, keys):
    job = Job({"a": text}, **keys)
    assert reduce(job).structures() == ()
    assert reduce(pickle.loads(pickle.dumps(job)), cache=False).structures() == ()


def test_without_the_option_a_polarisation_is_not_transverse():
    assert reduce(Job({"a": "SPD[q, Polarization[k, I]] FAD[{q, 1}, {q + k, 2}]"})).structures() == ("1",)


def test_a_function_is_a_scalar_in_the_whole_job_if_one_amplitude_needs_that():
    declared = {"vectors": [], "indices": []}
    assert reduce(Job({"a": "f(1)*prop(q,m)"}, **declared)).structures() == ("f(1)",)
    job = Job({"a": "f(1)*prop(q,m)", "b": "prop(q,f(2))"}, **declared)
    assert reduce(job, only="a").structures() == ("1",)


def test_a_changed_file_is_looked_through_again(tmp_path):
    path = tmp_path / "a.frm"
    job = Job(files=[path], vectors=[], indices=[])
    path.write_text("Local a = f(1)*prop(q,m);")
    assert reduce(job).structures() == ("f(1)",)
    path.write_text("Local a = f(1)*prop(q,f(1));")
    assert reduce(job).structures() == ("1",)


def test_a_logarithm_of_a_greek_symbol_is_no_vector():
    assert reduce(Job({"a": "log(mu)*sqrt(alpha)*prop(q,m)"})).structures() == ("log(mu)*sqrt(alpha)",)


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("MN_1 FAD[{q, MN[1]}]", {}, "would both be called MN_1"),
        ("FAD[{q, f[a, b]}, {q, f[a_b]}]", {}, "would both be called f_a_b"),
        ("FAD[{q, m}]/f[q]", {}, "holds the loop momentum"),
        ("FAD[{q, m}]/f[D]", {}, "depends on the dimension"),
        ("FAD[{q, Sqrt[D]}]", {}, "depends on the dimension"),
        ("FVD[q, mu] FAD[{q, m}]/f[mu]", {}, "cannot have a Lorentz index"),
        ("1/Foo[B0[s, a, b]]", {}, "B0 stands inside the unknown function Foo"),
        ("Eps[e[1], e[2], k[1], k[2]] A0[m]", {}, "FormCalc's Eps"),
        ("log(B0(s,a,b))", {}, "B0 stands inside the unknown function log"),
        ("prop(q,m)", {"substitutions": {"sqrt(x)": 2}}, "has its value already"),
        (
            "SPD[q, Polarization[k, I, Transversality -> True]] FAD[{q, 1}]",
            {"products": {"pol_k.k": 1}},
            "Transversality -> True for pol_k: contradictory",
        ),
    ],
)
def test_refusals(text, keys, cause):
    with pytest.raises(InputError, match=cause):
        reduce(Job({"a": text}, **keys))
