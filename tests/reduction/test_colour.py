"""SU(N) colour against textbook values, and against explicit generators."""

from itertools import permutations
from random import Random

import numpy as np
import pytest
from sympy import Rational, cancel, symbols

from pyform_reduce import InputError, Job, SchemeWarning, reduce
from pyform_reduce.cli import main
from pyform_reduce.core.structure import Structure
from pyform_reduce.reduction.colour import fierz, small_n
from pyform_reduce.reduction.colour.products import numbered

N, CA, CF, TF, x = symbols("N CA CF TF x")


def colour(*factors, n="N", **options):
    """The sum of the factors, each in an amplitude of its own. The UV pole of their integral is 1."""
    job = Job({f"part{k}": f"({factor})*prop(q,1)" for k, factor in enumerate(factors)}, colour=n)
    result = reduce(job, sum=True, uv=True, workers=1, cache=False, **options)
    return {str(structure): result.coefficient(structure=structure) for structure in result.structures()}


def assert_equal(found, expected):
    assert found.keys() == expected.keys()
    assert all(cancel(found[key] - expected[key]) == 0 for key in found), found


@pytest.mark.parametrize(
    ("factor", "expected"),
    [
        ("T_(a,i,j)*T_(b,j,i)", {"dA_(a,b)": Rational(1, 2)}),
        ("T_(a,i,k)*T_(a,k,j)", {"dF_(i,j)": (N**2 - 1) / (2 * N)}),
        ("T_(a)*T_(b)*T_(a)", {"T_(b)": -1 / (2 * N)}),
        ("T_(a)*T_(a)", {"1": (N**2 - 1) / (2 * N)}),
        ("T_(a,i,j)*T_(a,k,l)", {"dF_(i,l)*dF_(j,k)": Rational(1, 2), "dF_(i,j)*dF_(k,l)": -1 / (2 * N)}),
        ("f_(a,r,s)*f_(b,r,t)*f_(c,s,t)", {"f_(a,b,c)": N / 2}),
        ("dsym_(a,b,c)*dsym_(e,b,c)", {"dA_(a,e)": (N**2 - 4) / N}),
        ("dA_(a,a)+x*dF_(i,i)", {"1": N**2 - 1 + x * N}),
        ("tr_(a,b,c,a,b,c)", {"1": (N**4 - 1) / (8 * N**2)}),
        ("f_(a,b,r)*f_(r,c,s)+f_(b,c,r)*f_(r,a,s)+f_(c,a,r)*f_(r,b,s)", {}),
    ],
)
def test_textbook_values(factor, expected):
    assert_equal(colour(factor), expected)


def generators(n):
    """The generalised Gell-Mann matrices over 2."""
    found = []
    for j in range(1, n):
        found.append(np.diag([1] * j + [-j] + [0] * (n - j - 1)) / np.sqrt(2 * j * (j + 1)))
        for k in range(j):
            unit = np.zeros((n, n))
            unit[k, j] = 0.5
            found += [unit + unit.T, 1j * (unit.T - unit)]
    return np.array(found)


def explicit(text, n, indices):
    """A product of calls with one-letter indices, as an array."""
    t = generators(n)
    three = np.einsum("aij,bjk,cki->abc", t, t, t)
    fixed = {"f_": 4 * three.imag, "dsym_": 4 * three.real, "dA_": np.eye(len(t)), "dF_": np.eye(n)}
    calls, arrays = Structure(text).calls, []
    for call in calls:
        chain = np.eye(n)
        for _ in range({"T_": len(call.arguments) - 2, "tr_": len(call.arguments)}.get(call.name, 0)):
            chain = np.einsum("...ij,ajk->...aik", chain, t)
        arrays.append(np.einsum("...ii", chain) if call.name == "tr_" else fixed.get(call.name, chain))
    subscripts = ",".join("".join(call.arguments) for call in calls)
    return np.einsum(f"{subscripts}->{indices}", *arrays, optimize=True) if calls else 1


@pytest.mark.parametrize("n", [2, 3, 4])
@pytest.mark.parametrize(
    ("factor", "indices"),
    [
        ("f_(a,r,s)*f_(b,s,t)*f_(c,t,u)*dsym_(e,u,r)", "abce"),
        ("tr_(a,r,b,c)*tr_(e,r,s,s)", "abce"),
        ("tr_(a,r,b,r)*tr_(c,e,s)*dA_(s,g)", "abceg"),
        ("T_(r,a,b,r,i,j)", "abij"),
        ("T_(c,r,b,i,j)*tr_(a,r,e)", "abceij"),
        ("T_(b,r,i,m)*dF_(j,m)*T_(r,a,s,s,k,l)", "abijkl"),
        ("T_(b,i,j)*T_(a,k,l)", "abijkl"),
    ],
)
def test_against_explicit_generators(factor, indices, n):
    found = sum(complex(value) * explicit(structure, n, indices) for structure, value in colour(factor, n=n).items())
    assert np.allclose(found, explicit(factor, n, indices))


def test_relations_of_su2():
    assert colour("dsym_(a,b,c)", n=2) == {}
    assert colour("T_(a)*T_(b)", "-dA_(a,b)/4-i_/2*f_(a,b,c)*T_(c)", n=2) == {}
    assert colour("f_(a,b,r)*f_(c,e,r)", "dA_(a,e)*dA_(b,c)-dA_(a,c)*dA_(b,e)", n=2) == {}


