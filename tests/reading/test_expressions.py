"""FORM's notation as people type it, each form against its clean form."""

import pickle
from fractions import Fraction

import pytest
from reading.expansion import BUBBLE, job_of, read

from pyform_reduce.algebra.rational import Rational
from pyform_reduce.algebra.vector import Vector
from pyform_reduce.core import tree
from pyform_reduce.errors import InputError
from pyform_reduce.reading.amplitude import terms
from pyform_reduce.reading.job.sources import sources
from pyform_reduce.reading.job.state import declarations_of


def nodes(text, **fields):
    job = job_of(text, **fields)
    return list(terms(next(sources(job)), declarations_of(job)))


def test_a_term_becomes_the_tree_that_it_says():
    q, p, m = Vector.named("q"), Vector.named("p"), Rational.variable("m")
    assert nodes("-q(mu)*prop(q-p,m^2)^2") == [
        tree.Product((tree.Scalar(Rational.of(-1)), tree.Dot(q, tree.Index("mu")), tree.Propagator(q - p, m * m, 2)))
    ]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("80.4", Fraction(402, 5)),
        ("1e-3", Fraction(1, 1000)),
        ("2.5E+2-1.e1+.5", Fraction(481, 2)),
        ("1-2-3", -4),
        ("8/4/2", 1),
        ("8/4*2", 4),
        ("-2^2", -4),
        ("2^-1*3", Fraction(3, 2)),
        ("2**-1-1", Fraction(-1, 2)),
        ("3*-2+-1- -4", -3),
        ("6/ -2 - 1", -4),
        ("i_^2+2j*i_", -3),
        ("2*ep+d", 4),
        ("1" + "0" * 5000 + "/10^1000/1e4000", 1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_arithmetic_is_exact(text, value):
    assert [*read(text).values()] == [Rational.of(value)]
    assert [*read(f"({text})^1").values()] == [Rational.of(value)]  # by the parser, where the first is by the splitter


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("q.q**2*m**2", "q.q*q.q*m*m"),
        ("(q+k1).(q-k2)", "q.q+q.k1-q.k2-k1.k2"),
        ("(q+k1)^2", "q.q+2*q.k1+k1.k1"),
        ("q^4/k1^2", "q.q^2*k1.k1^-1"),
        ("(q+x*k1/2)(mu)", "q(mu)+x/2*k1(mu)"),
        ("q(k1)+d_(q,k2)", "q.k1+q.k2"),
        ("g_(1,q+k1)", "g_(1,q)+g_(1,k1)"),
        ("(g_(1,q)-g_(1,k1)+2*g_(1,k2))", "g_(1,q)-g_(1,k1)+2*g_(1,k2)"),
        ("(g_(1,q)+m)*g_(1,mu)", "g_(1,q)*g_(1,mu)+m*g_(1,mu)"),
        ("g_(1,q)+m", "g_(1,q)+m*gi_(1)"),
        ("(1-g5_(1))*g_(1,mu,q,6_)", "g7_(1)*g_(1,mu)*g_(1,q)*g6_(1)"),
        ("g_(2)", "gi_(2)"),
        ("(g_(1,q)+m)^2", "g_(1,q)*g_(1,q)+2*m*g_(1,q)+m^2*gi_(1)"),
        ("q(mu)^2", "q(mu)*q(mu)"),
        ("prop(k1,m^2)", "1/(k1.k1-m^2)"),
        ("1/prop(q,m^2)", "prop(q,m^2)^-1"),
        ("1/(2*prop(q,0))*prop(q,0)^0", "1/2*prop(q,0)^(-1)"),
        ("q.k1\n  * m\n  - q.k2\n  *\n 2 ;\n", "q.k1*m-2*q.k2"),
        ("q.k1\u00a0\u2212\u202fm²\u00d7x⁻¹\u200b", "q.k1-m^2/x"),
        ("1234\\\n      5678*q.\n      k1", "12345678*q.k1"),
        ("f(0.5,1e1,x/0.5)", "f(1/2,10,x/(1/2))"),
        ("k1e-3", "-3+k1e"),
        ("T( a, b )*f(-x^2/(y+1), k1.k2)", "T(a,b)*f(-x^2/(y+1),k1.k2)"),
    ],
)
def test_typed_forms_equal_clean_ones(typed, clean):
    assert read(typed) == read(clean) != {}
    assert read(f"({typed.strip(' ;' + chr(10))})*{BUBBLE}") == read(f"({clean})*{BUBBLE}")


