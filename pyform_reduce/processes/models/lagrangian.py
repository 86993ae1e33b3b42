"""The particles and the Lagrangian of the Standard Model in 't Hooft-Feynman gauge. Its vertices are derived from this.

The covariant derivative is D = partial - i gs G^a T^a - i g W^a sigma^a/2 - i g' Y B, with Q = T3 + Y.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from .coupling import IMAGINARY, Coupling
from .fields import Fields, constant, dagger, field_of, partial, total
from .records import FERMION, GHOST, SCALAR, VECTOR, Particle

PHOTON = Particle("a", "a", 22, VECTOR)
Z_BOSON = Particle("Z", "Z", 23, VECTOR, mass="MZ", width="WZ")
W_BOSON = Particle("W+", "W-", 24, VECTOR, charge=Fraction(1), mass="MW", width="WW")
GLUON = Particle("g", "g", 21, VECTOR, colour=8)
HIGGS = Particle("H", "H", 25, SCALAR, mass="MH", width="WH")
G_ZERO = replace(Z_BOSON, name="G0", antiname="G0", pdg=250, spin=SCALAR, is_goldstone=True)
G_PLUS = replace(W_BOSON, name="G+", antiname="G-", pdg=251, spin=SCALAR, is_goldstone=True)
GHOSTS = {
    boson: replace(boson, name=name, antiname=f"{name}~", pdg=9000001 + n, spin=GHOST, width=None)
    for n, (boson, name) in enumerate(
        {PHOTON: "ghA", Z_BOSON: "ghZ", W_BOSON: "ghWp", W_BOSON.anti(): "ghWm", GLUON: "ghG"}.items()
    )
}


def _quark(name: str, pdg: int, width: str | None = None) -> Particle:
    charge = Fraction(-1, 3) if pdg % 2 else Fraction(2, 3)
    return Particle(name, f"{name}~", pdg, FERMION, 3, charge, f"M{name.upper()}", width)


def _leptons(neutrino: str, name: str, pdg: int, mass: str) -> tuple[Particle, Particle]:
    charged = Particle(f"{name}-", f"{name}+", pdg, FERMION, charge=Fraction(-1), mass=mass)
    return Particle(neutrino, f"{neutrino}~", pdg + 1, FERMION), charged


DOUBLETS = (
    (_quark("u", 2), _quark("d", 1)),
    (_quark("c", 4), _quark("s", 3)),
    (_quark("t", 6, "WT"), _quark("b", 5)),
    _leptons("ve", "e", 11, "ME"),
    _leptons("vm", "mu", 13, "MM"),
    _leptons("vt", "ta", 15, "MTA"),
)
FERMIONS = sorted((fermion for doublet in DOUBLETS for fermion in doublet), key=lambda fermion: fermion.pdg)
PARTICLES = (GLUON, PHOTON, Z_BOSON, W_BOSON, HIGGS, *FERMIONS, G_ZERO, G_PLUS, *GHOSTS.values())

i = IMAGINARY
e, gs, sw, cw, MW, MH, sqrt2 = map(Coupling.of, ("e", "gs", "sw", "cw", "MW", "MH", "sqrt2"))
g, g_prime, MZ = e / sw, e / cw, MW / cw
v = 2 * MW / g
HALF = Fraction(1, 2)

H, G0, Gp = field_of(HIGGS), field_of(G_ZERO), field_of(G_PLUS)
PHI = (Gp, (H + v + i * G0) / sqrt2)
P_LEFT, P_RIGHT = (-constant("gamma5") + 1) / 2, (constant("gamma5") + 1) / 2

Doublet = Sequence[Fields]
Electroweak = tuple[Fields, Fields, Fields, Fields]
"""The components W^1, W^2, W^3 and B."""


def lagrangian() -> Fields:
    """The whole Lagrangian."""
    return total([_gauge_bosons(), _higgs(), *map(_fermions, DOUBLETS), _gauge_fixing(), _ghosts()])


def _gauge_bosons() -> Fields:
    """-(G^a_{mu nu}^2 + W^a_{mu nu}^2 + B_{mu nu}^2)/4."""

    def gluon_strength(b: str, c: str) -> Fields:
        curl = partial("mu", _gluon("nu", "a")) - partial("nu", _gluon("mu", "a"))
        return curl + gs * constant("f", "a", b, c) * _gluon("mu", b) * _gluon("nu", c)

    w_mu, w_nu = _bosons("mu"), _bosons("nu")
    strengths = [partial("mu", w_nu[a]) - partial("nu", w_mu[a]) + g * _cross(w_mu, w_nu)[a] for a in range(4)]
    return -(gluon_strength("b", "c") * gluon_strength("b'", "c'") + _dot(strengths, strengths)) / 4


def _higgs() -> Fields:
    """|D phi|^2 - lambda (|phi|^2 - v^2/2)^2, with MH^2 = 2 lambda v^2."""
    derivative = _covariant("mu", PHI, HALF)
    excess = _dot(_bar(PHI), PHI) - v**2 / 2
    return _dot(_bar(derivative), derivative) - MH**2 / (2 * v**2) * excess * excess


def _fermions(doublet: tuple[Particle, Particle]) -> Fields:
    """i Lbar Dslash L + i Rbar Dslash R - sqrt(2)/v (m_down Lbar phi R_down + m_up Lbar phi~ R_up + h.c.)."""
    gamma = constant("gamma", "mu")
    left = [P_LEFT * field_of(fermion, colour="i") for fermion in doublet]
    terms = [i * _dot(_bar(left), [gamma * part for part in _covariant("mu", left, doublet[0].charge - HALF)])]
    phi_tilde = (dagger(PHI[1]), -dagger(PHI[0]))
    for fermion, scalars in zip(doublet, (phi_tilde, PHI), strict=True):
        right = P_RIGHT * field_of(fermion, colour="i")
        derivative = partial("mu", right) - i * g_prime * fermion.charge * _bosons("mu")[3] * right
        terms.append(i * dagger(right) * gamma * derivative)
        if fermion.mass:
            yukawa = -sqrt2 * Coupling.of(fermion.mass) / v * _dot(_bar(left), scalars) * right
            terms += [yukawa, dagger(yukawa)]
        if fermion.is_quark:
            current = dagger(field_of(fermion, colour="i")) * gamma * field_of(fermion, colour="j")
            terms.append(gs * current * constant("T", "a", "i", "j") * _gluon("mu", "a"))
    return total(terms)


def _gauge_conditions(bosons: Electroweak, phi: Doublet, index: str) -> dict[Particle, Fields]:
    """F_A = div A, F_Z = div Z - MZ G0, and F_+- = div W+- -+ i MW G+-. `phi` has the doublet and its conjugate."""
    w1, w2, w3, b = (partial(index, component) for component in bosons)
    upper, lower, upper_bar, lower_bar = phi
    return {
        PHOTON: sw * w3 + cw * b,
        Z_BOSON: cw * w3 - sw * b - MZ * (lower - lower_bar) / (i * sqrt2),
        W_BOSON: (w1 - i * w2) / sqrt2 - i * MW * upper,
        W_BOSON.anti(): (w1 + i * w2) / sqrt2 + i * MW * upper_bar,
    }


def _gauge_fixing() -> Fields:
    """-((div G^a)^2 + F_A^2 + F_Z^2 + 2 F_+ F_-)/2."""
    first, second = (_gauge_conditions(_bosons(index), [*PHI, *_bar(PHI)], index) for index in ("mu", "nu"))
    gluons = partial("mu", _gluon("mu", "a")) * partial("nu", _gluon("nu", "a"))
    return -(gluons + total(first[boson] * second[boson.anti()] for boson in first)) / 2


def _ghosts() -> Fields:
    """-cbar delta F, where delta is the gauge transformation whose parameters are the ghosts c."""
    c = _mixed(*(field_of(GHOSTS[boson]) for boson in (PHOTON, Z_BOSON, W_BOSON, W_BOSON.anti())))
    delta_1, delta_2, delta_3, delta_b = (partial("mu", c[a]) + g * _cross(_bosons("mu"), c)[a] for a in range(4))
    delta_phi = [i * part for part in _generators(c, PHI, HALF)]
    w1, w2, w3, b = c  # the conjugate doublet has the generators -sigma*/2, and the opposite hypercharge
    delta_phi_bar = [i * part for part in _generators((-w1, w2, -w3, b), _bar(PHI), -HALF)]
    delta_f = _gauge_conditions((delta_1, delta_2, delta_3, delta_b), delta_phi + delta_phi_bar, "mu")
    electroweak = total(field_of(GHOSTS[boson].anti()) * delta for boson, delta in delta_f.items())

    ghost = GHOSTS[GLUON]
    rotation = gs * constant("f", "a", "b", "c") * _gluon("mu", "b") * field_of(ghost, colour="c")
    delta_gluon = partial("mu", field_of(ghost, colour="a")) + rotation
    return -electroweak - field_of(ghost.anti(), colour="a") * partial("mu", delta_gluon)


def _covariant(index: str, doublet: Doublet, hypercharge: Fraction) -> list[Fields]:
    """The electroweak covariant derivative."""
    rotated = _generators(_bosons(index), doublet, hypercharge)
    return [partial(index, doublet[n]) - i * rotated[n] for n in range(2)]


def _generators(bosons: Electroweak, doublet: Doublet, hypercharge: Fraction) -> list[Fields]:
    """(g W^a sigma^a/2 + g' Y B) times a doublet."""
    w1, w2, w3, b = bosons
    matrix = [
        [g * w3 / 2 + g_prime * hypercharge * b, g * (w1 - i * w2) / 2],
        [g * (w1 + i * w2) / 2, -g * w3 / 2 + g_prime * hypercharge * b],
    ]
    return [_dot(row, doublet) for row in matrix]


def _mixed(a: Fields, z: Fields, plus: Fields, minus: Fields) -> Electroweak:
    """W^1, W^2, W^3 and B from the states of definite mass."""
    return (plus + minus) / sqrt2, i * (plus - minus) / sqrt2, cw * z + sw * a, cw * a - sw * z


def _bosons(index: str) -> Electroweak:
    return _mixed(*(field_of(boson, index) for boson in (PHOTON, Z_BOSON, W_BOSON, W_BOSON.anti())))


def _gluon(index: str, colour: str) -> Fields:
    return field_of(GLUON, index, colour)


def _cross(x: Electroweak, y: Electroweak) -> Electroweak:
    """epsilon^{abc} x^b y^c, and nothing for the abelian component."""
    return x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2], x[0] * y[1] - x[1] * y[0], Fields()


def _dot(x: Sequence[Fields], y: Sequence[Fields]) -> Fields:
    return total(a * b for a, b in zip(x, y, strict=True))


def _bar(doublet: Doublet) -> list[Fields]:
    return [dagger(component) for component in doublet]
