"""A job from trees, for callers within the package that hold values and would otherwise print them to be read again."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import assert_never

from ...algebra.arguments import letter
from ...algebra.rational import Rational
from ...algebra.vector import Vector
from ...core import tree
from ...core.declarations import COLOUR_HEADS, Declarations
from ...core.source import Source
from ..colour.objects import colour_object
from ..fault import Fault, reporting_faults
from ..meaning.factor import Factor, LinePart, scalar
from ..meaning.leaves import Leaves
from ..meaning.products import power, product, propagator
from ..meaning.sums import total
from ..text.names import names_in
from .job import Job, built_job
from .state import TreeAmplitudes
from .survey import Survey


def job_of_trees(trees: Mapping[str, tree.Node], declarations: Declarations | None = None) -> Job:
    """A job with these amplitudes. Without declarations it has no vectors but q, and no indices.

    The trees are taken as `core/tree.py` describes them: no substitution is applied to them. The job's attributes
    `amplitudes`, `substitutions` and `products` are empty, as they hold texts.
    """
    if declarations is None:
        declarations = Declarations("q", (), {}, {}, (), frozenset())
    arguments = {
        "loop": declarations.loop,
        "vectors": (*declarations.vectors, *declarations.substitutions),
        "indices": declarations.indices,
        "traces": declarations.traces,
        "gamma5": declarations.gamma5,
        "d_dimensional": declarations.d_dimensional,
        "loop_free": declarations.loop_free,
        "measure": declarations.measure,
    }
    return built_job(arguments, trees=TreeAmplitudes(dict(trees), declarations))


def terms_of_tree(source: Source, declarations: Declarations) -> list[Factor]:
    """What the reader gives for a text: the non-zero terms, with their counts.

    The tree is built again by the reader's own rules, so that two loops or unequal open indices raise InputError here.
    """
    assert source.tree is not None
    with reporting_faults(source.place):
        term = _counted(source.tree, Leaves(declarations))
    return [term] if term.size else []


def survey_of_trees(sources: Iterable[Source], declarations: Declarations) -> Survey:
    """As `survey` for texts. Raises InputError for a vector or an index that is not declared."""
    amplitudes: list[str] = []
    names = {declarations.loop, *declarations.vectors, *declarations.substitutions, *declarations.indices}
    names |= {*declarations.calls, *declarations.abbreviations}
    for value in (*declarations.products.values(), *declarations.roots.values()):
        names |= _names(value, declarations)
    for vector in declarations.substitutions.values():
        names |= _names(vector, declarations)
    size, chiral = 0, False
    for source in sources:
        assert source.tree is not None
        amplitudes.append(source.name)
        size += len(repr(source.tree))
        with reporting_faults(source.place):
            for content in _contents(source.tree):
                if isinstance(content, tree.Chirality):
                    chiral = chiral or bool(content.unit and content.five)
                else:
                    names |= _names(content, declarations)
    return Survey(tuple(amplitudes), frozenset(names), chiral, size)


def _counted(node: tree.Node, leaves: Leaves) -> Factor:
    match node:
        case tree.Scalar():
            return scalar(leaves.reduced(node.value))
        case tree.Dot():
            return leaves.dot(node.left, node.right)
        case tree.SplitMetric():
            return leaves.split_metric(node.part, node.left, node.right)
        case tree.Epsilon():
            return leaves.epsilon(*node.slots)
        case tree.Gamma():
            return leaves.gamma(node.line, node.slot)
        case tree.Chirality():
            return Factor(node, lines={node.line: LinePart()})
        case tree.Spinor():
            return leaves.spinor(node.line, node.kind, node.momentum, node.mass)
        case tree.Propagator():
            line = leaves.propagator(node.momentum, node.mass).node
            if not isinstance(line, tree.Propagator) or not node.power:
                raise Fault("a propagator needs the loop momentum, and a power that is not 0")
            return propagator(line.momentum, line.mass, node.power)
        case tree.Coefficient():
            digits = "00" * node.metrics + "".join(map(str, node.raised))
            return leaves.coefficient(letter(node.lines) + (digits or "0"), node.arguments)
        case tree.Function():
            head, _, indices = node.pieces[0].removesuffix(")").partition("(")
            if head in COLOUR_HEADS:
                return colour_object(head, indices.split(","))
            return leaves.function(node.pieces, node.slots, node.radicand)
        case tree.Sum():
            return total([_counted(term, leaves) for term in node.terms])
        case tree.Product():
            return product([_counted(factor, leaves) for factor in node.factors])
        case tree.Power():
            return power(_counted(node.base, leaves), node.exponent)
        case _:
            assert_never(node)


def _contents(node: tree.Node) -> Iterator[Rational | tree.Slot | str | tree.Chirality]:
    """All that the leaves hold, with the text of functions."""
    match node:
        case tree.Scalar():
            yield node.value
        case tree.Dot() | tree.SplitMetric():
            yield from (node.left, node.right)
        case tree.Epsilon():
            yield from node.slots
        case tree.Gamma():
            yield node.slot
        case tree.Chirality():
            yield node
        case tree.Spinor() | tree.Propagator():
            yield from (node.momentum, node.mass)
        case tree.Coefficient():
            yield from node.arguments
        case tree.Function():
            yield from node.pieces
            yield from node.slots
        case tree.Sum():
            for term in node.terms:
                yield from _contents(term)
        case tree.Product():
            for factor in node.factors:
                yield from _contents(factor)
        case tree.Power():
            yield from _contents(node.base)
        case _:
            assert_never(node)


def _names(content: Rational | tree.Slot | str, declarations: Declarations) -> set[str]:
    if isinstance(content, str):
        return names_in(content)
    if isinstance(content, tree.Index):
        is_summed = content.name.endswith("?") or "'" in content.name  # as FORM and the reader name them
        if not is_summed and content.name not in declarations.indices:
            raise Fault(f"the index {content.name} is not declared")
        return {content.name}
    if isinstance(content, Vector):
        names: set[str] = set()
        for name, coefficient in content.components:
            if name != declarations.loop and name not in declarations.vectors:
                raise Fault(f"{name} is neither the loop momentum nor an independent vector")
            names |= _names(coefficient, declarations)
        return names
    return names_in(" ".join(content.variables))
