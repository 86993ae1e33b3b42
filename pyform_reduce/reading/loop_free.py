"""Terms with no loop: trees, counterterms and rational terms.

A term is what is left once brackets are multiplied out, so `x*(1+prop(q,m))` holds the term `x`. With q but no
propagator it is scaleless. With neither q nor a Passarino-Veltman function it is kept, unless the amplitude has q
elsewhere: then it may stand under the integral, where it is scaleless too, and the job's `loop_free` decides.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from typing import assert_never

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
    Slot,
    Spinor,
    SplitMetric,
    Sum,
)
from ..errors import InputWarning
from .amplitude import counted_terms
from .meaning.leaves import Leaves
from .text.names import names_in
from .text.preparation import expression_text

_LOOPS = frozenset({Propagator, Coefficient})
_MOST_NAMED = 10  # amplitudes in a warning


class Amplitude:
    """An amplitude as the integrals of `loop_terms()`, plus the sum of `kept`.

    `kept` and `has_dropped` are complete once `loop_terms()` has been read to its end.
    """

    def __init__(self, source: Source, declarations: Declarations) -> None:
        self._source, self._declarations = source, declarations
        self.kept: list[Node] = []
        self.has_dropped = False  # a term with no loop was taken for zero, and the job did not ask for that

    def loop_terms(self) -> Iterator[Node]:
        """Terms with q or a Passarino-Veltman function. A loop-free part in their brackets is to count as zero."""
        loop_free: list[Node] = []
        has_q = False
        for term in counted_terms(self._source, self._declarations):
            if term.has_loop or term.has_coefficient:
                has_q = has_q or term.has_loop
                yield term.node
                if (part := _loop_free_part(term.node, self._declarations)) is not None:
                    loop_free.append(part)
            else:
                loop_free.append(term.node)
        choice = self._declarations.loop_free
        if loop_free and choice != "keep" and (has_q or self._names_q()):
            # Under the integral such a term is a constant, and Int d^dq 1 = 0 in dimensional regularisation.
            self.has_dropped = choice is None
        else:
            self.kept = loop_free

    def _names_q(self) -> bool:
        """Whether the text has q, so that `g*prop(q,m)+1` does not change its meaning where the job sets g to 0."""
        loop = self._declarations.loop
        names = names_in(expression_text(self._source.text))
        values = self._declarations.abbreviations.items()
        shifted = [name for name, value in values if isinstance(value, Vector) and value.coefficient(loop)]
        return not names.isdisjoint([loop, *shifted])


def warn_of_dropped_terms(amplitudes: Sequence[str]) -> None:
    """One warning for all the amplitudes whose `has_dropped` is set, if there are any."""
    if not amplitudes:
        return
    names = ", ".join(amplitudes[:_MOST_NAMED])
    if len(amplitudes) > _MOST_NAMED:
        names += f" and {len(amplitudes) - _MOST_NAMED} more"
    warnings.warn(
        f"{'amplitude' if len(amplitudes) == 1 else 'amplitudes'} {names}: a term with no loop stands beside an "
        'integrand, and is taken as scaleless, which is zero. Set loop_free = "keep" if it is a tree or a counterterm, '
        'or loop_free = "zero" if it stands under the integral',
        InputWarning,
        stacklevel=1,
    )


def _loop_free_part(node: Node, declarations: Declarations) -> Node | None:
    """The terms of the node with no q, no loop propagator and no Passarino-Veltman function. None if it has none."""
    match node:
        case Product(factors):
            if not _LOOPS.isdisjoint(map(type, factors)):  # the usual case, decided without descending
                return None
            parts = []
            for factor in factors:
                if (part := _loop_free_part(factor, declarations)) is None:
                    return None
                parts.append(part)
            return Product(tuple(parts))
        case Sum(terms):
            of_terms = (_loop_free_part(term, declarations) for term in terms)
            parts = [part for part in of_terms if part is not None]
            return Sum(tuple(parts)) if parts else None
        case Power(base, exponent):
            part = _loop_free_part(base, declarations)
            return None if part is None else Power(part, exponent)
        case Propagator() | Coefficient():
            return None
        case Dot(left, right):
            a, b = _without(declarations.loop, left), _without(declarations.loop, right)
            if isinstance(a, Vector) and isinstance(b, Vector):
                value = declarations.dot(a, b)
                return Scalar(value) if value else None
            return Dot(a, b) if a and b else None
        case SplitMetric(which, left, right):
            a, b = _without(declarations.loop, left), _without(declarations.loop, right)
            metric = Leaves(declarations).split_metric(which, a, b)
            return metric.node if metric.size else None
        case Epsilon(slots):
            a, b, c, d = (_without(declarations.loop, slot) for slot in slots)
            return Epsilon((a, b, c, d)) if a and b and c and d else None
        case Gamma(line, slot):
            rest = _without(declarations.loop, slot)
            return Gamma(line, rest) if rest else None
        case Scalar() | Chirality() | Spinor() | Function():
            return node  # the reader refuses q in these
        case _:
            assert_never(node)


def _without(loop: str, slot: Slot) -> Slot:
    """The slot at q = 0. A vector that vanishes there is false."""
    match slot:
        case Vector():
            return slot.without(loop)
        case Index():
            return slot
        case _:
            assert_never(slot)
