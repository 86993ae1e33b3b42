"""What the user gives: one point with exact values, or arrays of points."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Any

from ...algebra.rational import Rational
from ...errors import Error, InputError
from ...numerics.usage import Usage
from ...reading.points.point import At, FourVector, TypedNumber, read_key, read_number, read_point

SCALE = "(scale)"
"""The key of mu^2 among the scalars. No symbol can have it."""


@dataclass(frozen=True)
class PointInputs:
    """Values by the result's plain names. Arrays have one row for each point, and `shape` is the user's own."""

    scalars: Mapping[str, Rational]
    vectors: Mapping[str, FourVector]
    scalar_arrays: Mapping[str, Any] = field(default_factory=dict)
    vector_arrays: Mapping[str, Any] = field(default_factory=dict)
    shape: tuple[int, ...] | None = None

    def point(self, row: int) -> PointInputs:
        """One of the points. A float counts as the decimal that it prints as."""
        scalars = {name: read_number(array[row].item()) for name, array in self.scalar_arrays.items()}
        vectors = {name: tuple(map(read_number, array[row].tolist())) for name, array in self.vector_arrays.items()}
        return PointInputs({**self.scalars, **scalars}, {**self.vectors, **vectors})


def depth_of(value: object) -> int:
    """0 for a number or a text, 1 for a list of them, and so on."""
    if hasattr(value, "ndim"):
        return int(value.ndim)
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return 1 + (depth_of(value[0]) if len(value) else 0)
    return 0


def read_inputs(at: At, is_vector: Callable[[str], bool], mu2: object, usage: Usage | None = None) -> PointInputs:
    """The point of `evaluate`, in which a mapping may also hold arrays. `is_vector` tells the vectors by their keys.

    With `usage`, what the result has no use for gets a warning. An array of it is refused: it may be a mistyped vector.
    """
    scalar_arrays, vector_arrays = {}, {}
    if isinstance(at, Mapping):
        exact = {}
        for written, value in at.items():
            key = read_key(str(written)) if depth_of(value) else None
            if key is None or (is_vector(key) and depth_of(value) == 1):
                exact[written] = value.tolist() if hasattr(value, "tolist") else value
            elif is_vector(key):
                vector_arrays[key] = value
            else:
                scalar_arrays[key] = value
        at = exact
    point = read_point(at)
    scale = None if mu2 is None or depth_of(mu2) else TypedNumber.of(mu2, "mu2")
    if usage is not None:
        usage.warn_of_unused(point, True, scale.needs if scale else ())
        for key in scalar_arrays:
            if key != "mu2" and "(" not in key and "." not in key and not usage.has_symbol(key):
                raise InputError(f"the point gives several numbers for {key}, but the job has no such vector or symbol")
    scalars = {**point.values, SCALE: scale.at(point)} if scale else dict(point.values)
    vectors = {key: vector for key, vector in point.vectors.items() if is_vector(key)}
    if mu2 is not None and depth_of(mu2):
        scalar_arrays[SCALE] = mu2
    if not scalar_arrays and not vector_arrays:
        return PointInputs(scalars, vectors)
    return PointInputs(scalars, vectors, *_broadcast(scalar_arrays, vector_arrays))


def _broadcast(
    scalars: Mapping[str, object], vectors: Mapping[str, object]
) -> tuple[dict[str, Any], dict[str, Any], tuple[int, ...]]:
    """The arrays with one row for each point, and their common shape."""
    columns = {name: as_array(value, "mu2" if name == SCALE else name) for name, value in scalars.items()}
    tables = {name: as_array(value, name) for name, value in vectors.items()}
    import numpy as np

    for name, table in tables.items():
        if table.shape[-1] != 4:
            raise InputError(f"{name} is a vector, so its last axis must have 4 components, not {table.shape[-1]}")
    shapes = {name: a.shape for name, a in columns.items()} | {name: a.shape[:-1] for name, a in tables.items()}
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{'mu2' if name == SCALE else name} {shape}" for name, shape in shapes.items())
        raise InputError(f"the arrays have different numbers of points: {listed}") from None
    if 0 in shape:
        raise InputError("the arrays hold no point")
    columns = {name: np.broadcast_to(array, shape).reshape(-1) for name, array in columns.items()}
    tables = {name: np.broadcast_to(array, (*shape, 4)).reshape(-1, 4) for name, array in tables.items()}
    return columns, tables, shape


def as_array(value: object, name: str) -> Any:
    """Finite numbers, real if they can be."""
    if find_spec("numpy") is None:
        raise Error("arrays of points need the extra `fast`: pip install 'pyform-reduce[fast]', or give one point")
    import numpy as np

    try:
        array = np.asarray(value, dtype=complex)
    except (TypeError, ValueError):
        raise InputError(f"{name} is no array of numbers with rows of equal length") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} is not finite at {np.argwhere(~np.isfinite(array))[0].tolist()}")
    return array if array.imag.any() else array.real.copy()
