"""Each closed form without an infrared pole against `evaluate`, on every side of every cut."""

import random

import pytest
import sympy

from pyform_reduce import InputError, Job, SingularPointError, evaluate, formula, reduce
from pyform_reduce.formulas.masters import closed_form
from pyform_reduce.formulas.tidy import tidy

MU2 = sympy.Rational(7, 3)
MASTERS = {"A0", "B0", "C0", "D0"}

# m, M and w are masses. a, b and c are squared masses, which may also be negative.
BUBBLES = [
    "A0(m^2)", "A0(a)", "B0(s,0,0)", "B0(m^2,0,0)+A0(m^2)", "B0(0,0,a)", "B0(0,a,a)", "B0(0,a,b)", "B0(0,m^2,M^2)",
    "B0(0,m^2,a)", "B0(s,0,m^2)", "B0(s,0,a)", "B0(a,0,a)", "B0(M^2,0,m^2)", "B0(s,m^2,m^2)", "B0(s,a,a)",
    "B0(s,m^2,M^2)", "B0(s,a,b)", "B0(s,a,m^2)", "B0(m^2,m^2,m^2)", "B0(m^2,m^2,M^2)", "B0(M^2,m^2,m^2)",
    "B0(4*m^2,m^2,m^2)", "B0(4*a,a,a)", "B0((m+M)^2,m^2,M^2)", "B0((m-M)^2,m^2,M^2)", "B0(s,m^2,t*m^2)",
    "B0(-M^2,m^2,m^2)+A0(M^2)", "B0(s,m^2,m^2+M^2)", "B0(s,4,9)", "B0(30,4,m^2)", "B0(s,m^2,4-i_)",
]  # fmt: skip
TRIANGLES = [
    "C0(0,s,t,m^2,M^2,w^2)", "C0(0,s,t,a,b,c)", "C0(s,0,t,a,b,0)", "C0(s,t,0,0,b,c)", "C0(0,s,t,0,b,0)",
    "C0(0,s,t,a,b,0)", "C0(0,s,t,0,m^2,M^2)", "C0(0,s,t,a,a,b)", "C0(0,s,t,m^2,m^2,0)", "C0(0,s,t,m^2,m^2,m^2)",
    "C0(0,0,s,a,a,a)", "C0(0,0,s,a,b,c)", "C0(0,0,s,m^2,M^2,m^2)", "C0(0,0,s,0,m^2,0)", "C0(0,0,s,m^2,0,m^2)",
    "C0(0,0,s,m^2,M^2,0)", "C0(0,0,s,m^2,m^2,M^2)", "C0(0,0,s,m^2,0,M^2)", "C0(0,m^2,t,0,m^2,0)",
    "C0(0,m^2,s,m^2,m^2,0)", "C0(0,m^2,M^2,m^2,M^2,0)", "C0(0,s,M^2,0,m^2,M^2)", "C0(0,s+b-a,s,a,b,c)",
    "C0(0,s+m^2,s,0,m^2,0)", "C0(0,s+m^2,s,0,m^2,M^2)", "C0(0,4*m^2,s,m^2,m^2,m^2)", "C0(0,M^2,m^2,0,m^2,M^2)",
    "C0(0,0,M^2,0,m^2,0)+A0(M^2)", "C0(0,0,-M^2,0,m^2,0)+A0(M^2)", "C0(0,M^2,s,0,m^2,M^2)",
    "C0(0,(m+M)^2,s,w^2,m^2,M^2)", "C0(0,m^2,m^2+M^2,0,m^2,w^2)+A0(M^2)",
]  # fmt: skip
DEGENERATE = [
    "C0(0,0,0,a,b,c)", "C0(0,0,0,a,a,b)", "C0(0,0,0,a,a,a)", "C0(0,0,0,a,a,0)", "C0(0,0,0,0,a,b)", "C0(0,s,s,a,b,c)",
    "C0(0,s,s,a,a,b)", "C0(0,s,s,a,a,0)", "C0(0,s,s,0,a,0)", "C0(0,s,s,m^2,m^2,m^2)",
    "C0(0,(m-M)^2,(m-M)^2,m^2,m^2,M^2)",
]  # fmt: skip
HIGHER_ORDERS = [
    *(f"({text})/ep" for text in BUBBLES),
    *(f"{text}/ep^3" for text in ["A0(a)", "B0(s,0,0)", "B0(0,a,b)", "B0(0,a,a)", "B0(a,0,a)", "B0((m+M)^2,m^2,M^2)"]),
    "C0(0,0,s,0,0,0)/ep^2", "C0(0,s,t,0,0,0)/ep",
]  # fmt: skip
# Logarithms of several masters meet, and are combined.
SUMS = [
    "B0(s,0,m^2)-B0(t,0,M^2)+s*B0(0,m^2,M^2)", "B0(s,0,0)-B0(t,0,0)", "B0(0,a,a)-B0(0,b,b)+t*(B0(s,0,0)-B0(0,b,b))",
    "s*C0(0,s,t,0,0,m^2)+B0(s,0,M^2)", "C0(0,s,m^2,0,0,m^2)+B0(M^2,0,m^2)", "C0(m^2,s,M^2,0,m^2,M^2)+B0(s,m^2,M^2)",
    "D0(0,0,0,0,s,t,0,0,0,0)+C0(0,0,s,0,0,0)", "D0(0,0,m^2,m^2,s,t,0,0,0,m^2)+A0(M^2)",
    "B0(m^2,0,t*m^2)-B0(0,m^2,m^2)", "C0(0,a,0,0,m^2,a)+B0(0,M^2,M^2)",
    "D0(m^2,m^2,M^2,M^2,s,t,0,m^2,0,M^2)", "D0(m^2,0,0,m^2,s,t,0,m^2,m^2,m^2)",
]  # fmt: skip


