"""The factors of an amplitude as text: sums with their common coupling taken out, Lorentz tensors, and colour."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...algebra.spelling import sum_text
from ..models.coupling import ONE, ZERO, Coupling, common_factor


class Scaled(NamedTuple):
    """A coupling times a product in a job's notation. The empty text stands for 1."""

    coupling: Coupling = ONE
    text: str = ""


def product_of(factors: Iterable[Scaled]) -> Scaled:
    """The product, with the texts in their order."""
    coupling, texts = ONE, []
    for factor in factors:
        coupling = coupling if factor.coupling is ONE else coupling * factor.coupling
        texts += [factor.text] if factor.text else []
    return Scaled(coupling, "*".join(texts))


def sum_of(terms: Iterable[Scaled], squares: Mapping[str, Coupling]) -> Scaled:
    """The sum as a single product of couplings times a bracket. In the bracket, x^2 is `x2` for each x of `squares`."""
    collected: dict[str, Coupling] = {}
    for coupling, text in terms:
        collected[text] = collected[text] + coupling if text in collected else coupling
    collected = {text: coupling for text, coupling in collected.items() if coupling}
    if not collected:
        return Scaled(ZERO)
    text, coupling = next(iter(collected.items()))
    if len(collected) == 1 and len(coupling.terms) == 1:  # it needs no bracket
        return Scaled(coupling, text)
    factor = common_factor(collected.values())
    rests = [Scaled(named_squares(coupling / factor, squares), text) for text, coupling in collected.items()]
    if rests[0].coupling.text().startswith("-"):
        factor, rests = -factor, [Scaled(-coupling, text) for coupling, text in rests]
    texts = [term_text(rest) for rest in rests]
    if len(texts) > 1:
        return Scaled(factor, f"({sum_text(texts)})")
    return Scaled(factor, "" if texts == ["1"] else texts[0])


def named_squares(coupling: Coupling, squares: Mapping[str, Coupling]) -> Coupling:
    """The coupling with `x2` for x^2."""
    if squares.keys().isdisjoint(coupling.symbols):
        return coupling
    terms = []
    for powers, number in coupling.terms:
        halves = [(f"{symbol}2", exponent // 2) for symbol, exponent in powers if symbol in squares]
        terms.append(([(x, n % 2 if x in squares else n) for x, n in powers] + halves, number))
    return Coupling.collected(terms)


def term_text(term: Scaled) -> str:
    """The coupling and the text as one product."""
    coupling = term.coupling.text()
    if not term.text:
        return coupling
    return {"1": "", "-1": "-"}.get(coupling, f"{coupling}*") + term.text


def contraction(first: str, second: str) -> str:
    """The metric, a component or a scalar product, from two indices or vectors."""
    vectors = [x if x.isalnum() else f"({x})" for x in (first, second) if not is_index(x)]
    indices = [x for x in (first, second) if is_index(x)]
    if len(indices) == 2:
        return f"d_({first},{second})"
    return f"{vectors[0]}({indices[0]})" if indices else ".".join(vectors)


def is_index(name: str) -> bool:
    """Whether it is one of the Lorentz indices that amplitudes are written with."""
    return name.startswith("mu")


ColourTensor = tuple[str, tuple[str, ...]]


def colour_product(tensors: Sequence[ColourTensor]) -> Scaled:
    """The product with its deltas used up and its generators joined into chains and traces."""
    factor, rest = 1, list(tensors)
    for _ in tensors:
        factor *= _use_a_delta(rest)
    texts = [f"{head}_({','.join(indices)})" for head, indices in rest if head != "T"]
    chains = [list(indices) for head, indices in rest if head == "T"]
    while chains:
        adjoint, row, column = _take_a_chain(chains)
        if row != column:
            texts.append(f"T_({','.join([*adjoint, row, column])})")
        elif len(adjoint) == 1:
            return Scaled(ZERO)
        else:
            rotations = [adjoint[n:] + adjoint[:n] for n in range(len(adjoint))]
            texts.append(f"tr_({','.join(min(rotations))})")
    return Scaled(Coupling.of(factor), "*".join(sorted(texts)))


def _take_a_chain(generators: list[list[str]]) -> tuple[list[str], str, str]:
    """Removes generators that multiply each other, and gives their adjoint indices, first row and last column.

    Each generator is its adjoint index, row and column. An open chain starts at a row that is no other's column.
    """
    columns = [column for *_, column in generators]
    first = next((generator for generator in generators if generator[-2] not in columns), generators[0])
    generators.remove(first)
    *adjoint, row, column = first
    while following := next((generator for generator in generators if generator[-2] == column), None):
        generators.remove(following)
        adjoint, column = adjoint + following[:-2], following[-1]
    return adjoint, row, column


def _use_a_delta(tensors: list[ColourTensor]) -> int:
    """Removes one delta that can be summed, if there is one, and gives the number that this leaves."""
    for n, (head, indices) in enumerate(tensors):
        if head not in ("dA", "dF"):
            continue
        others = tensors[:n] + tensors[n + 1 :]
        if indices[0] == indices[1]:
            tensors[:] = others
            return 8 if head == "dA" else 3
        for old, new in (indices, indices[::-1]):
            if any(old in other for _, other in others):
                tensors[:] = [(name, tuple(new if x == old else x for x in other)) for name, other in others]
                return 1
    return 1
