"""The SymPy symbols of a result. A symbol whose square is a squared mass is positive, and so is the scale."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy

from ..algebra.arguments import line_count
from ..algebra.expression import evaluate
from ..algebra.rational import IMAGINARY_UNIT, Rational
from ..core.layer_text import PI
from ..core.model import Layers

SCALE = sympy.Symbol("mu2", positive=True)
CONSTANTS = {IMAGINARY_UNIT: sympy.I, PI: sympy.pi}


class NamedSymbols(dict[str, Any]):
    """A symbol for each name. One that is not listed is plain."""

    def __missing__(self, name: str) -> Any:
        return sympy.Symbol(name)

    def put_in(self, expression: Any) -> Any:
        """The expression with these symbols for those of the same names."""
        return expression.xreplace({symbol: self[symbol.name] for symbol in expression.free_symbols})


def symbols_of(layers: Layers) -> NamedSymbols:
    """The masses and `mu2` as positive symbols, the others of squared masses as complex ones, and the constants."""
    symbols = NamedSymbols()
    for master in layers.masters.values():
        for text in master.arguments[-line_count(master.name) :]:
            squared_mass = rational_of(text)
            for name in squared_mass.variables:
                symbols.setdefault(name, sympy.Symbol(name, complex=True))
            if (mass := _squared_symbol(squared_mass)) is not None:
                symbols[mass] = sympy.Symbol(mass, positive=True)
    symbols.update({SCALE.name: SCALE, **CONSTANTS})
    return symbols


def _squared_symbol(squared_mass: Rational) -> str | None:
    """m for m^2, and for a positive multiple of it."""
    if len(squared_mass.variables) != 1:
        return None
    (name,) = squared_mass.variables
    multiple = (squared_mass / Rational.variable(name) ** 2).constant if name != IMAGINARY_UNIT else None
    return name if multiple is not None and multiple > 0 and "." not in name else None


def rational_of(text: str) -> Rational:
    """An expression of a result, in which `pi_` is a variable."""
    return evaluate(text, Rational.variable, Rational.of)


def sympy_of(value: Rational, symbols: Mapping[str, Any]) -> Any:
    """The rational function in SymPy, with numerator and denominator multiplied out."""
    above, below = (
        sympy.Add(
            *(
                sympy.Mul(sympy.Rational(int(number.p), int(number.q)), *(symbols[name] ** n for name, n in monomial))
                for number, monomial in terms
            )
        )
        for terms in value.terms()
    )
    return above / below
