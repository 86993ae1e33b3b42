"""Series against `evaluate`: the error must fall faster than the last power that is kept, on every side of the cuts."""

import itertools
import random
import re
from functools import partial

import mpmath
import pytest
import sympy

from pyform_reduce import InputError, Job, evaluate, formula, reduce
from pyform_reduce.algebra.arguments import invariant_pairs
from pyform_reduce.formulas.finite.numerical import D0
from pyform_reduce.formulas.series.atoms import AtomForms
from pyform_reduce.formulas.series.finite import finite_form
from pyform_reduce.formulas.series.signs import Signs
from pyform_reduce.formulas.symbols import CONSTANTS, SCALE, NamedSymbols, rational_of, sympy_of

MU2 = sympy.Rational(7, 5)
slow = pytest.mark.slow

# Names that start with s, t or p have either sign. m, M and x are masses, and a, b and c squared masses.
QUICK = [
    ("B0(m^2,a,m^2)", {"a": 1}),
    ("C0(m^2,s,m^2,0,m^2,m^2)", {"m^2": 0}),
]
BUBBLES = [
    ("B0(s,m^2,M^2)", {"s": 1}),
    ("B0(s,m^2,M^2)", {"1/s": 1}),
    ("B0(4*m^2+s,m^2,m^2)", {"s": 1}),
    ("B0(s,m^2,M^2)", {"m": 2}),
    ("B0(s,m^2,M^2)", {"1/M": 4}),
    ("B0(s,a,b)", {"a,b": 2}),
    ("B0(s,0,m^2)", {"s": 2}),
    ("B0(m^2+s,0,m^2)", {"s": 2}),
    ("B0(m^2,x^2,m^2)", {"x": 3}),
    ("B0((m+M)^2+s,m^2,M^2)", {"s": 1}),
    ("B0((m-M)^2+s,m^2,M^2)", {"s": 1}),
    ("B0(s,m^2,m^2+t)", {"t": 2}),
    ("B0(s,m^2,m^2+t)", {"s,t": 2}),
    ("B0(s,a*m^2,m^2)", {"1/a": 1}),
    ("B0(s,m^2,M^2)", {"s": 0, "m^2": 1}),
    ("B11(s,m^2,M^2)", {"s": 1}),
    ("B0(s,m^2,M^2)/ep", {"s": 1}),
    ("B0(s,m^2,m^2)*log(1+s)/sqrt(t+s)/s", {"s": 1}),
    ("B0(s,m^2,m^2)*log(m)*sqrt(s)", {"m^2": 1}),
    ("log((sqrt(1-4*m^2/s)-1)/(sqrt(1-4*m^2/s)+1))^2", {"s": 2}),
    ("1/(sqrt(s+t)-sqrt(t))+1/log(1+s)+tan(s+t)*exp(s/t)", {"s": 1}),
    ("Li2(s)+Li2(1-s)+Li2(t/s)+Li2(t+s)", {"s": 1}),
    ("log(s+t+p)*sqrt(s+t)", {"s": 0, "t": 1}),
    ("B0(s,0,M^2)/ep+A0(M^2)/ep+B0(M^2,0,M^2)/ep+B0(s,0,0)/ep^2", {"M": 2}),
]
TRIANGLES = [
    ("C0(0,0,s,m^2,m^2,m^2)", {"m^2": 2}),
    ("C0(0,0,4*m^2+s,m^2,m^2,m^2)", {"s": 1}),
    ("C0(0,s,t,m^2,m^2,m^2)", {"t": 1}),
    ("C0(0,s,s+t,m^2,m^2,m^2)", {"t": 1}),
    ("C0(0,0,0,a,b,c)", {"a": 1}),
    ("C0(p,s,t,a,b,c)", {"p,s,t": 1}),
    ("C0(m^2,s,m^2,M^2,m^2,m^2)", {"1/M": 4}),
    ("C0(m^2,s,m^2,m^2,M^2,M^2)", {"1/M": 4}),
    ("C0(m^2,s,m^2,x^2,m^2,m^2)", {"x": 1}),
    ("C0(m^2,s,m^2,x^2,m^2,m^2)", {"x": 0, "m^2": 0}),
    ("C0(m^2,s,m^2,x^2,m^2,m^2)", {"1/s": 1}),
    ("C0(m^2,s,M^2,0,m^2,M^2)", {"m": 1}),
    ("C0(m^2,s,m^2,0,m^2,m^2)", {"s": 2}),
    ("C0(m^2+p,s,m^2+t,0,m^2,m^2)", {"p,t": 0}),
    ("C0(m^2+p,s,m^2,x^2,m^2,m^2)", {"p,x": 0}),
    ("C0(0,s,0,M^2,0,0)", {"M^2": 1}),
    ("C0(p,s,t,0,0,0)", {"p,t": 1}),
    ("C0(p,s,t,0,0,0)", {"p": 1}),
    ("C0(p,s,t,a,b,c)", {"1/s": 1}),
    ("C0(m^2,4*m^2+s,m^2,0,m^2,m^2)", {"s": 0}),
    ("C0(m^2,(m+M)^2+s,M^2,x^2,m^2,M^2)", {"s,x": 0}),
    ("C0(m^2,t,m^2,m^2,0,0)", {"t": 1}),
    ("C0(m^2,t,m^2,m^2,x^2,M^2)", {"1/m": 2}),
    ("C0(m^2+p,t,m^2,m^2,x^2,x^2)", {"p,x": 0}),
    ("C0((m+p)^2,t,(m+p)^2,m^2,x^2,x^2)", {"1/m": 1}),
    ("C12(m^2,s,m^2,M^2,m^2,m^2)", {"s": 0, "1/M^2": 1}),
]
BOXES = [
    ("D0(0,0,0,0,s,t,m^2,m^2,m^2,m^2)", {"m^2": 1}),
    ("D0(0,0,0,0,s,t,m^2,m^2,m^2,m^2)", {"t": 1}),
    ("D0(0,0,0,p,s,t,m^2,m^2,m^2,m^2)", {"1/m^2": 3}),
    ("D0(0,0,0,0,s,t,M^2,m^2,M^2,m^2)", {"1/M^2": 2}),
    ("D0(0,0,0,0,s,t,M^2,m^2,m^2,m^2)", {"1/M^2": 1}),
    ("D0(0,0,0,0,s,t,M^2,0,0,0)", {"1/M^2": 2}),
    ("D0(0,0,0,0,s,t,M^2,0,M^2,0)", {"M^2": 0}),
    ("D0(0,0,0,p,s,t,0,0,0,0)", {"p": 1}),
    ("D00(0,0,0,0,s,p-s,m^2,m^2,m^2,m^2)", {"p": 0}),
    ("D0(0,0,0,s+t+p,s,t,0,0,0,0)", {"p": 0}),
    ("D0(m^2,m^2,m^2,m^2,s,t,0,m^2,M^2,m^2)", {"m^2": 0}),
    ("D0(m^2,m^2,m^2,m^2,s,t,x^2,m^2,M^2,m^2)", {"x": 0}),
    ("D0(m^2,m^2,m^2,m^2,t,4*m^2+s,0,m^2,0,m^2)", {"s": 0}),
    ("D00(m^2,m^2,M^2,M^2,t,s,0,m^2,0,M^2)", {"t": 0}),
    ("D0(m^2,m^2,M^2,M^2,t,s,x^2,m^2,x^2,M^2)", {"t,x^2": 0}),
    ("D0(0,0,M^2,M^2,s,t,m^2,m^2,m^2,0)", {"1/M^2": 1}),
    ("D0(m^2,m^2,m^2,m^2,s,0,0,m^2,m^2,m^2)", {"s": 1}),  # the Cayley determinant vanishes
    ("D0(m^2,m^2,m^2,m^2,s,0,M^2,0,m^2,0)", {"1/s": 1}),
    ("D00(0,0,0,s+t+p,s,t,0,0,0,0)", {"p": 0}),
    ("D0(m^2,0,0,m^2,t,4*m^2+s,0,m^2,m^2,m^2)", {"s": 0}),
]


