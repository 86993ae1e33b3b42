"""The identities of four dimensions, against explicit Dirac matrices in Minkowski space and against the literature."""

import itertools
import random
import warnings

import numpy as np
import pytest
import sympy

from pyform_reduce import InputError, Job, SchemeWarning, reduce
from pyform_reduce.algebra.expression import evaluate
from pyform_reduce.core.model import Header, Layers
from pyform_reduce.core.structure import Component, EpsilonTensor, Metric, Structure
from pyform_reduce.formlink.session import FormSession
from pyform_reduce.transforms.identities import with_identities

METRIC = np.diag([1.0, -1, -1, -1])
PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
GAMMA = np.array([np.diag([1, 1, -1, -1]), *(np.kron([[0, 1], [-1, 0]], sigma) for sigma in PAULI)])
GAMMA5 = 1j * GAMMA[0] @ GAMMA[1] @ GAMMA[2] @ GAMMA[3]
EPSILON = np.einsum("ij,ajk,bkl,clm,dmi->abcd", GAMMA5, GAMMA, GAMMA, GAMMA, GAMMA)
EPSILON = sum(
    np.linalg.det(np.eye(4)[list(order)]) * EPSILON.transpose(order) for order in itertools.permutations(range(4))
) / (4 * 24)
ENDS = {None: np.eye(4), "g5_": GAMMA5, "g6_": np.eye(4) + GAMMA5, "g7_": np.eye(4) - GAMMA5}
VECTORS, INDICES = ("p", "k", "a", "b", "c"), ("mu", "nu", "ro")
PRODUCTS = {"p.p": "m^2", "k.k": "M^2", "a.a": "0"}
FINITE, DIVERGENT = "prop(q,1)^3", "prop(q,1)^2"


class Matrices:
    """Structures and coefficients as numbers, at real momenta."""

    def __init__(self):
        self.generator = np.random.default_rng(1)
        self.vectors = {name: self.generator.normal(size=4) for name in VECTORS + INDICES}
        self.symbols = {"m": 0.7, "M": 1.3}
        for name, mass in ("p", 0.7), ("k", 1.3), ("a", 0):
            self.vectors[name][0] = np.hypot(mass, np.linalg.norm(self.vectors[name][1:]))
        self.columns = self.generator.normal(size=(4, 2, 4))

    def scalar(self, name):
        if "." not in name:
            return self.symbols[name]
        left, right = name.split(".")
        return self.vectors[left] @ METRIC @ self.vectors[right]

    def projector(self, end):
        if end is None:
            return np.eye(4)
        momentum = evaluate(end.momentum, self.vectors.get, float)
        mass = evaluate(end.mass, self.scalar, float) * (1 if end.kind[0] == "u" else -1)
        return np.tensordot(METRIC @ momentum, GAMMA, 1) + mass * np.eye(4)

    def tensor(self, factor):
        """With upper indices, and the names in its slots."""
        if isinstance(factor, Component):
            return METRIC, (factor.vector, factor.index)
        if isinstance(factor, Metric):
            return METRIC, (factor.left, factor.right)
        if isinstance(factor, EpsilonTensor):
            return EPSILON, factor.slots
        row = self.columns[factor.line, 0] @ self.projector(factor.left)
        for _ in factor.slots:
            row = np.einsum("...i,aij->...aj", row, GAMMA)
        return row @ ENDS[factor.chirality] @ self.projector(factor.right) @ self.columns[factor.line, 1], factor.slots

    def structure(self, structure):
        operands, labels, first = [1.0, []], itertools.count(), {}
        for factor in structure.factors(VECTORS):
            tensor, slots = self.tensor(factor)
            own = [next(labels) for _ in slots]
            operands += [tensor, own]
            for slot, label in zip(slots, own, strict=True):
                if slot in self.vectors:
                    operands += [METRIC @ self.vectors[slot], [label]]
                elif slot in first:
                    operands += [METRIC, [first[slot], label]]
                else:
                    first[slot] = label
        return np.einsum(*operands, [], optimize="greedy")

    def amplitudes(self, layers):
        values = {}

        def value(text):
            return evaluate(text, lambda name: values[name] if name in values else self.scalar(name), float)

        for label, text in layers.definitions:
            values[label] = value(text)
        return [
            sum(value(text) * self.structure(structure) for structure, text in entries.items())
            for _, entries in layers.amplitudes
        ]


