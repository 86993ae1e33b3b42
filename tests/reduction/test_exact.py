"""Every rule and every case, verified by `check`, which uses Feynman parameters and none of the rules."""

import warnings

import pytest

from pyform_reduce import InputError, Job, SchemeWarning, check, reduce

VECTORS, INDICES = ["k1", "k2", "k3", "k4", "k5", "k6", "e", "f"], ["mu", "nu", "ro", "si"]
TRIANGLE = "prop(q,a)*prop(q+k1,b)*prop(q-k2,c)"
MASSLESS = {f"k{j}.k{j}": 0 for j in range(1, 6)}


def lines(*masses):
    offsets = ("".join(f"+k{i}" for i in range(1, j + 1)) for j in range(len(masses)))
    return "*".join(f"prop(q{offset},{mass})" for offset, mass in zip(offsets, masses, strict=True))


def job(amplitudes, **keywords):
    return Job({f"a{n}": text for n, text in enumerate(amplitudes)}, vectors=VECTORS, indices=INDICES, **keywords)


def assert_right(job, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SchemeWarning)
        result = reduce(job, workers=1, cache=False, **options)
    report = check(job, result)
    assert report, str(report)
    return result


NUMERATORS = ["1", "q.e*q.f*q.k1", "q(mu)*q(nu)*q.e", "q.q^2*q(mu)", "prop(q+k1,b)^2*q.e", "prop(q+k4,x)^-2"]
FAMILIES = {
    "tadpole": ("prop(q+k1,b)", {}),
    "regular": (TRIANGLE, {}),
    "equal offsets": ("prop(q,a)*prop(q,xi*a)*prop(q+k1,b)", {}),
    "zero Gram": (TRIANGLE, {"k1.k1": "s", "k2.k2": "s", "k1.k2": "s"}),
    "zero Cayley": ("prop(q,0)*prop(q+k1,b)*prop(q-k2,b)", {"k1.k1": "b", "k2.k2": "b"}),
    "both zero": ("prop(q,b)*prop(q+k1,b)*prop(q-k2,b)", {"k1.k1": 0, "k2.k2": 0}),
    "rescaled": ("prop(2*q+k1,a)*prop(k1-x*q,b)*prop(k1+k2,c)", {}),
    "massless box": (lines(0, 0, 0, 0), MASSLESS),
    "pentagon": (lines(*"abbbc"), {}),
    "heptagon": (lines(0, "b", 0, 0, "b", 0, 0), MASSLESS),
    "six lines with a zero row in Y": (
        "prop(q,0)*" + "*".join(f"prop(q+k{j},b)" for j in range(1, 6)),
        {f"k{j}.k{j}": "b" for j in range(1, 6)},
    ),
}


@pytest.mark.parametrize("name", FAMILIES)
def test_families(name):
    denominator, products = FAMILIES[name]
    numerators = NUMERATORS[:3] if denominator.count("prop") > 5 else NUMERATORS
    assert_right(job([f"{numerator}*{denominator}" for numerator in numerators], products=products))


@pytest.mark.parametrize(
    "options", [{"uv": True}, {"pv": True}, {"minimal": True}, {"coefficients": "layered", "sum": True}], ids=str
)
def test_stages(options):
    denominator, products = FAMILIES["zero Cayley"]
    numerators = ["q.e^2*q.f^2*q.q", "q.e^4*prop(q,0)", "q.f*q.q^3", "C12(s,t,u,a,b,c)"]
    assert_right(job([*(f"{n}*{denominator}" for n in numerators[:3]), numerators[3]], products=products), **options)


def test_sums_of_different_lines_inside_one_product():
    assert_right(job(["q.e^2*(prop(q,a)+x*prop(q+k1,b)*prop(q,a)-prop(q+k2,c)+1)^2*prop(q+k1,b)"]))


TRACES = [
    "g_(1,mu,q,e,q+k1,mu,f)*g_(2,nu,q,k2,ro)",
    "g5_(1)*g_(1,mu,q,k1,nu)",
    "g_(1,mu)*g7_(1)*g_(1,q,nu,q+k1)*g_(1,e,q-k2)",
    "g_(1,mu)*g5_(1)*g_(1,q,nu)*g6_(1)*g_(1,q+k1)",
    "g_(1,mu,q)*g5_(1)*g_(1,nu,k1)*g_(2,mu,nu,q,e)*g5_(2)",
    "e_(mu,nu,q,k1)*e_(mu,ro,q,k2)",
    "e_(q,mu,e,k1)*q(nu)",
    "g5_(1)*g_(1,q,mu,k1)*g5_(1)*g_(1,nu)",
]


@pytest.mark.parametrize("gamma5", ["anticommuting", "larin"])
def test_traces(gamma5):
    assert_right(job([f"{trace}*{TRIANGLE}" for trace in TRACES], traces=[1, 2], gamma5=gamma5))


def test_three_axial_vertices_in_larins_scheme():
    trace = "g_(1,mu)*g5_(1)*g_(1,q,nu)*g5_(1)*g_(1,q+k1,e)*g5_(1)*g_(1,q-k2)"
    assert_right(job([f"{trace}*{TRIANGLE}"], traces=[1], gamma5="larin"))


