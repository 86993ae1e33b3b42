"""Trees, counterterms and rational terms through every stage, and the measure, which leaves them alone."""

import subprocess
from math import log, pi, sqrt

import pytest
from sympy import Symbol, cancel, symbols

from pyform_reduce import InputError, Job, check, evaluate, reduce
from pyform_reduce.cli import main
from pyform_reduce.errors import InputWarning
from pyform_reduce.formlink.binary import find_form

pytestmark = pytest.mark.filterwarnings("error")

BUBBLE = 2 - pi / sqrt(3)  # the finite part of B0(1,1,1)
TADPOLE = 4 * (1 - log(4))  # and of A0(4)
STAGES = [{}, {"pv": True}, {"minimal": True}, {"coefficients": "layered"}, {"limit": True}]
TREES = {
    "bracket": "c*(B0(s,0,0)-1/ep)+x*ep+(1+B1(s,0,m))*(d-1)",
    "trace": "g_(2,mu)*(g_(2,p)+m)*g_(2,nu)*(g_(2,k)+m)*prop(p+k,M)/ep",
    "line": "ubar_(1,p,m)*g_(1,mu)*g_(1,p)*g7_(1)*g_(1,nu)*g_(1,mu)*T(a,i,j)*(1/ep+B0(s,0,0))",
    "evanescent": "(g_(2,mu)*g_(2,mu)-4*gi_(2))/ep^2",
    "mixed": "x*(p(mu)/ep+q(mu)*prop(q,m^2)*prop(q+p,0))+(q(mu)+k(mu))*y",
}
DECLARED = {"vectors": ["p", "k"], "traces": [2], "products": {"p.p": "m^2"}, "loop_free": "keep"}


def series(source, at=(), **options):
    (values,) = evaluate(source, at, **options).values()
    return [values["1"][-1], values["1"][0]]


@pytest.mark.parametrize("options", STAGES)
@pytest.mark.parametrize("summed", [False, True])
def test_a_rational_term_and_a_counterterm_keep_their_values(options, summed):
    text = "3*(B0(1,1,1)-1/ep)-1+ep*7+(d-3)/ep"
    result = reduce(Job({"a": text}), sum=summed, workers=1, **options)
    assert series(result) == pytest.approx([1, 3 * BUBBLE - 3])


def test_a_counterterm_cancels_the_pole_of_another_amplitude():
    job = Job({"bubble": "prop(q,1)*prop(q+p,1)", "counter": "-1/ep"}, products={"p.p": 1})
    assert series(job, sum=True) == pytest.approx([0, BUBBLE])
    assert reduce(job, sum=True, uv=True, workers=1).coefficient() == 0


def test_a_tree_has_its_textbook_trace():
    job = Job(
        {"a": "g_(1,mu)*(g_(1,p)+m)*g_(1,mu)*(g_(1,k)+m)/(p.p-M)"},
        vectors=["p", "k"],
        traces=[1],
        products={"p.k": "t", "p.p": "s"},
    )
    d, m, s, t, mass = symbols("d m s t M")
    assert cancel(reduce(job, workers=1).coefficient() - 4 * ((2 - d) * t + d * m**2) / (s - mass)) == 0


def test_the_uv_pole_of_a_kept_term_is_its_residue():
    assert reduce(Job({"a": "x*d/ep+5"}), uv=True, workers=1).coefficient() == 4 * Symbol("x")
    with pytest.raises(InputError, match=r"amplitude a.*pole beyond 1/ep"):
        reduce(Job({"a": "1/ep^2"}), uv=True, workers=1)


@pytest.mark.parametrize("options", [{}, {"pv": True}, {"coefficients": "layered", "sum": True}, {"uv": True}])
def test_the_check_verifies_trees(options):
    job = Job(TREES, **DECLARED)
    assert check(job, reduce(job, workers=1, **options))


@pytest.mark.parametrize("uv", [False, True])
@pytest.mark.parametrize("other", ["B0(s,0,0)", "B0(s,0,0)-2/ep", "2*B0(s,0,0)-2/ep+x/ep"])
def test_the_check_notices_a_lost_or_altered_term(other, uv):
    assert not check(Job({"a": "B0(s,0,0)-1/ep"}), reduce(Job({"a": other}), uv=uv, workers=1))


@pytest.mark.parametrize("text", ["prop(q,4)+1", "2*(1/2+prop(q,4)/2)", "prop(q,4)+(q.q+1)^2"])
def test_beside_an_integrand_the_key_decides(text):
    assert series(Job({"a": text}, loop_free="keep")) == pytest.approx([4, TADPOLE + 1])
    assert series(Job({"a": text}, loop_free="zero")) == pytest.approx([4, TADPOLE])
    with pytest.warns(InputWarning, match="amplitude a: .*loop_free"):
        assert series(Job({"a": text})) == pytest.approx([4, TADPOLE])


def test_zero_leaves_an_amplitude_without_q_alone_and_scaleless_terms_give_no_warning():
    assert series(Job({"a": "B0(1,1,1)-1"}, loop_free="zero")) == pytest.approx([1, BUBBLE - 1])
    assert series(Job({"a": "q.q+prop(q,4)"})) == pytest.approx([4, TADPOLE])


def test_a_vanishing_coupling_does_not_turn_an_integrand_into_a_tree():
    with pytest.warns(InputWarning, match="loop_free"):
        assert series(Job({"a": "g*prop(q,4)+1"}, substitutions={"g": 0})) == [0, 0]


def test_the_warning_also_comes_from_workers_the_cache_and_the_check(tmp_path):
    job = Job({"a": "prop(q,m)", "b": "prop(q,m)+1", "c": "x*(1+prop(q,m))"})
    for _ in range(2):
        with pytest.warns(InputWarning, match="amplitudes b, c: "):
            result = reduce(job, workers=2, cache=tmp_path)
    with pytest.warns(InputWarning, match="amplitudes b, c: "):
        assert check(job, result)


@pytest.mark.parametrize(("measure", "factor"), [("loop", 1), ("plain", 1j * pi**2), ("physical", 1j / (16 * pi**2))])
def test_the_measure_multiplies_integrands_only(measure, factor):
    job = Job({"a": "2*(prop(q,4)+B0(1,1,1)+1)"}, measure=measure, loop_free="keep")
    assert series(job) == pytest.approx([2 * (4 * factor + 1), 2 * (TADPOLE * factor + BUBBLE + 1)])
    assert check(job)
    assert check(job, reduce(job, uv=True, workers=1))
    assert bool(check(job, reduce(Job(job.amplitudes, loop_free="keep"), workers=1))) == (measure == "loop")


def test_the_emitted_program_keeps_a_term_with_no_loop(tmp_path):

    assert main(["reduce", "-e", "A0(m)-7*x", "--emit-form", str(tmp_path)]) == 0
    run = subprocess.run([*find_form().command, "-q", "reduce.frm"], cwd=tmp_path, capture_output=True, text=True)
    printed = "".join(run.stdout.split())
    assert "+A0(m)*(+rat(1,1))" in printed and "+x*rat(-7,1)" in printed
