"""When `coefficients="auto"` multiplies layers out: the work that it may do, and how long the outcome may be.

Every amplitude is first reduced to layers. It may then take work in proportion to those, and a whole job has
`FREE_WORK` on top. Work is estimated (`algebra/work.py`), never timed, so the choice is the same on any machine.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..algebra.work import MICROSECOND, MILLISECOND, SECOND

FREE_WORK = 900 * MILLISECOND

_CONSTANTS = frozenset({"i_", "pi_"})
_PRODUCT = re.compile(r"\b\w+\.\w+")
_FEW_SCALES = 4
_MOST_WORK = 5 * SECOND  # of one attempt, which bounds its memory too
_SHORT_LAYERS, _SHORT_TEXT, _SHORT_WORK = 10_000, 4000, 100 * MILLISECOND  # all that many scales are allowed
_LONG_LAYERS, _MANY_PRODUCTS = 50_000, 12


class Allowance(NamedTuple):
    """How much work multiplying out may take, and how many characters its outcome may have."""

    work: int
    characters: int


def earned_work(characters: int, amplitudes: int = 1) -> int:
    """The work that amplitudes with layers of this length may spend on being multiplied out.

    It is less than twice the least that it takes to reduce them to those layers.
    """
    return 2 * MILLISECOND * amplitudes + 4 * MICROSECOND * characters


def longest_text(characters: int) -> int:
    """The most that layers may become: six times as long while they are short, and twice once they are long."""
    return 2 * characters + min(4 * characters + _SHORT_TEXT, 100_000)


def allowance(characters: int, scales: frozenset[str], work: int) -> Allowance | None:
    """What layers of this length get of the work on offer. None if so many scales leave no hope of a short form."""
    if len(scales - _CONSTANTS) <= _FEW_SCALES:
        return Allowance(min(work, _MOST_WORK), longest_text(characters))
    return Allowance(min(work, _SHORT_WORK), _SHORT_TEXT) if characters <= _SHORT_LAYERS else None


def is_hopeless(characters: int, texts: Iterable[str]) -> bool:
    """Whether long layers hold so many free products, such as e1.p2, that their monomials alone make a longer text."""
    if characters <= _LONG_LAYERS:
        return False
    products: set[str] = set()
    for text in texts:
        products.update(_PRODUCT.findall(text))
        if len(products) >= _MANY_PRODUCTS:
            return True
    return False


def length_of(coefficients: list[dict[str, str]]) -> int:
    """The characters in the coefficients of all masters, in all structures."""
    return sum(len(text) for combination in coefficients for text in combination.values())
