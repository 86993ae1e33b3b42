"""Loop functions of other packages, against their Feynman-parameter integrals and against plain integrands."""

import pytest
from mpmath import diff, log, mpf, quad
from reading.expansion import read

from pyform_reduce import Job, evaluate
from pyform_reduce.errors import InputError


def series(text):
    """The coefficients of 1/ep and of 1."""
    found = evaluate(Job({"a": text}), {})["a"].get("1", {})
    return pytest.approx([complex(found.get(order, 0)) for order in (-1, 0)], abs=1e-12)


def delta(x, s, a, b):
    return (1 - x) * a + x * b - x * (1 - x) * s


def two_point(digits, s, a, b):
    """Gamma(ep) Delta^-ep (-x)^n for B with n ones, and -Gamma(ep-1)/2 Delta^(1-ep) (-x)^n with two zeros more."""
    n = digits.count("1")
    if digits.startswith("00"):
        pole = quad(lambda x: (-x) ** n * delta(x, s, a, b) / 2, [0, 1])
        return pole, pole - quad(lambda x: (-x) ** n * delta(x, s, a, b) / 2 * log(delta(x, s, a, b)), [0, 1])
    return mpf(-1) ** n / (n + 1), -quad(lambda x: (-x) ** n * log(delta(x, s, a, b)), [0, 1])


@pytest.mark.parametrize("digits", ["0", "1", "00", "11", "001"])
@pytest.mark.parametrize("s", [0, 3])
def test_two_point_functions_and_their_derivatives(digits, s):
    assert list(two_point(digits, s, 1, 4)) == series(f"B0i[bb{digits}, {s}, 1, 4]")
    slopes = [diff(lambda x, order=order: two_point(digits, x, 1, 4)[order], s) for order in (0, 1)]
    assert slopes == series(f"DB{digits}[{s}, 1, 4]")


def test_derivatives_with_an_infrared_pole():
    """On shell, Delta = x^2 m^2, so that DB0 = Gamma(1+ep) m^(-2-2ep) Int (1-x) x^(-1-2ep)."""
    assert [-1 / 8, (log(4) / 2 - 1) / 4] == series("DB0[4, 0, 4]")
    assert [1 / 8, (3 / 2 - log(4) / 2) / 4] == series("DB1[4, 4, 0]")
    assert series("DB0[-2, 0, 0]") == [0, 1 / 2]


def test_a_triangle_of_package_x():
    def integrand(x, y):
        x1, x2, x0 = x * y, x * (1 - y), 1 - x
        return x * x1 * x2**2 / (x0 + 4 * x1 + 9 * x2 + x0 * x1 + 2 * x1 * x2 + 3 * x0 * x2)

    expected = quad(integrand, [0, 1], [0, 1], method="gauss-legendre")
    assert [0, expected] == series("PVC[0, 1, 2, -1, -2, -3, 1, 2, 3]")


def test_weights_are_powers_of_propagators():
    """The coefficient of p^mu p^nu for the powers 2 and 3 is -Gamma(3)/2 Int x^2 (1-x) x^2/Delta^3."""
    expected = -quad(lambda x: x**4 * (1 - x) / delta(x, 3, 1, 4) ** 3, [0, 1])
    assert [0, expected] == series("PVB[0, 2, 3, 1, 2, Weights -> {2, 3}]")


@pytest.mark.parametrize(
    ("other", "ours"),
    [
        ("A0i[aa00, a] + A0C[b] + PVA[1, m]", "A00(a)+A0(b)+A00(m^2)"),
        ("B0iC[dbb001, s, a, b]", "C0011(s,s,0,a,b,a)"),
        ("C0i[cc112, s, t, u, a, b, c]", "C112(s,t,u,a,b,c)"),
        ("D0i[dd0013, 1, 2, 3, 4, s, t, a, b, c, e]", "D0013(1,2,3,4,s,t,a,b,c,e)"),
        ("PVD[1, 1, 0, 1, 1, 2, 3, 4, s, t, a, b, c, e]", "D0013(1,2,3,4,s,t,a^2,b^2,c^2,e^2)"),
        ("ScalarD0[1, 2, 3, 4, s, t, a, b, c, 0]", "D0(1,2,3,4,s,t,a^2,b^2,c^2,0)"),
        ("ScalarC0[0, 0, s, m, m, M]", "C0(0,0,s,m^2,m^2,M^2)"),
        ("B0[s, a, b, BReduce -> False] + A0[a, A0ToB0 -> True]", "B0(s,a,b)+A0(a)"),
        ("PaVe[0, 0, {s}, {a, b}, PaVeAutoOrder -> True, PaVeAutoReduce -> False]", "B00(s,a,b)"),
    ],
)
def test_names(other, ours):
    assert read(other) == read(ours)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("B0i[cc0, s, a, b]", "names a coefficient"),
        ("B0i[bb2, s, a, b]", "no Passarino-Veltman function"),
        ("B0i[dbb2, s, a, b]", "no Passarino-Veltman function"),
        ("DB0[s, a]", "takes 3 arguments"),
        ("B0[s, a, b, Dimension -> 6]", "option Dimension"),
        ("PaVe[0, {s}, {a, b}, Foo -> 1]", "option Foo"),
        ("PVB[0, 0, s, a, b, Dimensions -> 6]", "only with Dimensions -> 4"),
        ("PVB[0, 0, s, a, b, Weights -> {1, 0}]", "a weight must be"),
        ("PVB[0, n, s, a, b]", "an index of PVB"),
        ("PVB[s, a, b]", "wrong number of arguments"),
        ("DiscB[s, a, b]", "before LoopRefine"),
        ("Cget[0, 0, s, a, a, a]", "C0i[cc12"),
        ("GenPaVe[{1}, {{0, m}, {p, m}}]", "write PaVe"),
        ("Re[DB0[s, a, b]]", "Re"),
        ("DB0[s, a, b] B0[s, a, b]", "two-loop"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError) as caught:
        read(text)
    assert cause in str(caught.value).splitlines()[0]
