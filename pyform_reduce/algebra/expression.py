"""The reader of a result's scalar expressions. It gives their value in any arithmetic, without `eval`.

    sum     = term, then any number of (`+` or `-`) term
    term    = factor, then any number of (`*` or `/`) factor
    factor  = any number of signs, an operand, then any number of powers `^2`, `^-2` or `^(-2)`
    operand = integer, name or `(` sum `)`

It does not recurse, so brackets may go to any depth. Results run to many megabytes, which is why it is one loop over
local variables and builds no tree.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, TypeVar

from flint import fmpz

T = TypeVar("T")

NAME = re.compile(r"[^\W\d]\w*(?:\.[^\W\d]\w*)?")
"""A symbol, a label or a product `a.b`."""

_INTEGER = r"[0-9]+"
_POWER = r"\^\s*-?[0-9]+|\^\s*\(-?[0-9]+\)"  # one token, with its exponent
_TOKEN = re.compile(rf"{NAME.pattern}|{_INTEGER}|{_POWER}|\S")
_END = ""  # the token after the last
_LONG_INTEGER = 4000  # digits; Python's `int` refuses text that is a little longer


def evaluate(text: str, variable: Callable[[str], T], number: Callable[[int], T]) -> T:
    """The value of the text, where `variable` gives that of a name and `number` that of an integer.

    The values need `+ - * /`, negation and `**` by an integer. Operations are done from left to right, and each value
    is an operand only once. Raises ValueError on text outside the grammar above.
    """
    # The state of the innermost open bracket. None means that there is nothing yet.
    total: Any = None  # the sum of its finished terms
    term: Any = None  # the product of the finished factors of its current term
    factor: Any = None  # the operand just read, which a power may still follow
    is_negative = False  # whether the current term is subtracted
    is_divisor = False  # whether the current factor follows a `/`
    outer_brackets: list[tuple[Any, Any, bool, bool]] = []  # total, term, is_negative and is_divisor of each

    for token in [*_TOKEN.findall(text), _END]:
        if factor is None:  # an operand is due
            if token == "(":
                outer_brackets.append((total, term, is_negative, is_divisor))
                total, term, is_negative, is_divisor = None, None, False, False
            elif token == "-":
                is_negative = not is_negative
            elif token.isdigit() and token.isascii():
                factor = number(int(token) if len(token) < _LONG_INTEGER else int(fmpz(token)))
            elif token[:1].isalpha() or token[:1] == "_":
                factor = variable(token)
            elif token != "+":
                raise _unexpected(token, text)
            continue

        if len(token) > 1 and token[0] == "^":
            factor = factor ** int(token.strip("^ ()"))
            continue

        # Any other token ends the factor.
        if term is None:
            term = factor
        elif is_divisor:
            term = term / factor
        else:
            term = term * factor
        factor, is_divisor = None, token == "/"
        if is_divisor or token == "*":
            continue

        # It ends the term too.
        if total is None:
            total = -term if is_negative else term
        elif is_negative:
            total = total - term
        else:
            total = total + term
        term, is_negative = None, token == "-"
        if is_negative or token == "+":
            continue

        # It ends the sum too, which becomes an operand of the bracket around it, or the answer.
        if token == ")" and outer_brackets:
            factor = total
            total, term, is_negative, is_divisor = outer_brackets.pop()
        elif token != _END or outer_brackets:
            raise _unexpected(token, text)

    result: T = total
    return result


def _unexpected(token: str, text: str) -> ValueError:
    what = "end" if token == _END else repr(token)
    return ValueError(f"unexpected {what} in {text[:80]!r}")
