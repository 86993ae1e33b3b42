"""`check` on results in the limit d -> 4: textbook results pass, and every spoilt one fails."""

import json
import re

import pytest
from checking.drawn import integrals
from checking.test_properties import holds

from pyform_reduce import InputError, Job, Result, check, evaluate, reduce
from pyform_reduce.cli import main
from pyform_reduce.core.model import Header, Layers, Master

ON_SHELL = {"k1.k1": "0", "k2.k2": "0", "k3.k3": "0", "k1.k2": "s/2", "k2.k3": "t/2", "k1.k3": "-(s+t)/2"}
BOX = "prop(q,0)*prop(q+k1,0)*prop(q+k1+k2,0)*prop(q+k1+k2+k3,0)"
PENTAGON = "prop(q,a)*prop(q+k1,a)*prop(q+k2,a)*prop(q+k3,a)*prop(q+k4,a)"
FOUR_VECTORS = {f"k{i}.k{j}": (-i - 1 if i == j else 0) for i in range(1, 5) for j in range(i, 5)}


def written(amplitude, masters=(), **header):
    masters = {f"M{n}": Master(name, tuple(arguments.split(","))) for n, (name, arguments) in enumerate(masters, 1)}
    return Result(Layers(Header(stage="limit", **header), masters, (), (("a", amplitude),)))


@pytest.mark.parametrize(
    ("coefficient", "is_right"),
    [("a*M1/4+a^2/8", True), ("a*M1/4", False), ("a*M1/4-a^2/8", False), ("a*M1/d+ep*a", True), ("a*M1/4+1/ep", False)],
)
def test_the_rational_term_of_a00(coefficient, is_right):
    """A00 = m^2 A0/4 + m^4/8."""
    result = written({"d_(mu,nu)": coefficient}, [("A0", "a")])
    assert bool(check(Job({"a": "q(mu)*q(nu)*prop(q,a)"}), result)) == is_right


@pytest.mark.parametrize(("coefficient", "is_right"), [("M1/a+1", True), ("M1/a-1", False), ("M1/a", False)])
def test_a_minimal_result(coefficient, is_right):
    """B0(m^2,0,m^2) = A0/m^2 + 1."""
    job = Job({"a": "prop(q,0)*prop(q+p,a)"}, products={"p.p": "a"})
    assert bool(check(job, written({"1": coefficient}, [("A0", "a")]))) == is_right


def test_orders_of_ep_count_before_a_divergent_triangle_only():
    for mass, is_right in (("0", False), ("a", True)):
        job = Job(
            {"a": f"(d-3)*prop(q,{mass})*prop(q+k1,{mass})*prop(q-k2,{mass})"}, products=dict([*ON_SHELL.items()][:2])
        )
        triangle = [("C0", f"0,0,2*k1.k2,{mass},{mass},{mass}")]
        assert check(job, written({"1": "(1-2*ep)*M1"}, triangle))
        assert bool(check(job, written({"1": "M1"}, triangle))) == is_right


