"""Results on a basis: what is spanned, what is left over, what is refused, and singular points."""

import mpmath
import pytest
from sympy import I, cancel, symbols

from pyform_reduce import A0, InputError, InputWarning, Job, SingularPointError, evaluate, reduce

a, b, d, m, s = symbols("a b d m s")

POLARISATION = "-g_(1,mu)*(g_(1,q)+m)*g_(1,nu)*(g_(1,q+p)+m)*prop(q,m^2)*prop(q+p,m^2)"
TRANSVERSE, PP = "(s*d_(mu,nu) - p(mu)*p(nu))", "p(mu)*p(nu)"
CURRENT = "ubar_(1,p2,m)*g_(1,mu)*{}u_(1,p1,m)"


def two_point(amplitude, basis, **keys):
    keys = {"vectors": ["p"], "indices": ["mu", "nu", "rho"], "products": {"p.p": "s"}, **keys}
    return Job({"A": amplitude}, basis=basis, traces=[1] if "g_(" in amplitude else [], **keys)


def vertex(amplitude, basis):
    products = {"p1.p1": "m^2", "p2.p2": "m^2"}
    return Job({"A": amplitude}, vectors=["p1", "p2"], indices=["mu"], products=products, basis=basis)


def assert_coefficients(job, expected, **options):
    result = reduce(job, workers=1, **options)
    found = {structure: result.coefficient(structure=structure) for structure in result.structures()}
    assert list(found) == list(expected)
    assert [cancel(found[key] - expected[key]) for key in found] == [0] * len(found)


@pytest.mark.parametrize("coefficients", ["auto", "explicit", "layered"])
def test_what_is_not_spanned_is_left_over(coefficients):
    job = two_point(f"a*{TRANSVERSE} + b*d_(mu,nu)", {"T": f"i_*{TRANSVERSE}"})
    assert_coefficients(job, {"T": -I * a, "d_(mu,nu)": b}, coefficients=coefficients)


def test_a_pauli_term_alone_leaves_the_current():
    pauli = "i_*ubar_(1,p2,m)*sigma_(1,mu,p2-p1)*u_(1,p1,m)/(2*m)"
    job = vertex(f"a*{CURRENT.format('')} + b*{pauli}", {"F2": pauli})
    assert_coefficients(job, {"F2": b, CURRENT.format(""): a})


def test_elements_take_the_chirality_convention_of_the_result():
    right, left, axial = (CURRENT.format(f"{matrix}(1)*") for matrix in ("g6_", "g7_", "g5_"))
    assert_coefficients(vertex(f"a*{right}", {"V": CURRENT.format(""), "Ax": axial}), {"V": a, "Ax": a})
    assert_coefficients(vertex(f"a*{axial}", {"R": right, "L": left}), {"R": a / 2, "L": -a / 2})


def test_functions_and_colour_stay_beside_the_name():
    job = two_point(f"a*f(x)*T_(c,i,k)*T_(e,k,i)*{TRANSVERSE}", {"T": TRANSVERSE}, colour="N")
    assert_coefficients(job, {"dA_(c,e)*f(x)*T": a / 2})


def test_an_element_with_colour_spans_only_that_colour():
    amplitude = f"(a*f_(c,g,h)*f_(e,g,h) + b*f_(c,e,g)*T_(g))*{PP}"
    result = reduce(two_point(amplitude, {"L": f"dA_(c,e)*{PP}"}, colour=3), workers=1)
    assert result.coefficient(structure="L") == 3 * a
    assert ["L" in structure for structure in result.structures()].count(True) == 1


def test_a_root_in_an_element_is_divided_out():
    basis = {"T": f"{TRANSVERSE}/sqrt(2)"}
    assert_coefficients(two_point(f"a*sqrt(2)*{TRANSVERSE}", basis), {"T": 2 * a})
    assert list(reduce(two_point(f"a*{TRANSVERSE}", basis), workers=1).structures()) == ["sqrt(2)*T"]


def test_elements_may_hold_polarisations():
    keys = {"vectors": ["p", "e1", "e2"], "polarisations": ["e1", "e2"]}
    job = two_point("a*(s*e1.e2 - e1.p*e2.p) + b*e1.e2", {"T": "s*e1.e2 - e1.p*e2.p", "G": "e1.e2"}, **keys)
    assert_coefficients(job, {"T": a, "G": b})


def test_a_symbol_of_the_basis_is_not_taken_for_a_label():
    job = two_point(POLARISATION, {"T": f"{TRANSVERSE}/(x1*M1)"})
    result = reduce(job, coefficients="layered", workers=1)
    values = evaluate(result, {"m": 1, "s": -1, "x1": 2, "M1": 3})
    assert complex(values["A"]["T"][-1]) == pytest.approx(-8)


@pytest.mark.parametrize(
    ("basis", "message"),
    [
        ({"G": "d_(mu,nu)", "X": "d_(mu,rho)*p(nu)", "L": PP, "T": TRANSVERSE}, "T is a combination of G, L;"),
        ({"G": "d_(mu,nu)", "Z": f"(p.p - s)*{PP}"}, "element Z is zero"),
        ({"B": "d_(mu,nu)*prop(q,m^2)"}, r"\bB\b"),
    ],
)
def test_a_bad_basis_is_refused_by_name(basis, message):
    with pytest.raises(InputError, match=message):
        reduce(two_point(POLARISATION, basis), workers=1)


def test_gordons_identity_makes_a_basis_dependent():
    basis = {"V": CURRENT.format(""), "S": "(p1+p2)(mu)*ubar_(1,p2,m)*u_(1,p1,m)"}
    basis["P"] = "ubar_(1,p2,m)*sigma_(1,mu,p2-p1)*u_(1,p1,m)"
    with pytest.raises(InputError, match="P is a combination of V, S"):
        reduce(vertex(CURRENT.format(""), basis), workers=1)


