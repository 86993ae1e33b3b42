"""The public value of an amplitude's coefficient at a point."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from decimal import Decimal


class Laurent(Mapping[int, complex]):
    """A Laurent series in ep, as an immutable map from the order to its coefficient.

    `evaluate` and `scan` give one for each structure of an amplitude. With d = 4 - 2*ep, `series[0]` is the finite part
    as a Python complex, and `series.decimals(0)` has all its digits. The orders run from -2, or from a deeper pole if
    there is one, to the order asked for.

    Parameters
    ----------
    terms : mapping of int to (Decimal, Decimal)
        The real and imaginary part at each order.
    digits : int
        The significant digits to which they were rounded.

    Examples
    --------
    The tadpole is m^2 (1/ep + 1 - log(m^2/mu^2)):

    >>> from pyform_reduce import Job, evaluate
    >>> series = evaluate(Job({"a": "prop(q,m^2)"}), {"m": 2}, mu2=4)["a"]["1"]
    >>> list(series)
    [-2, -1, 0]
    >>> series[-1]
    (4+0j)
    >>> print(series)
    (4)/ep + (4) + O(ep^1)
    """

    def __init__(self, terms: Mapping[int, tuple[Decimal, Decimal]], digits: int) -> None:
        self._terms = dict(sorted(terms.items()))
        self._digits = digits

    def decimals(self, order: int) -> tuple[Decimal, Decimal]:
        """The real and imaginary part of the coefficient of ep^order, correctly rounded.

        Parameters
        ----------
        order : int
            The power of ep.

        Returns
        -------
        (Decimal, Decimal)
            Both parts, with the `digits` that `evaluate` was asked for. Many trailing zeros are left out.

        Raises
        ------
        KeyError
            If the series does not have this order.

        Examples
        --------
        1 - log(2):

        >>> from pyform_reduce import Job, evaluate
        >>> series = evaluate(Job({"a": "prop(q,1)"}), mu2="1/2", digits=25)["a"]["1"]
        >>> series.decimals(0)
        (Decimal('0.3068528194400546905827679'), Decimal('0'))
        """
        return self._terms[order]

    def __getitem__(self, order: int) -> complex:
        real, imag = self._terms[order]
        return complex(float(real), float(imag))

    def __iter__(self) -> Iterator[int]:
        return iter(self._terms)

    def __len__(self) -> int:
        return len(self._terms)

    def __eq__(self, other: object) -> bool:
        return self._terms == other._terms if isinstance(other, Laurent) else super().__eq__(other)

    def __str__(self) -> str:
        terms = [f"({complex_text(self, k)}){_power_text(k)}" for k, parts in self._terms.items() if any(parts)]
        known = " + ".join(terms) or "0"
        return f"{known} + O(ep^{max(self._terms) + 1})"

    def __repr__(self) -> str:
        return f"<Laurent {self}>"


Values = dict[str, dict[str, Laurent]]
"""Amplitude, then structure."""


def part_texts(series: Laurent, order: int) -> tuple[str, str]:
    """The real and imaginary part as JSON and CSV write them. No zero is padded in where a digit is not known."""
    real, imag = series.decimals(order)
    return _decimal_text(real, series._digits), _decimal_text(imag, series._digits)


def complex_text(series: Laurent, order: int) -> str:
    """The coefficient of ep^order as text such as `1.5 - 2j`, which is also valid input."""
    real, imag = part_texts(series, order)
    if imag == "0":
        return real
    if real == "0":
        return f"{imag}j"
    return f"{real} - {imag[1:]}j" if imag.startswith("-") else f"{real} + {imag}j"


def _decimal_text(number: Decimal, digits: int) -> str:
    """With an exponent if the number is below 1e-5, or has more places before the point than known digits."""
    return f"{number:f}" if -5 <= number.adjusted() < digits else f"{number:e}"


def _power_text(order: int) -> str:
    """What follows a coefficient, such as `/ep^2` or `*ep`."""
    if order == 0:
        return ""
    operator = "/" if order < 0 else "*"
    return f"{operator}ep" if abs(order) == 1 else f"{operator}ep^{abs(order)}"
