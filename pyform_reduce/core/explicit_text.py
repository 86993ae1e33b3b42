"""The one writer of explicit expressions: sums of a factored rational function times a master's label."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ..algebra.explicit import NO_MASTER, combination_text


def explicit_texts(combinations: Iterable[Mapping[str, str]], labels: Mapping[str, str] | None = None) -> list[str]:
    """The expression of each combination, which maps masters' names to coefficients. It is "0" for an empty one.

    `labels` has the label to write for each master, in the order of the terms, and the term without a master then
    comes last. Without it, each combination keeps its names and its own order.
    """
    if labels is None:
        return [combination_text(combination.items()) for combination in combinations]
    in_order = {**labels, NO_MASTER: NO_MASTER}
    return [
        combination_text((label, combination[name]) for name, label in in_order.items() if name in combination)
        for combination in combinations
    ]