def draw(text, rng, has_widths):
    """Masses between 1 and 2, and invariants on all sides of their thresholds."""
    point = {}
    for name in sorted(set(re.findall(r"\b[a-zM]\b", text))):
        point[name] = sympy.Rational(rng.randint(212, 421), 211)
        if name in "stp":
            point[name] *= rng.choice([-3, -1, 1, 4, 13])
        elif has_widths:
            point[name] -= sympy.I * sympy.Rational(rng.randint(1, 9), 50)
    return point


def near_the_limit(point, series, exponent):
    """The point with small scales of 10^-exponent, and the size of the last term. An earlier limit is nearer."""
    point, size = dict(point), sympy.S.One
    for scales, order in reversed(series.items()):
        for scale in scales.split(","):
            power = exponent // 2 if scale.endswith("^2") else exponent
            name = scale.removeprefix("1/").removesuffix("^2")
            point[name] *= sympy.Integer(10) ** (power if scale.startswith("1/") else -power)
        size /= sympy.Integer(10) ** (exponent * order)
        exponent *= 3
    return point, size


def error(result, orders, point, size):
    """The largest error of any order in ep, over the size of the last term."""
    digits = 30 + max(0, len(str(size.q)) - len(str(size.p)))
    exact = evaluate(result, point, mu2=str(MU2), digits=digits)["a"]
    numbers = {sympy.Symbol(name): value for name, value in {**point, "mu2": MU2}.items()}
    with mpmath.workdps(digits):
        got = {n: orders[n].subs(numbers).evalf(digits, maxn=5 * digits)._to_mpmath(4 * digits) for n in (-2, -1, 0)}
        for structure, values in exact.items():  # `evaluate` leaves functions in the structures
            function = sympy.sympify(structure, {"Li2": partial(sympy.polylog, 2)}).subs(numbers)
            for n in got:
                got[n] -= function._to_mpmath(4 * digits) * mpmath.mpc(*map(str, values.decimals(n)))
        return max(map(abs, got.values())) * size.q / size.p


