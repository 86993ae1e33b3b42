"""What can divide: scalars, propagators, roots of numbers, and a denominator typed out, as in 1/(q^2-m^2)."""

from __future__ import annotations

from typing import NamedTuple, assert_never

from ...algebra.rational import ONE, ZERO, Rational
from ...algebra.vector import Vector
from ...core.tree import (
    Chirality,
    Coefficient,
    Dot,
    Epsilon,
    Function,
    Gamma,
    Index,
    Node,
    Power,
    Product,
    Propagator,
    Scalar,
    Slot,
    Spinor,
    SplitMetric,
    Sum,
)
from ..fault import Fault
from . import scalars
from .factor import Factor, scalar
from .leaves import Leaves
from .products import power, product, propagator


class Quadratic(NamedTuple):
    """The polynomial square * q.q + q.linear + constant in the loop momentum q."""

    square: Rational
    linear: Vector
    constant: Rational

    def times(self, factor: Rational) -> Quadratic:
        """This polynomial, multiplied by a loop-free factor."""
        return Quadratic(self.square * factor, self.linear * factor, self.constant * factor)


_NO_DIVISOR = "only scalars and propagators can divide: a denominator holds no index, matrix or integral"
_NO_PARTS = "a denominator holds whole d-dimensional momenta, not their parts in 4 or d-4 dimensions (bar_, hat_)"
_NO_PROPAGATOR = (
    "the loop momentum stands in a denominator that is no propagator; write it as a product of quadratic "
    "factors, such as 1/((q+k)^2-m^2) or prop(q+k,m^2)"
)


def inverse(node: Node, leaves: Leaves) -> Factor:
    """1/node. Raises Fault unless each factor of the node is a scalar, a root, a propagator or quadratic in q."""
    match node:
        case Scalar(value):
            return scalar(scalars.power(value, -1))
        case Propagator(momentum, mass, exponent):
            return propagator(momentum, mass, -exponent)
        case Function(radicand=Rational() as radicand):  # 1/sqrt(x) = sqrt(x)/x
            return product([scalar(scalars.power(radicand, -1)), Factor(node)])
        case Product(factors):
            return product([inverse(factor, leaves) for factor in factors])
        case Power(base, exponent):
            return power(inverse(base, leaves), exponent)
        case Sum() | Dot():
            return _inverse_of_quadratic(as_quadratic(node, leaves), leaves)
        case SplitMetric():
            raise Fault(_NO_PARTS)
        case Epsilon() | Gamma() | Chirality() | Spinor() | Coefficient() | Function():
            raise Fault(_NO_DIVISOR)
        case _:
            assert_never(node)


def completed_square(momentum: Vector, linear: Vector, squared_mass: Rational, leaves: Leaves) -> Factor:
    """1/(momentum^2 + q.linear - squared_mass) as one propagator, for a momentum c q + k with c other than 0.

    With w = linear/(2c):  (c q + k)^2 + q.linear = (c q + k + w)^2 - 2 k.w - w.w.
    """
    loop, dot = leaves.declarations.loop, leaves.declarations.dot
    shift = linear * scalars.power(momentum.coefficient(loop) * 2, -1)
    squared_mass += dot(momentum.without(loop), shift) * 2 + dot(shift, shift)
    return leaves.propagator(momentum + shift, squared_mass)


def as_quadratic(node: Node, leaves: Leaves) -> Quadratic:
    """The node as a polynomial in q. Raises Fault if its degree is above two, or if it is no Lorentz scalar."""
    loop = leaves.declarations.loop
    match node:
        case Scalar(value):
            return Quadratic(ZERO, Vector(), value)
        case Dot(left, right):
            # (x q + p).(y q + k) = x y q.q + q.(x k + y p) + p.k
            a, b = _vector_in(left), _vector_in(right)
            x, p = a.coefficient(loop), a.without(loop)
            y, k = b.coefficient(loop), b.without(loop)
            return Quadratic(x * y, k * x + p * y, leaves.declarations.dot(p, k))
        case Propagator(momentum, mass, -1):
            square, linear, constant = as_quadratic(Dot(momentum, momentum), leaves)
            return Quadratic(square, linear, constant - mass)
        case Sum(terms):
            parts = [as_quadratic(term, leaves) for term in terms]
            return Quadratic(
                square=sum((part.square for part in parts), ZERO),
                linear=sum((part.linear for part in parts), Vector()),
                constant=sum((part.constant for part in parts), ZERO),
            )
        case Product(factors):
            return _product_of_quadratics([as_quadratic(factor, leaves) for factor in factors])
        case Power() | Propagator():
            raise Fault(_NO_PROPAGATOR)
        case SplitMetric():
            raise Fault(_NO_PARTS)
        case Epsilon() | Gamma() | Chirality() | Spinor() | Coefficient() | Function():
            raise Fault(_NO_DIVISOR)
        case _:
            assert_never(node)


def _vector_in(slot: Slot) -> Vector:
    match slot:
        case Vector():
            return slot
        case Index():
            raise Fault(_NO_DIVISOR)
        case _:
            assert_never(slot)


def _product_of_quadratics(factors: list[Quadratic]) -> Quadratic:
    """Only one factor may hold q: q.p * q.k is of second degree too, but is no multiple of q.q."""
    with_loop = [factor for factor in factors if factor.square or factor.linear]
    if len(with_loop) > 1:
        raise Fault(_NO_PROPAGATOR)
    result = with_loop[0] if with_loop else Quadratic(ZERO, Vector(), ONE)
    for factor in factors:
        if factor not in with_loop:
            result = result.times(factor.constant)
    return result


def _inverse_of_quadratic(denominator: Quadratic, leaves: Leaves) -> Factor:
    """1/(a q.q + q.v + c) = 1/a * 1/(q.q + q.v/a + c/a). The i0 is that of `prop` for any a."""
    square, linear, constant = denominator
    if not square:
        if linear:
            raise Fault("a denominator is linear in the loop momentum: linear propagators are not supported")
        return scalar(scalars.power(constant, -1))
    prefactor = scalars.power(square, -1)
    line = completed_square(Vector.named(leaves.declarations.loop), linear * prefactor, -constant * prefactor, leaves)
    return line if prefactor == ONE else product([scalar(prefactor), line])
