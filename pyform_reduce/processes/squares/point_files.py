"""The points of `pyform-reduce square`: what `evaluate --at` reads, and also rows of plain numbers for the momenta."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ...algebra.rational import Rational
from ...errors import InputError
from ...reading import limits
from ...reading.files import display_name, read_text
from ...reading.points.irrational import approximation
from ...reading.points.point import Point, TypedNumber, read_point
from ...reading.text.decoding import replace_look_alikes

_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]{1,3})?")
_SEPARATORS = str.maketrans(",[]()", "     ")


class ProcessPoints(NamedTuple):
    """The momenta of each point, and the parameters and the scale that all share."""

    momenta: list[list[list[Any]]]
    parameters: dict[str, Fraction]
    mu2: Fraction | None


def read_points(items: Sequence[str], mu2: str | None, legs: int, digits: int) -> ProcessPoints:
    """From files and texts `name=value`. Irrational values become fractions that are good for this many digits."""
    rows: list[list[str]] = []
    beside_rows, others = Point({}, {}), []
    for item in items:
        text = read_text(item, limits.CHARACTERS) if item == "-" or os.path.isfile(item) else ""
        found, rest = _rows_in(text, display_name(item), legs)
        if found or item == "-":
            rows += found
            beside_rows = _overridden(beside_rows, _assignments(rest, display_name(item)))
        else:
            others.append(item)
    point = _overridden(beside_rows, read_point(others))

    def fraction(name: str, value: Rational) -> Fraction:
        number = approximation(value, 16 * digits + 400).constant
        if number is None:
            raise InputError(f"{name} must be real")
        return Fraction(int(number.p), int(number.q))

    parameters = {name: fraction(name, value) for name, value in point.values.items()}
    scale = parameters.pop("mu2", None)
    if mu2 is not None:
        scale = fraction("mu2", TypedNumber.of(mu2, "mu2").at(point))
    names = [f"p{number}" for number in range(1, legs + 1)]
    if rows and point.vectors:
        raise InputError(f"the momenta are given both as rows of numbers and by name ({min(point.vectors)})")
    if rows:
        return ProcessPoints([rows[start : start + legs] for start in range(0, len(rows), legs)], parameters, scale)
    if set(point.vectors) != set(names):
        given = f"has {', '.join(point.vectors)}" if point.vectors else "has none"
        raise InputError(f"--at must give the momenta p1 to p{legs}, as p1=[E,x,y,z] or as rows of a file; it {given}")
    return ProcessPoints([[[fraction(name, x) for x in point.vectors[name]] for name in names]], parameters, scale)


def _rows_in(text: str, file: str, legs: int) -> tuple[list[list[str]], str]:
    """The momenta in the lines that hold only numbers, and the text without them."""
    rows: list[list[str]] = []
    rest, depth = [], 0
    for number, line in enumerate(replace_look_alikes(text).splitlines(), start=1):
        line = line.partition("#")[0]
        words = line.translate(_SEPARATORS).split()
        is_row = depth == 0 and bool(words) and all(map(_NUMBER.fullmatch, words))
        if is_row and len(words) not in (4, 4 * legs):
            wanted = f"4 for one momentum, or {4 * legs} for a whole point"
            raise InputError(f"{file}, line {number}: there are {len(words)} numbers; a row has {wanted}")
        if is_row and len(words) > 4 and len(rows) % legs:
            raise InputError(f"{file}, line {number}: the point before this one has only {len(rows) % legs} momenta")
        if is_row:
            words = [word.lower().replace("d", "e") for word in words]
            rows += [words[start : start + 4] for start in range(0, len(words), 4)]
        else:
            depth += sum(map(line.count, "([{")) - sum(map(line.count, ")]}"))
        rest.append("" if is_row else line)
    if len(rows) % legs:
        raise InputError(f"{file}: it has {len(rows)} momenta, and each point needs {legs}")
    return rows, "\n".join(rest)


def _assignments(text: str, file: str) -> Point:
    for number, line in enumerate(text.splitlines(), start=1):
        if line.strip() and "=" not in text:
            raise InputError(f"{file}, line {number}: expected name=value or a row of numbers")
    try:
        return read_point([text] if "=" in text else [])
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def _overridden(earlier: Point, later: Point) -> Point:
    return Point({**earlier.values, **later.values}, {**earlier.vectors, **later.vectors})
