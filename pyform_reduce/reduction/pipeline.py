"""The reduction of one amplitude, from top to bottom.

1. Gather (`numerator/gathering.py`)
   In: the amplitude's text. Out: numerators, each the terms of one family of lines in FORM's notation.
2. Expand (`numerator/contraction.py`, form/traces.h, gamma5.h and spinlines.h)
   In: a numerator. Out: terms structure * integral * coefficient, with traces taken, indices contracted, spin lines
   in order, and products of q cancelled against the lines.
3. Reduce (`integrals/solver.py`, form/tensor.h and recurrences.h)
   In: those terms. Out: terms structure * node, where the node is a combination of masters in the graph.
4. Sum
   In: the terms of all numerators. Out: for each structure, one node for its integrals and one for the rest.
5. Finish (`targets.py`)
   In: these nodes, exact in d. Out: one node for each structure, at the stage that was asked for.
6. Write (`writing.py`)
   In: those nodes. Out: a piece, which is text that can be stored or sent to another process.

Steps 1 to 3 run numerator by numerator, so that a long amplitude is never in memory as a whole. Further algebra on a
numerator, such as colour, belongs beside step 2; identities between structures belong after step 4.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..algebra.graph import ZERO, NodeId, Term
from ..core.declarations import Declarations
from ..core.options import Options
from ..core.piece import Piece
from ..core.source import Source
from ..errors import InputError
from ..formlink.session import FormSession
from ..reading.loop_free import Amplitude
from ..support.steps import logged_step
from .context import Context
from .integrals.family import NO_LOOP, Family
from .integrals.solver import Integrals
from .integrals.steps import MOST_LINES
from .kinematics import Kinematics
from .numerator.contraction import Contribution, contributions, expand, loop_free_contributions
from .numerator.gathering import numerators
from .targets import target_of
from .writing import piece_of

_SCHEME_WARNING = (
    "the result depends on how gamma5 and e_ are continued to d dimensions: a trace holds gamma5 and six or more "
    "matrices, or e_ tensors with d-dimensional arguments are multiplied. See gamma5 in docs/conventions.md"
)


def reduce_amplitude(source: Source, declarations: Declarations, options: Options, session: FormSession) -> Piece:
    """Takes one amplitude through the steps above. Raises InputError, with its place, for what cannot be reduced."""
    context = Context(Kinematics.of(declarations), options, session)
    target = target_of(context)
    amplitude = Amplitude(source, declarations)
    families: dict[Family, Integrals] = {}
    # Terms with no loop are summed apart until step 5. The graph takes equal values for one node, and a sum in which
    # the masters cancel must not come to stand for a coefficient.
    with_loop, without_loop = _StructureSums(context), _StructureSums(context)

    for numerator in numerators(amplitude, context.kinematics):
        family, line_count = numerator.family, len(numerator.family.masses)
        context.warnings |= numerator.warnings
        with _step(source, f"expand a numerator over {line_count} lines"):
            expanded = expand(numerator, context)
        if family is NO_LOOP:
            with _step(source, "collect the terms with no loop"):
                without_loop.add(loop_free_contributions(expanded, numerator, context))
            continue
        with _step(source, "reduce its integrals"):
            if line_count > MOST_LINES:
                raise InputError(f"a term has {line_count} different loop propagators; the limit is {MOST_LINES}")
            target.require_valid(expanded, line_count)
            if family not in families:
                families[family] = Integrals(family, context)
            with_loop.add(contributions(expanded, numerator, families[family], context))

    with _step(source, "sum the terms of each structure"):
        loops, kept = with_loop.totals(), without_loop.totals()
        structures = list(loops | kept)

    with _step(source, f"finish the stage {options.stage}"):
        loop_nodes = [loops.get(structure, ZERO) for structure in structures]
        kept_nodes = [kept.get(structure, ZERO) for structure in structures]
        graph, roots = target.finish(loop_nodes, kept_nodes)

    with logged_step(f"{source.name}: write the coefficients"):
        scales = frozenset(name for family in families for name in family.variables)
        piece = piece_of(context, graph, dict(zip(structures, roots, strict=True)), scales)
    return replace(piece, has_dropped=amplitude.has_dropped)


@contextmanager
def _step(source: Source, description: str) -> Iterator[None]:
    """Logs the time of a step, and puts the amplitude's place before what the step refuses."""
    try:
        with logged_step(f"{source.name}: {description}"):
            yield
    except InputError as error:
        raise InputError(f"{source.place}: {error}") from None


class _StructureSums:
    """The terms of each structure. Those that depend on the scheme are kept apart, to see whether they cancel."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._terms: dict[tuple[str, bool], list[Term]] = {}

    def add(self, found: Iterable[Contribution]) -> None:
        for structure, depends_on_scheme, term in found:
            self._terms.setdefault((structure, depends_on_scheme), []).append(term)

    def totals(self) -> dict[str, NodeId]:
        """The node of each structure. Notes a warning if terms that depend on the scheme are left."""
        graph = self._context.graph
        parts: dict[str, list[Term]] = {}
        for (structure, depends_on_scheme), terms in self._terms.items():
            node = graph.add(terms)
            parts.setdefault(structure, []).append((node,))
            if depends_on_scheme and node != ZERO:
                self._context.warnings.add(_SCHEME_WARNING)
        return {structure: graph.add(terms) for structure, terms in parts.items()}
