"""What arithmetic and names mean, in either notation. The functions are in `notations/`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, assert_never

from ...algebra.rational import ONE, Rational
from ...algebra.vector import Vector
from ...core.declarations import Declarations
from ...core.tree import Index
from .. import limits
from ..fault import Fault, brief, did_you_mean
from ..text.spelling import is_root, spelling, with_names
from ..text.syntax import Syntax, parse
from . import scalars
from .dimensional_factors import ADVICE, check_dimensional_factors, dimensional_power, without_markers
from .division import inverse
from .factor import MINUS_ONE, ZERO, Factor, scalar
from .leaves import COEFFICIENT_NAME, Leaves, coefficient_arity, require_kinematic
from .products import power, product
from .split import Argument, SplitSlot, both_parts, joined
from .sums import total

Value = Factor | Vector | Index | SplitSlot
"""What a part of an expression stands for."""


class Meaning(ABC):
    """Evaluates syntax for one job. A notation supplies `call`, `dotted` and `symbol`.

    `factor`, `rational`, `vector` and `slot` demand one kind of value, and raise Fault for another. Where they take
    `value`, that is the value of the syntax, which the caller has already.
    """

    mathematica: ClassVar[bool]

    def __init__(self, declarations: Declarations) -> None:
        self.declarations = declarations
        self.leaves = Leaves(declarations)
        self.names: dict[str, Value] = {name: Vector.named(name) for name in (declarations.loop, *declarations.vectors)}
        self.names |= {name: Index(name) for name in declarations.indices}
        for name, value in {**declarations.substitutions, **declarations.abbreviations}.items():
            self.names[name] = value if isinstance(value, Vector) else scalar(value)

    def parse(self, text: str, start: int = 0, end: int | None = None) -> Syntax:
        """The syntax, with plain names for the calls that the job uses as symbols, vectors or indices."""
        syntax = parse(text, self.mathematica, start, end)
        return with_names(syntax, self.declarations.named) if self.declarations.named else syntax

    @abstractmethod
    def call(self, syntax: Syntax) -> Value:
        """The value of a function with its arguments."""

    @abstractmethod
    def dotted(self, parts: Sequence[Syntax]) -> Value:
        """The value of parts that are joined by dots."""

    @abstractmethod
    def symbol(self, name: str) -> Value:
        """The value of a name that the job does not declare."""

    def finished(self, term: Factor) -> Factor:
        """A whole term of an amplitude, as the reduction takes it."""
        return term

    def with_final_scalars(self, term: Factor) -> Factor:
        """A whole term with (2 pi)^-d and ScaleMu^(4-d) taken at d = 4, and without squares of roots."""
        if self.declarations.has_dimensional_factors:
            check_dimensional_factors(term.node, term.has_loop or term.has_coefficient)
            term = term._replace(node=scalars.mapped(term.node, without_markers))
        if self.declarations.roots:
            term = term._replace(node=scalars.mapped(term.node, self.leaves.reduced))
        return term

    def is_dimension(self, name: str) -> bool:
        """Whether a name stands for something that depends on d, itself or through a substitution."""
        value = self.names.get(name)
        if isinstance(value, Factor):
            return "d" in scalars.multiplied_out(value.node).variables
        return value is None and name in ("d", "D", "ep", "Epsilon")

    def value(self, syntax: Syntax) -> Value:
        """What the syntax stands for. A Fault that has no place yet gets that of the syntax."""
        parts = syntax.parts
        try:
            match syntax.kind:
                case "name":
                    return self.names[syntax.text] if syntax.text in self.names else self.symbol(syntax.text)
                case "call" if self.declarations.root_values and is_root(syntax):
                    return self._root(syntax)
                case "call":
                    return self.call(syntax)
                case "number":
                    return scalar(scalars.number(syntax.text))
                case "sum":
                    return self._sum(parts, list(map(self.value, parts)))
                case "negative":
                    inner = self.value(parts[0])
                    if isinstance(inner, SplitSlot):
                        return self._combination([(-ONE, self.vector_part(parts[0], inner))])
                    return -inner if isinstance(inner, Vector) else product([MINUS_ONE, self.factor(parts[0], inner)])
                case "product":
                    return self._product(parts, list(map(self.value, parts)))
                case "inverse":
                    return self._power(parts[0], self.value(parts[0]), -1)
                case "power":
                    return self._raised(*parts)
                case "dot":
                    return self.dotted(parts)
                case "string" | "list" | "rule":
                    raise Fault(f"a {syntax.kind} cannot stand here")
                case _:
                    assert_never(syntax.kind)
        except Fault as fault:
            raise fault.at(syntax.start) from None

    def factor(self, syntax: Syntax, value: Value | None = None) -> Factor:
        """Something that can be a factor of a term: neither a bare vector nor an index."""
        value = self.value(syntax) if value is None else value
        if isinstance(value, Factor):
            return value
        if isinstance(value, Index):
            raise Fault(f"the index {value.name} is used as a scalar; a symbol needs another name", syntax.start)
        if isinstance(value, SplitSlot) and value.is_index:
            raise Fault("a part of an index is used as a scalar; it stands where the index can", syntax.start)
        name = next((part.text for part in syntax.walk() if isinstance(self.names.get(part.text), Vector)), "this")
        raise Fault(
            f"the vector {name} is used as a scalar; write a product with a dot, or a component with an index",
            syntax.start,
        )

    def rational(self, syntax: Syntax, role: str, value: Value | None = None) -> Rational:
        """A loop-free scalar. `role` is its name in a message, such as "a mass"."""
        factor = self.factor(syntax, value)
        if factor.has_loop:
            linear = " (linear propagators are not supported)" if factor.rank == 1 else ""
            raise Fault(f"the loop momentum stands in {role}{linear}", syntax.start)
        if not factor.is_scalar:
            raise Fault(f"{role} may hold only numbers, symbols and products of vectors", syntax.start)
        return self.leaves.reduced(scalars.multiplied_out(factor.node))

    def integer(self, syntax: Syntax, role: str) -> int:
        """A scalar that is an integer. `role` is its name in a message, such as "an exponent"."""
        constant = self.rational(syntax, role).constant
        if constant is None or constant.q != 1:
            raise Fault(f"{role} must be an integer; write a square root as sqrt(x) or x^(1/2)", syntax.start)
        return int(constant.p)

    def exponent(self, syntax: Syntax) -> int:
        """An integer within the limit for exponents."""
        exponent = self.integer(syntax, "an exponent")
        if abs(exponent) > limits.EXPONENT:
            raise Fault(f"the exponent is too large: the limit is {limits.EXPONENT:,}", syntax.start)
        return exponent

    def vector(self, syntax: Syntax, value: Value | None = None) -> Vector:
        """A linear combination of the job's vectors. The scalar 0 is the zero vector."""
        value = self.value(syntax) if value is None else value
        if isinstance(value, Vector):
            return value
        if value is ZERO:
            return Vector()
        if isinstance(value, Index):
            raise Fault(f"the index {value.name} is used as a vector", syntax.start)
        if isinstance(value, SplitSlot):
            whole = "Momentum[..., D], or set promote = true" if self.mathematica else "it without hat_ and bar_"
            raise Fault(
                "a propagator, a spinor or a substitution takes a whole momentum, not its part in 4 or d-4 "
                f"dimensions; write {whole}",
                syntax.start,
            )
        if value.has_loop:
            raise Fault("a momentum is needed here, not a product (linear propagators are not supported)", syntax.start)
        raise self._undeclared(syntax, "vector", "add it to `vectors` (a second loop momentum is not supported)")

    def vector_part(self, syntax: Syntax, value: Value | None = None) -> Vector | SplitSlot:
        """As `vector`, where parts such as hat_(q) may stand too."""
        value = self.value(syntax) if value is None else value
        if not isinstance(value, SplitSlot):
            return self.vector(syntax, value)
        if value.is_index:
            raise Fault("a part of an index is used as a vector", syntax.start)
        return value

    def slot(self, syntax: Syntax) -> Argument:
        """An index or a vector, as a Lorentz tensor or a gamma matrix takes them."""
        value = self.value(syntax)
        if isinstance(value, Factor) and syntax.kind == "name":
            raise self._undeclared(syntax, "index or vector", "add it to `indices` or `vectors`")
        return value if isinstance(value, Index | SplitSlot) else self.vector(syntax, value)

    def named_propagator(self, call: Syntax) -> Factor:
        """`prop`, or a function under [propagators]. The user's own is massless if it has one argument."""
        is_squared = self.declarations.propagators.get(call.text, True)
        counts = (1, 2) if call.text in self.declarations.propagators else (2,)
        usage = f"{call.text}(momentum,squared mass)" if is_squared else f"{call.text}(momentum,mass)"
        momentum, *masses = arguments(call, *counts, usage=usage)
        vector = self.vector(momentum)
        mass = self.rational(masses[0], "a mass") if masses else Rational.of(0)
        return self.leaves.propagator(vector, mass if is_squared else scalars.power(mass, 2))

    def is_coefficient(self, call: Syntax) -> bool:
        """A0 to E0 and their tensor coefficients. Beyond E, only with the right number of arguments: `F1(s)` is not."""
        name = call.text
        return bool(COEFFICIENT_NAME.fullmatch(name)) and (name[0] <= "E" or len(call.parts) == coefficient_arity(name))

    def coefficient(self, name: str, parts: Sequence[Syntax]) -> Factor:
        """The Passarino-Veltman function of this name, with its arguments in LoopTools' order."""
        return self.leaves.coefficient(name, [self.rational(part, f"an argument of {name}") for part in parts])

    def bracket(self, terms: Sequence[Factor]) -> Factor:
        """A sum that the user wrote inside a term."""
        return total(terms, allow_uneven=self.declarations.gamma5 == "bmhv")

    def _undeclared(self, syntax: Syntax, kind: str, remedy: str) -> Fault:
        names = [part for part in syntax.walk() if part.kind == "name" and part.text not in self.names]
        if not names:
            return Fault(f"a {kind} is needed here, not a scalar", syntax.start)
        name = names[-1].text
        cause = f"{brief(name)} is an undeclared {kind}, or a symbol used as one: {remedy}"
        return Fault(cause + did_you_mean(name, self.names), names[-1].start)

    def _sum(self, parts: Sequence[Syntax], values: Sequence[Value]) -> Value:
        """A sum of vectors or of factors."""
        has_vector = any(isinstance(value, Vector | SplitSlot) for value in values)
        if has_vector and all(value.is_scalar for value in values if isinstance(value, Factor)):
            return self._combination([(ONE, vector) for vector in map(self.vector_part, parts, values)])
        return self.bracket(list(map(self.factor, parts, values)))

    def _product(self, parts: Sequence[Syntax], values: Sequence[Value]) -> Value:
        """A multiple of a vector, or a product of factors."""
        vectors = [
            self.vector_part(part, value)
            for part, value in zip(parts, values, strict=True)
            if isinstance(value, Vector | SplitSlot)
        ]
        factors = [value for value in values if isinstance(value, Factor) and value.is_scalar]
        if len(vectors) == 1 and len(factors) == len(values) - 1:
            multiple = require_kinematic(scalars.multiplied_out(product(factors).node))
            return self._combination([(multiple, vectors[0])])
        return product(list(map(self.factor, parts, values)), ordered=not self.mathematica)

    def _combination(self, terms: Sequence[tuple[Rational, Vector | SplitSlot]]) -> Argument:
        """The sum of factor * vector over the pairs, taken in each part of the space if a term has only one."""
        whole = [(factor, vector) for factor, vector in terms if isinstance(vector, Vector)]
        if len(whole) == len(terms):
            return scalars.linear_combination(whole)
        split = [(factor, both_parts(vector, self.declarations)) for factor, vector in terms]
        bar = scalars.linear_combination((factor, x.bar) for factor, x in split if isinstance(x.bar, Vector))
        hat = scalars.linear_combination((factor, x.hat) for factor, x in split if isinstance(x.hat, Vector))
        return joined(bar, hat, self.declarations)

    def _root(self, call: Syntax) -> Value:
        """A scalar if the job has a variable for this root, and else a function that passes through."""
        value = self.declarations.root_values.get(spelling(call))
        return self.call(call) if value is None else scalar(value)

    def _raised(self, base: Syntax, exponent: Syntax) -> Factor:
        """A power with an integer exponent, or one of those of `dimensional_factors.py`."""
        if exponent.kind != "number":
            value = self.rational(exponent, "an exponent")
            if "d" in value.variables:
                if not self.declarations.has_dimensional_factors:
                    raise Fault(ADVICE)
                return scalar(dimensional_power(self.rational(base, "a power with d in its exponent"), value))
        return self._power(base, self.value(base), self.exponent(exponent))

    def _power(self, syntax: Syntax, base: Value, exponent: int) -> Factor:
        """An even power of a vector is one of its square: k^2 is k.k."""
        if isinstance(base, Vector | SplitSlot) and exponent % 2 == 0:
            vector = self.vector_part(syntax, base)
            factor, exponent = self.leaves.dot(vector, vector), exponent // 2
        else:
            factor = self.factor(syntax, base)
        if exponent >= 0 or factor.is_scalar:
            return power(factor, exponent)
        return power(inverse(factor.node, self.leaves), -exponent)


def arguments(call: Syntax, *counts: int, usage: str) -> tuple[Syntax, ...]:
    """The arguments of a call. Raises Fault, with `usage` as advice, unless their number is among `counts`."""
    if len(call.parts) not in counts:
        raise Fault(f"wrong number of arguments: write {usage}", call.start)
    return call.parts
