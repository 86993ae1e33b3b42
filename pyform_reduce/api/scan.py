"""Numbers on a grid of points."""

from __future__ import annotations

import csv
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Context, Decimal
from itertools import product
from math import prod
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from flint import fmpq

from ..algebra.rational import Rational
from ..errors import InputError, InputWarning, SingularPointError
from ..numerics.kinematics import approximate
from ..numerics.laurent import Values, part_texts
from ..reading.job.job import Job
from ..reading.points.irrational import approximation, sign
from ..reading.points.point import Assignments, At, UndefinedValueError, read_key, read_number, split_outside
from ..support.atomic import replacing
from ..support.progress import Progress
from ..transforms.conditions import ContradictionError
from .evaluation import DEFAULT_SCALE, Evaluation
from .result import Result

if TYPE_CHECKING:
    from fractions import Fraction

_MOST_POINTS = 10**6
_GRID = Context(prec=16)
_FORMULA_MARKS = ("=", "+", "-", "@")  # a spreadsheet runs a cell that starts with one


@dataclass(frozen=True)
class Scan:
    """`values[k]` is what `evaluate` gives at `points[k]`. At a singular point it is empty and `errors[k]` says why."""

    variables: tuple[str, ...]
    points: tuple[tuple[str, ...], ...]  # exact numbers, as text that `evaluate` reads
    values: tuple[Values, ...]
    errors: Mapping[int, str]

    def save(self, path: str | PathLike[str]) -> None:
        """Write CSV: a row for each point, and a column for each real and imaginary part."""
        with replacing(Path(path)) as stream:
            write_csv(self, stream)

    def plot(self, path: str | PathLike[str]) -> None:
        """Draw the finite parts against the last variable, with matplotlib. The suffix picks the format."""
        from .plot import draw

        draw(self, Path(path))


def scan(
    source: Job | Result,
    over: Mapping[Any, Iterable[object] | str],
    at: At = (),
    *,
    mu2: str | float | Fraction = DEFAULT_SCALE,
    digits: int = 16,
    order: int = 0,
    only: Sequence[str] | None = None,
    sum: bool = False,
    progress: bool = False,
) -> Scan:
    """`evaluate` at every combination of the values in `over`, with the last variable running fastest.

    Its values are lists of numbers, or text: "FROM:TO:COUNT", "FROM:TO:COUNT:log" or "A,B,C". A job is reduced once.
    Values in `at` that are made of a scanned one follow it. Raises InputError for a variable without effect.
    """
    axes, point = read_axes(over.items()), Assignments(at)
    evaluation = Evaluation(source, mu2=mu2, digits=digits, order=order, only=only, summed=sum)
    return run_scan(evaluation, axes, point, progress)


def read_axes(over: Iterable[tuple[object, Iterable[object] | str]]) -> dict[str, list[Rational]]:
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
    fields = [field.strip() for field in values.split(":")]
    if len(fields) < 3 or fields[3:] not in ([], ["log"]):
        raise InputError(f"expected FROM:TO:COUNT or FROM:TO:COUNT:log, not {values!r}")
    first, last, count = read_number(fields[0]), read_number(fields[1]), read_number(fields[2]).constant
    if None in (sign(first), sign(last)) or count is None or count.q != 1 or not 2 <= count <= _MOST_POINTS:
        raise InputError(f"FROM and TO must be real, and COUNT a whole number from 2 to {_MOST_POINTS}")
    steps = int(count.p) - 1
    if not fields[3:]:
        return [first + (last - first) * fmpq(k, steps) for k in range(steps + 1)]
    if sign(first * last) != 1:
        raise InputError("FROM and TO of a logarithmic scan must have the same sign, and neither may be zero")
    start, ratio = _decimal(first), _decimal(last / first)
    inner = (read_number(str(_GRID.plus(start * ratio ** (Decimal(k) / steps)))) for k in range(1, steps))
    return [first, *inner, last]


def _decimal(real: Rational) -> Decimal:
    fraction = approximation(real, 128).constant
    assert fraction is not None
    return Decimal(int(fraction.p)) / int(fraction.q)


