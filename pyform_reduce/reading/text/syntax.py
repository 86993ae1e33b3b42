"""The grammar of an expression, in FORM's notation or Mathematica's. Nothing here knows what a name means.

sum      = product, then any number of products that start with + or -
product  = signed operands joined by * or /, or in Mathematica by nothing
operand  = atoms joined by dots, with powers
atom     = number | name | call | (sum), and in Mathematica {list} | "string"
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

from .. import limits
from ..fault import Fault, brief
from .names import NAME

Kind = Literal[
    "number", "name", "string", "call", "list", "rule", "sum", "negative", "product", "inverse", "power", "dot"
]
CLOSING = {"(": ")", "[": "]", "{": "}"}

_TOKEN = re.compile(
    rf"(?P<name>[567]_|{NAME.pattern})"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:`[0-9.]*)?(?:(?:[eE]|\*\^)[-+]?[0-9]+)?(?:[jJ](?!\w))?)"
    r'|(?P<string>"[^"\n]*")'
    r"|(?P<mark>\*\*|->|\S)"
)
_STRAYS = {
    **dict.fromkeys("#`'$", "FORM's preprocessor text and $-variables are not read; give the expanded expression"),
    "@": "write f[x] for f@x",
    ";": "a semicolon ends the expression; give each amplitude its own name",
    "[": "FORM's names in square brackets are not read; write the expression, or a plain name",
    ",": "a comma stands only between arguments; the decimal mark is a point",
    **dict.fromkeys("·⋅", "write * for a product of scalars and . for a product of vectors"),
}


class Syntax(NamedTuple):
    """A node of a parsed text. `start` is its offset there, for messages."""

    kind: Kind
    text: str  # of a number, name or string, or the name of the function called
    parts: tuple[Syntax, ...]
    start: int

    def walk(self) -> Iterator[Syntax]:
        """This and everything in it, from left to right."""
        stack = [self]
        while stack:
            syntax = stack.pop()
            yield syntax
            stack.extend(reversed(syntax.parts))


def parse(text: str, mathematica: bool, start: int = 0, end: int | None = None) -> Syntax:
    """The syntax of text[start:end]. A part of a text may start with the `/` that made it a divisor."""
    end = len(text) if end is None else end
    limits.require(end - start, limits.PARSED, "characters in one factor that is not a plain bracket", start)
    if text.startswith("//", start):
        raise Fault("after // only commands that keep the value are read, such as FCI; write f[x] for x // f", start)
    parser = _Parser(text, mathematica, start, end)
    is_divisor = start > 0 and parser.token == "/"
    syntax = parser.product([Syntax("number", "1", (), start)]) if is_divisor else parser.sum()
    if parser.token:
        raise parser.unexpected()
    return syntax


class _Parser:
    """Recursive descent. `token` is the next token or empty at the end, `kind` its group in _TOKEN, `at` its offset."""

    def __init__(self, text: str, mathematica: bool, start: int, end: int) -> None:
        self._tokens = _TOKEN.finditer(text, start, end)
        self._end = end
        self._mathematica = mathematica
        self._depth = 0  # of brackets
        self.token = ""
        self._take()

    def _take(self) -> str:
        """Move on by one token, and return the one that was passed."""
        taken = self.token
        match = next(self._tokens, None)
        if match:
            self.kind, self.token, self.at = match.lastgroup, match[0], match.start()
        else:
            self.kind, self.token, self.at = "", "", self._end
        return taken

    def unexpected(self) -> Fault:
        """The fault of the next token, with the likeliest cause."""
        token = self.token
        if not token:
            cause = "a number, name or bracket is missing here"
        elif token in CLOSING.values():
            cause = f"unexpected {token}: the brackets are unbalanced, or something is missing before it"
        elif self.kind != "mark" or token == "(":
            cause = f"an operator such as * is missing before {brief(token)}"
        elif token == "$" and self._mathematica:
            cause = "Mathematica's settings, whose names start with $, are not read; write the value"
        elif token in _STRAYS:
            cause = f"unexpected {token}: {_STRAYS[token]}"
        elif token.isascii():
            cause = f"unexpected {token!r}"
        else:
            cause = f"unexpected {token!r} ({unicodedata.name(token, 'no name')})"
        return Fault(cause, self.at)

    def sum(self) -> Syntax:
        start = self.at
        terms = [self.product()]
        while self.token in ("+", "-"):
            terms.append(self.product())
        return _joined("sum", terms, start)

    def product(self, factors: list[Syntax] | None = None) -> Syntax:
        """`factors` are those that stand before the next token."""
        start = self.at
        negative = self._signs()
        factors = factors or [self._operand()]
        while self.token in ("*", "/") or self._is_juxtaposed():
            divide = self.token == "/"
            if self.token in ("*", "/"):
                self._take()
            negative ^= self._signs()
            factor = self._operand()
            factors.append(Syntax("inverse", "", (factor,), factor.start) if divide else factor)
        return _signed(negative, _joined("product", factors, start))

    def _is_juxtaposed(self) -> bool:
        """Whether a factor follows without a *, as in Mathematica's `2 x`."""
        return self._mathematica and (self.kind in ("name", "number") or self.token == "(")

    def _signs(self) -> bool:
        """Take any signs, and tell whether they amount to a minus."""
        negative = False
        while self.token in ("+", "-"):
            negative ^= self._take() == "-"
        return negative

    def _operand(self) -> Syntax:
        """`a.b^2` is (a.b)^2 in FORM and a.(b^2) in Mathematica."""
        start = self.at
        parts = []
        while True:
            atom = self._atom()
            parts.append(self._raised(atom) if self._mathematica else atom)
            if self.token != ".":
                break
            self._take()
        chain = _joined("dot", parts, start)
        return chain if self._mathematica else self._raised(chain)

    def _raised(self, base: Syntax) -> Syntax:
        """The base with the exponent that follows, if one does. x^(3/2) becomes sqrt(x)^3."""
        if self.token not in ("^", "**"):
            return base
        if self._take() == "**" and self._mathematica:
            raise Fault("** is no power in Mathematica's notation; write ^ for a power and . for matrices", base.start)
        exponent = _signed(self._signs(), self._atom())
        if self.token in ("^", "**"):
            raise Fault("a power of a power needs brackets, as in (a^b)^c", self.at)
        halves = _odd_halves(exponent)
        if halves is not None:
            base = Syntax("call", "Sqrt" if self._mathematica else "sqrt", (base,), base.start)
            exponent = _signed(halves < 0, Syntax("number", str(abs(halves)), (), exponent.start))
        return Syntax("power", "", (base, exponent), base.start)

    def _atom(self) -> Syntax:
        start, kind = self.at, self.kind
        if kind == "number":
            if self._mathematica and re.search("[eEjJ]", self.token):
                raise Fault(f"Mathematica reads {brief(self.token)} as a product; write 1*^-3 for 0.001", start)
            return Syntax("number", self._take(), (), start)
        if kind == "name":
            name = self._take()
            if not name.isascii() and not name.isidentifier():
                raise Fault(f"{brief(name)} holds a character that cannot be part of a name", start)
            if self.token != ("[" if self._mathematica else "("):
                return Syntax("name", name, (), start)
            parts = self._bracket()
            if self.token == "[" and name in ("LC", "LCD", "LeviCivita"):  # LC[mu, nu][p, k]
                parts += (Syntax("list", "List", self._bracket(), start),)
            call = Syntax("call", name, parts, start)
            if self.token == "(" and name in ("hat_", "bar_") and not self._mathematica:  # hat_(p)(mu)
                return Syntax("call", "d_", (call, *self._bracket(single=True)), start)
            return call
        if self.token == "(":
            inner = self._bracket(single=True)
            if self.token == "(" and not self._mathematica:  # (q+k)(mu)
                return Syntax("call", "d_", inner + self._bracket(single=True), start)
            return inner[0]
        if self._mathematica and self.token == "{":
            return Syntax("list", "List", self._bracket(), start)
        if self._mathematica and kind == "string":
            return Syntax("string", self._take()[1:-1], (), start)
        raise self.unexpected()

    def _bracket(self, single: bool = False) -> tuple[Syntax, ...]:
        """The items between commas, or the one expression of a `single` bracket."""
        start = self.at
        opening = self._take()
        parts = []
        self._depth += 1
        limits.require(self._depth, limits.NESTING, "nested brackets", start)
        if single or self.token != CLOSING[opening]:
            parts.append(self.sum())
        while not single and (self.token == "," or (self.token == "->" and self._mathematica)):
            is_rule = self._take() == "->"
            part = self.sum()
            parts.append(Syntax("rule", "Rule", (parts.pop(), part), part.start) if is_rule else part)
        if self.token != CLOSING[opening]:
            raise self.unexpected() if self.token else unclosed(opening, start)
        self._take()
        self._depth -= 1
        return tuple(parts)


def unclosed(opening: str, position: int) -> Fault:
    """The fault of an opening bracket that has no partner."""
    return Fault(f"unbalanced brackets: this {opening} is never closed", position)


def _odd_halves(exponent: Syntax) -> int | None:
    """3 for an exponent written as 3/2 or 1.5, so that x^(3/2) can be read as sqrt(x)^3."""
    match exponent:
        case Syntax("negative", _, (inner,)):
            halves = _odd_halves(inner)
            return None if halves is None else -halves
        case Syntax("product", _, (Syntax("number", text), Syntax("inverse", _, (Syntax("number", "2"),)))):
            return int(text) if re.fullmatch("[0-9]{0,3}[13579]", text) else None
        case Syntax("number", text) if re.fullmatch(r"[0-9]{0,3}\.5", text):
            return 2 * int(text[:-2] or 0) + 1
    return None


def _joined(kind: Kind, parts: list[Syntax], start: int) -> Syntax:
    return parts[0] if len(parts) == 1 else Syntax(kind, "", tuple(parts), start)


def _signed(negative: bool, syntax: Syntax) -> Syntax:
    return Syntax("negative", "", (syntax,), syntax.start) if negative else syntax
