"""FeynCalc's heads, external and internal, with the meanings that its documentation gives them.

`feyncalc_heads.py` says which heads are read, which pass through and which are refused.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from itertools import count

from ...algebra.rational import IMAGINARY_UNIT, Rational
from ...algebra.vector import Vector
from ...core.tree import Index, Slot
from .. import limits
from ..fault import Fault, brief
from ..meaning import scalars
from ..meaning.factor import MINUS_ONE, Factor, scalar
from ..meaning.meaning import Meaning, Value, arguments
from ..meaning.products import product
from ..meaning.sums import total, unit_matrix
from ..text.syntax import Syntax
from . import feyncalc_heads as heads
from . import loop_functions
from .feyncalc_chains import MISPLACED_SPINOR, ChainLink, as_operator, chains, is_sum_of_names, written_sign
from .feyncalc_denominators import SINGLE, denominators
from .feyncalc_passing import MEANINGFUL, as_passed, parameter_name
from .feyncalc_wrappers import WRAPPERS
from .form import FUNCTIONS
from .options import PRESENTATION, take_option, without_options
from .passing import passed_function

_Spinor = tuple[str, Vector, Rational]  # FORM's name for it, its momentum and its mass

_I, _HALF = scalar(Rational.variable(IMAGINARY_UNIT)), scalar(Rational.of(1) / 2)
_DIMENSION = scalar(Rational.variable("d"))
_FIRST_CHAIN = 10**6  # a chain with spinors has a number above this until its term is finished
_OLDER = {
    "FourVector": "FV",
    "ScalarProduct": "SP",
    "MetricTensor": "MT",
    "LeviCivita": "LC",
    "DiracMatrix": "GA",
    "DiracSlash": "GS",
}
"""Each is the short head, and so four-dimensional, unless it has the option Dimension -> D."""


class FeynCalc(Meaning):
    mathematica = True
    line = 1  # of the Dirac matrices being read
    in_chain = False
    in_change_dimension = False

    def symbol(self, name: str) -> Value:
        if name == "d":
            raise Fault("d is the dimension in results; write D for the dimension, and give anything else another name")
        if name in heads.REFUSED_SYMBOLS:
            raise Fault(heads.REFUSED_SYMBOLS[name])
        if name.endswith(("_", "?")) or name in _NO_SYMBOLS:
            raise Fault(f"{brief(name)} is not a symbol")
        if name == "GA5":
            return self.leaves.chirality(self.line, "5")
        return _I if name == "I" else scalar(scalars.symbol({"D": "d", "Pi": "pi_"}.get(name, name)))

    def call(self, syntax: Syntax) -> Value:
        name = syntax.text
        if name in self.declarations.propagators:
            return self.named_propagator(syntax)
        if name in _HEADS:
            return _HEADS[name](self, syntax)
        if name in heads.OPERATORS:
            return self.value(as_operator(syntax))
        if name in WRAPPERS:
            return self.value(*arguments(without_options(syntax, PRESENTATION), 1, usage=f"{name}[expression]"))
        if name in loop_functions.HEADS:
            return loop_functions.loop_function(self, syntax)
        if self.is_coefficient(syntax):
            return self.coefficient(name, syntax.parts)
        if name in heads.SPINORS:
            raise Fault(MISPLACED_SPINOR)
        if name in heads.REFUSED:
            raise Fault(f"{name} is not supported: {heads.REFUSED[name]}")
        if name in ("Polarization", "PolarizationVector"):
            raise Fault(f"this {name} is not supported; write Polarization[k, I] or PolarizationVector[k, mu]")
        if name in FUNCTIONS or name in self.names or name.endswith(("_", "?")):
            raise Fault(
                f"{brief(name)}[...] is not FeynCalc's notation; FORM's has round brackets, and they do not mix"
            )
        return self._passed(syntax)

    def dotted(self, parts: Sequence[Syntax]) -> Value:
        if len(parts) == 2 and (all(map(is_sum_of_names, parts)) or any(map(self._is_momentum, parts))):
            return self.leaves.dot(*map(self.vector, parts))
        if all(map(is_sum_of_names, parts)):
            raise Fault("symbols commute, so these dots would lose their order; write matrices as functions, as T[1]")
        found = chains(parts)
        if len(found) == 1:
            return product(list(map(self._on_line(self.line).factor, parts)))
        if self.in_chain:
            raise Fault(MISPLACED_SPINOR)
        lefts = [self._spinor(chain.left, is_left=True) if chain.left else None for chain in found]
        rights = [self._spinor(chain.right, is_left=False) if chain.right else None for chain in found]
        return product(list(map(self._chain, lefts, (chain.links for chain in found), rights)))

    def finished(self, term: Factor) -> Factor:
        numbers = sorted(number for number in term.lines if number > _FIRST_CHAIN)
        free = (number for number in count(1) if number not in term.lines and number not in self.declarations.traces)
        return term.relabel({}, dict(zip(numbers, free, strict=False))) if numbers else term

    def index(self, syntax: Syntax) -> Slot:
        value = self.value(syntax) if syntax.kind != "number" else None
        if not isinstance(value, Index):
            name = syntax.text if syntax.kind == "name" else "this"
            raise Fault(f"an index is needed here, and {brief(name)} is not among the job's `indices`", syntax.start)
        return value

    def _passed(self, call: Syntax) -> Factor:
        known = MEANINGFUL.union(self.declarations.propagators) if self.declarations.propagators else MEANINGFUL
        return passed_function(as_passed(call, self.names), self, known)

    # Chains of Dirac matrices

    def _is_momentum(self, syntax: Syntax) -> bool:
        calls = {part.text for part in syntax.walk() if part.kind == "call"}
        return calls.isdisjoint(_NO_MOMENTA) and isinstance(self.value(syntax), Vector)

    def _on_line(self, line: int) -> FeynCalc:
        inner = copy(self)
        inner.line, inner.in_chain = line, True
        return inner

    def _chain(self, left: _Spinor | None, links: Sequence[ChainLink], right: _Spinor | None) -> Factor:
        # Chains are told apart by their first spinor, so that a fermion line has the same number in every diagram.
        first = left or right
        line = _FIRST_CHAIN + int.from_bytes(f"{first[1]} {first[0][0]}".encode()) if first else self.line
        inner, factors = self._on_line(line), []
        for link in links:
            factors.append(inner.factor(link.syntax))
            if line in factors[-1].lines and (link.commutes or not first):
                raise Fault(f"this Dirac matrix is outside its chain: {MISPLACED_SPINOR}", link.syntax.start)
        begin, end = ([self.leaves.spinor(line, *spinor)] if spinor else [] for spinor in (left, right))
        return product([*begin, *factors, *end])

    def _spinor(self, call: Syntax, is_left: bool) -> _Spinor:
        kind = heads.SPINORS[call.text]
        written, *rest = arguments(call, 1, 2, 3, usage=f"{call.text}[momentum, mass]")
        momentum = self.vector(written)
        mass = self.rational(rest[0], "a mass") if rest else Rational.of(0)
        if rest[1:] and rest[1].text != "1":
            raise Fault("a spinor with a further label is not supported", rest[1].start)
        if kind and self.declarations.d_dimensional:
            self._short(call, momentum)
        if not kind:
            is_v = written_sign(written) < 0
            kind = ("v" if is_v else "u") + ("bar_" if is_left else "_")
            momentum = -momentum if is_v else momentum
        if kind.endswith("bar_") != is_left:
            raise Fault(f"{call.text} stands at the wrong end of its chain", call.start)
        return kind, momentum, mass

    def _matrices(self, call: Syntax) -> Factor:
        """GA, GS and their D-dimensional forms."""
        is_slash, matrices = call.text.startswith("GS"), []
        for part in arguments(call, *range(1, limits.GAMMAS + 1), usage=f"{call.text}[a, b, ...]"):
            if _is_chiral(part) and not is_slash:
                matrices.append(self._chiral(part.text))
            else:
                slot = self.vector(part) if is_slash else self.index(part)
                matrices.append(self.leaves.gamma(self.line, self._short(call, slot)))
        return product(matrices)

    def _gamma(self, call: Syntax) -> Factor:
        if len(call.parts) == 1 and _is_chiral(call.parts[0]):
            return self._chiral(call.parts[0].text)
        return self.leaves.gamma(self.line, self._internal(call, self.slot))

    def _chiral(self, number: str) -> Factor:
        """5 is gamma5. 6 and 7 are (1 + gamma5)/2 and (1 - gamma5)/2, half of FORM's g6_ and g7_."""
        matrix = self.leaves.chirality(self.line, number)
        return matrix if number == "5" else product([_HALF, matrix])

    def _projector(self, call: Syntax) -> Factor:
        usage = "ChiralityProjector[1] or ChiralityProjector[-1]"
        (written,) = arguments(without_options(call, PRESENTATION), 1, usage=usage)
        sign = self.integer(written, "a chirality")
        if abs(sign) != 1:
            raise Fault(f"write {usage}")
        return self._chiral("6" if sign == 1 else "7")

    def _sigma(self, call: Syntax) -> Factor:
        a, b = map(self._on_line(self.line).factor, arguments(call, 2, usage="DiracSigma[GAD[mu], GAD[nu]]"))
        return product([_I, _HALF, total([product([a, b]), product([MINUS_ONE, b, a])])])

    def _trace(self, call: Syntax) -> Factor:
        harmless = {**PRESENTATION, "TraceOfOne": ("4",)}
        (argument,) = arguments(without_options(call, harmless), 1, usage=f"{call.text}[matrices]")
        if call.text != "DiracTrace" and any(part.text in heads.MATRICES for part in argument.walk()):
            raise Fault(f"{call.text} may or may not trace the colour matrices in it; write DiracTrace and SUNTrace")
        line = self.line + 1
        inner = self._on_line(line).factor(argument)
        if line not in inner.lines and inner.size:
            if call.text == "Tr":
                raise Fault("this Tr holds no Dirac matrix; write DiracTrace for a Dirac trace, or else a symbol")
            inner = product([inner, unit_matrix(line)])
        return inner.relabel({}, {line: min([0, *inner.lines]) - 1}) if inner.size else inner

    # Dimensions

    def _in_four_dimensions(self, slot: Slot, call: Syntax, instead: str) -> Slot:
        """External vectors are four-dimensional anyway. On anything else such a head drops terms of order d-4."""
        if self.declarations.promote or self.in_change_dimension:
            return slot
        if isinstance(slot, Vector) and not self.leaves.has_loop(slot) and not self.declarations.d_dimensional:
            return slot
        what = (
            "an index" if isinstance(slot, Index) else "the loop momentum" if self.leaves.has_loop(slot) else "a vector"
        )
        raise Fault(
            f"this {call.text} is four-dimensional, which on {what} changes the finite part; write {instead}, "
            "or read all such heads as D-dimensional with promote = true or --promote",
            call.start,
        )

    def _is_d_dimensional(self, dimension: Syntax | None) -> bool:
        """Whether it is D, or a name that the job substitutes by d. Otherwise it must be 4, the default."""
        if dimension is None or (dimension.kind, dimension.text) == ("number", "4"):
            return False
        if dimension.kind == "name" and (dimension.text == "D" or self.names.get(dimension.text) == _DIMENSION):
            return True
        raise Fault("the only dimensions are D and 4", dimension.start)

    def _short(self, call: Syntax, slot: Slot) -> Slot:
        """An argument of a head such as FV or FVD."""
        return slot if call.text.endswith("D") else self._in_four_dimensions(slot, call, call.text + "D")

    def _internal(self, call: Syntax, read: Callable[[Syntax], Slot]) -> Slot:
        """The argument of `Momentum[p, D]`, `LorentzIndex[mu, D]` or `DiracGamma[..., D]`."""
        argument, *dimension = arguments(call, 1, 2, usage=f"{call.text}[..., D]")
        slot = read(argument)
        if self._is_d_dimensional(dimension[0] if dimension else None):
            return slot
        return self._in_four_dimensions(slot, call, f"{call.text}[..., D]")

    def _older(self, call: Syntax) -> Value:
        dimension, rest = take_option(call, "Dimension")
        short = _OLDER[call.text] + ("D" if self._is_d_dimensional(dimension) else "")
        try:
            return _HEADS[short](self, without_options(rest, PRESENTATION)._replace(text=short))
        except Fault as fault:
            raise Fault(f"{call.text} is read as {short}: {fault.cause}", fault.position) from None

    def _change_dimension(self, call: Syntax) -> Value:
        expression, dimension = arguments(without_options(call, PRESENTATION), 2, usage="ChangeDimension[amp, D]")
        if not self._is_d_dimensional(dimension):
            raise Fault("ChangeDimension is read only with D: a loop is not four-dimensional", dimension.start)
        inner = copy(self)
        inner.in_change_dimension = True
        return inner.value(expression)

    def _denominators(self, call: Syntax) -> Factor:
        dimension, rest = take_option(call, "Dimension")
        factor = denominators(self, rest)
        if dimension and not self._is_d_dimensional(dimension) and factor.has_loop:
            self._in_four_dimensions(Vector.named(self.declarations.loop), call, "Dimension -> D")
        return factor

    # Lorentz tensors

    def _component(self, call: Syntax) -> Factor:
        vector, index = arguments(call, 2, usage=f"{call.text}[p, mu]")
        momentum, slot = self.vector(vector), self.index(index)
        return self.leaves.dot(self._short(call, momentum), slot)

    def _scalar_product(self, call: Syntax) -> Factor:
        vectors = [self._short(call, self.vector(part)) for part in arguments(call, 1, 2, usage=f"{call.text}[p, k]")]
        return self.leaves.dot(vectors[0], vectors[-1])

    def _metric(self, call: Syntax) -> Factor:
        indices = arguments(call, 2, usage=f"{call.text}[mu, nu]")
        return self.leaves.dot(*(self._short(call, self.index(part)) for part in indices))

    def _pair(self, call: Syntax) -> Factor:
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
            indices, momenta = (call.parts[:-1], call.parts[-1].parts) if has_momenta else (call.parts, ())
            slots = [self._short(call, slot) for slot in [*map(self.index, indices), *map(self.vector, momenta)]]
        if len(slots) != 4:
            raise Fault(f"{call.text} takes four indices or momenta")
        return product([_I, self.leaves.epsilon(*slots)])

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

    # Scalars

    def _parameter(self, call: Syntax) -> Value:
        """`SMP["m_e"]` is the symbol m_e, and `FCGV["MZ"]` is MZ. `SMP["V_ud", I]` passes through."""
        if call.text == "SMP" and [part.kind for part in call.parts] != ["string"]:
            return self._passed(call)
        return self.value(parameter_name(call, self.names))

    def _number(self, call: Syntax) -> Factor:
        a, b = (self.rational(part, "a number") for part in arguments(call, 2, usage=f"{call.text}[a, b]"))
        return scalar(a + b * Rational.variable(IMAGINARY_UNIT) if call.text == "Complex" else a * scalars.power(b, -1))


