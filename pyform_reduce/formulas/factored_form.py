"""A collected expression in SymPy: coefficients are factored, and what terms have in common stands once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import sympy
from flint import fmpq_mpoly

from ..algebra.rational import IMAGINARY_UNIT, Rational
from ..core.layer_text import PI
from .collected import AtomPowers, Collected, SquareRoot
from .symbols import sympy_of

_I = Rational.variable(IMAGINARY_UNIT)


@dataclass(frozen=True)
class _Product:
    """number * (irreducible polynomials to their powers) * functions."""

    number: Any
    powers: Mapping[Any, int]
    functions: Any


def factored_form(collected: Collected, symbols: Mapping[str, Any]) -> Any:
    """The common factor times a sum, in which functions whose coefficients differ only by a number share one."""
    alike: dict[frozenset[tuple[Any, int]], list[_Product]] = {}
    for atoms, coefficient in collected.terms.items():
        for constant, part in _by_constants(coefficient):
            product = _product(part, atoms, constant, symbols)
            alike.setdefault(frozenset(product.powers.items()), []).append(product)
    if not alike:
        return sympy.S.Zero
    if len(alike) == 1:
        return _written(_with_common_factor(*alike.values()))
    groups = []
    for products in alike.values():
        groups += [_with_common_factor(products)] if products[0].powers else products
    return _written(_with_common_factor(groups))


def _by_constants(coefficient: Rational) -> list[tuple[Any, Rational]]:
    """The parts with each power of pi, and apart from them those with i pi: as pi^2/6 - 8 is written."""
    ring, numerator = coefficient.ring, coefficient.numerator
    if PI not in coefficient.variables:
        return [(sympy.S.One, coefficient)]
    place = ring.names.index(PI)
    parts: dict[int, dict[tuple[int, ...], Any]] = {}
    for exponents, number in numerator.terms():
        parts.setdefault(int(exponents[place]), {})[(*exponents[:place], 0, *exponents[place + 1 :])] = number
    found = []
    for power, terms in parts.items():
        part, constant = Rational(ring, ring.context.from_dict(terms), coefficient.denominator), sympy.pi**power
        if power and IMAGINARY_UNIT in part.variables and IMAGINARY_UNIT not in (real := -part * _I).variables:
            part, constant = real, sympy.I * constant
        found.append((constant, part))
    return found


def _product(coefficient: Rational, atoms: AtomPowers, constant: Any, symbols: Mapping[str, Any]) -> _Product:
    """A root goes into the denominator if that takes its square from there."""
    functions, powers = [constant], {}
    for atom, power in atoms:
        if not isinstance(atom, SquareRoot):
            functions.append(atom**power)
        elif _divides(atom.square, coefficient):
            coefficient *= atom.square
            powers[atom.root] = -1
        else:
            powers[atom.root] = 1
    number, function = sympy.Mul(*functions).as_coeff_Mul()
    for polynomial, sign in ((coefficient.numerator, 1), (coefficient.denominator, -1)):
        content, factors = polynomial.factor()
        number *= sympy.Rational(int(content.p), int(content.q)) ** sign
        for factor, power in _with_conjugates_joined(factors):
            powers[sympy_of(Rational(coefficient.ring, factor), symbols)] = sign * power
    return _Product(number, powers, function)


def _with_conjugates_joined(factors: list[tuple[fmpq_mpoly, Any]]) -> list[tuple[fmpq_mpoly, int]]:
    """M^2 - m^2 for (M - m) (M + m), and likewise Källén's function."""
    powers, joined = [int(power) for _, power in factors], []
    for (i, (first, _)), (j, (second, _)) in combinations(enumerate(factors), 2):
        shared = min(powers[i], powers[j])
        if shared and _are_conjugate(first, second):
            joined.append((first * second, shared))
            powers[i], powers[j] = powers[i] - shared, powers[j] - shared
    return [*joined, *((factor, power) for (factor, _), power in zip(factors, powers, strict=True) if power)]


def _are_conjugate(first: fmpq_mpoly, second: fmpq_mpoly) -> bool:
    """Whether they differ in the sign of one term."""
    halves = sorted([len(first - second), len(first + second)])
    return len(first) == len(second) == sum(halves) and halves[0] == 1 and len(first * second) < 2 * len(first)


def _divides(square: Rational, coefficient: Rational) -> bool:
    """Whether the square is a factor of the denominator."""
    degree = square.numerator.total_degree()
    return bool(
        0 < degree == coefficient.denominator.total_degree() - (coefficient * square).denominator.total_degree()
    )


def _with_common_factor(products: list[_Product]) -> _Product:
    """The sum as one product. A factor is common if all have it above, or all have one power of it below."""
    if len(products) == 1:
        return products[0]
    common = {}
    for factor in products[0].powers:
        powers = [product.powers.get(factor, 0) for product in products]
        if min(powers) > 0 or min(powers) == max(powers):
            common[factor] = min(powers, key=abs)
    numbers = [product.number for product in products]
    sizes = [abs(number) for number in numbers]
    number = max(sizes, key=lambda size: (sizes.count(size), -size.q, -size.p))  # the most frequent, and simplest
    if not common:  # a number alone would only add brackets
        number = sympy.S.One
    elif all(n < 0 for n in numbers):
        number = -number
    terms = []
    for product in products:
        rest = {factor: power - common.get(factor, 0) for factor, power in product.powers.items()}
        terms.append(_written(_Product(product.number / number, rest, product.functions)))
    return _Product(number, common, sympy.Add(*terms))


def _written(product: _Product) -> Any:
    """SymPy would multiply a number into a lone sum."""
    rest = sympy.Mul(*(factor**power for factor, power in product.powers.items()), product.functions)
    if rest.is_Add and abs(product.number) != 1:
        return sympy.Mul(product.number, rest, evaluate=False)
    return product.number * rest
