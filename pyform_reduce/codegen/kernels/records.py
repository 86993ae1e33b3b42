"""What a kernel for a master returns."""

from __future__ import annotations

from typing import NamedTuple

from .intrinsics import NAN


class MasterValue(NamedTuple):
    """The orders ep^-2, ep^-1 and ep^0 of a master, normalised as `evaluate`.

    `error` estimates the absolute error that rounding inside the kernel leaves in any of them.
    """

    double_pole: complex
    single_pole: complex
    finite: complex
    error: float


def no_value() -> MasterValue:
    """For a point that is singular, or that a kernel has no right formula for. The caller goes on to `evaluate`."""
    nan = complex(NAN, NAN)
    return MasterValue(nan, nan, nan, NAN)
