"""Numbers from jobs, through the reduction."""

import cmath
import csv
import json
import runpy
from fractions import Fraction
from itertools import combinations_with_replacement
from math import log
from pathlib import Path

import pytest
from stored_integrals import value

from pyform_reduce.algebra.arguments import invariant_pairs, letter
from pyform_reduce.api.evaluation import evaluate
from pyform_reduce.api.reduction import reduce
from pyform_reduce.errors import SingularPointError
from pyform_reduce.reading.job.job import Job

CASES = json.loads(Path(__file__).with_name("library_values.json").read_text())["cases"]


def cases(tensors):
    """Masters up to pentagons and tensors up to triangles run by default."""
    marked = [
        pytest.param(case, id=case["name"], marks=[pytest.mark.slow] * (len(case["offsets"]) > (3 if tensors else 5)))
        for case in CASES
        if bool(case["numerator"]) == tensors
    ]
    return pytest.mark.parametrize("case", marked)


def dot(a, b):
    return sum(sign * Fraction(x) * Fraction(y) for sign, x, y in zip((1, -1, -1, -1), a, b, strict=True))


def assert_agrees(series, case):
    expected = {int(order): complex(*z) for order, z in case["laurent"].items()}
    tolerance = max(map(abs, expected.values())) * 10.0 ** (1 - min(case["digits"], 14))
    assert dict(series) == pytest.approx(expected, rel=0, abs=tolerance)


@cases(tensors=False)
def test_masters_against_libraries(case):
    p, lines = case["offsets"], len(case["offsets"])
    squares = [str(dot(p[i], p[i]) - 2 * dot(p[i], p[j]) + dot(p[j], p[j])) for i, j in invariant_pairs(lines)]
    masses = [f"{real}+({imag})*i_" for real, imag in case["masses2"]]
    assert_agrees(value(f"{letter(lines)}0[{','.join(squares + masses)}]", mu2=case["mu2"]), case)


@cases(tensors=True)
def test_tensors_against_libraries(case):
    offsets = {f"p{j}": p for j, p in enumerate(case["offsets"]) if j}
    numerator = {f"v{j}": v for j, v in enumerate(case["numerator"])}
    vectors = offsets | numerator
    masses = [f"{real}+({imag})*i_" for real, imag in case["masses2"]]
    factors = [f"prop({'q' + f'+p{j}' * bool(j)},{mass})" for j, mass in enumerate(masses)]
    products = {f"{a}.{b}": dot(vectors[a], vectors[b]) for a, b in combinations_with_replacement(vectors, 2)}
    job = Job({"a": "*".join(factors + [f"q.{v}" for v in numerator])}, vectors=list(vectors), products=products)
    for source in (job, reduce(job, limit=True), reduce(job, pv=True)):
        assert_agrees(evaluate(source, mu2=case["mu2"])["a"]["1"], case)


BUBBLE = Job({"b": "q(mu)*prop(q,a)*prop(q+p,b)"}, products={"p.p": "s"})


def test_a_job_is_reduced_again_where_its_result_fails():
    """B1(0; 1, 2) = -1/(2 ep) + Int x log(1 + x)."""
    point = {"s": 0, "a": 1, "b": 2}
    assert dict(evaluate(BUBBLE, point)["b"]["p(mu)"]) == {-2: 0, -1: -0.5, 0: 0.25}
    assert evaluate(reduce(BUBBLE, pv=True), point)["b"]["p(mu)"][0] == 0.25
    with pytest.raises(SingularPointError, match="the denominator s vanishes"):
        evaluate(reduce(BUBBLE), point)


def test_a_job_by_vectors_and_with_complex_masses_is_reduced_again():
    job = Job({"b": "q.v*prop(q,a)*prop(q+p,a)^2"})
    series = evaluate(job, {"p": (1, 0, 0, 1), "v": (3, 0, 0, 0), "a": "1-1j"})["b"]["1"]
    assert series[0] == pytest.approx(1 / (1 - 1j))


def test_a_job_gains_infrared_poles():
    job = Job({"c": "(d-4)*prop(q,m)*prop(q+a,m)*prop(q+b,m)"}, products={"a.a": 0, "b.b": 0, "a.b": 1})
    assert dict(evaluate(job, {"m": 0})["c"]["1"]) == pytest.approx({-2: 0, -1: 1, 0: -log(2)})


@pytest.mark.parametrize(
    ("amplitude", "products"),
    [
        ("prop(q,1)*prop(q+p,1)^2", {"p.p": "s"}),
        ("prop(q,1)*prop(2*q+2*p,4)^2", {"p.p": "4"}),
        ("q.k*prop(q,0)*prop(q+p,1)*prop(q-k,1)", {"p.p": "1", "k.k": "1", "k.p": "s/2-1"}),
        ("prop(q,1)*prop(p,4)", {"p.p": "s"}),
    ],
)
def test_a_true_singularity_is_not_reduced_away(amplitude, products):
    with pytest.raises(SingularPointError, match="singular"):
        evaluate(Job({"a": amplitude}, products=products), {"s": 4})


def test_sums_and_selections():
    job = Job({"a": "prop(q,1)", "b": "c*prop(q,2)", "c": "-prop(q+p,1)"})
    for source in (job, reduce(job, coefficients="layered")):
        assert str(evaluate(source, only=["a", "c"], sum=True)["sum"]["1"]) == "0 + O(ep^1)"
        assert evaluate(source, {"c": 3}, sum=True)["sum"]["1"][0] == pytest.approx(6 * (1 - log(2)))


def test_products_of_six_legs_must_be_four_dimensional():
    job = Job({"a": "prop(q,1)*" + "*".join(f"prop(q+k{j},1)" for j in range(5))})
    point = {f"k{i}.k{j}": -2 if i == j else -1 for i, j in combinations_with_replacement(range(5), 2)}
    with pytest.warns(UserWarning, match="four-dimensional"):
        evaluate(job, point)


@pytest.mark.slow
def test_higgs_scan_is_the_textbook_form_factor(tmp_path, monkeypatch):
    """2 (tau + (tau - 1) arcsin(sqrt(tau))^2) / tau^2, with tau = mH^2 / (4 mt^2) + i0."""
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "higgs_scan.py"))
    rows = list(csv.DictReader((tmp_path / "higgs_scan.csv").read_text().splitlines()))
    assert len(rows) == 178
    for row in rows:
        tau = (float(row["mH"]) / 345) ** 2
        expected = 2 * (tau + (tau - 1) * cmath.asin(complex(tau**0.5, 0.0)) ** 2) / tau**2
        assert complex(float(row["F ep^0 re"]), float(row["F ep^0 im"])) == pytest.approx(expected, rel=1e-7)
        assert row["F ep^-1 re"] == "0"
