"""The digits that compiled results claim at nasty points, held against `evaluate`."""

import numpy
import pytest
from nasty_points import FAMILIES, KINDS, draw, evaluated, result_of, true_error

from pyform_reduce.api.compiled import table_of

pytestmark = pytest.mark.filterwarnings("ignore::pyform_reduce.InputWarning")  # of rounded components
MU2 = 1e4


def assert_claims_hold(family, kind, count):
    result, arrays = result_of(family), draw(family, kind, count, seed=7)
    function = result.compile()
    passes = [function(arrays, mu2=MU2, passes=1), function(arrays, mu2=MU2, passes=2, digits=15)]
    rescued = function(arrays, mu2=MU2)
    assert rescued.digits.min() >= 8
    for index in range(count):
        right = evaluated(result, arrays, index, MU2)
        for found in (*passes, rescued):
            if found.digits[index]:
                assert true_error(found, index, right) <= 10.0 ** -found.digits[index], (index, found.passes[index])


@pytest.mark.parametrize("kind", ["small Gram", "threshold", "heavy"])
def test_triangles(kind):
    assert_claims_hold("triangle", kind, 2)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("family", FAMILIES)
def test_every_family(family, kind):
    assert_claims_hold(family, kind, {"bubble": 6, "triangle": 3, "infrared box": 2}.get(family, 1))


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_errors_in_double_precision_at_many_points(family):
    """`test_every_family` vouches for double-double, which is fast enough to show the tail of the estimate."""
    function, ratios = result_of(family).compile(), []
    for kind in KINDS:
        arrays = draw(family, kind, 1000, seed=8)
        plain, wide = function(arrays, passes=1), function(arrays, passes=2, digits=15)
        is_judged = (plain.digits > 0) & (wide.digits >= numpy.minimum(plain.digits + 2, 15))
        miss = abs(table_of(plain).values - table_of(wide).values).max(axis=-1)
        ratios += (miss / table_of(plain).errors)[is_judged].ravel().tolist()
    assert len(ratios) > 4000
    assert max(ratios) < 3
    assert numpy.median(ratios) > 0.003  # an estimate can also be too gloomy
