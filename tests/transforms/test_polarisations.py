"""Products with polarisation vectors as structures, and the other steps after assembly."""

from dataclasses import replace

import pytest
from sympy import symbols

from pyform_reduce import InputError, Job, evaluate, reduce
from pyform_reduce.algebra.rational import Rational
from pyform_reduce.api.result import layers_of
from pyform_reduce.core.model import Header, Layers, Master
from pyform_reduce.core.structure import Structure
from pyform_reduce.transforms.explicit import make_explicit
from pyform_reduce.transforms.restructure import restructured

a, b = symbols("a b")


def job(amplitudes, **keys):
    keys = {"vectors": ["p", "k", "e1", "e2"], "polarisations": ["e1", "e2"], **keys}
    return Job(amplitudes, **keys)


def test_products_and_their_powers_become_structures():
    result = reduce(job({"A": "(a*e1.p + b*e2.e1)^2"}), workers=1)
    found = {structure: result.coefficient(structure=structure) for structure in result.structures()}
    assert found == {"d_(e1,e2)*d_(e1,e2)": b**2, "d_(e1,e2)*d_(e1,p)": 2 * a * b, "d_(e1,p)*d_(e1,p)": a**2}


@pytest.mark.parametrize(
    "options",
    [{}, {"limit": True, "sum": True}, pytest.param({"coefficients": "layered", "pv": True}, marks=pytest.mark.slow)],
)
def test_the_value_is_that_without_the_key(options):
    lines = "prop(q,m^2)*prop(q+p,m^2)*prop(q+k,1)"
    named = job({"A": f"q.e1*q.e2*(q.e1 + k.e2)*{lines}", "B": f"e1.e2*q.q*{lines}"})
    point = {"m": 2, "p": [1, 0, 2, 1], "k": [0, 1, 1, 3], "e1": [1, 2, 0, 0], "e2": [0, 1, 5, 3]}
    result = reduce(named, workers=1, **options)
    layers = layers_of(result)
    texts = [*dict(layers.definitions).values(), *(text for _, own in layers.amplitudes for text in own.values())]
    assert not any("e1" in text or "e2" in text for text in texts)
    expected = evaluate(reduce(replace(named, polarisations=()), workers=1, **options), point)
    for name, values in evaluate(result, point).items():
        assert complex(values["1"][0]) == pytest.approx(complex(expected[name]["1"][0]), rel=1e-14)


@pytest.mark.parametrize(
    ("amplitude", "cause"),
    [("prop(q,m^2)/(1+e1.p)", "a denominator holds"), ("prop(q,m^2)*prop(q+e1,0)", "the integral B0")],
)
def test_what_is_no_polynomial_is_refused(amplitude, cause):
    with pytest.raises(InputError, match=f"no polynomial in the polarisations, because {cause}"):
        reduce(job({"A": amplitude}), workers=1)


def test_identities_need_the_limit():
    with pytest.raises(InputError, match="need the limit"):
        reduce(job({"A": "e1.p"}), identities=True)


def test_a_spinor_keeps_the_name_of_its_momentum():
    keys = {"vectors": ["p1", "p2", "p3", "p4", "k"], "substitutions": {"p4": "p1+p2-p3", "k": "p1+p2"}}
    result = reduce(Job({"A": "k.k*ubar_(1,p4,m)*u_(1,p1,M)"}, **keys), workers=1)
    assert layers_of(result).header.spinor_momenta == {"p1+p2-p3": "p4"}


def test_restructuring_drops_the_structures_and_masters_that_cancel():
    masters = {"M1": Master("A0", ("x1",)), "M2": Master("A0", ("y",))}
    amplitude = {"f(1)": "z*M1+M2", "f(2)": "M2/y", "f(3)": "M2"}
    layers = Layers(Header(), masters, [("z", "1+y")], [("A", amplitude)])
    one, y = Rational.of(1), Rational.variable("y")
    g, h = Structure("g(1)"), Structure("h(1)")
    images = {Structure("f(1)"): {g: one}, Structure("f(2)"): {g: -y, h: y}, Structure("f(3)"): {h: -one}}
    written = restructured(layers, images)
    assert list(written.masters) == ["M1"]
    assert dict(make_explicit(written).amplitudes) == {"A": {"g(1)": "(y+1)*M1"}}
