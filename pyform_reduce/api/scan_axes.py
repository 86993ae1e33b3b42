"""The axes of a scan: lists of exact numbers, from a list or from FROM:TO:COUNT."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Context, Decimal
from math import prod

from flint import fmpq

from ..algebra.rational import Rational
from ..errors import InputError
from ..reading.points.irrational import approximation, sign
from ..reading.points.point import read_key, read_number, split_outside

_MOST_POINTS = 10**6
_SIXTEEN_DIGITS = Context(prec=16)


def read_axes(over: Iterable[tuple[object, Iterable[object] | str]]) -> dict[str, list[Rational]]:
    """The values of each variable, from pairs of a name and what `scan` takes for it."""
    axes: dict[str, list[Rational]] = {}
    for key, values in over:
        name = read_key(str(key))
        if name in axes:
            raise InputError(f"{name} is scanned twice")
        try:
            axes[name] = _axis(values)
        except InputError as error:
            raise InputError(f"scan over {name}: {error}") from None
    if not axes or not 1 <= prod(map(len, axes.values())) <= _MOST_POINTS:
        raise InputError(f"a scan needs at least one variable, and from 1 to {_MOST_POINTS} points")
    return axes


def _axis(values: Iterable[object] | str) -> list[Rational]:
    if not isinstance(values, Iterable):
        raise InputError(f"expected a list of numbers or FROM:TO:COUNT, not {values!r}")
    if not isinstance(values, str):
        return [read_number(value) for value in values]
    if ":" not in values:
        return [read_number(value) for _, value in split_outside(values, ",")]
    return _range(values)


def _range(text: str) -> list[Rational]:
    """FROM:TO:COUNT, or FROM:TO:COUNT:log. Both ends belong to it."""
    fields = [field.strip() for field in text.split(":")]
    is_logarithmic = len(fields) == 4 and fields[3] == "log"
    if len(fields) != 3 and not is_logarithmic:
        raise InputError(f"expected FROM:TO:COUNT or FROM:TO:COUNT:log, not {text!r}")
    first, last = read_number(fields[0]), read_number(fields[1])
    count = read_number(fields[2]).constant
    are_ends_real = sign(first) is not None and sign(last) is not None
    if not are_ends_real or count is None or count.q != 1 or not 2 <= count <= _MOST_POINTS:
        raise InputError(f"FROM and TO must be real, and COUNT a whole number from 2 to {_MOST_POINTS}")
    steps = int(count.p) - 1
    if is_logarithmic:
        return _geometric_range(first, last, steps)
    return [first + (last - first) * fmpq(k, steps) for k in range(steps + 1)]


def _geometric_range(first: Rational, last: Rational, steps: int) -> list[Rational]:
    """first * (last/first)^(k/steps). The ends are exact, and the points between them are rounded."""
    if sign(first * last) != 1:
        raise InputError("FROM and TO of a logarithmic scan must have the same sign, and neither may be zero")
    start, ratio = _decimal(first), _decimal(last / first)
    points = [first]
    for k in range(1, steps):
        rounded = _SIXTEEN_DIGITS.plus(start * ratio ** (Decimal(k) / steps))
        points.append(read_number(str(rounded)))
    return [*points, last]


def _decimal(real: Rational) -> Decimal:
    fraction = approximation(real, 128).constant
    assert fraction is not None
    return Decimal(int(fraction.p)) / int(fraction.q)
