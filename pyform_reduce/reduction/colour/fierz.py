"""Numbered colour products, reduced by ReduceColour of form/colour.h. A process asks FORM for each only once."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache
from flint import fmpq

from ...formlink import output
from ...formlink.session import FormSession
from .. import drivers
from .products import ADJOINT, FUNDAMENTAL


class ColourTerm(NamedTuple):
    """number * N^n_power * i^i_power * factors, which are in FORM's names."""

    number: fmpq
    n_power: int
    i_power: int
    factors: tuple[str, ...]


ReducedProduct = list[ColourTerm]
"""The sum of these terms."""

_PRODUCTS: LRUCache[str, ReducedProduct] = LRUCache(500_000, getsizeof=lambda reduced: 1 + len(reduced))
_PRODUCTS_LOCK = Lock()


def reduced_products(products: Iterable[str], session: FormSession) -> dict[str, ReducedProduct]:
    """The value of each product. Those that are new go to FORM in one program."""
    wanted = dict.fromkeys(products)
    with _PRODUCTS_LOCK:
        known = {product: _PRODUCTS[product] for product in wanted if product in _PRODUCTS}
    new = [product for product in wanted if product not in known]
    if new:
        found = dict(zip(new, _from_form(new, session), strict=True))
        known |= found
        with _PRODUCTS_LOCK, suppress(ValueError):  # a value that is larger than the whole cache is not kept
            _PRODUCTS.update(found)
    return known


def _from_form(products: Sequence[str], session: FormSession) -> list[ReducedProduct]:
    text = " ".join(products)
    adjoint, fundamental = (dict.fromkeys(re.findall(rf"{kind}[0-9]+", text)) for kind in (ADJOINT, FUNDAMENTAL))
    program = drivers.render("colour.frm.j2", products=products, adjoint=adjoint, fundamental=fundamental)
    written = "".join(session.run(program).replace("\\\n", "").split())
    found: list[ReducedProduct] = [[] for _ in products]
    if written == "0":
        return found
    for number, factors in output.terms(written):
        powers = dict(map(output.power, factors))
        (tag,) = [base for base in powers if base.startswith("ColourTag")]
        _, (place,) = output.call(tag)
        n_power, i_power = powers.pop("ColourN", 0), powers.pop("i_", 0)
        structure = tuple(base for base, exponent in powers.items() if base != tag for _ in range(exponent))
        found[int(place)].append(ColourTerm(fmpq(number), n_power, i_power, structure))
    return found
