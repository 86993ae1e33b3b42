"""A result as SymPy expressions, built from its tokens: no text reaches `sympify`."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import sympy

from ..algebra.expression import evaluate
from ..algebra.rational import IMAGINARY_UNIT
from ..core.layer_text import PI, evaluate_calls, needed
from ..core.model import Header, Layers, Master
from ..core.structure import COLOUR_HEADS, NamedStructure, PassedFunction, Structure, WrittenFactor, is_colour_matrix
from ..errors import InputError
from .calls import contained_symbol, elementary, mathematica_constants, shown_calls, tensor_names
from .shown import product_name

_CONSTANTS = {IMAGINARY_UNIT: sympy.I, PI: sympy.pi}
_MATHEMATICA_CONSTANTS = {"Pi": sympy.pi, "I": sympy.I, "E": sympy.E, "EulerGamma": sympy.EulerGamma}
_ELEMENTARY: dict[str, Callable[[Any], Any]] = {
    "sqrt": sympy.sqrt,
    "log": sympy.log,
    "exp": sympy.exp,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "tan": sympy.tan,
    "abs": sympy.Abs,
    "conjugate": sympy.conjugate,
    "li2": partial(sympy.polylog, 2),
}
_NO_RESULT = Layers(Header(), {}, (), ())


class _GatheredTerms:
    """Terms that are gathered first and added once, as SymPy takes quadratic time to add them one by one.

    Adding uses up the left operand.
    """

    def __init__(self, *terms: Any) -> None:
        self.terms = list(terms)

    @property
    def value(self) -> Any:
        return sympy.Add(*self.terms)

    def __add__(self, other: _GatheredTerms) -> _GatheredTerms:
        self.terms += other.terms
        return self

    def __neg__(self) -> _GatheredTerms:
        return _GatheredTerms(-self.value)

    def __sub__(self, other: _GatheredTerms) -> _GatheredTerms:
        return self + -other

    def __mul__(self, other: _GatheredTerms) -> _GatheredTerms:
        left, right = self.value, other.value
        # SymPy would walk through all the layers of a factor of zero, to see whether it is finite.
        return _GatheredTerms() if left is sympy.S.Zero or right is sympy.S.Zero else _GatheredTerms(left * right)

    def __truediv__(self, other: _GatheredTerms) -> _GatheredTerms:
        return self * other**-1

    def __pow__(self, exponent: int) -> _GatheredTerms:
        if exponent < 0 and self.value == 0:
            raise InputError("the result divides by zero")
        return _GatheredTerms(self.value**exponent)


@dataclass(frozen=True)
class _Linear:
    """The term without masters, and the coefficient of the chosen ones."""

    free: _GatheredTerms
    chosen: _GatheredTerms

    def __add__(self, other: _Linear) -> _Linear:
        return _Linear(self.free + other.free, self.chosen + other.chosen)

    def __neg__(self) -> _Linear:
        return _Linear(-self.free, -self.chosen)

    def __sub__(self, other: _Linear) -> _Linear:
        return self + -other

    def __mul__(self, other: _Linear) -> _Linear:
        return _Linear(self.free * other.free, self.free * other.chosen + self.chosen * other.free)

    def __truediv__(self, other: _Linear) -> _Linear:
        return self * other**-1

    def __pow__(self, exponent: int) -> _Linear:
        return self if exponent == 1 else _Linear(self.free**exponent, _GatheredTerms())


def _number(value: int) -> _GatheredTerms:
    return _GatheredTerms(sympy.Integer(value))


class SympyValues(dict[str, Any]):
    """The values of labels. Any other name gives its constant, the call that it stands for, or a symbol."""

    def __init__(self, layers: Layers = _NO_RESULT) -> None:
        super().__init__()
        self._layers = layers
        tensors = tensor_names(layers.header)
        self._calls = {name: text for name, text in shown_calls(layers.header).items() if name not in tensors}

    def __missing__(self, name: str) -> Any:
        if name in self._calls:
            return self.function(PassedFunction.read(self._calls[name]))
        return _CONSTANTS[name] if name in _CONSTANTS else sympy.Symbol(name)

    @cached_property
    def _constants(self) -> frozenset[str]:
        return mathematica_constants(self._layers)

    def function(self, applied: PassedFunction, *, commutative: bool = True, numeric: bool = False) -> Any:
        """SymPy's own function if it is an elementary one, and otherwise an undefined function of that name.

        `numeric` holds inside an elementary function, where `Pi` is the number and `SMP(m_e)` the symbol m_e.
        """
        head, arguments = applied.name, applied.arguments
        if known := elementary(head, arguments):
            return _ELEMENTARY[known](self._argument(arguments[0], numeric=True))
        if numeric and (symbol := contained_symbol(head, arguments)):
            return sympy.Symbol(symbol)
        function = sympy.Function(head) if commutative else sympy.Function(head, commutative=False)
        return function(*(self._argument(argument, numeric=False) for argument in arguments if argument))

    def _argument(self, text: str, *, numeric: bool) -> Any:
        def variable(name: str) -> _GatheredTerms:
            is_constant = numeric and name in _MATHEMATICA_CONSTANTS and name in self._constants
            return _GatheredTerms(_MATHEMATICA_CONSTANTS[name] if is_constant else self[name])

        return evaluate_calls(
            text, variable, _number, lambda inner: _GatheredTerms(self.function(inner, numeric=numeric))
        ).value


def expression(text: str, known: SympyValues | None = None) -> Any:
    """An expression of a result in SymPy. Names that are not `known` become symbols."""
    values = SympyValues() if known is None else known
    return evaluate(text, lambda name: _GatheredTerms(values[name]), _number).value


def master(integral: Master, known: SympyValues | None = None) -> Any:
    """An integral as an undefined SymPy function of its name."""
    return sympy.Function(integral.name)(*(expression(argument, known) for argument in integral.arguments))


def masters(layers: Layers) -> SympyValues:
    """The masters by their labels."""
    known = SympyValues(layers)
    known.update({label: master(integral, known) for label, integral in layers.masters.items()})
    return known


def _factor(factor: WrittenFactor, header: Header, known: SympyValues) -> Any:
    """Spin lines, open colour matrices and the functions that passed through do not commute, and keep their order."""
    if isinstance(factor, NamedStructure):
        return sympy.Symbol(factor.name)
    if product := product_name(header, factor):
        return sympy.Symbol(product)
    if header.colour and factor.name in COLOUR_HEADS:
        return known.function(factor, commutative=not is_colour_matrix(factor))
    return known.function(factor, commutative=factor.name in ("d_", "e_", *header.vectors))


def labelled(layers: Layers, structures: Mapping[Structure, str], known: SympyValues) -> Any:
    """The sum over the structures, in which the labels that are not known stay as symbols."""
    return _total(layers, {key: expression(text, known) for key, text in structures.items()})


def whole(layers: Layers, structures: Mapping[Structure, str]) -> Any:
    """The amplitude without labels. Each definition that it needs is built once, and is shared where it occurs."""
    known = masters(layers)
    for label, text in needed(layers.definitions, structures.values()):
        known[label] = expression(text, known)
    return labelled(layers, structures, known)


def coefficient(layers: Layers, structures: Mapping[Structure, str], labels: Collection[str]) -> Any:
    """The sum of the coefficients of these masters. For none, the term that has no master."""
    known = {label: (sympy.S.Zero, sympy.S.One if label in labels else sympy.S.Zero) for label in layers.masters}
    symbols = SympyValues(layers)

    def variable(name: str) -> _Linear:
        free, chosen = known[name] if name in known else (symbols[name], sympy.S.Zero)
        return _Linear(_GatheredTerms(free), _GatheredTerms(chosen))

    def parts(text: str) -> tuple[Any, Any]:
        value = evaluate(text, variable, lambda number: _Linear(_number(number), _GatheredTerms()))
        return value.free.value, value.chosen.value

    for label, text in needed(layers.definitions, structures.values()):
        known[label] = parts(text)
    values = {}
    for structure, text in structures.items():
        free, chosen = parts(text)
        values[structure] = chosen if labels else free
    return _total(layers, values)


def _total(layers: Layers, values: Mapping[Structure, Any]) -> Any:
    """The sum of each structure times its value."""
    known = SympyValues(layers)
    terms = []
    for structure, value in values.items():
        terms.append(value * sympy.Mul(*(_factor(factor, layers.header, known) for factor in structure.calls)))
    return sympy.Add(*terms)
