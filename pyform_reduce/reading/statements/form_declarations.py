"""The declarations of a FORM file, and what they do to its expressions."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from itertools import accumulate
from typing import Literal, NamedTuple

from ...core.declarations import COLOUR_HEADS
from ...errors import InputWarning
from ..fault import Fault, brief
from ..meaning.split import PART_HEADS
from ..notations.form import SPINORS
from ..text.names import names_in

NameKind = Literal["symbol", "vector", "index", "function"]

_KINDS: dict[NameKind, str] = {
    "symbol": r"s|sy|sym|symb|symbo|symbols?",
    "vector": r"v|ve|vec|vect|vecto|vectors?",
    "index": r"i|index|ind|indices",
    "function": r"[cn]?f|[cn]?fun|[cn]?functions?|c|commuting|[cn]?t|[cn]?tensors?",
}
_DECLARATION = re.compile(
    r"\s*+(?P<auto>auto(?:declare)?[\s,]++)?(?:"
    + "|".join(f"(?P<{kind}>{keywords})" for kind, keywords in _KINDS.items())
    + r")[\s,]++(?=[\w\[<])",
    re.IGNORECASE,
)
_NAME = r"[^\W\d]\w*+|\[[^]\n]*+\]"
_SIZE = rf"(?P<size>{_NAME}|[0-9]++)(?:\s*+:\s*+(?P<excess>{_NAME}))?"
_ITEM = re.compile(
    rf"(?P<name>{_NAME})(?:#[rciRCI])?(?P<rule>(?:#=[0-9]++|\s*+\([^()]*+\)|[<>]=?[0-9]++)*+)(?:\s*+=\s*+{_SIZE})?[\s,]*+"
)
_RANGE = re.compile(r"<?\b([^\W\d]++)([0-9]{1,4})>?\s*+,\s*+\.\.\.\s*+,\s*+<?\1([0-9]{1,4})\b>?")
_DIMENSION = re.compile(rf"\s*+(?:d|dim|dimension)[\s,]++{_SIZE}\s*+", re.IGNORECASE)
_UNIT_TRACE = re.compile(r"\s*+unittrace[\s,]++(.*?)\s*+", re.IGNORECASE | re.DOTALL)
_LORENTZ = re.compile(r"(?:mu|nu|rho)[0-9]*+")
_CALL = re.compile(r"(?<!\w)(\w++)\s*+\(([^()]*+)\)")


class Declared(NamedTuple):
    """What a declaration says about one name or prefix."""

    kind: NameKind
    rule: str = ""  # a range of powers or a symmetry, which FORM applies and we do not
    size: str = ""  # the dimension of an index, if the file gives it one


class FormDeclarations:
    """What the statements so far have declared. Without a `Dimension`, indices have d dimensions, not FORM's 4."""

    def __init__(self) -> None:
        self._names: dict[str, Declared] = {}
        self._prefixes: dict[str, Declared] = {}  # of AutoDeclare
        self._default = ""  # the dimension of the indices that are declared next
        self._dimension = ""  # the symbol that stands for d
        self._replacements: dict[str, str] = {}  # made in the text of each expression
        self._has_caveats = False  # some name has a rule, or some index another dimension
        self._has_expressions = False
        self._warned: set[str] = set()

    def kind(self, name: str) -> NameKind | None:
        """What a name is declared as, by itself or by AutoDeclare."""
        declared = self._declared(name)
        return declared.kind if declared else None

    def declare(self, text: str) -> bool:
        """Takes note of a statement, and tells whether it was a declaration."""
        if dimension := _DIMENSION.fullmatch(text):
            self._default = dimension["size"]
            if not self._default.isdigit():
                self._name_dimension(dimension["size"], dimension["excess"])
        elif trace := _UNIT_TRACE.fullmatch(text):
            if trace[1] != "4":
                raise Fault(
                    f"UnitTrace {brief(trace[1])} is not supported: the trace of the unit matrix is 4; remove the "
                    f"statement, and multiply each trace by {brief(trace[1])}/4"
                )
        elif keyword := _DECLARATION.match(text):
            kind = next(kind for kind in _KINDS if keyword[kind])
            for item in _items(text[keyword.end() :], kind):
                self._add(item, kind, self._prefixes if keyword["auto"] else self._names)
        else:
            return False
        return True

    def applied(self, text: str, place: str) -> str:
        """An expression with d for the file's dimension. Warns or refuses where FORM would read it otherwise."""
        self._has_expressions = True
        if self._default.isdigit():
            self._check_size("the default index", self._default, place)
        is_renamed = self._dimension not in ("", "d")
        if self._has_caveats or is_renamed:
            names = names_in(text)
            if is_renamed and "d" in names and self.kind("d") != "index":
                raise Fault(
                    f"the dimension is {self._dimension} here, but d in results; give this file's d another name"
                )
            self._check_caveats(text, names, place)
        for name, value in sorted(self._replacements.items(), key=lambda pair: -len(pair[0])):  # [n-4] before n
            if name in text:
                text = re.sub(rf"{re.escape(name)}(?<!\w{re.escape(name)})(?!\w)", value, text)
        return text

    def _declared(self, name: str) -> Declared | None:
        """The name's own declaration, or else that of its longest prefix."""
        if name in self._names or not self._prefixes:
            return self._names.get(name)
        prefixes = (name[:length] for length in range(len(name), 0, -1))
        return next((self._prefixes[prefix] for prefix in prefixes if prefix in self._prefixes), None)

    def _add(self, item: re.Match[str], kind: NameKind, table: dict[str, Declared]) -> None:
        name = item["name"]
        size = (item["size"] or self._default) if kind == "index" else ""
        if _is_quoted(name):
            self._replacements[name] = name[1:-1]
            name = name[1:-1]
        if item["size"] and not size.isdigit() and (_LORENTZ.fullmatch(name) or size == self._dimension):
            self._name_dimension(size, item["excess"])
        table[name] = Declared(kind, item["rule"].strip(), size)
        self._has_caveats = self._has_caveats or bool(item["rule"]) or size not in ("", self._dimension)

    def _name_dimension(self, name: str, excess: str | None) -> None:
        """In `Dimension n:n4`, n4 stands for n - 4."""
        if self._dimension not in ("", name):
            raise Fault(
                f"both {self._dimension} and {brief(name)} are given as the dimension; keep `Dimension` for "
                "space-time, and declare other indices as in `Indices a=NA;`"
            )
        if name == "ep" or (self._has_expressions and name not in (self._dimension, "d")):
            raise Fault(f"{brief(name)} cannot be the dimension here; name that before all expressions, and not ep")
        self._dimension = name
        if name != "d":
            self._replacements[name] = "d".ljust(len(name))  # keeps the columns of messages
        if excess:
            self._replacements[excess] = "(d-4)"

    def _check_caveats(self, text: str, names: set[str], place: str) -> None:
        """Warns of or refuses what the declarations ask for and we do not do: rules, and other dimensions."""
        sizes = {}
        for name in sorted(names):
            declared = self._declared(name)
            if declared and declared.rule and name not in PART_HEADS:
                effect = (
                    "no power is dropped or reduced" if declared.kind == "symbol" else "its arguments stay as written"
                )
                self._warn(place, f"the declaration {name}{brief(declared.rule)} is not applied: {effect}")
            if declared and declared.size not in ("", self._dimension):
                sizes[name] = declared.size
        if not sizes:
            return
        for call in _CALL.finditer(text):
            arguments = call[2].replace(",", " ").split()
            is_component = self.kind(call[1]) == "vector" or (not self.kind(call[1]) and _LORENTZ.fullmatch(call[2]))
            if call[1] in ("d_", "e_", "g_") or is_component:
                for name in filter(sizes.__contains__, arguments):
                    self._check_size(f"the index {name}", sizes[name], place)

    def _check_size(self, index: str, size: str, place: str) -> None:
        """Of an index that is read as a Lorentz index, though its dimension is not the file's symbol for d."""
        if size in ("4", "0"):
            self._warn(place, f"{index} is declared with dimension {size}, but is read with dimension d = 4 - 2*ep")
        elif size.isdigit() or self._dimension:
            raise Fault(
                f"{index} has dimension {size}, but only d-dimensional Lorentz indices are contracted; declare those "
                "after `Dimension n;`, and write a function of your own for d_ of other indices"
            )
        elif size != "d":
            self._warn(place, f"{index} is read with dimension d, not {size}; if they are one, add `Dimension {size};`")

    def _warn(self, place: str, cause: str) -> None:
        if cause not in self._warned:
            self._warned.add(cause)
            warnings.warn(f"{place}: {cause}", InputWarning, stacklevel=2)


