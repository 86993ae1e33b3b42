"""The formulas of `formulas/infrared/` as flat tables, which `kernels/infrared.py` runs.

Case c owns the factors FIRST_FACTOR[c] to FIRST_FACTOR[c + 1] - 1, and likewise its terms. Its first factors are
1, pi^2, and the logarithms of `over` and `gap`. A term is a coefficient times a power of ep and two of its factors.
"""

from __future__ import annotations

from itertools import accumulate, permutations

from ..formulas.infrared.catalogue import CASES, formula_of
from ..formulas.infrared.terms import ENTRIES, DilogFactor, InfraredFormula, LogSum, PiSquared, WeightFactor

ONE, PI_SQUARED, OVER, GAP = range(4)
TRIANGLE = 2 ** len(ENTRIES)
_EMPTY = LogSum((0,) * len(ENTRIES))


def _factors(formula: InfraredFormula) -> list[WeightFactor]:
    used = dict.fromkeys(factor for term in formula.numerator.terms for factor in term.factors)
    fixed: list[WeightFactor] = [_EMPTY, PiSquared(), formula.over, formula.gap or _EMPTY]
    return fixed + [factor for factor in used if factor not in fixed]


def _sum_in(factor: WeightFactor) -> LogSum:
    if isinstance(factor, DilogFactor):
        return factor.logarithm
    return factor if isinstance(factor, LogSum) else _EMPTY


def _two_factors(used: tuple[WeightFactor, ...], factors: list[WeightFactor]) -> tuple[int, int]:
    first, second = [factors.index(factor) for factor in used] + [ONE] * (2 - len(used))
    return first, second


def _selections() -> dict[int, tuple[int, int]]:
    """For each set of zeros, the number of its case and of the order of its lines."""
    selections: dict[int, tuple[int, int]] = {}
    for number, case in enumerate(CASES):
        is_triangle = "-" in case.pattern
        for order, entries in enumerate(_LINE_ORDERS):
            if not is_triangle or entries[3] == 3:
                zeros = sum(2**entry for entry, kind in zip(entries, case.pattern, strict=True) if kind == "0")
                selections.setdefault(zeros + TRIANGLE * is_triangle, (number, order))
    return selections


_LINE_ORDERS = [
    [ENTRIES.index((min(lines[i], lines[j]), max(lines[i], lines[j]))) for i, j in ENTRIES]
    for lines in permutations(range(4))
]
_SELECTIONS = _selections()
_FORMULAS = [formula_of(case) for case in CASES]
_FACTORS = [_factors(formula) for formula in _FORMULAS]
_ALL_FACTORS = [factor for factors in _FACTORS for factor in factors]
_SUMMANDS = [[(k, power) for k, power in enumerate(_sum_in(factor).powers) if power] for factor in _ALL_FACTORS]
_TERMS = [
    (term, _two_factors(term.factors, factors))
    for formula, factors in zip(_FORMULAS, _FACTORS, strict=True)
    for term in formula.numerator.terms
]

FIRST_LINE = tuple(i for i, _ in ENTRIES)
SECOND_LINE = tuple(j for _, j in ENTRIES)

ZEROS = tuple(_SELECTIONS)
"""The known sets of vanishing entries. Bit k stands for entry k, and TRIANGLE is added for a triangle."""
ZEROS_COUNT = len(ZEROS)
CASE_OF_ZEROS = tuple(case for case, _ in _SELECTIONS.values())
ORDER_OF_ZEROS = tuple(order for _, order in _SELECTIONS.values())
RELABELLED = tuple(entry for order in _LINE_ORDERS for entry in order)
"""RELABELLED[10 order + k] is the integral's entry that is entry k of its formula."""

ENTRY_OF_GAP = tuple(formula.entry_of_gap if formula.gap else -1 for formula in _FORMULAS)

MOST_FACTORS = max(map(len, _FACTORS))
FIRST_FACTOR = (0, *accumulate(map(len, _FACTORS)))
IS_DILOG = tuple(int(isinstance(factor, DilogFactor)) for factor in _ALL_FACTORS)

FIRST_SUMMAND = (0, *accumulate(map(len, _SUMMANDS)))
"""For each factor, where its sum of logarithms starts in the next two."""
SUMMAND_ENTRY = tuple(entry for summands in _SUMMANDS for entry, _ in summands)
SUMMAND_POWER = tuple(power for summands in _SUMMANDS for _, power in summands)

FIRST_TERM = (0, *accumulate(len(formula.numerator.terms) for formula in _FORMULAS))
TERM_COEFFICIENT = tuple(term.coefficient for term, _ in _TERMS)
TERM_POLE = tuple(-term.order for term, _ in _TERMS)
TERM_LEFT = tuple(left for _, (left, _) in _TERMS)
TERM_RIGHT = tuple(right for _, (_, right) in _TERMS)
