"""Each relation is tested on residues at a large even dimension, which Feynman parameters give without any of them."""

from itertools import combinations_with_replacement
from math import factorial, prod

import pytest
import sympy
from sympy import Function, Matrix, Rational, Symbol

from pyform_reduce import InputError
from pyform_reduce.paper import Diagram

d, J = Symbol("d"), Function("J")
DIMENSION = 16
POINTS = [(3, 1, 0, 2), (-1, 4, 2, 0), (2, 0, -3, 1), (5, 2, 1, -4), (1, -2, 3, 3)]


def dot(a, b):
    return a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]


def diagram(points, masses):
    names = {f"p{j}": point for j, point in enumerate(points, 1)}
    products = {f"{a}.{b}": dot(names[a], names[b]) for a, b in combinations_with_replacement(names, 2)}
    return Diagram([*names, 0], masses, vectors=list(names), products=products)


def cayley(points, masses):
    p = [Matrix(point) for point in [*points, (0, 0, 0, 0)]]
    return Matrix(len(p), len(p), lambda i, j: masses[i] + masses[j] - dot(p[i] - p[j], p[i] - p[j]))


def residue(y, dimension, *powers):
    lines = [j for j, power in enumerate(powers) if power]
    ring, *x = sympy.ring([f"x{j}" for j in lines], sympy.QQ)
    f = sum(
        (y[i, j] * a * b / 2 for i, a in zip(lines, x, strict=True) for j, b in zip(lines, x, strict=True)), ring.zero
    )
    k, nu = int(dimension) // 2 - sum(powers), [int(powers[j]) for j in lines]
    assert k >= 0
    total = sum(
        c * prod(factorial(e + n - 1) for e, n in zip(exponents, nu, strict=True))
        for exponents, c in (f ** int(k)).terms()
    )
    return (
        (-1) ** (sum(nu) + k)
        * Rational(str(total))
        / (factorial(k) * factorial(2 * k + sum(nu) - 1) * prod(factorial(n - 1) for n in nu))
    )


def value(expression, y):
    return expression.subs(d, DIMENSION).replace(J, lambda *arguments: residue(y, *arguments))


TRIANGLE, HEXAGON = (POINTS[:2], [2, 3, 5]), (POINTS, [2, 3, 5, 7, 11, 13])
PARALLEL, SOFT = ([(1, 0, 0, 0), (3, 0, 0, 0)], [2, 3, 7]), ([(2, 0, 0, 0), (2, 1, 0, 0)], [4, 3, 0])


@pytest.mark.parametrize(
    ("relation", "kinematics", "powers", "shift"),
    [
        *((name, TRIANGLE, (1, 3, 2), 1) for name in ("six", "recurseJ", "eight", "reduceJandDtod", "tausend")),
        *((name, TRIANGLE, (2, 1, 2), 0) for name in ("nine", "reduceDtod", "extra")),
        ("sechsundzwanzig", HEXAGON, (1, 2, 1, 1, 1, 1), 1),
        ("achtundzwanzig", HEXAGON, (1, 2, 1, 2, 1, 1), 1),
        ("zwanzig", HEXAGON, (1, 2, 1, 1, 1, 1), 0),
        ("Gnzero", PARALLEL, (2, 1, 1), 0),
        ("Gnzero2", PARALLEL, (1, 1, 1), 1),
        ("DelZero", SOFT, (1, 1, 1), 0),
    ],
)
def test_a_relation_gives_other_integrals_of_equal_value(relation, kinematics, powers, shift):
    lines, y = diagram(*kinematics), cayley(*kinematics)
    before, after = lines.integral(powers, shift), lines.apply(relation, powers, shift)
    assert not after.has(before)
    assert value(after, y) == value(before, y) != 0


def test_a_relation_lowers_the_chosen_line():
    after = diagram(*TRIANGLE).apply("eight", (2, 1, 3), 1, line=3)
    assert after.atoms(J) == {J(d, 2, 1, 2), J(d, 1, 1, 2), J(d, 2, 0, 2), J(d, 2, 1, 1)}


@pytest.mark.parametrize(
    ("relation", "kinematics", "powers", "cause"),
    [
        ("seven", TRIANGLE, None, "unknown relation"),
        ("eight", TRIANGLE, None, "power above 1"),
        ("nine", HEXAGON, None, "Gram determinant"),
        ("six", SOFT, (2, 1, 1), r"\(0;0\)"),
        ("zwanzig", TRIANGLE, None, "Gram determinant that is zero"),
        ("DelZero", TRIANGLE, None, r"\(0;0\) = 0"),
        ("nine", TRIANGLE, (1, 1), "3 powers"),
        ("nine", TRIANGLE, (1, 1, -1), "negative"),
    ],
)
def test_a_relation_that_does_not_hold_is_refused(relation, kinematics, powers, cause):
    with pytest.raises(InputError, match=cause):
        diagram(*kinematics).apply(relation, powers)


