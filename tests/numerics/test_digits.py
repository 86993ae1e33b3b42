"""Every digit is right: error bounds, cancellations, zeros and poles in ep."""

from decimal import Decimal
from fractions import Fraction
from math import log, pi

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from stored_integrals import stored, value

from pyform_reduce.api.evaluation import evaluate
from pyform_reduce.errors import InputError
from pyform_reduce.numerics.integrals.masters import scalar_integrals
from pyform_reduce.numerics.integrals.sector import FlowSectors, cayley_at_point


@st.composite
def special_points(draw):
    """Small squares, which often lie on thresholds and make determinants vanish."""
    lines = draw(st.integers(2, 4))
    invariants = [(draw(st.sampled_from([1, 0, 4, 9, -1, -3])), 0) for _ in range(lines * (lines - 1) // 2)]
    masses = [draw(st.sampled_from([(1, 0), (0, 0), (4, 0), (1, -2), (0, -1)])) for _ in range(lines)]
    return FlowSectors().of(cayley_at_point(lines, [(fmpq(a), fmpq(b)) for a, b in invariants + masses]))


@settings(max_examples=15, derandomize=True, deadline=None)
@given(special_points().filter(lambda sector: not sector.is_scaleless and not sector.is_pinched))
def test_a_ball_from_few_terms_holds_the_value_from_many(sector):
    rough, fine = (scalar_integrals([sector], fmpq(2), 1, bits).get(sector) for bits in (30, 100))
    for order in range(-2, 2) if fine else ():
        assert rough[order].overlaps(fine[order])
        assert fine[order].rad() < 2.0**-60


def test_precision_rises_near_a_vanishing_gram_determinant():
    """The derivative of B0 at s = 0 is 1/(6 m^2), and the next term s/(60 m^4)."""
    series = value("(B0[s,3,3]-B0[0,3,3])/s", {"s": "1e-40"}, digits=30)
    assert series.decimals(0) == (Decimal("0.0555555555555555555555555555556"), 0)
    assert series[-1] == 0


def test_a_small_part_has_all_its_digits():
    assert value("A0[m]", {"m": "1-1e-60j"}, mu2=2)[0].imag == pytest.approx(-1e-60 * log(2), rel=1e-15, abs=0)
    assert value("B0[0,m,m]", {"m": "1+1e-70"})[0] == -1e-70
    assert value("B0[s,1,1]", {"s": "4+1e-20"})[0].imag == pytest.approx(pi * 5e-11, rel=1e-15, abs=0)


@pytest.mark.parametrize("text", ["B0[3,0,3]-(d-2)/(2*(d-3))*A0[3]/3", "B0[0,0,0]", "C0[1,2,9,1,1,1]-C0[2,1,9,1,1,1]"])
def test_zero_terminates(text):
    assert str(value(text, order=1)) == "0 + O(ep^2)"


def test_a_tie_between_two_roundings_terminates():
    assert value("B0[1,0,1]*5/8", digits=2).decimals(0)[0] in (Decimal("1.2"), Decimal("1.3"))


def test_poles_of_coefficients_take_masters_deeper():
    """The massless bubble is (-s)^-ep / (ep (1 - 2 ep))."""
    definitions = [("x1", "1/(d-4)"), ("x2", "x1^2*B0[-1,0,0]"), ("x3", "x2/((d-3)^2-1)*(d-2)*(d-4)^-1")]
    series = evaluate(stored("16*x3", definitions))["a"]["1"]
    assert dict(series) == {k: 2.0 ** (k + 5) for k in range(-5, 1)}


def test_complex_coefficients_are_exact():
    series = value("(z+ep)^3/(z*(z-ep))", {"z": "1+2j"}, order=1)
    assert (series[0], series[1]) == (1 + 2j, 4)


def test_text_shows_no_digit_that_is_not_known():
    assert str(value("123456*A0[1]", digits=3)) == "(1.23e+5)/ep + (1.23e+5) + O(ep^1)"
    assert str(value("B0[1,0,0]", digits=4)) == "(1)/ep + (2 + 3.142j) + O(ep^1)"


@pytest.mark.parametrize("number", [80.4, "80.4", "402/5", Fraction(402, 5)])
def test_input_is_exact(number):
    assert value("5*m-402", {"m": number})[0] == 0


@pytest.mark.parametrize(
    "options", [{"digits": 0}, {"digits": 10**6}, {"order": -3}, {"order": 0.5}, {"mu2": 0}, {"mu2": "1j"}]
)
def test_bad_options(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} must be"):
        value("A0[1]", **options)


def test_pi():
    assert dict(value("(B0[1,0,0]-i_*pi_)/pi_", digits=40)) == {-2: 0, -1: 1 / pi, 0: 2 / pi}
