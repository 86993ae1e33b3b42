"""The kernels of A0, B0 and the finite C0 and D0, against the flow that `evaluate` uses."""

import cmath
import shutil

import mpmath
import numpy
import pytest
from master_draws import KINDS, PAIRS, call, compiled_kernels, finite_draws, flow_value, integers, is_singular

from pyform_reduce.codegen.kernels.logarithms import continued_dilog, dilog, dilog_slope

TOP, ELECTRON = 172.5**2, 0.000511**2
needs_gcc = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is missing")


def reordered(points, order):
    """The same integrals with their lines in another order, so that other null vectors serve."""
    places = {frozenset(pair): n for n, pair in enumerate(PAIRS[len(order)])}
    invariants = [places[frozenset((order[i], order[j]))] for i, j in PAIRS[len(order)]]
    return points[:, invariants + [len(places) + line for line in order]]


@pytest.mark.parametrize("z", [1e-9, -0.3 + 0.1j, 0.7, 1, -40, 0.5 + 0.87j, 3 - 2j, 1e8j, 7.5])
def test_the_dilogarithm(z):
    assert dilog(complex(z)) == pytest.approx(complex(mpmath.polylog(2, z)), rel=4e-15, abs=0)


@pytest.mark.parametrize("log", [0.01j, -2 + 3j, 0.1 + 6j, -0.2 - 6.2j, 3 - 4j, -0.3 + 5.3j, 20 + 3.2j])
def test_the_dilogarithm_follows_its_logarithm_to_other_sheets(log):
    def slope(log):
        return -log / (1 - mpmath.exp(-log))

    right = mpmath.quad(slope, [log * n / 24 for n in range(25)], method="gauss-legendre")
    assert continued_dilog(cmath.exp(log), log) == pytest.approx(complex(right), rel=1e-13)
    assert dilog_slope(cmath.exp(log), log) == pytest.approx(complex(slope(log)), rel=1e-13)


def test_the_poles_and_the_scale_of_tadpoles_and_bubbles():
    assert call([2 - 1j], mu2=5)[:3] == pytest.approx((0, 2 - 1j, (2 - 1j) * (1 - cmath.log((2 - 1j) / 5))))
    assert call([3, 0, 0], mu2=3)[:3] == pytest.approx((0, 1, 2 + 1j * cmath.pi))
    assert call([4, 1, 1], mu2=cmath.e.real)[:3] == pytest.approx((0, 1, 3))
    assert call([0]) == call([0, 0, 0]) == (0, 0, 0, 0)


@pytest.mark.parametrize(
    "point",
    [
        [442606, 602906, 561047, 0, 0, 0],
        [0, 0, 0, TOP, TOP, TOP],
        [5.1, 0, 5.1, 1.3, 1.2, 1.3],  # a double pole on a ray
        [ELECTRON, ELECTRON, 1e6, ELECTRON, 1e-20, ELECTRON],
        [0, 0, 0, 0, 1, -0.3, TOP, TOP, TOP, TOP],
        [1e-11, -1e-11, 3e-12, 0, 1e6, -3e5, TOP, TOP, TOP, TOP],
        [1.5, 4.4, 15.9, 25.5, 28.7, 0.04, 0.08, 0.42, 1.23, 1.31],  # both null vectors lie on the simplex
        [1, 1.5, 1.2, 0.7, 2, 1.7, 1, 1.1, 1.2, 1.3],  # there is no real null vector
    ],
    ids=str,
)
def test_special_points_keep_ten_digits(point):
    right, got = flow_value(point, 60)[0], call(point)
    assert abs(got.finite - right) <= 10 * got.error <= 1e-10 * abs(right)


@pytest.mark.parametrize("scale", [2.0**-400, 2.0**400])
@pytest.mark.parametrize(
    ("point", "dimension"), [([9, 1, 2], 0), ([9, -1, 2, 1, 2, 3], 1), ([9, -1, 2, 3, 5, -7, 1, 2, 3, 4], 2)]
)
def test_the_unit_of_mass_does_not_matter(point, dimension, scale):
    scaled = call([scale * x for x in point], mu2=scale).finite
    assert scaled * scale**dimension == pytest.approx(call(point).finite, rel=1e-12)


def test_a_mass_whose_square_underflows_gives_no_value():
    assert cmath.isnan(call([0, 0, 0, 0, 5, -2, 1e-160, 2e-160, 3e-160, 1e-160]).finite)


def test_a_box_whose_denominator_vanishes_between_two_thresholds():
    point = [4, -1, 4, 4, 4, 1, 1, 1, 1, 1]
    assert call(point).finite == pytest.approx(flow_value(point, 60)[0], rel=1e-7)


@pytest.mark.parametrize("point", [[4, 4, 2, -1, 1, -3, 0, 0, 1, 0], [3, 3, 3, 1, 1, 1]], ids=str)
def test_a_singular_point_has_no_value(point):
    assert is_singular(point)
    assert cmath.isnan(call(point).finite)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("lines", "count"), [(2, 2), (3, 2), (4, 1)])
def test_a_few_points_of_each_kind(kind, lines, count):
    for point in finite_draws(kind, lines, count):
        right, got = flow_value(point, 60), call(point)
        if right is None:
            assert cmath.isnan(got.finite), point
        else:
            assert abs(got.finite - right[0]) <= 10 * got.error + 1e-16 * abs(right[0]), point


@pytest.fixture(scope="module")
def kernels(tmp_path_factory):
    return compiled_kernels(tmp_path_factory.mktemp("kernels"))


@needs_gcc
@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("lines", [2, 3, 4])
def test_double_double_has_the_digits_that_it_claims(kernels, kind, lines):
    points = [point for point in finite_draws(kind, lines, 12, seed=1) if not is_singular(point)]
    for point, high, low, error in zip(points, *kernels(points, "q"), strict=True):
        right_high, right_low = flow_value(point, 112)
        assert abs((high - right_high) + (low - right_low)) <= 10 * error + 1e-31 * abs(high), point
        assert error <= 1e-10 * max(abs(high), lines == 2), point


@needs_gcc
@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("order", [(1, 2, 0), (3, 1, 2, 0)], ids=["C0", "D0"])
def test_the_error_of_double_precision_is_honest_and_close(kernels, kind, order):
    points = numpy.array(finite_draws(kind, len(order), 3000, seed=2), complex)
    right, rest, right_error = kernels(points, "q")
    value, _, error = kernels(reordered(points, order), "d")
    ratio = abs(value - right - rest) / (error + right_error)
    assert numpy.isfinite(right).mean() > 0.97
    assert numpy.isfinite(value).mean() > 0.8  # many flat points are singular to double precision
    assert numpy.nanmax(ratio) < 30
    assert numpy.nanmedian(ratio) > 0.03


@needs_gcc
@pytest.mark.slow
@pytest.mark.parametrize("lines", [3, 4])
def test_exactly_the_singular_points_have_no_value(kernels, lines):
    points = finite_draws(integers, lines, 1500, seed=3)
    singular = [is_singular(point) for point in points]
    assert any(singular)
    assert numpy.isnan(kernels(points, "q")[0]).tolist() == singular