def test_a_bare_mass_in_a_trace_is_the_unit_matrix():
    typed, clean = "(g_(1,q)+m)*(g_(1,q+p)+m)", "(g_(1,q)+m*gi_(1))*(g_(1,q)+g_(1,p)+m*gi_(1))"
    assert read(typed, traces=[1]) == read(clean, traces=[1])


def test_a_diagram_without_the_traced_line_is_not_traced():
    fermion, scalar = f"g_(1,q,q)*{BUBBLE}", f"m^2*{BUBBLE}"
    assert read(f"{fermion}+{scalar}", traces=[1]) == read(fermion, traces=[1]) | read(scalar)
    with pytest.raises(InputError, match=r"multiply the latter by gi_\(1\)"):
        read(f"e^2*({fermion}+{scalar})", traces=[1])


@pytest.mark.parametrize("name", ["m_t", "M_W", "μ", "lambda", "E", "I", "S", "x1", "M1", "N", "Γ_Z", "pi_", "B0"])
def test_names_come_back_as_typed(name):
    assert [*read(name).values()] == [Rational.variable(name)]


def test_each_copy_in_a_power_sums_over_its_own_index():
    [term] = nodes("(q(mu)*k1(mu))^3")
    indices = [factor.right.name for factor in term.factors]
    assert indices[::2] == indices[1::2]
    assert len(set(indices)) == 3


def test_functions_keep_their_order_and_show_their_indices():
    [term] = nodes("T(b,N1_?)*V(mu,k1+k2,d)*T(a,N1_?)")
    assert term.factors == (
        tree.Function(("T(b,", ")"), (tree.Index("N1_?"),)),
        tree.Function(("V(", ",k1+k2,d)"), (tree.Index("mu"),)),
        tree.Function(("T(a,", ")"), (tree.Index("N1_?"),)),
    )


@pytest.mark.parametrize("text", ["f(a-(b-c))", "f(-(a+b)*c)", "f(a/(b*c),(a^2)^3,a^(-1))", "f(k1.p^2)", "f()"])
def test_arguments_of_functions_keep_their_brackets(text):
    assert nodes(text) == [tree.Function((text,), ())]


def test_passarino_veltman_functions():
    s, m = Rational.variable("s"), Rational.variable("m")
    assert nodes("B1(s,m,0)") == [tree.Coefficient(2, 0, (1,), (s, m, Rational.of(0)))]
    assert nodes("A0(m)") == [tree.Coefficient(1, 0, (), (m,))]
    assert nodes("D0031(s,s,s,s,s,s,m,m,m,m)") == [tree.Coefficient(4, 1, (1, 3), (s,) * 6 + (m,) * 4)]
    assert nodes("F1(s)") == [tree.Function(("F1(s)",), ())]


def test_spinors():
    [term] = nodes("vbar_(2,k1,0)*g_(2,q)*u_(2,p,m)", products={"k1.k1": 0, "p.p": "m^2"})
    assert term.factors[::2] == (
        tree.Spinor(2, "vbar_", Vector.named("k1"), Rational.of(0)),
        tree.Spinor(2, "u_", Vector.named("p"), Rational.variable("m")),
    )


def test_the_users_own_propagator_function():
    clean = read("prop(q+k1,m^2)*prop(q,0)")
    assert read("Den(q+k1,m)*Den(q)", propagators={"Den": "mass"}) == clean
    assert read("D(q+k1,m^2)*D(q,0)", propagators={"D": "mass^2"}) == clean
    assert read("prop(q+k1,m)*prop(q,0)", propagators={"prop": "mass"}) == clean


def test_sources_and_declarations_travel_between_processes():
    job = job_of(BUBBLE, substitutions={"k2": "-k1-p", "s": "2*t"}, products={"p.p": "s"})
    source, declarations = pickle.loads(pickle.dumps((next(sources(job)), declarations_of(job))))
    assert repr(declarations) == repr(declarations_of(job))
    assert source.key == next(sources(job)).key != next(sources(job_of(BUBBLE + "*2"))).key
    assert pickle.loads(pickle.dumps(job)) == job
