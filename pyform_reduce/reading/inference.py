"""Which names are vectors and which are indices, for a job that does not say.

The notations themselves tell where they expect a vector or an index, so no function is listed a second time here.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

from ..algebra.rational import ZERO, Rational, variable_order
from ..algebra.vector import Vector
from .characters import is_mathematica, names_in
from .declarations import Declarations
from .factor import ONE, Factor
from .fault import Fault, brief
from .fields import is_reserved
from .meaning import Meaning, Value
from .notation import PROPAGATORS, parsed
from .notations.feyncalc import FeynCalc
from .notations.form import FormNotation
from .splitting import factor_spans, is_bracket, signed_terms
from .syntax import Syntax, parse
from .tree import Slot

_GREEK = re.compile(
    r"(?:mu|nu|rho?|ro|si|sig|sigma|al|alpha|be|beta|ga|gamma|de|delta|ka|kappa|la|lam|lambda|tau|[μµνρσαβγδκλτ])_?[0-9]*"
)
_LOOP_LIKE = re.compile(r"k|(?:q|l|ell)_?[0-9]*")


class Uses:
    """Where names stand in the texts of a job, by the kind of argument that is expected there."""

    def __init__(self, declared: Declarations, substitutions: Mapping[str, str]) -> None:
        self._declared, self._substitutions = declared, substitutions
        self.momenta: set[frozenset[str]] = set()  # the names in a term of a momentum, of which one is a vector
        self.lines: set[frozenset[str]] = set()  # the names in the whole momentum of a propagator
        self.components: set[tuple[str, str]] = set()  # a(b), which may also be a function of a symbol
        self.indices, self.slots, self.scalars = set[str](), set[str](), set[str]()
        self._seen: set[int] = set()

    def record(self, text: str) -> None:
        """Raises Fault for bad syntax only. Other faults are found when the text is read."""
        mathematica = is_mathematica(text)
        recorder = (_FeynCalcRecorder if mathematica else _FormRecorder)(self._declared)
        recorder.uses, propagators = self, {*PROPAGATORS, *self._declared.propagators}
        for factor in _factors(text, 0, len(text), mathematica, self._seen):
            self.scalars.update([factor.text] * (factor.kind == "name"))
            for part in (part for part in factor.walk() if part.kind in ("call", "dot")):
                recorder.in_propagator = part.text in propagators
                if not mathematica and [p.kind for p in part.parts] == ["name"] and not recorder.in_propagator:
                    self.components.add((part.text, part.parts[0].text))
                with suppress(Fault):
                    recorder.value(part)

    def declared_names(self, infer_vectors: bool, infer_indices: bool) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The vectors and the indices. Raises Fault where a name could be either, or could be a second loop."""
        declared = self._declared
        vectors, indices = {declared.loop, *declared.vectors}, {*declared.indices, *self.indices}
        count = 0
        while count < (count := len(vectors) + len(indices) + len(self.momenta)):
            self._follow_substitutions(vectors)
            undecided = [names - self.scalars or names for names in self.momenta if names.isdisjoint(vectors)]
            vectors |= {name for names in undecided if len(names) == 1 for name in names}
            vectors |= {
                a for a, b in self.components if b in indices or (_GREEK.fullmatch(b) and b not in self.scalars)
            }
            indices |= {b for a, b in self.components if a in vectors}
        indices = indices | set(filter(_GREEK.fullmatch, self.slots))
        for name in sorted(self.slots - vectors - indices - self._substitutions.keys()):
            if not name.endswith("?"):
                raise Fault(f"{brief(name)} could be a vector or an index; list it among the vectors or the indices")
        if infer_vectors:
            self._check_momenta(vectors)
        shifted = {name for name, text in self._substitutions.items() if declared.loop in names_in(text)}
        return (
            _listed(vectors - {declared.loop, *declared.indices} - shifted) if infer_vectors else declared.vectors,
            _listed(indices - vectors - self._substitutions.keys()) if infer_indices else declared.indices,
        )

    def _follow_substitutions(self, vectors: set[str]) -> None:
        for name in vectors & self._substitutions.keys():
            with suppress(Fault):
                self.momenta |= set(filter(None, _terms(parsed(self._substitutions[name])[0])))

    def _check_momenta(self, vectors: set[str]) -> None:
        loop = self._declared.loop
        for names in sorted(map(sorted, self.momenta)):
            if vectors.isdisjoint(names):
                raise Fault(f"one of {brief(', '.join(names))} is a vector, but which? List the vectors")
        if self.lines and not any(loop in names for names in self.momenta):
            raise Fault(f"no propagator holds the loop momentum {loop}; give its name with --loop or `loop`")
        apart = {name for names in self.lines if loop not in names for name in names} - self._substitutions.keys()
        if suspects := sorted(filter(_LOOP_LIKE.fullmatch, apart)):
            raise Fault(
                f"{suspects[0]} looks like a second loop momentum, and only one loop is supported; "
                "if it is external, list the vectors"
            )


