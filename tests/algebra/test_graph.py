"""Random expressions go through the graph, and are compared with SymPy."""

import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pyform_reduce.algebra.explicit import explicit_coefficients
from pyform_reduce.algebra.graph import Graph
from pyform_reduce.algebra.parsing import parse_layers
from pyform_reduce.algebra.printing import Printer
from pyform_reduce.algebra.series import GraphSeries
from pyform_reduce.algebra.work import MILLISECOND, Budget

d, ep = sympy.symbols("d ep")
ATOMS = st.sampled_from(["a", "b", "d", "(d-4)", "2", "3", "(-1)", "(a*b)"])
TEXTS = st.recursive(
    ATOMS,
    lambda inner: (
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/"), inner) | st.builds("({0}*{0}-3*{0})".format, inner)
    ),
    max_leaves=7,
)
seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)


def parsed(graph, text):
    try:
        return parse_layers(graph, [], [text], [])[0]
    except ZeroDivisionError:
        return assume(False)


def printed(graph, node):
    printer = Printer(graph, [node], {})
    expression = sympy.sympify(printer.texts[0].replace("#", "x"))
    for number, (_, text) in reversed(list(enumerate(printer.definitions))):
        expression = expression.subs(f"x{number}", sympy.sympify(text.replace("#", "x")))
    return expression


@seeded
@given(TEXTS)
def test_layers_and_explicit_text_keep_the_value(text):
    graph = Graph()
    node = parsed(graph, text)
    ((coefficients),) = explicit_coefficients([], [f"{text}*M"], ["M"])
    assert sympy.cancel(printed(graph, node) - sympy.sympify(text)) == 0
    assert sympy.cancel(sympy.sympify(coefficients.get("M", "0")) - sympy.sympify(text)) == 0
    assert bool(node) == bool(coefficients)


@seeded
@given(TEXTS)
def test_a_definition_has_the_fingerprint_of_its_text(text):
    graph = Graph()
    printer = Printer(graph, [parsed(graph, text)], {})
    definitions = [(f"x{n}", text.replace("#", "x")) for n, (_, text) in enumerate(printer.definitions)]
    other = Graph()
    nodes = parse_layers(other, definitions, [label for label, _ in definitions], [])
    assert [other.fingerprints[node] for node in nodes] == [fingerprint for fingerprint, _ in printer.definitions]


@seeded
@given(TEXTS)
def test_the_series_leaves_a_remainder_of_higher_order(text):
    graph, target = Graph(), Graph()
    node = parsed(graph, text)
    series = GraphSeries(graph, target, lambda _: 0)
    terms = [printed(target, series.coefficient(node, k)) * ep**k for k in range(series.lowest([node]), 3)]
    remainder = sympy.cancel((sympy.sympify(text).subs(d, 4 - 2 * ep) - sum(terms)) / ep**2)
    assert remainder.subs(ep, 0) == 0


def test_a_budget_stops_the_explicit_form():
    power = "(a+b+c+d)^12*M"
    assert explicit_coefficients([], [power], ["M"], budget=Budget(MILLISECOND)) is None
    assert explicit_coefficients([], [power], ["M"]) == [{"M": "(a+b+c+d)^12"}]


def test_an_expression_never_gains_d_or_a_master_from_an_equal_one():
    graph = Graph()
    x, d, master, minus = graph.variable("x"), graph.variable("d"), graph.master("M"), graph.number(-1)
    for cancelling in (d, master):
        power = (x,) * cancelling
        disguised = graph.add([power, (x, cancelling), (minus, x, cancelling)])
        for plain in (graph.add([(minus, *power)]), graph.add([power])):
            assert graph.flags[plain] == graph.flags[x] != graph.flags[disguised]
