"""Points with roots, pi and values that follow from others. Expected values are closed forms, by mpmath."""

import mpmath as mp
import pytest
from stored_integrals import stored, value

from pyform_reduce import InputError, Job, SingularPointError, evaluate, reduce, scan
from pyform_reduce.reading.points.point import read_number, read_point

DIGITS = 50


@pytest.fixture(autouse=True)
def _precise():
    with mp.workdps(DIGITS + 30):
        yield


def assert_digits(series, expected, order=0):
    for found, part in zip(series.decimals(order), (mp.re(expected), mp.im(expected)), strict=True):
        assert mp.mpf(str(found)) == mp.mpf(mp.nstr(part, DIGITS))


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("sqrt(2)*Sqrt[8]", "4"),
        ("Sqrt[4 Pi]^2/Pi", "4"),
        ("(sqrt(2)+sqrt(3))^2", "5+2*6^(1/2)"),
        ("1/(1+sqrt(2))", "sqrt(2)-1"),
        ("sqrt(1+sqrt(2))^4", "3+sqrt(8)"),
        ("sqrt(-4)", "2j"),
        ("sqrt(3-1j)^2", "3-1j"),
        ("sqrt((3-pi_)^2)", "pi_-3"),
        ("27^(-2/3)", "1/9"),
        ("sin(0.3)^2+cos(0.3)^2", "1"),
        ("cos(2*pi_/3)+sin(-pi_/2)+tan(pi_)", "-3/2"),
        ("log(-6)-Log[2]-ln_(3)", "i_*pi_"),
        ("exp(i_*pi_)+exp(0)+acos(1)", "0"),
    ],
)
def test_relations_are_exact(text, same):
    assert read_number(text) == read_number(same)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sqrt(4*pi_/137)", lambda: mp.sqrt(4 * mp.pi / 137)),
        ("2^(1/3)+2^pi_", lambda: mp.cbrt(2) + 2**mp.pi),
        ("(-8)^(1/3)", lambda: 1 + mp.sqrt(3) * 1j),
        ("sin(4)+tan(1)*tanh(2)", lambda: mp.sin(4) + mp.tan(1) * mp.tanh(2)),
        ("sin(1+1j)+2*cos(2-1j)", lambda: mp.sin(1 + 1j) + 2 * mp.cos(2 - 1j)),
        ("li2_(3)+PolyLog[2,1/3]", lambda: mp.polylog(2, 3) + mp.polylog(2, mp.mpf(1) / 3)),
        ("asin(1/3)+atan(5)+abs(1+2j)", lambda: mp.asin(mp.mpf(1) / 3) + mp.atan(5) + mp.sqrt(5)),
        ("sqrt(2)-1.4142135623730950488016887", lambda: mp.sqrt(2) - mp.mpf("1.4142135623730950488016887")),
        ("1-cos(exp(-100))", lambda: 2 * mp.sin(mp.exp(-100) / 2) ** 2),
    ],
)
def test_every_digit_of_a_value_is_right(text, expected):
    assert_digits(value("g", {"g": text}, digits=DIGITS), expected())
    assert read_number(str(read_number(text))) == read_number(text)


def test_every_digit_of_a_master_is_right():
    assert_digits(value("A0[m^2]", "m=1+sqrt(2)", digits=DIGITS), (m := (1 + mp.sqrt(2)) ** 2) * (1 - mp.log(m)))
    assert_digits(value("B0[4*pi_,0,0]", "mu2=sqrt(3)", digits=DIGITS), 2 - mp.log(4 * mp.pi / mp.sqrt(3)) + mp.pi * 1j)


def test_the_square_of_a_root_meets_a_threshold():
    assert_digits(value("B0[s,m^2,m^2]", "m=sqrt(2),s=8", digits=DIGITS), 2 - mp.log(2))


@pytest.mark.slow
def test_an_irrational_threshold_has_no_imaginary_part():
    """B0 = 2 - (m1 log m1^2 + m2 log m2^2)/(m1 + m2) at s = (m1 + m2)^2."""
    a, b = mp.sqrt(2), mp.sqrt(3)
    series = value("B0[s,a^2,b^2]", "a=sqrt(2),b=sqrt(3),s=(a+b)^2")
    assert series[0] == pytest.approx(complex(2 - (a * mp.log(2) + b * mp.log(3)) / (a + b)), rel=1e-15)
    assert series[0].imag == 0


