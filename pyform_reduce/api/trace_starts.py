"""Whether a result with an anticommuting gamma5 changes when its traces start elsewhere.

Such a trace is not cyclic in d dimensions. Where the reduction warns of that, each trace concerned is started after
each of its d-dimensional matrices in turn, and its difference from the trace as written is reduced. Moving past a
four-dimensional matrix changes a trace only by Schouten's identity. That is also why a difference is not judged by its
fingerprints, but at a random point with four-dimensional vectors.

In a sum all amplitudes move together, so that anomalies that cancel between them count as no change.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import chain, islice, product
from random import Random
from typing import NamedTuple

from ..algebra.rational import ONE
from ..batch.assembly import Assembly, header_of
from ..batch.cache import Cache
from ..batch.reducer import Failure, Reducer, RunSetup
from ..checking.factors import factors_of, shape_of
from ..checking.integrand import Integrand
from ..checking.kinematics import random_point
from ..checking.limit.masters import MasterSeries
from ..checking.limit.series import STRUCTURE_DIMENSION, SeriesPoint, Value, vanishes_through
from ..core.declarations import Declarations
from ..core.model import Layers
from ..core.piece import Piece
from ..core.source import Source
from ..core.tree import Chirality, Gamma, Index, Node, Power, Product, Scalar, Sum
from ..errors import InputError
from ..reading.amplitude import counted_terms
from ..reading.job.job import Job
from ..reading.job.sources import sources
from ..reading.job.trees import survey_of_trees
from ..support.steps import logged_step

_GENERAL_WARNING = "the result depends on how gamma5 and e_ are continued"  # the start of that in reduction/pipeline.py
_ADVICE = 'Set gamma5 = "bmhv", in which traces are cyclic; see docs/gamma5.md'
_BUDGET = 256  # traces of up to eight matrices that are reduced again; each further matrix doubles the count
_SHORTEST = 6  # matrices; a shorter trace is cyclic
_LISTED = 5  # amplitudes in a message


def with_verdict_on_traces(
    layers: Layers, job: Job, only: Sequence[str] | None, setup: RunSetup, cache: Cache | None
) -> Layers:
    """The result with its general warning about gamma5 replaced by one that says what moving the traces does."""
    header = layers.header
    if header.gamma5 != "anticommuting" or not any(text.startswith(_GENERAL_WARNING) for text in header.warnings):
        return layers
    with logged_step("start the traces with gamma5 elsewhere"):
        reduced = (source for source in sources(job, only) if source.name not in header.failed)
        traces = {}
        for source in reduced:
            if found := list(islice(_traces(source, setup.declarations), _BUDGET + 1)):
                traces[source.name] = found
            if sum(map(len, traces.values())) > _BUDGET:
                break
        if not traces:  # the warning is about products of e_
            return layers
        with closing(_Changes(setup, cache)) as changes:
            verdict = _verdict(traces, changes, is_sum=setup.options.summed)
    texts = tuple(verdict if text.startswith(_GENERAL_WARNING) else text for text in header.warnings)
    return replace(layers, header=replace(header, warnings=texts))


class _Move(NamedTuple):
    """One other way to write the traces."""

    steps: int  # past so many d-dimensional matrices
    trace: int  # which of a term's traces with gamma5 moves


@dataclass(frozen=True)
class _Trace:
    """A term, and one of its traces with gamma5."""

    factors: tuple[Node, ...]
    number: int  # among such traces of the term
    places: tuple[int, ...]  # of the factors on its line
    starts: tuple[int, ...]  # how many of those stand up to and including each d-dimensional matrix
    matrices: int

    def change(self, steps: int) -> list[Node]:
        """The term with the trace started so many d-dimensional matrices later, and minus the term as written."""
        steps %= len(self.starts)
        if not steps:
            return []
        moved = self.places[: self.starts[steps - 1]]
        staying = [factor for place, factor in enumerate(self.factors) if place not in moved]
        return [Product((*staying, *(self.factors[place] for place in moved))), Product((Scalar(-ONE), *self.factors))]


def _traces(source: Source, declarations: Declarations) -> Iterator[_Trace]:
    """Those with gamma5 and six or more matrices, two of which are d-dimensional."""

    def is_d_dimensional(leaf: Node) -> bool:
        if not isinstance(leaf, Gamma):
            return False
        slot = leaf.slot
        return declarations.d_dimensional or isinstance(slot, Index) or bool(slot.coefficient(declarations.loop))

    if not _may_hold_trace(source, declarations):
        return
    for term in counted_terms(source, declarations):
        chiral = {leaf.line for leaf in _leaves(term.node) if isinstance(leaf, Chirality) and leaf.five}
        lines = frozenset(filter(declarations.is_traced, chiral))
        if not lines or shape_of(term.node).gammas < _SHORTEST:
            continue
        for factors in _products(term.node, lines):
            for number, line in enumerate(sorted(lines)):
                places = tuple(place for place, factor in enumerate(factors) if line in shape_of(factor).lines)
                on_line = [factors[place] for place in places]
                starts = [k for k, factor in enumerate(on_line, 1) if any(map(is_d_dimensional, _leaves(factor)))]
                matrices = sum(shape_of(factor).gammas for factor in on_line)
                if matrices >= _SHORTEST and len(starts) >= 2:
                    yield _Trace(factors, number, places, tuple(starts), matrices)


def _may_hold_trace(source: Source, declarations: Declarations) -> bool:
    """False saves reading it. In FORM's notation a trace needs the number of a traced line."""
    if source.tree is not None or source.mathematica or "[" in source.text:
        return True
    numbers = [rf"(?<!\w)0*{line}(?!\w)" for line in declarations.traces]
    return bool(re.search("|".join(["tr", *numbers]), source.text, re.IGNORECASE))


