"""An amplitude's text as a stream of validated terms.

The text is cut at its signs and stars, and only factors that were not seen before are parsed. Memory is that of
the text, plus one term; a bracket too long for that is handed on in parts, each with the factors around it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, islice

from flint import fmpq

from ..algebra.rational import Rational
from ..core.declarations import Declarations
from ..core.source import Source
from ..core.tree import Node
from . import limits
from .colour.sums import with_sums_done
from .fault import Fault, reporting_faults
from .meaning.factor import MINUS_ONE, Factor, scalar
from .meaning.meaning import Meaning
from .meaning.products import product
from .meaning.sums import check_open_indices, joint_lines, on_lines, total
from .notations.choice import meaning_of
from .text.preparation import expression_text, is_mathematica
from .text.splitting import Span, factor_spans, is_bracket, signed_terms

_LONG = 200_000  # characters from which a bracket is streamed
_PART = 1000  # terms in each of its parts
_REMEMBERED = 50_000  # factors
_REMEMBERED_LENGTH = 500  # characters of each

_INTEGER = re.compile(r"/?[1-9][0-9]{0,200}")

_last_reader: dict[bool, _Reader] = {}  # for each notation, so that the amplitudes of a job share their factors


def terms(source: Source, declarations: Declarations) -> Iterator[Node]:
    """Terms that add up to the amplitude as written. Raises InputError on reaching a bad one."""
    return (term.node for term in counted_terms(source, declarations))


def counted_terms(source: Source, declarations: Declarations) -> Iterator[Factor]:
    """The same terms as `terms` gives, each with its rank and its other counts."""
    if source.tree is not None:
        from .job.trees import terms_of_tree

        yield from terms_of_tree(source, declarations)
        return
    text = expression_text(source.text, source.mathematica)
    mathematica = is_mathematica(text) if source.mathematica is None else source.mathematica
    reader = _last_reader.get(mathematica)
    if reader is None or reader.meaning.declarations != declarations:
        reader = _Reader(meaning_of(declarations, mathematica))
        _last_reader[mathematica] = reader
    with reporting_faults(source.place, text, source.line):
        limits.require(len(text), limits.CHARACTERS, "characters in one amplitude")
        if not text:
            raise Fault("it is empty")
        yield from reader.amplitude(text)


class _Reader:
    """Reads the amplitudes of one job in one notation, and remembers their short factors."""

    def __init__(self, meaning: Meaning) -> None:
        self.meaning = meaning
        self._known: dict[str, Factor] = {}  # by their text

    def amplitude(self, text: str) -> Iterator[Factor]:
        """The finished terms. The first ones tell which open indices and open spin lines all of them have."""
        stream = self._terms(text, 0, len(text))
        leading = list(islice(stream, _PART if len(text) <= _LONG else 1))
        leading_terms = [term for _, term in leading]
        lines = joint_lines(leading_terms)
        open_lines = {n: line for n, line in lines.items() if not self.meaning.declarations.is_traced(n)}
        for start, term in chain(leading, stream):
            try:
                check_open_indices(leading_terms[0], term)
                if term.open:
                    _refuse_unpaired_dummies(term)
                if open_lines:
                    term = on_lines(term, open_lines)
                if term.lines:
                    self._check_traces(term)
                    term = self.meaning.finished(term)
                if term.colour.sums and (colours := self.meaning.declarations.colour) is not None:
                    term = with_sums_done(term, colours)
                term = self.meaning.with_final_scalars(term)
            except Fault as fault:
                raise fault.at(start) from None
            yield term

    def _check_traces(self, term: Factor) -> None:
        for number, line in term.lines.items():
            if line.doubtful and number in self.meaning.declarations.traces:
                raise _doubtful_trace(number)

    def _terms(self, text: str, start: int, end: int) -> Iterator[tuple[int, Factor]]:
        """The non-zero terms, each with its place."""
        for negative, first, last in signed_terms(text, start, end):
            try:
                if last - first > _LONG:
                    yield from ((first, part) for part in self._long_term(text, negative, first, last) if part.size)
                    continue
                factors = self._recalled(text[first:last])
                if not factors:
                    factors = [self._factor(text, span) for span in factor_spans(text, first, last)]
                term = self._product(negative, factors)
            except Fault as fault:
                raise fault.at(first) from None
            if term.size:
                yield first, term

    def _recalled(self, term: str) -> list[Factor]:
        """The factors if each is an integer or was read before, else none. A cut inside a bracket matches nothing."""
        known = self._known
        factors = []
        for piece in map(str.strip, term.replace("/", "*/").split("*")):
            factor = known.get(piece)
            if factor is None:
                if not _INTEGER.fullmatch(piece):
                    return []
                factor = _integer_factor(piece)
            factors.append(factor)
        return factors

    def _long_term(self, text: str, negative: bool, start: int, end: int) -> Iterator[Factor]:
        """a*(t1 + t2 + ...)*b as one term a*(part)*b for each part of its longest bracket, if that is long."""
        spans = list(islice(factor_spans(text, start, end), limits.FACTORS + 1))
        limits.require(len(spans), limits.FACTORS, "factors in one term")
        longest = max(spans, key=lambda span: span[1] - span[0])
        first, last = longest
        if last - first <= _LONG or not is_bracket(text, first, last):
            yield self._product(negative, [self._factor(text, span) for span in spans])
            return
        before = [self._factor(text, span) for span in spans if span < longest]
        after = [self._factor(text, span) for span in spans if span > longest]
        traces_of_first_part = None
        inner = (term for _, term in self._terms(text, first + 1, last - 1))
        for part in _parts(inner):
            term = self._product(negative, [*before, part, *after])
            traces = self.meaning.declarations.traces & term.lines.keys()
            if traces_of_first_part is None:
                traces_of_first_part = traces
            if traces != traces_of_first_part:
                raise _doubtful_trace(min(traces ^ traces_of_first_part))
            yield term

    def _product(self, negative: bool, factors: list[Factor]) -> Factor:
        return product([MINUS_ONE, *factors] if negative else factors, ordered=not self.meaning.mathematica)

    def _factor(self, text: str, span: Span) -> Factor:
        start, end = span
        key = text[start:end] if end - start <= _REMEMBERED_LENGTH else None
        if key in self._known:
            return self._known[key]
        if is_bracket(text, start, end):
            try:
                factor = self.meaning.bracket([term for _, term in self._terms(text, start + 1, end - 1)])
            except Fault as fault:
                raise fault.at(start) from None
        else:
            factor = self.meaning.factor(self.meaning.parse(text, start, end))
        if key is not None:
            if len(self._known) >= _REMEMBERED:
                self._known = {}
            self._known[key] = factor
        return factor


@lru_cache(maxsize=4096)
def _integer_factor(piece: str) -> Factor:
    """The value of a text such as `12` or `/12`."""
    return scalar(Rational.of(fmpq(1, int(piece[1:])) if piece.startswith("/") else int(piece)))


def _parts(inner: Iterator[Factor]) -> Iterator[Factor]:
    """Sums of consecutive terms, each of modest size."""
    group, size = [], 0
    for term in inner:
        group.append(term)
        size += term.size
        if size >= _PART:
            yield total(group)
            group, size = [], 0
    if group:
        yield total(group)


def _refuse_unpaired_dummies(term: Factor) -> None:
    """FORM's own summed indices, such as N1_?, cannot be open."""
    unpaired = [name for name in term.open if name.endswith("?")]
    if unpaired:
        raise Fault(f"the summed index {min(unpaired)} stands only once")


def _doubtful_trace(line: int) -> Fault:
    return Fault(
        f"a bracket adds terms with and without matrices of the traced line {line}: multiply the latter by gi_({line}) "
        "if they are part of the trace, or else take them out of the bracket"
    )