def run_scan(evaluation: Evaluation, axes: Mapping[str, list[Rational]], fixed: Assignments, progress: bool) -> Scan:
    """A scanned value replaces a fixed one of the same name, however that is spelled."""
    keys = [next((key for key in fixed if evaluation.spellings.is_same(key, name)), name) for name in axes]
    for position, name in enumerate(axes):
        if any(evaluation.spellings.is_same(name, other) for other in keys[:position]):
            raise InputError(f"{name} is scanned twice")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # the points of the scan give their own
        first = {key: numbers[0] for key, numbers in zip(keys, axes.values(), strict=True)}
        for key in keys:
            _require_dependence(evaluation, fixed, first, key)
    grid = list(product(*axes.values()))
    values: list[Values] = []
    errors: dict[int, str] = {}
    with Progress(len(grid), "points", shown=progress) as bar:
        for numbers in grid:
            try:
                values.append(evaluation.at(fixed.point(dict(zip(keys, numbers, strict=True)))))
            except (SingularPointError, UndefinedValueError) as error:
                errors[len(values)] = str(error).partition("\n")[0]
                values.append({})
            bar.advance()
    return Scan(tuple(axes), tuple(tuple(map(str, numbers)) for numbers in grid), tuple(values), errors)


def _require_dependence(evaluation: Evaluation, fixed: Assignments, first: Mapping[str, Rational], key: str) -> None:
    """Refuses a variable that the rest of the point fixes, or that changes nothing which the result is made from.

    It is moved a little from its first value. The others are moved too, since they might start at zero.
    """

    def moved(number: Rational) -> Rational:
        return number * 1010 / 1009 + Rational.of(fmpq(1, 997))

    with suppress(UndefinedValueError):
        evaluation.inputs(fixed.point(first))  # a fault here is not one of scanning
    nearby = {name: moved(number) for name, number in first.items()}
    try:
        evaluation.inputs(fixed.point({**first, key: nearby[key]}))
    except ContradictionError:
        raise InputError(
            f"{key} cannot be scanned: the job and the rest of the point fix it. "
            "Scan what it follows from, or leave that out of the point"
        ) from None
    except UndefinedValueError:
        pass
    try:
        here, there = (evaluation.inputs(fixed.point(p)) for p in (nearby, {**nearby, key: moved(nearby[key])}))
    except (ContradictionError, UndefinedValueError):
        return  # another variable is to blame, or the points of the scan will report it
    if here == there:
        if evaluation.usage.has_symbol(evaluation.spellings.plain(key)):
            evaluation.require_values(fixed.point(nearby))
        raise InputError(f"the result does not depend on {key}{evaluation.usage.advice_on_scanning(key)}")


def write_csv(result: Scan, stream: TextIO) -> None:
    """Cells stay empty at a singular point, and for a structure that a point does not have."""
    columns = list(
        {(a, s, k): None for values in result.values for a in values for s in values[a] for k in values[a][s]}
    )
    titles = [f"{a if s == '1' else f'{a} {s}'} ep^{k} {part}" for a, s, k in columns for part in ("re", "im")]
    writer = csv.writer(stream, lineterminator="\n")
    if result.errors:
        titles.append("error")
    writer.writerow(map(_as_text, [*result.variables, *titles]))
    for row, (point, values) in enumerate(zip(result.points, result.values, strict=True)):
        cells = [_coordinate(approximate(text)) for text in point]
        for name, structure, order in columns:
            series = values.get(name, {}).get(structure)
            cells += part_texts(series, order) if series and order in series else ("", "")
        if result.errors:
            cells.append(_as_text(result.errors.get(row, "")))
        writer.writerow(cells)


def _as_text(cell: str) -> str:
    """With the apostrophe that keeps a spreadsheet from taking the cell for a formula."""
    return f"'{cell}" if cell.startswith(("\t", "\r")) or cell.lstrip().startswith(_FORMULA_MARKS) else cell


def _coordinate(value: complex) -> str:
    """To a spreadsheet -1+2j is a formula. In brackets it is text, which Python's `complex` still reads."""
    if not value.imag:
        return repr(value.real)
    text = repr(value).strip("()")
    return f"({text})" if text.startswith("-") else text
