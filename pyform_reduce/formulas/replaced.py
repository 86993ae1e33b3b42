"""The job's substitutions and products inside functions, whose arguments a result keeps as they were written."""

from __future__ import annotations

import re
from typing import Any

from ..core.model import Header
from ..results.calls import names_in
from ..results.view import SympyValues
from ..results.view import expression as read_expression
from ..transforms.relations import product

_PRODUCT = re.compile(r"[^\W\d]\w*\.[^\W\d]\w*")


def names_within(text: str, header: Header) -> set[str]:
    """The names and scalar products in a text, with those in whatever these stand for."""
    names = {*names_in(text), *_PRODUCT.findall(text)}
    meanings = (replacement(name, header) or header.calls.get(name, "") for name in names)
    return names.union(*(names_within(meaning, header) for meaning in meanings if meaning))


def replacement(name: str, header: Header) -> str | None:
    """What the job has made of a symbol or a product. The argument of a function still has it as it was written."""
    if "." not in name:
        return header.symbols.get(name)
    value = product(header, *name.split("."))
    return None if value is None or str(value) == name else str(value)


class ReplacedValues(SympyValues):
    """With the job's substitutions and products, which the arguments of functions do not have yet."""

    def __missing__(self, name: str) -> Any:
        text = replacement(name, self._layers.header)
        return super().__missing__(name) if text is None else read_expression(text, self)
