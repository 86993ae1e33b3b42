"""The smallest factors, built from vectors, indices and scalars. Both notations end here."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import assert_never

from ...algebra.arguments import invariant_pairs, line_count
from ...algebra.rational import IMAGINARY_UNIT, Rational
from ...algebra.vector import Vector
from ...core.declarations import Declarations
from ...core.tree import (
    Chirality,
    Coefficient,
    Dot,
    Epsilon,
    Function,
    Gamma,
    Index,
    Node,
    Slot,
    Spinor,
    SpinorKind,
    SplitMetric,
)
from .. import limits
from ..fault import Fault, brief
from . import scalars
from .dimensional_factors import MARKERS
from .factor import NO_LINES, ZERO, Factor, LinePart, scalar
from .products import contracted, product, propagator, within_limits
from .roots import without_squared_roots
from .split import Argument, Part, SplitSlot, both_parts, is_four_dimensional
from .sums import total

COEFFICIENT_NAME = re.compile(r"[A-P][0-9]+")
_LINK = Index("split'")  # joins a gamma matrix to a SplitMetric; a product gives each copy a name of its own
_DIMENSIONAL = ("d", *MARKERS.values())
CHIRALITIES = {"i": (1, 0), "5": (0, 1), "6": (1, 1), "7": (1, -1)}
"""The coefficients of 1 and of gamma5 in FORM's gi_, g5_, g6_ and g7_."""


