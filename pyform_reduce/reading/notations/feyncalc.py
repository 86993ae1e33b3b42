"""FeynCalc's heads, external and internal, with the meanings that its documentation gives them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from itertools import count

from ...algebra.rational import IMAGINARY_UNIT, Rational
from ...algebra.vector import Vector
from .. import limits, scalars
from ..factor import MINUS_ONE, Factor, scalar
from ..fault import Fault, brief
from ..meaning import Meaning, Value, arguments
from ..passing import passed_function
from ..products import product
from ..sums import total, unit_matrix
from ..syntax import Syntax
from ..tree import Index, Slot
from . import loop_functions
from .feyncalc_denominators import denominators
from .form import FUNCTIONS

_I, _HALF = scalar(Rational.variable(IMAGINARY_UNIT)), scalar(Rational.of(1) / 2)
_FIRST_CHAIN = 10**6  # a chain with spinors has a number above this until its term is finished
_SPINORS = {
    f"Spinor{name}{dimension}": kind
    for name, kind in {"UBar": "ubar_", "VBar": "vbar_", "U": "u_", "V": "v_"}.items()
    for dimension in ("", "D")
} | {"Spinor": ""}
_UNSUPPORTED = frozenset(
    "FVE SPE MTE GAE GSE CFAD GFAD CV CVD CSP CSPD KD KDD CGA CGAD CGS CGSD TGA TC CLC CLCD CartesianPair "  # noqa: SIM905
    "CartesianIndex CartesianMomentum TemporalPair ExplicitLorentzIndex DiracChain DCHN DiracIndex DIDelta SI SID SIS "
    "SISD PauliSigma PauliTrace GLI GenPaVe FourVector MetricTensor DiracMatrix DiracSlash ScalarProduct LeviCivita "
    "ChiralityProjector Polarization PolarizationVector PropagatorDenominator PD StandardPropagatorDenominator "
    "FermionChain MatrixTrace NonCommutative DB0 DB1".split()
)


class FeynCalc(Meaning):
    mathematica = True
    line = 1  # of the Dirac matrices being read
    in_chain = False

    def symbol(self, name: str) -> Value:
        if name == "d":
            raise Fault("d is the dimension in results; write D for the dimension, and give anything else another name")
        if name == "Epsilon":
            raise Fault('FeynCalc leaves the meaning of Epsilon open; write D, or Epsilon = "ep" under [substitutions]')
        if name.endswith(("_", "?")) or name in ("Infinity", "ComplexInfinity", "Indeterminate", "Null", *_HEADS):
            raise Fault(f"{brief(name)} is not a symbol")
        return _I if name == "I" else scalar(scalars.symbol({"D": "d", "Pi": "pi_"}.get(name, name)))

    def call(self, syntax: Syntax) -> Value:
        name = syntax.text
        if name in self.declarations.propagators:
            return self.named_propagator(syntax)
        if name in _HEADS:
            return _HEADS[name](self, syntax)
        if name in loop_functions.HEADS:
            return loop_functions.loop_function(self, syntax)
        if self.is_coefficient(syntax):
            return self.coefficient(name, syntax.parts)
        if name in _SPINORS:
            raise Fault(
                "a spinor stands only at an end of a whole chain, as in SpinorUBarD[p, m].GAD[mu].SpinorUD[k, m]"
            )
        if name in _UNSUPPORTED:
            raise Fault(
                f"FeynCalc's {name} is not supported here; apply ChangeDimension[FCI[...], D] in FeynCalc first"
            )
        if name in FUNCTIONS or name in self.names or name.endswith(("_", "?")):
            raise Fault(
                f"{brief(name)}[...] is not FeynCalc's notation; FORM's has round brackets, and they do not mix"
            )
        known = {*_HEADS, *_SPINORS, *_UNSUPPORTED, *loop_functions.HEADS, *self.declarations.propagators} - _INERT
        return passed_function(syntax, self, known)

    def dotted(self, parts: Sequence[Syntax]) -> Value:
        if len(parts) == 2 and all(isinstance(self.names.get(part.text), Vector) for part in parts):
            return self.leaves.dot(*map(self.vector, parts))
        links = list(parts)
        has_ends = [not self.in_chain and links[end].kind == "call" and links[end].text in _SPINORS for end in (0, -1)]
        left = self._spinor(links.pop(0), is_left=True) if has_ends[0] else None
        right = self._spinor(links.pop(), is_left=False) if has_ends[1] else None
        # Chains are told apart by their first spinor, so that a fermion line has the same number in every diagram.
        first = left or right
        line = _FIRST_CHAIN + int.from_bytes(f"{first[1]} {first[0][0]}".encode()) if first else self.line
        begin, end = ([self.leaves.spinor(line, *spinor)] if spinor else [] for spinor in (left, right))
        return product([*begin, *map(self._on_line(line).factor, links), *end])

    def finished(self, term: Factor) -> Factor:
        chains = sorted(number for number in term.lines if number > _FIRST_CHAIN)
        free = (number for number in count(1) if number not in term.lines and number not in self.declarations.traces)
        return term.relabel({}, dict(zip(chains, free, strict=False))) if chains else term

    def index(self, syntax: Syntax) -> Slot:
        value = self.value(syntax) if syntax.kind != "number" else None
        if not isinstance(value, Index):
            name = syntax.text if syntax.kind == "name" else "this"
            raise Fault(f"an index is needed here, and {brief(name)} is not among the job's `indices`", syntax.start)
        return value

    def _on_line(self, line: int) -> FeynCalc:
        inner = copy(self)
        inner.line, inner.in_chain = line, True
        return inner

    def _spinor(self, call: Syntax, is_left: bool) -> tuple[str, Vector, Rational]:
        kind = _SPINORS[call.text]
        written, *rest = arguments(call, 1, 2, 3, usage=f"{call.text}[momentum, mass]")
        momentum = self.vector(written)
        if rest[1:] and rest[1].text != "1":
            raise Fault("a spinor with a further label is not supported", rest[1].start)
        if not kind:
            signed = written.parts[0] if written.kind == "call" and written.parts else written
            is_v = signed.kind == "negative"
            kind, momentum = "uv"[is_v] + "bar" * is_left + "_", -momentum if is_v else momentum
        if kind.endswith("bar_") != is_left:
            raise Fault(f"{call.text} stands at the wrong end of its chain", call.start)
        return kind, momentum, self.rational(rest[0], "a mass") if rest else Rational.of(0)

    def _in_four_dimensions(self, slot: Slot, call: Syntax, instead: str) -> Slot:
        """External vectors are four-dimensional anyway. On anything else such a head drops terms of order d-4."""
        if isinstance(slot, Vector) and not self.leaves.has_loop(slot) and not self.declarations.d_dimensional:
            return slot
        what = (
            "an index" if isinstance(slot, Index) else "the loop momentum" if self.leaves.has_loop(slot) else "a vector"
        )
        raise Fault(
            f"this {call.text} is four-dimensional, which on {what} changes the finite part; write {instead}",
            call.start,
        )

    def _short(self, call: Syntax, slot: Slot) -> Slot:
        """An argument of a head such as FV or FVD."""
        return slot if call.text.endswith("D") else self._in_four_dimensions(slot, call, call.text + "D")

    def _internal(self, call: Syntax, read: Callable[[Syntax], Slot]) -> Slot:
        """The argument of `Momentum[p, D]`, `LorentzIndex[mu, D]` or `DiracGamma[..., D]`."""
        argument, *dimension = arguments(call, 1, 2, usage=f"{call.text}[..., D]")
        slot = read(argument)
        if not dimension or dimension[0].text == "4":
            return self._in_four_dimensions(slot, call, f"{call.text}[..., D]")
        if dimension[0].text != "D":
            raise Fault("the only dimensions are D and 4", dimension[0].start)
        return slot

    def _component(self, call: Syntax) -> Factor:
        vector, index = arguments(call, 2, usage=f"{call.text}[p, mu]")
        return self.leaves.dot(self._short(call, self.vector(vector)), self.index(index))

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
            slots = list(map(self.slot, call.parts))
        else:
            slots = [self.index(part) for part in call.parts if part.kind != "list"]
            slots += [self.vector(inner) for part in call.parts[-1:] if part.kind == "list" for inner in part.parts]
            slots = [self._short(call, slot) for slot in slots]
        if len(slots) != 4:
            raise Fault(f"{call.text} takes four indices or momenta")
        return product([_I, self.leaves.epsilon(*slots)])

    def _matrices(self, call: Syntax) -> Factor:
        matrices = []
        for part in arguments(call, *range(1, limits.GAMMAS + 1), usage=f"{call.text}[a, b, ...]"):
            if part.kind == "number" and part.text in ("5", "6", "7") and not call.text.startswith("GS"):
                matrices += [_HALF] * (part.text != "5") + [self.leaves.chirality(self.line, part.text)]
            elif call.text == "DiracGamma":
                return self.leaves.gamma(self.line, self._internal(call, self.slot))
            else:
                slot = self.vector(part) if call.text.startswith("GS") else self.index(part)
                matrices.append(self.leaves.gamma(self.line, self._short(call, slot)))
        return product(matrices)

    def _sigma(self, call: Syntax) -> Factor:
        a, b = map(self._on_line(self.line).factor, arguments(call, 2, usage="DiracSigma[GAD[mu], GAD[nu]]"))
        return product([_I, _HALF, total([product([a, b]), product([MINUS_ONE, b, a])])])

    def _trace(self, call: Syntax) -> Factor:
        if len(call.parts) != 1 and [part.parts[0].text for part in call.parts if part.kind == "rule"] != [_EVALUATE]:
            raise Fault(f"{call.text} takes one expression, and no option but {_EVALUATE}")
        line = self.line + 1
        inner = self._on_line(line).factor(call.parts[0])
        if line not in inner.lines:
            inner = product([inner, unit_matrix(line)])
        return inner.relabel({}, {line: min([0, *inner.lines]) - 1}) if inner.size else inner

    def _parameter(self, call: Syntax) -> Value:
        """`SMP["m_e"]` is the symbol m_e."""
        if [part.kind for part in call.parts] != ["string"] or not call.parts[0].text.isidentifier():
            return passed_function(call, self, _HEADS)
        return self.value(call.parts[0]._replace(kind="name"))

    def _number(self, call: Syntax) -> Factor:
        a, b = (self.rational(part, "a number") for part in arguments(call, 2, usage=f"{call.text}[a, b]"))
        return scalar(a + b * Rational.variable(IMAGINARY_UNIT) if call.text == "Complex" else a * scalars.power(b, -1))


_EVALUATE = "DiracTraceEvaluate"
_HEADS: dict[str, Callable[[FeynCalc, Syntax], Value]] = {
    **dict.fromkeys(("FAD", "SFAD", "FeynAmpDenominator"), denominators),
    **dict.fromkeys(("FV", "FVD"), FeynCalc._component),
    **dict.fromkeys(("SP", "SPD"), FeynCalc._scalar_product),
    **dict.fromkeys(("MT", "MTD"), FeynCalc._metric),
    **dict.fromkeys(("LC", "LCD", "Eps"), FeynCalc._epsilon),
    **dict.fromkeys(("GA", "GAD", "GS", "GSD", "DiracGamma"), FeynCalc._matrices),
    **dict.fromkeys(("DiracTrace", "TR"), FeynCalc._trace),
    **dict.fromkeys(("Complex", "Rational"), FeynCalc._number),
    "Pair": FeynCalc._pair,
    "Momentum": lambda meaning, call: meaning._internal(call, meaning.vector),
    "LorentzIndex": lambda meaning, call: meaning._internal(call, meaning.index),
    "DiracSigma": FeynCalc._sigma,
    "SMP": FeynCalc._parameter,
}
_INERT = {"SMP", "Momentum", "Complex", "Rational"}  # these may stand inside a function that passes through
