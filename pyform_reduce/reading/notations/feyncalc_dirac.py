"""FeynCalc's Dirac matrices, spinors and traces, put on numbered spin lines as FORM has them."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from itertools import count
from typing import NamedTuple, Self

from ...algebra.rational import Rational
from ...algebra.vector import Vector
from ...core.tree import SpinorKind
from .. import limits
from ..fault import Fault
from ..meaning.factor import HALF, Factor
from ..meaning.meaning import Value, arguments
from ..meaning.products import product
from ..meaning.split import SplitSlot
from ..meaning.sums import sigma, unit_matrix
from ..text.syntax import Syntax
from . import feyncalc_heads as heads
from .feyncalc_chains import MISPLACED_SPINOR, ChainLink, chains, is_sum_of_names, written_sign
from .feyncalc_lorentz import LorentzHeads
from .options import PRESENTATION, without_options

_FIRST_CHAIN = 10**6  # a chain with spinors has a number above this until its term is finished
_NO_MOMENTA = heads.KNOWN - {"Momentum", "Polarization", "Subscript", "Plus", "Times"}


class _ChainEnd(NamedTuple):
    """A spinor whose spin line has no number yet."""

    kind: SpinorKind
    momentum: Vector
    mass: Rational

    @property
    def line(self) -> int:
        """The number of a chain that starts with this spinor, so that a fermion line has the same in every diagram."""
        u_or_v = self.kind[0]
        return _FIRST_CHAIN + int.from_bytes(f"{self.momentum} {u_or_v}".encode())


class DiracHeads(LorentzHeads):
    """The part of `FeynCalc` that reads products with dots, and the matrices in them."""

    line = 1  # of the Dirac matrices being read
    in_chain = False  # inside a product of matrices or a trace

    def dotted(self, parts: Sequence[Syntax]) -> Value:
        """A scalar product of two momenta, or a product of matrices with or without spinors."""
        if len(parts) == 2 and (all(map(is_sum_of_names, parts)) or any(map(self._is_momentum, parts))):
            return self.leaves.dot(*map(self.vector_part, parts))
        if all(map(is_sum_of_names, parts)):
            raise Fault("symbols commute, so these dots would lose their order; write matrices as functions, as T[1]")
        found = chains(parts)
        if len(found) == 1:
            return product(list(map(self._on_line(self.line).factor, parts)))
        if self.in_chain:
            raise Fault(MISPLACED_SPINOR)
        lefts = [self._spinor(chain.left, is_left=True) if chain.left else None for chain in found]
        rights = [self._spinor(chain.right, is_left=False) if chain.right else None for chain in found]
        parts_read = [
            self._chain(left, chain.links, right) for left, chain, right in zip(lefts, found, rights, strict=True)
        ]
        if sum(map(bool, lefts)) > 1 and sum(part.colour.has_matrix for part in parts_read) > 1:
            raise Fault("colour matrices stand on two quark lines, which SUNT cannot tell apart; write SUNTF")
        return product(parts_read)

    def finished(self, term: Factor) -> Factor:
        """The term with small numbers for its chains with spinors: the first that no other spin line has."""
        numbers = sorted(number for number in term.lines if number > _FIRST_CHAIN)
        free = (number for number in count(1) if number not in term.lines and number not in self.declarations.traces)
        return term.relabel({}, dict(zip(numbers, free, strict=False))) if numbers else term

    def _is_momentum(self, syntax: Syntax) -> bool:
        calls = {part.text for part in syntax.walk() if part.kind == "call"}
        return calls.isdisjoint(_NO_MOMENTA) and isinstance(self.value(syntax), Vector | SplitSlot)

    def _on_line(self, line: int) -> Self:
        """A reader that puts Dirac matrices on this spin line."""
        inner = copy(self)
        inner.line, inner.in_chain = line, True
        return inner

    def _chain(self, left: _ChainEnd | None, links: Sequence[ChainLink], right: _ChainEnd | None) -> Factor:
        """The links between their spinors. Without any spinor they stand beside a chain, and hold no matrix."""
        first = left or right
        line = first.line if first else self.line
        inner = self._on_line(line)
        factors = []
        for link in links:
            factor = inner.factor(link.syntax)
            if line in factor.lines and (link.commutes or not first):
                raise Fault(f"this Dirac matrix is outside its chain: {MISPLACED_SPINOR}", link.syntax.start)
            factors.append(factor)
        if left:
            factors.insert(0, self.leaves.spinor(line, left.kind, left.momentum, left.mass))
        if right:
            factors.append(self.leaves.spinor(line, right.kind, right.momentum, right.mass))
        return product(factors)

    def _spinor(self, call: Syntax, is_left: bool) -> _ChainEnd:
        kind = heads.SPINORS[call.text]
        written, *rest = arguments(call, 1, 2, 3, usage=f"{call.text}[momentum, mass]")
        momentum = self.vector(written)
        mass = self.rational(rest[0], "a mass") if rest else Rational.of(0)
        if rest[1:] and rest[1].text != "1":
            raise Fault("a spinor with a further label is not supported", rest[1].start)
        if kind and self.declarations.d_dimensional and not call.text.endswith("D"):
            self._require_whole(momentum, call, call.text + "D")
        if kind is None:  # Spinor[p, m] is u(p), and Spinor[-p, m] is v(p)
            if written_sign(written) < 0:
                kind = "vbar_" if is_left else "v_"
                momentum = -momentum
            else:
                kind = "ubar_" if is_left else "u_"
        if kind.endswith("bar_") != is_left:
            raise Fault(f"{call.text} stands at the wrong end of its chain", call.start)
        return _ChainEnd(kind, momentum, mass)

    def _matrices(self, call: Syntax) -> Factor:
        """GA, GS and their forms in D and D-4 dimensions."""
        is_slash = call.text.startswith("GS")
        matrices = []
        for part in arguments(call, *range(1, limits.GAMMAS + 1), usage=f"{call.text}[a, b, ...]"):
            if _is_chiral(part) and call.text in ("GA", "GAD"):
                matrices.append(self._chiral(part.text))
            else:
                slot = self.vector_part(part) if is_slash else self.index(part)
                matrices.append(self.leaves.gamma(self.line, self._short_argument(call, slot)))
        return product(matrices)

    def _gamma(self, call: Syntax) -> Factor:
        """`DiracGamma[5]`, or `DiracGamma[x, D]` of a momentum or index."""
        if len(call.parts) == 1 and _is_chiral(call.parts[0]):
            return self._chiral(call.parts[0].text)
        return self.leaves.gamma(self.line, self._internal_argument(call, self.slot))

    def _chiral(self, number: str) -> Factor:
        """5 is gamma5. 6 and 7 are (1 + gamma5)/2 and (1 - gamma5)/2, half of FORM's g6_ and g7_."""
        matrix = self.leaves.chirality(self.line, number)
        return matrix if number == "5" else product([HALF, matrix])

    def _projector(self, call: Syntax) -> Factor:
        usage = "ChiralityProjector[1] or ChiralityProjector[-1]"
        (written,) = arguments(without_options(call, PRESENTATION), 1, usage=usage)
        sign = self.integer(written, "a chirality")
        if abs(sign) != 1:
            raise Fault(f"write {usage}")
        return self._chiral("6" if sign == 1 else "7")

    def _sigma(self, call: Syntax) -> Factor:
        """DiracSigma[a, b] = I/2 (a.b - b.a)."""
        a, b = map(self._on_line(self.line).factor, arguments(call, 2, usage="DiracSigma[GAD[mu], GAD[nu]]"))
        return sigma(a, b)

    def _trace(self, call: Syntax) -> Factor:
        """The argument on a spin line of its own, whose negative number marks it as traced."""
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
        traced_line = min([0, *inner.lines]) - 1
        return inner.relabel({}, {line: traced_line}) if inner.size else inner


def _is_chiral(syntax: Syntax) -> bool:
    return syntax.kind == "number" and syntax.text in ("5", "6", "7")