def _listed(names: set[str]) -> tuple[str, ...]:
    """Reserved names are left out, so that their misuse is reported where it stands."""
    return tuple(sorted((name for name in names if not is_reserved(name)), key=variable_order))


class _Recorder(Meaning):
    """Notes the arguments of a call in place of evaluating them."""

    uses: Uses
    in_propagator = False

    def vector(self, syntax: Syntax, value: Value | None = None) -> Vector:
        terms = set(_terms(syntax))
        self.uses.momenta |= terms - {frozenset()}
        if self.in_propagator:
            self.uses.lines.add(frozenset().union(*terms))
        return Vector.named(self.declarations.loop)

    def slot(self, syntax: Syntax) -> Slot:
        if syntax.kind == "name":
            self.uses.slots.add(syntax.text)
        elif syntax.text != "LorentzIndex":
            self.vector(syntax)
        return Vector()

    def factor(self, syntax: Syntax, value: Value | None = None) -> Factor:
        return ONE

    def rational(self, syntax: Syntax, role: str, value: Value | None = None) -> Rational:
        self.uses.scalars.update([syntax.text] * (syntax.kind == "name"))
        return ZERO


class _FormRecorder(_Recorder, FormNotation):
    pass


class _FeynCalcRecorder(_Recorder, FeynCalc):
    def index(self, syntax: Syntax) -> Slot:
        self.uses.indices.update([syntax.text] * (syntax.kind == "name"))
        return Vector()

    def _in_four_dimensions(self, slot: Slot, call: Syntax, instead: str) -> Slot:
        return slot


def _factors(text: str, start: int, end: int, mathematica: bool, seen: set[int]) -> Iterator[Syntax]:
    for _, first, last in signed_terms(text, start, end):
        for span in factor_spans(text, first, last):
            if span[1] - span[0] > 1000 and is_bracket(text, *span):
                yield from _factors(text, span[0] + 1, span[1] - 1, mathematica, seen)
            elif (key := hash(text[span[0] : span[1]])) not in seen:
                seen.add(key)
                yield parse(text, mathematica, *span)


def _terms(momentum: Syntax) -> Iterator[frozenset[str]]:
    """For each term of a linear combination, the names among which its vector is."""
    if momentum.kind in ("sum", "negative"):
        for part in momentum.parts:
            yield from _terms(part)
    elif momentum.text == "Momentum" and momentum.parts:
        yield from _terms(momentum.parts[0])
    elif momentum.kind == "product":
        candidates = [terms for part in momentum.parts if all(terms := list(_terms(part)))]
        yield from candidates[0] if len(candidates) == 1 else [frozenset().union(*(t for c in candidates for t in c))]
    else:
        yield frozenset([momentum.text] * (momentum.kind == "name" and momentum.text not in ("I", "i_")))
