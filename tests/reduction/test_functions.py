"""Functions that commute, roots that combine, and long products of functions."""

import json

import pytest
from sympy import Symbol, expand, symbols, sympify

from pyform_reduce import A0, InputError, Job, check, reduce


def job_of(*texts):
    return Job({f"a{n}": text for n, text in enumerate(texts)}, vectors=["p"], indices=["mu", "nu"])


def structures(job, **options):
    result = reduce(job, workers=1, **options)
    assert check(job, result)
    (entries,) = json.loads(result.export("json"))["amplitudes"].values()
    return {key: expand(result.coefficient(structure=key)) for key in entries}


@pytest.mark.parametrize(
    ("text", "structure", "factor"),
    [
        ("sqrt(2)*sqrt(6)", "sqrt(3)", "2"),
        ("sqrt(8)", "sqrt(2)", "2"),
        ("sqrt(3/2)", "sqrt(6)", "1/2"),
        ("sqrt(x)^3", "sqrt(x)", "x"),
        ("(1+sqrt(x))*(1-sqrt(x))", "1", "1-x"),
        ("sqrt(x)*sqrt(y)", "sqrt(x)*sqrt(y)", "1"),
        ("sqrt(x)*sqrt(-x)", "sqrt(x)*sqrt(-x)", "1"),
        ("sqrt(-2)*sqrt(-8)", "1", "-4"),
        ("sqrt(x^2)", "sqrt(x^2)", "1"),
        ("sqrt(2*x)", "sqrt(2*x)", "1"),
        ("sqrt(1-x)*sqrt(4-4*x)*sqrt(1-x)", "sqrt(1-x)", "2-2*x"),
        ("sqrt(12*10^80)", "sqrt(3)", "2*10**40"),
        ("T(b,i,j)*sqrt(2)*T(a,j,k)*log(m)", "T(b,i,j)*sqrt(2)*T(a,j,k)*log(m)", "1"),
    ],
)
def test_roots_combine(text, structure, factor):
    assert structures(job_of(f"{text}*prop(q,m)")) == {structure: expand(sympify(factor) * A0(Symbol("m")))}


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("log(x)*T(a)*log(y)*T(b)", "T(a)*T(b)*log(y)*log(x)"),
        ("sqrt(2*x+2*y)", "sqrt(y+x)*sqrt(2)"),
        ("T(a,mu)*log(x)*q(mu)*q.p", "log(x)*T(a,nu)*q(nu)*q.p"),
        ("T(a,mu)*p(mu)*log(x)", "log(x)*T(a,p)"),
    ],
)
def test_equal_products_cancel_across_amplitudes(left, right):
    assert structures(job_of(f"{left}*prop(q,m)", f"-{right}*prop(q,m)"), sum=True) == {}


def test_other_functions_keep_their_order():
    assert len(structures(job_of("T(a)*log(x)*T(b)-T(b)*log(x)*T(a)"))) == 2


@pytest.mark.parametrize(
    ("true", "claimed"),
    [
        ("sqrt(2)*sqrt(6)", "sqrt(3)"),
        ("sqrt(2)*sqrt(6)", "2*sqrt(2)"),
        ("sqrt(x)*sqrt(y)", "sqrt(x*y)"),
        ("sqrt(-2)*sqrt(-2)", "2"),
        ("sqrt(x^2)", "x"),
        ("log(x)^2", "log(x)"),
        ("T(a)*T(b)*log(x)", "T(b)*T(a)*log(x)"),
    ],
)
def test_the_check_notices_a_wrong_product(true, claimed):
    assert not check(job_of(f"{true}*prop(q,m)"), reduce(job_of(f"{claimed}*prop(q,m)"), workers=1))


def test_a_root_in_a_mass_has_its_square():
    job = job_of(
        "(1+sqrt(xi)*q.q)*(1-sqrt(xi)*q.q)*(sqrt(2)+q.q/sqrt(xi))*(sqrt(2)-q.q/sqrt(xi))*prop(q,(sqrt(xi)*m)^2)"
    )
    m, xi = symbols("m xi")
    expected = expand((1 - xi**3 * m**4) * (2 - xi * m**4) * A0(xi * m**2))
    assert structures(job) == {"1": expected}
    assert not check(job_of("sqrt(xi)*prop(q,sqrt(xi))"), reduce(job_of("xi*prop(q,sqrt(xi))"), workers=1))


def test_a_term_may_hold_as_many_functions_as_the_limits_say():
    product = "*".join([*(f"T(a{n})" for n in range(200)), *(f"log(x{n})" for n in range(299))])
    result = reduce(job_of(f"{product}*prop(q,m)"), workers=1, timeout=60)
    assert result.coefficient(structure=product) == A0(Symbol("m"))
    with pytest.raises(InputError, match="do not commute in one term: the limit is 200"):
        reduce(job_of("T(a)^201*prop(q,m)"), workers=1)
