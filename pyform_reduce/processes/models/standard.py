"""The Standard Model: its parameters, and the vertices of its Lagrangian."""

from __future__ import annotations

from fractions import Fraction
from functools import cache

from .coupling import ONE, ZERO, Coupling, common_factor
from .fields import feynman_rules
from .lagrangian import PARTICLES, lagrangian
from .model import PhysicsModel
from .parameters import ModelParameter, ParameterTable, derived
from .records import Vertex, VertexStructure, added_orders, collected_terms

_INPUTS = {
    "alpha": 1 / Fraction("137.035999"),
    "alpha_s": Fraction("0.118"),
    "MZ": Fraction("91.1876"),
    "MW": Fraction("80.379"),
    "MH": Fraction(125),
    "MT": Fraction("172.5"),
    **dict.fromkeys(["MB", "MC", "MS", "MU", "MD", "ME", "MM", "MTA", "WZ", "WW", "WH", "WT"], Fraction(0)),
}
_DERIVED = {
    "e": "sqrt(4*cmath.pi*alpha)",
    "gs": "sqrt(4*cmath.pi*alpha_s)",
    "cw": "MW/MZ",
    "sw": "sqrt(1 - MW**2/MZ**2)",
    "sqrt2": "sqrt(2)",
}


@cache
def standard_model() -> PhysicsModel:
    """The model "sm"."""
    entries = {name: ModelParameter(name, value) for name, value in _INPUTS.items()}
    entries |= {name: derived(name, formula) for name, formula in _DERIVED.items()}
    vertices = [_vertex(names, rule) for names, rule in standard_rules().items() if len(names) > 2]
    cosine = Coupling.of("MW") / Coupling.of("MZ")
    return PhysicsModel(
        "sm",
        {state.name: state for particle in PARTICLES for state in (particle, particle.anti())},
        ParameterTable(entries, aliases={"MMU": "MM", "MTAU": "MTA"}),
        tuple(vertices),
        strong_coupling="gs",
        equalities={"cw": cosine},
        squares={"sw": ONE - cosine**2},
    )


def standard_rules() -> dict[tuple[str, ...], dict[VertexStructure, Coupling]]:
    """The Feynman rules that do not vanish, with those for two fields, which are the inverse propagators."""
    rules = {}
    for names, rule in feynman_rules(lagrangian()).items():
        if terms := collected_terms((structure, _simplified(coupling)) for structure, coupling in rule.items()):
            rules[names] = dict(terms)
    return rules


def _simplified(coupling: Coupling) -> Coupling:
    """The coupling with cw^2 = 1 - sw^2, but for a common power of cw."""
    sw, cw = Coupling.of("sw"), Coupling.of("cw")
    factor = common_factor([coupling])
    rest = ZERO
    for powers, number in (coupling / factor).terms:
        pairs = dict(powers).get("cw", 0) // 2
        rest += Coupling(((powers, number),)) * ((ONE - sw**2) / cw**2) ** pairs
    return factor * rest


def _vertex(names: tuple[str, ...], rule: dict[VertexStructure, Coupling]) -> Vertex:
    powers = dict(next(iter(rule.values())).terms[0][0])
    orders = added_orders([(("QCD", powers.get("gs", 0)), ("QED", powers.get("e", 0)))])
    return Vertex(names, tuple(rule.items()), orders)