def check(text, series, seeds, has_widths=False):
    """A wrong term leaves the ratio constant, or growing. The next one makes it fall by 10^-2, up to logarithms."""
    result = reduce(Job({"a": text}))
    orders = formula(result, series=series)["a"]["1"]
    for seed in seeds:
        point = draw(text, random.Random(f"{text}{seed}"), has_widths)
        far, near = (error(result, orders, *near_the_limit(point, series, exponent)) for exponent in (4, 8))
        assert near < max(far / 15, 1e-10), point


@pytest.mark.parametrize(("text", "series"), QUICK, ids=str)
def test_the_error_falls(text, series):
    check(text, series, [0])


@slow
@pytest.mark.filterwarnings("ignore:.*lies on its branch cut", "ignore:the value of . is not used")
@pytest.mark.parametrize(("text", "series"), QUICK + BUBBLES + TRIANGLES + BOXES, ids=str)
def test_the_error_falls_on_all_sides_of_the_cuts(text, series):
    check(text, series, range(1, 2 if text.startswith("D") or len(series) > 1 else 3))


@slow
@pytest.mark.parametrize(
    ("text", "series"),
    [
        ("B0(s,m^2,M^2)", {"1/s": 1}),
        ("B0(s,a,b)", {"a": 1}),
        ("C0(0,0,s,a,a,a)", {"a": 1}),
        ("C0(0,s,0,M^2,m^2,m^2)", {"1/M^2": 2}),
        ("C0(p,s,t,a,b,c)", {"1/s": 1}),
        ("D0(0,0,0,0,s,t,M^2,m^2,M^2,m^2)", {"M^2,m^2": 0}),
    ],
    ids=str,
)
def test_masses_may_have_widths(text, series):
    check(text, series, range(2), has_widths=True)


@slow
def test_a_missing_term_would_be_noticed():
    result = reduce(Job({"a": "B0(m^2,a,m^2)"}))
    orders = formula(result, series={"a": 0})["a"]["1"]
    point = {"m": sympy.Integer(1), "a": sympy.Integer(1)}
    far, near = (error(result, orders, *near_the_limit(point, {"a": 1}, exponent)) for exponent in (4, 8))
    assert near > far


def finite_part(text, series):
    return formula(Job({"a": text}), series=series)["a"]["1"][0]


