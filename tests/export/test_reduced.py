"""Real reductions, through the exports, against exact values and against the integrals' own series."""

from fractions import Fraction
from pathlib import Path

import numpy
import pytest
from export import oracle
from export.compiled import compiled
from numpy.testing import assert_allclose

from pyform_reduce import Job, Result, reduce
from pyform_reduce.api.result import layers_of
from pyform_reduce.codegen.plan import plan

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("limit", [False, True])
def test_generated_code_keeps_the_rational_term(limit):
    """The quark form factor at s = -mu^2 is -2/ep^2 - 3/ep - 8 in units of r_Gamma."""
    function = reduce(Job.load(ROOT / "examples/quark_form_factor.toml"), limit=limit, cache=False).to_numpy()
    known = {"B0": [0, 1, 2, 4], "C0": [-1, 0, 0, 0]}  # 1/(ep (1 - 2 ep)) and 1/(s ep^2)
    masters = [known[name[:2]][: 3 + function.depth] for name in function.masters]
    assert_allclose(function.amplitudes({"s": -1}, masters)[0, -3:], [-2, -3, -8])


@pytest.mark.parametrize(
    ("job", "language"),
    [
        ("triangle", "c"),
        pytest.param("box_rank4", "fortran", marks=pytest.mark.slow),
        pytest.param("pentagon_rank3", "c", marks=pytest.mark.slow),
    ],
)
def test_compiled_tensor_integrals_give_the_exact_values(tmp_path, job, language):
    triangle = Job({"tensor": "q(mu)*q(nu)*prop(q,a)*prop(q+k1,b)*prop(q+k2,0)"})
    job = triangle if job == "triangle" else Job.load(ROOT / f"benchmarks/jobs/{job}.toml")
    result = reduce(job, coefficients="layered", cache=False)
    planned = plan(layers_of(result))
    point = {name: Fraction(n * n % 17 + 2 * n + 1, 8) for n, name in enumerate(planned.inputs)}
    orders = range(-2, planned.depth + 1)
    masters = [[(k * k % 7 + n + 3) * (n >= -pole) for n in orders] for k, pole in enumerate(planned.poles)]
    status, found = compiled(tmp_path, result, language)(*point.values(), *numpy.ravel(masters))[2]
    wanted = oracle.amplitudes(layers_of(result), point, masters, planned.depth)
    assert status == 0
    for name, structure, row in planned.entries:
        assert_allclose(found.reshape(planned.rows, -1)[row], wanted[name, structure], rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize("stage", [{}, {"limit": True}, {"uv": True}, {"pv": True}], ids=str)
def test_what_reduce_writes_loads_again(tmp_path, stage):
    amplitude = "T(a,mu,f(2*m_t^-1))*ubar_(1,p,m_t)*g_(1,al)*g_(1,q)*g7_(1)*g_(2,al)*q(mu)*prop(q,λ)^2*prop(q+p,0)"
    job = Job(
        {"a": amplitude}, vectors=["p", "k"], indices=["mu", "al"], products={"p.p": "m_t^2"}, substitutions={"k": "-p"}
    )
    result = reduce(job, cache=False, **stage)
    result.save(tmp_path / "result.json")
    assert Result.load(tmp_path / "result.json").to_sympy() == result.to_sympy() != 0
