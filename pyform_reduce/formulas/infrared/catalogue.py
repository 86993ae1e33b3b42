"""Which formula an integral has, from the zeros of its Cayley matrix."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import permutations
from typing import NamedTuple

from . import boxes, triangles
from .terms import ENTRIES, PI2, DilogFactor, InfraredFormula, InfraredTerm, TermSum, WeightFactor


class InfraredCase(NamedTuple):
    """A formula with the entries that must vanish for it.

    `pattern` has a character for each of `ENTRIES`: "0" for a mass or a Y_ij that vanishes, "+" for one that does
    not, "x" for Y_ij between two massive lines, which may be anything, and "-" for a line that a triangle lacks.
    """

    pattern: str
    write: Callable[[], InfraredFormula]


CASES = tuple(
    InfraredCase(pattern.replace(" ", ""), write)
    for pattern, write in (
        # masses, then Y01 Y12 Y23 Y03, then Y02 Y13
        ("000- 00-- +-", triangles.triangle_1),
        ("000- 0+-- +-", triangles.triangle_2),
        ("00+- 0+-- +-", triangles.triangle_3),
        ("00+- 00-- +-", triangles.triangle_4),
        ("00+- 00-- 0-", triangles.triangle_5),
        ("0++- 0x-- 0-", triangles.triangle_6),
        ("0000 0000 ++", boxes.box_1),
        ("0000 000+ ++", boxes.box_2),
        ("0000 0+0+ ++", boxes.box_3),
        ("0000 00++ ++", boxes.box_4),
        ("0000 0+++ ++", boxes.box_5),
        ("000+ 0000 ++", boxes.box_6),
        ("000+ 000+ ++", boxes.box_7),
        ("000+ 00++ ++", boxes.box_8),
        ("000+ 0++0 ++", boxes.box_9),
        ("000+ 0+00 ++", boxes.box_9),
        ("000+ 0+++ ++", boxes.box_10),
        ("000+ 0+0+ ++", boxes.box_10),
        ("00++ 00x0 ++", boxes.box_11),
        ("00++ 00x+ ++", boxes.box_12),
        ("00++ 0+x+ ++", boxes.box_13),
        ("0+0+ 0000 +x", boxes.box_14),
        ("0+0+ 0++0 +x", boxes.box_15),
        ("0+0+ 0+00 +x", boxes.box_15_on_shell),
        ("0+++ 0xx0 +x", boxes.box_16),
    )
)
"""Every other divergent integral is scaleless, or is a box that diverges like a power."""

_BY_PATTERN = {case.pattern: case for case in CASES}


def find_case(vanishes: Sequence[Sequence[bool]]) -> tuple[InfraredCase, tuple[int, ...]] | None:
    """The case of a triangle or box with these zeros of Y, and which of its lines are the formula's 0, 1, 2 and 3."""

    def character(lines: tuple[int, ...], entry: tuple[int, int]) -> str:
        if max(entry) >= len(lines):
            return "-"
        i, j = (lines[position] for position in entry)
        if i != j and not vanishes[i][i] and not vanishes[j][j]:
            return "x"
        return "0" if vanishes[i][j] else "+"

    for lines in permutations(range(len(vanishes))):
        case = _BY_PATTERN.get("".join(character(lines, entry) for entry in ENTRIES))
        if case:
            return case, lines
    return None


@cache
def formula_of(case: InfraredCase) -> InfraredFormula:
    """The formula through ep^0, with like terms added and Li2(1 - 0) = pi^2/6 where an entry vanishes."""
    formula = case.write()
    sums: dict[tuple[int, tuple[WeightFactor, ...]], Fraction] = defaultdict(Fraction)
    for term in formula.numerator.terms:
        if any(_has_vanishing_argument(factor, case.pattern) for factor in term.factors):
            (term,) = (PI2 * term.coefficient / 6).terms
        if term.order <= 0:
            sums[term.order, term.factors] += term.coefficient
    terms = tuple(InfraredTerm(total, order, factors) for (order, factors), total in sums.items() if total)
    return formula._replace(numerator=TermSum(terms))


def _has_vanishing_argument(factor: WeightFactor, pattern: str) -> bool:
    if not isinstance(factor, DilogFactor):
        return False
    return any(power > 0 and kind == "0" for power, kind in zip(factor.logarithm.powers, pattern, strict=True))