def test_no_term_too_many():
    """B0(s,m^2,m^2) = 1/ep - Int dx log((m^2 - x (1-x) s)/mu2), expanded under the integral."""
    s, m, mu2 = sympy.symbols("s m mu2")
    terms = [(s / m**2) ** n * sympy.factorial(n) ** 2 / (n * sympy.factorial(2 * n + 1)) for n in range(1, 13)]
    expected = sympy.log(mu2 / m**2) + sum(terms)
    for series in ({"s": 12}, {"1/m": 25}, {"1/m^2": 12}):
        assert finite_part("B0(s,m^2,m^2)", series) == expected


@slow
def test_a_gram_pole_cancels_visibly():
    """At p = 0 the box is a sum of triangles, so no term in 1/p is left."""
    value = finite_part("D00(0,0,0,0,s,p-s,m^2,m^2,m^2,m^2)", {"p": 0})
    assert value != 0
    assert not value.has(sympy.Symbol("p"))


@slow
def test_logarithms_of_a_gram_pole_cancel_visibly():
    assert not finite_part("D00(0,0,0,s+t+p,s,t,0,0,0,0)", {"p": 0}).has(sympy.Symbol("p"))


def test_the_classical_term_of_a_potential():
    """The triangle of the Coulomb and Newton potentials (Donoghue, 1994) starts with -pi^2/(2 m sqrt(-t))."""
    m, q = sympy.symbols("m q", positive=True)
    value = finite_part("C0(m^2,t,m^2,m^2,0,0)", {"1/m": 1})
    assert value.subs({"m": m, "t": -(q**2)}) == -(sympy.pi**2) / (2 * m * q)


@slow
@pytest.mark.parametrize(
    "entries",
    [
        "00:m 12:s 13:t 23:p",
        "00:m 11:a 12:s 13:t 23:p",
        "00:m 11:a 22:b 12:s 13:t 23:2*t",
        "00:m 11:a 22:b 33:c 13:t 23:p",
        "00:m 11:a 22:b 33:c 01:s 23:t",
        "00:m 11:a 22:b 01:s 12:p 13:t 23:t",
    ],
)
def test_a_region_with_missing_entries(entries):
    """Each form against the numbers of the box with that Cayley matrix, for all signs. The diagonal has masses."""
    y = {}
    for place, text in (entry.split(":") for entry in entries.split()):
        y[int(place[0]), int(place[1])] = rational_of(f"2*{text}^2" if place[0] == place[1] else text)
    symbols = NamedSymbols({name: sympy.Symbol(name, positive=True) for name in "mabc"} | CONSTANTS | {"mu2": SCALE})
    form = finite_form(y, AtomForms(Signs("mabc", []), symbols))
    matrix = sympy.Matrix(4, 4, lambda i, j: sympy_of(y[i, j], symbols) if (i, j) in y else 0)
    invariants = [(matrix[i, i] + matrix[j, j]) / 2 - matrix[i, j] - matrix[j, i] for i, j in invariant_pairs(4)]
    box = D0(*invariants, *(matrix[i, i] / 2 for i in range(4)))
    rng = random.Random(entries)
    for signs in itertools.product([-5, 5], repeat=3):
        factors = dict(zip("stpmabc", [*signs, 1, 1, 1, 1], strict=True))
        point = {symbols[name]: factor * sympy.Rational(rng.randint(50, 400), 211) for name, factor in factors.items()}
        assert complex(form.subs(point).evalf(15)) == pytest.approx(complex(box.subs(point).evalf(15)), rel=1e-12)


def test_a_function_of_a_product_is_expanded_however_it_is_written():
    for text in ("log(1+p.k)", "log(1+k.p)"):
        assert finite_part(f"{text}*B0(p.k,1,1)-{text}*B0(0,1,1)", {"k.p": 2}) == sympy.Symbol("k.p") ** 2 / 6


def test_substitutions_and_products_hold_inside_functions():
    job = Job(
        {"a": "log(M)+exp(k.p)+log(1+p.p)"},
        substitutions={"M": "1+2*s", "k": "p+r"},
        products={"p.p": "s", "p.r": "4*s"},
    )
    assert formula(job, series={"s": 1})["a"]["1"][0] == 1 + 8 * sympy.Symbol("s")
    with pytest.raises(InputError, match="unknown function of s"):
        formula(Job({"a": "F(M)*s"}, substitutions={"M": "1+s"}), series={"s": 1})


