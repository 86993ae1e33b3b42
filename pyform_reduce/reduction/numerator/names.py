"""The names that FORM sees. They are numbered by first use, so that like amplitudes give the same program."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

from flint import fmpq

from ...algebra.rational import ONE, Rational, leading_and_monic
from ...algebra.vector import Vector
from ...core.tree import Function, Spinor
from ..kinematics import Kinematics
from ..roots import by_root_variables

K = TypeVar("K", bound=Hashable)
DIGIT = 127  # FORM's tensors take the numbers from 1 to this one as arguments


class Numbering(Generic[K]):
    """Numbers things from 1. Calling it gives the number of a thing, and indexing it the thing of a number."""

    def __init__(self) -> None:
        self.things: list[K] = []
        self._numbers: dict[K, int] = {}

    def __call__(self, thing: K) -> int:
        number = self._numbers.get(thing)
        if number is None:
            self.things.append(thing)
            number = self._numbers[thing] = len(self.things)
        return number

    def __getitem__(self, number: int | str) -> K:
        return self.things[int(number) - 1]

    def __contains__(self, thing: K) -> bool:
        return thing in self._numbers

    def __len__(self) -> int:
        return len(self.things)


class Names:
    """For one program. K and I are numbered as the job declares them, because structures are sorted by that."""

    def __init__(self, kinematics: Kinematics) -> None:
        self.kinematics = kinematics
        self.constants: Numbering[Rational] = Numbering()  # C
        self.lines: Numbering[int] = Numbering()  # Den, for the lines of the family
        self.probes: Numbering[str] = Numbering()  # Z, for the product of q with a declared vector
        self.vectors: Numbering[Vector] = Numbering()  # V, for a whole sum of vectors
        self.basis: set[int] = set()  # K, for the declared vectors
        self.indices: Numbering[str] = Numbering()  # I
        self.used_indices: set[int] = set()
        self.spin_lines: Numbering[int] = Numbering()
        self.spinors: Numbering[Spinor] = Numbering()
        self.functions: Numbering[tuple[str, ...]] = Numbering()
        self.commuting: Numbering[Function] = Numbering()  # Fun
        for name in kinematics.declarations.indices:
            self.indices(name)
        self._scalars: dict[Rational, str] = {}
        self._wholes: dict[Rational, str] = {}

    def index(self, name: str) -> str:
        """FORM's name for an index, which the program then declares."""
        number = self.indices(name)
        self.used_indices.add(number)
        return f"I{number}"

    def vector(self, vector: Vector) -> str:
        """FORM's name for a sum of vectors, or minus that of the opposite one."""
        if vector not in self.vectors and -vector in self.vectors:
            return f"-V{self.vectors(-vector)}"
        return f"V{self.vectors(vector)}"

    def digits(self, function: tuple[str, ...]) -> str:
        """The number of a function, as three arguments of a tensor."""
        number = self.functions(function)
        return ",".join(str(number // DIGIT**place % DIGIT + 1) for place in range(3))

    def function(self, digits: Iterable[str]) -> tuple[str, ...]:
        """The pieces of the function that has these `digits`."""
        return self.functions[sum((int(digit) - 1) * DIGIT**place for place, digit in enumerate(digits))]

    def declared(self, name: str) -> str:
        """FORM's name for the loop momentum or a vector of the job, which the program then declares."""
        if name == self.kinematics.declarations.loop:
            return "Loop"
        number = self.kinematics.positions[name] + 1
        self.basis.add(number)
        return f"K{number}"

    def spelt_out(self, vector: Vector) -> str:
        """A sum of vectors, in terms of the declared ones."""
        return self.combination((self.declared(name), value) for name, value in vector.components)

    def combination(self, terms: Iterable[tuple[str, Rational]]) -> str:
        """A sum of factors, which may be empty, times scalars."""
        texts = []
        for factor, value in terms:
            scalar = self._wholes.get(value)
            if scalar is None and value:
                scalar = self._wholes[value] = self._whole(value)
            if scalar is not None:
                texts.append(f"{scalar}*{factor}" if factor else scalar)
        return "+".join(texts) or "0"

    def _whole(self, value: Rational) -> str:
        """With products in it, a scalar is one constant even if it has one term: that differs between diagrams.

        Diagrams with a trace gain most from having one program. In the others, a constant also serves for its
        multiples, so that more terms combine.
        """
        if "." not in str(value) or self._has_roots(value):
            return self.scalar(value)
        if any(map(self.kinematics.declarations.is_traced, self.spin_lines.things)):
            return f"C{self.constants(value)}"
        number, rest = leading_and_monic(value)
        return f"({number})*C{self.constants(rest)}"

    def _has_roots(self, value: Rational) -> bool:
        roots = self.kinematics.declarations.roots
        return bool(roots) and not value.variables.isdisjoint(roots)

    def scalar(self, value: Rational) -> str:
        """A factor. A variable that stands for a root is a constant of its own, so that its powers can be reduced."""
        if not self._has_roots(value):
            return self._product(value)
        terms = by_root_variables(value, self.kinematics.declarations.roots)
        texts = ("*".join([self._product(factor), *map(self._variable, roots)]) for factor, roots in terms)
        return f"({'+'.join(texts)})"

    def _product(self, value: Rational) -> str:
        """A product of a number and constants. A sum stays one constant, which FORM never multiplies out."""
        if not value.ring.names:
            return f"({value})"
        if value not in self._scalars:
            above, below = value.terms()
            if len(above) > 1:
                number, rest = leading_and_monic(value)
                factors = [f"({number})", f"C{self.constants(rest)}"]
            else:
                number, monomial = above[0] if above else (fmpq(0), ())
                factors = [f"({number})"]
                factors += (f"{self._variable(name)}^{n}" for name, n in monomial)
                _, leading_monomial = below[0]
                if leading_monomial:  # the denominator is more than a number
                    inverse = ONE / Rational(value.ring, value.denominator)
                    factors.append(f"C{self.constants(inverse)}")
            self._scalars[value] = "*".join(factors)
        return self._scalars[value]

    def _variable(self, name: str) -> str:
        return name if name == "d" else f"C{self.constants(Rational.variable(name))}"

    def four_dimensional(self) -> list[str]:
        """The vectors V and K that have no components beyond four dimensions."""
        declarations = self.kinematics.declarations
        if declarations.d_dimensional:
            return []
        sums = enumerate(self.vectors.things, 1)
        loop_free = [f"V{number}" for number, vector in sums if not vector.coefficient(declarations.loop)]
        return loop_free + [f"K{number}" for number in sorted(self.basis)]

    def open_lines(self) -> dict[int, int]:
        """The user's spin lines that are not traced, ascending, and FORM's number for each."""
        is_traced = self.kinematics.declarations.is_traced
        return {line: self.spin_lines(line) for line in sorted(self.spin_lines.things) if not is_traced(line)}
