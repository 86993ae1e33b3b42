"""SymPy's symbols become names. What a name cannot tell about them is refused where it would change the value."""

import pytest
import sympy

from pyform_reduce import InputError, Job
from pyform_reduce.reading.notations.from_sympy import sympy_text

A, B = sympy.symbols("A B", commutative=False)
T = sympy.Function("T", commutative=False)
x = sympy.Symbol("x")


@pytest.mark.parametrize("amplitude", [A * B - B * A, (A + B) ** 2, A * T(1) - T(1) * A])
def test_symbols_that_would_lose_their_order_are_refused(amplitude):
    with pytest.raises(InputError, match="A would lose its place"):
        Job({"a": amplitude})


@pytest.mark.parametrize("amplitude", [sympy.Dummy("x") - x, sympy.Dummy("x") - sympy.Dummy("x")])
def test_a_dummy_that_shares_its_name_is_refused(amplitude):
    with pytest.raises(InputError, match="both named x"):
        Job({"a": amplitude})


@pytest.mark.parametrize(
    ("amplitude", "text"), [(x * A, "(x*A)"), (T(1) * T(2), "(T(1)*T(2))"), (sympy.Dummy("y"), "y")]
)
def test_what_loses_nothing_is_read(amplitude, text):
    assert sympy_text(amplitude) == text
