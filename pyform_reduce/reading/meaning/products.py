"""Products and powers of factors: index counting, the order on spin lines, and the limits on a term."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import count
from math import comb

from ...algebra.rational import Rational
from ...algebra.vector import Vector
from ...core.relabelling import relabelled
from ...core.tree import Node, Power, Product, Propagator
from .. import limits
from ..fault import Fault
from . import scalars
from .colour_indices import NO_COLOUR, ColourIndices, of_product
from .factor import NO_LINES, NO_NAMES, ONE, ZERO, Factor, LinePart, scalar


def product(factors: Sequence[Factor], ordered: bool = True) -> Factor:
    """The factors multiplied from left to right. Raises Fault for a misplaced index, spinor or second loop.

    If their order means nothing, as with Mathematica's `*`, they may not share a spin line.
    """
    if len(factors) == 1:
        return factors[0]
    nodes: list[Node] = []
    opened: list[str] = []
    lines: dict[int, LinePart] = {}
    colours: list[ColourIndices] = []
    size = 1
    rank = powers = tensors = 0
    legs = summed = uneven = NO_NAMES
    has_coefficient = False
    for factor in factors:
        if factor.size != 1:
            size *= factor.size
            limits.require(size, limits.EXPANSION, "terms in a product once it is multiplied out")
        if not factor.is_scalar:
            tensors += factor.tensors
            rank += factor.rank
            if factor.powers:
                powers += factor.powers
                legs |= factor.legs
            if factor.summed or factor.lines:
                factor = _with_own_labels(factor, summed, lines)
                summed |= factor.summed
                _extend_lines(lines, factor, ordered)
            if factor.colour is not NO_COLOUR:
                factor = _with_own_colours(factor, colours)
                colours.append(factor.colour)
            if factor.uneven:
                uneven |= factor.uneven
            opened += factor.open
            has_coefficient |= factor.has_coefficient
        node = factor.node
        if type(node) is Product:
            nodes += node.factors
        elif factor is not ONE:
            nodes.append(node)
    if has_coefficient:
        _refuse_second_loop(factors)
    still_open, summed = contracted(opened, summed) if opened else (NO_NAMES, summed)
    if uneven and not uneven.isdisjoint(summed):
        raise Fault(
            f"the terms of a sum have different open indices: some lack {min(uneven & summed)}, which is summed"
        )
    if not nodes:
        nodes.append(ONE.node)
    result = Factor(
        node=Product(tuple(nodes)) if len(nodes) > 1 else nodes[0],
        is_scalar=not tensors,
        size=size,
        rank=rank,
        powers=powers,
        legs=legs,
        open=still_open,
        summed=summed,
        uneven=uneven,
        lines=lines or NO_LINES,
        has_coefficient=has_coefficient,
        tensors=tensors,
        colour=of_product(colours, ordered) if colours else NO_COLOUR,
    )
    return within_limits(result) if size else ZERO


def contracted(names: Sequence[str], summed: frozenset[str] = NO_NAMES) -> tuple[frozenset[str], frozenset[str]]:
    """The open and the summed indices of a term that holds `names`, and already sums over `summed`."""
    distinct = frozenset(names)
    if len(distinct) == len(names) and distinct.isdisjoint(summed):
        return distinct, summed
    counts = Counter(names)
    for name in sorted(counts):
        if counts[name] > 2 or name in summed:
            raise Fault(
                f"the index {name} stands three times or more in one term; an index is open, or summed as a pair"
            )
    pairs = {name for name, times in counts.items() if times == 2}
    return distinct - pairs, summed | pairs


def within_limits(factor: Factor) -> Factor:
    """The factor itself. Raises Fault if one of its counts passes its limit."""
    # One quick test for all four: a term has no more legs than powers, and LEGS is below POWERS.
    if factor.rank > limits.RANK or factor.powers > limits.LEGS or factor.tensors > limits.TENSORS:
        limits.require(factor.rank, limits.RANK, "loop momenta in the numerator of a term (its rank)")
        limits.require(len(factor.legs), limits.LEGS, "different loop propagators (legs) in a term")
        limits.require(factor.powers, limits.POWERS, "powers of loop propagators in a term")
        limits.require(factor.tensors, limits.TENSORS, "factors in one term that are not scalars")
    return factor


def power(base: Factor, exponent: int) -> Factor:
    """base^exponent. The exponent may be negative only for a scalar or a single propagator."""
    if base.is_scalar:
        return scalar(scalars.power(scalars.multiplied_out(base.node), exponent))
    if exponent < 0:
        line = base.node
        if not isinstance(line, Propagator):
            raise Fault("only scalars and propagators can divide")
        return propagator(line.momentum, line.mass, line.power * exponent)
    if exponent <= 1:
        return base if exponent else ONE
    size = comb(base.size + exponent - 1, exponent)
    limits.require(size, limits.POLYNOMIAL, "terms in a power once it is multiplied out")
    raised = within_limits(
        base._replace(
            size=size, rank=base.rank * exponent, powers=base.powers * exponent, tensors=base.tensors * exponent
        )
    )
    if base.open or base.summed or base.lines or base.has_coefficient or base.colour is not NO_COLOUR:
        return product([base] * exponent)  # each copy gets summed indices and traces of its own
    node = base.node
    if isinstance(node, Propagator):
        return raised._replace(node=Propagator(node.momentum, node.mass, node.power * exponent))
    return raised._replace(node=Power(node, exponent))


def propagator(momentum: Vector, mass: Rational, exponent: int) -> Factor:
    """1/(momentum^2 - mass)^exponent, for a momentum that holds q. A negative exponent counts towards the rank."""
    node = Propagator(momentum, mass, exponent)
    if exponent < 0:
        return within_limits(Factor(node, rank=-2 * exponent))
    # p and -p are the same leg, so its text has the sign with which the first coefficient is positive.
    _, first_coefficient = momentum.components[0]
    upright = -momentum if str(first_coefficient).startswith(("-", "(-")) else momentum
    leg = " ".join([*(f"{name} {value}" for name, value in upright.components), str(mass)])
    return within_limits(Factor(node, powers=exponent, legs=frozenset({leg})))


def _with_own_labels(factor: Factor, summed: frozenset[str], lines: dict[int, LinePart]) -> Factor:
    """The factor, with its own summed indices and traces renamed where earlier factors use the same."""
    indices: dict[str, str] = {}
    for name in sorted(factor.summed & summed):
        fresh = (f"{name}'{n}" for n in count(len(summed)))
        indices[name] = next(new for new in fresh if new not in summed and new not in factor.summed)
    clashes = [number for number in factor.lines if number < 0 and number in lines]
    if not indices and not clashes:
        return factor
    lowest = min([0, *lines, *factor.lines])
    return factor.relabel(indices, {number: lowest - step for step, number in enumerate(clashes, 1)})


def _with_own_colours(factor: Factor, earlier: Sequence[ColourIndices]) -> Factor:
    """The factor, with its own summed colour indices renamed where earlier factors sum over the same."""
    own = factor.colour
    taken = {name for colour in earlier for name in colour.summed} if own.summed else set()
    names: dict[str, str] = {}
    for name in sorted(own.summed & taken):
        fresh = (f"{name}_{n}_" for n in count(1))  # no index of the user's ends in _
        names[name] = next(new for new in fresh if new not in taken and new not in own.summed)
    if not names:
        return factor
    summed, sums = (frozenset(names.get(name, name) for name in old) for old in (own.summed, own.sums))
    return factor._replace(node=relabelled(factor.node, {}, {}, names), colour=own._replace(summed=summed, sums=sums))


def _extend_lines(lines: dict[int, LinePart], factor: Factor, ordered: bool) -> None:
    """Append the factor's matrices and spinors to the right end of each of its spin lines."""
    for number, line in factor.lines.items():
        if (before := lines.get(number)) is not None:
            if not ordered:
                raise Fault("Dirac matrices are multiplied with * or a space, which loses their order; use a dot")
            if before.ended or line.begun:
                raise Fault("a spinor stands inside a spin line; ubar_ or vbar_ comes first, u_ or v_ last")
            line = LinePart(gammas=before.gammas + line.gammas, begun=before.begun, ended=line.ended)
            limits.require(line.gammas, limits.GAMMAS, "gamma matrices on one spin line")
        lines[number] = line


def _refuse_second_loop(factors: Sequence[Factor]) -> None:
    if sum(factor.has_coefficient or factor.has_loop for factor in factors) > 1:
        raise Fault("a Passarino-Veltman function times another loop is a two-loop term; only one loop is supported")
