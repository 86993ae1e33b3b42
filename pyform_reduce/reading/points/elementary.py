"""Elementary functions of exact numbers, on their principal branches.

Known relations are applied, so that sqrt(8) is 2 sqrt(2), cos(pi/2) is 0 and sin^2 + cos^2 is exactly 1.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial

from flint import acb, fmpq, fmpz

from ...algebra.rational import IMAGINARY_UNIT, ONE, ZERO, Rational
from .. import limits
from ..fault import brief
from ..meaning import scalars
from .irrational import IMAGINARY, PI, Irrational, Undefined, constant, constants_in, enclosure, named_constant, sign

_LARGEST_EXPONENT = 20_000  # of exp, which then has about as many digits as any number may
_FACTORED_BITS = 100  # from here on, only small primes are taken out of an integer
_SQUARED_COSINES = {0: fmpq(1), 2: fmpq(3, 4), 3: fmpq(1, 2), 4: fmpq(1, 4), 6: fmpq(0)}  # of n pi/12


@lru_cache(maxsize=1024)
def sqrt(x: Rational) -> Rational:
    """The principal root, as a product of the roots of primes and of irreducible polynomials in other constants."""
    if not x:
        return ZERO
    if sign(x) == -1:
        return IMAGINARY * sqrt(-x)
    if IMAGINARY_UNIT in x.variables or any(sign(named_constant(name)) is None for name in constants_in(x)):
        return constant("sqrt", acb.sqrt, x)
    root = ONE
    for polynomial, direction in ((x.numerator, 1), (x.denominator, -1)):
        content, irreducible = polynomial.factor()
        factors = _prime_powers(abs(fmpq(content)))
        for factor, exponent in irreducible:
            factors.append((absolute(Irrational(x.ring, factor)), int(exponent)))
        for base, exponent in factors:
            whole, half = divmod(exponent * direction, 2)
            root *= base**whole * constant("sqrt", acb.sqrt, base) ** half
    return root


def _prime_powers(x: fmpq) -> list[tuple[Rational, int]]:
    """The primes of a positive fraction, with their exponents. A large factor may be composite, but is no square."""
    found = []
    for integer, direction in ((x.p, 1), (x.q, -1)):
        factors = integer.factor() if integer.bit_length() < _FACTORED_BITS else integer.factor_smooth(16)
        for base, exponent in factors:
            while base.isqrt() ** 2 == base:
                base, exponent = base.isqrt(), 2 * exponent
            found.append((Rational.of(fmpq(base)), direction * int(exponent)))
    return found


def absolute(x: Rational) -> Rational:
    """|x|, which is sqrt(x x*) for a complex number."""
    direction = sign(x)
    return sqrt(x * conjugate(x)) if direction is None else x * direction


def conjugate(x: Rational) -> Rational:
    """The complex conjugate. It is a constant of its own if x holds a constant that is not real."""
    if any(sign(named_constant(name)) is None for name in constants_in(x)):
        return constant("conjg_", acb.conjugate, x)
    return x.substitute({IMAGINARY_UNIT: -IMAGINARY})


def log(x: Rational) -> Rational:
    """With log(-x) = log(x) + i pi for x > 0. That of a fraction is a sum of logarithms of primes."""
    if not x:
        raise Undefined("the logarithm of zero is infinite")
    if sign(x) == -1:
        return log(-x) + IMAGINARY * PI
    if x.constant is None:
        return _value("log", acb.log, x)
    return sum((constant("log", acb.log, base) * exponent for base, exponent in _prime_powers(x.constant)), ZERO)


def exp(x: Rational) -> Rational:
    """With exp(i a) = cos(a) + i sin(a) for real a. Raises Undefined if the value has too many digits."""
    if enclosure(x).abs_upper() > _LARGEST_EXPONENT:
        raise Undefined(f"the exponential of {brief(x)} has too many digits")
    angle = x * -IMAGINARY
    if x and sign(angle) is not None:
        return cos(angle) + IMAGINARY * sin(angle)
    return _value("exp", acb.exp, x)


def cos(x: Rational) -> Rational:
    """A root of a fraction at the multiples of pi/6 and pi/4, and else a constant, the same for x and -x."""
    if sign(x) is None:
        return (exp(IMAGINARY * x) + exp(-IMAGINARY * x)) / 2
    twelfths = (x * 12 / PI).constant
    if twelfths is not None and twelfths.q == 1:
        n = abs((int(twelfths.p) + 12) % 24 - 12)  # the angle from 0 to pi that has this cosine
        if n in _SQUARED_COSINES:
            return sqrt(Rational.of(_SQUARED_COSINES[n]))
        if 12 - n in _SQUARED_COSINES:
            return -sqrt(Rational.of(_SQUARED_COSINES[12 - n]))
    return _value("cos", acb.cos, absolute(x))


def sin(x: Rational) -> Rational:
    """For real x this is +-sqrt(1 - cos(x)^2), so that sin^2 + cos^2 is exactly 1."""
    if sign(x) is None:
        return (exp(-IMAGINARY * x) - exp(IMAGINARY * x)) * IMAGINARY / 2
    modulus = sqrt(1 - cos(x) ** 2)
    return -modulus if modulus and sign(constant("sin", acb.sin, x)) == -1 else modulus


def _value(head: str, function: Callable[[acb], acb], x: Rational) -> Rational:
    """An integer where it is one, as exp(0) is. Raises Undefined where the function is infinite."""
    argument = enclosure(x)
    if argument.is_exact() and (value := function(argument)).is_exact() and value.is_finite():
        whole = value.unique_fmpz()
        if whole is not None:
            return Rational.of(fmpq(whole))
    number = constant(head, function, x)
    enclosure(number)
    return number


def power(base: Rational, exponent: Rational) -> Rational:
    """The principal value, exp(exponent log(base))."""
    fraction = exponent.constant
    if not base:
        if not enclosure(exponent).real > 0:
            raise Undefined("division by zero" if exponent else "0^0 has no value")
        return ZERO
    if fraction is None:
        return exp(exponent * log(base))
    limits.require(abs(int(fraction.p)) // int(fraction.q), limits.DIGITS, "factors in a power")
    if fraction.q == 1:
        return scalars.power(base, int(fraction.p))
    if fraction.q in (2, 4, 8):
        return power(sqrt(base), exponent * 2)
    root = _whole_root(base, fraction.q)
    return exp(exponent * log(base)) if root is None else scalars.power(root, int(fraction.p))


def _whole_root(base: Rational, degree: fmpz) -> Rational | None:
    """The root of that degree, if both it and the base are fractions that are not negative."""
    x = base.constant
    if x is None or x < 0 or degree > limits.EXPONENT:
        return None
    root = fmpq(x.p.root(int(degree)), x.q.root(int(degree)))
    return Rational.of(root) if root ** int(degree) == x else None


def dilogarithm(x: Rational) -> Rational:
    """Li2(x) = -Int_0^x dt log(1-t)/t, with Li2(1) = pi^2/6."""
    return PI**2 / 6 if x == 1 else _value("li2_", lambda z: z.polylog(2), x)


_SPELLINGS: dict[str, Callable[[Rational], Rational]] = {
    "sqrt sqrt_ Sqrt": sqrt,
    "log ln ln_ Log": log,
    "exp Exp": exp,
    "sin sin_ Sin": sin,
    "cos cos_ Cos": cos,
    "tan tan_ Tan": lambda x: sin(x) / cos(x),
    "cot Cot": lambda x: cos(x) / sin(x),
    "sec Sec": lambda x: ONE / cos(x),
    "csc Csc": lambda x: ONE / sin(x),
    "sinh Sinh": lambda x: (exp(x) - ONE / exp(x)) / 2,
    "cosh Cosh": lambda x: (exp(x) + ONE / exp(x)) / 2,
    "tanh Tanh": lambda x: (exp(x) ** 2 - 1) / (exp(x) ** 2 + 1),
    "asin arcsin ArcSin": partial(_value, "asin", acb.asin),
    "acos arccos ArcCos": partial(_value, "acos", acb.acos),
    "atan arctan ArcTan": partial(_value, "atan", acb.atan),
    "asinh ArcSinh": partial(_value, "asinh", acb.asinh),
    "acosh ArcCosh": partial(_value, "acosh", acb.acosh),
    "atanh ArcTanh": partial(_value, "atanh", acb.atanh),
    "abs abs_ Abs": absolute,
    "conjg_ conjugate Conjugate": conjugate,
    "li2 li2_ Li2": dilogarithm,
}
FUNCTIONS = {head: function for heads, function in _SPELLINGS.items() for head in heads.split()}
"""The functions of one argument, under the names that FORM, Mathematica and SymPy have for them."""


def is_on_cut(head: str, x: Rational) -> bool:
    """Whether the value of a root, logarithm or dilogarithm depends on the side from which x is approached."""
    function = FUNCTIONS[head]
    if function is dilogarithm:
        return sign(1 - x) == -1
    return function in (sqrt, log) and sign(x) == -1
