"""A formula as text for people, and as JSON. Both have the syntax of jobs."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from typing import Any

import sympy

from ...core.structure import SCALAR, WORD, Structure
from ...formulas.functions import Dilog, Ln, LogX, RootX
from ...formulas.record import FormulaRecord, Parts
from ...results.calls import scalar_spellings
from ...results.shown import is_left_over, named_momenta, shown_structure
from ..notation import WrittenTerm
from ..notes import commented
from ..wrapping import WIDTH, wrapped
from .terms import FormulaLanguage, remarks, used_functions

DEFINITIONS = {
    Ln: "Ln(z) = log(z - i0)",
    LogX: "LogX(s,a,b) = log(x), where x + 1/x = (a + b - s - i0)/sqrt(a*b) and |x| <= 1",
    RootX: "RootX(s,a,b) = sqrt(a*b)*(1/x - x), with the x of LogX; its square is (s-a-b)^2 - 4*a*b",
    Dilog: "Dilog(l) = Li2(1 - x), on the sheet where log(x) = l",
}
_HEADS = {"Abs": "abs", "conjugate": "conjg_"}


class PlainText(FormulaLanguage):
    """With `spelled_out`, a name that stands for a call is written as the call."""

    def __init__(self, record: FormulaRecord, *, spelled_out: bool = True) -> None:
        super().__init__(record)
        self._spellings = scalar_spellings(record.layers.header) if spelled_out else {}

    def name(self, name: str) -> str:
        return self._spellings.get(name, name)

    def product(self, term: WrittenTerm) -> str:
        above, below = ([text if n == 1 else f"{text}^{n}" for text, n in side] for side in (term.above, term.below))
        divisor = "*".join(below) if len(below) < 2 else f"({'*'.join(below)})"
        return "/".join(filter(None, ["*".join(above) or "1", divisor]))

    def sum(self, terms: Sequence[WrittenTerm], *, is_polynomial: bool = False) -> str:
        text = super().sum(terms)
        return text.replace(" ", "") if is_polynomial else text

    def function(self, function: Any) -> str:
        if function.is_Pow and function.exp == sympy.S.Half:
            return f"sqrt({self.expression(function.base)})"
        if function.is_Pow:
            return f"(({self.expression(function.base)})^({self.expression(function.exp)}))"
        if function.is_NumberSymbol:
            return "exp(1)" if function == sympy.E else str(function)
        if isinstance(function, sympy.polylog) and function.args[0] == 2:
            return f"li2({self.expression(function.args[1])})"
        head = type(function).__name__
        return f"{_HEADS.get(head, head)}({','.join(map(self.expression, function.args))})"

    def structure(self, structure: Structure) -> str:
        """As the text of a result shows it."""
        return WORD.sub(lambda word: self.name(word[0]), shown_structure(self.record.layers.header, structure))


def text(record: FormulaRecord) -> Iterator[str]:
    """The format "text", in pieces."""
    header, language = record.layers.header, PlainText(record)
    notes = list(remarks(record, language.expression(record.scale)))
    notes += (DEFINITIONS[function] for function in used_functions(record))
    notes += (f"{name} stands for {' '.join(meaning.split())}" for name, meaning in header.basis.items())
    notes += (f"In spinors, {name} stands for {momentum}." for momentum, name in named_momenta(header).items())
    yield commented(notes, "#")
    for count, (name, structures) in enumerate(record.orders.items()):
        rows = {key: row for key in structures if (row := language.series(name, key))[1]}
        if count:
            yield "\n"
        if rows.keys() <= {"1"} and not header.basis:
            common, terms = rows.get(SCALAR, ("", []))
            opening, closing = (f"{name} = {common} * (", ")") if common else (f"{name} =", "")
            yield _block(language, opening, terms, closing, 0)
            continue
        yield f"{name} =\n" if rows else f"{name} = 0\n"
        left_over = [key for key in rows if is_left_over(header, key)]
        for key in [*(key for key in rows if key not in left_over), *left_over]:
            if left_over and key == left_over[0]:
                yield "  # Left over, outside the basis:\n"
            common, terms = rows[key]
            factors = filter(None, ["" if key == SCALAR else language.structure(key), common, "("])
            yield _block(language, f"  + {' * '.join(factors)}", terms, ")", 4)


def _block(language: PlainText, opening: str, terms: list[WrittenTerm], closing: str, depth: int) -> str:
    """On one line if the terms fit there, and otherwise with a line for each."""
    line = f"{opening}{'' if closing else ' '}{language.sum(terms)}{closing}"
    if len(line) <= WIDTH:
        return f"{line}\n"
    lines = "".join(wrapped(" " * (depth + 2) + language.signed(term)) for term in terms)
    return wrapped(opening) + lines + (f"{' ' * depth}{closing}\n" if closing else "")


def as_json(record: FormulaRecord) -> Iterator[str]:
    """The format "json": amplitude, structure and order lead to the text of an expression."""
    language = PlainText(record)

    def texts(entries: dict[Any, Any]) -> dict[Any, Any]:
        return {str(key): texts(value) if isinstance(value, dict) else written(value) for key, value in entries.items()}

    def written(parts: Parts) -> str:
        return language.sum([term for part in parts for term in language.terms(part)]).replace(" ", "")

    content: dict[str, Any] = {"notes": list(remarks(record, language.expression(record.scale)))}
    content["functions"] = {function.__name__: DEFINITIONS[function] for function in used_functions(record)}
    content["amplitudes"] = texts(record.orders)
    if record.ultraviolet is not None and record.infrared is not None:
        content |= {"ultraviolet": texts(record.ultraviolet), "infrared": texts(record.infrared)}
    yield json.dumps(content, indent=1, ensure_ascii=False) + "\n"
