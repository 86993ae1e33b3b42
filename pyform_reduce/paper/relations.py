"""The paper's labels for the procedures of form/recurrences.h, and when each may be applied."""

from __future__ import annotations

from fractions import Fraction

from ..errors import InputError
from ..reduction.context import Context
from ..reduction.integrals.sector import Sector
from ..reduction.integrals.solver import Integrals
from ..reduction.integrals.steps import Integral, steps

_MARKERS = {
    **dict.fromkeys(["six", "recurseJ"], "UseSix"),
    **dict.fromkeys(["eight", "reduceJandDtod"], "UseEight"),
    **dict.fromkeys(["nine", "reduceDtod", "DelZero"], "UseNine"),
    **dict.fromkeys(["sechsundzwanzig", "achtundzwanzig", "tausend"], "UseGramFree"),
    **dict.fromkeys(["zwanzig", "Gnzero", "Gnzero2"], "UseNull"),
    "extra": "UseExtra",
}
_WITH_LINE = ("UseSix", "UseEight", "UseGramFree")
_WITH_SHIFT = ("UseEight", "UseNine", "UseGramFree")


def applied(
    relation: str, integral: Integral, line: int | None, integrals: Integrals, context: Context
) -> dict[Integral, int]:
    """The integrals that the relation turns this one into, and the nodes of their coefficients."""
    if relation not in _MARKERS:
        raise InputError(f"unknown relation {relation!r}: choose from {', '.join(_MARKERS)}")
    if min(integral.powers) < 0 or not integral.lines:
        raise InputError(f"eq. {relation} needs a positive power, and no negative one")
    marker, powers, weight = _MARKERS[relation], list(integral.powers), Fraction(1)
    sector = _sector(relation, integrals.matrices.classify(integral.lines, context.four_dimensional), integrals)
    # A marker stands for the left-hand side of its relation, so take those operators out of the integral.
    shift = integral.shift - (marker in _WITH_SHIFT)
    if marker in _WITH_LINE:
        raised = [j for j, power in enumerate(powers, 1) if power > 1 and line in (j, None)]
        if not raised:
            raise InputError(f"eq. {relation} needs a power above 1" + f" on line {line}" * (line is not None))
        powers[raised[0] - 1] -= 1
        marker, weight = f"{marker}({raised[0]})", Fraction(1, powers[raised[0] - 1])
    (step,) = steps([(Integral(shift, tuple(powers), ()), f"{weight}*{marker}")], context.session)
    layer = integrals.filled(step, integrals.tables_for(sector))
    return {part: context.graph.add([term for _, term in terms]) for part, terms in layer if part and part.lines}


def _sector(relation: str, sector: Sector, integrals: Integrals) -> Sector:
    marker, lines = _MARKERS[relation], sector.lines
    if marker in ("UseSix", "UseGramFree"):
        if not integrals.matrices.cayley.minor(lines, lines) or (sector.case == "Hexagon" and len(lines) > 6):
            raise InputError(f"eq. {relation} divides by (0;0), which is zero for these lines")
        return Sector(lines, "Regular", lines[0], lines)
    if marker in ("UseEight", "UseNine") and sector.case not in ("Regular", "ZeroCayley"):
        raise InputError(f"eq. {relation} divides by the Gram determinant, which is zero for these lines")
    if relation == "DelZero" and sector.case != "ZeroCayley":
        raise InputError("eq. DelZero needs (0;0) = 0")
    if marker == "UseNull" and sector.case not in ("Hexagon", "ZeroGram"):
        raise InputError(f"eq. {relation} needs a Gram determinant that is zero, and a minor (j;0) that is not")
    return sector
