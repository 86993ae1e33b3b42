"""Between the plain names in a result, such as `MN_1`, and the calls that people type and read, such as `MN(1)`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TypeVar

from ..core.model import Header
from ..core.structure import COLOUR_HEADS, SPIN_HEADS, WORD, PassedFunction, Structure, WrittenFactor
from ..errors import InputError
from ..reading.fault import Fault, reporting_faults
from ..reading.points.formula import formula, is_elementary, spelling
from ..reading.points.point import reversed_product
from ..reading.text.syntax import Syntax
from .calls import in_order

T = TypeVar("T")


class Spellings:
    """Translates the names of one result, both ways.

    `computed` are the plain names of roots and elementary functions, each after those that it needs.
    """

    def __init__(self, header: Header) -> None:
        self._header = header
        self._spelled: dict[str, str] = {}
        self.computed: dict[str, Syntax] = {}
        for name in in_order(header.calls):
            with reporting_faults(f"the result's call {name}", header.calls[name]):
                syntax = formula(header.calls[name])
            if syntax.kind == "call":  # FCGV(MZ) is just MZ
                self._spelled[name] = spelling(syntax, self._spelled)
            if is_elementary(syntax) and name not in header.symbols:
                self.computed[name] = syntax
        self._plain = {text: name for name, text in self._spelled.items()}
        self._functions: dict[PassedFunction, Syntax | None] = {}

    def name_of(self, syntax: Syntax) -> str:
        """What the result calls a symbol, a call or a product. A call without a plain name keeps its spelling."""
        if syntax.kind == "dot":
            return ".".join(map(self.name_of, syntax.parts))
        text = spelling(syntax, self._spelled)
        return self._plain.get(text, text)

    def plain(self, key: str) -> str:
        """What the result calls the key of a point."""
        return self.name_of(formula(key)) if "(" in key else key

    def is_same(self, key: str, other: str) -> bool:
        """Whether two keys of a point name the same thing, as `MN[1]` and `MN_1`, or `a.b` and `b.a`, do."""
        return self.plain(key) in (self.plain(other), reversed_product(self.plain(other)))

    def renamed(self, entries: Mapping[str, T]) -> dict[str, T]:
        """The entries of a point under the result's names."""
        found: dict[str, T] = {}
        for key, value in entries.items():
            name = self.plain(key)
            if found.setdefault(name, value) != value:
                raise InputError(f"{self.shown(name)} is given twice, under two spellings and with different values")
        return found

    def shown(self, text: str) -> str:
        """A message as people read it. Polarisations and subscripts keep their short names."""

        def spelled(word: re.Match[str]) -> str:
            call = self._spelled.get(word[0], word[0])
            return word[0] if call.startswith(("Polarization(", "Subscript(")) else call

        return WORD.sub(spelled, text)

    def functions(self, structure: Structure) -> dict[WrittenFactor, Syntax]:
        """Those factors of a structure that can be numbers: the functions without a Lorentz index."""
        found: dict[WrittenFactor, Syntax] = {}
        for factor in structure.calls:
            if not isinstance(factor, PassedFunction):
                continue
            if factor not in self._functions:
                self._functions[factor] = self._scalar_function(factor)
            if syntax := self._functions[factor]:
                found[factor] = syntax
        return found

    def _scalar_function(self, factor: PassedFunction) -> Syntax | None:
        head, *names = WORD.findall(str(factor))
        if head in SPIN_HEADS or head in ("d_", "e_") or head in self._header.vectors:
            return None
        if self._header.colour and head in COLOUR_HEADS:
            return None
        if any(name in self._header.indices or name.endswith("?") for name in names):
            return None
        try:
            return formula(str(factor))
        except Fault:
            return None  # it stays a structure
