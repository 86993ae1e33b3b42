"""A caller's arrays as a flat list of points, which is read piece by piece."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

from ...errors import InputError


class GivenArray(NamedTuple):
    """One entry of a point. The last axis of a vector has its four components."""

    key: str
    numbers: NDArray[Any]
    is_vector: bool

    @staticmethod
    def of(key: str, value: object, is_vector: bool) -> GivenArray:
        """Raises InputError unless the value is an array of numbers that double precision holds."""
        try:
            numbers = numpy.asarray(value)
        except (ValueError, TypeError):
            raise InputError(f"the value of {key} is no array: its rows differ in length") from None
        if numbers.dtype.kind not in "iufc" or not numpy.can_cast(numbers.dtype, complex):
            kind = type(numbers.flat[0]).__name__ if numbers.size else numbers.dtype.name
            raise InputError(f"the value of {key} must be real or complex numbers in double precision, not {kind}")
        if hasattr(value, "mask") and numpy.ma.is_masked(value):
            raise InputError(f"the value of {key} has masked entries; fill them with nan")
        if is_vector and numbers.shape[-1:] != (4,):
            raise InputError(
                f"{key} is a vector: give it an array whose last axis is [E, x, y, z], not one of the shape "
                f"{numbers.shape}, or give its products such as {key}.{key}"
            )
        return GivenArray(key, numbers, is_vector)

    @property
    def is_complex(self) -> bool:
        """By its type, whatever the values."""
        return self.numbers.dtype.kind == "c"

    @property
    def shape(self) -> tuple[int, ...]:
        """That of its points."""
        return self.numbers.shape[:-1] if self.is_vector else self.numbers.shape


class PointGrid:
    """The points of arrays that are broadcast together.

    They are numbered so that the axes along which no master changes run fastest. Compiled code does not compute a
    master again for the arguments of the point before.

    Attributes:
        shape: that of the broadcast arrays.
        count: the number of points.
        run: how many points in a row have the same masters.
    """

    def __init__(self, arrays: Sequence[GivenArray], moves_masters: Sequence[bool]) -> None:
        try:
            self.shape = numpy.broadcast_shapes(*{array.shape for array in arrays})
        except ValueError:
            shapes = ", ".join(f"{array.key} has {array.shape}" for array in arrays if array.shape)
            raise InputError(f"the shapes of the points cannot be broadcast together: {shapes}") from None
        self.count = prod(self.shape)
        moving = [array.shape for array, moves in zip(arrays, moves_masters, strict=True) if moves]
        of_masters = numpy.broadcast_shapes((1,) * len(self.shape), *set(moving))
        self._axes = sorted(range(len(self.shape)), key=lambda axis: of_masters[axis] == 1)
        self._ordered_shape = tuple(self.shape[axis] for axis in self._axes)
        self.run = self.count // max(prod(of_masters), 1)
        self._arrays = arrays
        self._rows = [self._ordered(part) for array in arrays for part in _real_parts(array)]

    def columns(self, start: int, stop: int) -> NDArray[numpy.float64]:
        """The real numbers of these points, as `Machine.run` takes them."""
        given = numpy.empty((len(self._rows), stop - start))
        for k, row in enumerate(self._rows):
            given[k] = row if row.ndim == 0 else row[start:stop] if row.ndim == 1 else row.flat[start:stop]
        return given

    def index(self, number: int) -> tuple[int, ...]:
        """Where a point is in the caller's arrays."""
        places = dict(zip(self._axes, numpy.unravel_index(number, self._ordered_shape), strict=True))
        return tuple(int(places[axis]) for axis in range(len(self.shape)))

    def point(self, number: int) -> list[list[complex]]:
        """The one or four numbers of each array at a point."""
        reals = iter(self.columns(number, number + 1)[:, 0].tolist())
        return [
            [complex(next(reals), next(reals) if array.is_complex else 0) for _ in range(4 if array.is_vector else 1)]
            for array in self._arrays
        ]

    def shaped(self, flat: NDArray[Any]) -> NDArray[Any]:
        """A view of an array whose first axis is that of the points, with the caller's axes in its place."""
        ordered = flat.reshape(self._ordered_shape + flat.shape[1:])
        return ordered.transpose(*map(self._axes.index, range(len(self.shape))), *range(len(self.shape), ordered.ndim))

    def _ordered(self, part: NDArray[Any]) -> NDArray[Any]:
        if part.ndim == 0 or (part.shape == self.shape and part.ndim == 1):
            return part
        return numpy.broadcast_to(part, self.shape).transpose(self._axes)


def _real_parts(array: GivenArray) -> list[NDArray[Any]]:
    components = [array.numbers[..., axis] for axis in range(4)] if array.is_vector else [array.numbers]
    return [part for z in components for part in (z.real, z.imag)] if array.is_complex else components
