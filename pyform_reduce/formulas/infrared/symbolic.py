"""An infrared formula as SymPy expressions in the named functions."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr, S

from ...algebra.arguments import invariant_pairs, line_count
from ...algebra.infrared import infrared_regions
from ...errors import InputError, SingularPointError
from ..functions import Dilog, Ln, LogX, RootX, exponential, kallen
from .catalogue import find_case, formula_of
from .terms import ENTRIES, DilogFactor, InfraredFormula, LogSum, WeightFactor

_ORDERS = (-2, -1, 0)


def symbolic_form(name: str, arguments: Sequence[Expr], mu2: Expr) -> dict[int, Expr] | None:
    """See `infrared_form`."""
    count = line_count(name)
    pairs = invariant_pairs(count)
    masses = [_simplified(mass) for mass in arguments[len(pairs) :]]
    invariants = [[S.Zero] * count for _ in range(count)]
    for (i, j), invariant in zip(pairs, arguments, strict=False):
        invariants[i][j] = invariants[j][i] = _simplified(invariant)
    vanishes = [[_is_zero(masses[i] + masses[j] - invariants[i][j]) for j in range(count)] for i in range(count)]
    if not infrared_regions(vanishes):
        return None
    if all(map(all, vanishes)):
        return dict.fromkeys(_ORDERS, S.Zero)
    label = f"{name}({', '.join(map(str, arguments))})"
    found = find_case(vanishes)
    if found is None:
        raise SingularPointError(f"{label} diverges like a power, so it has no closed form")
    case, lines = found
    entries = _Entries([masses[i] for i in lines], [[invariants[i][j] for j in lines] for i in lines], mu2, label)
    return _series(formula_of(case), entries)


class _Entries:
    """The ten entries of terms.py for one integral, whose lines are in the order of its formula."""

    def __init__(self, masses: list[Expr], invariants: list[list[Expr]], mu2: Expr, label: str) -> None:
        self.masses, self.invariants, self.mu2, self.label = masses, invariants, mu2, label

    def cayley(self, i: int, j: int) -> Expr:
        """Y_ij."""
        return _simplified(self.masses[i] + self.masses[j] - self.invariants[i][j])

    def is_threshold(self, i: int, j: int) -> bool:
        """Whether the entry is an x_ij."""
        return i != j and self.masses[i] != 0 and self.masses[j] != 0

    def logarithm(self, total: LogSum, scale: Expr = S.One) -> Expr:
        """The sum, with the squared scale `scale`. That drops out if the product has no dimension."""
        return sympy.Add(*(power * self._logarithm(i, j, scale) for (i, j), power in _powers(total)))

    def _logarithm(self, i: int, j: int, scale: Expr) -> Expr:
        if i == j:
            return Ln(self.masses[i] / scale) / 2
        if not self.is_threshold(i, j):
            return Ln(self.cayley(i, j) / scale)
        s, a, b = self.invariants[i][j], self.masses[i], self.masses[j]
        if s == 0:  # x is m_i/m_j or its inverse, and every formula is the same for both
            return self._logarithm(i, i, scale) - self._logarithm(j, j, scale)
        if a.is_positive and b.is_positive and _is_zero(kallen(s, a, b)):
            if self.cayley(i, j).is_positive:
                return S.Zero
            if self.cayley(i, j).is_negative:
                return sympy.I * sympy.pi
        return LogX(s, a, b)

    def denominators(self, formula: InfraredFormula) -> tuple[Expr, Expr]:
        """over (1 - gap), and what `over` is where that vanishes."""
        plain, root, masses = S.One, None, S.One
        for (i, j), power in _powers(formula.over):
            if self.is_threshold(i, j):
                s, a, b = self.invariants[i][j], self.masses[i], self.masses[j]
                root = S.Zero if _is_zero(kallen(s, a, b)) else b - a if s == 0 else RootX(s, a, b)
                masses = self.cayley(i, j) / 2
            elif i != j:
                plain *= self.cayley(i, j) ** power
            elif power % 2 == 0:  # an odd power is a part of the root
                plain *= self.masses[i] ** (power // 2)
        if root is not None:
            return plain * root, plain * masses
        if formula.gap is None:
            return plain, plain
        other = sympy.Mul(*(self.cayley(i, j) ** power for (i, j), power in _powers(formula.over + formula.gap)))
        return _simplified(plain - other), plain

    def factor(self, factor: WeightFactor) -> Expr:
        """The value of a factor of a term."""
        if isinstance(factor, LogSum):
            return self.logarithm(factor, self.mu2)
        if isinstance(factor, DilogFactor):
            return Dilog(self.logarithm(factor.logarithm))
        return sympy.pi**2

    def derivative(self, factor: WeightFactor, entry: int) -> Expr:
        """Its derivative by the logarithm of one entry."""
        if isinstance(factor, LogSum):
            return sympy.Integer(factor.powers[entry])
        if not isinstance(factor, DilogFactor) or not factor.logarithm.powers[entry]:
            return S.Zero
        logarithm = self.logarithm(factor.logarithm)
        denominator = exponential(-logarithm) - 1
        if not _is_zero(denominator):
            return factor.logarithm.powers[entry] * logarithm / denominator
        self.require_first_sheet(logarithm)
        return sympy.Integer(-factor.logarithm.powers[entry])

    def require_first_sheet(self, logarithm: Expr) -> None:
        """A logarithm of 1 must be 0. At +-2 pi i the lines pinch, and the integral is infinite."""
        if logarithm.is_number:
            if abs(complex(logarithm)) < 1:
                return
        elif sympy.expand_log(logarithm.replace(Ln, _without_positive_number), factor=True) == 0:
            return
        elif logarithm.has(Ln, LogX):
            raise InputError(
                f"{self.label} has a vanishing Cayley determinant, and whether it is finite depends on the signs of "
                "its arguments: give numbers to some symbols"
            )
        raise SingularPointError(f"{self.label} is on a Landau singularity, where it is infinite")


def _series(formula: InfraredFormula, entries: _Entries) -> dict[int, Expr]:
    denominator, over = entries.denominators(formula)
    parts: dict[int, list[Expr]] = {order: [] for order in _ORDERS}
    if formula.gap is None or denominator != 0:
        for coefficient, order, factors in formula.numerator.terms:
            parts[order].append(sympy.Mul(sympy.Rational(coefficient), *map(entries.factor, factors)))
    else:  # l'Hôpital's rule in the logarithm of one entry of the gap
        entries.require_first_sheet(entries.logarithm(formula.gap))
        entry = formula.entry_of_gap
        denominator = -formula.gap.powers[entry] * over
        for coefficient, order, factors in formula.numerator.terms:
            for k, factor in enumerate(factors):
                others = map(entries.factor, factors[:k] + factors[k + 1 :])
                parts[order].append(sympy.Mul(sympy.Rational(coefficient), entries.derivative(factor, entry), *others))
    series = {order: sympy.Add(*terms) / denominator for order, terms in parts.items()}
    if any(value.has(S.NaN, S.ComplexInfinity) for value in series.values()):
        raise SingularPointError(f"{entries.label} is on a singularity of its closed form: try `evaluate`")
    return series


def _powers(total: LogSum) -> list[tuple[tuple[int, int], int]]:
    return [(entry, power) for entry, power in zip(ENTRIES, total.powers, strict=True) if power]


def _without_positive_number(z: Expr) -> Expr:
    number, rest = sympy.factor_terms(z).as_coeff_Mul()
    return sympy.log(abs(number)) + Ln(sympy.expand(sympy.sign(number) * rest))


def _is_zero(expression: Expr) -> bool:
    if expression.is_Atom:
        return bool(expression.is_zero)
    if expression.is_number and expression.has(sympy.exp, sympy.Pow):  # roots that expand does not cancel
        return bool(abs(expression.evalf(5, maxn=300)) < sympy.Float("1e-250"))
    return bool(sympy.expand(sympy.together(expression).as_numer_denom()[0]) == 0)


def _simplified(expression: Expr) -> Expr:
    """The shorter of an expression and its expansion, so that a zero is seen."""
    if _is_zero(expression):
        return S.Zero
    return min(expression, sympy.expand(expression), key=sympy.count_ops)
