"""Names that are valid and distinct in both C and Fortran."""

from __future__ import annotations

from .tree import KernelType, RecordType

# C's keywords and common macros, and the Fortran intrinsics and kinds that the printed code relies on.
_RESERVED_WORDS = """
auto bool case char complex const default do double enum extern float goto imaginary inline int long register restrict
short signed sizeof static struct switch typedef union unsigned void volatile true false errno linux unix nan infinity
abs aimag cmplx conjg max merge min mod real wp outcome pi epsilon
"""
_RESERVED = frozenset(_RESERVED_WORDS.split())
_LONGEST = 48  # Fortran allows 63 characters, prefixes included


class NameScope:
    """Hands out names that differ in more than their case."""

    def __init__(self) -> None:
        self._taken = set(_RESERVED)

    def new(self, wish: str) -> str:
        """`wish` if that is free, and otherwise a name close to it."""
        stem = wish.encode("ascii", "ignore").decode().strip("_")[:_LONGEST] or "unnamed"
        if stem.lower().startswith(("k_", "t_")) or stem.endswith(("_d", "_q")):  # these mark what is not local
            stem = f"v{stem}_"
        name, count = stem, 1
        while name.lower() in self._taken or name == "I":
            count += 1
            name = f"{stem}_{count}"
        self._taken.add(name.lower())
        return name


def field_name(record: KernelType | None, name: str) -> str:
    """How a field of a record is spelled."""
    assert isinstance(record, RecordType)
    scope = NameScope()
    return {field: scope.new(field) for field, _ in record.fields}[name]
