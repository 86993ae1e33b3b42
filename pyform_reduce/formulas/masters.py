"""The closed form of a master: which of those in `finite/` and `infrared/` it is."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr

from ..errors import InputError, SingularPointError
from .finite.bubbles import Orders, bubble, power_term, tadpole
from .finite.edge import simplified
from .finite.numerical import C0, D0
from .finite.triangles import light_like_triangle
from .infrared import infrared_form
from .symbols import SCALE


def closed_form(name: str, arguments: Sequence[Expr], through: int = 0, mu2: Expr = SCALE) -> Orders:
    """The Laurent series of A0, B0, C0 or D0 through ep^`through`, normalised as `evaluate`, and not tidied.

    An order that is zero may be missing. A finite D0, and a finite C0 with no light-like leg, stay functions. Raises
    InputError for another integral, or an order that is not known.
    """
    arguments = [sympy.Integer(argument) if isinstance(argument, int) else argument for argument in arguments]
    if name not in ("A0", "B0", "C0", "D0"):
        raise InputError(f"{name} has no closed form: reduce with --limit, which leaves A0 to D0")
    orders = _orders(name, arguments, through, mu2) if any(argument != 0 for argument in arguments) else {}
    if orders is None:
        raise InputError(
            f"{_shown(name, arguments)} is needed at the order ep^{through}, since its coefficient has a pole in ep, "
            "and has no closed form there: `evaluate` gives numbers at any order"
        )
    if any(value.has(sympy.zoo, sympy.nan) for value in orders.values()):
        raise SingularPointError(f"{_shown(name, arguments)} is infinite, since it lies on a Landau singularity")
    return {order: value for order, value in orders.items() if order <= through}


def _shown(name: str, arguments: Sequence[Expr]) -> str:
    return str(sympy.Function(name)(*arguments)).replace("**", "^").replace(" ", "")


def _orders(name: str, arguments: Sequence[Expr], through: int, mu2: Expr) -> Orders | None:
    if name == "A0":
        return tadpole(arguments[0], mu2, through)
    if name == "B0":
        s, a, b = arguments
        return bubble(s, a, b, mu2, through)
    if through > 0:
        return _massless_triangle(arguments, through, mu2) if name == "C0" else None
    if (divergent := infrared_form(name, arguments, mu2)) is not None:
        return dict(divergent)
    if through < 0:
        return {}
    if name == "D0":
        return {0: D0(*arguments)}
    value = light_like_triangle(arguments, mu2)
    return {0: C0(*arguments) if value is None else value}


def _massless_triangle(arguments: Sequence[Expr], through: int, mu2: Expr) -> Orders | None:
    """C0(0, s, t, 0, 0, 0) = ((-s/mu2)^-ep - (-t/mu2)^-ep)/(ep^2 (s - t)), to any order. None for other triangles."""
    invariants, masses = list(arguments[:3]), arguments[3:]
    if any(mass != 0 for mass in masses) or 0 not in invariants:
        return None
    invariants.remove(0)
    s, t = invariants
    if simplified(s - t) == 0:
        return {n - 1: -power_term(-s, mu2, n) / s for n in range(through + 2)}
    return {n - 2: (power_term(-s, mu2, n) - power_term(-t, mu2, n)) / (s - t) for n in range(through + 3)}
