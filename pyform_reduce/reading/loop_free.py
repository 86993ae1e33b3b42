"""Terms with no loop: trees, counterterms and rational terms.

A term is what is left once brackets are multiplied out, so `x*(1+prop(q,m))` holds the term `x`. With q but no
propagator it is scaleless. With neither q nor a Passarino-Veltman function it is kept, unless the amplitude has q
elsewhere: then it may stand under the integral, where it is scaleless too, and the job's `loop_free` decides.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence

from ..algebra.vector import Vector
from ..core.declarations import Declarations
from ..core.source import Source
from ..core.tree import Coefficient, Dot, Epsilon, Gamma, Node, Power, Product, Propagator, Scalar, Slot, Sum
from ..errors import InputWarning
from .amplitude import counted_terms
from .text.characters import expression_text, names_in

_LOOPS = frozenset({Propagator, Coefficient})
_NAMED = 10  # amplitudes in a warning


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
            self.has_dropped = choice is None
        else:
            self.kept = loop_free

    def _names_q(self) -> bool:
        """Whether the text has q, so that `g*prop(q,m)+1` does not change its meaning where the job sets g to 0."""
        loop, names = self._declarations.loop, names_in(expression_text(self._source.text))
        values = self._declarations.abbreviations.items()
        shifted = [name for name, value in values if isinstance(value, Vector) and value.coefficient(loop)]
        return not names.isdisjoint([loop, *shifted])


def warn_of_dropped_terms(amplitudes: Sequence[str]) -> None:
    """One warning for all the amplitudes whose `has_dropped` is set, if there are any."""
    if not amplitudes:
        return
    names = ", ".join(amplitudes[:_NAMED])
    if len(amplitudes) > _NAMED:
        names += f" and {len(amplitudes) - _NAMED} more"
    warnings.warn(
        f"{'amplitude' if len(amplitudes) == 1 else 'amplitudes'} {names}: a term with no loop stands beside an "
        'integrand, and is taken as scaleless, which is zero. Set loop_free = "keep" if it is a tree or a counterterm, '
        'or loop_free = "zero" if it stands under the integral',
        InputWarning,
        stacklevel=1,
    )


def _loop_free_part(node: Node, declarations: Declarations) -> Node | None:
    """The terms of the node with no q, no loop propagator and no Passarino-Veltman function. None if it has none."""

    def without_q(slot: Slot) -> Slot:
        return slot.without(declarations.loop) if isinstance(slot, Vector) else slot

    match node:
        case Product(factors):
            if not _LOOPS.isdisjoint(map(type, factors)):
                return None
            parts = []
            for factor in factors:
                if (part := _loop_free_part(factor, declarations)) is None:
                    return None
                parts.append(part)
            return Product(tuple(parts))
        case Sum(terms):
            parts = [part for term in terms if (part := _loop_free_part(term, declarations)) is not None]
            return Sum(tuple(parts)) if parts else None
        case Power(base, exponent):
            part = _loop_free_part(base, declarations)
            return None if part is None else Power(part, exponent)
        case Propagator() | Coefficient():
            return None
        case Dot(left, right):
            a, b = without_q(left), without_q(right)
            if isinstance(a, Vector) and isinstance(b, Vector):
                value = declarations.dot(a, b)
                return Scalar(value) if value else None
            return Dot(a, b) if a and b else None
        case Epsilon(slots):
            a, b, c, d = map(without_q, slots)
            return Epsilon((a, b, c, d)) if a and b and c and d else None
        case Gamma(line, slot):
            return Gamma(line, without_q(slot)) if without_q(slot) else None
    return node
