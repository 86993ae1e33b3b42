"""Form factors at a point where the general result divides by zero, and the job is reduced again.

The elements may be infinite there, as p(mu)*p(nu)/s is at s = 0, or dependent. So the basis is inverted for general
kinematics, and only the inverse gets the values. The form factors then continue those nearby.
"""

from __future__ import annotations

from collections.abc import Mapping

from ...algebra.expression import NAME, evaluate
from ...algebra.rational import Rational
from ...core.model import Layers
from ...core.structure import NamedStructure, PassedFunction, Structure
from ...errors import InputError
from .elimination import Combination, inverted, order_at
from .factors import SPINOR_HEADS
from .projection import Basis, projected


def projected_at(layers: Layers, basis: Basis, general: Layers, values: Mapping[str, Rational]) -> Layers:
    """A result that was reduced at the point, on the structures of `general`, its form for general kinematics.

    Raises InputError where a form factor is not a finite combination of the coefficients at the point.
    """
    factoring = basis.factoring
    inverse = _inverse_near(basis, general, values)
    cores = {factoring.parts(structure).core for _, entries in layers.amplitudes for structure in entries}
    spellings = {_structure_at(core, {}): core for core in cores}

    def there(core: Structure) -> Structure:
        moved = _structure_at(core, values)
        return spellings.get(moved, moved)

    known = {core for row in basis.rows.values() for core in row}
    changed = [core for core in known if _has_changed_function(core, basis, values)]
    if changed or len(set(map(there, known))) < len(known):
        raise InputError(
            "the structures of the basis change at this point: put the values under [substitutions], and give a "
            "basis for them"
        )
    images = {}
    for pivot, image in inverse.items():
        found = {there(new): _value_at(value, values, new) for new, value in image.items()}
        images[there(pivot)] = {new: value for new, value in found.items() if value}
    written = projected(layers, factoring, images)
    if _left_over(written, basis) and not _left_over(general, basis):
        raise InputError("the basis spans the result near this point, but not at it: evaluate near the point")
    return written


def _left_over(layers: Layers, basis: Basis) -> set[Structure]:
    """The cores of the structures that have no name."""
    factoring = basis.factoring
    structures = {structure for _, entries in layers.amplitudes for structure in entries}
    return {factoring.parts(structure).core for structure in structures if not factoring.name_in(structure)}


def _inverse_near(basis: Basis, general: Layers, values: Mapping[str, Rational]) -> dict[Structure, Combination]:
    """The inverse of those elements that the general result has, if possible one that is finite at the point.

    What the general result lacks has the coefficient zero at the point too, and leaving it out frees the choice of
    pivots. Taking the largest entry near the point each time gives a finite inverse if there is one, as in the
    elimination to Smith's normal form.
    """
    factoring = basis.factoring
    names = {factoring.name_in(structure) for _, entries in general.amplitudes for structure in entries}
    rows = {name: row for name, row in basis.rows.items() if factoring.name_in(name) in names}
    left_over = _left_over(general, basis)

    def cost(core: Structure, value: Rational) -> tuple[int | str, ...]:
        # A structure that is left over has a coefficient of its own, so it must not be a pivot.
        return core in left_over, order_at(value, values), *basis.pivot_cost(core, value)

    return inverted(rows, cost)


def _value_at(value: Rational, values: Mapping[str, Rational], name: Structure) -> Rational:
    try:
        return value.substitute(values)
    except ZeroDivisionError:
        raise InputError(
            f"the basis degenerates, so that the coefficient of {name} is infinite or needs a derivative; "
            "divide the elements by what vanishes, or evaluate near the point"
        ) from None


def _has_changed_function(core: Structure, basis: Basis, values: Mapping[str, Rational]) -> bool:
    """Whether the point reaches into a function of an element. It might then become a number, or another function."""
    functions = [factor for factor in core.factors(basis.factoring.vectors) if isinstance(factor, PassedFunction)]
    return any(name in values for function in functions for name in NAME.findall(str(function)))


def _structure_at(structure: Structure, values: Mapping[str, Rational]) -> Structure:
    """With the values in the masses of its spinors, which are written in one form."""
    calls: list[PassedFunction | NamedStructure] = []
    for call in structure.calls:
        if call.name in SPINOR_HEADS:
            line, momentum, mass = call.arguments
            there = evaluate(mass, Rational.variable, Rational.of).substitute(values)
            calls.append(PassedFunction(call.name, (line, momentum, str(there))))
        else:
            calls.append(call)
    return Structure.of(calls)
