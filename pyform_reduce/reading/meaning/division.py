"""What can divide: scalars, propagators, roots of numbers, and a denominator typed out, as in 1/(q^2-m^2)."""

from __future__ import annotations

from typing import NamedTuple

from ...algebra.rational import ONE, ZERO, Rational
from ...algebra.vector import Vector
from ...core.tree import Dot, Function, Node, Power, Product, Propagator, Scalar, Sum
from ..fault import Fault
from . import scalars
from .factor import Factor, scalar
from .leaves import Leaves
from .products import power, product, propagator


class Quadratic(NamedTuple):
    """square * q.q + q.linear + constant"""

    square: Rational
    linear: Vector
    constant: Rational

    def times(self, factor: Rational) -> Quadratic:
        return Quadratic(self.square * factor, self.linear * factor, self.constant * factor)


def inverse(node: Node, leaves: Leaves) -> Factor:
    match node:
        case Scalar(value):
            return scalar(scalars.power(value, -1))
        case Propagator(momentum, mass, exponent):
            return propagator(momentum, mass, -exponent)
        case Function(radicand=Rational() as radicand):
            return product([scalar(scalars.power(radicand, -1)), Factor(node)])
        case Product(factors):
            return product([inverse(factor, leaves) for factor in factors])
        case Power(base, exponent):
            return power(inverse(base, leaves), exponent)
    return completed_square(_quadratic(node, leaves), leaves)


def completed_square(denominator: Quadratic, leaves: Leaves) -> Factor:
    """1/(a q.q + q.v + c) = prop(q + p, p.p - c/a)/a with p = v/(2a). The i0 is that of `prop` for any a."""
    square, linear, constant = denominator
    if not square:
        if linear:
            raise Fault("a denominator is linear in the loop momentum: linear propagators are not supported")
        return scalar(scalars.power(constant, -1))
    over = scalars.power(square, -1)
    offset = linear * (over / 2)
    mass = leaves.declarations.dot(offset, offset) - constant * over
    line = leaves.propagator(Vector.named(leaves.declarations.loop) + offset, mass)
    return line if over == ONE else product([scalar(over), line])


def _quadratic(node: Node, leaves: Leaves) -> Quadratic:
    loop = leaves.declarations.loop
    match node:
        case Scalar(value):
            return Quadratic(ZERO, Vector(), value)
        case Dot(Vector() as a, Vector() as b):
            x, y, p, k = a.coefficient(loop), b.coefficient(loop), a.without(loop), b.without(loop)
            return Quadratic(x * y, k * x + p * y, leaves.declarations.dot(p, k))
        case Propagator(momentum, mass, -1):
            square, linear, constant = _quadratic(Dot(momentum, momentum), leaves)
            return Quadratic(square, linear, constant - mass)
        case Sum(terms):
            squares, linears, constants = zip(*(_quadratic(term, leaves) for term in terms), strict=True)
            return Quadratic(sum(squares, ZERO), sum(linears, Vector()), sum(constants, ZERO))
        case Product(factors):
            parts = [_quadratic(factor, leaves) for factor in factors]
            with_loop = [part for part in parts if part.square or part.linear]
            if len(with_loop) <= 1:
                result = with_loop[0] if with_loop else Quadratic(ZERO, Vector(), ONE)
                for part in parts:
                    if part not in with_loop:
                        result = result.times(part.constant)
                return result
        case Power() | Propagator():
            pass
        case _:
            raise Fault("only scalars and propagators can divide: a denominator holds no index, matrix or integral")
    raise Fault(
        "the loop momentum stands in a denominator that is no propagator; write it as a product of quadratic "
        "factors, such as 1/((q+k)^2-m^2) or prop(q+k,m^2)"
    )
