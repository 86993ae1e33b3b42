"""A warning for an amplitude that is within the limits, but will take long."""

from __future__ import annotations

import warnings
from contextlib import suppress
from itertools import islice
from typing import NamedTuple, assert_never

from ..algebra.vector import Vector
from ..core.declarations import Declarations
from ..core.source import Source
from ..core.tree import (
    Chirality,
    Coefficient,
    Dot,
    Epsilon,
    Function,
    Gamma,
    Index,
    Node,
    Power,
    Product,
    Propagator,
    Scalar,
    Spinor,
    SplitMetric,
    Sum,
)
from ..errors import InputError, InputWarning
from . import limits
from .amplitude import terms
from .text.names import names_in

# Looking means reading twice, in the process that feeds all workers. So it is rationed.
_FIRST_CHARACTERS, _CHARACTERS_PER_AMPLITUDE = 300_000, 1000
_MOST_TERMS = 1000
_FEWEST_NAMES = 8  # vectors and indices in an amplitude that could be slow


class _Cause(NamedTuple):
    """Something of which a term takes long if it has many."""

    quick: int  # so many still take seconds
    what: str
    growth: str


_LEGS = _Cause(limits.QUICK_LEGS, "different loop propagators", "each one more doubles the time and the memory")
_MATRICES = _Cause(limits.QUICK_TRACE, "different gamma matrices in a trace", "two more take over ten times as long")
_INDICES = _Cause(limits.QUICK_TENSOR, "legs and indexed loop momenta together", "two more take ten times as long")

_Groups = dict[tuple[_Cause, int], set[object]]
"""The propagators, slots or indices that count, by cause and spin line. The line is 0 for all but matrices."""


class SlowInput:
    """Looks at the amplitudes of one job, and warns once about each cause."""

    def __init__(self, declarations: Declarations) -> None:
        self._declarations = declarations
        self._names = {*declarations.vectors, *declarations.substitutions, *declarations.indices}
        self._characters = _FIRST_CHARACTERS
        self._warned: set[_Cause] = set()

    def warn_about(self, source: Source) -> None:
        """Issue an InputWarning if one of the first terms is slow for a cause that was not reported yet."""
        self._characters += _CHARACTERS_PER_AMPLITUDE
        length = min(len(source.text), _FIRST_CHARACTERS)
        if length > self._characters or not self._has_many_names(source.text[:length]):
            return
        self._characters -= length
        for cause, count in self._largest_counts(source).items():
            if count > cause.quick and cause not in self._warned:
                self._warned.add(cause)
                warnings.warn(
                    f"{source.place} may take very long: a term has {count} {cause.what}. "
                    f"Up to {cause.quick} take seconds, and {cause.growth}. --timeout sets a limit",
                    InputWarning,
                    stacklevel=5,
                )

    def _has_many_names(self, text: str) -> bool:
        """A name that stands for a call, as p_1 does for p(1), is not in the text."""
        names = names_in(text) | self._declarations.calls.keys()
        return len(names & self._names) >= _FEWEST_NAMES

    def _largest_counts(self, source: Source) -> dict[_Cause, int]:
        counts = dict.fromkeys((_LEGS, _MATRICES, _INDICES), 0)
        with suppress(InputError):  # the reduction reports it
            for term in islice(terms(source, self._declarations), _MOST_TERMS):
                groups = self._groups(term)
                if (_INDICES, 0) in groups:  # the structures are made of the indices and the legs' momenta
                    groups[_INDICES, 0] |= groups.get((_LEGS, 0), set())
                for (cause, _), members in groups.items():
                    counts[cause] = max(counts[cause], len(members))
        return counts

    def _groups(self, node: Node) -> _Groups:
        """What counts in a term. Of the terms of a bracket, the one with most counts."""
        groups: _Groups = {}
        match node:
            case Product(factors):
                for factor in factors:
                    for key, members in self._groups(factor).items():
                        groups[key] = groups.get(key, set()) | members
            case Sum(terms):
                for term in terms:
                    for key, members in self._groups(term).items():
                        groups[key] = max(groups.get(key, set()), members, key=len)
            case Power(base):
                return self._groups(base)
            case Propagator(momentum, mass, power):
                if power > 0:
                    groups[_LEGS, 0] = {(momentum, mass)}
            case Gamma(line, slot):
                if self._declarations.is_traced(line):
                    groups[_MATRICES, line] = {slot}
            case Dot(Vector() as vector, Index() as index) | Dot(Index() as index, Vector() as vector):
                if vector.coefficient(self._declarations.loop):
                    groups[_INDICES, 0] = {index}
            case Scalar() | Dot() | SplitMetric() | Epsilon() | Chirality() | Spinor() | Coefficient() | Function():
                pass
            case _:
                assert_never(node)
        return groups
