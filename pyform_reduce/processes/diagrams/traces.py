"""The trace of a closed fermion loop, in a form that is the same for all its flavours and both its directions.

gamma5 is anticommuted to one vertex, where pairs of it drop out. If one is left, it is written there with the epsilon
tensor, as in Larin's scheme. So all other vertices keep their Ward identities, and the anomaly sits at that one.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..models.coupling import ZERO, Coupling
from .factors import Scaled


class TraceStep(NamedTuple):
    """A vertex gamma^a gamma^b ... gamma5, and to its right the numerator of a propagator."""

    gammas: tuple[str, ...]
    gamma5: bool
    momentum: str  # along the ring
    mass: str | None


def closed_trace(steps: Sequence[TraceStep], is_reversed: bool, line: int, spare: Sequence[str]) -> Scaled:
    """The trace, whose gamma5 goes to the first vertex. `spare` has four unused indices.

    `is_reversed` says that the fermion flows against the ring. Its momenta then have the other sign, and the trace is
    written backwards.
    """
    # Each numerator is slash_sign * (momentum-slash + slash_sign * mass), and a gamma5 that passes it flips that sign.
    sign, has_gamma5 = 1, False
    slash_signs = []
    for n, step in reversed(list(enumerate(steps))):
        slash_signs.append(-1 if has_gamma5 != is_reversed else 1)
        has_gamma5 = has_gamma5 != step.gamma5
        if has_gamma5 and n > 0:
            sign *= (-1) ** len(step.gammas)
    slash_signs.reverse()
    factor = Fraction(sign * math.prod(slash_signs))
    vertices = [list(step.gammas) for step in steps]
    epsilon = []
    if has_gamma5:
        # gamma^a gamma5 = e_(a,b,c,d) gamma^b gamma^c gamma^d/3!, and gamma5 = e_(a,b,c,d) gamma^a ... gamma^d/4!
        absorbed = [vertices[0].pop()] if len(vertices[0]) == 1 else []
        summed = list(spare[len(absorbed) :])
        epsilon = [f"e_({','.join(absorbed + summed)})"]
        factor /= math.factorial(len(summed))
        vertices[0] += summed[::-1] if is_reversed else summed
        factor *= -1 if is_reversed and absorbed else 1  # three indices in the opposite order
    numerators = list(zip(steps, slash_signs, strict=True))
    if is_reversed:
        vertices = [gammas[::-1] for gammas in (vertices[0], *reversed(vertices[1:]))]
        numerators.reverse()

    # An odd number of matrices has no trace. So the signs of all masses can be flipped, to make the first positive.
    is_odd = (len(steps) + sum(map(len, vertices))) % 2 == 1
    mass_signs = [slash_sign for step, slash_sign in numerators if step.mass]
    if is_odd and not mass_signs:
        return Scaled(ZERO)
    flip = mass_signs[0] if mass_signs else 1
    factor *= flip if is_odd else 1

    matrices: list[str] = []
    for gammas, (step, slash_sign) in zip(vertices, numerators, strict=True):
        mass = f"{'+' if slash_sign == flip else '-'}{step.mass}" if step.mass else ""
        matrices += [*(f"g_({line},{gamma})" for gamma in gammas), slashed(line, step.momentum, mass)]
    if all(matrix.startswith("(") for matrix in matrices):
        matrices.insert(0, f"gi_({line})")
    return Scaled(Coupling.of(factor), "*".join(epsilon + joined_matrices(matrices, line)))


def slashed(line: int, momentum: str, signed_mass: str) -> str:
    """The numerator of a fermion's propagator."""
    return f"(g_({line},{momentum}){signed_mass})" if signed_mass else f"g_({line},{momentum})"


def joined_matrices(factors: Sequence[str], line: int) -> list[str]:
    """The factors with `g_(1,a,b)` for neighbouring `g_(1,a)` and `g_(1,b)`."""
    start = f"g_({line},"
    joined: list[str] = []
    for factor in filter(None, factors):
        if joined and all(x.startswith(start) and x.count("(") == 1 and x.endswith(")") for x in (joined[-1], factor)):
            joined[-1] = f"{joined[-1][:-1]},{factor.removeprefix(start)}"
        else:
            joined.append(factor)
    return joined