class Leaves:
    """Builds the leaves of one job's trees, and refuses those that its kinematics rule out."""

    def __init__(self, declarations: Declarations) -> None:
        self.declarations = declarations

    def has_loop(self, slot: Slot) -> bool:
        """Whether the slot is a vector that holds the loop momentum."""
        match slot:
            case Vector():
                return any(name == self.declarations.loop for name, _ in slot.components)
            case Index():
                return False
            case _:
                assert_never(slot)

    def reduced(self, value: Rational) -> Rational:
        """The value with the square of each root replaced by its radicand."""
        try:
            return without_squared_roots(value, self.declarations.roots)
        except ZeroDivisionError:
            raise Fault("division by zero") from None

    def dot(self, a: Argument, b: Argument) -> Factor:
        """a.b, a(mu) or d_(mu,nu). Two external vectors give a scalar; else q, or the only vector, comes first."""
        if isinstance(a, SplitSlot) or isinstance(b, SplitSlot):
            x, y = both_parts(a, self.declarations), both_parts(b, self.declarations)
            return total([self.split_metric("bar", x.bar, y.bar), self.split_metric("hat", x.hat, y.hat)])
        if isinstance(a, Vector) and isinstance(b, Vector) and not self.has_loop(a) and not self.has_loop(b):
            return scalar(self.declarations.dot(a, b))
        if isinstance(b, Vector) and (isinstance(a, Index) or not self.has_loop(a)):
            a, b = b, a
        return self._tensor(Dot(a, b), (a, b))

    def split_metric(self, part: Part, a: Slot, b: Slot) -> Factor:
        """The metric of 4 or of d-4 dimensions. On a four-dimensional vector these are the whole metric, and zero."""
        if is_four_dimensional(a, self.declarations) or is_four_dimensional(b, self.declarations):
            return self.dot(a, b) if part == "bar" else ZERO
        return self._tensor(SplitMetric(part, a, b), (a, b))

    def epsilon(self, *arguments: Argument) -> Factor:
        """FORM's e_(a,b,c,d). Where slots have parts it is four-dimensional, and so sees only the barred one."""
        a, b, c, d = (slot.bar if isinstance(slot, SplitSlot) else slot for slot in arguments)
        return self._tensor(Epsilon((a, b, c, d)), (a, b, c, d))

    def gamma(self, line: int, slot: Argument) -> Factor:
        """A gamma matrix with an index, or a slashed vector."""
        if isinstance(slot, SplitSlot):
            return product([self.gamma(line, _LINK), self.dot(_LINK, slot)])
        return self._tensor(Gamma(line, slot), (slot,), lines={line: LinePart(gammas=1)})

    def chirality(self, line: int, kind: str) -> Factor:
        """1, gamma5, 1 + gamma5 or 1 - gamma5, for a kind among CHIRALITIES."""
        return Factor(Chirality(line, *CHIRALITIES[kind]), lines={line: LinePart()})

    def function(self, pieces: Sequence[str], slots: Sequence[Index], radicand: Rational | None) -> Factor:
        """A function that passes through; `core.tree.Function` explains the arguments."""
        return self._tensor(Function(tuple(pieces), tuple(slots), radicand), slots)

    def spinor(self, line: int, kind: SpinorKind, momentum: Vector, mass: Rational) -> Factor:
        """An end of an open spin line. It must be on shell, since the Dirac equation is applied to it."""
        if self.declarations.is_traced(line):
            raise Fault("a spinor stands on a spin line that is traced")
        if self.has_loop(momentum):
            raise Fault("the loop momentum stands in a spinor")
        if not momentum:
            raise Fault("the momentum of a spinor is zero")
        square = self.reduced(self.declarations.dot(momentum, momentum))
        expected = self.reduced(scalars.power(require_kinematic(mass), 2))
        if square != expected:
            raise Fault(
                f"the spinor is off shell: ({brief(momentum)})^2 is {brief(square)}, not {brief(expected)}; "
                "give its mass unsquared, and let the products and the other spinors agree with it"
            )
        is_left = kind.endswith("bar_")
        return Factor(Spinor(line, kind, momentum, mass), lines={line: LinePart(begun=is_left, ended=not is_left)})

    def propagator(self, momentum: Vector, squared_mass: Rational) -> Factor:
        """1/(momentum^2 - squared_mass + i0), which is a scalar if the momentum does not hold q."""
        squared_mass = self.reduced(require_kinematic(squared_mass))
        if self.has_loop(momentum):
            if _holds(momentum.coefficient(self.declarations.loop), IMAGINARY_UNIT):
                raise Fault("an imaginary multiple of the loop momentum would turn the sign of i0")
            return propagator(momentum, squared_mass, 1)
        denominator = self.reduced(self.declarations.dot(momentum, momentum) - squared_mass)
        if not denominator:
            raise Fault("division by zero: this propagator holds no loop momentum and is on shell")
        return scalar(denominator**-1)

    def coefficient(self, name: str, arguments: Sequence[Rational]) -> Factor:
        """A Passarino-Veltman function such as `C001`, for a name of which `coefficient_arity` knows."""
        lines, digits = line_count(name), name[1:]
        if len(arguments) != coefficient_arity(name):
            raise Fault(f"{name} takes {coefficient_arity(name)} arguments in LoopTools' order, not {len(arguments)}")
        raised = tuple(sorted(int(digit) for digit in digits if digit != "0"))
        if max(raised, default=0) >= lines or (digits != "0" and digits.count("0") % 2):
            raise Fault(
                f"{brief(name)} is no Passarino-Veltman function: zeros come in pairs, others end at {lines - 1}"
            )
        limits.require(len(digits), limits.RANK, "indices of a Passarino-Veltman function (its rank)")
        values = tuple(self.reduced(require_kinematic(argument)) for argument in arguments)
        node = Coefficient(lines=lines, metrics=digits.count("0") // 2, raised=raised, arguments=values)
        return Factor(node, has_coefficient=True)

    def _tensor(self, node: Node, slots: Sequence[Slot], lines: Mapping[int, LinePart] = NO_LINES) -> Factor:
        """The factor of a node that is linear in each of these slots, and so vanishes if one is the zero vector."""
        if not all(slots):
            return ZERO
        still_open, summed = contracted(_index_names(slots))
        rank = sum(map(self.has_loop, slots))
        return within_limits(Factor(node, rank=rank, open=still_open, summed=summed, lines=lines))


def coefficient_arity(name: str) -> int:
    """The number of arguments of a Passarino-Veltman function of N lines: N(N-1)/2 invariants and N masses."""
    return len(invariant_pairs(line_count(name))) + line_count(name)


def require_kinematic(value: Rational) -> Rational:
    """The value itself, for use in a mass, momentum or product. Raises Fault if it depends on the dimension."""
    if any(_holds(value, name) for name in _DIMENSIONAL):
        raise Fault("a mass, momentum or product cannot depend on the dimension: the names d and ep are reserved")
    return value


def _index_names(slots: Sequence[Slot]) -> list[str]:
    names = []
    for slot in slots:
        match slot:
            case Index():
                names.append(slot.name)
            case Vector():
                pass
            case _:
                assert_never(slot)
    return names


def _holds(value: Rational, name: str) -> bool:
    return name in value.ring.gens and name in value.variables  # the first test is the quick one
