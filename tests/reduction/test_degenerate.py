"""Determinants that only four dimensions make zero, and masters that partial fractions relate."""

import warnings

import pytest

from pyform_reduce import Job, SchemeWarning, check, evaluate, reduce

VECTORS = ["k1", "k2", "k3", "k4", "k5", "k6"]
LIGHT_LIKE = {f"k1.k{j}": 0 for j in range(1, 5)}  # so k2, k3 and k4 span a light-like subspace, or fewer dimensions


def loop(*offsets):
    return "*".join(f"prop(q+{offset},m)" for offset in ["0*k1", *offsets])


def job(amplitude, products=LIGHT_LIKE, **keys):
    return Job({"a": amplitude}, vectors=VECTORS, products=products, **keys)


@pytest.mark.parametrize(
    "amplitude",
    [
        f"q(mu)*{loop('k2', 'k3', 'k4')}",
        f"q.k6*{loop('k2', 'k3', 'k4', 'k5')}",
        f"q(mu)*{loop(*VECTORS[:5])}",
    ],
    ids=["box", "pentagon", "hexagon"],
)
def test_a_light_like_vector_orthogonal_to_three_others(amplitude):
    with pytest.warns(SchemeWarning, match="vanishes for all four-dimensional vectors"):
        result = reduce(job(amplitude), workers=1, coefficients="layered")
    assert check(job(amplitude), result)


@pytest.mark.slow
def test_a_heptagon_with_such_a_vector():
    """Its reduction divides by none of the determinants that vanish, and so has nothing to warn of."""
    heptagon = job(f"q.k1*{loop(*VECTORS)}")
    assert check(heptagon, reduce(heptagon, workers=1, coefficients="layered"))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pyform_reduce.SchemeWarning")
def test_eight_lines_with_two_orthogonal_light_like_vectors():
    """Many of the four-vectors with these products are singular, and the check has to find the others."""
    products = {"k1.k1": 0, "k1.k2": 0, "k1.k3": "4*a", "k2.k2": 0, "k2.k3": "a", "k3.k3": 0, "k4.k4": "-a"}
    offsets = ["0*k4", "2*k4", "3*k4", "3*k4", "3*k4+k5", "3*k4+k5+k1", "3*k4+k5+k1+k2", "3*k4+k5+k1+k2+k3"]
    lines = "*".join(f"prop(q+{offset},{mass})" for offset, mass in zip(offsets, "baa0ba00", strict=True))
    octagon = Job({"a": f"q.k5*q.e*{lines}"}, products=products)
    result = reduce(octagon, workers=1, minimal=True)
    assert all(check(octagon, result, seed=seed) for seed in range(3))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pyform_reduce.SchemeWarning")
def test_its_stored_result_has_a_value_at_four_vectors():
    point = {
        "m": 9,
        "k1": (1, 0, 0, 1),
        "k2": (1, 1, 0, 1),
        "k3": (3, 0, 1, 3),
        "k4": (2, 2, 1, 2),
        "k5": (1, 2, 3, 5),
    }
    amplitude = f"q.k5*{loop('k2', 'k3', 'k4')}"
    stored = evaluate(reduce(job(amplitude), workers=1), point, digits=8)
    at_point = evaluate(job(amplitude, d_dimensional=True), point, digits=8)  # reduced again with the numbers
    assert complex(stored["a"]["1"][0]) == complex(at_point["a"]["1"][0]) != 0


@pytest.mark.parametrize(
    ("products", "keys"),
    [
        (LIGHT_LIKE, {"d_dimensional": True}),
        ({f"k1.k{j}": 0 for j in range(1, 7)}, {}),  # k1 may be zero
        ({f"(k5-k1).{other}": 0 for other in ("k2", "k3", "k4", "(k5-k1)")}, {}),  # k5 may be k1
        (
            {f"k{i}.k{j}": 0 for i in (1, 5) for j in (2, 3, 4)},
            {},
        ),  # either this Gram determinant vanishes, or that of k1, k5
    ],
)
def test_a_determinant_that_need_not_vanish_is_kept(products, keys):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = reduce(job(loop("k2", "k3", "k4"), products, **keys), workers=1, cache=False)
    assert [master.func.__name__ for master in result.masters] == ["D0"]


ABOVE, BELOW, GLUON, SPECTATOR = "prop(q+p/2,m^2)", "prop(q-p/2,m^2)", "prop(q,0)", "prop(q+k,M^2)"
TRIANGLES = {
    "a": f"{ABOVE}*{BELOW}*{SPECTATOR}",
    "b": f"-{ABOVE}*{GLUON}*{SPECTATOR}/2",
    "c": f"-{BELOW}*{GLUON}*{SPECTATOR}/2",
}


def minimal(job, **options):
    return reduce(job, minimal=True, workers=1, **options)


@pytest.mark.parametrize("coefficients", ["explicit", "layered"])
def test_three_triangles_at_the_threshold(coefficients):
    """The two massive lines add up to twice the massless one."""
    threshold = Job(TRIANGLES, products={"p.p": "4*m^2"})
    result = minimal(threshold, coefficients=coefficients)
    assert len(result.masters) == 2
    assert check(threshold, result)
    assert minimal(threshold, sum=True, coefficients=coefficients).structures() == ()


def test_the_limit_of_the_three_triangles_passes_the_check():
    threshold = Job(TRIANGLES, products={"p.p": "4*m^2"})
    assert check(threshold, minimal(threshold, limit=True))


def test_triangles_stay_off_the_threshold_and_alone():
    assert len(minimal(Job(TRIANGLES)).masters) == 3
    assert len(minimal(Job(TRIANGLES, products={"p.p": "4*m^2"}), only="a").masters) == 1


def test_three_boxes_at_an_unequal_threshold():
    lines = ["prop(q+x*p,x^2*s)", "prop(q-(1-x)*p,(1-x)^2*s)", GLUON]
    boxes = {f"a{j}": "*".join([*lines[:j], *lines[j + 1 :], SPECTATOR, "prop(q+l,0)"]) for j in range(3)}
    threshold = Job(boxes, vectors=["p", "k", "l"], products={"p.p": "s"})
    result = minimal(threshold)
    assert len(result.masters) == 2
    assert check(threshold, result)


def test_the_numbers_of_a_stored_result_come_with_its_warning():
    with pytest.warns(SchemeWarning):
        result = reduce(job(f"q.k2*{loop('k2', 'k3', 'k4')}"), workers=1)
    products = {"k2.k2": -1, "k3.k3": -1, "k4.k4": -5, "k2.k3": 0, "k2.k4": -2, "k3.k4": -1}
    with pytest.warns(SchemeWarning, match="only for products that come from four-vectors"):
        evaluate(result, {"m": 9, **products}, digits=4)
