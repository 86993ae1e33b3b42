"""A model by its name or its folder."""

from __future__ import annotations

import os

from ...errors import InputError
from ...support.steps import logged_step
from .model import PhysicsModel
from .standard import standard_model


def load_model(model: str | os.PathLike[str]) -> PhysicsModel:
    """The Standard Model for "sm", and otherwise the UFO model in that folder."""
    with logged_step("load the model"):
        if model == "sm":
            return standard_model()
        raise InputError("UFO folders are not read yet")
