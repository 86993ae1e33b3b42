"""The functions and reserved names of FORM's notation."""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra.vector import Vector
from ...core.declarations import COLOUR_HEADS
from ...core.tree import Index, SpinorKind
from ..colour.objects import CASIMIRS, casimir, colour_call, colour_head
from ..fault import Fault, brief, did_you_mean
from ..meaning import scalars
from ..meaning.factor import Factor, scalar
from ..meaning.meaning import Meaning, Value, arguments
from ..meaning.products import product
from ..meaning.split import PART_HEADS, projected
from ..meaning.sums import sigma
from ..text.syntax import Syntax
from . import loop_functions
from .passing import passed_function

SPINORS: tuple[SpinorKind, ...] = ("ubar_", "vbar_", "u_", "v_")
MATRICES = ("g_", "gi_", "g5_", "g6_", "g7_")
FUNCTIONS = frozenset({"prop", "d_", "e_", "sigma_", *PART_HEADS, *COLOUR_HEADS, *MATRICES, *SPINORS})
_OPAQUE = frozenset({"sqrt_", "ln_", "li2_", "sin_", "cos_", "tan_", "abs_", "conjg_"})  # FORM leaves these alone too


class FormNotation(Meaning):
    """FORM's notation: round brackets, `g_(1,mu)`, `d_(mu,nu)`, `k(mu)`, and `prop(q,m^2)` for a propagator."""

    mathematica = False

    def symbol(self, name: str) -> Value:
        """A plain symbol, `i_`, `pi_`, or one of FORM's summed indices such as `N1_?`."""
        if name.endswith("?"):
            return Index(name)
        if name == "D":
            raise Fault(
                'D would stand beside d, the dimension, as an unrelated symbol. Write d, or put D = "d" under '
                "[substitutions]; if D is something else, give it another name"
            )
        if name in CASIMIRS and self.declarations.colour is not None:
            return scalar(casimir(name, self.declarations.colour))
        if name in FUNCTIONS or name in self.declarations.propagators:
            raise Fault(f"{name} is a function, and its arguments are missing")
        if name.endswith("_") and name not in ("i_", "pi_"):
            raise Fault(f"{brief(name)} is not supported: names that end in _ belong to FORM")
        return scalar(scalars.symbol(name))

    def dotted(self, parts: Sequence[Syntax]) -> Value:
        """The scalar product of two vectors."""
        if len(parts) > 2:
            raise Fault("a dot joins two vectors, not more")
        return self.leaves.dot(*map(self.vector_part, parts))

    def call(self, syntax: Syntax) -> Value:
        """A component of a vector, a function of FORM, a propagator, a loop function, or one that passes through."""
        name, declared = syntax.text, self.names.get(syntax.text)
        if isinstance(declared, Vector):
            return self.leaves.dot(declared, self.slot(*arguments(syntax, 1, usage=f"{name}(mu)")))
        if name == "prop" or name in self.declarations.propagators:
            return self.named_propagator(syntax)
        if name == "d_":
            return self.leaves.dot(*map(self.slot, arguments(syntax, 2, usage="d_(mu,nu)")))
        if name == "e_":
            return self.leaves.epsilon(*map(self.slot, arguments(syntax, 4, usage="e_(mu,nu,rho,sigma)")))
        if name == "g_" and syntax.parts:
            line = self._line(syntax.parts[0])
            matrices = [self._matrix(line, part) for part in syntax.parts[1:]]
            return product(matrices) if matrices else self.leaves.chirality(line, "i")
        if name == "sigma_":
            number, *slots = arguments(syntax, 3, usage="sigma_(1,mu,nu) on spin line 1")
            return sigma(*(self.leaves.gamma(self._line(number), self.slot(part)) for part in slots))
        if name in PART_HEADS:
            return self._part(syntax)
        if colour_head(name, self.declarations):
            return colour_call(syntax, self)
        if name in MATRICES:
            (number,) = arguments(syntax, 1, usage=f"{name}(1) on spin line 1")
            return self.leaves.chirality(self._line(number), kind=name.removeprefix("g").removesuffix("_"))
        if name in SPINORS:
            number, momentum, mass = arguments(syntax, 3, usage=f"{name}(line,momentum,mass)")
            return self.leaves.spinor(self._line(number), name, self.vector(momentum), self.rational(mass, "a mass"))
        if name in loop_functions.HEADS and name not in self.names:
            return loop_functions.loop_function(self, syntax)
        if self.is_coefficient(syntax):
            return self.coefficient(name, syntax.parts)
        return self._unknown(syntax)

    def _part(self, call: Syntax) -> Value:
        """`hat_(x)` or `bar_(x)`. With two arguments it is the metric of that part, as our export to FORM has it."""
        if self.declarations.gamma5 != "bmhv":
            raise Fault(
                f"{call.text} splits the d dimensions into 4 and d-4, which only the BMHV scheme does; "
                'set gamma5 = "bmhv" (--gamma5 bmhv)'
            )
        first, *second = map(self.slot, arguments(call, 1, 2, usage=f"{call.text}(mu) or {call.text}(q)"))
        part = projected(PART_HEADS[call.text], first, self.declarations)
        return self.leaves.dot(part, second[0]) if second else part

    def _unknown(self, syntax: Syntax) -> Factor:
        name = syntax.text
        if name.endswith(("_", "?")) and name not in _OPAQUE:
            raise Fault(f"FORM's function {brief(name)} is not supported{did_you_mean(name, FUNCTIONS)}")
        if name in self.names or name in ("d", "ep"):
            raise Fault(f"{name} is no function or vector; is a * missing before the bracket?")
        function = passed_function(
            syntax, self, FUNCTIONS.union(self.declarations.propagators, self.declarations.colour_names)
        )
        if len(syntax.parts) == 1 and function.open:
            cause = f"{brief(name)} is an undeclared vector, or a symbol used as one: add it to `vectors`"
            raise Fault(cause + did_you_mean(name, self.declarations.vectors))
        return function

    def _matrix(self, line: int, syntax: Syntax) -> Factor:
        if syntax.kind == "name" and syntax.text in ("5_", "6_", "7_"):
            return self.leaves.chirality(line, syntax.text[0])
        return self.leaves.gamma(line, self.slot(syntax))

    def _line(self, syntax: Syntax) -> int:
        is_short_number = syntax.kind == "number" and syntax.text.isdigit() and len(syntax.text) <= 6
        if not is_short_number:
            raise Fault("the first argument is the number of the spin line, as in g_(1,mu)", syntax.start)
        return int(syntax.text)