def _is_chiral(syntax: Syntax) -> bool:
    return syntax.kind == "number" and syntax.text in ("5", "6", "7")


_HEADS: dict[str, Callable[[FeynCalc, Syntax], Value]] = {
    **dict.fromkeys(("FAD", "SFAD", "FeynAmpDenominator", *SINGLE), FeynCalc._denominators),
    **dict.fromkeys(("FV", "FVD"), FeynCalc._component),
    **dict.fromkeys(("SP", "SPD"), FeynCalc._scalar_product),
    **dict.fromkeys(("MT", "MTD"), FeynCalc._metric),
    **dict.fromkeys(("LC", "LCD", "Eps"), FeynCalc._epsilon),
    **dict.fromkeys(("GA", "GAD", "GS", "GSD"), FeynCalc._matrices),
    **dict.fromkeys(("DiracTrace", "TR", "Tr", "MatrixTrace"), FeynCalc._trace),
    **dict.fromkeys(_OLDER, FeynCalc._older),
    **dict.fromkeys(("LDot", "LTensor"), FeynCalc._package_x_tensor),
    **dict.fromkeys(("SMP", "FCGV"), FeynCalc._parameter),
    **dict.fromkeys(("Complex", "Rational"), FeynCalc._number),
    "Pair": FeynCalc._pair,
    "Momentum": lambda meaning, call: meaning._internal(call, meaning.vector),
    "LorentzIndex": lambda meaning, call: meaning._internal(call, meaning.index),
    "DiracGamma": FeynCalc._gamma,
    "ChiralityProjector": FeynCalc._projector,
    "DiracSigma": FeynCalc._sigma,
    "ChangeDimension": FeynCalc._change_dimension,
}
_NO_SYMBOLS = {"Infinity", "ComplexInfinity", "Indeterminate", "Null", "PaVe", *_HEADS} - {"Tr", "PD"}
_NO_MOMENTA = heads.KNOWN - {"Momentum", "Polarization", "Subscript", "Plus", "Times"}
