"""Finds out which denominator of an expression is zero, for the message."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from flint import fmpz

from ..algebra.expression import evaluate

_LONGEST = 160  # characters
_DEEPEST = 3  # labels within labels that are looked into


class _Found(Exception):
    """Carries the text of the factor."""


@dataclass(frozen=True)
class _Traced:
    """A value with its text and, if it is zero, the text of the factor that makes it so."""

    value: Any
    text: str
    cause: str = ""
    is_sum: bool = False

    @property
    def factor(self) -> str:
        return f"({self.text})" if self.is_sum else self.text

    def __add__(self, other: _Traced) -> _Traced:
        value = self.value + other.value
        text = self.text + other.text if other.text[0] == "-" else f"{self.text}+{other.text}"
        if len(text) > _LONGEST:
            text = text[:_LONGEST] + "..."
        return _Traced(value, text, "" if value else text, is_sum=True)

    def __neg__(self) -> _Traced:
        return _Traced(-self.value, f"-{self.factor}".removeprefix("--"), self.cause)

    def __sub__(self, other: _Traced) -> _Traced:
        return self + -other

    def __mul__(self, other: _Traced) -> _Traced:
        text = f"{self.factor}*{other.factor}".replace("*1/", "/")
        return _Traced(self.value * other.value, text, self.cause or other.cause)

    def __truediv__(self, other: _Traced) -> _Traced:
        return self * other**-1

    def __pow__(self, exponent: int) -> _Traced:
        if exponent < 0 and not self.value:
            raise _Found(self.cause)
        base = self.text if self.text.replace(".", "").isalnum() else f"({self.text})"
        text = f"1/{base}" if exponent == -1 else f"{base}^{exponent}"
        return _Traced(self.value**exponent, text, self.cause if exponent else "")


def vanishing_factor(
    text: str, scalar: Callable[[str], Any], number: Callable[[int], Any], definitions: Mapping[str, str]
) -> str:
    """The factor by which `text` divides although it is zero. A label that is zero is looked into."""

    def traced(expression: str, depth: int) -> _Traced:
        def variable(name: str) -> _Traced:
            value = scalar(name)
            if not value and name in definitions and depth:
                return traced(definitions[name], depth - 1)
            return _Traced(value, name, "" if value else name)

        return evaluate(expression, variable, lambda n: _Traced(number(n), str(fmpz(n)), "" if n else "0"))

    try:
        traced(text, _DEEPEST)
    except _Found as found:
        return str(found)
    return text[:_LONGEST]
