"""The finite C0 and D0 that stay in a formula. `evalf` and `lambdify` get their values as `evaluate` does."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import mpmath
import sympy
from flint import arb, fmpq

from ...errors import InputError, SingularPointError
from ...numerics.exact import Complex
from ...numerics.integrals.masters import scalar_integrals
from ...numerics.integrals.sector import FlowSectors, cayley_at_point, infrared_regions_at
from ...reading.points.irrational import PRECISION

_ATTEMPTS = 5  # each with twice the bits


def _for_lambdify(name: str) -> Callable[..., Any]:
    """The integral for mpmath's numbers, Python's, or NumPy's arrays."""

    def in_floats(*arguments: Any) -> complex:
        return complex(_value(name, tuple(_fraction(mpmath.mpc(complex(number))) for number in arguments), 53))

    def implementation(*arguments: Any) -> Any:
        if any(getattr(argument, "ndim", 0) for argument in arguments):
            import numpy

            return numpy.vectorize(in_floats, otypes=[complex])(*arguments)
        if mpmath.mp.prec > 53 or any(isinstance(argument, mpmath.mpf | mpmath.mpc) for argument in arguments):
            return _value(name, tuple(_fraction(mpmath.mpmathify(number)) for number in arguments), mpmath.mp.prec)
        return in_floats(*arguments)

    return implementation


class _FiniteIntegral(sympy.Function):  # type: ignore[misc]
    """The order ep^0 of an integral that has no pole. Its arguments are in LoopTools' order."""

    def _eval_evalf(self, prec: int) -> Any:
        if not self.is_number:
            return None
        arguments = tuple(_exact(argument, 2 * prec + 20) for argument in self.args)
        return sympy.Expr._from_mpmath(_value(type(self).__name__, arguments, prec), prec)

    def _eval_nseries(self, x: Any, n: int, logx: Any, cdir: int = 0) -> Any:
        raise sympy.PoleError(f"{self} may have no Taylor series in {x}: use formula(..., series=...)")


class C0(_FiniteIntegral):
    """A finite triangle with no light-like leg."""

    nargs = 6
    _imp_ = staticmethod(_for_lambdify("C0"))


class D0(_FiniteIntegral):
    """A finite box."""

    nargs = 10
    _imp_ = staticmethod(_for_lambdify("D0"))


def _exact(number: Any, bits: int) -> Complex:
    """A rational number stays exact, so that a point on a threshold or on shell is seen as such."""
    real, imaginary = number.as_real_imag()
    if real.is_Rational and imaginary.is_Rational:
        return fmpq(real.p, real.q), fmpq(imaginary.p, imaginary.q)
    return _fraction(number._to_mpmath(bits, allow_ints=False))


def _fraction(number: Any) -> Complex:
    """The exact value of one of mpmath's numbers."""
    if not mpmath.isfinite(number):
        raise InputError(f"an argument of a loop integral is {number}")
    real, imaginary = (fmpq(*map(int, mpmath.libmp.to_rational(part._mpf_))) for part in (number.real, number.imag))
    return real, imaginary


@lru_cache(maxsize=256)
def _value(name: str, arguments: Sequence[Complex], bits: int) -> Any:
    """The integral with a relative error below 2^-bits, as one of mpmath's numbers."""
    y = cayley_at_point(3 if name == "C0" else 4, arguments)
    if any(imaginary > 0 for row in y for _, imaginary in row):
        raise InputError(f"{name} is not on the physical sheet here: a squared mass needs Im m^2 <= 0")
    if infrared_regions_at(y):
        raise SingularPointError(f"{name} has an infrared pole at this point: give these values to `formula` itself")
    sector = FlowSectors().of(y)
    if sector.is_pinched:
        raise SingularPointError(f"{name} is infinite at this point, which lies on a Landau singularity")
    for attempt in range(_ATTEMPTS):
        with PRECISION:
            found = scalar_integrals([sector], fmpq(1), 0, (bits + 16) << attempt)
            if sector in found and found[sector][0].rel_accuracy_bits() >= bits:
                value = found[sector][0]
                return mpmath.mp.make_mpc((_mantissa_and_exponent(value.real), _mantissa_and_exponent(value.imag)))
    raise SingularPointError(f"{name} cannot be told from zero or infinity at this point")


def _mantissa_and_exponent(part: arb) -> Any:
    """A part that is zero within its error is zero."""
    mantissa, exponent = (0, 0) if part.contains(0) else part.mid().man_exp()
    return mpmath.libmp.from_man_exp(int(mantissa), int(exponent))
