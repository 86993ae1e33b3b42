"""Which poles in ep a master can have, seen from its arguments."""

from __future__ import annotations

from ..algebra.arguments import line_count
from ..algebra.expression import evaluate
from ..algebra.infrared import Region, infrared_regions
from ..algebra.rational import ZERO, Rational
from .cayley import cayley_of_arguments
from .model import Master


def generic_regions(master: Master) -> set[Region]:
    """Where the master is soft or collinear for all values of its symbols.

    That depends only on which entries of the Cayley matrix Y_ij = m_i^2 + m_j^2 - (p_i - p_j)^2 vanish.
    """
    lines = line_count(master.name)
    values = [evaluate(argument, Rational.variable, Rational.of) for argument in master.arguments]
    y = cayley_of_arguments(lines, values, ZERO)
    return infrared_regions([[not entry for entry in row] for row in y])


def pole_order(master: Master) -> int:
    """An upper bound: 2 if it is soft or collinear, else 1 if it is UV divergent, else 0."""
    lines = line_count(master.name)
    if lines > 2 and generic_regions(master):
        return 2
    # The coefficient of r metric tensors is an integral in 4 + 2r dimensions, and diverges if 4 + 2r >= 2 lines.
    metrics = master.name.count("0") // 2
    return 1 if metrics + 2 >= lines else 0
