"""What `--check` tests. Each check gives the part that should vanish, relative to the terms that it is made of."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from ...errors import Error
from ..helicities.arithmetic import Number
from ..helicities.sums import magnitude
from ..helicities.tables import HelicityTable, HelicityTables, Quantity
from ..helicities.values import Computed
from .quantities import Groups, SquareRecipe
from .reduced import LOOP, TREE, ULTRAVIOLET, is_gauge_boson

Compute = Callable[[Quantity], Computed]

LARGEST_MISS = 1e-14


def ward_identities(recipe: SquareRecipe, in_free_gauge: Compute) -> dict[str, float]:
    """Each amplitude vanishes if the polarisation of a photon or gluon is its momentum, for all other helicities."""
    misses = {}
    for place, leg in enumerate(leg for leg in recipe.legs if leg.polarisation or leg.spinor):
        if is_gauge_boson(leg):
            quantity = _ward_identity(recipe, place)
            misses[f"Ward identity of leg {leg.number} ({leg.particle.name})"] = _largest_ratio(in_free_gauge(quantity))
    return misses


def _ward_identity(recipe: SquareRecipe, place: int) -> Quantity:
    def quantity(tables: HelicityTables) -> Groups:
        replaced = tables.with_momentum_for(place)
        return [
            _ratio(name, _size(recipe.amplitude(name, replaced)), _size(recipe.amplitude(name, tables)))
            for name in recipe.names
        ]

    return quantity


def gauge_independence(recipe: SquareRecipe, in_fixed_gauge: Compute, in_free_gauge: Compute) -> float:
    """The amplitudes that are published, which were reduced with gauge conditions, equal those without."""
    fixed, free = (compute(recipe.amplitudes).all_series() for compute in (in_fixed_gauge, in_free_gauge))
    worst = 0.0
    for name in recipe.names:
        pairs = [
            (fixed.get(key, {}).get(order, 0), free.get(key, {}).get(order, 0))
            for key in {*fixed, *free}
            if key[0] == name
            for order in (-2, -1, 0)
        ]
        if largest := max(max(abs(a), abs(b)) for a, b in pairs):
            worst = max(worst, max(abs(a - b) for a, b in pairs) / largest)
    return worst


def ultraviolet_poles(recipe: SquareRecipe, with_ultraviolet: Compute) -> float:
    """The UV pole of the loops, from a reduction of its own, cancels that of the counterterms in each amplitude."""

    def quantity(tables: HelicityTables) -> Groups:
        pole = magnitude(recipe.amplitude(ULTRAVIOLET, tables).get(-1, {}))
        return [_ratio(ULTRAVIOLET, pole, _size(recipe.amplitude(LOOP, tables)))]

    return _largest_ratio(with_ultraviolet(quantity))


def infrared_poles(recipe: SquareRecipe, compute: Compute) -> float:
    """The poles that are left are those of Catani's formula, and with no tree there are none."""

    def quantity(tables: HelicityTables) -> Groups:
        if TREE not in recipe.names:
            loop = recipe.amplitude(LOOP, tables)
            return [_ratio(LOOP, _size({order: loop[order] for order in loop if order < 0}), _size(loop))]
        virtual = recipe.virtual(tables)
        miss = sum(abs(virtual[order] - pole) for order, pole in recipe.infrared_poles(tables).items())
        return [_ratio(LOOP, miss, sum(map(abs, virtual.values())))]

    return _largest_ratio(compute(quantity))


def require_passed(text: str, misses: dict[str, float], has_widths: bool) -> None:
    """Raises Error, with every check that failed."""
    failed = [f"{name} by {miss:.1e}" for name, miss in misses.items() if not miss <= LARGEST_MISS]
    if failed:
        hint = "; a fixed width in a propagator can break gauge invariance" if has_widths else ""
        raise Error(f"{text} fails the check: it misses the {', the '.join(failed)}{hint}")


def _size(table: HelicityTable) -> Number:
    return sum(map(magnitude, table.values()))


def _ratio(name: str, miss: Number, size: Number) -> dict[Hashable, Number]:
    return {(name, "miss"): miss, (name, "size"): size}


def _largest_ratio(computed: Computed) -> float:
    names = {key[0] for key in computed.numbers if isinstance(key, tuple)}
    pairs = [(computed.real((name, "miss")), computed.real((name, "size"))) for name in names]
    return float(max(miss / max(miss, size) if miss else 0 for miss, size in pairs))
