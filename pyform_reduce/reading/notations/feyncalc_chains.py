"""The shape of a product with dots: is it a scalar product, and where do its spinors stand?"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod
from typing import NamedTuple

from ..fault import Fault
from ..text.syntax import Syntax
from .feyncalc_heads import OPERATORS, SPINORS

MISPLACED_SPINOR = "a spinor stands only at an end of a whole chain, as in SpinorUBarD[p, m].GAD[mu].SpinorUD[k, m]"


class ChainLink(NamedTuple):
    """One factor of a product with dots."""

    syntax: Syntax
    commutes: bool = False  # it was joined to a spinor by * or a space, so it cannot be a Dirac matrix


class Chain(NamedTuple):
    """Links between two spinors. One spinor may be missing; without both, the links stand beside a chain."""

    left: Syntax | None
    links: list[ChainLink]
    right: Syntax | None


def as_operator(syntax: Syntax) -> Syntax:
    """`Times[a, b]` as `a*b`, and so on for all OPERATORS. Anything else stays."""
    if syntax.kind != "call" or syntax.text not in OPERATORS:
        return syntax
    plain = syntax._replace(text="")
    match syntax.text, syntax.parts:
        case "Plus" | "Times" | "Dot" | "DOT" | "FermionChain", [only]:
            return as_operator(only)
        case "Plus", [_, *_]:
            return plain._replace(kind="sum")
        case "Times", [_, *_]:
            return plain._replace(kind="product")
        case "Dot" | "DOT" | "FermionChain", [_, *_]:
            return plain._replace(kind="dot")
        case "Power" | "Power2", [_, _]:
            return plain._replace(kind="power")
        case "Minus", [_]:
            return plain._replace(kind="negative")
        case "Subtract", [a, b]:
            return plain._replace(kind="sum", parts=(a, Syntax("negative", "", (b,), b.start)))
        case "Divide", [a, b]:
            return plain._replace(kind="product", parts=(a, Syntax("inverse", "", (b,), b.start)))
    raise Fault(f"wrong number of arguments for {syntax.text}", syntax.start)


def is_spinor(syntax: Syntax) -> bool:
    """Whether it is a call such as `SpinorUBar[p, m]`."""
    return syntax.kind == "call" and syntax.text in SPINORS


def is_sum_of_names(syntax: Syntax) -> bool:
    """Whether it has the form of a momentum such as `p1 - 2 p2`."""
    parts = list(syntax.walk())
    names = {part.text for part in parts if part.kind == "name"}
    is_linear = all(part.kind in ("name", "number", "sum", "negative", "product", "inverse") for part in parts)
    return is_linear and bool(names) and names.isdisjoint({"I", "Pi", "D", "GA5"})


def written_sign(momentum: Syntax) -> int:
    """-1 for a momentum that is written with an overall minus, or with one before every term. That marks a v spinor."""
    momentum = as_operator(momentum)
    if momentum.kind == "negative":
        return -written_sign(momentum.parts[0])
    if momentum.kind == "sum":
        return max(map(written_sign, momentum.parts))
    if momentum.kind == "product":
        return prod(map(written_sign, momentum.parts))
    if momentum.kind == "call" and momentum.text == "Momentum" and momentum.parts:
        return written_sign(momentum.parts[0])
    return 1


def chains(parts: Sequence[Syntax]) -> list[Chain]:
    """The factors of a dot, cut at their spinors. Spinors pair up from the left."""
    links = [link for part in parts for link in _links(part)]
    ends = [place for place, link in enumerate(links) if is_spinor(link.syntax)]
    if len(ends) == 1:
        before, spinor, after = links[: ends[0]], links[ends[0]].syntax, links[ends[0] + 1 :]
        kind = SPINORS[spinor.text]
        is_left_end = kind.endswith("bar_") if kind else bool(after)
        if is_left_end:
            return [Chain(None, before, None), Chain(spinor, after, None)]
        return [Chain(None, before, spinor), Chain(None, after, None)]
    if len(ends) % 2:
        raise Fault(MISPLACED_SPINOR, links[ends[-1]].syntax.start)
    found, start = [], 0
    for left, right in zip(ends[::2], ends[1::2], strict=True):
        found.append(Chain(None, links[start:left], None))
        found.append(Chain(links[left].syntax, links[left + 1 : right], links[right].syntax))
        start = right + 1
    return [*found, Chain(None, links[start:], None)]


def _links(syntax: Syntax) -> Iterator[ChainLink]:
    """Brackets, signs and factors around a spinor are opened, as in `(-I Spinor[p]).GAD[mu]`."""
    syntax = as_operator(syntax)
    holders = [part for part in syntax.parts if any(map(is_spinor, part.walk()))]
    if syntax.kind == "dot" and holders:
        for part in syntax.parts:
            yield from _links(part)
    elif syntax.kind == "negative" and holders:
        yield ChainLink(syntax._replace(parts=(Syntax("number", "1", (), syntax.start),)), commutes=True)
        yield from _links(holders[0])
    elif syntax.kind == "product" and len(holders) == 1:
        yield from (ChainLink(part, commutes=True) for part in syntax.parts if part is not holders[0])
        yield from _links(holders[0])
    else:
        yield ChainLink(syntax)
