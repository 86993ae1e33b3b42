"""Structures as people read them: `e1.k2` for `d_(e1,k2)`, and the job's name for a spinor's momentum."""

from __future__ import annotations

import re
from collections.abc import Collection

from ..core.model import Header
from ..core.structure import NamedStructure, Structure, WrittenFactor

_METRIC = re.compile(r"(?<!\w)d_\((\w+),(\w+)\)")
_PRODUCT = re.compile(r"\w+\.\w+")
_SPINOR = re.compile(r"(?<!\w)([uv](?:bar)?_\([0-9]+,)([^,]+)(?=,)")
_LONGEST_NOTE = 65  # characters of a momentum and its name, so that the note on them stays on one line


def product_name(header: Header, factor: WrittenFactor) -> str | None:
    """The name that coefficients have for a product `d_(e1,k2)` in a structure. None for any other factor."""
    vectors = [*header.vectors, *header.substitutions]
    if factor.name == "d_" and factor.arguments and all(slot in vectors for slot in factor.arguments):
        return ".".join(sorted(factor.arguments, key=vectors.index))
    return None


def with_dots(header: Header, structure: str) -> str:
    """The structure with `e1.k2` for each `d_(e1,k2)`."""
    if not header.polarisations:
        return structure
    vectors = {*header.vectors, *header.substitutions}
    return _METRIC.sub(lambda m: f"{m[1]}.{m[2]}" if vectors.issuperset(m.groups()) else m[0], structure)


def named_momenta(header: Header) -> dict[str, str]:
    """The momenta of spinors that text shows under the job's name. A name must tell which momentum it stands for."""
    names = list(header.spinor_momenta.values())
    return {
        momentum: name
        for momentum, name in header.spinor_momenta.items()
        if name != momentum and names.count(name) == 1 and len(momentum) + len(name) <= _LONGEST_NOTE
    }


def shown_structure(header: Header, structure: str) -> str:
    """The structure with dots for its products, and with the job's names in its spinors."""
    if header.spinor_momenta:
        names = named_momenta(header)
        structure = _SPINOR.sub(lambda spinor: spinor[1] + names.get(spinor[2], spinor[2]), structure)
    return with_dots(header, structure)


def find_structure(header: Header, structures: Collection[Structure], wanted: str) -> Structure | None:
    """The structure that is written so, in a stored result or in the text. Its products may come in any order."""
    if wanted in structures:
        return Structure(wanted)
    spelling = _in_any_order(shown_structure(header, wanted))
    return next((key for key in structures if _in_any_order(shown_structure(header, key)) == spelling), None)


def _in_any_order(shown: str) -> tuple[list[list[str]], list[str]]:
    """The products, sorted, and the other factors in their order."""
    factors = shown.split("*")
    products = sorted(sorted(factor.split(".")) for factor in factors if _PRODUCT.fullmatch(factor))
    return products, [factor for factor in factors if not _PRODUCT.fullmatch(factor)]


def is_left_over(header: Header, structure: Structure) -> bool:
    """Whether the result is on a basis, and this is one of the structures that the basis does not span."""
    return bool(header.basis) and not any(isinstance(factor, NamedStructure) for factor in structure.calls)
