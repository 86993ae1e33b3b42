"""A model by its name or its folder."""

from __future__ import annotations

import os
from pathlib import Path

from ...errors import InputError
from ...reading.fault import brief
from ...support.steps import logged_step
from .model import PhysicsModel
from .standard import standard_model
from .ufo import read_ufo

_NO_RESTRICTION = "full"


def load_model(model: str | os.PathLike[str], card: str | os.PathLike[str] | None = None) -> PhysicsModel:
    """The Standard Model for "sm", and otherwise the UFO model in that folder, with the values of a parameter card."""
    if not isinstance(card, str | os.PathLike | None):
        raise InputError(f"card must be the path of a parameter card, not {brief(card)}")
    with logged_step("load the model"):
        if isinstance(model, str) and model.lower() == "sm":
            if card is not None:
                raise InputError(
                    'a card needs a UFO model: "sm" has other inputs than MadGraph\'s, so give them by name'
                )
            return standard_model()
        folder, restriction = _folder_and_restriction(model)
        return read_ufo(folder, restriction, None if card is None else Path(card))


def _folder_and_restriction(model: object) -> tuple[Path, Path | None]:
    """As in MadGraph, FOLDER has restrict_default.dat, FOLDER-NAME has restrict_NAME.dat, and FOLDER-full has none."""
    text = str(model) if isinstance(model, str | os.PathLike) else ""
    if os.path.isdir(text):
        default = Path(text, "restrict_default.dat")
        return Path(text), default if default.exists() else None
    folder, _, name = text.rpartition("-")
    if not os.path.isfile(os.path.join(folder, "particles.py")) or not folder:
        raise InputError(f'the model must be "sm" or a UFO folder, and there is no folder {brief(model)}')
    cards = {path.stem.removeprefix("restrict_"): path for path in sorted(Path(folder).glob("restrict_*.dat"))}
    if name not in cards and name != _NO_RESTRICTION:
        known = ", ".join([*cards, _NO_RESTRICTION])
        raise InputError(f"the model {folder} has no restriction {brief(name)}; it has {known}")
    return Path(folder), cards.get(name)
