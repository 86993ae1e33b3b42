"""Stored results at points: missing values, 4-vectors, singularities and stages."""

import pytest
from stored_integrals import stored, value

from pyform_reduce.api.evaluation import evaluate
from pyform_reduce.core.model import Determinant, Master
from pyform_reduce.errors import InputError, SingularPointError

HEADER = {"vectors": ("k1", "k2"), "substitutions": {"k3": "-k1-k2"}, "products": {"k1.k1": "0", "k1.k2": "s/2"}}


def test_missing_values_are_named():
    with pytest.raises(InputError, match=r"no value is given for mt, s; Mt is not used; did you mean mt\?"):
        value("g*B0[s,mt,mt]", {"g": 1, "Mt": 2})


@pytest.mark.parametrize(
    "point",
    [
        {"s": 8, "k2.k2": 5},
        {"k2.k1": 4, "k3.k3": 13},
        {"k1": (4, 0, 0, 4), "k2": (3, 0, 0, 2)},
        {"k1": (4, 0, 0, 4), "k3": (-7, 0, 0, -6)},
        {"k1": (4, 0, 0, 4), "k2": (3, 0, 0, 2), "k3": (-7, 0, 0, -6), "s": 8},
        {"k1": (4, "0.00001", 0, 4), "k2": (3, 0, 0, 2)},
    ],
)
def test_symbols_follow_from_products_and_vectors(point):
    assert evaluate(stored({"k1(mu)": "10*s+k2.k2"}, **HEADER), point)["a"]["k1(mu)"][0] == 85


@pytest.mark.parametrize(
    ("point", "message"),
    [
        ({"k1": (4, 0, 0, 3), "k2": (3, 0, 0, 2)}, "k1.k1 = 7, which contradicts k1.k1 = 0"),
        ({"k1": (4, 0, 0, 4), "k2": (3, 0, 0, 2), "k3": (7, 0, 0, 6)}, r"k3\[0\] = 7, which contradicts"),
        ({"s": 8, "k1.k2": "4.0000001"}, "contradicts k1.k2 = s/2 = 4"),
        ({"k1": 3}, "k1 is a vector"),
    ],
)
def test_contradictions(point, message):
    with pytest.raises(InputError, match=message):
        evaluate(stored("s", **HEADER), point)


def test_epsilon_of_four_vectors_becomes_a_number():
    result = stored({"e_(a,b,c,f)": "2", "1": "3", "e_(a,b,c,mu)": "5"}, vectors=("a", "b", "c", "f"))
    values = evaluate(result, {"a": (1, 0, 0, 0), "b": (0, 0, 1, 0), "c": (0, 1, 0, 0), "f": (9, 9, 9, 7)})["a"]
    assert {structure: series[0] for structure, series in values.items()} == {"1": 3 - 14j, "e_(a,b,c,mu)": 5}


@pytest.mark.parametrize("text", ["A0[m]/(3*m*(s-4*m)^2)", "x2*A0[m]", "A0[m]*(s-4*m)^-1"])
def test_the_vanishing_denominator_is_named(text):
    definitions = [("x1", "m*(s-4*m)"), ("x2", "1/(2*x1)")] if "x2" in text else []
    with pytest.raises(SingularPointError, match=r"the denominator s-4\*m vanishes"):
        evaluate(stored(text, definitions), {"s": 4, "m": 1})


def test_the_vanishing_determinant_is_named():
    bubble = Master("B0", ("s", "m", "m"))
    result = stored(
        "A0[m]/s", determinants=(Determinant("gram", Master("B0", ("m", "m", "m"))), Determinant("gram", bubble))
    )
    with pytest.raises(SingularPointError, match=r"Gram determinant of B0\(s,m,m\)"):
        evaluate(result, {"s": 0, "m": 1})


@pytest.mark.parametrize(
    "master",
    [
        "C0[1,4,1,0,1,1]",  # Coulomb
        "C0[3,3,3,1,1,1]",  # the anomalous threshold
        "C0[4,0,4,1,1,1]",  # the derivative of B0 at threshold
        "D0[3,3,-1,-2,3,-5,1,1,1,2]",  # the anomalous threshold of a sub-triangle
        "D0[0,0,0,0,3,0,0,0,0,0]",  # forward
    ],
)
def test_a_true_singularity_is_an_error(master):
    with pytest.raises(SingularPointError, match="is infinite at this point"):
        value(f"A0[1]+{master}")
    assert value(f"A0[1]+c*{master}", {"c": 0})[0] == 1


def test_the_wrong_sheet_is_refused():
    with pytest.raises(InputError, match="physical sheet"):
        value("B0[9,m,1]", {"m": "1+1j"})


@pytest.mark.parametrize(
    ("master", "point"),
    [
        ("C0[0,0,s,m,m,m]", "s=1,m=0"),
        ("B0[s,0,0]", "s=0"),
        ("D0[0,0,s,5,7,-3,0,0,0,0]", "s=0"),
        ("C0[s,5,1,0,1,1]", "s=1"),
    ],
)
def test_a_limit_result_is_refused_where_it_gains_an_infrared_pole(master, point):
    with pytest.raises(SingularPointError, match="infrared pole"):
        evaluate(stored(f"{master}+1/2", stage="limit"), point)
    assert evaluate(stored(f"{master}+1/2", stage="limit"), "s=2,m=1")["a"]["1"] == value(f"{master}+1/2", "s=2,m=1")


@pytest.mark.parametrize("master", ["C0[0,0,s,0,0,0]", "C0[m,s,m,0,m,m]", "D0[0,0,m,m,s,-1,0,0,0,m]"])
def test_a_limit_result_keeps_the_infrared_poles_that_it_had(master):
    assert evaluate(stored(master, stage="limit"), "s=7,m=1")["a"]["1"] == value(master, "s=7,m=1")


def test_a_limit_result_has_no_higher_orders():
    with pytest.raises(InputError, match=r"no orders above ep\^0"):
        evaluate(stored("A0[1]", stage="limit"), order=1)


def test_a_uv_result_is_the_pole():
    assert dict(evaluate(stored("3*s", stage="uv"), "s=2")["a"]["1"]) == {-2: 0, -1: 6}


def test_no_sum_of_an_incomplete_result():
    with pytest.raises(InputError, match="amplitude b is missing"):
        evaluate(stored("A0[1]", failed=("b",)), sum=True)
