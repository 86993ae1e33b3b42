"""The identities of four dimensions, applied to a result in the limit. `steps.py` has their order."""

from .steps import with_identities

__all__ = ["with_identities"]