def test_relations_of_su3_hold_there_only():
    """A. J. Macfarlane, A. Sudbery and P. H. Weisz, Commun. Math. Phys. 11 (1968) 77."""
    ddd = "dsym_(a,b,r)*dsym_(c,e,r)+dsym_(a,c,r)*dsym_(b,e,r)+dsym_(a,e,r)*dsym_(b,c,r)"
    deltas = "-(dA_(a,b)*dA_(c,e)+dA_(a,c)*dA_(b,e)+dA_(a,e)*dA_(b,c))/3"
    assert colour(ddd, deltas, n=3) == {}
    assert colour(ddd, deltas, n=4) != {}
    chains = [f"T_({','.join(order)},i,j)" for order in permutations("abc")]
    lower = "-(dA_(a,b)*T_(c,i,j)+dA_(a,c)*T_(b,i,j)+dA_(b,c)*T_(a,i,j)+dsym_(a,b,c)*dF_(j,i))/2"
    assert colour(*chains, lower, n=3) == {}


@pytest.mark.parametrize(("n", "gluons", "count"), [(2, 4, 3), (2, 5, 6), (3, 4, 8), (3, 5, 32), (4, 5, 43)])
def test_as_many_independent_structures_as_singlets(n, gluons, count):
    relations = small_n._relations(gluons, 0, n)
    assert len({element for combination in relations.values() for element in combination}) == count


def test_too_many_indices_for_the_relations_warn():
    with pytest.warns(SchemeWarning, match="only for N = 3"):
        assert colour("tr_(a,b,c,e,g,h,k,l,m,n,o,r,s,t)", n=3) == {"tr_(a,b,c,e,g,h,k,l,m,n,o,r,s,t)": 1}


def test_products_that_differ_in_names_and_order_are_one():
    texts = set()
    for seed in range(10):
        random = Random(seed)
        a, b, c, r, s, t, i, j = random.sample("abcefghijklmn", 8)
        calls = [f"f_({a},{r},{s})", f"f_({b},{s},{t})", f"T_({t},{r},{i},{j})", f"dA_({c},z)"]
        texts.add(numbered(Structure("*".join(random.sample(calls, 4))).calls).text)
    assert len(texts) == 1


def test_form_reduces_a_product_once(monkeypatch):
    expected = colour("f_(a,r,s)*f_(b,r,s)")
    monkeypatch.setattr(fierz, "_from_form", None)
    assert colour("f_(b,u,w)*f_(a,u,w)") == expected


def test_long_products_are_no_ordered_functions():
    deltas = "*".join(f"dF_(i{k},i{k + 1})" for k in range(250))
    assert colour(deltas) == {"dF_(i0,i250)": 1}


@pytest.mark.parametrize(
    ("factor", "expected"),
    [
        ("T_(a,a,i,j)", {"dF_(i,j)": CF}),
        ("T_(a,b,a,i,j)", {"T_(b,i,j)": CF - CA / 2}),
        ("f_(a,r,s)*f_(b,r,s)+x*tr_(a,b)", {"dA_(a,b)": CA + x * TF}),
        ("tr_(a,a)", {"1": CA * CF}),
        ("T_(a,a,b,b,i,j)", {"dF_(i,j)": CF**2}),
        ("x*(N^2-1)/(2*N)*T_(a,i,j)", {"T_(a,i,j)": x * CF}),
        ("f_(a,r,s)*f_(a,r,s)/(N^2-1)", {"1": CA}),
        ("1/((3*N^2+5)*(2*x+7))", {"1": 1 / ((3 * CA**2 + 5) * (2 * x + 7))}),
        ("N^3/(N^2-1)", {"1": CA + CA / (CA**2 - 1)}),
    ],
)
def test_casimirs(factor, expected):
    assert_equal(colour(factor, casimirs=True), expected)


def test_sums_cancel_in_casimirs():
    assert colour("tr_(a,b)", "-dA_(a,b)/2", casimirs=True) == {}
    assert colour("T_(b,c,a,b,c,i,j)", "-T_(a,i,j)/4", "-T_(a,i,j)/(4*N^2)", casimirs=True) == {}
    assert colour("tr_(a,b,a,b)/(N^2-1)/N", "1/(N-1)-1/(N+1)-2/(N^2-1)+1/(4*N^2)", casimirs=True) == {}


@pytest.mark.parametrize(
    ("factor", "options", "message"),
    [
        ("T_(a,i,k)*T_(b,j,k)", {}, "two rows or two columns"),
        ("T_(a,k,i)*dF_(k,l)*T_(b,l,j)", {}, "two rows or two columns"),
        ("T_(a)*T_(a,i,j)", {}, "joins an open matrix"),
        ("dA_(a,a)", {"casimirs": True, "n": 3}, "needs a symbol for N"),
        ("x", {"casimirs": True, "n": None}, "needs the colour algebra"),
        ("x", {"casimirs": True, "n": "CA"}, "CA"),
        ("1/(N+x)", {"casimirs": True}, "mixes N with other symbols"),
    ],
)
def test_refusals(factor, options, message):
    with pytest.raises(InputError, match=message):
        colour(factor, **options)


@pytest.mark.parametrize(("key", "message"), [('colour = "N"', "the key colour"), ('gamma5 = "bmhv"', "bmhv")])
def test_emit_form_is_refused(key, message, tmp_path, capsys):
    job = tmp_path / "job.toml"
    job.write_text(f'{key}\n[amplitudes]\none = "dA_(a,a)*prop(q,1)"\n')
    assert main(["reduce", str(job), "--emit-form", str(tmp_path / "program")]) == 2
    assert message in capsys.readouterr().err
