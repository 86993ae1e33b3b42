"""The SymPy functions `Ln`, `Dilog`, `LogX` and `RootX`. docs/functions.md has their definitions side by side."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar

import mpmath
import sympy
from sympy import Expr, I, S, log, pi, sqrt

from . import values


class _NamedFunction(sympy.Function):  # type: ignore[misc]
    """What the four share: numbers from `values`, and one explicit form for both rewrites."""

    _value: ClassVar[Callable[..., Any]]

    def _explicit(self) -> Expr:
        raise NotImplementedError

    def _eval_rewrite_as_log(self, *arguments: Expr, **hints: Any) -> Expr:
        rewritten = self.func(*(argument.rewrite(log) for argument in arguments))
        return rewritten._explicit() if isinstance(rewritten, _NamedFunction) else rewritten

    _eval_rewrite_as_polylog = _eval_rewrite_as_log

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        working = 2 * prec + 20  # next to a branch point half of the digits are lost
        try:
            numbers = [argument._to_mpmath(working, allow_ints=False) for argument in self.args]
        except ValueError:
            return None
        with mpmath.workprec(working):
            value = type(self)._value(mpmath.mp, *numbers)
        return Expr._from_mpmath(value, prec)

    def _eval_nseries(self, x: Expr, n: int, logx: Expr | None, cdir: int = 0) -> Expr:
        """Taylor's series at a regular point. SymPy's default would also return one at a branch point."""
        terms, derivative = [], self
        for order in range(max(n, 1)):
            at_zero = derivative.subs(x, 0)
            if at_zero.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
                raise sympy.PoleError(f"{self} is not known to be regular at {x} = 0: use formula(..., series=...)")
            terms.append(at_zero * x**order / sympy.factorial(order))
            derivative = derivative.diff(x)
        return sympy.Add(*terms) + sympy.Order(x ** max(n, 1), x)


class Ln(_NamedFunction):
    """log(z - i0): the principal logarithm, but log|z| - i pi for negative z.

    Examples
    --------
    >>> Ln(-2)
    log(2) - I*pi
    """

    nargs = 1
    _value = staticmethod(values.ln)
    _imp_ = staticmethod(values.for_lambdify(values.ln))

    @classmethod
    def eval(cls, z: Expr) -> Expr | None:
        """The plain logarithm, where it is known on which side of the cut z lies."""
        if z.is_extended_negative:
            return log(-z) - I * pi
        if z.is_extended_nonnegative or z.is_extended_real is False:
            return log(z)
        return None

    def fdiff(self, argindex: int = 1) -> Expr:
        """1/z."""
        return 1 / self.args[0]

    def _explicit(self) -> Expr:
        return -log(1 / self.args[0])

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return _applied(r"\ln", exp, printer._print(self.args[0]) + " - i0")


class Dilog(_NamedFunction):
    """Li2(1 - x) as a function of l = log x, which tells it the sheet.

    So `Dilog(Ln(-t) - Ln(-s))` is Li2(1 - t/s) for all signs of s + i0 and t + i0. It is analytic in l but for two cuts
    on the imaginary axis, beyond +-2 pi i, where it takes the value from Re l < 0. This is the continuation of
    Beenakker and Denner, Nucl. Phys. B338 (1990) 349.

    Examples
    --------
    >>> Dilog(Ln(2))
    -pi**2/12
    """

    nargs = 1
    _value = staticmethod(values.dilog)
    _imp_ = staticmethod(values.for_lambdify(values.dilog))

    @classmethod
    def eval(cls, logarithm: Expr) -> Expr | None:
        """The values at x = 1, 2, 1/2 and -1."""
        if logarithm.has(S.NaN, S.ComplexInfinity):
            return S.NaN
        if not logarithm.is_number:
            return None
        x = exponential(logarithm)
        if x == 1:
            return S.Zero if abs(complex(logarithm)) < 1 else S.ComplexInfinity
        if x == -1:
            return pi**2 / 4 - logarithm * log(2)
        if logarithm == log(2):
            return -(pi**2) / 12
        if logarithm == -log(2):
            return pi**2 / 12 - log(2) ** 2 / 2
        return None

    def fdiff(self, argindex: int = 1) -> Expr:
        """l x/(1 - x)."""
        logarithm = self.args[0]
        return logarithm / (exponential(-logarithm) - 1)

    def _explicit(self) -> Expr:
        logarithm = self.args[0]
        x = exponential(logarithm)
        above, below = _logarithm_counts(logarithm)
        if above <= 1 and below == 0:
            return sympy.polylog(2, 1 - x, evaluate=False)
        if above + below < 2 or (above + below == 2 and above > 0):  # -2 pi < Im l <= 2 pi
            return _next_sheet(x, logarithm)
        inverted = -_next_sheet(1 / x, -logarithm) - logarithm**2 / 2
        return sympy.Piecewise((_next_sheet(x, logarithm), sympy.Abs(x, evaluate=False) <= 1), (inverted, True))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        """As Li2 of a ratio of factors with their i0, if it is one."""
        above: list[str] = []
        below: list[str] = []
        for term in sympy.Add.make_args(self.args[0]):
            power, function = term.as_coeff_Mul()
            if isinstance(function, LogX):
                factor = _applied("x", None, ", ".join(map(printer._print, function.args)))
            elif isinstance(function, Ln):
                factor = rf"\left({printer._print(function.args[0])} - i0\right)"
            elif isinstance(function, log):
                factor = printer.parenthesize(function.args[0], sympy.printing.precedence.PRECEDENCE["Pow"], True)
            else:
                factor = f"{{e^{{{printer._print(function)}}}}}"
            factor += "" if abs(power) == 1 else f"^{{{abs(power)}}}"
            (above if power > 0 else below).append(factor)
        ratio = r" \, ".join(sorted(above)) or "1"
        if below:
            ratio = r"\frac{" + ratio + "}{" + r" \, ".join(sorted(below)) + "}"
        return _applied(r"\mathcal{L}\mathrm{i}_2", exp, f"1 - {ratio}")


class _ThresholdFunction(_NamedFunction):
    """A function of an invariant s and two squared masses a and b, symmetric in these."""

    nargs = 3

    @classmethod
    def eval(cls, s: Expr, a: Expr, b: Expr) -> Expr | None:
        """The explicit form where the region is known, and otherwise the masses in a fixed order."""
        if a.is_zero or b.is_zero:
            return cls._massless(s, a, b)
        if s.is_zero and a == b:
            return S.Zero
        if a.is_positive and b.is_positive and s.is_real:
            y, square = a + b - s, kallen(s, a, b)
            if square.is_nonpositive:
                return cls._between_thresholds(y, sqrt(-square), sqrt(a) * sqrt(b))
            if (square.is_positive or s.is_negative) and (y.is_positive or y.is_negative):
                return cls._outside_thresholds(y, sqrt(square), sqrt(a) * sqrt(b))
        if sympy.default_sort_key(b) < sympy.default_sort_key(a):
            return cls(s, b, a)
        return None


class RootX(_ThresholdFunction):
    """The root of Källén's function that belongs to `LogX`: sqrt(a b) (1/x - x).

    For real masses it is positive below both thresholds, -i times a positive number between them, and negative above.
    For equal masses it is -s beta. Its square simplifies.

    Examples
    --------
    >>> RootX(5, 1, 1)
    -sqrt(5)
    """

    _value = staticmethod(values.root_x)
    _imp_ = staticmethod(values.for_lambdify(values.root_x))

    @staticmethod
    def _massless(s: Expr, a: Expr, b: Expr) -> Expr:
        return a + b - s

    @staticmethod
    def _between_thresholds(y: Expr, modulus: Expr, masses: Expr) -> Expr:
        return -I * modulus

    @staticmethod
    def _outside_thresholds(y: Expr, modulus: Expr, masses: Expr) -> Expr:
        return modulus if y.is_positive else -modulus

    def fdiff(self, argindex: int = 1) -> Expr:
        """From its square."""
        return (2 * self.args[argindex - 1] - sum(self.args)) / self

    def _eval_power(self, exponent: Expr) -> Expr | None:
        if exponent.is_Integer and abs(exponent) > 1:
            return kallen(*self.args) ** (exponent // 2) * self ** (exponent % 2)
        return None

    def _explicit(self) -> Expr:
        s, a, b = self.args
        if a == b:
            return -sqrt(s - 4 * a) * sqrt(s)
        if a.is_positive and b.is_positive:
            return -sqrt(s - (sqrt(a) + sqrt(b)) ** 2) * sqrt(s - (sqrt(a) - sqrt(b)) ** 2)
        masses = sqrt(a * b)
        return -masses * sqrt((s - a - b) / masses - 2) * sqrt((s - a - b) / masses + 2)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = _applied(r"\lambda^{1/2}", None, ", ".join(map(printer._print, self.args)))
        return text if exp is None else rf"\left[{text}\right]^{{{exp}}}"


class LogX(_ThresholdFunction):
    """The threshold logarithm log x of an invariant s and squared masses a and b.

    x is the solution of x + 1/x = (a + b - s - i0)/sqrt(a b) with |x| <= 1. For equal masses it is
    (beta - 1)/(beta + 1), with beta = sqrt(1 - 4 a/s). Package-X's DiscB is -RootX LogX/s.

    Examples
    --------
    >>> LogX(1, 1, 1)
    I*pi/3
    """

    _value = staticmethod(values.log_x)
    _imp_ = staticmethod(values.for_lambdify(values.log_x))

    @staticmethod
    def _massless(s: Expr, a: Expr, b: Expr) -> Expr:
        return S.ComplexInfinity

    @staticmethod
    def _between_thresholds(y: Expr, modulus: Expr, masses: Expr) -> Expr:
        return I * sympy.acos(y / (2 * masses))

    @staticmethod
    def _outside_thresholds(y: Expr, modulus: Expr, masses: Expr) -> Expr:
        if y.is_positive:
            return -log((modulus + y) / (2 * masses))
        return I * pi - log((modulus - y) / (2 * masses))

    def fdiff(self, argindex: int = 1) -> Expr:
        """1/RootX for s, and (b - a - s)/(2 a RootX) for a."""
        s, a, b = self.args
        numerators = {1: S.One, 2: (b - a - s) / (2 * a), 3: (a - b - s) / (2 * b)}
        return numerators[argindex] / RootX(s, a, b)

    def _explicit(self) -> Expr:
        s, a, b = self.args
        half_sum = (a + b - s + RootX(s, a, b).rewrite(log)) / 2
        if _is_squared_mass(a) and _is_squared_mass(b):
            return log(sqrt(a) * sqrt(b) / half_sum)
        if a == b:
            return log(1 / half_sum) - log(1 / a)
        masses = a * sqrt(1 / a) * b * sqrt(1 / b)  # sqrt(a - i0) sqrt(b - i0)
        side = masses / sqrt(a * b)  # -1 if both are negative, where a negative x lies below the cut
        return side * log((masses / half_sum) ** side)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        name = r"\ln" if exp is None else rf"\ln^{{{exp}}}"
        return _applied(f"{name} x", None, ", ".join(map(printer._print, self.args)))


def kallen(s: Expr, a: Expr, b: Expr) -> Expr:
    """Källén's function (s - a - b)^2 - 4 a b, the square of `RootX`."""
    if a == b:
        return s * (s - 4 * a)
    if s in (a, b):
        return kallen(a + b - s, s, s)
    return (s - a - b) ** 2 - 4 * a * b


