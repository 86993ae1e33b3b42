"""The check against results that were worked out by hand. No reduction runs here."""

import re

import pytest

from pyform_reduce.api.checking import check
from pyform_reduce.api.result import Result
from pyform_reduce.core.model import Header, Layers, Master
from pyform_reduce.errors import InputError, SchemeWarning
from pyform_reduce.reading.job.job import Job

FUNCTION = re.compile(r"([A-H][0-9]+)\[(.*?)\]")
SHELL = {"p.p": "m^2", "k.k": "m^2"}
BUBBLE = "prop(q,a)*prop(q+p,b)"
GAMMA3 = "g_(1,mu)*g_(1,nu)*g_(1,al)"
EPSILON = "e_(p,k,r,w)"


def written(amplitudes, **header):
    """A result from coefficients that hold their masters, as in `s*B0[s,0,0]`."""
    labels = {}

    def label(match):
        return labels.setdefault(Master(match[1], tuple(match[2].split(","))), f"M{len(labels)}")

    parts = [(name, {s: FUNCTION.sub(label, c) for s, c in parts.items()}) for name, parts in amplitudes.items()]
    return Result(Layers(Header(**header), {label: master for master, label in labels.items()}, (), parts))


def job(amplitudes, **keys):
    return Job(amplitudes, **{"vectors": ["p", "k", "r", "w"], "indices": ["mu", "nu", "al", "be", "la"], **keys})


def algebra(numerator, structures, **keys):
    """An identity that needs no integration, under a tadpole."""
    return f"({numerator})*prop(q,a)", {s: f"({c})*A0[a]" for s, c in structures.items()}, keys


