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


def load_model(model: str | os.PathLike[str]) -> PhysicsModel:
    """The Standard Model for "sm", and otherwise the UFO model in that folder."""
    with logged_step("load the model"):
        if isinstance(model, str) and model.lower() == "sm":
            return standard_model()
        if not isinstance(model, str | os.PathLike) or not os.path.isdir(model):
            raise InputError(f'the model must be "sm" or a UFO folder, and there is no folder {brief(model)}')
        return read_ufo(Path(model))