@pytest.mark.parametrize(
    ("mass", "square"),
    [
        ("sqrt(3)", lambda: 3),
        ("1+sqrt(2)", lambda: (1 + mp.sqrt(2)) ** 2),
        ("sqrt(1+sqrt(2))", lambda: 1 + mp.sqrt(2)),
        ("sqrt(pi_*log(3))", lambda: mp.pi * mp.log(3)),
    ],
)
@pytest.mark.parametrize(("other", "given"), [("b", "b=a"), ("sqrt(xi)", "xi=c")])
def test_a_job_is_reduced_again_at_equal_irrational_masses(mass, square, other, given):
    """At p.p = 0 and equal masses, B0 = -2 B1 = 1/ep - log(m^2)."""
    job = Job({"a": f"q(mu)*prop(q,a^2)*prop(q+p,c)*{other}", "b": f"prop(q,c)*prop(q+p,{other}^2)"})
    values = evaluate(job, [f"a={mass}", "c=a^2", "p.p=0", given], digits=DIGITS)
    assert_digits(values["a"]["p(mu)"], mp.sqrt(square()) * mp.log(square()) / 2)
    assert_digits(values["b"]["1"], -mp.log(square()))


def test_what_cancels_is_zero():
    assert str(value("g^2*A0[a]-2*A0[b]", "g=sqrt(2),a=sqrt(12),b=2*sqrt(3)")) == "0 + O(ep^1)"


def test_a_soft_pole_survives():
    assert value("C0[a^2,-1,b,0,b,a^2]", "a=sqrt(1+sqrt(2)),b=1+sqrt(2)")[-1] != 0


def test_a_vanishing_denominator_is_found():
    with pytest.raises(SingularPointError, match=r"denominator s-4\*m\^2 vanishes"):
        value("A0[m^2]/(s-4*m^2)", "m=sqrt(2),s=8")


@pytest.mark.parametrize("point", ["a=sqrt(2),b=a", "a=sqrt(pi_),b=a", "a=sqrt(2),b=sqrt(3)"])
def test_the_derivative_of_the_bubble_stays_singular_at_threshold(point):
    job = Job({"a": "prop(q,a^2)*prop(q+p,b^2)^2"})
    with pytest.raises(SingularPointError):
        evaluate(job, [point, "p.p=(a+b)^2"], digits=4)


@pytest.mark.slow
def test_an_infinite_master_is_refused_on_an_irrational_threshold():
    with pytest.raises(SingularPointError, match="does not settle"):
        value("C0[s,0,s,a^2,b^2,b^2]", "a=sqrt(2),b=sqrt(3),s=(a+b)^2", digits=2)


def test_passarino_veltman_functions_take_irrational_arguments():
    """B1(0; m^2, m^2) = -1/(2 ep) + log(m^2)/2."""
    result = reduce(Job({"a": "B1(s,a,b)"}), pv=True)
    assert_digits(evaluate(result, "s=0,a=sqrt(3),b=3/a", digits=DIGITS)["a"]["1"], mp.log(3) / 4)


def test_values_follow_from_each_other_in_any_order():
    point = read_point(["mw=mz*cw", "s=p.p", "p=(MN[1],0,0,mw)", "MN(1)=3", "mz=5/2,cw=4/5"])
    assert (point.values["mw"], point.values["s"]) == (2, 5)
    with pytest.raises(InputError, match="go round in a circle"):
        read_point("a=b+1,b=2*a")


def test_a_derived_value_follows_a_scanned_one():
    grid = scan(stored("c"), {"theta": "0:pi_:3"}, "c=1/cos(theta)")
    assert [values["a"]["1"][0] for values in grid.values if values] == [1, -1]
    assert grid.points == (("0",), ("pi_/2",), ("pi_",))
    assert "division by zero" in grid.errors[1]