def exponential(logarithm: Expr) -> Expr:
    """exp of a sum of logarithms, with exp(n Ln(z)) = z^n for whole n. It is the x of `Dilog`."""
    factors = []
    for term in sympy.Add.make_args(logarithm):
        power, function = term.as_coeff_Mul()
        is_power = isinstance(function, Ln) and power.is_Integer
        factors.append(function.args[0] ** power if is_power else sympy.exp(term))
    return sympy.Mul(*factors)


def _is_squared_mass(z: Expr) -> bool:
    """Whether z is positive or the square of a symbol, so that it does not lie on the negative axis."""
    return bool(z.is_positive or (z.is_Pow and z.exp == 2 and z.base.is_Symbol))


def _next_sheet(x: Expr, logarithm: Expr) -> Expr:
    """`Dilog` for |x| <= 1, and for any x if -2 pi < Im l <= 2 pi."""
    return sympy.polylog(2, 1 - x, evaluate=False) + (log(x) - logarithm) * log(1 - x)


def _logarithm_counts(logarithm: Expr) -> tuple[Expr, Expr]:
    """How many principal logarithms that may be complex a sum adds and subtracts. These bound its imaginary part."""
    added = subtracted = S.Zero
    for term in sympy.Add.make_args(sympy.expand_mul(logarithm, deep=False)):
        count, function = term.as_coeff_Mul()
        if function.is_real:
            continue
        if not isinstance(function, log):
            return S.Infinity, S.Infinity
        added, subtracted = added + max(count, 0), subtracted + max(-count, 0)
    return added, subtracted


def _applied(name: str, exponent: str | None, arguments: str) -> str:
    power = "" if exponent is None else f"^{{{exponent}}}"
    return rf"{name}{power}{{\left({arguments} \right)}}"
