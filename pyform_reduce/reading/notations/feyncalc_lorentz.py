"""FeynCalc's Lorentz tensors, and the dimension that each of its heads has.

Trees are d-dimensional. A four-dimensional head is read only where that makes no difference, or if the user asks.
In the BMHV scheme it is the barred part of its arguments, and a (D-4)-dimensional head is their hatted part.
"""

from __future__ import annotations

from collections.abc import Callable
from copy import copy

from ...algebra.vector import Vector
from ...core.tree import Index
from ..fault import Fault, brief
from ..meaning.factor import DIMENSION, IMAGINARY_ONE, Factor
from ..meaning.meaning import Meaning, Value, arguments
from ..meaning.products import product
from ..meaning.split import Argument, SplitSlot, projected
from ..text.syntax import Syntax
from .feyncalc_chains import as_operator
from .options import PRESENTATION, without_options


def is_evanescent(dimension: Syntax | None) -> bool:
    """Whether a dimension is written as D - 4, or as Mathematica's -4 + D."""
    if dimension is None or (written := as_operator(dimension)).kind != "sum":
        return False
    terms = ["-" + term.parts[0].text if term.kind == "negative" else term.text for term in written.parts]
    return sorted(terms) == ["-4", "D"]


class LorentzHeads(Meaning):
    """The part of `FeynCalc` that reads indices, vectors, the metric and the Levi-Civita tensor."""

    in_change_dimension = False  # inside ChangeDimension[..., D], where every head is D-dimensional

    def index(self, syntax: Syntax) -> Argument:
        """A Lorentz index of the job. Raises Fault for anything else."""
        value = self.value(syntax) if syntax.kind != "number" else None
        if isinstance(value, SplitSlot) and value.is_index:
            return value
        if not isinstance(value, Index):
            name = syntax.text if syntax.kind == "name" else "this"
            raise Fault(f"an index is needed here, and {brief(name)} is not among the job's `indices`", syntax.start)
        return value

    def _in_four_dimensions(self, slot: Argument, call: Syntax, instead: str) -> Argument:
        """What a four-dimensional head makes of its argument."""
        if self.declarations.gamma5 == "bmhv" and not (self.declarations.promote or self.in_change_dimension):
            return projected("bar", slot, self.declarations)
        self._require_whole(slot, call, instead)
        return slot

    def _in_other_dimensions(self, slot: Argument, call: Syntax) -> Argument:
        """What a (D-4)-dimensional head makes of its argument."""
        if self.declarations.gamma5 != "bmhv":
            raise Fault(
                f'this {call.text} is (D-4)-dimensional, and such parts exist only with gamma5 = "bmhv"', call.start
            )
        if self.in_change_dimension:
            raise Fault("ChangeDimension of a (D-4)-dimensional part is not read; write what is meant", call.start)
        return projected("hat", slot, self.declarations)

    def _require_whole(self, slot: Argument, call: Syntax, instead: str) -> None:
        """External vectors are four-dimensional anyway. On anything else such a head drops terms of order d-4."""
        if self.declarations.promote or self.in_change_dimension or isinstance(slot, SplitSlot):
            return
        if isinstance(slot, Vector) and not self.leaves.has_loop(slot) and not self.declarations.d_dimensional:
            return
        if isinstance(slot, Index):
            what = "an index"
        elif self.leaves.has_loop(slot):
            what = "the loop momentum"
        else:
            what = "a vector"
        in_bmhv = "" if self.declarations.gamma5 == "bmhv" else '; if four dimensions are meant, set gamma5 = "bmhv"'
        raise Fault(
            f"this {call.text} is four-dimensional, which on {what} changes the finite part; write {instead}, "
            f"or read all such heads as D-dimensional with promote = true or --promote{in_bmhv}",
            call.start,
        )

    def _is_d_dimensional(self, dimension: Syntax | None) -> bool:
        """Whether it is D, or a name that the job substitutes by d. Otherwise it must be 4, the default."""
        if dimension is None or (dimension.kind, dimension.text) == ("number", "4"):
            return False
        if dimension.kind == "name" and (dimension.text == "D" or self.names.get(dimension.text) == DIMENSION):
            return True
        raise Fault(
            'the only dimensions are D and 4, and with gamma5 = "bmhv" also D - 4 for vectors, indices and matrices',
            dimension.start,
        )

    def _short_argument(self, call: Syntax, slot: Argument) -> Argument:
        """An argument of a head such as FV, which is four-dimensional, FVD or FVE."""
        if call.text.endswith("E"):
            return self._in_other_dimensions(slot, call)
        return slot if call.text.endswith("D") else self._in_four_dimensions(slot, call, call.text + "D")

    def _internal_argument(self, call: Syntax, read: Callable[[Syntax], Argument]) -> Argument:
        """The argument of `Momentum[p, D]`, `LorentzIndex[mu, D]` or `DiracGamma[..., D]`."""
        argument, *dimension = arguments(call, 1, 2, usage=f"{call.text}[..., D]")
        slot = read(argument)
        if dimension and is_evanescent(dimension[0]):
            return self._in_other_dimensions(slot, call)
        if self._is_d_dimensional(dimension[0] if dimension else None):
            return slot
        return self._in_four_dimensions(slot, call, f"{call.text}[..., D]")

    def _change_dimension(self, call: Syntax) -> Value:
        expression, dimension = arguments(without_options(call, PRESENTATION), 2, usage="ChangeDimension[amp, D]")
        if not self._is_d_dimensional(dimension):
            raise Fault("ChangeDimension is read only with D: a loop is not four-dimensional", dimension.start)
        inner = copy(self)
        inner.in_change_dimension = True
        return inner.value(expression)

    # Tensors

    def _component(self, call: Syntax) -> Factor:
        vector, index = arguments(call, 2, usage=f"{call.text}[p, mu]")
        momentum, slot = self.vector_part(vector), self.index(index)
        return self.leaves.dot(self._short_argument(call, momentum), slot)

    def _scalar_product(self, call: Syntax) -> Factor:
        vectors = [
            self._short_argument(call, self.vector_part(part))
            for part in arguments(call, 1, 2, usage=f"{call.text}[p, k]")
        ]
        return self.leaves.dot(vectors[0], vectors[-1])

    def _metric(self, call: Syntax) -> Factor:
        indices = arguments(call, 2, usage=f"{call.text}[mu, nu]")
        return self.leaves.dot(*(self._short_argument(call, self.index(part)) for part in indices))

    def _pair(self, call: Syntax) -> Factor:
        """`Pair[a, b]`. A four-dimensional index on an external vector is as good as a D-dimensional one."""
        a, b = sorted(arguments(call, 2, usage="Pair[a, b]"), key=lambda part: part.text == "LorentzIndex")
        first = self.slot(a)
        if b.text == "LorentzIndex" and len(b.parts) == 1 and isinstance(first, Vector):
            return self.leaves.dot(self._in_four_dimensions(first, b, "LorentzIndex[..., D]"), self.index(b.parts[0]))
        return self.leaves.dot(first, self.slot(b))

    def _epsilon(self, call: Syntax) -> Factor:
        """Tr[a b c d g5] is -4 I Eps[a, b, c, d] in FeynCalc and 4 e_(a,b,c,d) in FORM."""
        if call.text == "Eps":
            parts = without_options(call, {"Dimension": ("D", "4")}).parts
            slots = list(map(self.slot, parts))
            if any(self.declarations.calls.get(part.text, "").startswith(("k(", "e(", "ec(")) for part in parts):
                raise Fault("this is FormCalc's Eps, whose factor differs from FeynCalc's; write it with LC[][...]")
        else:
            has_momenta = bool(call.parts) and call.parts[-1].kind == "list"  # LC[mu, nu][p, k]
            indices = call.parts[:-1] if has_momenta else call.parts
            momenta = call.parts[-1].parts if has_momenta else ()
            slots = [
                self._short_argument(call, slot)
                for slot in [*map(self.index, indices), *map(self.vector_part, momenta)]
            ]
        if len(slots) != 4:
            raise Fault(f"{call.text} takes four indices or momenta")
        return product([IMAGINARY_ONE, self.leaves.epsilon(*slots)])

    def _package_x_tensor(self, call: Syntax) -> Factor:
        """`LDot[p, k]`, `LTensor[p, mu]` and the metric `LTensor[MetricG, mu, nu]`, all d-dimensional."""
        if any(part.text in ("γ", "DiracG") for part in call.parts):
            raise Fault("Package-X's Dirac matrices are not read; write GAD[mu] and GSD[p]")
        if call.text == "LDot":
            return self.leaves.dot(*map(self.vector, arguments(call, 2, usage="LDot[p, k]")))
        if len(call.parts) == 3 and call.parts[0].text in ("MetricG", "DoubleStruckG"):
            return self.leaves.dot(*map(self.index, call.parts[1:]))
        vector, index = arguments(call, 2, usage="LTensor[p, mu] or LTensor[MetricG, mu, nu]")
        return self.leaves.dot(self.vector(vector), self.index(index))
