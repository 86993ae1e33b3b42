"""Numbered colour products, reduced by ReduceColour of form/colour.h. A process asks FORM for each only once."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from threading import Lock

from cachetools import LRUCache
from flint import fmpq

from ...algebra.rational import IMAGINARY_UNIT, ZERO, Rational
from ...formlink import output
from ...formlink.session import FormSession
from .. import drivers
from .products import ADJOINT, FUNDAMENTAL

FORM_N = "ColourN"

ReducedProduct = dict[tuple[str, ...], Rational]
"""The factors of each structure in FORM's names, and its coefficient, which is a function of FORM_N."""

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
    found: list[ReducedProduct] = [{} for _ in products]
    if written == "0":
        return found
    for number, factors in output.terms(written):
        coefficient, structure, tag = Rational.of(fmpq(number)), [], ""
        for factor in factors:
            base, exponent = output.power(factor)
            if base in (FORM_N, IMAGINARY_UNIT):
                coefficient *= Rational.variable(base) ** exponent
            elif base.startswith("ColourTag"):
                _, (tag,) = output.call(base)
            else:
                structure += [base] * exponent
        terms, key = found[int(tag)], tuple(structure)
        terms[key] = terms.get(key, ZERO) + coefficient
    return found