def random_structure(generator, lines, chiralities, spinors):
    sizes = [generator.randint(0, 6 if lines == 1 else 3) for _ in range(lines)]
    sizes += [4] * generator.choice([0, 1] if lines else [1, 2, 3])
    places = [(factor, place) for factor, size in enumerate(sizes) for place in range(size)]
    generator.shuffle(places)
    pairs = min(generator.randint(0, 3), len(places) // 2)
    names = [f"N{number + 1}_?" for number in range(pairs)] * 2 + list(INDICES[: generator.randint(0, 2)])
    names += generator.choices(VECTORS, k=len(places))
    slots = dict(zip(places, names, strict=False))
    factors = []
    for factor, size in enumerate(sizes):
        own = ",".join(slots[factor, place] for place in range(size))
        if factor >= lines:
            factors.insert(0, f"e_({own})")
            continue
        line = factor + 1
        left, right = generator.choice(spinors)
        parts = [left, f"g_({line},{own})" if own else "gi_(#)", generator.choice(chiralities), right]
        factors += [part.replace("#", str(line)) for part in parts if part]
    return "*".join(factors)


@pytest.fixture(scope="module")
def session():
    with FormSession() as running:
        yield running


def transformed(structures, session):
    header = Header(stage="limit", vectors=VECTORS, indices=INDICES, products=PRODUCTS)
    before = Layers(header, {}, (), [(f"a{place}", {text: "1"}) for place, text in enumerate(structures)])
    return before, with_identities(before, session)


SPINORS = [
    ("ubar_(#,p,m)", "u_(#,k,M)"),
    ("vbar_(#,k,M)", "v_(#,a,0)"),
    ("ubar_(#,p,m)", "u_(#,p,m)"),
    ("", "v_(#,p,m)"),
]


BARE, FIVE, PROJECTORS = [("", "")], ["", "g5_(#)"], ["g6_(#)", "g7_(#)"]


@pytest.mark.parametrize(
    ("lines", "chiralities", "spinors"),
    [
        (0, [], BARE),
        (1, FIVE, BARE),
        (1, PROJECTORS, SPINORS),
        (2, FIVE, SPINORS),
        (3, PROJECTORS, BARE),
        pytest.param(1, FIVE, SPINORS, marks=pytest.mark.slow),
        pytest.param(3, PROJECTORS, SPINORS, marks=pytest.mark.slow),
    ],
)
def test_random_structures_keep_their_value(lines, chiralities, spinors, session):
    generator = random.Random(lines + len(spinors))
    structures = [random_structure(generator, lines, chiralities, spinors) for _ in range(12 if lines < 2 else 6)]
    before, after = transformed(structures, session)
    matrices = Matrices()
    np.testing.assert_allclose(matrices.amplitudes(after), matrices.amplitudes(before), rtol=1e-8, atol=1e-6)
    for _, entries in after.amplitudes:
        for structure in entries:
            assert structure.count("e_(") <= 1
            assert all(len(call.arguments) <= 3 for call in structure.calls if call.name == "g_")


@pytest.mark.parametrize("momentum", ["p", "k"])
def test_the_dirac_equation_reaches_into_an_epsilon(momentum, session):
    lines = ["g_(1,N1_?)", "g_(1,N1_?)*g5_(1)", "g_(1,b,N1_?)"]
    structures = [f"e_({momentum},mu,nu,N1_?)*ubar_(1,p,m)*{line}*v_(1,k,M)" for line in lines]
    before, after = transformed(structures, session)
    matrices = Matrices()
    np.testing.assert_allclose(matrices.amplitudes(after), matrices.amplitudes(before), rtol=1e-8)
    assert not any(f"e_({momentum}," in structure for _, entries in after.amplitudes for structure in entries)


@pytest.mark.parametrize(
    "structure",
    [
        "e_(p,mu,nu,N1_?)*g_(1,N1_?)*g5_(1)",
        "g_(1,N1_?,N2_?)*g_(2,N1_?,N2_?)",
        "g_(1,p,N1_?)*g7_(1)*g_(2,k,N1_?)*g7_(2)",
        "F(N1_?,N2_?)*log(m)*e_(p,k,N1_?,N2_?)",
        "p(mu)*ubar_(1,p,m)*g_(1,a,nu)*u_(1,k,M)",
    ],
)
def test_simple_structures_stay(structure, session):
    _, after = transformed([structure], session)
    assert list(after.amplitudes) == [("a0", {Structure(structure): "1"})]


def limit(text, **keys):
    keys = {"vectors": list(VECTORS), "indices": [*INDICES, "r", "s", "t"], **keys}
    return reduce(Job({"x": text}, **keys), limit=True, identities=True, cache=False, workers=1)


def gram(*names):
    terms = []
    for order in itertools.permutations(range(len(names))):
        sign = "+" if np.linalg.det(np.eye(len(names))[list(order)]) > 0 else "-"
        terms.append(sign + "*".join(f"{names[i]}.{names[j]}" for i, j in enumerate(order)))
    return f"({''.join(terms)})"


MASSLESS = {
    "vectors": ["p", "k", "a"],
    "products": {"p.p": "0", "k.k": "0", "a.a": "0", "p.k": "x/2", "p.a": "y/2", "k.a": "-(x+y)/2"},
}
FIRST_LINE = "ubar_(1,p,0)*g_(1,{})*g7_(1)*u_(1,k,0)"
SECOND_LINE = "ubar_(2,a,0)*g_(2,{})*g7_(2)*u_(2,-p-k-a,0)"
ZEROS = {
    "Sirlin, opposite chiralities": (
        "g_(1,r,mu,s)*g6_(1)*g_(2,r,nu,s)*g7_(2)",
        "4*g_(1,nu)*g6_(1)*g_(2,mu)*g7_(2)",
        {},
    ),
    "sigma gamma5": ("sigma_(1,r,s)*g5_(1)*sigma_(2,r,s)", "sigma_(1,r,s)*sigma_(2,r,s)*g5_(2)", {}),
    "self-duality": ("e_(mu,nu,r,s)*sigma_(1,r,s)", "-2*sigma_(1,mu,nu)*g5_(1)", {}),
    "Schouten": (
        "p(mu)*e_(nu,ro,p,k)+p(nu)*e_(ro,mu,p,k)+p(ro)*e_(mu,nu,p,k)",
        "p.p*e_(mu,nu,ro,k)-p.k*e_(mu,nu,ro,p)",
        {},
    ),
    "five vectors": (
        "p.p*e_(k,a,b,c)+p.k*e_(a,b,c,p)+p.a*e_(b,c,p,k)",
        "-p.b*e_(c,p,k,a)-p.c*e_(p,k,a,b)",
        {},
    ),
    "the metric from four momenta": (
        f"d_(mu,nu)*{gram('p', 'k', 'a', 'b')}",
        "e_(p,k,a,b)*(p(mu)*e_(nu,k,a,b)+k(mu)*e_(p,nu,a,b)+a(mu)*e_(p,k,nu,b)+b(mu)*e_(p,k,a,nu))",
        {},
    ),
    "hat_ and bar_": ("g_(1,mu,5_,bar_(nu))+g_(1,hat_(mu),nu)", "-g_(1,mu,nu,5_)", {"gamma5": "bmhv"}),
    "with colour": ("T_(A,i,j)*T_(A,j,l)*g_(1,r,s,t,5_)*e_(r,s,t,mu)", "-8*dF_(i,l)*g_(1,mu)", {"colour": 3}),
    "Gram": (f"{gram(*VECTORS)}+1", "1", {}),
    "with a function": ("F(r,s,t)*g_(1,r,s,t)-F(r,s,t)*g_(1,t,s,r)", "-2*F(r,s,t)*e_(r,s,t,mu)*g_(1,mu,5_)", {}),
}


@pytest.mark.parametrize("name", ZEROS)
def test_what_vanishes_is_zero(name):
    left, right, keys = ZEROS[name]
    with warnings.catch_warnings(action="ignore", category=SchemeWarning):
        assert limit(f"({left}-({right}))*{FINITE}", **keys).to_sympy() == 0
        assert limit(f"({left}-2*({right}))*{FINITE}", **keys).to_sympy() != 0


def test_massless_four_fermion_structures_become_one():
    current = f"{FIRST_LINE.format('r')}*{SECOND_LINE.format('r')}"
    slashed = f"{FIRST_LINE.format('a')}*{SECOND_LINE.format('p')}"
    result = limit(f"(z*{current}+{slashed})*{FINITE}", **MASSLESS)
    ((_, entries),) = result._layers.amplitudes
    assert list(entries) == ["ubar_(1,p,0)*g_(1,N1_?)*g7_(1)*u_(1,k,0)*ubar_(2,a,0)*g_(2,N1_?)*g7_(2)*u_(2,-a-k-p,0)"]


def test_the_gram_constraint_removes_one_master():
    assert limit(f"{gram(*VECTORS)}*prop(q,m)+prop(q,M)").to_sympy() == limit("prop(q,M)").to_sympy()


def test_one_family_of_solutions_is_not_taken_for_all():
    """With two light-like vectors b and c across p and k, either b.c = 0 or 2 (a.b)(a.c) = (a.a)(b.c)."""
    products = {"p.p": "0", "k.k": "0", "b.b": "0", "c.c": "0"} | {f"{x}.{y}": "0" for x in "pk" for y in "abc"}
    other = "(2*a.b*a.c-a.a*b.c)"
    assert limit(f"b.c*{other}*{FINITE}", products=products).to_sympy() == 0
    assert limit(f"b.c*{FINITE}", products=products).to_sympy() != 0
    assert limit(f"{other}*{FINITE}", products=products).to_sympy() != 0


def test_products_of_no_four_vectors_warn():
    products = {f"{x}.{y}": str(int(x == y)) for x, y in itertools.combinations_with_replacement(VECTORS, 2)}
    header = Header(stage="limit", vectors=VECTORS, products=products)
    with FormSession() as session:
        after = with_identities(Layers(header, {}, (), [("x", {"1": "1"})]), session)
    assert "Gram constraint was not applied" in after.header.warnings[0]


BOX = "x*y*D0(0,0,0,0,x,y,0,0,0,0)"
TRIANGLES = "2*x*C0(0,0,x,0,0,0)+2*y*C0(0,0,y,0,0,0)"


@pytest.mark.parametrize(
    ("coefficient", "diverges"),
    [
        (FINITE, False),
        (DIVERGENT, True),
        ("prop(q,m)^2-prop(q,M)^2", False),
        ("A0(m)-m*B0(x,M,M)", False),
        ("1/ep", True),
        ("B0(x,m,m)-1/ep", False),
        ("C0(0,0,x,m,m,m)", False),
        ("C0(0,0,x,0,0,0)", True),
        ("C0(m,x,m,0,m,m)", True),
        ("(x-y)*C0(0,x,y,0,0,m)-(x-m)*C0(0,x,m,0,0,m)+(y-m)*C0(0,y,m,0,0,m)", False),
        ("2*m*C0(0,m,m,0,0,m)+B0(x,m,m)", False),
        ("2*m*C0(m,0,m,0,m,m)-B0(x,m,m)", False),
        ("(m-x)*C0(0,x,x,0,0,m)-B0(x,m,m)", False),
        ("2*(x-m)*(C0(0,x,m,0,0,m)-C0(0,0,x-m,0,0,0))-m*C0(0,0,-m,0,0,0)", False),
        (BOX, True),
        (f"{BOX}-({TRIANGLES})", False),  # the box in six dimensions
        ("(x-y)*C0(0,x,y,0,0,0)-x*C0(0,0,x,0,0,0)+y*C0(0,0,y,0,0,0)", False),
    ],
)
def test_an_evanescent_structure_warns_only_with_a_pole(coefficient, diverges):
    with warnings.catch_warnings(record=True, action="always") as caught:
        limit(f"g_(1,r,s,t)*g_(2,r,s,t)*({coefficient})", loop_free="keep")
    named = [w for w in caught if "evanescent" in str(w.message) and "g_(1,N1_?,N2_?,N3_?)" in str(w.message)]
    assert bool(named) == diverges


def test_an_identity_of_four_dimensional_vectors_is_not_evanescent():
    with warnings.catch_warnings(action="error", category=SchemeWarning):
        assert limit(f"g_(1,a,b,c)*{DIVERGENT}").to_sympy().has(sympy.Function("e_"))


def test_renaming_summed_indices_is_not_evanescent():
    with warnings.catch_warnings(action="error", category=SchemeWarning):
        assert limit(f"e_(p,k,s,r)*g_(1,r)*g_(2,s)*{DIVERGENT}").to_sympy() != 0


def test_d_dimensional_vectors_are_refused():
    with pytest.raises(InputError, match="d_dimensional"):
        limit(f"g_(1,a,b,c)*{FINITE}", d_dimensional=True)
