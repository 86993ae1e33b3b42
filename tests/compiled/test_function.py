"""`Result.compile` against `evaluate`: stages, ways to give a point, singular points and bad input."""

import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy
import pytest
from nasty_points import draw, exact, photons, result_of, true_error

from pyform_reduce import InputError, InputWarning, Job, evaluate, reduce
from pyform_reduce.api.compiled import rescue, table_of

ON_SHELL = {"p.p": "m^2", "k.k": "0", "k.p": "(s-m^2)/2"}
VERTEX = "q.e*q.p*prop(q,M^2)*prop(q+p,m^2)*prop(q+r,m^2)"
VERTEX_JOB = {"products": ON_SHELL, "substitutions": {"r": "p+k"}, "vectors": ["p", "k", "e", "r"]}
P, K, E = [5.0, 0, 0, 3], [2.0, 0, 2, 0], [0, 1, 0.5j, 0.25]


def reduced(text, limit=True, stage=None, **job):
    return reduce(Job({"a": text}, **job), **({stage: True} if stage else {"limit": limit}))


def assert_agrees(result, point, mu2=3.0, passes=1):
    found = result.compile()(point, mu2=mu2)
    right = evaluate(result, {name: exact(value) for name, value in point.items()}, mu2=exact(mu2), digits=18)
    assert (found.passes, found.digits >= 8) == (passes, True)
    assert [list(series) for series in found["a"].values()] == [list(series) for series in right["a"].values()]
    assert true_error(found, (), right) <= 10.0**-found.digits
    return found


@pytest.mark.parametrize(
    ("text", "stage", "point"),
    [
        ("q(mu)*q(nu)*prop(q,m^2)*prop(q+p,0)", "exact", {"m": 1.1, "p.p": 7.3}),
        ("q(mu)*q(nu)*prop(q,m^2)*prop(q+p,0)", "uv", {"m": 1.1, "p.p": 7.3}),
        ("B0(s,m2,1)/x", "pv", {"s": 7.3, "m2": 2 - 0.3j, "x": 1 + 2j}),
        ("B0(s,1,2) - 1/ep + x/ep^3", "limit", {"s": 7.3, "x": 0.3}),
        ("x^2/(x+i_) + pi_", "limit", {"x": 0.3}),
        ("0*prop(q,1)", "limit", {}),
        ("B0(s,1,sqrt(x))/(sqrt(x-5)+log(x)+exp(x)+sin(x)+cos(x)+tan(x))", "limit", {"s": 7.3, "x": 0.3 - 0.1j}),
        ("B0(s,1,MN(1))*g(2)*h(3)", "limit", {"s": 7.3, "MN[1]": 2.0, "g(2)": 0.7}),
        ("E0(1,2,3,4,x,41,-13,31,29,-17,1,2,3,4,5)", "exact", {"x": 0.7}),
    ],
)
def test_stages_and_kinds_of_coefficients(text, stage, point):
    assert_agrees(reduced(text, limit=False) if stage == "exact" else reduced(text, stage=stage), point)


@pytest.mark.parametrize(
    ("text", "stage", "message"),
    [
        ("B0(s,0,0)/(d-4)", None, r"B0\(s,0,0\) is needed at the order ep\^1.*limit=True"),
        ("B0(s,0,0)/(d-4)", "limit", r"B0\(s,0,0\) is needed at the order ep\^1.*use `evaluate`"),
        ("q.p*q(mu)*prop(q,1)*prop(q+p,2)*prop(q+k,3)", "pv", "has no compiled code.*limit=True"),
    ],
)
def test_what_the_kernels_lack_is_refused_by_name(text, stage, message):
    with pytest.raises(InputError, match=message):
        reduced(text, limit=False, stage=stage).compile()


@pytest.mark.parametrize(
    "point",
    [
        {"m": 4.0, "M": 1.3, "p": P, "k": K, "e": E},
        {"m": 4.0, "M": 1.3, "p": P, "r": [7.0, 0, 2, 3], "e": E},
        {"m": 4.000000001, "M": 1.3, "s": 36.000001, "p": P, "k": K, "r": [7.0, 0, 2, 3], "e": E},
        {"m": 4.0, "M": 1.3, "r.r": 36.1, "p.e": 0.3, "e.r": 0.7},
    ],
    ids=["vectors", "a substituted vector", "rounded components", "products of a substituted vector"],
)
def test_ways_to_give_a_point(point):
    assert_agrees(reduced(VERTEX, **VERTEX_JOB), point)


def test_structures_become_numbers_and_are_added():
    text = "((e_(a,b,c,p) + q.a*q.b)*p(mu) + a.b*c(mu))*prop(q,1)*prop(q+p,2)"
    result = reduced(text, vectors=["a", "b", "c", "p"], polarisations=["a", "b"])
    found = assert_agrees(result, {"a": E, "b": K, "c": [1, 2, 3, 5], "p": P})
    assert sorted(found["a"]) == ["c(mu)", "p(mu)"]


def test_casimirs_follow_from_the_group():
    assert_agrees(reduced("CF*CA*TF*B0(s,1,2)", colour="N"), {"s": 7.3, "N": 3})


