"""Parameter cards in the format of the SUSY Les Houches Accord (hep-ph/0311123), as MadGraph writes them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...reading import limits
from ...reading.fault import brief
from ...reading.files import read_text

_CODE = re.compile(r"[-+]?[0-9]{1,12}")
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,99}\.?[0-9]{0,99}|\.[0-9]{1,99})(?:[eEdD][-+]?[0-9]{1,3})?")
# Quantum numbers for showers, and the names of the programs that wrote the card.
_BLOCKS_WITHOUT_PARAMETERS = ("QNUMBERS", "SPINFO", "DCINFO")
# MadGraph removes a parameter that a restriction sets to 0 or 1. These stand for a 0 and a 1 that it is to keep.
_STAND_INS = {Fraction("0.000001e-99"): Fraction(0), Fraction("9.999999e-1"): Fraction(1)}


class CardAddress(NamedTuple):
    """Where a card has a parameter, such as MASS 6. The widths count as a block DECAY."""

    block: str
    codes: tuple[int, ...]

    def __str__(self) -> str:
        return " ".join([self.block, *map(str, self.codes)])


def read_card(path: Path) -> dict[CardAddress, Fraction]:
    """The exact values in a card."""
    values: dict[CardAddress, Fraction] = {}
    for place, block, (*codes, number) in _entries(path):
        if not all(map(_CODE.fullmatch, codes)):
            raise InputError(f"{place}: expected whole numbers and then a value, as in `6 172.5`")
        address = CardAddress(block, tuple(map(int, codes)))
        if not _NUMBER.fullmatch(number):
            raise InputError(f"{place}: {address} must be a number, not {brief(number)}")
        if address in values:
            raise InputError(f"{place}: {address} is given twice")
        values[address] = Fraction(number.lower().replace("d", "e"))
    if not values:
        raise InputError(f"{path} is no parameter card: it has no value in a BLOCK")
    return values


def read_restriction(path: Path) -> dict[CardAddress, Fraction]:
    """The values in a card such as restrict_default.dat."""
    return {address: _STAND_INS.get(value, value) for address, value in read_card(path).items()}


def _entries(path: Path) -> Iterator[tuple[str, str, list[str]]]:
    """The place, the block and the words of each line that gives a parameter."""
    block = None
    for number, line in enumerate(read_text(path, limits.CHARACTERS).splitlines(), start=1):
        place, words = f"{path}, line {number}", line.partition("#")[0].split()
        if not words:
            continue
        if words[0].upper() == "BLOCK" and len(words) > 1:
            block = words[1].upper()
        elif words[0].upper() == "DECAY" and len(words) == 3:
            block = "DECAY"  # the lines below it are branching ratios, which no amplitude needs
            yield place, block, words[1:]
        elif block is None or not _NUMBER.fullmatch(words[0]):
            raise InputError(f"{place}: expected `BLOCK name`, `DECAY code width` or an entry of a block")
        elif block not in ("DECAY", *_BLOCKS_WITHOUT_PARAMETERS):
            yield place, block, words