CASES = {
    "tadpole of rank 2": ("q(mu)*q(nu)*prop(q,a)", {"d_(mu,nu)": "a*A0[a]/d"}, {}),
    "raised power": ("prop(q,a)^3", {"1": "(d-2)*(d-4)/(8*a^2)*A0[a]"}, {}),
    "negative power": ("prop(q,a)/prop(q+p,b)", {"1": "(a+p.p-b)*A0[a]"}, {}),
    "rescaled propagator": ("prop(p-x*q,a)", {"1": "A0[a/x^2]/x^2"}, {}),
    "tree propagator and i": ("i_*(1+i_)*prop(p,b)*prop(q,a)", {"1": "(i_-1)*A0[a]/(p.p-b)"}, {}),
    "pole at the first dimension tried": ("prop(q,a)/(d-6)", {"1": "-A0[a]/(2+2*ep)"}, {}),
    "vector bubble": (f"q(mu)*{BUBBLE}", {"p(mu)": "(A0[a]-A0[b]+(b-a-p.p)*B0[p.p,a,b])/(2*p.p)"}, {}),
    "partial fractions": ("prop(q,a)*prop(q,b)", {"1": "(A0[a]-A0[b])/(a-b)"}, {}),
    "massless triangle": (
        "prop(q,0)*prop(q+p,0)*prop(q-k,0)",
        {"1": "-2*(d-3)/((d-4)*s)*B0[s,0,0]"},
        {"products": {"p.p": "0", "k.k": "0", "p.k": "s/2"}},
    ),
    "order of a box's arguments": (
        "prop(q,a)*prop(q+p,b)*prop(q+k,c)*prop(q+r,f)",
        {"1": "D0[p.p,p.p-2*p.k+k.k,k.k-2*k.r+r.r,r.r,k.k,p.p-2*p.r+r.r,a,b,c,f]"},
        {},
    ),
    "PV functions as input": ("2*s*B1(s,a,b)", {"1": "A0[a]-A0[b]+(b-a-s)*B0[s,a,b]"}, {}),
    "PV functions as output": (
        f"q(mu)*q(nu)*{BUBBLE}*prop(q+k,c)",
        {
            structure: f"C{indices}[p.p,p.p-2*p.k+k.k,k.k,a,b,c]"
            for structure, indices in {
                "d_(mu,nu)": "00",
                "p(mu)*p(nu)": 11,
                "p(mu)*k(nu)": 12,
                "k(mu)*p(nu)": 12,
                "k(mu)*k(nu)": 22,
            }.items()
        },
        {},
    ),
    "vacuum polarisation": (
        "g_(1,mu)*g_(1,q)*g_(1,nu)*g_(1,q+p)*prop(q,0)*prop(q+p,0)",
        {"d_(mu,nu)": "2*(d-2)/(d-1)*p.p*B0[p.p,0,0]", "p(mu)*p(nu)": "-2*(d-2)/(d-1)*B0[p.p,0,0]"},
        {"traces": [1]},
    ),
    "quark form factor": (
        "ubar_(1,k,0)*g_(1,nu)*g_(1,q+k)*g_(1,mu)*g_(1,q+p)*g_(1,nu)*u_(1,p,0)*prop(q,0)*prop(q+p,0)*prop(q+k,0)",
        {"ubar_(1,k,0)*g_(1,mu)*u_(1,p,0)": "(d^2-7*d+16)/(d-4)*B0[s,0,0]"},
        {"products": {"p.p": "0", "k.k": "0", "p.k": "-s/2"}},
    ),
    "contracted gammas": algebra("g_(1,mu)*g_(1,p)*g_(1,k)*g_(1,mu)", {"gi_(1)": "4*p.k", "g_(1,p,k)": "d-4"}),
    "gamma5 on an open line": algebra(
        "g6_(1)*g_(1,mu)*g5_(1)*g_(1,p)", {"g_(1,mu,p)": "-1", "g_(1,mu,p)*g5_(1)": "-1"}
    ),
    "chiral projectors": algebra("g6_(1)*g_(1,mu)*g7_(1)", {"g_(1,mu)*g7_(1)": "2"}),
    "Dirac equation for u": algebra(
        "ubar_(1,k,m)*g_(1,p)*g_(1,mu)*g_(1,k)*u_(1,p,m)",
        {
            "ubar_(1,k,m)*g_(1,mu)*u_(1,p,m)": "-m^2-2*p.k",
            "p(mu)*ubar_(1,k,m)*gi_(1)*u_(1,p,m)": "2*m",
            "k(mu)*ubar_(1,k,m)*gi_(1)*u_(1,p,m)": "2*m",
        },
        products=SHELL,
    ),
    "Dirac equation for v": algebra(
        "vbar_(1,-k,m)*(g_(1,k)+2*g_(1,p))*v_(1,p,m)", {"vbar_(1,-k,m)*gi_(1)*v_(1,p,m)": "-m"}, products=SHELL
    ),
    "two open lines": algebra(
        f"{GAMMA3}*g_(2,nu)*g_(2,mu)*g_(2,al)",
        {"g_(1,N1_?,N2_?,N3_?)*g_(2,N1_?,N2_?,N3_?)": "-1", "g_(1,N1_?)*g_(2,N1_?)": "2*d"},
    ),
    "two traces": algebra("g_(1,mu)*g_(1,nu)*g_(2,mu)*g_(2,p)*g_(2,nu)*g_(2,k)", {"1": "16*(2-d)*p.k"}, traces=[1, 2]),
    "trace with gamma5": algebra("g5_(1)*g_(1,p)*g_(1,k)*g_(1,r)*g_(1,w)", {EPSILON: "4"}, traces=[1]),
    "anticommuting gamma5": algebra(
        "g_(1,mu)*g5_(1)*g_(1,mu)*g_(1,p)*g_(1,k)*g_(1,r)*g_(1,w)", {EPSILON: "-4*d"}, traces=[1]
    ),
    # g_mu G g_mu = (d-8) G for an antisymmetric product G of four gamma matrices.
    "Larin's gamma5": algebra(
        "g5_(1)*g_(1,mu)*g_(1,p)*g_(1,k)*g_(1,r)*g_(1,w)*g_(1,mu)", {EPSILON: "4*(d-8)"}, traces=[1], gamma5="larin"
    ),
    "Larin's axial vertex": algebra(
        "g_(1,mu)*g5_(1)*g_(1,mu)*g_(1,p)*g_(1,k)*g_(1,r)*g_(1,w)", {EPSILON: "2*(d-8)-2*d"}, traces=[1], gamma5="larin"
    ),
    "Larin's axial vertex with couplings": algebra(
        "g_(1,mu)*r(nu)*(v*gi_(1)+x*g5_(1))*g_(1,mu)*g_(1,p)*g_(1,k)*g_(1,nu)*g_(1,w)",
        {EPSILON: "-16*x", "1": "4*v*d*(p.k*r.w-p.r*k.w+p.w*k.r)"},
        traces=[1],
        gamma5="larin",
    ),
    "two of Larin's gamma5": algebra("g5_(1)*g5_(1)", {"1": "d*(d-1)*(d-2)*(d-3)/6"}, traces=[1], gamma5="larin"),
    "two epsilon tensors": algebra("e_(mu,nu,al,be)*e_(mu,nu,al,la)", {"d_(be,la)": "(d-1)*(d-2)*(d-3)"}),
    "epsilon tensor with q": ("e_(q,p,k,mu)*q.r*prop(q,a)", {"e_(p,k,r,mu)": "a/d*A0[a]"}, {}),
    "functions": (
        "T(i,j)*(f(y,mu)+g(x,mu))*q(mu)*prop(q+p,a)",
        {"T(i,j)*f(y,p)": "-A0[a]", "p(N1_?)*T(i,j)*g(x,N1_?)": "-A0[a]"},
        {},
    ),
}


def sign_flips(text):
    """The text with its overall sign flipped, and with each of its own."""
    yield f"-({text})"
    for sign in re.finditer("[+-]", text):
        yield text[: sign.start()] + "+-"[sign[0] == "+"] + text[sign.end() :]


