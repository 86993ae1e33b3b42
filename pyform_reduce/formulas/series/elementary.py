"""The series of elementary functions that a user's amplitude holds, such as sqrt(1 - 4 m^2/s) and log(1 + s).

They have their principal values, and no i0. With z = z_0 t^k (1 + delta), each is Taylor's series in delta.
"""

from __future__ import annotations

from collections.abc import Callable
from math import factorial

from flint import fmpq

from ...algebra.rational import IMAGINARY_UNIT, ONE
from ..collected import Collected
from .atoms import EXACT_PI, AtomForms, ElementaryAtom
from .truncated import (
    LOG_T,
    LazySeries,
    NoExpansionError,
    exact_series,
    power_series,
    primed_series,
    solution,
    times,
)

_DEPTHS = (0, 8, 32, 128, 400)  # of the search for the first term of an argument, in powers of t
_DERIVATIVES = {  # each list repeats
    "exp": [(1, "exp")],
    "sin": [(1, "sin"), (1, "cos"), (-1, "sin"), (-1, "cos")],
    "cos": [(1, "cos"), (-1, "sin"), (-1, "cos"), (1, "sin")],
}


class ElementarySeries:
    """Expands an `ElementaryAtom`. `series` expands its argument, and any other expression."""

    def __init__(self, series: Callable[[Collected], LazySeries], forms: AtomForms) -> None:
        self._series, self._forms = series, forms

    def of(self, atom: ElementaryAtom) -> LazySeries:
        """Raises NoExpansionError, which names the function."""
        z = atom.argument
        try:
            if atom.name in _DERIVATIVES:
                return self._entire(atom.name, z)
            methods = {"inverse": self._inverse, "sqrt": self._root, "log": self._logarithm, "li2": self._li2}
            return methods[atom.name](z)
        except _ArgumentError as error:
            shown = str(self._forms.in_sympy(Collected.atom(atom))).replace("**", "^")
            raise NoExpansionError(f"{shown} has no series, since its argument {error}") from None

    def _entire(self, name: str, z: Collected) -> LazySeries:
        """f(z_0 + delta) = sum f^(n)(z_0) delta^n/n!."""
        k, first = self._leading(z)
        if k < 0:
            raise _ArgumentError("grows without bound")
        z_0 = first if k == 0 else Collected.of(0)

        def coefficient(n: int) -> Collected:
            sign, derivative = _DERIVATIVES[name][n % len(_DERIVATIVES[name])]
            return times(self._forms.elementary(derivative, z_0), fmpq(sign, factorial(n)))

        return power_series(coefficient, self._series(z))

    def _inverse(self, z: Collected) -> LazySeries:
        """1/z = t^-k/z_0 sum (-delta)^n."""
        k, z_0 = self._leading(z)
        factor = exact_series({-k: self._forms.elementary("inverse", z_0)})
        return factor * power_series(lambda n: Collected.of((-1) ** n), self._normalised(z))

    def _root(self, z: Collected) -> LazySeries:
        """sqrt(z) = sqrt(z_0) t^(k/2) sum binomial(1/2, n) delta^n."""
        k, z_0 = self._leading_on_one_side(z)
        if k % 2:
            raise _ArgumentError("has roots that are nested too deeply")

        def binomial(n: int) -> Collected:
            return Collected.of(fmpq(factorial(2 * n), factorial(n) ** 2 * (-4) ** n) / (1 - 2 * n))

        return exact_series({k // 2: self._forms.elementary("sqrt", z_0)}) * power_series(binomial, self._normalised(z))

    def _logarithm(self, z: Collected) -> LazySeries:
        """log(z) = log(z_0) + k log(t) - sum (-delta)^n/n."""
        k, z_0 = self._leading_on_one_side(z)
        first = self._forms.elementary("log", z_0) + times(Collected.atom(LOG_T), k)
        return power_series(lambda n: Collected.of(fmpq(-((-1) ** n), n)) if n else first, self._normalised(z))

    def _li2(self, z: Collected) -> LazySeries:
        """From f' = -log(1 - z) z'/z. For large z it starts with -pi^2/6 - log(-z)^2/2."""
        k, z_0 = self._leading(z)
        if k < 0:
            square = self._forms.elementary("log", times(z_0, -1)) ** 2
            constant = Collected.of(-(EXACT_PI**2) / 6) + times(square, fmpq(-1, 2))
        else:
            constant = self._forms.elementary("li2", z_0) if k == 0 else Collected.of(0)
        logarithm = self._logarithm(Collected.of(1) + times(z, -1))
        source = logarithm * primed_series(self._series(times(z, -1))) * self._inverse(z)
        return solution(ONE, fmpq(0), source, constant)

    def _normalised(self, z: Collected) -> LazySeries:
        """1 + delta."""
        k, z_0 = self._leading(z)
        return self._series(z) * exact_series({-k: self._forms.elementary("inverse", z_0)})

    def _leading(self, z: Collected) -> tuple[int, Collected]:
        """k and z_0. A sum of functions may be zero although its terms do not cancel, as sin^2 + cos^2 - 1 is."""
        series = self._series(z)
        for depth in _DEPTHS:
            for k, z_0 in sorted(series.through(series.lowest + depth).items()):
                if LOG_T in z_0.atoms:
                    raise _ArgumentError("starts with a logarithm of the scale")
                if len(z_0.terms) == 1 or not self._forms.in_sympy(z_0).equals(0):
                    return k, z_0
        raise _ArgumentError("may be zero")

    def _leading_on_one_side(self, z: Collected) -> tuple[int, Collected]:
        """If z_0 is negative, the smallest imaginary part of delta would choose the side of the cut."""
        k, z_0 = self._leading(z)
        if not self._is_positive(z_0) and not self._is_real(z):
            raise _ArgumentError("may come to the cut from either side")
        return k, z_0

    def _is_positive(self, z_0: Collected) -> bool:
        if z_0.rational is not None:
            return self._forms.signs.of(z_0.rational) > 0
        return bool(self._forms.in_sympy(z_0).is_positive)

    def _is_real(self, z: Collected) -> bool:
        """Near the limit. Roots and logarithms are atoms of other kinds only if their arguments are positive."""
        if any(IMAGINARY_UNIT in coefficient.variables for coefficient in z.terms.values()):
            return False
        for atom in z.atoms:
            if not isinstance(atom, ElementaryAtom):
                continue
            if atom.name == "li2" or not self._is_real(atom.argument):
                return False
            if atom.name in ("sqrt", "log") and not self._is_positive(self._leading(atom.argument)[1]):
                return False
        return True


class _ArgumentError(Exception):
    """What the argument does, so that the function has no series."""
