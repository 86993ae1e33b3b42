"""Results written by hand, and their values by Python's own parser, for the tests of results and exports."""

import random
import re

import sympy

from pyform_reduce.core.model import Determinant, Header, Layers, Master

EP = sympy.Symbol("ep")
A0 = Master("A0", ("m^2",))
B0 = Master("B0", ("s", "m^2", "m^2"))
C0 = Master("C0", ("0", "0", "s", "m^2", "m^2", "m^2"))
SOFT = Master("C0", ("0", "0", "s", "0", "0", "0"))

EXPLICIT = Layers(
    Header(
        vectors=("k1", "k2"), indices=("mu", "nu"), products={"k1.k1": "0"}, determinants=(Determinant("gram", C0),)
    ),
    {"M1": A0, "M2": B0, "M3": C0},
    (),
    (
        ("scalar", {"1": "4*m*(d-4)/(d-2)*M2-2*m*((d-2)*s-8*m^2)/(d-2)*M3"}),
        ("tensor", {"d_(mu,nu)": "M1/(d-1)-(s-4*m^2)/4/(d-1)*M2", "k1(mu)*k2(nu)": "-k1.k2/s^2*M1"}),
        ("nothing", {}),
    ),
)

# Awkward names, every kind of structure, a label in a denominator, and the term without a master.
LAYERED = Layers(
    Header(stage="limit", vectors=("k_1", "p"), indices=("μ", "nu"), warnings=("mind *) gamma5 `x' 100% \\",)),
    {"M1": Master("B0", ("p.p", "m_t^2", "lambda")), "M2": Master("C0", ("0", "0", "E", "0", "0", "0"))},
    (
        ("x1", "m_t^2-lambda+k_1.p"),
        ("x2", "(E+ep*Λ)/x1^2"),
        ("x3", "x2*M1-(1-2*ep)*M2/(x1+B0)+1/2"),
        ("x4", "x3*x1^-1+i_*M1"),
    ),
    (
        ("E", {"1": "x4"}),
        (
            "two lines",
            {
                "ubar_(1,k_1+p,m_t)*g_(1,N1_?,p)*g7_(1)*u_(1,p,0)*vbar_(2,p,0)*g_(2,N1_?)*g5_(2)*v_(2,k_1,0)": "-x3",
                "T(a,f(2*m_t))*T(b,1)*e_(μ,nu,k_1,p)": "3*x4-M2",
                "k_1(μ)*p(nu)": "x3*Λ",
                "d_(μ,nu)": "x1",
            },
        ),
    ),
)

# Every kind of name that stands for a call.
CALLS = Layers(
    Header(
        vectors=("p_1", "pol_k"),
        calls={
            "sqrt_GaugeXi_W": "sqrt(GaugeXi_W)",
            "GaugeXi_W": "GaugeXi(W)",
            "MN_1": "MN(1)",
            "sqrt_2": "sqrt(2)",
            "m_e": "SMP(m_e)",
            "p_1": "p(1)",
            "pol_k": "Polarization(k,I)",
        },
    ),
    {"M1": Master("B0", ("p_1.p_1", "MN_1^2", "m_e^2"))},
    (),
    (("a", {"1": "sqrt_GaugeXi_W/MN_1*M1+GaugeXi_W*p_1.pol_k*sqrt_2/5"}),),
)

# Exact in d: one with no master at all, and a bubble with its counterterm.
TREE = Layers(Header(), {}, (), (("tree", {"1": "3*i_*pi_*s/(d-2)+1"}),))
COUNTERTERM = Layers(Header(), {"M1": B0}, (), (("a", {"1": "(d-3)*M1+3/ep^2+s/ep+i_*pi_"}),))


def drawn(seed, *, poles=False, outputs=3):
    """Random layers over masters with a double pole, single poles and none."""
    rng = random.Random(seed)
    scalars, linear, definitions = ["s", "m", "k1.k2", "3"], ["M1", "M2", "M3", "M4"], []

    def scalar():
        a, b, c = rng.choices(scalars, k=3)
        return rng.choice(
            [a, f"({a}*{b}+{c}^2+1)", f"{a}/(7*{b}^2+1)", "(d-3)", f"{a}/(d-2)", f"(ep*{a}-2/3)", "(d-4)"]
        )

    def combination():
        terms = [f"{rng.choice('+-')}{scalar()}*{rng.choice(linear)}" for _ in range(rng.randint(1, 3))]
        return f"({''.join(terms)}+{scalar()})*{scalar()}"

    for number in range(1, 11):
        text, kind = (f"{scalar()}*5+{scalar()}^2", scalars) if number < 3 else (combination(), linear)
        definitions.append((f"x{number}", f"({text})/(d-4)+M3/ep" if poles and number == 8 else text))
        kind.append(f"x{number}")
    structures = {f"f({n})": f"{combination()}+x{10 - n % 3}" for n in range(outputs)}
    header = Header(vectors=("k1", "k2"))
    return Layers(header, {"M1": A0, "M2": B0, "M3": C0, "M4": SOFT}, tuple(definitions), (("drawn", structures),))


def by_python(layers, values):
    """Each amplitude's structures and their values. `values` has every name, the masters' labels included."""
    known = dict(values)

    def value(text):
        code = re.sub(r"[^\W\d][\w.]*|\d+", lambda m: f"N({m[0]})" if m[0].isdigit() else f"V[{m[0]!r}]", text)
        code = re.sub(r"\^(-?)N\((\d+)\)", r"**(\1\2)", code)
        return eval(code, {"V": known, "N": lambda n: known["ep"] * 0 + n})

    for label, text in layers.definitions:
        known[label] = value(text)
    return {(name, key): value(text) for name, structures in layers.amplitudes for key, text in structures.items()}
