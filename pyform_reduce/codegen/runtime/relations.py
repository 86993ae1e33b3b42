"""The rules of `numerics.kinematics` for arrays: what follows from the names that a caller gives.

The conditions of the job are solved once, with symbols in place of the given values. The solutions are recorded.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import NamedTuple

from flint import fmpq

from ...algebra.expression import NAME, evaluate
from ...algebra.rational import IMAGINARY_UNIT, ONE, ZERO, Rational, variable_order
from ...core.layer_text import PI
from ...core.model import Header
from ...errors import InputError
from ...reading.points.irrational import PI as PI_CONSTANT
from ...transforms.relations import product
from ..inputs import EULER_GAMMA, PI_VALUE, ComputedCall
from ..program import StraightLineProgram
from .recording import Recorded, largest

Components = Sequence[Recorded]
"""Of a four-vector: the energy, then x, y and z."""

_ROUNDED_COMPONENTS = Fraction(1, 10**6)  # these three are the tolerances of `evaluate`
_FLOAT_ERROR = Fraction(1, 10**14)
_NOTICEABLE = Fraction(1, 10**3)


class Comparison(NamedTuple):
    """A point is at fault where |miss| > |allowed|."""

    miss: Recorded
    allowed: Recorded


class _Equation(NamedTuple):
    """The job makes something equal to `expression`, and the point makes it `value`."""

    expression: Rational
    value: Recorded
    slack: Recorded | None = None  # for a value from rounded components
    is_redundant: bool = False  # the result never reads `value`


class RecordedPoint:
    """All values that follow from given scalars and vectors, which go by the result's plain names.

    Attributes:
        values: of symbols, calls and free products.
        vectors: the independent vectors that have components.
        contradictions, remarks: where the values contradict the job, and where they miss it enough for a warning.
        cut_arguments: of the roots and logarithms.
    """

    def __init__(
        self,
        program: StraightLineProgram,
        header: Header,
        calls: Sequence[ComputedCall],
        scalars: Mapping[str, Recorded],
        vectors: Mapping[str, Components],
    ) -> None:
        self._program, self._header, self._calls = program, header, calls
        self.contradictions: list[Comparison] = []
        self.remarks: list[Comparison] = []
        self.cut_arguments: list[Recorded] = []
        self.values = {
            IMAGINARY_UNIT: Recorded(program, program.imaginary_unit()),
            PI: self.number(PI_VALUE),
            "EulerGamma": self.number(EULER_GAMMA),
        }
        self.values |= {name: x for name, x in scalars.items() if "." not in name and name not in header.symbols}
        given_calls = {call.name: self.values.pop(call.name) for call in calls if call.name in self.values}
        equations = list(self._given_equations(scalars))
        self._complete(equations)
        self.vectors = self._independent_vectors(vectors)
        for a, b in combinations_with_replacement(self.vectors, 2):
            u, v = self.vectors[a], self.vectors[b]
            minkowski = u[0] * v[0] - u[1] * v[1] - u[2] * v[2] - u[3] * v[3]
            slack = largest(u).times(_ROUNDED_COMPONENTS) * largest(v)
            equations.append(_Equation(self._product(a, b), minkowski, slack))
        self._complete(equations)
        self._verify(equations, self.values, remark=True)
        for name, value in given_calls.items():  # one that can be computed only has to agree
            miss = self.values.setdefault(name, value) - value
            self.contradictions.append(Comparison(miss, value.times(2 * _FLOAT_ERROR)))
        for name in header.symbols.keys() & scalars.keys():
            self.values[name] = self._replaced(name, default=scalars[name])
        self._add_casimirs()

    def number(self, value: Fraction | fmpq | int) -> Recorded:
        """A rational number."""
        return Recorded(self._program, self._program.number(Fraction(int(value.numerator), int(value.denominator))))

    def value(self, name: str) -> Recorded:
        """Of a symbol, a call or any product. Raises KeyError if it does not follow from the point."""
        if name in self.values:
            return self.values[name]
        if name in self._header.symbols:
            return self.read(self._header.symbols[name])
        if "." in name and (expression := product(self._header, *name.split("."))) is not None:
            return self._at(_with_plain_pi(expression), self.values)
        raise KeyError(name)

    def read(self, text: str) -> Recorded:
        """The value of an expression of the result. Raises KeyError if a name in it has none."""
        return evaluate(text, self.value, self.number)

    def _replaced(self, name: str, default: Recorded) -> Recorded:
        with suppress(KeyError, ZeroDivisionError):
            return self.read(self._header.symbols[name])
        return default

    def _at(self, expression: Rational, values: Mapping[str, Recorded]) -> Recorded:
        return expression.evaluate(values.__getitem__, self.number)

    def _product(self, a: str, b: str) -> Rational:
        expression = product(self._header, a, b)
        assert expression is not None
        return _with_plain_pi(expression)

    def _given_equations(self, scalars: Mapping[str, Recorded]) -> Iterator[_Equation]:
        """One for each given product, and for each given symbol that the job has replaced."""
        for name, value in scalars.items():
            if "." in name and product(self._header, *name.split(".")) is not None:
                yield _Equation(self._product(*name.split(".")), value)
            elif name in self._header.symbols:
                expression = _rational(self._header.symbols[name])
                if "d" in expression.variables:
                    raise InputError(f"{name} cannot be given a value: the job makes it {expression}, a series in ep")
                yield _Equation(expression, value, is_redundant=True)

    def _complete(self, equations: Sequence[_Equation]) -> None:
        """Adds the values that follow from calls and from linear equations, until no more do."""
        while self._add_calls() or self._add_solutions(equations, self.values):
            continue

    def _add_calls(self) -> bool:
        count = len(self.values)
        for name, function, text in self._calls:
            with suppress(KeyError):
                if name not in self.values:
                    argument = self.read(text)
                    self.values[name] = Recorded(self._program, self._program.call(function, argument.register))
                    if function in ("sqrt", "log"):
                        self.cut_arguments.append(argument)
        return len(self.values) > count

    def _add_solutions(self, equations: Sequence[_Equation], values: dict[str, Recorded]) -> bool:
        solved, known = self._eliminate(equations, values)
        found = {name: self._at(x, known) for name, x in solved.items() if x.variables <= known.keys()}
        values |= found
        return bool(found)

    def _eliminate(
        self, equations: Sequence[_Equation], values: Mapping[str, Recorded]
    ) -> tuple[dict[str, Rational], dict[str, Recorded]]:
        """Gaussian elimination, in the order of `transforms.conditions`: each equation is solved for one name.

        The solutions hold a symbol for the value of each equation. The second result has the values of those too.
        """
        known, calls = dict(values), {call.name for call in self._calls}
        solved: dict[str, Rational] = {}
        for equation in sorted(equations, key=lambda e: (e.slack is not None, len(e.expression.variables))):
            if equation.expression.variables <= known.keys():
                continue
            symbol = f"{len(known)}value"  # no name starts with a digit
            known[symbol] = equation.value
            rest = equation.expression.substitute(solved) - Rational.variable(symbol)
            for name in sorted(rest.variables - known.keys() - calls, key=variable_order, reverse=True):
                if (solution := _linear_root(rest, name, known)) is not None:
                    solved = {key: old.substitute({name: solution}) for key, old in solved.items()} | {name: solution}
                    break
        return solved, known

    def _verify(self, equations: Sequence[_Equation], values: Mapping[str, Recorded], remark: bool) -> None:
        solved, known = self._eliminate(equations, values)
        for expression, value, slack, is_redundant in equations:
            remaining = expression.substitute(solved)
            if not remaining.variables <= known.keys():
                continue
            expected = self._at(remaining, known)
            if not (miss := expected - value):
                continue
            if is_redundant:
                slack = (abs(value) + largest(self._terms(remaining, known))).times(_FLOAT_ERROR)
            elif slack is not None and remark and expected:
                self.remarks.append(Comparison(miss, expected.times(_NOTICEABLE)))
            self.contradictions.append(Comparison(miss, self.number(0) if slack is None else slack))

    def _terms(self, expression: Rational, values: Mapping[str, Recorded]) -> Iterator[Recorded]:
        ring = expression.ring
        yield self.number(0)
        for exponents, coefficient in expression.numerator.terms():
            yield self._at(
                Rational(ring, ring.context.from_dict({exponents: coefficient}), expression.denominator), values
            )

    def _independent_vectors(self, given: Mapping[str, Components]) -> dict[str, Components]:
        """A substituted vector can stand in for one that it depends on. Given beside them, it must agree."""
        header = self._header
        if not given.keys() & header.substitutions.keys():
            return {name: given[name] for name in header.vectors if name in given}
        slack = largest(x for vector in given.values() for x in vector).times(_ROUNDED_COMPONENTS)
        columns = []
        for axis in range(4):
            equations = [
                _Equation(_rational(header.substitutions.get(name, name)), vector[axis], slack)
                for name, vector in given.items()
            ]
            columns.append(dict(self.values))
            self._add_solutions(equations, columns[-1])
            self._verify(equations, columns[-1], remark=False)
        return {name: [column[name] for column in columns] for name in header.vectors if name in columns[0]}

    def _add_casimirs(self) -> None:
        """CA = N, CF = (N^2 - 1)/(2 N) and TF = 1/2, as in `transforms.casimirs`."""
        header, values = self._header, self.values
        if not header.casimirs:
            return
        has_group = all(name in values for name in NAME.findall(header.colour))
        found = {"TF": self.number(Fraction(1, 2))}
        if (n := self.read(header.colour) if has_group else values.get("CA")) is not None:
            found |= {"CA": n, "CF": (n - n**-1).times(Fraction(1, 2))}
            if header.colour.isidentifier():
                found[header.colour] = n
        for name, value in found.items():
            if miss := values.setdefault(name, value) - value:
                faults = self.contradictions if has_group else self.remarks
                faults.append(Comparison(miss, value.times(2 * _FLOAT_ERROR)))
            if has_group:
                values[name] = value


def _rational(text: str) -> Rational:
    return evaluate(text, Rational.variable, Rational.of)


def _with_plain_pi(expression: Rational) -> Rational:
    """With the symbol pi_ in place of the constant of `reading.points.irrational`."""
    return expression.substitute(dict.fromkeys(PI_CONSTANT.variables, Rational.variable(PI)))


def _linear_root(rest: Rational, name: str, known: Mapping[str, Recorded]) -> Rational | None:
    """The value of `name` at which `rest` is zero, if it enters the numerator linearly, times known values."""
    if rest.numerator.degrees()[rest.ring.names.index(name)] != 1:
        return None
    above = Rational(rest.ring, rest.numerator)
    constant = above.substitute({name: ZERO})
    slope = above.substitute({name: ONE}) - constant
    return -constant / slope if slope and slope.variables <= known.keys() else None
