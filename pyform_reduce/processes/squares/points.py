"""The momenta, parameters and scale of a process, as the inputs of its amplitudes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ...algebra.rational import Rational
from ...errors import InputError
from ...reading.fault import brief
from ...reading.points.irrational import IMAGINARY, sign
from ...reading.points.point import minkowski
from ..diagrams.amplitudes import ProcessAmplitudes
from ..helicities.inputs import SCALE, PointInputs, as_array, depth_of, read_inputs


def read_momenta(process: ProcessAmplitudes, momenta: Any, mu2: object) -> PointInputs:
    """One point or an array of them, with the scale, which is the squared energy in the centre of mass by default."""
    names = [leg.momentum for leg in process.legs]
    wanted = f"{process.text} needs {len(names)} momenta [E, x, y, z], the incoming ones first"
    if depth_of(momenta) > 2:
        table = as_array(momenta, "momenta")
        if table.shape[-2:] != (len(names), 4):
            raise InputError(f"{wanted}, so an array must have the shape (points, {len(names)}, 4), not {table.shape}")
        vectors = {name: table[..., k, :] for k, name in enumerate(names)}
    elif depth_of(momenta) < 2 or any(depth_of(p) != 1 or len(p) != 4 for p in momenta):
        raise InputError(f"{wanted}, not {brief(momenta)}")
    elif len(momenta) != len(names):
        raise InputError(f"{wanted}, not {len(momenta)}")
    else:
        vectors = dict(zip(names, momenta, strict=True))
    inputs = read_inputs(vectors, names.__contains__, mu2)
    _require_positive(inputs)
    return inputs if mu2 is not None else _with_default_scale(inputs, process)


def _require_positive(inputs: PointInputs) -> None:
    advice = "give real momenta with positive energies, also for the incoming particles"
    for name, p in inputs.vectors.items():
        if sign(p[0]) != 1 or any(sign(part) is None for part in p):
            raise InputError(f"{name} has no positive energy, or is not real: {advice}")
    for name, table in inputs.vector_arrays.items():
        is_wrong = (table[:, 0].real <= 0) | table.imag.any(axis=1)
        if is_wrong.any():
            raise InputError(f"point {is_wrong.argmax()}: {name} has no positive energy, or is not real: {advice}")


def _with_default_scale(inputs: PointInputs, process: ProcessAmplitudes) -> PointInputs:
    incoming = [leg.momentum for leg in process.legs if leg.is_incoming]
    if inputs.vector_arrays:
        total: Any = sum(inputs.vector_arrays[name] for name in incoming)
        scale = total[:, 0] ** 2 - (total[:, 1:] ** 2).sum(axis=1)
        return replace(inputs, scalar_arrays={SCALE: scale})
    exact = tuple(sum(parts, Rational.of(0)) for parts in zip(*(inputs.vectors[n] for n in incoming), strict=True))
    return replace(inputs, scalars={SCALE: minkowski(exact, exact)})


def with_parameters(inputs: PointInputs, values: Mapping[str, Any], symbols: Iterable[str]) -> PointInputs:
    """The inputs with the model's values of those symbols that are its own."""
    scalars = {symbol: _exact(values[symbol]) for symbol in symbols if symbol in values}
    return replace(inputs, scalars={**inputs.scalars, **scalars})


def _exact(value: Any) -> Rational:
    if isinstance(value, Fraction):
        return Rational.of(value)
    return _binary(value.real) + IMAGINARY * _binary(value.imag)


def _binary(number: Any) -> Rational:
    """An `mpf`, with all its bits."""
    is_negative, mantissa, exponent, _ = number._mpf_
    return Rational.of(-int(mantissa) if is_negative else int(mantissa)) * Rational.of(2) ** int(exponent)
