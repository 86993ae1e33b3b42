"""From the values that a user gives to all those that follow by a result's products, substitutions and calls."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from ..algebra.expression import evaluate
from ..algebra.rational import ONE, ZERO, Rational
from ..core.model import Header
from ..errors import InputError, SingularPointError
from ..reading.points.elementary import FUNCTIONS, exp, is_on_cut, sqrt
from ..reading.points.formula import Unknown, calculated, is_elementary, spelling
from ..reading.points.irrational import EULER_GAMMA, IMAGINARY, PI, Undefined, is_number
from ..reading.text.syntax import Syntax
from ..results.spellings import Spellings
from .conditions import Condition, solutions, verify, warn


@lru_cache(maxsize=4096)
def read_rational(text: str) -> Rational:
    """An expression of a result, in which pi_ is a number."""
    return evaluate(text, lambda name: PI if name == "pi_" else Rational.variable(name), Rational.of)


def stored_product(header: Header, a: str, b: str) -> Rational:
    """The scalar product of two independent vectors: what the job makes it, or the variable `a.b`."""
    a, b = sorted((a, b), key=header.vectors.index)
    return read_rational(header.products.get(f"{a}.{b}") or header.products.get(f"{b}.{a}") or f"{a}.{b}")


def product(header: Header, left: str, right: str) -> Rational | None:
    """The scalar product of any two declared vectors. None if the result does not know one of them."""
    a, b = _combination(header, left), _combination(header, right)
    if a is None or b is None:
        return None
    return sum((x * y * stored_product(header, u, v) for u, x in a.items() for v, y in b.items()), ZERO)


def _combination(header: Header, name: str) -> dict[str, Rational] | None:
    """A declared vector in terms of the independent ones."""
    if name in header.vectors:
        return {name: ONE}
    if name not in header.substitutions:
        return None
    vector = read_rational(header.substitutions[name])
    held = vector.variables & set(header.vectors)
    return {key: vector.substitute({other: Rational.of(int(other == key)) for other in held}) for key in sorted(held)}


class Relations:
    """What a result's header says about its scalars. Values are kept under the result's plain names."""

    def __init__(self, header: Header) -> None:
        self.header, self.spellings = header, Spellings(header)

    def completed(self, given: Mapping[str, Rational], from_vectors: Sequence[Condition] = ()) -> dict[str, Rational]:
        """The given symbols and calls, and the symbols, free products and calls that follow.

        A product that the job sets, say `k1.k2 = s/2`, gives `s` its value or must agree with the one it has. So does
        a substituted symbol, and a root. Raises ContradictionError.
        """
        symbols, computed = self.header.symbols, self.spellings.computed
        values = {name: value for name, value in given.items() if "." not in name and name not in symbols}
        conditions = [*self._conditions(given), *from_vectors]
        calls = self.calls_at(values)
        while True:
            # A function of known values comes first. A root fixes what is under it only when nothing else follows.
            found = calls
            if not found:
                found = solutions(conditions, values, kept=computed)
            if not found:
                found = solutions([*conditions, *self._squares(values)], values)
            if not found:
                break
            values |= found
            calls = self.calls_at(values)
        for name, syntax in computed.items():
            if name in values and (value := self.number(syntax, values)) is not None:
                conditions.append(Condition(name, value, values[name], is_redundant=True))
                values[name] = value
        verify(conditions, values)
        for name, text in symbols.items():
            with suppress(ZeroDivisionError):  # then so does the result, if it has a use for the symbol
                if is_number(value := read_rational(text).substitute(values)):
                    values[name] = value
                elif name in given:
                    values[name] = given[name]
        return values

    def _conditions(self, given: Mapping[str, Rational]) -> list[Condition]:
        """One for each given product, and for each given symbol that the job has replaced."""
        conditions = []
        for name, value in given.items():
            if "." in name and (expression := product(self.header, *name.split("."))) is not None:
                conditions.append(Condition(name, expression, value))
            elif name in self.header.symbols:
                expression = read_rational(self.header.symbols[name])
                if "d" in expression.variables:
                    raise InputError(f"{name} cannot be given a value: the job makes it {expression}, a series in ep")
                conditions.append(Condition(name, expression, value, is_redundant=True))
        return conditions

    def calls_at(self, values: Mapping[str, Rational]) -> dict[str, Rational]:
        """The roots and elementary functions that had no value, and whose arguments have one."""
        found: dict[str, Rational] = {}
        for name, syntax in self.spellings.computed.items():
            if name not in values and (value := self.number(syntax, {**values, **found})) is not None:
                found[name] = value
        return found

    def _squares(self, values: Mapping[str, Rational]) -> list[Condition]:
        """A root with a value fixes what stands under it."""
        conditions = []
        for name, syntax in self.spellings.computed.items():
            if name in values and FUNCTIONS[syntax.text] is sqrt:
                with suppress(Unknown, Undefined):
                    radicand = self._expression(syntax.parts[0], values, syntax.text)
                    conditions.append(Condition(name, radicand, values[name] ** 2))
        return conditions

    def number(self, call: Syntax, values: Mapping[str, Rational]) -> Rational | None:
        """The value of an elementary function. None if an argument has none, or if it is infinite."""
        try:
            return self._expression(call, values, call.text)
        except (Unknown, Undefined):
            return None

    def require_finite(self, call: Syntax, values: Mapping[str, Rational]) -> None:
        """Raises SingularPointError if the arguments have values and the function has none."""
        try:
            self._expression(call, values, call.text)
        except Undefined as fault:
            raise SingularPointError(f"{spelling(call)} has no value at this point: {fault.cause}") from None
        except Unknown:
            return

    def warn_of_cuts(self, call: Syntax, values: Mapping[str, Rational]) -> None:
        """A physicist may mean log(-s - i0) by log(-s), which is not the principal value."""
        for part in filter(is_elementary, call.walk()):
            argument = self._expression(part.parts[0], values, call.text)
            if is_on_cut(part.text, argument):
                side = "below" if part.text.lower().startswith("li2") else "above"
                warn(
                    f"{self.spellings.shown(spelling(part))} lies on its branch cut, and takes the principal value: "
                    f"the limit from {side} the real axis"
                )

    def _expression(self, syntax: Syntax, values: Mapping[str, Rational], head: str) -> Rational:
        """Symbols without a value stay. Mathematica's I and E are constants only under a `head` of its own."""

        def value_of(operand: Syntax) -> Rational:
            name = self.spellings.name_of(operand)
            if name in values:
                return values[name]
            if name in self.header.symbols:
                return read_rational(self.header.symbols[name]).substitute(values)
            if operand.kind == "dot" and name.count(".") == 1:
                if (expression := product(self.header, *name.split("."))) is not None:
                    return expression.substitute(values)
            elif name in ("Pi", "EulerGamma"):
                return PI if name == "Pi" else EULER_GAMMA
            elif name in ("I", "E") and head[0].isupper():
                return IMAGINARY if name == "I" else exp(ONE)
            elif name.isidentifier():
                return Rational.variable(name)
            raise Unknown(name)

        return calculated(syntax, value_of)
