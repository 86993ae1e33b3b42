"""Structures as typed values: the reader, the printer, and the plain text that leaves the package."""

import pickle

import pytest

from pyform_reduce import Result, evaluate
from pyform_reduce.core.model import Header, Layers
from pyform_reduce.core.structure import (
    Component,
    EpsilonTensor,
    LineEnd,
    Metric,
    PassedFunction,
    SpinLine,
    Structure,
)

VECTORS = ("k", "p")
WRITTEN = {
    "1": (),
    "f(2*(a+b),g(x,y))*h()": (PassedFunction("f", ("2*(a+b)", "g(x,y)")), PassedFunction("h", ())),
    "e_(k,p,mu,N1_?)*d_(nu,rho)*k(al)": (
        EpsilonTensor(("k", "p", "mu", "N1_?")),
        Metric("nu", "rho"),
        Component("k", "al"),
    ),
    "ubar_(1,k+p,2*m)*g_(1,mu,k)*g7_(1)*v_(1,p,0)*gi_(2)*g5_(3)": (
        SpinLine(1, LineEnd("ubar_", "k+p", "2*m"), ("mu", "k"), "g7_", LineEnd("v_", "p", "0")),
        SpinLine(2),
        SpinLine(3, chirality="g5_"),
    ),
}


@pytest.mark.parametrize(("text", "factors"), WRITTEN.items())
def test_text_and_factors_give_each_other(text, factors):
    assert Structure(text).factors(VECTORS) == factors
    assert str(Structure.of(factors)) == text
    assert pickle.loads(pickle.dumps(Structure(text))).factors(VECTORS) == factors


def test_the_vectors_tell_a_component_from_a_function():
    assert Structure("k(mu)").factors(VECTORS) == (Component("k", "mu"),)
    assert Structure("k(mu)").factors(()) == (PassedFunction("k", ("mu",)),)


def test_calls_keep_the_spelling_of_a_stored_result():
    structure = Structure("g_(1,mu)*g_(1,nu)")
    assert Structure.of(structure.calls) == "g_(1,mu)*g_(1,nu)"
    assert Structure.of(structure.factors(())) == "g_(1,mu,nu)"


@pytest.mark.parametrize("text", ["g_()", "g5_(1)*g_(1,mu)", "d_(mu)", "f(x", "2*f(x)", ""])
def test_ill_formed_text_is_refused(text):
    with pytest.raises(ValueError, match=r"spin line|takes 2 names|unbalanced|not of the form"):
        Structure(text).factors(VECTORS)


def test_the_public_interface_gives_plain_strings():
    result = Result(Layers(Header(indices=("mu", "nu")), {}, (), (("a", {"d_(mu,nu)": "2", "1": "3"}),)))
    assert [type(key) for key in (*result.structures(), *evaluate(result)["a"])] == [str] * 4
