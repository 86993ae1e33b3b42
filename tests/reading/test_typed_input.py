"""Denominators, numbers and measures as people type them, and the slips that get a warning."""

import warnings
from math import pi

import pytest
from reading.values import a0, b0, series

from pyform_reduce import InputError, InputWarning, Job, reduce
from pyform_reduce.cli import main

LOOP_FACTOR = 1j / (16 * pi**2)


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        ("1/(q^2-2)/((q+p)^2-3)", 1),
        ("1/((q^2-2)*((q+p)^2-3))", 1),
        ("(q.q-2)^-1*(q.q+2*q.p+p.p-3)^(-1)", 1),
        ("1/(2-q^2)/((p-q)^2-3)", -1),
        ("1/(4*q^2-8)/((2*q+2*p)^2-12)", 1 / 16),
        ("(q^2-2)/(q^2-2)^2/(q^2-2*q.p-2)", 1),
        ("1/((SPD[q] - 2) (SPD[q + p] - 3))", 1),
        ("prop(q,2)/(1/prop(q+p,1)-2)", 1),
    ],
)
def test_denominators_typed_out(text, factor):
    assert series(text, "p.p=1") == b0(1, 2, 3, factor)


@pytest.mark.parametrize(("text", "factor"), [("1d-3", 1e-3), ("2.5D+1", 25), ("3d0", 3), (".5d1", 5), ("4^1.5", 8)])
def test_numbers(text, factor):
    assert series(f"{text}*prop(q,4)") == a0(4, factor)


def test_a_number_times_mathematicas_dimension_is_no_fortran_number():
    assert series("(2D-8) FAD[{q, 2}]") == pytest.approx({0: -16})


def test_postfix_conversions_change_nothing_and_others_are_refused():
    assert series("(FAD[{q, 2}] // FCE) + FCI@FAD[{q, 2}] // Contract // FCE") == a0(4, 2)
    with pytest.raises(InputError, match=r"write f\[x\] for x // f"):
        series("FAD[{q, 2}] // Re")


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        ("FAD[{q, 2}]/(2 Pi)^D", LOOP_FACTOR),
        ("(2^(1 - D) FAD[{q, 2}])/Pi^D", 2 * LOOP_FACTOR),
        ("2^(-D) (FAD[{q, 2}]/Pi^D + Pi^(2 - D) FAD[{q + p, 2}])", (1 + pi**2) * LOOP_FACTOR),
        ("ScaleMu^(4 - D) (2 Pi)^-D FAD[{q, 2}]", LOOP_FACTOR),
        ("(2 Pi ScaleMu)^(4 - D)/(I Pi^2) FAD[{q, 2}]", 1),
        ("I Pi^2 A0[4]/(2 Pi)^D", LOOP_FACTOR),
        ("ScaleMu^(2*ep)*prop(q,4)", 1),
        ("prop(q,4)*(2*pi_)^(2*ep-4)", LOOP_FACTOR),
    ],
)
def test_factors_of_the_measure(text, factor):
    assert series(text) == a0(4, factor)


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("2^D FAD[{q, 2}]", {}, "do not make up a whole factor"),
        ("FAD[{q, 2}]/Pi^(D/2)", {}, "do not make up a whole factor"),
        ("(4*pi_)^ep*prop(q,4)", {}, "do not make up a whole factor"),
        ("FAD[{q, 2}]/(2 Pi)^(2 D)", {}, "do not make up a whole factor"),
        ("mu^(2*ep)*prop(q,4)", {}, "ScaleMu"),
        ("ScaleMu^(2*ep)/ep", {}, "this term has none"),
        ("prop(q,(2*pi_)^d)", {}, "cannot depend on the dimension"),
        ("FAD[{q, 2}]/(2 Pi)^D", {"measure": "physical"}, "leave out the factor or the key"),
    ],
)
def test_other_powers_of_the_dimension_are_refused(text, keys, cause):
    with pytest.raises(InputError, match=cause):
        series(text, **keys)


