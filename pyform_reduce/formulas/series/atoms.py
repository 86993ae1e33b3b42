"""The functions that the coefficients of a series hold. Their series hold the same kinds again.

Each is made by a method of `AtomForms`, which gives equal functions one form, so that they cancel.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import permutations
from typing import Any

import sympy
from flint import fmpq

from ...algebra.rational import IMAGINARY_UNIT, ONE, Rational
from ...core.layer_text import PI
from ..collected import AtomPowers, Collected, SquareRoot
from ..functions import Ln, LogX, RootX
from ..symbols import SCALE, sympy_of
from .regions import LINES, Entries, LeadingRegions, Pair, pair
from .signs import Signs, factorised
from .truncated import NoExpansionError, times

EXACT_PI = Rational.variable(PI)
_I = Rational.variable(IMAGINARY_UNIT)
_ELEMENTARY = {
    "inverse": lambda z: 1 / z,
    "sqrt": sympy.sqrt,
    "log": sympy.log,
    "exp": sympy.exp,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "li2": lambda z: sympy.polylog(2, z),
}


@dataclass(frozen=True)
class LogarithmAtom:
    """log(argument - i0)."""

    argument: Rational


@dataclass(frozen=True)
class TwoLineAtom:
    """T(a, b, y) = Int_0^infinity dx/(a + y x + b x^2 - i0), the bubble in two dimensions, with y = a + b - s."""

    a: Rational
    b: Rational
    y: Rational


@dataclass(frozen=True)
class BoxAtom:
    """The coefficient of log(tau)^`logarithms` in V(Y) as tau -> 0, where Y_ij is the entry times tau to its power.

    V(Y) = Int d^3x/(x.Y.x/2 - i0)^2 over the simplex is the box in four dimensions. With one vertex all powers are
    zero, and this is V itself. The term without log(tau) depends on the powers only through the `vertices`.
    """

    entries: tuple[tuple[Pair, Rational], ...]
    vertices: frozenset[frozenset[Pair]]
    powers: Mapping[Pair, int] = field(compare=False)
    logarithms: int = 0


@dataclass(frozen=True)
class ElementaryAtom:
    """A function that the user wrote, with its principal value. Its `name` is one of `_ELEMENTARY`."""

    name: str
    terms: frozenset[tuple[AtomPowers, Rational]]

    @property
    def argument(self) -> Collected:
        """The sum of the terms."""
        return Collected(dict(self.terms))


class AtomForms:
    """Makes atoms. `symbols` has the SymPy form of each name."""

    def __init__(self, signs: Signs, symbols: Mapping[str, Any]) -> None:
        self.signs, self.symbols = signs, symbols
        self._ratios: set[Rational] = set()  # arguments of logarithms that have no dimension, as xi in xi*m^2

    def logarithm(self, z: Rational) -> Collected:
        """log(z - i0), with those of primes and of positive symbols apart.

        The logarithm of a vanishing mass is left out. It cancels wherever it occurs.
        """
        if not z:
            return Collected.of(0)
        number, factors = factorised(z)
        positive = [(factor, power) for factor, power in factors if str(factor) in self.signs.symbols]
        has_masses = bool(positive)
        positive += [(Rational.of(int(p)), int(power)) for p, power in _primes(number)]
        parts = []
        for factor, power in positive:
            parts.append(times(Collected.atom(LogarithmAtom(factor)), power))
            z /= factor**power
        if z == -1:
            parts.append(Collected.of(-_I * EXACT_PI))
        elif z != 1:
            parts.append(Collected.atom(LogarithmAtom(z)))
            if has_masses:
                self._ratios.add(z)
        return Collected.total(parts)

    def root(self, z: Rational) -> Collected:
        """sqrt(z - i0), without the squares of positive factors."""
        number, factors = factorised(z)
        outside = ONE
        for factor, power in [*factors, *((Rational.of(int(p)), power) for p, power in _primes(number))]:
            if sign := self.signs.of(factor):
                outside *= (factor * sign) ** (power // 2)
        z /= outside**2
        if z in (1, -1):
            return Collected.of(outside if z == 1 else -_I * outside)
        square = sympy_of(z, self.symbols)
        root = sympy.sqrt(square) if self.signs.of(z) > 0 else -sympy.I * sympy.sqrt(-square)
        return times(Collected.atom(SquareRoot(root, z)), outside)

    def elementary(self, name: str, z: Collected) -> Collected:
        """The principal value. A root or logarithm of a positive z is that of the masters, so that they cancel."""
        if name == "inverse" and len(z.terms) == 1 and all(isinstance(a, SquareRoot) for a in z.atoms):
            return z**-1
        if name in ("sqrt", "log") and z.rational and self.signs.of(z.rational) > 0:
            return self.root(z.rational) if name == "sqrt" else self.logarithm(z.rational)
        value = _ELEMENTARY[name](self.in_sympy(z))
        if value.has(sympy.zoo, sympy.nan):
            raise NoExpansionError("it divides by zero, or has the logarithm of zero")
        if value.is_Rational:
            return Collected.of(fmpq(value.p, value.q))
        return Collected.atom(ElementaryAtom(name, frozenset(z.terms.items())))

    def two_lines(self, a: Rational, b: Rational, y: Rational) -> Collected:
        """T(a, b, y), where y^2 - 4 a b = r^2 is not zero. It is log((y + r)/(y - r))/r."""
        if not a or not b:
            logarithms = [times(self.logarithm(y), 2), times(self.logarithm(a) + self.logarithm(b), -1)]
            return times(Collected.total(logarithms), y**-1)
        if not y:
            return times(self.root(a) * self.root(b), EXACT_PI / (a * b * 2))
        if r := self.plain_root(a, b, y):
            return times(self.logarithm(y + r) + times(self.logarithm(y - r), -1), r**-1)
        first, second = sorted((a, b), key=str)
        return Collected.atom(TwoLineAtom(first, second, y))

    def plain_root(self, a: Rational, b: Rational, y: Rational) -> Rational | None:
        """A rational r with r^2 = y^2 - 4 a b, if y + r and y - r are squared masses or are positive."""
        if not y - a - b:
            return b - a
        r = _rational_root(y**2 - a * b * 4)
        return r if r and self.signs.of(y + r) > 0 and self.signs.of(y - r) > 0 else None

    def box(self, y: Entries, regions: LeadingRegions, logarithms: int = 0) -> Collected:
        """The `BoxAtom`, without the entries that no region has, and with its lines in a fixed order."""

        def renumbered(lines: Sequence[int]) -> BoxAtom:
            new = {(i, j): pair(lines[i], lines[j]) for i, j in regions.powers}
            entries = tuple((new[place], y[place]) for place in sorted(new, key=new.__getitem__))
            vertices = frozenset(frozenset(map(new.__getitem__, vertex)) for vertex in regions.vertices)
            return BoxAtom(entries, vertices, {new[place]: v for place, v in regions.powers.items()}, logarithms)

        def key(atom: BoxAtom) -> tuple[Any, ...]:
            """A line at infinity stays the last."""
            return -sum(j == 3 and entry == 1 for (_, j), entry in atom.entries), str(atom.entries)

        return Collected.atom(min(map(renumbered, permutations(LINES)), key=key))

    def in_sympy(self, value: Collected) -> Any:
        """A sum of any atoms but boxes."""
        return sympy.Add(
            *(
                sympy.Mul(sympy_of(coefficient, self.symbols), *(self._written(atom) ** n for atom, n in atoms))
                for atoms, coefficient in value.terms.items()
            )
        )

    def _written(self, atom: Any) -> Any:
        if isinstance(atom, sympy.Expr):  # a function such as F(x) that holds no scale
            return atom.xreplace({symbol: self.symbols[symbol.name] for symbol in atom.free_symbols})
        if isinstance(atom, ElementaryAtom):
            return _ELEMENTARY[atom.name](self.in_sympy(atom.argument))
        if isinstance(atom, SquareRoot):
            return atom.root
        if isinstance(atom, LogarithmAtom):
            z = sympy_of(atom.argument, self.symbols)
            if z.is_Rational or (z.is_Symbol and z.is_positive) or atom.argument in self._ratios:
                return Ln(z)
            return Ln(z / SCALE) + sympy.log(SCALE)  # so that `tidy` takes z for a scale
        arguments = [sympy_of(value, self.symbols) for value in (atom.a + atom.b - atom.y, atom.a, atom.b)]
        return -2 * LogX(*arguments) / RootX(*arguments)


def _primes(number: fmpq) -> list[tuple[Any, int]]:
    """The factors of its modulus. A large one may be composite."""
    above, below = (abs(part).factor_smooth(20) for part in (number.p, number.q))
    return [*((p, int(power)) for p, power in above), *((p, -int(power)) for p, power in below)]


def _rational_root(square: Rational) -> Rational | None:
    """A root of either sign, if it is a rational function."""
    number, factors = factorised(square)
    if number < 0 or not (number.p * number.q).is_square() or any(power % 2 for _, power in factors):
        return None
    root = Rational.of(fmpq(number.p.isqrt(), number.q.isqrt()))
    for factor, power in factors:
        root *= factor ** (power // 2)
    return root