def _products(node: Node, lines: frozenset[int]) -> Iterator[tuple[Node, ...]]:
    """The node multiplied out until each factor on these lines has at most one matrix, and commutes with the rest."""
    shape = shape_of(node)
    if not shape.lines & lines or (shape.is_plain and shape.gammas <= 1):
        yield (node,)
    elif isinstance(node, Sum):
        for term in node.terms:
            yield from _products(term, lines)
    elif isinstance(node, Product | Power):
        # More products than the budget are never looked at.
        choices = [islice(_products(factor, lines), _BUDGET + 1) for factor in factors_of(node)]
        yield from (tuple(chain.from_iterable(parts)) for parts in product(*choices))
    else:
        yield (node,)


def _leaves(node: Node) -> Iterator[Node]:
    if isinstance(node, Sum):
        for term in node.terms:
            yield from _leaves(term)
    elif isinstance(node, Product | Power):
        for factor in factors_of(node):
            yield from _leaves(factor)
    else:
        yield node


class _UntestedError(Exception):
    """The budget is spent, or a difference cannot be reduced or evaluated."""


class _Changes:
    """Reduces what a move adds to an amplitude, and evaluates it at one random point."""

    def __init__(self, setup: RunSetup, cache: Cache | None) -> None:
        # Passarino-Veltman functions are not independent, so they could hide that a difference vanishes.
        stage = "exact" if setup.options.stage == "pv" else setup.options.stage
        options = replace(setup.options, stage=stage, coefficients="layered", summed=False)
        self._setup, self._cache = replace(setup, options=options), cache
        self._reducer: Reducer | None = None
        self._at: tuple[SeriesPoint, MasterSeries] | None = None
        self._budget = _BUDGET

    def of(self, name: str, traces: Sequence[_Trace], move: _Move) -> Value:
        """The change as a function of ep. Raises _UntestedError."""
        moving = [trace for trace in traces if trace.number == move.trace and trace.change(move.steps)]
        self._budget -= sum(2 ** max(0, trace.matrices - 8) for trace in moving)
        if self._budget < 0:
            raise _UntestedError
        if not moving:
            return 0
        difference = Sum(tuple(term for trace in moving for term in trace.change(move.steps)))
        assembly = Assembly(self._names(difference), summed=False)
        assembly.add(name, replace(self._reduced(Source(name, "", tree=difference)), dropped=()))
        layers = assembly.layers(header_of(self._setup.declarations, self._setup.options.stage, ()))
        try:
            at, masters = self._point()
            parts = at.coefficients(layers, masters)[name]
            return sum(value * at.structure(structure) for structure, value in parts.items())
        except (ZeroDivisionError, InputError):
            raise _UntestedError from None

    def close(self) -> None:
        """Ends FORM."""
        if self._reducer:
            self._reducer.close()

    def _names(self, tree: Node) -> frozenset[str]:
        return survey_of_trees([Source("", "", tree=tree)], self._setup.declarations).names

    def _reduced(self, source: Source) -> Piece:
        key = f"moved trace {source.key}"
        outcome = self._cache.get(key) if self._cache else None
        if outcome is None:
            self._reducer = self._reducer or Reducer(self._setup)
            reduced = self._reducer.reduce(source)
            if isinstance(reduced, Failure):
                raise _UntestedError
            outcome = reduced
            if self._cache:
                self._cache.put(key, outcome)
        return Piece.from_bytes(outcome)

    def _point(self) -> tuple[SeriesPoint, MasterSeries]:
        if self._at is None:
            declarations = self._setup.declarations
            axes = 2 * len(declarations.vectors) + 4 if declarations.d_dimensional else 4
            point = random_point(declarations, Random(0), STRUCTURE_DIMENSION, axes)
            if point is None or point.zero_vectors:
                raise _UntestedError
            at = SeriesPoint(Integrand(declarations, point))
            self._at = at, MasterSeries(at)
        return self._at