def test_products_of_vectors_lose_nothing():
    """p.p is 2^31 + 1, of which a sum of squares in double precision loses the 1."""
    found = reduced("p.p*prop(q,1)", vectors=["p"]).compile()({"p": [2.0**30 + 1, 2.0**30, 0, 0]}, passes=1)
    assert found["a"]["1"][-1] == 2**31 + 1


def test_points_that_break_the_job_are_refused():
    function = reduced(VERTEX, **VERTEX_JOB).compile()
    point = {"m": 4.0, "M": 1.3, "p": P, "k": [K, K, [2.0, 0, 2, 0.1]], "e": E}
    with pytest.raises(InputError, match=r"point \[2\]: the point gives k.k = -0.01, which contradicts k.k = 0"):
        function(point, passes=1)
    with pytest.raises(InputError, match=r"point \[1\]: .* is not on the physical sheet"):
        function({**point, "k": K, "M": [1 - 0.1j, 1 + 0.1j]}, passes=1)


@pytest.mark.parametrize(
    ("point", "options", "message"),
    [
        ({"s": 1}, {}, "no value is given for m"),
        ({"s": [1, 2], "m": [1, 2, 3]}, {}, r"cannot be broadcast together: m has \(3,\), s has \(2,\)"),
        ({"s": "1", "m": 1}, {}, "the value of s must be real or complex numbers"),
        ({"s": Fraction(1, 3), "m": 1}, {}, "not Fraction"),
        ({"s": [[1], [1, 2]], "m": 1}, {}, "no array"),
        ({"s": numpy.ma.array([1.0, 2], mask=[0, 1]), "m": 1}, {}, "masked"),
        ({"p": [1, 2, 3], "m": 1}, {}, "p is a vector"),
        ({"s": 1, "m": 1, "p.p": 2}, {}, "contradicts"),
        ({"s": 1, "m": 1}, {"mu2": [1, -1]}, "mu2 must be a positive"),
        ({"s": 1, "m": 1, "mu2": 2}, {"mu2": 2}, "give it once"),
        ({"s": 1, "m": 1}, {"digits": 16}, "digits must be a whole number from 0 to 15"),
        ({"s": 1, "m": 1}, {"threads": 0}, "threads must be"),
        ([1, 2], {}, "must map names to arrays"),
    ],
)
def test_bad_input(point, options, message):
    with pytest.raises(InputError, match=message):
        reduced("prop(q,m^2)*prop(q+p,0)", products={"p.p": "s"}).compile()(point, **options)


def test_warnings_are_those_of_evaluate():
    with pytest.warns(InputWarning, match="the squared scale is called mu2"):
        reduced("B0(s,1,2)").compile()({"s": 1, "muR2": 2})
    with pytest.warns(InputWarning, match="lies on its branch cut"):
        assert_agrees(reduced("B0(s,1,2)/(1+log(s))"), {"s": -2.0})
    with pytest.warns(InputWarning, match="they count as rounded"):
        reduced("prop(q,1)*prop(q+p,0)", products={"p.p": "m^2"}).compile()({"m": 1e-4, "p": [1.0, 0, 0, 1]})


def test_broadcasting_and_the_scale():
    """B0(0,m^2,m^2) = 1/ep - log(m^2/mu2)."""
    function = reduced("x*B0(s,m^2,m^2)").compile()
    x, m, mu2 = numpy.arange(1.0, 4)[:, None, None], numpy.array([1.1, 2.3])[:, None], numpy.array([1, 2, 3, 4])
    for found in (function({"x": x, "m": m, "s": 0}, mu2=mu2), function({"x": x, "m": m, "s": 0, "mu2": mu2})):
        assert found.digits.shape == found.errors["a"]["1"].shape == (3, 2, 4)
        assert numpy.allclose(found["a"]["1"][0], -x * numpy.log(m**2 / mu2), rtol=1e-13, atol=0)
        assert (found.passes == 1).all()
    assert function({"x": [], "m": 1, "s": 0})["a"]["1"][0].shape == (0,)


def test_singular_points_do_not_stop_the_rest():
    function = reduced("C0(0,0,s,m,m,m)/x").compile()
    found = function({"s": [1, 1, numpy.nan, 1, 1], "m": [1, 1, 1, 0, 1], "x": [1, 0, 1, 1, 1]})
    assert numpy.isnan(found["a"]["1"][0]).tolist() == [False, True, True, True, False]
    assert (found.digits == 0).tolist() == [False, True, True, True, False]
    causes = [found.causes[k,] for k in (1, 2, 3)]
    assert ["denominator x" in causes[0], "not finite" in causes[1], "infrared pole" in causes[2]] == [True] * 3


def test_new_poles_of_an_exact_result_come_from_evaluate():
    found = assert_agrees(reduced("C0(0,0,s,m,m,m)", limit=False), {"s": -2.0, "m": 0.0}, passes=3)
    assert found["a"]["1"][-2] == -0.5
    assert_agrees(reduced("B0(s,m,m)", limit=False), {"s": 0.0, "m": 0.0}, passes=3)