@pytest.mark.parametrize(
    ("amplitude", "products"),
    [
        (f"(d-3)*q.e^2*{BOX}", ON_SHELL),
        (PENTAGON, FOUR_VECTORS),
        pytest.param(f"q(mu)*q(nu)*{PENTAGON}", FOUR_VECTORS, marks=pytest.mark.slow),
    ],
    ids=["divergent box", "pentagon", "tensor pentagon"],
)
def test_flipped_signs_are_seen(tmp_path, amplitude, products):
    job = Job({"a": amplitude}, products=products)
    data = json.loads(reduce(job, limit=True, coefficients="layered", workers=1).export("json"))
    path = tmp_path / "result.json"
    start = json.dumps({"stage": "limit"} | {key: data[key] for key in ("format", "definitions", "amplitudes")})
    signs = list(re.finditer("[+-]", start))
    for sign in [None, *signs[:: len(signs) // 2]]:
        spoilt = start[: sign.start()] + "+-"[sign[0] == "+"] + start[sign.end() :] if sign else start
        path.write_text(json.dumps(data | json.loads(spoilt)))
        assert bool(check(job, Result.load(path))) == (sign is None), sign


@pytest.mark.parametrize("identities", [True, False])
@pytest.mark.parametrize(("factor", "holds_in_four"), [("10", True), ("-10", False)])
def test_identities_of_four_dimensions_need_the_header_to_say_so(identities, factor, holds_in_four):
    """g(a) g(b) g(c) x g(a) g(b) g(c) = 10 g(a) x g(a) + 6 g(a) g5 x g(a) g5."""
    job = Job({"a": "g_(1,al,be,la)*g_(2,al,be,la)"}, indices=["al", "be", "la"])
    amplitude = {"g_(1,N1_?)*g_(2,N1_?)": factor, "g_(1,N1_?)*g5_(1)*g_(2,N1_?)*g5_(2)": "6"}
    assert bool(check(job, written(amplitude, identities=identities))) == (identities and holds_in_four)


def test_the_metric_of_the_other_dimensions_counts_below_five_lines():
    """In four dimensions, d_(mu,nu) is sum_i k_i(mu) k_i(nu)/k_i.k_i."""
    job = Job({"a": "d_(mu,nu)"}, vectors=["k1", "k2", "k3", "k4"], products=FOUR_VECTORS)
    amplitude = {f"k{i}(mu)*k{i}(nu)": f"-1/{i + 1}" for i in range(1, 5)}
    assert not check(job, written(amplitude))
    assert check(job, written(amplitude, identities=True))


@pytest.mark.parametrize(
    ("amplitude", "keys"),
    [
        ("q(mu)*q(nu)", {"basis": {"T": "d_(mu,nu)-p(mu)*p(nu)/p.p", "L": "p(mu)*p(nu)/p.p"}}),
        ("q.e1*q.e2", {"polarisations": ["e1", "e2"]}),
        ("T_(a,i,j)*T_(b,j,k)*T_(a,k,l)*q(mu)*q(nu)", {"colour": "N"}),
    ],
    ids=["basis", "polarisations", "colour"],
)
def test_other_structures(amplitude, keys):
    def job(dimension):
        return Job({"a": f"{dimension}*{amplitude}*prop(q,m)*prop(q+p,m)"}, **keys)

    result = reduce(job("d"), limit=True, workers=1)
    assert check(job("d"), result)
    assert not check(job("4"), result)


@pytest.mark.filterwarnings("ignore::pyform_reduce.SchemeWarning")
@pytest.mark.parametrize(
    "numerator", ["g_(1,al,q,be)*g6_(1)*g_(2,al,q,be)*g7_(2)", "ubar_(1,p,0)*g_(1,q,al,q,k,be)*u_(1,k,0)*g_(2,be,e,al)"]
)
def test_results_with_identities(numerator):
    def job(dimension):
        amplitudes = {"a": f"{dimension}*{numerator}*prop(q,m)*prop(q+p,m)"}
        return Job(amplitudes, vectors=["p", "k", "e"], indices=["al", "be"], products={"p.p": 0, "k.k": 0})

    result = reduce(job("d"), limit=True, identities=True, workers=1)
    assert check(job("d"), result)
    assert not check(job("4"), result)


def test_the_command_checks_a_sum(tmp_path):
    job, path = tmp_path / "job.toml", str(tmp_path / "result.json")
    job.write_text('[amplitudes]\na = "q.q*d*prop(q,m)*prop(q+p,m)"\nb = "q.p^2*prop(q,m)"')
    assert main(["reduce", str(job), "--limit", "--sum", "--format", "json", "--output", path]) == 0
    assert main(["check", str(job), path]) == 0
    job.write_text(job.read_text().replace("*d*", "*4*"))
    assert main(["check", str(job), path]) == 1


def test_a_result_that_divides_by_zero_does_not_pass():
    with pytest.raises(InputError, match="cannot be checked"):
        check(Job({"a": "prop(q,a)"}), written({"1": "M1/(a-a)"}, [("A0", "a")]))


@pytest.mark.parametrize(
    "function",
    ["D00(0,0,0,0,-2,-3,0,0,0,0)", pytest.param("E00(0,0,0,0,0,-2,-3,-5,-7,-11,0,0,0,0,0)", marks=pytest.mark.slow)],
)
def test_the_six_dimensional_integrals_are_finite(function):
    """The facts that the check rests on, from the numerical integrals."""
    series = evaluate(Job({"a": function}), {}, digits=6)["a"]["1"]
    assert (complex(series[-2]), complex(series[-1])) == (0, 0) and complex(series[0])


@pytest.mark.slow
@pytest.mark.parametrize("lines", range(2, 7))
def test_degenerate_kinematics_pass(lines):
    def claim(draw):
        integral = draw(integrals(lines, rank=2))
        job = integral.job({"a": integral.text()})
        for minimal in (False, True):
            assert check(job, reduce(job, limit=True, minimal=minimal, workers=1))

    holds(claim, 25)