def draw(names, rng):
    """Masses between 1 and 4, a third of them with a width, and invariants on all sides of their thresholds."""
    point, has_widths = {}, rng.random() < 0.5
    for name in sorted(names):
        size = sympy.Rational(rng.randint(101, 397), 101)
        width = sympy.I * sympy.Rational(rng.randint(1, 90), 100) if has_widths and rng.random() < 0.6 else 0
        if name in "mMw":
            point[name] = size - width
        elif name in "abc":
            point[name] = size**2 * (-1 if rng.random() < 0.25 else 1) - 5 * width
        else:
            point[name] = rng.choice([-9, -1, 1, 3, 9, 30]) * size * rng.choice([1, sympy.Rational(1, 9)])
    return point


def degenerate_form(result):
    """The reduction would turn such a triangle into bubbles, but numbers in a stored result can leave one."""
    (master,) = result.masters
    masses = {sympy.Symbol(name): sympy.Symbol(name, positive=True) for name in "mM"}
    value = tidy(closed_form("C0", master.xreplace(masses).args)[0])
    return {0: value.xreplace({symbol: sympy.Symbol(symbol.name) for symbol in value.free_symbols})}


def compare(text, points):
    job = Job({"a": text})
    result = reduce(job, pv=text in DEGENERATE)
    series = degenerate_form(result) if text in DEGENERATE else formula(job)["a"]["1"]
    assert not MASTERS & {type(call).__name__ for value in series.values() for call in value.atoms(sympy.Function)}
    names = {name for name in "mMwabcst" if name in text.replace("ep", "")}
    rng, done = random.Random(text), 0
    for point in (draw(names, rng) for _ in range(40 * points)):
        try:
            right = evaluate(result, point, mu2=MU2, digits=20)["a"]["1"]
        except InputError as error:
            assert "physical sheet" in str(error)
            continue
        numbers = {sympy.Symbol(name): value for name, value in point.items()} | {sympy.Symbol("mu2"): MU2}
        scale = max(abs(complex(value)) for value in right.values())
        for order in {*right, *series}:
            mine = complex(series.get(order, sympy.S.Zero).subs(numbers).evalf(20))
            assert mine == pytest.approx(complex(right.get(order, 0)), abs=1e-12 * scale), (order, point)
        done += 1
        if done == points:
            return
    pytest.fail("too few points are on the physical sheet")


@pytest.mark.parametrize("text", ["B0(s,a,b)", "B0(s,0,m^2)", "C0(0,s,t,a,b,c)", "C0(0,s,t,0,b,0)", "B0(s,a,b)/ep"])
def test_a_few_points(text):
    compare(text, 2)


@pytest.mark.slow
@pytest.mark.parametrize("text", [*BUBBLES, *TRIANGLES, *DEGENERATE, *HIGHER_ORDERS, *SUMS])
def test_every_region(text):
    compare(text, 6)


@pytest.mark.parametrize(
    "text",
    [
        "C0(0,10,12,2,1,4)",
        "C0(0,10,8,3,4,1)",
        "C0(0,8,4,1,2,0)",
        "C0(0,10,8,0,1,4)",
        "C0(0,10*m^2,12*m^2,2*m^2,m^2,4*m^2)",
    ],
)
def test_a_vanishing_cayley_determinant_outside_the_physical_region_is_finite(text):
    job, point = Job({"a": text}), {"m": 1} if "m" in text else {}
    right = evaluate(job, point)["a"]["1"][0]
    assert complex(formula(job)["a"]["1"][0].subs(point).evalf(20)) == pytest.approx(complex(right), rel=1e-12)


@pytest.mark.filterwarnings("ignore::pyform_reduce.InputWarning")
def test_a_landau_singularity_is_refused():
    with pytest.raises(SingularPointError, match="Landau"):
        formula(Job({"a": "C0(0,10,26,9,1,4)"}))
