"""The values that cards give to the inputs of a UFO model."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path

from ...errors import InputWarning
from .cards import CardAddress
from .model import PhysicsModel
from .ufo_files import UfoDeclaration

_ROUNDING = Fraction(1, 10**5)  # MadGraph writes seven digits, of the inputs too
_MOST_NAMED = 5


def input_addresses(declarations: Sequence[UfoDeclaration]) -> dict[CardAddress, str]:
    """The variable of each external parameter, by its place in a card."""
    addresses = {}
    for declaration in declarations:
        if declaration.fields.get("nature") == "external" and declaration.fields.get("lhablock") is not None:
            codes = declaration.field("lhacode", tuple)
            if not all(isinstance(code, Fraction) and code.denominator == 1 for code in codes):
                raise declaration.fault("its lhacode must be a list of whole numbers")
            address = CardAddress(declaration.field("lhablock", str).upper(), tuple(map(int, codes)))
            addresses[address] = declaration.variable
    return addresses


def warn_of_unused(path: Path, entries: Mapping[CardAddress, Fraction], model: PhysicsModel) -> None:
    """Names the entries that are no inputs. Cards also repeat masses and widths that follow from others."""
    unused = [str(address) for address, value in entries.items() if not _repeats_the_model(address, value, model)]
    if unused:
        names = ", ".join(unused[:_MOST_NAMED]) + (", ..." if len(unused) > _MOST_NAMED else "")
        warnings.warn(f"{path}: these are no inputs of the model, and have no effect: {names}", InputWarning, 1)


def _repeats_the_model(address: CardAddress, value: Fraction, model: PhysicsModel) -> bool:
    if address.block not in ("MASS", "DECAY"):
        return False
    for particle in model.particles.values():
        if address.codes == (particle.pdg,):
            symbol = particle.mass if address.block == "MASS" else particle.width
            derived = model.values()[symbol] if symbol else 0
            return isinstance(derived, Fraction | int) and abs(derived - value) <= _ROUNDING * abs(value)
    return value == 0