def test_an_element_with_d_in_each_stage():
    """A0/d = A0/4 + ep A0/8 + ..., and ep A0 = m^2."""
    job = two_point("d_(mu,nu)*(prop(q,m^2) + a)", {"G": "d_(mu,nu)*d_(rho,rho)"}, loop_free="keep")
    assert_coefficients(job, {"G": (A0(m**2) + a) / d})
    assert_coefficients(job, {"G": (A0(m**2) + a) / 4 + m**2 / 8}, limit=True)
    assert_coefficients(job, {"G": m**2 / 4}, uv=True)


@pytest.mark.parametrize(
    "loop", ["prop(q,m^2)*prop(q+p,1)/(d-4)", "q.q*prop(q,0)*prop(q+p,m^2)", "prop(q,0)*prop(q+k,0)*prop(q+p,0)"]
)
def test_the_limit_with_an_evanescent_element_is_that_of_the_exact_result(loop):
    three = "g_(1,mu,nu,rho)*g_(2,mu,nu,rho)"
    basis = {"Q": "g_(1,mu)*g_(2,mu)", "Ev": f"{three} - (16 - 2*(4-d) + (4-d)^2)*g_(1,mu)*g_(2,mu)"}
    keys = {"vectors": ["p", "k"], "indices": ["mu", "nu", "rho"], "products": {"p.p": "s", "k.k": 0, "(p-k)^2": 0}}
    job = Job({"A": f"{three}*{loop}"}, basis=basis, **keys)
    point = {"s": -3, "m": 2} if "m^2" in loop else {"s": -3}
    exact, limit = (evaluate(reduce(job, limit=chosen, workers=1), point)["A"] for chosen in (False, True))
    for order in (-2, -1, 0):
        assert complex(limit["Q"].get(order, 0)) == pytest.approx(complex(exact["Q"].get(order, 0)), rel=1e-14)


@pytest.mark.parametrize(
    ("element", "options", "message"),
    [
        ("(d-4)*d_(mu,nu)", {"limit": True}, "degenerates at d = 4, so that the coefficient of G"),
        ("(d-4)*d_(mu,nu)", {"uv": True}, "degenerates at d = 4"),
        ("d*d_(mu,nu)", {"limit": True, "identities": True}, "element G: it depends on d"),
        (f"d_(mu,nu) + N*{PP}", {"casimirs": True}, "element G: its terms differ by CA"),
    ],
)
def test_an_element_that_the_options_cannot_keep_is_refused(element, options, message):
    with pytest.raises(InputError, match=message):
        reduce(two_point("d_(mu,nu)*prop(q,m^2)", {"G": element}, colour="N"), workers=1, **options)


def test_a_basis_goes_through_the_identities_with_the_result():
    """Chisholm's identity gives 16 for two left-handed lines."""
    left = "g_(1,{0})*g7_(1)*g_(2,{0})*g7_(2)"
    indices = ["mu", "nu", "rho"]
    job = Job({"A": "a*" + left.format("mu")}, indices=indices, basis={"Three": left.format("mu,nu,rho")})
    assert_coefficients(job, {"Three": a / 16}, limit=True, identities=True)
    dependent = Job(job.amplitudes, indices=indices, basis={**job.basis, "One": left.format("mu")})
    with pytest.raises(InputError, match="One is a combination of Three"):
        reduce(dependent, limit=True, identities=True, workers=1)


def test_what_a_four_dimensional_element_leaves_has_a_hat():
    job = Job({"A": "a*g_(1,mu)"}, indices=["mu"], basis={"V": "g_(1,bar_(mu))"}, gamma5="bmhv")
    assert_coefficients(job, {"V": a, "g_(1,hat_(mu))": a})


def test_a_basis_that_spans_nothing_is_warned_of():
    with pytest.warns(InputWarning, match="no element of the basis occurs"):
        reduce(two_point(PP, {"G": "d_(mu,rho)"}), workers=1)


@pytest.mark.parametrize("basis", [{"T": TRANSVERSE}, {"L": PP, "T": TRANSVERSE}])
def test_the_vacuum_polarisation_at_zero_where_the_basis_degenerates(basis):
    """Pi(0) = -4/3 (1/ep - log(m^2)), though T is -p(mu)*p(nu) there."""
    values = evaluate(two_point(POLARISATION, basis), {"m": 2, "s": 0})["A"]
    assert list(values) == ["T"]
    assert [complex(values["T"][k]) for k in (-1, 0)] == pytest.approx([-4 / 3, complex(4 * mpmath.log(4) / 3)])


def test_polarisations_stay_in_the_basis_at_a_singular_point():
    amplitude = POLARISATION.replace("mu", "e1").replace("nu", "e2")
    keys = {"vectors": ["p", "e1", "e2"], "polarisations": ["e1", "e2"]}
    job = two_point(amplitude, {"T": "s*e1.e2 - e1.p*e2.p", "G": "e1.e2"}, **keys)
    point = {"m": 1, "p": [1, 0, 0, 1], "e1": [1, 2, 0, 0], "e2": [0, 1, 0, 3]}
    values = evaluate(job, point)["A"]
    assert complex(values["T"][-1]) == pytest.approx(-4 / 3)


def test_a_form_factor_that_needs_a_derivative_is_refused():
    job = two_point(POLARISATION, {"G": "s*d_(mu,nu)", "L": PP})
    with pytest.raises(SingularPointError, match=r"basis degenerates.*coefficient of G"):
        evaluate(job, {"m": 2, "s": 0})