def _items(text: str, kind: NameKind) -> Iterator[re.Match[str]]:
    """Every character is accounted for, so that a forgotten semicolon cannot swallow an expression."""
    text, at = _RANGE.sub(_range, text), 0
    while at < len(text):
        item = _ITEM.match(text, at)
        if not item or (item["size"] and kind != "index") or item["name"].lower() in ("local", "global", "dimension"):
            raise Fault(f"this declaration is not understood at {brief(text[at:].strip())!r}; is a semicolon missing?")
        yield item
        at = item.end()


def _is_quoted(name: str) -> bool:
    """Whether square brackets hold what we can read and FORM cannot, as in `[m_t]`, `[α]` or `[MN(1)]`."""
    if name[1:-1] in (*SPINORS, *COLOUR_HEADS, *PART_HEADS, "g5_", "g6_", "g7_"):
        return name.startswith("[")
    quoted = re.fullmatch(r"\[([^\W\d]\w*+)(?<!_)(\([-+*/^.,\w()]++)?\]", name)
    if not quoted:
        return False
    head, arguments = quoted.groups()
    if arguments:  # they must be one bracket
        depths = list(accumulate({"(": 1, ")": -1}.get(character, 0) for character in arguments))
        return depths[-1] == 0 and all(depths[:-1])
    return not (head.isascii() and head.isalnum())


def _range(dots: re.Match[str]) -> str:
    """k1,...,k3 as k1,k2,k3."""
    first, last = sorted(map(int, dots.group(2, 3)))
    return ",".join(f"{dots[1]}{number}" for number in range(first, last + 1))
