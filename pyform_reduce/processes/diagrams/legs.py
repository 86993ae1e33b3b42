"""The legs of a process from its text, and their kinematics."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from ...algebra.spelling import multiple_text, sum_text
from ...errors import InputError
from ...reading.fault import brief
from ..models.model import PhysicsModel
from ..models.records import GHOST
from .diagram import ExternalLeg

MAX_LEGS = 8
LOOP_MOMENTUM = "q"

Momentum = tuple[int, ...]
"""The coefficients of q and of the momenta that flow in at each leg."""


def read_legs(text: str, model: PhysicsModel) -> tuple[ExternalLeg, ...]:
    """The legs of a process such as "g g > t t~". A star puts a leg off shell, as a self-energy does."""
    if not isinstance(text, str):
        raise InputError(f'a process is a text such as "g g > t t~", not {brief(text)}')
    place = f'process "{brief(text)}"'
    sides = [side.split() for side in text.replace(" ->", " >").replace("→", ">").split(">")]
    if len(sides) != 2 or not all(sides):
        raise InputError(f'{place}: write the incoming particles, one ">", and the outgoing ones, as in "g g > t t~"')
    if any(sign in text for sign in "[]/$=,"):
        raise InputError(f"{place}: it may hold only particles; filters are the options exclude, orders and in_loop")
    words = sides[0] + sides[1]
    if len(sides[0]) > 2 or len(words) > MAX_LEGS:
        raise InputError(f"{place}: there may be one or two incoming particles, and {MAX_LEGS} in all")
    legs = []
    for number, word in enumerate(words, start=1):
        try:
            particle = model.particle(word.removesuffix("*"))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        if particle.spin == GHOST and len(words) > 2:
            raise InputError(f"{place}: the ghost {particle.name} can be a leg only of a self-energy")
        legs.append(ExternalLeg(number, particle, number <= len(sides[0]), word.endswith("*") or len(words) == 2))
    return tuple(legs)


def process_text(legs: Sequence[ExternalLeg]) -> str:
    """The process in the model's own spelling."""
    words = [leg.particle.name + ("*" if leg.is_off_shell and len(legs) > 2 else "") for leg in legs]
    words.insert(sum(leg.is_incoming for leg in legs), ">")
    return " ".join(words)


def momentum_of(legs: Sequence[ExternalLeg], numbers: Sequence[int] | frozenset[int], loop: bool = False) -> Momentum:
    """The sum of what flows in at these legs, and of q if asked for."""
    return (int(loop), *(int(leg.number in numbers) for leg in legs))


def momentum_text(legs: Sequence[ExternalLeg], momentum: Momentum) -> str:
    """The shortest way to write a momentum, given that the inflowing ones add up to zero."""
    return _shortest(tuple(leg.is_incoming for leg in legs), momentum)


@lru_cache(maxsize=4096)
def _shortest(directions: tuple[bool, ...], momentum: Momentum) -> str:
    loop, *external = momentum
    # The same shift in all coefficients adds zero. The best one leaves the fewest terms, if it can without the last.
    choices = [[coefficient - shift for coefficient in external] for shift in sorted(set(external))]
    shortest = min(choices, key=lambda choice: (sum(map(bool, choice)), bool(choice[-1])))
    return _combination(directions, loop, shortest)


def _combination(is_incoming: Sequence[bool], loop: int, inflowing: Sequence[int]) -> str:
    terms = [(c if is_incoming[n] else -c, f"p{n + 1}") for n, c in enumerate(inflowing)]
    return sum_text(multiple_text(c, name) for c, name in [(loop, LOOP_MOMENTUM), *terms] if c)


def invariants_of(legs: Sequence[ExternalLeg]) -> dict[str, tuple[int, ...]]:
    """Independent invariants, each with the legs whose inflowing momenta it sums and squares."""
    count = len(legs)
    virtual: list[tuple[int, ...]] = [(leg.number,) for leg in legs if leg.is_off_shell]
    if count == 2 or (count == 3 and len(virtual) == 1):
        return {"s": virtual[0]}
    invariants = {f"s{numbers[0]}": numbers for numbers in virtual}
    if count == 4 and legs[1].is_incoming:
        return {"s": (1, 2), "t": (1, 3), **invariants}
    for size in range(2, count - 1):
        for first in range(1, count - size + 1):
            neighbours = tuple(range(first, first + size))
            others = tuple(leg.number for leg in legs if leg.number not in neighbours)
            numbers = min(neighbours, others, key=lambda side: (len(side), 1 in side))
            invariants["s" + "".join(map(str, numbers))] = numbers
    return invariants


def conservation(legs: Sequence[ExternalLeg]) -> dict[str, str]:
    """The last momentum in terms of the others."""
    others = [1] * (len(legs) - 1)
    return {legs[-1].momentum: _combination([leg.is_incoming for leg in legs], 0, others)}


def products_of(legs: Sequence[ExternalLeg]) -> dict[str, str]:
    """The masses, the invariants, and that each polarisation is transverse to its own momentum."""
    on_shell = [leg for leg in legs if not leg.is_off_shell]
    products = {f"{leg.momentum}^2": f"{leg.particle.mass}^2" if leg.particle.mass else "0" for leg in on_shell}
    for name, numbers in invariants_of(legs).items():
        sign = 1 if legs[numbers[0] - 1].is_incoming else -1
        momentum = _combination([leg.is_incoming for leg in legs], 0, [sign * (x.number in numbers) for x in legs])
        products[f"({momentum})^2" if len(numbers) > 1 else f"{momentum}^2"] = name
    return products | {f"{leg.polarisation}.{leg.momentum}": "0" for leg in on_shell if leg.polarisation}
