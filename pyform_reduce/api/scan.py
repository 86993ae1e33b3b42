"""Numbers on a grid of points."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flint import fmpq

from ..algebra.rational import Rational
from ..errors import InputError, InputWarning, SingularPointError
from ..numerics.laurent import Values
from ..reading.job.job import Job
from ..reading.points.point import Assignments, At, UndefinedValueError
from ..support.atomic import open_replacement
from ..support.progress import Progress
from ..support.steps import logged_step
from ..transforms.conditions import ContradictionError
from .evaluation import DEFAULT_SCALE, Evaluation
from .result import Result
from .scan_axes import read_axes
from .scan_compiled import ScanEvaluation
from .scan_table import write_csv

if TYPE_CHECKING:
    from fractions import Fraction


@dataclass(frozen=True)
class Scan:
    """The values of amplitudes on a grid of points. `scan` makes one.

    Attributes
    ----------
    variables : tuple of str
        The names that were scanned.
    points : tuple of tuple of str
        The values of the variables at each point: exact numbers, as text that `evaluate` reads.
    values : tuple of Values
        `values[k]` is what `evaluate` gives at `points[k]`. At a singular point it is empty.
    errors : Mapping[int, str]
        The cause for each k at which the point is singular.

    Examples
    --------
    >>> from pyform_reduce import Job, scan
    >>> grid = scan(Job({"a": "prop(q,1)/x"}), {"x": [0, 0.5]})
    >>> grid.variables, grid.points
    (('x',), (('0',), ('1/2',)))
    >>> list(grid.errors), grid.values[0]
    ([0], {})
    >>> grid.values[1]["a"]["1"][-1]
    (2+0j)
    """

    variables: tuple[str, ...]
    points: tuple[tuple[str, ...], ...]
    values: tuple[Values, ...]
    errors: Mapping[int, str]

    def save(self, path: str | PathLike[str]) -> None:
        """Write CSV: a row for each point, and a column for each real and imaginary part.

        Parameters
        ----------
        path : path
            An existing file is replaced only by a complete one.

        Raises
        ------
        Error
            If the file cannot be written.

        Examples
        --------
        >>> from pathlib import Path
        >>> from pyform_reduce import Job, scan
        >>> scan(Job({"a": "prop(q,m^2)"}), {"m": [1, 2]}, order=-1).save("tadpole.csv")
        >>> Path("tadpole.csv").read_text().splitlines()[0]
        'm,a ep^-2 re,a ep^-2 im,a ep^-1 re,a ep^-1 im'
        """
        with open_replacement(Path(path)) as stream:
            write_csv(self, stream)

    def plot(self, path: str | PathLike[str]) -> None:
        """Draw the finite parts against the last variable, with matplotlib.

        Parameters
        ----------
        path : path
            Its suffix picks the format, such as .png, .pdf or .svg.

        Raises
        ------
        InputError
            If the suffix is no format, or the scan has no quantity to show or more than 20.
        Error
            If matplotlib is missing, or the file cannot be written.

        Examples
        --------
        >>> from pyform_reduce import Job, scan
        >>> scan(Job({"a": "prop(q,m^2)"}), {"m": "1:2:5"}).plot("tadpole.svg")
        """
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

    A job is reduced once. A singular point does not stop the scan.

    Parameters
    ----------
    source : Job or Result
        The amplitudes.
    over : mapping
        For each variable a list of numbers, or text: "FROM:TO:COUNT", "FROM:TO:COUNT:log" or "A,B,C".
    at : mapping, str or path, optional
        The rest of the point, as for `evaluate`. A value that is made of a scanned one follows it.
    mu2 : number or str
        The squared scale. The default is the point's `mu2`, or 1.
    digits : int
        The significant digits, all of which are right.
    order : int
        The last power of ep.
    only : sequence of str, optional
        The names of the amplitudes to evaluate. The default is all.
    sum : bool
        Add the amplitudes before they are rounded.
    progress : bool
        Show the count of points on standard error.

    Returns
    -------
    Scan
        The points, their values, and the cause for each singular one.

    Raises
    ------
    InputError
        If a value is missing, or a variable has no effect or is fixed by the rest of the point.

    Examples
    --------
    The pole of the tadpole is m^2/ep.

    >>> from pyform_reduce import Job, scan
    >>> grid = scan(Job({"tadpole": "prop(q,m^2)"}), {"m": "1:3:3"})
    >>> [values["tadpole"]["1"][-1].real for values in grid.values]
    [1.0, 4.0, 9.0]
    """
    axes = read_axes(over.items())
    fixed = Assignments(at)
    with logged_step("prepare the evaluation"):
        evaluation = ScanEvaluation(source, mu2=mu2, digits=digits, order=order, only=only, summed=sum)
    return run_scan(evaluation, axes, fixed, progress)


def run_scan(
    evaluation: ScanEvaluation, axes: Mapping[str, list[Rational]], fixed: Assignments, progress: bool
) -> Scan:
    """Evaluates at each point of the grid, once every variable is known to have an effect."""
    keys = _keys_in_point(evaluation, list(axes), fixed)
    with logged_step("test the variables"), warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # the points of the scan give their own
        first = {key: numbers[0] for key, numbers in zip(keys, axes.values(), strict=True)}
        for key in keys:
            _require_dependence(evaluation, fixed, first, key)
    grid = list(product(*axes.values()))
    evaluation.expect(len(grid))
    values: list[Values] = []
    errors: dict[int, str] = {}
    with logged_step("evaluate on the grid"), Progress(len(grid), "points", shown=progress) as meter:
        for row, numbers in enumerate(grid):
            try:
                values.append(evaluation.at(fixed.point(dict(zip(keys, numbers, strict=True)))))
            except (SingularPointError, UndefinedValueError) as error:
                errors[row] = str(error).partition("\n")[0]
                values.append({})
            meter.advance()
    points = tuple(tuple(map(str, numbers)) for numbers in grid)
    return Scan(tuple(axes), points, tuple(values), errors)


def _keys_in_point(evaluation: Evaluation, variables: list[str], fixed: Assignments) -> list[str]:
    """Each variable as the fixed point spells it, so that a scanned value replaces a fixed one of the same name."""
    is_same = evaluation.spellings.is_same
    keys: list[str] = []
    for name in variables:
        if any(is_same(name, earlier) for earlier in keys):
            raise InputError(f"{name} is scanned twice")
        keys.append(next((key for key in fixed if is_same(key, name)), name))
    return keys


def _require_dependence(evaluation: Evaluation, fixed: Assignments, first: Mapping[str, Rational], key: str) -> None:
    """Refuses a variable that the rest of the point fixes, or that changes nothing which the result is made from.

    It is moved a little from its first value. The others are moved too, since they might start at zero.
    """
    with suppress(UndefinedValueError):
        evaluation.inputs(fixed.point(first))  # a fault here is not one of scanning
    nearby = {name: _nudge(number) for name, number in first.items()}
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
        here = evaluation.inputs(fixed.point(nearby))
        there = evaluation.inputs(fixed.point({**nearby, key: _nudge(nearby[key])}))
    except (ContradictionError, UndefinedValueError):
        return  # another variable is to blame, or the points of the scan will report it
    if here == there:
        if evaluation.usage.has_symbol(evaluation.spellings.plain(key)):
            evaluation.require_values(fixed.point(nearby))
        raise InputError(f"the result does not depend on {key}{evaluation.usage.advice_on_scanning(key)}")


def _nudge(number: Rational) -> Rational:
    """A number close by. The large primes make it unlikely to be a special point."""
    return number * 1010 / 1009 + Rational.of(fmpq(1, 997))
