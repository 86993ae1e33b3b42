"""Trees and counterterms. The tests of FORM, Mathics3 and the libraries have the same cases."""

import runpy
from dataclasses import replace
from math import pi

import numpy
import pytest
import sympy
from export.compiled import compiled
from numpy.testing import assert_allclose
from results.samples import COUNTERTERM, TREE

from pyform_reduce.api.result import Result

d, ep, s = sympy.symbols("d ep s")
LAYERED = replace(
    COUNTERTERM, definitions=(("x1", "3/ep+s"), ("x2", "(d-3)*M1+x1/ep")), amplitudes=(("a", {"1": "x2+i_*pi_"}),)
)
POLES = 3 / ep**2 + s / ep + sympy.I * sympy.pi


@pytest.mark.parametrize(
    ("layers", "wanted"), [(TREE, 3 * sympy.I * sympy.pi * s / (d - 2) + 1), (COUNTERTERM, POLES), (LAYERED, POLES)]
)
def test_sympy_json_and_simplify(tmp_path, layers, wanted):
    Result(layers).save(tmp_path / "result.json")
    for result in (Result.load(tmp_path / "result.json"), Result(layers).simplify()):
        for found in (result.coefficient(1), result.to_sympy().subs(dict.fromkeys(result.masters, 0))):
            assert sympy.cancel((found - wanted).subs(d, 4 - 2 * ep)) == 0


def test_text_and_latex():
    assert str(Result(TREE)) == "tree = 3*i_*pi_*s/(d-2) + 1"
    assert str(Result(COUNTERTERM)) == "a = (d-3)*B0(s,m^2,m^2) + 3/ep^2 + s/ep + i_*pi_"
    assert r"\frac{3\,\mathrm{i}\,\pi\,s}{d - 2} + 1" in Result(TREE).export("latex")
    document = Result(COUNTERTERM).export("latex")
    assert all(t in document for t in (r"\frac{3}{\varepsilon^{2}}", r"\frac{s}{\varepsilon}", r"+ \mathrm{i}\,\pi"))


# (1 - 2 ep) (1/ep + 7) + 3/ep^2 + 5/ep + i pi, from ep^-4
@pytest.mark.parametrize("language", ["c", "fortran", "numpy"])
@pytest.mark.parametrize(
    ("layers", "point", "masters", "wanted"),
    [
        (TREE, {"s": 5}, [], [0, 0, 7.5j * pi + 1]),
        (LAYERED, {"m": 1, "s": 5}, [[0, 1, 7, 11, 13]], [0, 0, 3, 6, 5 + 1j * pi]),
    ],
    ids=["tree", "counterterm"],
)
def test_generated_code(tmp_path, language, layers, point, masters, wanted):
    if language == "numpy":
        Result(layers).save(tmp_path / "module.py", "numpy")
        module = runpy.run_path(tmp_path / "module.py")
        coefficients, amplitudes = module["coefficients"](point), module["amplitudes"](point, masters)
    else:
        run = compiled(tmp_path, Result(layers), language)
        _, (_, coefficients), (_, amplitudes) = run(*point.values(), *numpy.ravel(masters))
    assert_allclose(numpy.ravel(amplitudes), wanted)
    of_one = [3, 5, 1j * pi, 0, 0] if masters else [wanted[-1], 0, 0]
    assert_allclose(numpy.ravel(coefficients)[-len(of_one) :], of_one)
