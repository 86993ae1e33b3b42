"""The infrared-divergent triangles and boxes, written once for formulas and for compiled code.

    terms.py       the small algebra in which they are written: logarithms of the Cayley matrix, and dilogarithms
    triangles.py   the 6 triangles of Ellis and Zanderighi, arXiv:0712.1851
    boxes.py       their 16 boxes
    catalogue.py   which zeros of the Cayley matrix select which formula
    symbolic.py    a formula as SymPy expressions

`codegen/traced.py` turns the same formulas into the tables of a kernel. Only symbolic.py imports SymPy.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sympy import Expr


def infrared_form(name: str, arguments: Sequence[Expr], mu2: Expr) -> dict[int, Expr] | None:
    """The orders -2, -1 and 0 of an infrared-divergent "C0" or "D0", normalised as `evaluate`. None if it is finite.

    The arguments are in LoopTools' order, with the lines in any order. Only what vanishes identically counts as zero.
    An integral that has no value, such as a box that diverges like a power, raises `SingularPointError`.
    """
    from .symbolic import symbolic_form

    return symbolic_form(name, arguments, mu2)
