"""A warning for an amplitude that is within the limits, but will take long."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ..core.declarations import Declarations
from ..core.source import Source
from ..core.tree import Dot, Gamma, Index, Node, Power, Product, Propagator, Sum
from ..errors import InputError, InputWarning
from . import limits
from .amplitude import terms
from .text.characters import names_in

# Looking means reading twice, in the process that feeds all workers. So it is rationed.
_FIRST_CHARACTERS, _CHARACTERS_PER_AMPLITUDE = 300_000, 1000
_MOST_TERMS = 1000
_FEWEST_NAMES = 8  # vectors and indices in an amplitude that could be slow

_GROWTH = {
    "legs": (limits.QUICK_LEGS, "different loop propagators", "each one more doubles the time and the memory"),
    "matrices": (limits.QUICK_TRACE, "different gamma matrices in a trace", "two more take over ten times as long"),
    "indices": (limits.QUICK_TENSOR, "legs and indexed loop momenta together", "two more take ten times as long"),
}
Feature = tuple[str, int, object]
"""A key of `_GROWTH`, a spin line or 0, and the propagator, slot or index that counts."""


class SlowInput:
    """Looks at the amplitudes of one job, and warns once about each cause."""

    def __init__(self, declarations: Declarations) -> None:
        self._declarations = declarations
        self._names = {*declarations.vectors, *declarations.substitutions, *declarations.indices}
        self._characters = _FIRST_CHARACTERS
        self._warned: set[str] = set()

    def warn_about(self, source: Source) -> None:
        self._characters += _CHARACTERS_PER_AMPLITUDE
        length = min(len(source.text), _FIRST_CHARACTERS)
        if length > self._characters or not self._has_many_names(source.text[:length]):
            return
        self._characters -= length
        for cause, count in self._largest_counts(source).items():
            quick, what, growth = _GROWTH[cause]
            if count > quick and cause not in self._warned:
                self._warned.add(cause)
                warnings.warn(
                    f"{source.place} may take very long: a term has {count} {what}. Up to {quick} take seconds, and "
                    f"{growth}. --timeout sets a limit",
                    InputWarning,
                    stacklevel=5,
                )

    def _has_many_names(self, text: str) -> bool:
        """A name that stands for a call, as p_1 does for p(1), is not in the text."""
        names = names_in(text) | self._declarations.calls.keys()
        return len(names & self._names) >= _FEWEST_NAMES

    def _largest_counts(self, source: Source) -> dict[str, int]:
        counts = dict.fromkeys(_GROWTH, 0)
        with suppress(InputError):  # the reduction reports it
            for term in islice(terms(source, self._declarations), _MOST_TERMS):
                groups = self._groups(term)
                if ("indices", 0) in groups:  # the structures are made of the indices and the legs' momenta
                    groups["indices", 0] |= groups.get(("legs", 0), set())
                for (cause, _), members in groups.items():
                    counts[cause] = max(counts[cause], len(members))
        return counts

    def _groups(self, node: Node) -> dict[tuple[str, int], set[object]]:
        """What counts in a term, by cause and spin line. Of the terms of a bracket, the one with most counts."""
        groups: dict[tuple[str, int], set[object]] = {}
        if isinstance(node, Power):
            return self._groups(node.base)
        if isinstance(node, Sum):
            for term in node.terms:
                for key, members in self._groups(term).items():
                    groups[key] = max(groups.get(key, set()), members, key=len)
        elif isinstance(node, Product):
            for factor in node.factors:
                for key, members in self._groups(factor).items():
                    groups[key] = groups.get(key, set()) | members
        else:
            groups = {(cause, line): {member} for cause, line, member in self._features(node)}
        return groups

    def _features(self, leaf: Node) -> Iterator[Feature]:
        if isinstance(leaf, Propagator) and leaf.power > 0:
            yield "legs", 0, (leaf.momentum, leaf.mass)
        elif isinstance(leaf, Gamma) and self._declarations.is_traced(leaf.line):
            yield "matrices", leaf.line, leaf.slot
        elif isinstance(leaf, Dot):
            for index, vector in ((leaf.left, leaf.right), (leaf.right, leaf.left)):
                is_loop = not isinstance(vector, Index) and self._declarations.loop in dict(vector.components)
                if is_loop and isinstance(index, Index):
                    yield "indices", 0, index
