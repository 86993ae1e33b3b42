"""Generated C, Fortran and NumPy against exact values."""

import runpy
from dataclasses import replace
from fractions import Fraction

import numpy
import pytest
from export import oracle
from export.compiled import compiled
from numpy.testing import assert_allclose
from results.samples import EXPLICIT, LAYERED, drawn

from pyform_reduce.api.result import Result
from pyform_reduce.codegen.plan import plan
from pyform_reduce.core.model import Header, Layers
from pyform_reduce.errors import InputError

POINT = {"m": Fraction(3, 4), "s": Fraction(-5, 7), "k1.k2": Fraction(2, 3)}
POLES = [1, 1, 0, 2]
LANGUAGES = pytest.mark.parametrize("language", ["c", "fortran"])


def masters(depth):
    return [[(3 * k + 2 * n - 6 or 5) * (n >= 2 - pole) for n in range(3 + depth)] for k, pole in enumerate(POLES)]


def expected(layers, depth):
    coefficients = oracle.coefficients(layers, POINT, POLES, depth)
    return [*coefficients.values()], [*oracle.amplitudes(layers, POINT, masters(depth), depth).values()]


def single(text, definitions=()):
    return Layers(Header(), {"M1": EXPLICIT.masters["M2"]}, definitions, (("a", {"1": text}),))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("outputs", [1, 8], ids=["reverse", "forward"])
def test_numpy_gives_the_exact_series(seed, outputs):
    layers = drawn(seed, poles=seed % 2, outputs=outputs)
    function = Result(layers).to_numpy()
    point = {name: float(value) for name, value in POINT.items()}
    coefficients, amplitudes = expected(layers, function.depth)
    assert_allclose(function(point), coefficients, rtol=1e-10)
    assert_allclose(function.amplitudes(point, masters(function.depth)), amplitudes, rtol=1e-10)


@LANGUAGES
@pytest.mark.parametrize("depth", [0, 1])
def test_compiled_code_gives_the_exact_series(tmp_path, language, depth):
    layers = drawn(3, poles=depth, outputs=3)
    run = compiled(tmp_path, Result(layers), language)
    lines = run(*POINT.values(), *numpy.ravel(masters(depth)))
    m2, s = 9 / 16, -5 / 7
    arguments = [[m2, 0, 0, 0, 0, 0], [s, m2, m2, 0, 0, 0], [0, 0, s, m2, m2, m2], [0, 0, s, 0, 0, 0]]
    for (status, found), wanted in zip(lines, [arguments, *expected(layers, depth)], strict=True):
        assert status == 0
        assert_allclose(found, numpy.ravel(wanted), rtol=1e-10)


@LANGUAGES
def test_complex_inputs_and_statuses(tmp_path, language):
    layers = single("M1/(s-4*m^2)+pi_")
    run = compiled(tmp_path, Result(layers), language, "-DPYFORM_COMPLEX")
    status, found = run(1 - 1j, 2, 0, 1, 3j)[2]
    assert status == 0
    assert_allclose(found, [0, 1 / (2 + 8j), 3j / (2 + 8j) + numpy.pi])
    assert [status for status, _ in run(1, 4, 0, 1, 3)] == [0, 1, 1]
    assert run(1, 2, 1, 1, 3)[2][0] == 2


@LANGUAGES
def test_awkward_names_and_the_imaginary_unit(tmp_path, language):
    run = compiled(tmp_path, Result(LAYERED), language)
    assert plan(LAYERED).inputs == ("B0", "E", "lambda", "m_t", "Λ", "k_1.p", "p.p")
    status, found = run(1, 2, 3, 2, 5, 1, 7, *[0] * 6)[1]
    # x1 = 2, and the first row is x4 = ((2 + 5 ep)/4 M1 - (1 - 2 ep)/3 M2 + 1/2)/2 + i M1
    assert status == 0
    assert_allclose(found[:9], [1 / 4 + 1j, 5 / 8, 0, -1 / 6, 1 / 3, 0, 1 / 4, 0, 0])


@LANGUAGES
def test_a_result_with_no_input_and_no_master(tmp_path, language):
    layers = Layers(Header(stage="uv"), {}, (), (("pole", {"1": "-4/3"}), ("zero", {})))
    assert_allclose(compiled(tmp_path, Result(layers), language)()[2][1], [0, 0, -4 / 3, 0, 0, 0])


def test_poles_that_cancel_ask_for_no_higher_orders():
    function = Result(single("(x1*(d-2)-2*x1)*s", (("x1", "M1/(d-4)^6*(d-4)^5"),))).to_numpy()
    assert function.depth == 0
    assert_allclose(function({"m": 1, "s": 3})[0, 0], [3, 0, 0])


def test_a_deep_cancellation_lengthens_the_series():
    function = Result(single("(1/(1-ep)-1-ep-ep^2-ep^3-ep^4)/ep^5*M1")).to_numpy()
    assert_allclose(function({"m": 1, "s": 3})[0, 0], [1, 1, 0])


def test_equal_values_are_computed_once_however_they_are_written():
    layers = replace(EXPLICIT, amplitudes=(("a", {"f(1)": "(s+m)^2*M3", "f(2)": "(m^2+2*m*s+s^2)*M3"}),))
    assert len(set(plan(layers).coefficients.values())) == 1


def test_numpy_takes_arrays_of_any_shape_and_length(tmp_path):
    result = Result(single("M1*m/s"))
    result.save(tmp_path / "module.py", "numpy")
    m, s = numpy.arange(1, 4).reshape(3, 1), numpy.linspace(1, 2, 5000)
    for function in (result.to_numpy(), runpy.run_path(tmp_path / "module.py")["coefficients"]):
        assert_allclose(function({"m": m, "s": s})[0, 0, 0], m / s)
    assert_allclose(result.to_numpy().arguments({"m": 2j, "s": s})[0, 1], -4)


def test_numpy_names_what_is_wrong():
    function = Result(single("M1*m/s")).to_numpy()
    with pytest.raises(InputError, match="no value for s"):
        function({"m": 1})
    with pytest.raises(InputError, match=r"B0\(s,m\^2,m\^2\) has a higher pole"):
        function.amplitudes({"m": 1, "s": 1}, [[1, 1, 1]])
    with pytest.raises(InputError, match="3 orders"):
        function.amplitudes({"m": 1, "s": 1}, [[1]])
    with pytest.warns(RuntimeWarning):
        assert not numpy.isfinite(function({"m": 0, "s": 0})[0, 0, 0])


@pytest.mark.parametrize(
    ("text", "message"), [("M1/(s-s)", "divides by zero"), ("10^400*M1", "range of double"), ("M1/10^400", "range")]
)
def test_what_has_no_double_precision_value_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        Result(single(text)).export("c")


def test_the_prefix_is_checked():
    assert "int box_amplitudes(" in Result(EXPLICIT).export("c", prefix="box")
    with pytest.raises(InputError, match="prefix"):
        Result(EXPLICIT).export("c", prefix="a b")
    with pytest.raises(InputError, match="prefix"):
        Result(EXPLICIT).export("latex", prefix="box")
