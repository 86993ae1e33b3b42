"""Exact numbers, and points from the command line, from Python and from files."""

from fractions import Fraction

import pytest

from pyform_reduce.algebra.rational import Rational
from pyform_reduce.errors import InputError, InputWarning
from pyform_reduce.reading.points.point import Point, read_number, read_point


def exact(real, imaginary=0):
    return Rational.of(Fraction(real)) + Rational.variable("i_") * Rational.of(Fraction(imaginary))


POINT = Point({"μ": exact("402/5"), "k2.k1": exact(6400, -160)}, {"k": tuple(map(exact, (5, 0, "-1/2", 3)))})


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("80.4", exact("402/5")),
        (80.4, exact("402/5")),
        (1e-30, exact(Fraction(1, 10**30))),
        ("80.4^2", exact("161604/25")),
        (Fraction(-1, 3), exact("-1/3")),
        ("\u22127", exact(-7)),
        ("6400-160j", exact(6400, -160)),
        (6400 - 0.1j, exact(6400, "-1/10")),
        ("5/4+(-1/2)*i_", exact("5/4", "-1/2")),
        ("1/(1+i_)", exact("1/2", "-1/2")),
    ],
)
def test_numbers_are_exact(value, expected):
    assert read_number(value) == expected


@pytest.mark.parametrize(
    "value", ["m", "1+2*I", "1/0", "", "1,5", "1 000", "sqrt(x)", "log(0)", "cos(10^9000)", float("inf"), True, None]
)
def test_other_values_are_no_numbers(value):
    with pytest.raises(InputError):
        read_number(value)


@pytest.mark.parametrize(
    "assignments",
    [
        ["μ=80.4", "k2.k1 = 6400-160j", "k=(5,0,-1/2,3)"],
        "μ=402/5, k2.k1=6400-160*i_; k=[5,0,-.5,3]",
        {"μ": 80.4, "k2.k1": 6400 - 160j, "k": [5, 0, "-1/2", 3]},
    ],
)
def test_assignments(assignments):
    assert read_point(assignments) == POINT


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "# a point\r\nμ = 80.4  # GeV\r\n\r\nk2.k1 = 6400 \u2212 160j\r\nk = (5, 0, -0.5, 3)\r\n",
        '"μ" = 80.4\n"k2.k1" = "6400-160j"\nk = [\n  5, 0,\n  "-1/2", 3,\n]',
        '{"μ": 80.4, "k2.k1": "6400-160j", "k": [5, 0, -0.5, 3]}',
    ],
)
def test_point_files(tmp_path, text, encoding):
    path = tmp_path / "s=1 point"
    path.write_bytes(text.encode(encoding))
    assert read_point(path) == read_point([str(path)]) == POINT
    assert read_point([path, "k1.k2=1"]).values == {"μ": exact("402/5"), "k1.k2": exact(1)}


@pytest.mark.parametrize(
    ("assignments", "cause"),
    [
        (["m=1,5"], "the decimal mark is a point"),
        (["k=(1,2,3)"], "a vector of four, not 3"),
        (["m=x"], "value of m, column 1: expected a number, but it holds x"),
        (["m^2=4"], "give a symbol unsquared"),
        (["d=4"], "d cannot be given a value"),
        (["a.b=1", "b.a=2"], "given twice"),
        (["point.txt"], "neither of the form name=value nor a point file"),
    ],
)
def test_bad_points(assignments, cause):
    with pytest.raises(InputError, match=cause):
        read_point(assignments)


@pytest.mark.parametrize("value", [{5, 0, 3, 4}, {2: 7}, b"5"])
def test_a_set_a_table_or_bytes_is_no_value(value):
    with pytest.raises(InputError, match="value of k: expected a number or a list of four"):
        read_point({"k": value})


def test_a_file_that_replaces_a_typed_value_says_so(tmp_path):
    path = tmp_path / "point.txt"
    path.write_text("s = 2\n")
    with pytest.warns(InputWarning, match="line 1: this replaces the value of s"):
        assert read_point(["s=1", path]).values["s"] == 2
