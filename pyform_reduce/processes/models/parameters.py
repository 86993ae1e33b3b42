"""The parameters of a model: which are inputs, which vanish, and their values at any precision."""

from __future__ import annotations

import ast
import numbers
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath

from ...errors import InputError
from ...reading.fault import brief, did_you_mean
from .expressions import ModelFunction, UnsupportedError, numerical_value, parsed, vanishes

_GUARD_DIGITS = 20
_TAKEN_IN_JOBS = re.compile(
    r"[dDqstu]|ep|eps|epsilon|prop|CA|CF|T[Ff]|SUNN|ScaleMu|Pi|[A-F][0-9]+|(?:[pesabij]|mu|nu|sqrt)[0-9]+|.*_"
)


def symbol_for(name: str) -> str:
    """The symbol of a parameter in a job: its name, unless a job has another use for that."""
    return f"{name}_model" if _TAKEN_IN_JOBS.fullmatch(name) else name


@dataclass(frozen=True)
class ModelParameter:
    """An input with its default, or a parameter that follows from others."""

    name: str
    definition: Fraction | ast.expr
    is_real: bool = True

    @property
    def is_derived(self) -> bool:
        """Whether it follows from others."""
        return isinstance(self.definition, ast.expr)

    @property
    def formula(self) -> str:
        """Its definition, for a reader."""
        text = ast.unparse(self.definition) if isinstance(self.definition, ast.expr) else str(self.definition)
        return re.sub(r" ([*/^]) ", r"\1", text.replace("cmath.", "").replace("**", "^"))


@dataclass(frozen=True)
class ParameterTable:
    """All parameters by their symbols."""

    entries: Mapping[str, ModelParameter]
    functions: Mapping[str, ModelFunction] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)

    @property
    def defaults(self) -> dict[str, Fraction]:
        """The inputs by their symbols."""
        return {symbol: p.definition for symbol, p in self.entries.items() if isinstance(p.definition, Fraction)}

    def input_symbol(self, name: object) -> str:
        """The symbol of the input that a user names, in either letter case."""
        inputs = {self.entries[symbol].name: symbol for symbol in self.defaults} | dict(self.aliases)
        word = str(name)
        if word in inputs:
            return inputs[word]
        if symbol_for(word) in self.entries:
            formula = brief(self.entries[symbol_for(word)].formula)
            raise InputError(f"the parameter {word} cannot be set, since it follows from others: {word} = {formula}")
        alike = [symbol for other, symbol in inputs.items() if other.lower() == word.lower()]
        if len(alike) == 1:
            return alike[0]
        hint = did_you_mean(word, inputs) or f"; its inputs are {', '.join(inputs)}"
        raise InputError(f"the model has no parameter {brief(word)}{hint}")

    def by_symbol(self, given: Mapping[Any, Any] | None) -> dict[str, Any]:
        """The user's values under the symbols of their parameters."""
        if given is not None and not isinstance(given, Mapping):
            raise InputError(f"parameters must map names to numbers, as in {{'MT': 172.5}}, not be {brief(given)}")
        values: dict[str, Any] = {}
        for name, value in (given or {}).items():
            symbol = self.input_symbol(name)
            if symbol in values:
                raise InputError(f"the parameter {self.entries[symbol].name} is given twice")
            values[symbol] = value
        return values

    def inputs(self, given: Mapping[Any, Any] | None) -> dict[str, Fraction]:
        """The exact value of every input. A float counts as the decimal that it prints as."""
        return self.defaults | {symbol: _exact(symbol, value) for symbol, value in self.by_symbol(given).items()}

    def vanishing(self, given: Mapping[Any, Any] | None) -> frozenset[str]:
        """The inputs that are zero, and the parameters that vanish with them."""
        known = {symbol: value == 0 for symbol, value in self.inputs(given).items()}

        def is_zero(symbol: str) -> bool:
            if symbol not in known and symbol in self.entries:
                known[symbol] = False  # ends a circular definition, which its value reports
                definition = self.entries[symbol].definition
                assert isinstance(definition, ast.expr)
                known[symbol] = vanishes(definition, lambda name: is_zero(symbol_for(name)))
            return known.get(symbol, False)

        return frozenset(filter(is_zero, self.entries))


class ParameterValues(Mapping[str, Any]):
    """The value of each symbol, computed when it is asked for: a Fraction, or an `mpc` if it is not real."""

    def __init__(self, table: ParameterTable, given: Mapping[Any, Any] | None, digits: int) -> None:
        self._table, self._inputs, self._digits = table, table.inputs(given), digits
        self._derived: dict[str, Any] = {}
        self._pending: set[str] = set()

    def __iter__(self) -> Iterator[str]:
        return iter(self._table.entries)

    def __len__(self) -> int:
        return len(self._table.entries)

    def __contains__(self, symbol: object) -> bool:
        return symbol in self._table.entries

    def __getitem__(self, symbol: str) -> Any:
        if symbol in self._inputs:
            return self._inputs[symbol]
        if symbol not in self:
            raise KeyError(symbol)
        with mpmath.workdps(self._digits + _GUARD_DIGITS):
            value = self._number(symbol)
            return value if value.imag else Fraction(mpmath.nstr(value.real, self._digits))

    def _number(self, symbol: str) -> Any:
        if symbol in self._inputs:
            return mpmath.mpf(self._inputs[symbol].numerator) / self._inputs[symbol].denominator
        if symbol not in self:
            raise UnsupportedError(f"the undefined name {symbol}")
        if symbol in self._pending:
            raise UnsupportedError(f"{symbol} in its own definition")
        if symbol not in self._derived:
            self._pending.add(symbol)
            try:
                self._derived[symbol] = self._computed(self._table.entries[symbol])
            finally:
                self._pending.remove(symbol)
        return self._derived[symbol]

    def _computed(self, parameter: ModelParameter) -> Any:
        assert isinstance(parameter.definition, ast.expr)
        place = f"the parameter {parameter.name} = {brief(parameter.formula)}"
        try:
            value = numerical_value(parameter.definition, lambda x: self._number(symbol_for(x)), self._table.functions)
        except UnsupportedError as error:
            raise InputError(f"{place} holds {error}, which is not supported") from None
        except (ArithmeticError, TypeError, ValueError, RecursionError):
            value = mpmath.nan
        value = mpmath.mpmathify(value)
        if not mpmath.isfinite(value) or abs(mpmath.mag(value or 1)) > 10_000:
            raise InputError(f"{place} has no finite value for these inputs")
        if parameter.is_real and abs(value.imag) > abs(value) * mpmath.mpf(10) ** -self._digits:
            raise InputError(f"{place} must be real, and is {mpmath.nstr(value, 5)} for these inputs")
        return value.real if parameter.is_real else value


def _exact(name: str, value: Any) -> Fraction:
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | numbers.Real | Decimal) or hasattr(value, "_mpf_"):
        if hasattr(value, "_mpf_") and mpmath.isfinite(value):
            return Fraction(*map(int, mpmath.libmp.to_rational(value._mpf_)))
        above, is_quotient, below = str(value).partition("/")
        try:
            parts = [Decimal(part) for part in ([above, below] if is_quotient else [above, "1"])]
            if all(abs(part.adjusted()) < 1000 for part in parts):
                return Fraction(parts[0]) / Fraction(parts[1])
        except (ArithmeticError, ValueError):
            pass
    raise InputError(f"the parameter {name} must be a real number, such as 172.5 or 1/137.036, not {brief(value)}")


def derived(name: str, formula: str, is_real: bool = True) -> ModelParameter:
    """A parameter that follows from others."""
    return ModelParameter(name, parsed(formula), is_real)
