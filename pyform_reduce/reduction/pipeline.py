"""One amplitude, from its text to a reduced piece."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..algebra.graph import ZERO, Graph, Term
from ..core.declarations import Declarations
from ..core.options import Options
from ..core.piece import Piece
from ..core.source import Source
from ..errors import InputError
from ..formlink.session import FormSession
from ..reading.loop_free import Amplitude
from .context import Context
from .integrals.family import NO_LOOP, Family
from .integrals.solver import Integrals
from .integrals.steps import MOST_LINES
from .kinematics import Kinematics
from .limit import have_poles, limit, ultraviolet_poles
from .numerator.contraction import Expanded, contributions, expand, loop_free_contributions
from .numerator.gathering import numerators
from .writing import piece_of

_SCHEME = (
    "the result depends on how gamma5 and e_ are continued to d dimensions: a trace holds gamma5 and six or more "
    "matrices, or e_ tensors with d-dimensional arguments are multiplied. See gamma5 in docs/conventions.md"
)


_Sums = dict[tuple[str, bool], list[Term]]
"""The terms of each structure, apart from each other by whether they depend on the scheme."""


def reduce_amplitude(source: Source, declarations: Declarations, options: Options, session: FormSession) -> Piece:
    """Expands each family's numerator, reduces its integrals, and adds up the terms of each structure.

    Terms with no loop are summed apart until the last step, since the graph takes equal values for one node, and
    a sum in which the masters cancel must not come to stand for a coefficient.
    """
    context, amplitude = Context(Kinematics.of(declarations), options, session), Amplitude(source, declarations)
    families: dict[Family, Integrals] = {}
    loop_sums: _Sums = {}
    kept_sums: _Sums = {}
    for numerator in numerators(amplitude, context.kinematics):
        family = numerator.family
        with _located(source):
            expanded = expand(numerator, context)
            if family is NO_LOOP:
                sums, found = kept_sums, loop_free_contributions(expanded, numerator, context)
            else:
                _require_meaning(expanded, family, context)
                if family not in families:
                    families[family] = Integrals(family, context)
                sums, found = loop_sums, contributions(expanded, numerator, families[family], context)
            for structure, scheme, term in found:
                sums.setdefault((structure, scheme), []).append(term)
        context.warnings |= numerator.warnings
    loops, kept = _totals(loop_sums, context), _totals(kept_sums, context)
    structures = list(loops | kept)
    with _located(source):
        graph, roots = _at_stage(
            context, [loops.get(key, ZERO) for key in structures], [kept.get(key, ZERO) for key in structures]
        )
    scales = frozenset(name for family in families for name in family.variables)
    piece = piece_of(context, graph, dict(zip(structures, roots, strict=True)), scales)
    return replace(piece, has_dropped=amplitude.has_dropped)


@contextmanager
def _located(source: Source) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{source.place}: {error}") from None


def _totals(sums: _Sums, context: Context) -> dict[str, int]:
    """The node of each structure. Notes a warning if terms that depend on the scheme are left."""
    totals: dict[str, list[Term]] = {}
    for (structure, scheme), parts in sums.items():
        node = context.graph.add(parts)
        totals.setdefault(structure, []).append((node,))
        if scheme and node:
            context.warnings.add(_SCHEME)
    return {structure: context.graph.add(parts) for structure, parts in totals.items()}


def _at_stage(context: Context, loops: list[int], kept: list[int]) -> tuple[Graph, list[int]]:
    """For each structure, the sum of its integrals and its terms with no loop."""
    if context.options.stage == "limit":
        return limit(context, loops, kept)
    if context.options.stage == "uv":
        return ultraviolet_poles(context.graph, loops, kept)
    return context.graph, [context.graph.add([(loop,), (tree,)]) for loop, tree in zip(loops, kept, strict=True)]


def _require_meaning(expanded: Expanded, family: Family, context: Context) -> None:
    """Refuses what the stage cannot do right."""
    stage, lines = context.options.stage, len(family.masses)
    if lines > MOST_LINES:
        raise InputError(f"a term has {lines} different loop propagators; the limit is {MOST_LINES}")
    fewest_lines = 1 if stage == "uv" else 5
    coefficients = [node for _, integral, node in expanded.terms if len(integral.lines) >= fewest_lines]
    if stage == "uv" and have_poles(context.graph, coefficients):
        raise InputError("a coefficient has a pole at d = 4, so the UV pole would need finite parts: use the limit")
    if stage != "limit" or not coefficients:
        return
    if not context.four_dimensional:
        raise InputError("the limit of five or more lines needs four-dimensional momenta, but d_dimensional is set")
    if have_poles(context.graph, coefficients):
        raise InputError("a pole at d = 4 multiplies five or more lines, so E0 cannot be removed: leave out the limit")
    if any(i.shift > 1 or (i.shift and (lines, sum(i.powers)) != (5, 6)) for _, i, _ in expanded.terms):
        raise InputError(
            "this Passarino-Veltman coefficient holds the six-dimensional pentagon, which cancels only in a whole "
            "tensor: leave out the limit, or write the tensor with prop"
        )
