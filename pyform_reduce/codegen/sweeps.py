"""Series in ep carried through a network, to give the masters' coefficients or the amplitudes themselves.

The coefficient of a master in an output is the sum, over all paths between them, of the product of the weights. As in
automatic differentiation, it can be accumulated forwards from the masters or in reverse from the outputs.

Amplitudes are wanted up to ep^0. An order is therefore dropped as soon as no pole further along, in a weight or in the
master itself, can bring it down to ep^0.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from .network import Network, NodeWeights
from .program import ONE, ZERO, Register, StraightLineProgram
from .series import TooShort

RegistersByOrder = dict[int, Register]
"""The non-zero coefficients of a series, by their power of ep."""

_Carried = dict[int, RegistersByOrder]
"""What one node holds in a sweep: a series for each of the quantities that are carried, by their number."""


def master_coefficients(
    network: Network, outputs: Sequence[int], poles: Sequence[int]
) -> dict[tuple[int, int], RegistersByOrder]:
    """The coefficients by place in `outputs` and master, up to the order that the master's pole brings down to ep^0.

    `poles` has the order of that pole for each master, and for the number 1 after them. The sweep goes in the direction
    that takes fewer steps: forwards with one quantity for each master, or in reverse with one for each output.
    """
    edges, reversed_edges = network.edges, _reverse(network.edges)
    forwards = range(len(edges))
    backwards = forwards[::-1]
    masters = range(network.unit + 1)
    if _count_steps(edges, forwards, masters) <= _count_steps(reversed_edges, backwards, outputs):
        highest = _highest_orders(edges, backwards, dict.fromkeys(outputs, 0))
        held = _sweep(network.program, edges, forwards, _unit_seeds(masters), highest, poles)
        return {(row, master): series for row, node in enumerate(outputs) for master, series in held[node].items()}
    highest = _highest_orders(reversed_edges, forwards, dict(enumerate(poles)))
    held = _sweep(network.program, reversed_edges, backwards, _unit_seeds(outputs), highest, [0] * len(outputs))
    return {(row, master): series for master in masters for row, series in held[master].items()}


def output_values(
    network: Network, outputs: Sequence[int], masters: Sequence[RegistersByOrder]
) -> list[RegistersByOrder]:
    """The outputs up to ep^0, given the series of the masters. This carries one quantity, the value, forwards."""
    value = 0  # the number of that quantity
    forwards = range(len(network.edges))
    highest = _highest_orders(network.edges, forwards[::-1], dict.fromkeys(outputs, 0))
    seeds = {node: {value: series} for node, series in enumerate(masters)}
    seeds[network.unit] = {value: {0: ONE}}
    held = _sweep(network.program, network.edges, forwards, seeds, highest, [0])
    return [held[node].get(value, {}) for node in outputs]


def needed_orders(network: Network, outputs: Sequence[int]) -> list[int]:
    """For each master, the highest order that can reach ep^0 of an output."""
    highest = _highest_orders(network.edges, range(len(network.edges))[::-1], dict.fromkeys(outputs, 0))
    return [highest.get(node, 0) for node in range(network.unit)]


def _sweep(
    program: StraightLineProgram,
    edges: Sequence[NodeWeights],
    sequence: Iterable[int],
    seeds: Mapping[int, _Carried],
    highest: Mapping[int, int],
    extra_orders: Sequence[int],
) -> list[_Carried]:
    """What each node holds, once the nodes of `sequence` have in turn summed what their edges bring them.

    A node keeps each quantity up to the order highest[node] + extra_orders[quantity]. Raises TooShort if a weight was
    cut off before that.
    """
    add, multiply = program.add, program.multiply
    held = [seeds.get(node, {}) for node in range(len(edges))]
    for node in sequence:
        if node not in highest:
            continue
        totals = held[node]
        for source, weight in edges[node].items():
            for quantity, series in held[source].items():
                total = totals.setdefault(quantity, {})
                top = highest[node] + extra_orders[quantity]
                for order, value in series.items():
                    if value and order + weight.cut <= top:
                        raise TooShort
                    for power, term in zip(range(order + weight.low, top + 1), weight.terms, strict=False):
                        total[power] = add(total.get(power, ZERO), multiply(term, value))
        for quantity, total in totals.items():
            totals[quantity] = {order: value for order, value in total.items() if value}
    return held


def _reverse(edges: Sequence[NodeWeights]) -> list[NodeWeights]:
    """For each node, the nodes that sum it and the weights that it has there."""
    users: list[NodeWeights] = [{} for _ in edges]
    for node, weights in enumerate(edges):
        for source, weight in weights.items():
            users[source][node] = weight
    return users


def _unit_seeds(nodes: Iterable[int]) -> dict[int, _Carried]:
    """The nth quantity starts as the series 1 at the nth node."""
    return {node: {quantity: {0: ONE}} for quantity, node in enumerate(nodes)}


def _highest_orders(edges: Sequence[NodeWeights], sequence: Iterable[int], wanted: Mapping[int, int]) -> dict[int, int]:
    """The highest order of each node that reaches the `wanted` orders. Nodes that reach none are left out.

    `sequence` runs against the sweep that this prepares.
    """
    highest = dict(wanted)
    for node in sequence:
        if node in highest:
            for source, weight in edges[node].items():
                order = highest[node] - weight.low
                highest[source] = max(order, highest.get(source, order))
    return highest


def _count_steps(edges: Sequence[NodeWeights], sequence: Iterable[int], seeds: Iterable[int]) -> int:
    """How often a sweep from these nodes would carry a quantity along an edge."""
    quantities = [0] * len(edges)  # those that reach each node, one bit for each
    for bit, node in enumerate(seeds):
        quantities[node] = 1 << bit
    steps = 0
    for node in sequence:
        for source in edges[node]:
            quantities[node] |= quantities[source]
            steps += quantities[source].bit_count()
    return steps