@pytest.mark.parametrize(("powers", "shift"), [((2, 1, 1), 0), ((1, 1, 1), 2), ((1, 2, 0), -1)])
def test_any_scalar_integral_reduces_to_masters(powers, shift):
    lines, y = diagram(*TRIANGLE), cayley(*TRIANGLE)
    result = lines.reduce(powers, shift)
    as_integrals = {
        master: J(d, *(int(mass in master.args[-" ABC".index(master.name[0]) :]) for mass in TRIANGLE[1]))
        for master in result.masters
    }
    assert value(result.to_sympy().subs(as_integrals), y) == value(lines.integral(powers, shift), y)


def test_minors_obey_the_papers_identities():
    box = Diagram(["p1", "p2", "p3", 0], ["a", "b", "c", "e"])
    minor, lines = box.minor, range(1, 5)
    gram = Matrix(3, 3, lambda i, j: Symbol(f"p{min(i, j) + 1}.p{max(i, j) + 1}"))
    assert sympy.expand(box.gram_determinant() + 2**4 * gram.det()) == 0  # Gn
    assert sympy.expand(minor([0], [0]).diff("b") + 2 * minor([2], [0])) == 0  # arbam
    assert sympy.expand(sum(minor([0, 2], [0, k]) for k in lines) + minor([0], [2])) == 0  # vierundzwanzig
    assert sympy.expand(sum(minor([3], [j]) for j in lines)) == 0  # zweiundzwanzig
    assert minor([0, 2], [3, 2]) == -minor([0, 2], [2, 3]) != 0
    assert minor([1, 1], [2, 3]) == 0


def test_cayley_matrices():
    lines, y = diagram(*TRIANGLE), cayley(*TRIANGLE)
    assert lines.cayley_matrix() == y
    assert lines.cayley_matrix(modified=True) == Matrix([[0, 1, 1, 1], *([1, *y.row(i)] for i in range(3))])
    assert lines.minor([0], [0]) == y.det()


def test_the_tensor_operator_gives_drei_vier_and_fuenf():
    triangle, legs = Diagram(["p1", "p2", 0], ["a", "b", "c"]), (1, 2)
    mu, nu, la = sympy.symbols("mu nu la")
    g, p = Function("d_"), {i: Function(f"p{i}") for i in legs}

    def raised(shift, *lines):
        weight = prod(factorial(lines.count(j)) for j in legs)
        return weight * J(d + 2 * shift, *(1 + lines.count(j) for j in (1, 2, 3)))

    drei = -sum(p[i](mu) * raised(1, i) for i in legs)  # printed with the other sign
    vier = sum(p[i](mu) * p[j](nu) * raised(2, i, j) for i in legs for j in legs) - g(mu, nu) * raised(1) / 2
    fuenf = -sum(p[i](mu) * p[j](nu) * p[k](la) * raised(3, i, j, k) for i in legs for j in legs for k in legs)
    fuenf += sum((g(mu, nu) * p[i](la) + g(mu, la) * p[i](nu) + g(nu, la) * p[i](mu)) * raised(2, i) for i in legs) / 2
    for rank, expected in enumerate([drei, vier, fuenf], 1):
        assert sympy.expand(triangle.tensor([mu, nu, la][:rank]) - expected) == 0


def test_the_tensor_operator_without_a_zero_momentum():
    assert Diagram(["p"], ["m"]).tensor(["mu"]) == Function("p")(Symbol("mu")) * J(d, 1)


@pytest.mark.parametrize(
    ("momentum", "mass", "cause"),
    [("q+p", "a", "line1.*not a loop-free momentum"), ("p", "a)^2*(1", "line1"), ("p", None, "line1: expected")],
)
def test_a_bad_line_is_refused(momentum, mass, cause):
    with pytest.raises(InputError, match=cause):
        Diagram([momentum, 0], [mass, "b"])


def test_a_line_may_hold_calls_and_multiples():
    lines = Diagram(["x*p[1]", 0], ["MN[1]", "b"], vectors=["p[1]"], products={"SPD[p[1]]": "s"})
    assert lines.gram_determinant() == -4 * Symbol("x") ** 2 * Symbol("s")
