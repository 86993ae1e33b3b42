"""Logarithms taken apart into those of single scales, where they cancel, and put together again as ratios.

A mass may get a width later, so it is only known to have a positive real part. log(z/m^2 - i0) = log(z - i0) - log(m^2)
then holds if z has no positive imaginary part. That is so for whatever a closed form divides by mu2, and for m^2 - s.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy
from flint import fmpq

from ..algebra.rational import IMAGINARY_UNIT, Rational
from ..core.layer_text import PI
from .collected import Collected
from .functions import Ln
from .symbols import SCALE

_TERM = 3  # the cost of a term, in terms of its coefficient
_BARE = 1000  # the cost of the logarithm of a quantity that has a dimension
_I_PI = Collected.of(Rational.variable(IMAGINARY_UNIT) * Rational.variable(PI))


@dataclass(frozen=True)
class ScaleLogarithm:
    """log(scale - i0), of a squared mass, of mu2, or of what was left when these were taken out."""

    scale: Any


class LogarithmScales:
    """Takes logarithms apart, and remembers which scales have the dimension of a squared mass."""

    def __init__(self) -> None:
        self._dimensionful: set[Any] = set()

    def apart(self, logarithm: Any) -> Collected:
        """`log` or `Ln` as a sum of `ScaleLogarithm`. It stays whole if that may be wrong on some side of a cut."""
        powers, rest = _positive_part(logarithm.args[0])
        sign = 1
        if isinstance(logarithm, sympy.log) and _is_divisor(rest, powers):  # log(1/z) = -log(z - i0)
            sign, rest, powers = -1, 1 / rest, {scale: -power for scale, power in powers.items()}
        has_side = isinstance(logarithm, Ln) or sign < 0 or rest.is_positive or rest.is_real is False
        if powers.get(SCALE) == -1 and not rest.is_Rational and not _is_below_axis(rest):  # as in m^2 (xi - 1)/mu2
            rest *= sympy.Mul(*(scale**power for scale, power in powers.items() if scale != SCALE))
            powers = {SCALE: -sympy.S.One}
        dimension = -sum(powers.values())
        is_physical = powers == {SCALE: -1} or (dimension in (0, 1) and _is_below_axis(rest))
        is_alone = not powers and not rest.is_negative
        if not has_side or not ((rest.is_Rational and rest > 0) or is_physical or is_alone):
            return Collected.atom(logarithm)
        self._dimensionful.update(powers, [rest] if dimension == 1 else [])
        if rest != 1:
            powers[rest] = sympy.S.One
        return Collected.total(
            Collected.atom(ScaleLogarithm(scale)) * Collected.of(fmpq(sign * power.p, power.q))
            for scale, power in powers.items()
        )

    def together(self, collected: Collected) -> Collected:
        """With each scale divided by one of them: that which makes the expression shortest."""
        scales = sorted((atom.scale for atom in collected.atoms if isinstance(atom, ScaleLogarithm)), key=_preference)
        if not scales:
            return collected
        known = [scale for scale in scales if scale in self._dimensionful]
        possible = [
            scale for scale in scales if scale in self._dimensionful or (not scale.is_number and _is_below_axis(scale))
        ]
        forms = [_as_ratios(collected, scales, known, reference) for reference in known or [None]]
        if possible != known and min(cost for cost, _ in forms) >= _BARE:
            forms += [_as_ratios(collected, scales, possible, reference) for reference in possible]
        return min(forms, key=lambda form: form[0])[1]


def _positive_part(argument: Any) -> tuple[dict[Any, Any], Any]:
    """The powers of mu2 and of squared masses in a product, and the rest of it."""
    powers, rest = {}, []
    for factor in sympy.Mul.make_args(sympy.factor_terms(sympy.together(argument))):
        base, power = factor.as_base_exp()
        if base.is_Symbol and base.is_positive and power.is_Rational:
            scale, power = (base, power) if base == SCALE else (base**2, power / 2)
            powers[scale] = power
        else:
            rest.append(factor)
    return powers, sympy.Mul(*rest)


def _is_divisor(rest: Any, powers: dict[Any, Any]) -> bool:
    """Whether the rest stands below the masses, as s does in -mu2/s and 9 in mu2/9."""
    if rest.is_Rational:
        return bool(sum(powers.values()) > 0 if sum(powers.values()) else rest < 1)
    return bool(sympy.numer(rest).is_Rational)


def _is_below_axis(rest: Any) -> bool:
    """Whether it is a sum of squared masses and at most one term of another kind, as m^2 - s is."""
    others = [term for term in sympy.Add.make_args(rest) if not term.is_positive]
    if len(others) > 1 or not sympy.denom(rest).is_Rational or rest.atoms(sympy.Function) or rest.has(sympy.I):
        return False
    return not any(term.is_negative or (_has_width(term) and term.could_extract_minus_sign()) for term in others)


def _has_width(term: Any) -> bool:
    """Whether it holds a symbol that is part of a squared mass: `symbols_of` declares those as complex."""
    return any(symbol.is_complex for symbol in term.free_symbols)


def _preference(scale: Any) -> tuple[Any, ...]:
    """Of equally good references, a mass comes before mu2, and that before the rest. M comes before m."""
    return not scale.is_positive, scale == SCALE, sympy.count_ops(scale), str(scale)


def _as_ratios(collected: Collected, scales: list[Any], divided: list[Any], reference: Any) -> tuple[int, Collected]:
    """The cost and the form with log(scale) = log(scale/reference) + log(reference), for each of the divided scales."""
    bare = ScaleLogarithm(reference)
    values = {ScaleLogarithm(scale): _signed(Ln(scale)) for scale in scales if scale not in divided}
    for scale in divided:
        if scale != reference:
            values[ScaleLogarithm(scale)] = _ratio(scale, reference) + Collected.atom(bare)
    form = collected.replaced(values)
    cost = form.size + _TERM * len(form.terms) + sum(2 for atom in form.atoms if getattr(atom, "is_Add", False))
    if reference is not None and not reference.is_positive:
        cost += _TERM
    if bare in form.atoms:
        return cost + _BARE, form.replaced({bare: _signed(Ln(reference))})
    return cost, form


def _ratio(scale: Any, reference: Any) -> Collected:
    """log(scale/reference). mu2 stands above a mass, and below anything else."""
    if scale == SCALE and reference.is_positive:
        return _signed(sympy.log(SCALE / reference))
    if reference == SCALE and scale.is_positive:
        return _signed(-sympy.log(SCALE / scale))
    if reference.is_positive:
        return _signed(Ln(scale / reference))
    if scale.is_positive:
        return _signed(-Ln(reference / scale))
    return Collected.atom(Ln(scale) - Ln(reference))


def _signed(logarithm: Any) -> Collected:
    """What SymPy has made of a logarithm: it may be zero, have a number in front, or be log(-z) - i pi."""
    parts = []
    for function, number in logarithm.as_coefficients_dict().items():
        atom = _I_PI if function == sympy.I * sympy.pi else Collected.atom(function)
        parts.append(atom * Collected.of(fmpq(number.p, number.q)))
    return Collected.total(parts) if logarithm != 0 else Collected.of(0)
