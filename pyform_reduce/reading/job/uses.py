"""A first pass over the texts of a job, which notes where each name and each unknown function stands.

The notations themselves tell where they expect a vector, an index or a scalar, so no function is listed a second time.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from ...algebra.rational import ZERO, Rational
from ...algebra.vector import Vector
from ...core.declarations import Declarations
from ...core.source import Source
from ...core.tree import Slot
from ..colour.feyncalc import SUN_HEADS
from ..colour.objects import colour_head
from ..fault import Fault
from ..meaning.colour_indices import ColourIndices
from ..meaning.factor import ONE, Factor
from ..meaning.meaning import Meaning, Value
from ..meaning.split import PART_HEADS, Argument
from ..notations import feyncalc_heads, loop_functions
from ..notations.choice import PROPAGATORS
from ..notations.feyncalc import FeynCalc
from ..notations.feyncalc_chains import as_operator
from ..notations.form import FUNCTIONS, SPINORS, FormNotation
from ..text.names import SUBSCRIPT, plain_name
from ..text.polarisations import Polarisation, polarisations
from ..text.spelling import ELEMENTARY, QUOTED, is_root, spelling
from ..text.splitting import factor_spans, is_bracket, signed_terms
from ..text.syntax import Syntax, parse

_TRACES = ("DiracTrace", "TR", "Tr", "MatrixTrace")
_INTEGER = re.compile(r"/?[0-9]{1,200}")
_LONG_BRACKET = 1000  # characters from which a bracket is not parsed whole

Candidates = frozenset[str]
"""The names in one term of a momentum. One of them is a vector."""


class Written(NamedTuple):
    """A part of a text, and where it stands."""

    syntax: Syntax
    source: Source  # with its text as it was parsed, and its notation decided


class Uses:
    """Where the names and unknown functions of a job stand. `record` fills the attributes, text by text."""

    def __init__(self, declared: Declarations) -> None:
        self._declared = declared
        self._seen: set[int] = set()  # the hash of each factor's text and notation
        self._recorders = {False: _FormRecorder(declared), True: _FeynCalcRecorder(declared)}
        for recorder in self._recorders.values():
            recorder.uses = self
        self._source = Source("", "")

        # For telling vectors from indices and symbols.
        self.momenta: set[Candidates] = set()
        self.linked: set[frozenset[Candidates]] = set()  # all are momenta if one is, as in (q+p)^2
        self.lines: set[frozenset[str]] = set()  # the names in the whole momentum of a propagator
        self.components: set[tuple[str, str]] = set()  # a(b), which may also be a function of a symbol
        self.indices: set[str] = set()  # names that stand where only an index can
        self.slots: set[str] = set()  # where an index or a vector can
        self.scalars: set[str] = set()  # where only a symbol can
        self.printed_slots: set[str] = set()  # those in a printed result, which cannot declare them
        self.printed_parts: set[str] = set()  # those that it has in hat_ or bar_

        # Functions without a meaning.
        self.calls: dict[str, Written] = {}  # by their spelling, in the order of first use
        self.named: set[str] = set()  # those that stand where only a symbol, vector or index can
        self.ordered: set[str] = set()  # those that stand where the order of factors counts
        self.in_form_notation: set[str] = set()
        self.among_matrices: dict[str, str] = {}  # those in a trace or chain of FeynCalc's, each with its place

        self.colour_indices: dict[str, set[str]] = {}  # each with the representations that it is open in

        # What implies kinematics or a measure, and other spellings of symbols.
        self.spinors: dict[str, Written] = {}
        self.polarisations: set[Polarisation] = set()
        self.symbolic_powers: list[Written] = []
        self.aliases: dict[str, str] = {}
        self.capitalised: set[str] = set()  # the symbols in Mathematica's notation that might be its own

    def record(self, source: Source, only: re.Pattern[str] | None = None, is_table: bool = False) -> None:
        """Notes the factors in which `only` matches, or all. Raises Fault for bad syntax, and for nothing else.

        `source` is prepared. In a table, which is `[substitutions]` or `[products]`, every function is a scalar.
        """
        self._source = source
        for factor in self._factors(0, len(source.text), only):
            if factor.kind == "name":
                self.scalars.add(factor.text)
            if is_table:
                self.name_calls(factor)
            self._note_parts(factor)

    def record_momentum(self, source: Source) -> None:
        """Notes a prepared text that is a momentum by itself. Raises Fault for bad syntax."""
        self._source = source
        momentum = parse(source.text, bool(source.mathematica))
        with suppress(Fault):
            self.momenta |= set(filter(None, self.terms(momentum)))
            self.name_calls(momentum)
        self._note_parts(momentum)

    def record_composites(self, decoded: str) -> None:
        """Subscripts and polarisation vectors, which have become names by the time that a text is parsed."""
        if "Subscript" in decoded:
            self.aliases |= {f"{a}_{b}": f"Subscript({a},{b})" for a, b in SUBSCRIPT.findall(decoded)}
        if "Polarization" in decoded:
            self.polarisations |= polarisations(decoded)

    def needs_declarations(self) -> bool:
        """Whether anything must be a vector or an index that the job does not list."""
        listed = {self._declared.loop, *self._declared.vectors, *self._declared.indices}
        return any(map(listed.isdisjoint, self.momenta)) or not listed.issuperset(self.slots | self.indices)

    def is_unknown(self, syntax: Syntax) -> bool:
        """Whether it is a call that would pass through."""
        head, recorder = syntax.text, self._recorders[bool(self._source.mathematica)]
        if syntax.kind != "call" or head in FUNCTIONS or head in recorder.names or head in self._declared.propagators:
            return False
        if head in loop_functions.HEADS or head in self._declared.colour_names or recorder.is_coefficient(syntax):
            return False
        if not recorder.mathematica or head in ELEMENTARY:
            return True
        if head in SUN_HEADS and self._declared.colour is not None:
            return False
        passes = head in feyncalc_heads.SCALARS or head in feyncalc_heads.MATRICES
        return head not in QUOTED and (passes or head not in feyncalc_heads.KNOWN)

    def name_of(self, syntax: Syntax) -> str | None:
        """The name that a name or an unknown call has where it is a symbol, vector or index."""
        if self.is_unknown(syntax):
            return plain_name(spelling(syntax))
        return syntax.text if syntax.kind == "name" else None

    def name_calls(self, syntax: Syntax) -> None:
        """The syntax stands where a function cannot pass through."""
        if self.is_unknown(syntax):
            if syntax.text not in feyncalc_heads.MATRICES:
                self.named.add(syntax.text)
            if syntax.text not in ELEMENTARY:
                return
        for part in syntax.parts:
            self.name_calls(part)

    def terms(self, momentum: Syntax) -> Iterator[Candidates]:
        """The candidates in each term of a linear combination."""
        if self._source.mathematica and momentum.kind == "call" and momentum.text in feyncalc_heads.OPERATORS:
            momentum = as_operator(momentum)
        if momentum.kind in ("sum", "negative"):
            for part in momentum.parts:
                yield from self.terms(part)
        elif (momentum.text == "Momentum" and momentum.parts) or _whole(momentum) is not momentum:
            yield from self.terms(momentum.parts[0])
        elif momentum.kind == "product":
            # A factor can be the momentum only if each of its terms has a name.
            factors = [list(self.terms(part)) for part in momentum.parts]
            possible = [terms for terms in factors if all(terms)]
            if len(possible) == 1:
                yield from possible[0]
            else:
                yield frozenset().union(*chain.from_iterable(possible))
        else:
            name = None if momentum.text in ELEMENTARY and momentum.parts else self.name_of(momentum)
            yield frozenset() if name is None or name in ("I", "i_") else frozenset({name})

    def _factors(self, start: int, end: int, only: re.Pattern[str] | None) -> Iterator[Syntax]:
        """The factors that were not seen before. A long bracket is opened, and not parsed whole."""
        text, mathematica = self._source.text, bool(self._source.mathematica)
        for _, first, last in signed_terms(text, start, end):
            if last - first <= _LONG_BRACKET and self._is_seen(text[first:last], mathematica):
                continue
            for left, right in factor_spans(text, first, last):
                if right - left > _LONG_BRACKET and is_bracket(text, left, right):
                    yield from self._factors(left + 1, right - 1, only)
                    continue
                key = hash((text[left:right], mathematica))
                if key not in self._seen:
                    self._seen.add(key)
                    if only is None or only.search(text, left, right):
                        yield parse(text, mathematica, left, right)

    def _is_seen(self, term: str, mathematica: bool) -> bool:
        """Whether each factor is an integer or was noted before. A cut inside a bracket matches nothing."""
        for piece in map(str.strip, term.replace("/", "*/").split("*")):
            if not piece or (hash((piece, mathematica)) not in self._seen and not _INTEGER.fullmatch(piece)):
                return False
        return True

    def _note_parts(self, syntax: Syntax) -> None:
        for part in syntax.walk():
            if part.kind == "name" and self._source.mathematica and part.text[0].isupper():
                self.capitalised.add(part.text)
            if part.parts:
                with suppress(Fault):
                    self._note(part)

    def _note(self, syntax: Syntax) -> None:
        """Notes one node. For a known call, the notation tells what each argument is."""
        mathematica = bool(self._source.mathematica)
        if syntax.kind == "inverse":
            self._note_divisor(syntax.parts[0])
        elif syntax.kind == "power":
            self._note_power(syntax)
        elif syntax.kind == "call":
            self._note_call(syntax)
        if mathematica and (syntax.kind == "dot" or syntax.text in _TRACES):
            self._note_matrices(syntax)
        if syntax.kind == "dot" or (syntax.kind == "call" and not self.is_unknown(syntax)):
            recorder = self._recorders[mathematica]
            recorder.in_propagator = syntax.text in PROPAGATORS or syntax.text in self._declared.propagators
            value = recorder.value(syntax)
            if isinstance(value, Factor):
                self._note_colour(value.colour)

    def _note_colour(self, colour: ColourIndices) -> None:
        for name in colour.summed:
            self.colour_indices.setdefault(name, set())
        for name, representation in colour.open:
            self.colour_indices.setdefault(name, set()).add(representation)

    def _note_call(self, call: Syntax) -> None:
        head, kinds = call.text, [part.kind for part in call.parts]
        is_propagator = head in PROPAGATORS or head in self._declared.propagators
        if not self._source.mathematica and not is_propagator and not colour_head(head, self._declared):
            self._note_component(call)
        if self._source.is_result and head in PART_HEADS and _whole(call).kind == "name":
            self.printed_parts.add(_whole(call).text)
        if self._source.is_result and head in ("d_", "g_", "e_"):
            slots = {part.text for part in call.parts if part.kind == "name" and not part.text.endswith("?")}
            if head == "d_":
                self.indices |= slots
            else:
                self.printed_slots |= slots
        if self.is_unknown(call):
            self.calls.setdefault(spelling(call), Written(call, self._source))
            if not self._source.mathematica:
                self.ordered.add(head)
                self.in_form_notation.add(head)
        elif head in SPINORS or head in feyncalc_heads.SPINORS:
            self.spinors.setdefault(spelling(call), Written(call, self._source))
        elif head in QUOTED and kinds == ["string"] and call.parts[0].text.isidentifier():
            self.aliases.setdefault(call.parts[0].text, spelling(call))

    def _note_component(self, call: Syntax) -> None:
        """Notes p(mu), p(hat_(mu)) and hat_(p)(mu)."""
        parts = list(map(_whole, call.parts))
        if len(parts) == 1 and parts[0].kind == "name" and call.text not in PART_HEADS:
            self.components.add((call.text, parts[0].text))
        is_written_as_component = call.text == "d_" and len(parts) == 2 and call.parts[0].start == call.start
        if is_written_as_component and [part.kind for part in parts] == ["name", "name"]:
            self.momenta.add(frozenset({parts[0].text}))
            self.components.add((parts[0].text, parts[1].text))

    def _note_power(self, power: Syntax) -> None:
        """An integer power may square a momentum, a negative one divides, and a symbolic one may be (2 pi)^-d."""
        base, exponent = power.parts
        if exponent.kind == "number":
            self._link([base])
        elif any(part.kind == "name" for part in exponent.walk()):
            self.symbolic_powers.append(Written(power, self._source))
        elif exponent.kind == "negative":
            self._link([base])
            self._note_divisor(base)

    def _note_divisor(self, divisor: Syntax) -> None:
        """The root of a number can divide as it is: 1/sqrt(2) is sqrt(2)/2."""
        if divisor.kind in ("product", "inverse", "negative", "power"):
            for part in divisor.parts:
                self._note_divisor(part)
        elif not is_root(divisor) or any(part.kind in ("name", "call") for part in divisor.parts[0].walk()):
            self.name_calls(divisor)

    def _note_matrices(self, syntax: Syntax) -> None:
        """Notes the unknown functions in a dot product or a trace of Mathematica's."""
        unknown = [part for part in syntax.walk() if self.is_unknown(part)]
        if syntax.kind == "dot":
            self.ordered.update(part.text for part in unknown)
            if len(syntax.parts) == 2:
                self._link(syntax.parts)
            if all(part.kind != "call" or self.is_unknown(part) for part in syntax.walk()):
                return  # a product of the user's own matrices, with no Dirac matrix among them
        for part in unknown:
            self.among_matrices.setdefault(part.text, self._source.place)

    def _link(self, sums: list[Syntax] | tuple[Syntax, ...]) -> None:
        """Notes that all the terms of these sums are momenta if one is."""
        terms = frozenset(term for part in sums for term in self.terms(part))
        if len(terms) > 1 and all(terms):
            self.linked.add(terms)