def test_a_degenerate_master_of_a_stored_result_is_reduced():
    """At s = 0 the box is Int dQ^2 Q^2/((Q^2 + m^2)^3 (Q^2 + M^2)), which is 1/(2 m^2 M^2) for large M."""
    m, heavy = sympy.symbols("m M")
    result = reduce(Job({"a": "D0(0,0,0,0,s,0,m^2,m^2,M^2,m^2)"}))
    assert formula(result, series={"1/M": 2})["a"]["1"][0] == 1 / (2 * m**2 * heavy**2)


def test_together_and_one_after_another():
    s, t = sympy.symbols("s t")
    assert finite_part("1/(1-s)/(1-t)", {"s,t": 1}) == 1 + s + t
    assert finite_part("1/(1-s)/(1-t)", {"s": 1, "t": 1}) == 1 + s + t + s * t
    assert finite_part("1/(s+t)", {"s": 0, "t": 0}) == 1 / t
    assert finite_part("1/(s+t)", {"t": 0, "s": 0}) == 1 / s
    assert finite_part("1/(s^2*(1-s))", {"s": -2}) == 1 / s**2


def test_calls_products_and_roots_are_scales():
    assert finite_part("B0(0,MN(1)^2,0)-B0(s,MN(1)^2,0)", {"1/MN[1]": 2}) == -sympy.Symbol("s") / (
        2 * sympy.Function("MN")(1) ** 2
    )
    assert finite_part("B0(p.p,1,1)-B0(0,1,1)", {"p.p": 1}) == sympy.Symbol("p.p") / 6
    xi = sympy.Symbol("xi")
    assert finite_part("1/(1-sqrt(xi))", {"xi": 1}) == 1 + sympy.sqrt(xi) + xi


@pytest.mark.parametrize(
    ("text", "series", "message"),
    [
        ("B0(s,m^2,m^2)", {"z": 1}, "no symbol z. Its symbols are: m, s"),
        ("B0(s,m^2,m^2)", {"s-m": 1}, "'s-m' is none of"),
        ("B0(s,m^2,m^2)", {"s,1/s": 1}, "s stands twice"),
        ("B0(s,m^2,m^2)", {"ep": 1}, "ep is no mass"),
        ("B0(s,m^2,m^2)", {"s": 1.5}, "whole number"),
        ("B0(s,m^2,m^2)", {"s": 10**9}, "whole number"),
        ("B0(s,m^2,m^2)", "s", "must map scales to orders"),
        ("B0(s,m^2,m^2)", ["s"], "write a scale and a whole order"),
        ("B0(s,m^2,m^2)*F(s)", {"s": 1}, r"cannot expand F\(s\)"),
        ("B0(p.p,m^2,m^2)*F(p.p)", {"p.p": 1}, r"cannot expand F\(p.p\)"),
        ("B0(sqrt(1+s),m^2,m^2)", {"s": 1}, r"cannot expand B0 with sqrt\("),
        ("exp(1/s)", {"s": 1}, r"exp\(1/s\) has no series"),
        ("abs(s)", {"s": 1}, r"Abs\(s\) has no series"),
        ("1/log(s)", {"s": 1}, "starts with a logarithm"),
        ("log(-1+i_*s)", {"s": 1}, "from either side"),
        ("log(-1+sqrt(s))", {"s": 1}, "from either side"),
        ("C0(m^2,4*m^2+s,m^2,x^2,m^2,m^2)", {"s,x^2": 0}, r"cannot expand C0\(.*Landau singularity"),
        ("B0((m+M*t)^2+s,m^2,M^2*t^2)", {"s": 0}, r"cannot expand B0\(.*threshold or a pseudo-threshold"),
        ("B0(s,m^2,m^2)/ep^2", {"s": 1}, r"cannot expand B0\(.*order ep\^2"),
    ],
    ids=str,
)
def test_refusals(text, series, message):
    with pytest.raises(InputError, match=message):
        formula(Job({"a": text}), series=series)
