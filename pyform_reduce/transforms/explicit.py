"""A result without layers: each master with one factored rational function."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..algebra.explicit import explicit_coefficients
from ..algebra.work import SECOND, Budget
from ..core.explicit_text import explicit_texts
from ..core.model import Layers
from ..errors import InputError

_WORK = 30 * SECOND


def make_explicit(layers: Layers) -> Layers | None:
    """The result multiplied out, or None if that would be too large. What cancels is dropped."""
    texts = list(dict.fromkeys(text for _, structures in layers.amplitudes for text in structures.values()))
    try:
        coefficients = explicit_coefficients(layers.definitions, texts, layers.masters, Budget(_WORK))
    except ZeroDivisionError:
        raise InputError("the result divides by zero") from None
    if coefficients is None:
        return None
    return with_explicit_coefficients(layers, texts, coefficients)


def with_explicit_coefficients(
    layers: Layers,
    texts: Sequence[str],
    coefficients: Sequence[Mapping[str, str]],
    *,
    in_order_of_masters: bool = False,
) -> Layers:
    """The result without definitions, given the masters' coefficients in each of its expressions `texts`.

    Structures whose expression is zero are dropped, and so are the masters that are no longer used.
    """
    used = {label for combination in coefficients for label in combination}
    masters = {label: master for label, master in layers.masters.items() if label in used}
    labels = {label: label for label in masters} if in_order_of_masters else None
    written = dict(zip(texts, explicit_texts(coefficients, labels), strict=True))
    amplitudes = tuple(
        (name, {structure: written[text] for structure, text in entries.items() if written[text] != "0"})
        for name, entries in layers.amplitudes
    )
    return Layers(layers.header, masters, (), amplitudes)