def _whole(syntax: Syntax) -> Syntax:
    """The index or vector inside any hat_ and bar_."""
    while syntax.kind == "call" and syntax.text in PART_HEADS and len(syntax.parts) == 1:
        syntax = syntax.parts[0]
    return syntax


class _Recorder(Meaning):
    """Notes the arguments of a call in place of evaluating them."""

    uses: Uses
    in_propagator = False

    def vector(self, syntax: Syntax, value: Value | None = None) -> Vector:
        terms = set(self.uses.terms(syntax))
        self.uses.momenta |= terms - {frozenset()}
        self.uses.name_calls(syntax)
        if self.in_propagator:
            self.uses.lines.add(frozenset().union(*terms))
        return Vector.named(self.declarations.loop)

    def vector_part(self, syntax: Syntax, value: Value | None = None) -> Vector:
        return self.vector(syntax)

    def slot(self, syntax: Syntax) -> Slot:
        syntax = _whole(syntax)
        if syntax.kind == "name":
            self.uses.slots.add(syntax.text)
        elif syntax.text != "LorentzIndex":
            self.vector(syntax)
        return Vector()

    def factor(self, syntax: Syntax, value: Value | None = None) -> Factor:
        return ONE

    def rational(self, syntax: Syntax, role: str, value: Value | None = None) -> Rational:
        self.uses.name_calls(syntax)
        if name := self.uses.name_of(syntax):
            self.uses.scalars.add(name)
        return ZERO


class _FormRecorder(_Recorder, FormNotation):
    """Records the arguments of FORM's functions."""

    pass


class _FeynCalcRecorder(_Recorder, FeynCalc):
    """Records the arguments of FeynCalc's heads, which also tell indices from vectors."""

    def index(self, syntax: Syntax) -> Slot:
        self.uses.name_calls(syntax)
        if name := self.uses.name_of(syntax):
            self.uses.indices.add(name)
        return Vector()

    def _require_whole(self, slot: Argument, call: Syntax, instead: str) -> None:
        pass