@pytest.mark.parametrize("name", CASES)
def test_a_known_result_is_right_and_every_flipped_sign_is_wrong(name):
    amplitude, structures, keys = CASES[name]
    claims = [structures] + [{**structures, s: flip} for s, text in structures.items() for flip in sign_flips(text)]
    claims = {f"a{k}": claim for k, claim in enumerate(claims)}
    report = check(job(dict.fromkeys(claims, amplitude), **keys), written(claims))
    assert (report.right, report.wrong) == (("a0",), tuple(claims)[1:])


def test_ultraviolet_poles():
    amplitudes = {
        "tensor": f"q(mu)*q(nu)*{BUBBLE}",
        "scaleless": "prop(q,0)^2",
        "finite": "prop(q,a)^3",
        "function": "D0000(a,b,c,f,s,t,0,0,0,0)",
    }
    poles = {
        "tensor": {"p(mu)*p(nu)": "1/3", "d_(mu,nu)": "(a+b)/4-p.p/12"},
        "scaleless": {"1": "1"},
        "finite": {},
        "function": {"1": "1/24"},
    }
    assert check(job(amplitudes), written(poles, stage="uv"))
    assert check(job(amplitudes), written({**poles, "scaleless": {}}, stage="uv")).wrong == ("scaleless",)


@pytest.mark.parametrize(
    ("numerator", "structures", "keys"),
    [
        # Chisholm's identity, a Fierz-like one and the gamma5 of four dimensions
        algebra(f"{GAMMA3}*g_(1,p)*g_(1,mu)", {"g_(1,p,al,nu)": "-2"}),
        algebra(f"{GAMMA3}*g7_(1)*{GAMMA3.replace('(1', '(2')}*g7_(2)", {"g_(1,N1_?)*g7_(1)*g_(2,N1_?)*g7_(2)": "16"}),
        # The metric of the space that the four vectors span is not that of d dimensions.
        algebra(
            "d_(mu,nu)",
            {f"{v}(mu)*{v}(nu)": "1" for v in "pkrw"},
            products={f"{u}.{v}": int(u == v) for u in "pkrw" for v in "pkrw" if u <= v},
        ),
        algebra("T(i)*T(j)", {"T(j)*T(i)": "1"}),
        algebra("f(mu,nu)", {"f(nu,mu)": "1"}),
        algebra("ubar_(1,p,m)*g_(1,mu)", {"vbar_(1,-p,m)*g_(1,mu)": "-1"}, products=SHELL),
    ],
)
def test_what_holds_only_in_four_dimensions_or_for_special_functions_is_wrong(numerator, structures, keys):
    assert check(job({"a": numerator}, **keys), written({"a": structures})).wrong == ("a",)


@pytest.mark.parametrize("d_dimensional", [False, True])
def test_five_vectors_are_dependent_unless_they_are_d_dimensional(d_dimensional):
    names = "pkrwz"
    schouten = "+".join(f"{names[j]}(mu)*e_({','.join((names * 2)[j + 1 : j + 5])})" for j in range(5))
    five = job({"a": f"({schouten})*prop(q,a)"}, vectors=list(names), d_dimensional=d_dimensional)
    assert bool(check(five, written({"a": {}}))) != d_dimensional


def test_three_epsilon_tensors_are_paired_in_the_order_of_writing():
    three = job({"a": f"e_(mu,nu,al,be)*e_(mu,nu,al,be)*{EPSILON}*prop(q,a)"})
    assert check(three, written({"a": {EPSILON: "d*(d-1)*(d-2)*(d-3)*A0[a]"}}))
    with pytest.warns(SchemeWarning, match="three or more e_"):
        assert not check(three, written({"a": {EPSILON: "24*A0[a]"}}))


TWO = {"first": "prop(q,a)", "second": "q.q*prop(q,a)"}


def test_sums():
    assert check(job(TWO), written({"sum": {"1": "(1+a)*A0[a]"}}, summed=tuple(TWO))).right == ("sum",)
    assert check(job(TWO), written({"sum": {"1": "(1-a)*A0[a]"}}, summed=tuple(TWO))).wrong == ("sum",)
    partial = check(job(TWO), written({"sum": {"1": "A0[a]"}}, summed=("first",)))
    assert not partial and partial.missing == ("second",)


def test_a_missing_amplitude_fails_unless_it_is_not_asked_for():
    result = written({"first": {"1": "A0[a]"}}, failed=("second",))
    report = check(job(TWO), result)
    assert not report
    assert str(report) == "missing from the result: second\n1 of 2 amplitudes right"
    assert check(job(TWO), result, only=["first"])


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (written({"third": {}}), "another job.*third"),
        (written({"first": {"1": "A0[a]/(a-a)"}}), "divides by zero"),
    ],
)
def test_what_cannot_be_checked_does_not_pass(result, message):
    with pytest.raises(InputError, match=message):
        check(job(TWO), result)
