"""The amplitudes of a file as FORM reads, prints or `#write`s them."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator

from ...core.source import Source
from ...errors import InputError, InputWarning
from ..fault import Fault, brief, reporting_faults
from .blocks import after_head, first_visible, first_words, stem
from .form_declarations import FormDeclarations
from .form_syntax import FormStatement, statements
from .layers import PrintedLayers
from .lists import is_list, items
from .mathematica_syntax import refuse_several_expressions

_HEAD = re.compile(
    r"\s*+(?:(?:(?P<local>l|lo|loc|loca|local)|g|gl|glo|glob|globa|global)[\s,]++)?"
    r"(?P<name>\w++(?:\([\w,]*+\)|\[[\w, ]*+\])?|\[[^]\n]*+\])\s*+:?=",
    re.IGNORECASE,
)
# These choose how FORM prints and works. An = or # outside a string means that a semicolon was forgotten.
_OUTPUT = re.compile(
    r"\s*+(?:format|on|off|(?:n?print|b|brackets?|ab|antibrackets?)(?:\s*+[-+][fs]*+)*+)(?![\w(])[\s,]*+(?![-+=*/^.(])"
    r'(?:[^"=#]++|"[^"]*+")*+',
    re.IGNORECASE,
)
# The FORM export keeps layer n in a table, as `[x=](n)`, and uses it as `[x](n)`.
_LAYER_TABLE = re.compile(r"\s*+CTable sparse, \[x=\w*+\]\(1\)")
_LAYER = re.compile(r"\s*+Fill \[x=\]\(([0-9]++)\) =")


def form_sources(path: str) -> Iterator[Source]:
    """The expressions of a file. Raises InputError for any statement that could change them, as none is run."""
    reader, has_ended = _Reader(path), False
    for statement in statements(path):
        place = _place(path, statement)
        if has_ended:
            cause = "FORM stops at .end, so the file is left out from here on; write .sort to have it read"
            warnings.warn(f"{place}: {cause}", InputWarning, stacklevel=2)
            break
        with reporting_faults(place):
            source = reader.read(statement, place)
        if source:
            yield from items(source) if is_list(source.text) else [source]
        elif reader.count and statement.text.strip() == ".end":  # in a log, the results come after it
            has_ended = True
    if not reader.count:
        raise InputError(f"{path}: no amplitude is in this file")


def leading_declarations(path: str) -> FormDeclarations:
    """The declarations that stand before the first expression."""
    reader = _Reader(path)
    for statement in statements(path):
        with reporting_faults(_place(path, statement)):
            if _HEAD.match(statement.text) or not reader.read_other(statement):
                break
    return reader.declarations


def _place(path: str, statement: FormStatement) -> str:
    line = statement.line + statement.text.count("\n", 0, first_visible(statement.text))
    return f"{path}, line {line}"


class _Reader:
    """Follows the statements of one file: its declarations, its layers, and how many amplitudes it has had."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._layers = PrintedLayers(r"\[x\]\([0-9]+\)")
        self._local = ""  # the last Local expression, which .store would drop
        self.declarations = FormDeclarations()
        self.count = 0

    def read(self, statement: FormStatement, place: str) -> Source | None:
        """The amplitude that a statement defines, if it does."""
        line, text, is_closed = statement
        if head := _HEAD.match(text):
            name = head["name"]
            if not is_closed:
                raise Fault(f"amplitude {brief(name)} has no closing semicolon; is the file cut short?")
            if head["local"]:
                self._local = name
            line, text = after_head(text, head.end(), line)
        elif self.read_other(statement):
            return None
        elif self.count or "=" in text:
            raise Fault(
                f"expected `Local name = expression;`, found {first_words(text)!r}; "
                "other statements of FORM are not run"
            )
        else:
            name = stem(self._path)
        refuse_several_expressions(text)
        self.count += 1
        text = self.declarations.applied(self._layers.written_out(text, place), place)
        return Source(name, text, self._path, line)

    def read_other(self, statement: FormStatement) -> bool:
        """Takes note of a statement that is no expression, and tells whether it was one that is understood."""
        text, words = statement.text, first_words(statement.text)
        if words.startswith("#"):
            raise Fault("FORM's preprocessor text is not read; let FORM write the expressions out")
        if words == ".clear":
            raise Fault(".clear starts a new program; give each its own file")
        if words == ".store" and self._local:
            raise Fault(f".store drops the local expression {brief(self._local)}; make that Global, or write .sort")
        if not statement.is_closed:
            return False
        if layer := _LAYER.match(text):
            self._layers.define(f"[x]({layer[1]})", text[layer.end() :], self._path)
            return True
        if words in (".end", ".store") or _OUTPUT.fullmatch(text) or _LAYER_TABLE.fullmatch(text):
            return True
        return self.declarations.declare(text)