@pytest.mark.slow
def test_a_soft_pole_up_to_rounding_is_not_taken_for_one():
    """x is the double next to m^2, so in double precision this triangle looks soft."""
    result = reduced("C0(x,x,s,m^2,0,m^2)", limit=False)
    found = result.compile()({"x": 0.1**2, "m": 0.1, "s": -3.0})
    right = evaluate(result, {"x": exact(0.1**2), "m": exact(0.1), "s": -3})
    assert right["a"]["1"][-1] == 0
    assert true_error(found, (), right) <= 10.0**-found.digits <= 1e-8


def test_underflow_costs_no_digits():
    function = reduced("(x^20+y^20)/(z^20+y^20)").compile()
    found = function({"x": [2e-16, 2], "y": [1e-16, 1], "z": [1e-16, 1]})
    assert found.passes.tolist() == [3, 1]
    assert numpy.allclose(found["a"]["1"][0], (2**20 + 1) / 2, rtol=1e-12)


def test_underflow_inside_a_master_costs_no_digits():
    scale = 2.0 ** numpy.array([0, -100, -268])
    found = reduced("C0(0,0,s,m,m,m)").compile()({"s": 7.3 * scale, "m": 1.1 * scale})
    assert numpy.allclose(found["a"]["1"][0] * scale, found["a"]["1"][0][0], rtol=1e-12, atol=0)


def test_a_vanishing_series_does_not_send_every_point_to_evaluate():
    function = reduced("B0(s,a,b) - B0(t,b,a)").compile()
    s = numpy.linspace(1, 50, 200)
    found = function({"s": s, "t": s, "a": 1.1, "b": 2.3})
    assert (found.passes == 3).sum() <= 2
    assert not found["a"]["1"][0].any()
    assert found.digits.min() == 15


def test_a_series_that_has_only_lost_its_digits_is_not_taken_for_zero():
    """The second difference of B0 is s^2/(30 m^4), far below what double-double resolves."""
    found = reduced("B0(s,1,1) + B0(-s,1,1) - 2*B0(0,1,1)").compile()({"s": [0, 0, 1e-20, 2e-20, 3e-20, 0]})
    assert numpy.allclose(found["a"]["1"][0], numpy.array([0, 0, 1, 4, 9, 0]) * 1e-40 / 30, rtol=1e-8, atol=0)


def test_a_long_wait_is_announced(monkeypatch):
    monkeypatch.setattr(rescue, "_LONG_SECONDS", 0)
    with pytest.warns(InputWarning, match="7 points are left to `evaluate`.*passes=2"):
        reduced("1/x").compile()({"x": [0] * 7 + [1]})


def test_the_numbers_depend_neither_on_threads_nor_on_other_points():
    function, arrays = result_of("triangle").compile(), draw("triangle", "small Gram", 1500, seed=1)

    def run(threads, part=slice(None)):
        found = function({name: array[part] for name, array in arrays.items()}, passes=2, threads=threads)
        return table_of(found).values, table_of(found).errors, found.digits, found.passes

    whole = run(1)
    assert set(whole[3]) == {1, 2}
    with ThreadPoolExecutor(2) as pool:
        for other in pool.map(run, [2, 5]):
            assert all(map(numpy.array_equal, whole, other))
    assert all(numpy.array_equal(a[700:3:-7], b) for a, b in zip(whole, run(1, slice(700, 3, -7)), strict=True))


def test_pickling():
    function = reduced("B0(s,1,2)").compile()
    found = function({"s": [1.0, 20]})
    assert numpy.array_equal(pickle.loads(pickle.dumps(function))({"s": [1.0, 20]})["a"]["1"][0], found["a"]["1"][0])
    assert numpy.array_equal(pickle.loads(pickle.dumps(found))["a"]["1"][0], found["a"]["1"][0])


@pytest.mark.slow
def test_light_by_light_far_below_the_threshold():
    """Euler and Heisenberg: the helicity amplitudes go as s^2/m^4, and double precision has no digit of them."""
    function = result_of("light by light").compile()
    helicities = numpy.array(list(numpy.ndindex(2, 2, 2, 2))).T * 2 - 1
    with warnings.catch_warnings(action="error"):
        found = function({"m": [[172.5], [345.0]], **photons(1.0, 0.4, helicities)})
    finite = abs(found["sum"]["1"][0])
    is_leading = finite[0] > 1e-3 * finite[0].max()
    assert (is_leading.sum(), found.digits.min() >= 8) == (8, True)
    assert numpy.allclose(finite[0, is_leading] / finite[1, is_leading], 16, rtol=1e-4)


@pytest.mark.slow
def test_products_in_five_dimensions_give_a_warning():
    function = reduced("*".join(f"prop(q+k{i},{i + 1})" for i in range(1, 6)) + "*prop(q,1)").compile()
    rng = numpy.random.default_rng(1)
    with pytest.warns(InputWarning, match="not those of four-dimensional momenta"):
        function({name: rng.normal() for name in function.inputs}, passes=1)
    with warnings.catch_warnings(action="error"):
        function({f"k{i}": rng.normal(size=4) for i in range(1, 6)}, passes=1)
