"""What the amplitudes of a job imply for all of it: mass shells, transverse polarisations, roots and the measure."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from ...core.declarations import Declarations
from ...errors import InputError
from ..fault import Fault
from ..meaning.dimensional_factors import MARKERS
from ..notations.choice import meaning_of
from ..notations.form import SPINORS
from ..text.spelling import ROOTS, is_root, spelling, with_names
from ..text.syntax import Syntax, parse
from .kinematics import Implied, MassShell, Root, Transverse
from .uses import Uses, Written


def implied_kinematics(uses: Uses, declared: Declarations, substitutions: Mapping[str, str]) -> Implied:
    """The mass shells, transverse polarisations and roots of the amplitudes.

    A polarisation vector that the job replaces, as in a test of a Ward identity, need not be transverse.
    """
    implied = Implied()
    for call, source in uses.spinors.values():
        parts = with_names(call, declared.named).parts
        if call.text in SPINORS and len(parts) > 1:
            parts = parts[1:]  # FORM's notation has the spin line first
        momentum, *rest = parts
        implied.shells.append(MassShell(momentum, rest[0] if rest else None, bool(source.mathematica)))
    for vector in sorted(uses.polarisations):
        if vector.is_transverse and vector.name not in substitutions:
            with suppress(Fault):
                momentum = with_names(parse(vector.momentum, True), declared.named)
                implied.transverse.append(Transverse(Syntax("name", vector.name, (), 0), momentum))
    if declared.named or uses.named & ROOTS:
        for call, source in uses.calls.values():
            if is_root(call):
                named = with_names(call, declared.named)
                implied.roots[spelling(named)] = Root(named.parts[0], bool(source.mathematica))
    return implied


def with_implied_measure(declarations: Declarations, uses: Uses, has_measure: bool) -> Declarations:
    """A factor (2 pi)^-d belongs to the measure d^dq, which is "plain". Raises InputError if the job sets another."""
    power = next((power for power in uses.symbolic_powers if _holds_pi(power, declarations)), None)
    if power is None or declarations.measure == "plain":
        return declarations
    if has_measure:
        raise InputError(
            f'{power.source.place}: a factor (2 pi)^-d goes with the measure "plain", but the job sets '
            f'"{declarations.measure}"; leave out the factor or the key `measure`'
        )
    return replace(declarations, measure="plain")


def _holds_pi(power: Written, declarations: Declarations) -> bool:
    try:
        value = meaning_of(declarations, bool(power.source.mathematica)).rational(power.syntax, "a power")
    except Fault:
        return False
    return MARKERS["pi_"] in value.variables
