"""FeynCalc's heads, external and internal, with the meanings that its documentation gives them.

`feyncalc_heads.py` says which heads are read, which pass through and which are refused. Lorentz tensors are in
`feyncalc_lorentz.py`, and Dirac matrices in `feyncalc_dirac.py`.
"""

from __future__ import annotations

from collections.abc import Callable

from ...algebra.rational import IMAGINARY_UNIT, Rational
from ...algebra.vector import Vector
from ..colour.feyncalc import is_colour, sun_call
from ..colour.labels import WRAPPED
from ..colour.objects import CASIMIRS, casimir, colour_call
from ..fault import Fault, brief
from ..meaning import scalars
from ..meaning.factor import IMAGINARY_ONE, Factor, scalar
from ..meaning.meaning import Value, arguments
from ..text.syntax import Syntax
from . import feyncalc_heads as heads
from . import loop_functions
from .feyncalc_chains import MISPLACED_SPINOR, as_operator
from .feyncalc_denominators import SINGLE, denominators
from .feyncalc_dirac import DiracHeads
from .feyncalc_lorentz import is_evanescent
from .feyncalc_passing import MEANINGFUL, as_passed, parameter_name
from .feyncalc_wrappers import WRAPPERS
from .form import FUNCTIONS
from .options import PRESENTATION, take_option, without_options
from .passing import passed_function

_OLDER = {
    "FourVector": "FV",
    "ScalarProduct": "SP",
    "MetricTensor": "MT",
    "LeviCivita": "LC",
    "DiracMatrix": "GA",
    "DiracSlash": "GS",
}
"""Each is the short head, and so four-dimensional, unless it has the option Dimension -> D."""


class FeynCalc(DiracHeads):
    """Mathematica's notation: hands each head to its method, and reads propagators, parameters and numbers."""

    mathematica = True

    def symbol(self, name: str) -> Value:
        """`I`, `Pi`, `D`, `GA5` or a plain symbol. Raises Fault for names that hide the dimension or a limit."""
        if name == "d":
            raise Fault("d is the dimension in results; write D for the dimension, and give anything else another name")
        if name in heads.REFUSED_SYMBOLS:
            raise Fault(heads.REFUSED_SYMBOLS[name])
        if name.endswith(("_", "?")) or name in _NO_SYMBOLS:
            raise Fault(f"{brief(name)} is not a symbol")
        if name in CASIMIRS and self.declarations.colour is not None:
            return scalar(casimir(name, self.declarations.colour))
        if name == "GA5":
            return self.leaves.chirality(self.line, "5")
        return IMAGINARY_ONE if name == "I" else scalar(scalars.symbol({"D": "d", "Pi": "pi_"}.get(name, name)))

    def call(self, syntax: Syntax) -> Value:
        """The value of a head. One that is neither read nor refused passes through."""
        name = syntax.text
        if name in self.declarations.propagators:
            return self.named_propagator(syntax)
        if name in _HEADS:
            return _HEADS[name](self, syntax)
        if name in heads.EVANESCENT and self.declarations.gamma5 == "bmhv":
            return _HEADS[name.removesuffix("E")](self, syntax)
        if name in self.declarations.colour_names:
            return colour_call(syntax, self)
        if is_colour(syntax, self):
            return sun_call(syntax, self)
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

    def _passed(self, call: Syntax) -> Factor:
        for part in call.walk() if self.declarations.colour is not None else ():
            is_users = part.kind == "call" and part.text in self.declarations.colour_names
            if is_users or (is_colour(part, self) and part.text not in WRAPPED):
                raise Fault(f"{part.text} stands inside the function {call.text}, where it cannot be used", part.start)
        known = MEANINGFUL.union(self.declarations.propagators) if self.declarations.propagators else MEANINGFUL
        return passed_function(as_passed(call, self.names), self, known)

    def _older(self, call: Syntax) -> Value:
        """A head of older versions, such as FourVector."""
        dimension, rest = take_option(call, "Dimension")
        if is_evanescent(dimension) and call.text != "LeviCivita":
            short = _OLDER[call.text] + "E"
        else:
            short = _OLDER[call.text] + ("D" if self._is_d_dimensional(dimension) else "")
        try:
            return self.call(without_options(rest, PRESENTATION)._replace(text=short))
        except Fault as fault:
            raise Fault(f"{call.text} is read as {short}: {fault.cause}", fault.position) from None

    def _denominators(self, call: Syntax) -> Factor:
        dimension, rest = take_option(call, "Dimension")
        factor = denominators(self, rest)
        if dimension and not self._is_d_dimensional(dimension) and factor.has_loop:
            self._require_whole(Vector.named(self.declarations.loop), call, "Dimension -> D")
        return factor

    def _parameter(self, call: Syntax) -> Value:
        """`SMP["m_e"]` is the symbol m_e, and `FCGV["MZ"]` is MZ. `SMP["V_ud", I]` passes through."""
        if call.text == "SMP" and [part.kind for part in call.parts] != ["string"]:
            return self._passed(call)
        return self.value(parameter_name(call, self.names))

    def _number(self, call: Syntax) -> Factor:
        a, b = (self.rational(part, "a number") for part in arguments(call, 2, usage=f"{call.text}[a, b]"))
        if call.text == "Complex":
            return scalar(a + b * Rational.variable(IMAGINARY_UNIT))
        return scalar(a * scalars.power(b, -1))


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
    "Momentum": lambda meaning, call: meaning._internal_argument(call, meaning.vector_part),
    "LorentzIndex": lambda meaning, call: meaning._internal_argument(call, meaning.index),
    "DiracGamma": FeynCalc._gamma,
    "ChiralityProjector": FeynCalc._projector,
    "DiracSigma": FeynCalc._sigma,
    "ChangeDimension": FeynCalc._change_dimension,
}
_NO_SYMBOLS = {"Infinity", "ComplexInfinity", "Indeterminate", "Null", "PaVe", *_HEADS} - {"Tr", "PD"}
