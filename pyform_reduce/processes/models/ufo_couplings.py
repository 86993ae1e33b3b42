"""A UFO model's couplings as products of symbols. What is not rational in its parameters becomes a new parameter."""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Collection

from ...reading.fault import brief
from .coupling import IMAGINARY, Coupling
from .expressions import ARITHMETIC, MAX_EXPONENT, UnsupportedError, literal, plain_name
from .parameters import ModelParameter, derived, symbol_for

_MAX_TERMS = 200


class CouplingReader:
    """Reads couplings, and adds to `entries` the parameters that they need, such as `sqrt2` and `conj_CKM1x3`.

    A parameter that is a single product of others, such as a Yukawa coupling, is replaced by that product unless it is
    in `kept`. That lets diagrams cancel in symbols.
    """

    def __init__(self, entries: dict[str, ModelParameter], kept: Collection[str]) -> None:
        self._entries = entries
        self._meanings = {symbol: Coupling.of(symbol) for symbol in kept}
        self._added: dict[str, str] = {}

    def read(self, node: ast.expr, may_add: bool = True) -> Coupling:
        """The coupling of an expression."""
        coupling = self._rational(node, may_add)
        if coupling is not None and len(coupling.terms) <= _MAX_TERMS:
            return coupling
        return self._new_parameter(node, may_add)

    def _rational(self, node: ast.expr, may_add: bool) -> Coupling | None:
        if (number := literal(node)) is not None:
            return Coupling.of(number)
        match node:
            case ast.Name(name):
                return self._parameter(symbol_for(name))
            case ast.Attribute() if plain_name(node) == "pi":
                return Coupling.of("pi_")
            case ast.Constant(complex() as imaginary):
                return IMAGINARY * self.read(ast.Constant(imaginary.imag), may_add)
            case ast.UnaryOp(ast.USub(), operand):
                return -self.read(operand, may_add)
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.read(operand, may_add)
            case ast.BinOp(left, ast.Div(), right):
                return self.read(left, may_add) / self._single_term(right, may_add)
            case ast.BinOp(left, ast.Pow(), right) if (power := literal(right)) is not None and power.denominator == 1:
                if abs(power) > MAX_EXPONENT:
                    raise UnsupportedError(f"an exponent above {MAX_EXPONENT}")
                base = self.read(left, may_add) if 0 <= power <= 2 else self._single_term(left, may_add)
                if any(n.numerator.bit_length() + n.denominator.bit_length() > 1000 for _, n in base.terms):
                    raise UnsupportedError("a number with too many digits")
                return base ** int(power)
            case ast.BinOp(left, operation, right) if type(operation) in ARITHMETIC:
                result: Coupling = ARITHMETIC[type(operation)](self.read(left, may_add), self.read(right, may_add))
                return result
            case ast.Call(function, [real, imaginary], []) if plain_name(function) == "complex":
                return self.read(real, may_add) + IMAGINARY * self.read(imaginary, may_add)
            case ast.Call(function, [inner], []) if plain_name(function) == "complexconjugate":
                return self._conjugate(self.read(inner, may_add))
            case ast.Call(function, [inner], []) if plain_name(function) == "sqrt":
                square = literal(inner)
                if square is not None and square > 0 and square.denominator == 1:
                    return self._root(int(square))
        return None

    def _parameter(self, symbol: str) -> Coupling:
        if symbol not in self._entries:
            raise UnsupportedError(f"the undefined name {brief(symbol)}")
        if symbol not in self._meanings:
            self._meanings[symbol] = Coupling.of(symbol)
            parameter = self._entries[symbol]
            if isinstance(parameter.definition, ast.expr):
                try:
                    meaning = self.read(parameter.definition, may_add=False)
                except UnsupportedError:
                    return self._meanings[symbol]
                if len(meaning.terms) < 2 and (not parameter.is_real or self._conjugate(meaning) == meaning):
                    self._meanings[symbol] = meaning
        return self._meanings[symbol]

    def _single_term(self, node: ast.expr, may_add: bool) -> Coupling:
        coupling = self.read(node, may_add)
        return coupling if len(coupling.terms) == 1 else self._new_parameter(node, may_add)

    def _root(self, square: int) -> Coupling:
        if math.isqrt(square) ** 2 == square:
            return Coupling.of(math.isqrt(square))
        self._entries[f"sqrt{square}"] = derived(f"sqrt{square}", f"sqrt({square})")
        return Coupling.of(f"sqrt{square}")

    def _conjugate(self, coupling: Coupling) -> Coupling:
        conjugates = {}
        for parameter in [self._entries[symbol] for symbol in sorted(coupling.symbols)]:
            if not parameter.is_real:
                call = ast.Call(ast.Name("complexconjugate"), [ast.Name(parameter.name)], [])
                conjugates[symbol_for(parameter.name)] = self._new_parameter(call, may_add=True)
        return coupling.conjugate().substituted(conjugates)

    def _new_parameter(self, node: ast.expr, may_add: bool) -> Coupling:
        if not may_add:
            raise UnsupportedError("an expression that is not rational")
        text = ast.unparse(node)
        if text not in self._added:
            words = re.findall(r"[A-Za-z0-9]+", text.replace("cmath.", "").replace("complexconjugate", "conj"))
            symbol = "_".join(words)
            is_telling = isinstance(node, ast.Call) and len(words) == 2 and symbol[0].isalpha()
            number = len(self._added)
            while not is_telling or symbol in self._entries or symbol != symbol_for(symbol):
                number += 1
                symbol, is_telling = f"aux{number}", True
            self._entries[symbol] = ModelParameter(symbol, node, is_real=False)
            self._added[text] = symbol
        return Coupling.of(self._added[text])
