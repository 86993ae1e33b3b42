"""Colour, BMHV, bases and polarisations against results that were worked out by hand. No reduction runs here."""

import pytest
from checking.test_textbook import job, written

from pyform_reduce import InputError, check

BMHV = {"gamma5": "bmhv"}
TILTED = {"gamma5": "bmhv", "d_dimensional": True}
SHELL = {"products": {"p.p": "m^2", "k.k": "m^2"}}
SU_N = {"colour": "N"}
VECTOR = "ubar_(1,k,m)*g_(1,mu)*u_(1,p,m)"
GORDON = {"F1": VECTOR, "F2": "i_/(2*m)*ubar_(1,k,m)*sigma_(1,mu,k-p)*u_(1,p,m)"}

# A numerator over a tadpole, its structures with their coefficients of A0, and the job's keys.
CASES = {
    "gamma5 commutes with the hatted part": (
        "g5_(1)*g_(1,mu)",
        {"g_(1,mu)*g5_(1)": "-1", "g_(1,hat_(mu))*g5_(1)": "2"},
        BMHV,
    ),
    "a projector": ("g6_(1)*g_(1,mu)", {"g_(1,bar_(mu))*g7_(1)": "1", "g_(1,hat_(mu))*g6_(1)": "1"}, BMHV),
    "gamma5 between summed matrices": ("g_(1,al,5_,al)", {"g5_(1)": "d-8"}, BMHV),
    "hatted matrices summed": ("g_(1,hat_(al),hat_(mu),hat_(al))", {"g_(1,hat_(mu))": "6-d"}, BMHV),
    "hatted q": ("d_(hat_(q),hat_(q))", {"1": "(d-4)/d*a"}, BMHV),
    "hatted q of rank four": ("d_(hat_(q),hat_(q))^2", {"1": "(d-4)*(d-2)/(d*(d+2))*a^2"}, BMHV),
    "barred q with an index": ("d_(bar_(q),mu)*q(nu)", {"d_(mu,nu)": "a/d", "d_(hat_(mu),hat_(nu))": "-a/d"}, BMHV),
    "an anomalous trace": ("g_(1,al,p,k,al,r,w,5_)", {"e_(p,k,r,w)": "4*(d-4)"}, {**BMHV, "traces": [1]}),
    "two e_": ("e_(al,be,la,mu)*e_(al,be,la,nu)", {"d_(bar_(mu),bar_(nu))": "6"}, BMHV),
    "e_ on an open line": ("e_(al,be,la,mu)*g_(1,al,be,la)", {"g_(1,bar_(mu))*g5_(1)": "-6"}, BMHV),
    "a spinor": ("g_(1,p)*g5_(1)*u_(1,p,m)", {"g5_(1)*u_(1,p,m)": "-m"}, {**BMHV, **SHELL}),
    "two lines": (
        "g_(1,5_,al)*g_(2,al)",
        {"g_(1,N1_?)*g5_(1)*g_(2,N1_?)": "-1", "g_(1,hat_(N1_?))*g5_(1)*g_(2,hat_(N1_?))": "2"},
        BMHV,
    ),
    "a vector with a hatted part": ("g_(1,k,5_,k)", {"g5_(1)": "-k.k", "g_(1,k,hat_(k))*g5_(1)": "2"}, TILTED),
    "hatted products": ("g_(1,p,5_,k,5_)", {"1": "-4*p.k", "d_(hat_(p),hat_(k))": "8"}, {**TILTED, "traces": [1]}),
    "normalisation": ("T_(b,i,j)*T_(c,j,i)", {"dA_(b,c)": "1/2"}, SU_N),
    "Fierz": ("T_(b,i,j)*T_(b,l,n)", {"dF_(i,n)*dF_(l,j)": "1/2", "dF_(i,j)*dF_(l,n)": "-1/(2*N)"}, SU_N),
    "commutator": ("f_(b,c,e)*T_(e,i,j)", {"T_(b,c,i,j)": "-i_", "T_(c,b,i,j)": "i_"}, SU_N),
    "trace of three": ("T_(b,i,j)*T_(c,j,l)*T_(e,l,i)", {"dsym_(b,c,e)": "1/4", "f_(b,c,e)": "i_/4"}, SU_N),
    "f as traces": ("f_(b,c,e)", {"tr_(b,c,e)": "-2*i_", "tr_(b,e,c)": "2*i_"}, SU_N),
    "two d": ("dsym_(b,c,e)*dsym_(b,c,h)", {"dA_(e,h)": "(N^2-4)/N"}, SU_N),
    "dimensions": ("dA_(b,b)+x*dF_(i,i)", {"1": "N^2-1+x*N"}, SU_N),
    "three colours": ("f_(b,c,e)*f_(b,c,e)", {"1": "24"}, {"colour": 3}),
    "open matrices": ("T_(b)*T_(c)*T_(b)+x*T_(e)*T_(e)*T_(c)", {"T_(c)": "CF-CA/2+x*CF"}, SU_N),
    "the unit matrix": ("T_(b)*T_(b)", {"1": "TF*(N^2-1)/N"}, SU_N),
    "the order of open matrices": ("T_(b)*T_(c)", {"T_(c)*T_(b)": "1", "f_(b,c,e)*T_(e)": "i_"}, SU_N),
    "four gluons": (
        "f_(b,c1,c2)*f_(c,c2,c3)*f_(e,c3,c4)*f_(h,c4,c1)",
        {
            **dict.fromkeys(["tr_(b,c,e,h)", "tr_(b,h,e,c)"], "N"),
            **dict.fromkeys(["dA_(b,c)*dA_(e,h)", "dA_(b,e)*dA_(c,h)", "dA_(b,h)*dA_(c,e)"], "1/2"),
        },
        SU_N,
    ),
    "polarisations": ("q.r*q.w+r.p*w.k", {"d_(r,w)": "a/d", "d_(r,p)*d_(w,k)": "1"}, {"polarisations": ["r", "w"]}),
    "Gordon": ("(p(mu)+k(mu))*ubar_(1,k,m)*u_(1,p,m)", {"F1": "2*m", "F2": "-2*m"}, {**SHELL, "basis": GORDON}),
    "colour beside a basis": (
        "T_(b,i,j)*(q(mu)*q(nu)+p(mu)*p(nu))",
        {"T_(b,i,j)*PT": "a/d", "T_(b,i,j)*p(mu)*p(nu)": "1+a/(d*p.p)"},
        {**SU_N, "basis": {"PT": "d_(mu,nu)-p(mu)*p(nu)/p.p"}},
    ),
}


