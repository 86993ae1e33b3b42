"""The colour indices of a factor: which are open, which are summed, and what a product or a sum makes of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from ..fault import Fault

Representation = Literal["adjoint", "fundamental"]


class ColourIndex(NamedTuple):
    """An index in one slot of a colour object."""

    name: str
    representation: Representation


class ColourIndices(NamedTuple):
    """What is known of a factor that holds colour objects."""

    open: frozenset[ColourIndex] = frozenset()
    summed: frozenset[str] = frozenset()
    has_matrix: bool = False  # a generator T_(a) without its fundamental indices
    sums: frozenset[str] = frozenset()  # the indices of FeynArts' SumOver
    labels: frozenset[str] = frozenset()  # those that are arguments of functions that pass through


NO_COLOUR = ColourIndices()


def of_object(indices: Iterable[ColourIndex]) -> ColourIndices:
    """Those of one colour object, which may hold an index twice."""
    return of_product([ColourIndices(open=frozenset({index})) for index in indices])


def of_product(factors: Sequence[ColourIndices], ordered: bool = True) -> ColourIndices:
    """Those of a product, whose factors share no summed index. Raises Fault for an index that cannot be summed."""
    summed = {name for factor in factors for name in factor.summed}
    still_open: dict[str, ColourIndex] = {}
    for index in sorted(index for factor in factors for index in factor.open):
        if index.name in summed:
            raise Fault(
                f"the colour index {index.name} stands three times or more in one term; an index is open, or summed "
                "as a pair"
            )
        partner = still_open.pop(index.name, None)
        if partner is None:
            still_open[index.name] = index
        elif partner.representation == index.representation:
            summed.add(index.name)
        else:
            raise Fault(
                f"the colour index {index.name} stands in both representations, adjoint and fundamental; a generator "
                "has its adjoint index first, as in T_(a,i,j)"
            )
    matrices = sum(factor.has_matrix for factor in factors)
    if matrices > 1 and not ordered:
        raise Fault(
            "colour matrices are multiplied with * or a space, which tells neither their order nor their quark line; "
            "use a dot, or SUNTF with indices"
        )
    labels = frozenset(name for factor in factors for name in factor.labels)
    if hidden := labels & summed:
        raise Fault(
            f"the colour index {min(hidden)} is summed as a pair, and stands a third time in an unknown function; "
            "rename one of them"
        )
    sums = frozenset(name for factor in factors for name in factor.sums)
    return ColourIndices(frozenset(still_open.values()), frozenset(summed), matrices > 0, sums, labels)


def of_sum(terms: Sequence[ColourIndices]) -> ColourIndices:
    """Those of a sum of terms that have the same open indices."""
    if all(term is NO_COLOUR for term in terms):
        return NO_COLOUR
    summed = frozenset(name for term in terms for name in term.summed)
    return ColourIndices(
        open=terms[0].open,
        summed=summed,
        has_matrix=any(term.has_matrix for term in terms),
        sums=frozenset(name for term in terms for name in term.sums),
        labels=frozenset(name for term in terms for name in term.labels) - summed,
    )


def check_open_colour(first: ColourIndices, other: ColourIndices) -> None:
    """Refuses two terms of a sum that do not have the same open colour indices."""
    if first.open == other.open:
        return
    a, b = (", ".join(sorted(index.name for index in term.open)) or "none" for term in (first, other))
    if a == b:
        name = min(first.open ^ other.open).name
        raise Fault(f"the colour index {name} stands in both representations: adjoint in one term, not in another")
    raise Fault(f"the terms of a sum have different open colour indices: {a} in one, {b} in another")