@dataclass
class _Findings:
    """What the moves have shown so far."""

    changed: dict[str, None] = field(default_factory=dict)  # amplitudes, up to order ep^0
    changes_sum: bool = False
    changes_higher_orders: bool = False
    is_complete: bool = True


def _try_moves(traces: dict[str, list[_Trace]], changes: _Changes, is_sum: bool) -> _Findings:
    """Stops as soon as the sum, or each amplitude, has changed."""
    every = list(chain.from_iterable(traces.values()))
    moves = sorted({_Move(steps, trace.number) for trace in every for steps in range(1, len(trace.starts))})
    found = _Findings(is_complete=len(every) <= _BUDGET)
    try:
        for move in moves:
            values = []
            for name in traces:
                if is_sum or name not in found.changed:
                    values.append(changes.of(name, traces[name], move))
                    if not vanishes_through(values[-1], 0):
                        found.changed[name] = None
            if is_sum and found.is_complete and not vanishes_through(sum(values), 0):
                found.changes_sum = True
                break
            found.changes_higher_orders |= bool(sum(values)) if is_sum else any(values)
    except _UntestedError:
        found.is_complete = False
    return found


def _verdict(traces: dict[str, list[_Trace]], changes: _Changes, is_sum: bool) -> str:
    found = _try_moves(traces, changes, is_sum)
    names = ", ".join(islice(found.changed, _LISTED))
    if len(found.changed) > _LISTED:
        names += f" and {len(found.changed) - _LISTED} more"
    subject = f"amplitude {names} changes" if len(found.changed) == 1 else f"amplitudes {names} change"
    ambiguous = "the result is ambiguous, and may be wrong"
    if found.changes_sum:
        return f"{ambiguous}: the sum changes when its traces with gamma5 start elsewhere. {_ADVICE}"
    if found.changed and not (is_sum and found.is_complete):
        untried = "the sum" if is_sum else "the others"
        rest = "" if found.is_complete else f", and not all starts could be tried for {untried}"
        return f"{ambiguous}: {subject} when traces with gamma5 start elsewhere{rest}. {_ADVICE}"
    if not found.is_complete:
        return f"the result may depend on where its traces with gamma5 start: not all starts could be tried. {_ADVICE}"
    same = f"the {'sum' if is_sum else 'result'} stays the same"
    if found.changes_higher_orders:
        same += " up to terms of order ep"
    when = "wherever its traces with gamma5 start"
    if found.changed:
        when = f"when all its traces with gamma5 start elsewhere together, though {subject}"
    return f'{same} {when}. gamma5 is taken to anticommute in d dimensions; gamma5 = "bmhv" is the consistent scheme'