def test_larins_axial_vertex_may_stand_in_a_sum():
    trace = f"g_(1,q,nu,q+k1,ro,q-k2)*{TRIANGLE}"
    forms = [f"g_(1,mu)*(v+x*g5_(1))*{trace} - v*g_(1,mu)*{trace} - x*g_(1,mu)*g5_(1)*{trace}"]
    assert reduce(job(forms, traces=[1], gamma5="larin"), workers=1).to_sympy() == 0


@pytest.mark.parametrize("coupling", ["x+g5_(1)*g5_(1)", "x+g6_(1)*g5_(1)"])
def test_larins_axial_vertex_takes_only_the_first_gamma5_of_a_product(coupling):
    assert_right(job([f"g_(1,mu)*({coupling})*g_(1,q,nu,q+k1,ro,q-k2)*{TRIANGLE}"], traces=[1], gamma5="larin"))


ON_SHELL = {"k1.k1": "m^2", "k2.k2": "n^2", "(k1+k2+k3)^2": "m^2"}
CHAINS = [
    "g_(1,mu,q,nu,e,mu,q+k1,f,e)",
    "g_(1,nu)*g5_(1)*g_(1,q,mu,ro)*g_(2,ro,q,mu,k1)*g5_(2)",
    "ubar_(1,k1,m)*g_(1,mu,k2,e,q,k1,k1+k2,mu)*g5_(1)*u_(1,k2,n)",
    "vbar_(1,k1+k2+k3,m)*g_(1,k1,mu,q,nu,k3)*v_(1,k1,m)*g_(2,mu,k1)",
    "ubar_(1,k1,m)*g_(1,mu,q,k1,nu)*u_(1,k1,m)*g_(2,q,mu,k2,e)*u_(2,k2,n)",
    "e_(mu,nu,q,k1)*g_(1,nu,q,mu)",
    "g_(1,mu,nu,q,ro,e,mu,ro,nu)",
    "T(a,mu)*V(nu,ro)*q(mu)*q(ro)*g_(1,q,nu)*T(b)",
]


def test_open_lines():
    assert_right(job([f"{chain}*{TRIANGLE}" for chain in CHAINS], products=ON_SHELL))


def test_open_lines_with_projectors():
    chains = [f"{chain}*{TRIANGLE}".replace("g5_(1)", "(g7_(1)+x*g5_(1))") for chain in CHAINS[1:3]]
    result = assert_right(job(chains, products=ON_SHELL))
    assert "g5_" not in str(result)


@pytest.mark.parametrize(
    "difference",
    [
        "g_(1,mu,nu,q)*g_(2,nu,mu,q) - g_(1,ro,si,q)*(2*d_(ro,si)*g_(2,q) - g_(2,ro,si,q))",
        "g_(1,mu,nu)*g_(2,mu)*g_(3,nu) + g_(1,mu,nu)*g_(2,nu)*g_(3,mu) - 2*gi_(1)*g_(2,ro)*g_(3,ro)",
        "ubar_(1,k1,m)*(g_(1,q,k1) + m*g_(1,q) - 2*q.k1*gi_(1))*u_(1,k2,n)",
    ],
)
def test_equal_spin_lines_cancel(difference):
    assert reduce(job([f"({difference})*{TRIANGLE}"], products=ON_SHELL), workers=1).to_sympy() == 0


@pytest.mark.parametrize(
    ("numerator", "gamma5", "warns"),
    [
        (TRACES[2], "anticommuting", True),
        (TRACES[2], "larin", False),
        ("g5_(1)*g_(1,mu)*g5_(1)*g_(1,q,nu)*g5_(1)*g_(1,e)", "larin", True),
        (TRACES[5], "anticommuting", True),
        (TRACES[1], "anticommuting", False),
        (TRACES[3].replace("g6_", "g5_"), "anticommuting", False),
        ("g5_(1)*g_(1,k1,k2,k3,e,f,q)", "anticommuting", False),
        ("g5_(1)*g_(1,k1,mu,q,k1,mu,q)", "anticommuting", False),
        ("g_(3,mu)*g5_(3)", "larin", True),
    ],
)
def test_dependence_on_the_scheme_warns(numerator, gamma5, warns):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        reduce(job([f"{numerator}*{TRIANGLE}"], traces=[1], gamma5=gamma5), workers=1)
    assert any(issubclass(warning.category, SchemeWarning) for warning in caught) == warns


NOT_FOUR_DIMENSIONAL = {f"k{i}.k{j}": int(i == j) for i in range(1, 6) for j in range(i, 6)}


@pytest.mark.parametrize(
    ("amplitude", "keywords", "options", "cause"),
    [
        (lines(*"abcabc"), {"products": NOT_FOUR_DIMENSIONAL}, {}, "not those of four-dimensional vectors"),
        (lines(*"abcab") + "/ep", {}, {"limit": True}, "pole at d = 4"),
        (lines(*"ab") + "/ep", {}, {"uv": True}, "pole at d = 4"),
        (lines(*"abcab"), {"d_dimensional": True}, {"limit": True}, "four-dimensional momenta"),
        (f"E00({','.join(f's{n}' for n in range(15))})", {}, {"limit": True}, "six-dimensional pentagon"),
    ],
)
def test_what_cannot_be_right_is_refused(amplitude, keywords, options, cause):
    with pytest.raises(InputError, match=f"a0.*{cause}"):
        reduce(job([amplitude], **keywords), workers=1, **options)
