"""The identities of four dimensions, applied to a result in the limit."""

from __future__ import annotations

from ...core.model import Layers
from ...errors import InputError
from ...formlink.session import FormSession


def with_identities(layers: Layers, session: FormSession) -> Layers:
    """The result on structures that are independent in four dimensions."""
    raise InputError("identities are not available yet: reduce without them")
