"""A formula's expressions as users get them: with plain symbols, and with calls such as MN(1) spelled out."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy

from ..core.model import Layers
from ..core.structure import Structure
from ..results.view import SympyValues


def users_view(layers: Layers, entries: Mapping[Any, Any]) -> dict[Any, Any]:
    """Nested dictionaries of `Parts`, each added up, with plain keys and the symbols of `Result.to_sympy`."""
    values = SympyValues(layers)

    def plain(entry: Any) -> Any:
        if isinstance(entry, Mapping):
            return {str(key) if isinstance(key, Structure) else key: plain(value) for key, value in entry.items()}
        whole = sympy.Add(*entry)
        return whole.xreplace({symbol: values[symbol.name] for symbol in whole.free_symbols})

    return dict(plain(entries))
