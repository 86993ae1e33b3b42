"""The data for the FORM programs that expand a numerator and that put its open indices back."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

from ...algebra.rational import ONE, ZERO, Rational
from ...algebra.vector import Vector
from ...core.tree import Spinor
from ..integrals.family import NO_LOOP
from .encoding import Numerator
from .names import Names


@dataclass(frozen=True)
class Ends:
    """The Dirac equation for one spin line between two spinors. The number of a missing spinor is 0."""

    line: int
    spinors: tuple[int, int]
    masses: tuple[str, str]
    momenta: tuple[str, str]
    eliminated: list[tuple[str, str]]  # a vector, and the sum that replaces it


def closed_part(numerator: Numerator) -> dict[str, object]:
    """Enough for terms without open indices. It is the same for amplitudes that differ only in their momenta."""
    names, declarations = numerator.names, numerator.names.kinematics.declarations
    return {
        "terms": numerator.terms,
        "traces": [n for n, line in enumerate(names.spin_lines.things, 1) if declarations.is_traced(line)],
        "gamma5": declarations.gamma5,
        "products": _in_stages(numerator.vector_products()),
        "four_dimensional": names.four_dimensional(),
    }


def _in_stages(products: list[tuple[str, str]]) -> list[list[tuple[str, str]]]:
    """Single terms, then sums with lines, then other sums. Sorting between these takes a third of the time."""
    stages: list[list[tuple[str, str]]] = [[], [], []]
    for product, value in products:
        stages[0 if "+" not in value else 1 if "Den" in value else 2].append((product, value))
    return [stage for stage in stages if stage]


CLOSED: dict[str, object] = {
    "is_open": False,
    "spelt_out": [],
    "open_lines": [],
    "functions": False,
    "slots": 1,
    "labels": 1,
}
"""Stands in for `open_part` where there is none."""


def open_part(numerator: Numerator, chiral: bool) -> dict[str, object]:
    """What open indices, spin lines and functions need besides."""
    names, declarations = numerator.names, numerator.names.kinematics.declarations
    spelt_out = [(f"V{n}", names.spelt_out(vector)) for n, vector in enumerate(names.vectors.things, 1)]
    lines = sorted((line, n) for n, line in enumerate(names.spin_lines.things, 1) if not declarations.is_traced(line))
    ends = [_ends(names, n, *pair) for line, n in lines for pair in _spinor_pairs(names, line)]
    for vector in (*numerator.family.offsets, *map(Vector.named, names.probes.things)):
        names.spelt_out(vector)  # the open indices of q can end on these
    loop = [] if numerator.family is NO_LOOP else [declarations.loop]
    basis = [*loop, *(declarations.vectors[n - 1] for n in sorted(names.basis))] if lines else []
    # q stands once at most in a chain and in e_, but may fill every index of a function.
    slots = len(lines) + 1 + (len(names.used_indices) if names.functions else 0)
    return {
        "is_open": True,
        "spelt_out": spelt_out,
        "open_lines": [n for _, n in lines],
        "functions": bool(names.functions),
        "chiral": chiral,
        "ends": ends,
        "slots": slots,
        "labels": len(names.used_indices) + slots,
        "basis_products": [
            (f"{names.declared(a)}.{names.declared(b)}", numerator.product(Vector.named(a), Vector.named(b)))
            for a, b in itertools.combinations_with_replacement(basis, 2)
        ],
    }


def _spinor_pairs(names: Names, line: int) -> list[tuple[Spinor | None, Spinor | None]]:
    spinors = [spinor for spinor in names.spinors.things if spinor.line == line]
    left, right = ([None, *(s for s in spinors if ("bar" in s.kind) == bar)] for bar in (True, False))
    return list(itertools.product(left, right))[1:]


def _ends(names: Names, line: int, left: Spinor | None, right: Spinor | None) -> Ends:
    """Each spinor's momentum takes the place of one declared vector, which so leaves the chain."""
    solutions: list[tuple[str, Vector]] = []
    for spinor, name in (left, _LEFT), (right, _RIGHT):
        momentum = spinor.momentum if spinor else Vector()
        for pivot, value in solutions:
            momentum = momentum.without(pivot) + value * momentum.coefficient(pivot)
        if found := names.kinematics.pivot(momentum.without(_LEFT)):
            solutions.append(
                (found, (Vector.named(name) - momentum.without(found)) * momentum.coefficient(found) ** -1)
            )
    eliminated = [
        (
            names.declared(pivot),
            "+".join(f"{names.scalar(c)}*{_SPECIAL.get(k) or names.declared(k)}" for k, c in value.components),
        )
        for pivot, value in solutions
    ]
    return Ends(
        line,
        (names.spinors(left) if left else 0, names.spinors(right) if right else 0),
        (names.scalar(_signed_mass(left)), names.scalar(_signed_mass(right))),
        (names.spelt_out(left.momentum) if left else "0", names.spelt_out(right.momentum) if right else "0"),
        eliminated,
    )


def _signed_mass(spinor: Spinor | None) -> Rational:
    return ZERO if spinor is None else spinor.mass * (ONE if spinor.kind[0] == "u" else -ONE)


_LEFT, _RIGHT = "(left)", "(right)"  # no user's vector has such a name
_SPECIAL = {_LEFT: "LeftP", _RIGHT: "RightP"}
