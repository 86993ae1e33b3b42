"""A result without layers: each master with one factored rational function."""

from __future__ import annotations

from ..algebra.explicit import combination_text, explicit_coefficients
from ..algebra.expression import NAME
from ..algebra.work import SECOND, Budget
from ..core.model import Layers
from ..errors import InputError

_WORK = 30 * SECOND


def made_explicit(layers: Layers) -> Layers | None:
    """None if that would be too large. What cancels is dropped."""
    texts = list(dict.fromkeys(text for _, structures in layers.amplitudes for text in structures.values()))
    try:
        coefficients = explicit_coefficients(layers.definitions, texts, layers.masters, Budget(_WORK))
    except ZeroDivisionError:
        raise InputError("the result divides by zero") from None
    if coefficients is None:
        return None
    written = {text: combination_text(found.items()) for text, found in zip(texts, coefficients, strict=True)}
    amplitudes = tuple(
        (name, {key: written[text] for key, text in structures.items() if written[text] != "0"})
        for name, structures in layers.amplitudes
    )
    used = {name for text in written.values() for name in NAME.findall(text)}
    return Layers(layers.header, {k: master for k, master in layers.masters.items() if k in used}, (), amplitudes)
