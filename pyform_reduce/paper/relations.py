"""The paper's labels for the procedures of form/recurrences.h, and when each may be applied."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ..errors import InputError
from ..reduction.context import Context
from ..reduction.integrals.sector import Sector
from ..reduction.integrals.solver import Integrals
from ..reduction.integrals.steps import Integral, steps


class _Relation(NamedTuple):
    number: int  # of the equation in Nucl. Phys. B566 (2000) 423, hep-ph/9907327
    marker: str  # asks FORM for the procedure; see form/pyform.h


# By their labels in the paper's LaTeX source.
_RELATIONS = {
    "six": _Relation(28, "UseSix"),
    "recurseJ": _Relation(13, "UseSix"),
    "eight": _Relation(30, "UseEight"),
    "reduceJandDtod": _Relation(15, "UseEight"),
    "nine": _Relation(31, "UseNine"),
    "reduceDtod": _Relation(17, "UseNine"),
    "DelZero": _Relation(35, "UseNine"),
    "sechsundzwanzig": _Relation(57, "UseGramFree"),
    "achtundzwanzig": _Relation(59, "UseGramFree"),
    "tausend": _Relation(60, "UseGramFree"),
    "zwanzig": _Relation(55, "UseNull"),
    "Gnzero": _Relation(32, "UseNull"),
    "Gnzero2": _Relation(33, "UseNull"),
    "extra": _Relation(29, "UseExtra"),
}
# The relations whose left-hand side raises the power of one line, and those where it raises the dimension.
_WITH_LINE = ("UseSix", "UseEight", "UseGramFree")
_WITH_SHIFT = ("UseEight", "UseNine", "UseGramFree")


def apply_relation(
    relation: str, integral: Integral, line: int | None, integrals: Integrals, context: Context
) -> dict[Integral, int]:
    """The integrals that the relation turns this one into, and the nodes of their coefficients."""
    if relation not in _RELATIONS:
        raise InputError(f"unknown relation {relation!r}: choose from {', '.join(_RELATIONS)}")
    if min(integral.powers) < 0 or not integral.lines:
        raise InputError(f"{_cited(relation)} needs a positive power, and no negative one")
    marker, powers, weight = _RELATIONS[relation].marker, list(integral.powers), Fraction(1)
    sector = _sector(relation, integrals.matrices.classify(integral.lines, context.four_dimensional), integrals)
    # A marker stands for the left-hand side of its relation, so take those operators out of the integral.
    shift = integral.shift - 1 if marker in _WITH_SHIFT else integral.shift
    if marker in _WITH_LINE:
        raised = [j for j, power in enumerate(powers, 1) if power > 1 and line in (j, None)]
        if not raised:
            where = "" if line is None else f" on line {line}"
            raise InputError(f"{_cited(relation)} needs a power above 1{where}")
        powers[raised[0] - 1] -= 1
        marker, weight = f"{marker}({raised[0]})", Fraction(1, powers[raised[0] - 1])
    (step,) = steps([(Integral(shift, tuple(powers), ()), f"{weight}*{marker}")], context.session)
    layer = integrals.fill_in(step, integrals.tables_for(sector))
    # An integral with no line left is scaleless, and so zero.
    return {part: context.graph.add([term for _, term in terms]) for part, terms in layer if part and part.lines}


def _cited(relation: str) -> str:
    return f'eq. ({_RELATIONS[relation].number}), "{relation}",'


def _sector(relation: str, sector: Sector, integrals: Integrals) -> Sector:
    """The sector whose tables the relation needs. Raises InputError if it would divide by a minor that vanishes."""
    marker, lines = _RELATIONS[relation].marker, sector.lines
    if marker in ("UseSix", "UseGramFree"):
        if not integrals.matrices.cayley.minor(lines, lines) or (sector.case == "Hexagon" and len(lines) > 6):
            raise InputError(f"{_cited(relation)} divides by (0;0), which is zero for these lines")
        return Sector(lines, "Regular", lines[0], lines)
    if marker in ("UseEight", "UseNine") and sector.case not in ("Regular", "ZeroCayley"):
        raise InputError(f"{_cited(relation)} divides by the Gram determinant, which is zero for these lines")
    if relation == "DelZero" and sector.case != "ZeroCayley":
        raise InputError(f"{_cited(relation)} needs (0;0) = 0")
    if marker == "UseNull" and sector.case not in ("Hexagon", "ZeroGram"):
        raise InputError(f"{_cited(relation)} needs a Gram determinant that is zero, and a minor (j;0) that is not")
    return sector