def verdict(numerator, structures, keys):
    result = written({"a": {s: f"({c})*A0[a]" for s, c in structures.items()}}, basis=keys.get("basis", {}))
    return bool(check(job({"a": f"({numerator})*prop(q,a)"}, **keys), result))


@pytest.mark.parametrize("name", CASES)
def test_the_right_result_passes_and_no_altered_one(name):
    numerator, structures, keys = CASES[name]
    assert verdict(numerator, structures, keys)
    for structure, coefficient in structures.items():
        assert not verdict(numerator, {**structures, structure: f"-({coefficient})"}, keys)
    assert not verdict(numerator, {structure: f"2*({c})" for structure, c in structures.items()}, keys)


@pytest.mark.parametrize(
    ("numerator", "structures", "keys"),
    [
        ("g5_(1)*g_(1,mu)", {"g_(1,mu)*g5_(1)": "-1"}, BMHV),
        ("g5_(1)*g_(1,p)", {"g_(1,p)*g5_(1)": "-1"}, TILTED),
        ("g_(1,hat_(mu))", {"g_(1,bar_(mu))": "1"}, BMHV),
        ("e_(al,be,la,mu)*e_(al,be,la,nu)", {"d_(mu,nu)": "(d-1)*(d-2)*(d-3)"}, BMHV),
        ("d_(hat_(p),hat_(p))*d_(hat_(k),hat_(k))", {"d_(hat_(p),hat_(k))*d_(hat_(p),hat_(k))": "1"}, TILTED),
        ("T_(b,i,j)", {"T_(b,j,i)": "1"}, SU_N),
        ("T_(b)*T_(c)", {"T_(c)*T_(b)": "1"}, SU_N),
        ("tr_(b,c,e,h)", {"tr_(b,h,e,c)": "1"}, SU_N),
        ("dF_(i,i)", {"1": "4"}, SU_N),
        ("dF_(i,i)", {"1": "5"}, SU_N),
    ],
)
def test_what_holds_only_in_another_scheme_order_or_group_is_wrong(numerator, structures, keys):
    assert not verdict(numerator, structures, keys)


def test_a_relation_of_su3_holds_only_there():
    """Cayley and Hamilton's: the six traces of four generators add up to the products of two."""
    traces = "+".join(f"tr_(b,{order})" for order in ("c,e,h", "c,h,e", "e,c,h", "e,h,c", "h,c,e", "h,e,c"))
    pairs = dict.fromkeys(["dA_(b,c)*dA_(e,h)", "dA_(b,e)*dA_(c,h)", "dA_(b,h)*dA_(c,e)"], "1/4")
    assert verdict(traces, pairs, {"colour": 3})
    assert not verdict(traces, pairs, SU_N)


def test_a_uv_pole_keeps_its_hatted_structures():
    amplitude = job({"a": "g_(1,q,5_,mu,q)*prop(q,a)^3"}, **BMHV)
    # q_al q_be gives d_(al,be)/4, and g_al g5 g_mu g_al is 2 g5 g_mu if mu is barred, and 6 g5 g_mu if it is hatted.
    right = {"g_(1,bar_(mu))*g5_(1)": "-1/2", "g_(1,hat_(mu))*g5_(1)": "3/2"}
    assert check(amplitude, written({"a": right}, stage="uv"))
    assert not check(amplitude, written({"a": {**right, "g_(1,hat_(mu))*g5_(1)": "0"}}, stage="uv"))


@pytest.mark.parametrize(
    ("keys", "structure", "header", "message"),
    [
        ({"colour": 100}, "1", {}, "N up to 16"),
        (SU_N, "f_(b,c)", {}, "wrong number of colour indices"),
        (SU_N, "dA_(b,b)*dA_(b,c)", {}, "more than twice"),
        ({}, "F1", {"basis": {"F1": "p(mu)"}}, "has no F1"),
        ({"basis": {"F1": "k(mu)"}}, "F1", {"basis": {"F1": "p(mu)"}}, "another job"),
        ({}, "1", {"identities": True}, "identities of four dimensions"),
    ],
)
def test_what_cannot_be_checked_is_refused(keys, structure, header, message):
    with pytest.raises(InputError, match=message):
        check(job({"a": "prop(q,a)"}, **keys), written({"a": {structure: "A0[a]"}}, **header))