@pytest.mark.parametrize(
    ("text", "keys", "warning"),
    [
        ("prop(q,m)", {"substitutions": {"M": "m"}}, "substitution for M has no effect"),
        ("FAD[{q, MN[1]}]", {"substitutions": {"MN[2]": 1}}, r"substitution for MN\(2\) has no effect"),
        ("g_(1,q,q)*prop(q,m)", {"traces": [1, 2]}, "spin line 2 is to be traced"),
        ("q_nu*prop(q,m)", {}, r"write q\(nu\)"),
        ("B0(1,1,1)-1/eps", {}, "not the regulator"),
        ("2d-4*prop(q,m)", {}, r"2\*d-4 if d is the dimension"),
        ("prop(p,m)", {}, "no amplitude holds the loop momentum q"),
        ("1/(l^2-m^2)/((l+p)^2-m^2)", {}, "no amplitude holds the loop momentum q"),
        ("(-I/16) FAD[{q, m}]/Pi^4", {}, 'set measure = "plain"'),
        ("DiracTrace[GAD[mu].Vertex[p]] FAD[{q, m}]", {}, "Vertex stands among Dirac matrices"),
        ("GAD[mu].V[1].GAD[mu] FAD[{q, m}]", {}, "V stands among Dirac matrices"),
    ],
)
def test_a_likely_slip_gets_a_warning(text, keys, warning):
    with pytest.warns(InputWarning, match=warning):
        reduce(Job({"a": text}, **keys))


def test_ordinary_input_gets_no_warning():
    amplitudes = {"a": "m_mu*g_mu*q_f*g_(1,mu,q)*prop(q+k,m_mu^2)", "b": "x SUNT[a].GAD[mu] FAD[{q, MN[1]}]"}
    job = Job(amplitudes, traces=[1], substitutions={"k": "p+r", "x": "y", "y": 1, "MN[1]": 2})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert reduce(job, only="a").amplitudes == ("a",)


def test_a_component_typed_with_an_underscore_is_refused():
    with pytest.raises(InputError, match=r"write q\(mu\)"):
        reduce(Job({"a": "q_mu*prop(q,m^2)"}, indices=["mu"]))


def test_a_file_of_amplitudes_takes_the_options_of_an_expression(tmp_path, capsys):
    path = tmp_path / "a.frm"
    path.write_text("Local a = g_(1,l,l)*Den(l,M)*Den(l+p,M)+x;")
    options = "--loop l --trace 1 --product p.p=0 --substitution M=m --propagator Den=mass --loop-free keep --uv"
    assert main(["reduce", str(path), *options.split()]) == 0
    assert "a = 8*m^2" in capsys.readouterr().out  # 4 (A0 + m^2 B0)


def test_the_declarations_of_a_form_file_decide_what_is_in_doubt(tmp_path):
    path = tmp_path / "a.frm"
    path.write_text("Symbols x,mu; Vectors p,e; Indices m1,a;\nLocal t = f(mu)*T(a,a)*g_(1,m1,e)*prop(q+x*p,1);")
    job = Job.load(path)
    assert (job.vectors, job.indices) == (("e", "p"), ("m1",))


def test_a_printed_result_can_be_pasted(capsys):
    printed = "# In the limit d -> 4\nsum =\n  + 2*A0(m^2)\n  - 8*m^2"
    assert main(["evaluate", "-e", printed, "--at", "m=1"]) == 0
    assert capsys.readouterr().out.split() == ["sum:", "ep^-1", "2", "ep^0", "-6"]


def test_a_stored_result_takes_no_key_of_a_job(tmp_path, capsys):
    reduce(Job({"a": "prop(q,1)"})).save(tmp_path / "r.json")
    assert main(["evaluate", str(tmp_path / "r.json"), "--measure", "physical"]) == 2
    assert "--measure goes with -e" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "structure"), [("q(mu)*prop(q,1)*prop(q+p,1)", "p(mu)"), ("f(mu)*prop(q,1)", "f(mu)")]
)
def test_a_job_file_that_lists_no_vectors_infers_those_that_it_needs(tmp_path, text, structure):
    (tmp_path / "job.toml").write_text(f'[amplitudes]\na = "{text}"')
    job = Job.load(tmp_path / "job.toml")
    assert (reduce(job).structures(), "f" in job.vectors) == ((structure,), False)


def test_a_name_from_another_file_gets_a_warning(tmp_path):
    (tmp_path / "a.m").write_text("top = FAD[{q, 1}];")
    (tmp_path / "b.m").write_text("loop = top FAD[{q, 2}];")
    with pytest.warns(InputWarning, match="top is a symbol here"):
        reduce(Job(files=[tmp_path / "*.m"]))
