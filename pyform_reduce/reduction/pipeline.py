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
5. Colour (`colour/structures.py`, form/colour.h), if the job has that key
   In: these nodes, whose structures hold the colour factors as written. Out: the same in the canonical basis.
6. Finish (`targets.py`, and `colour/casimirs.py` on request)
   In: these nodes, exact in d. Out: one node for each structure, at the stage that was asked for.
7. Write (`writing.py`)
   In: those nodes. Out: a piece, which is text that can be stored or sent to another process.

Steps 1 to 3 run numerator by numerator, so that a long amplitude is never in memory as a whole. Colour waits until
all are summed, so that FORM gets an amplitude's distinct colour factors at once. Amplitudes that go into one sum can
share a piece. Then steps 1 to 5 run for each, on the same integrals, and steps 6 and 7 run once.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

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
    "matrices, or e_ tensors with d-dimensional arguments are multiplied. "
    'gamma5 = "bmhv" is a consistent scheme; see docs/gamma5.md'
)


def reduce_amplitude(source: Source, declarations: Declarations, options: Options, session: FormSession) -> Piece:
    """Takes one amplitude through the steps above. Raises InputError, with its place, for what cannot be reduced."""
    return reduce_sum([source], declarations, options, session)


def reduce_sum(sources: Iterable[Source], declarations: Declarations, options: Options, session: FormSession) -> Piece:
    """The same for the sum of one or more amplitudes. What the last steps refuse is put down to the last of them."""
    if options.casimirs:
        from .colour.casimirs import in_casimirs, require_symbolic_n

        require_symbolic_n(declarations)
    context = Context(Kinematics.of(declarations), options, session)
    families: dict[Family, Integrals] = {}
    # Terms with no loop are summed apart until step 6, since a stage treats them in its own way.
    loops: dict[str, list[Term]] = {}
    kept: dict[str, list[Term]] = {}
    dropped = []

    for place, source in enumerate(sources):
        amplitude = Amplitude(source, declarations)
        loop_sums, kept_sums = _reduced(source, amplitude, families, context)
        _add_shares(loops, loop_sums, context)
        _add_shares(kept, kept_sums, context)
        if amplitude.has_dropped:
            dropped.append(place)

    with _step(source, f"finish the stage {options.stage}"):
        structures = list(loops | kept)
        loop_nodes = [context.graph.add(loops.get(structure, ())) for structure in structures]
        kept_nodes = [context.graph.add(kept.get(structure, ())) for structure in structures]
        graph, roots = target_of(context).finish(loop_nodes, kept_nodes)

    if options.casimirs:
        with _step(source, "write N with CA, CF and TF"):
            graph, roots = in_casimirs(context, graph, structures, roots)

    with logged_step("write the coefficients", source.name):
        scales = frozenset(name for family in families for name in family.variables)
        piece = piece_of(context, graph, dict(zip(structures, roots, strict=True)), scales)
    return replace(piece, dropped=tuple(dropped))


def _reduced(
    source: Source, amplitude: Amplitude, families: dict[Family, Integrals], context: Context
) -> tuple[dict[_Share, NodeId], dict[_Share, NodeId]]:
    """Steps 1 to 5: the sums of an amplitude's integrals, and of its terms with no loop. New families are noted."""
    target = target_of(context)
    with_loop, without_loop = _StructureSums(context), _StructureSums(context)

    for numerator in numerators(amplitude, context.kinematics, with_prefactors=True):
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
        loop_sums, kept_sums = with_loop.sums(), without_loop.sums()

    if context.kinematics.declarations.colour is None:
        return loop_sums, kept_sums
    with _step(source, "reduce the colour factors"):
        return _with_colour_reduced(loop_sums, context), _with_colour_reduced(kept_sums, context)


@contextmanager
def _step(source: Source, description: str) -> Iterator[None]:
    """Logs the time of a step, and puts the amplitude's place before what the step refuses."""
    try:
        with logged_step(description, source.name):
            yield
    except InputError as error:
        raise InputError(f"{source.place}: {error}") from None


class _Share(NamedTuple):
    """The terms of a structure that depend on the scheme, or the others. They stay apart to see if the first cancel."""

    structure: str
    depends_on_scheme: bool


class _StructureSums:
    """Collects the terms of each share of each structure."""

    def __init__(self, context: Context) -> None:
        self._graph = context.graph
        self._terms: dict[tuple[str, bool], list[Term]] = {}

    def add(self, found: Iterable[Contribution]) -> None:
        for structure, depends_on_scheme, term in found:
            self._terms.setdefault((structure, depends_on_scheme), []).append(term)

    def sums(self) -> dict[_Share, NodeId]:
        return {_Share(*share): self._graph.add(terms) for share, terms in self._terms.items()}


def _with_colour_reduced(sums: Mapping[_Share, NodeId], context: Context) -> dict[_Share, NodeId]:
    """The same sum, on structures whose colour is in the canonical basis."""
    from .colour.structures import colour_reduced

    images = colour_reduced((share.structure for share, node in sums.items() if node), context)
    reduced = _StructureSums(context)
    for (structure, depends_on_scheme), node in sums.items():
        reduced.add((image, depends_on_scheme, (factor, node)) for image, factor in images.get(structure, ()))
    return reduced.sums()


def _add_shares(totals: dict[str, list[Term]], sums: Mapping[_Share, NodeId], context: Context) -> None:
    """Adds an amplitude to the terms of each structure. Notes a warning if terms that depend on the scheme are left."""
    for (structure, depends_on_scheme), node in sums.items():
        totals.setdefault(structure, []).append((node,))
        if depends_on_scheme and node != ZERO:
            context.warnings.add(_SCHEME_WARNING)
