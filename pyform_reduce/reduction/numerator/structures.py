"""Tensor and Dirac structures, from FORM's names back to the user's."""

from __future__ import annotations

from collections.abc import Iterable

from ...algebra.rational import ONE, Rational
from .. import drivers
from .names import Names


def structure_text(factors: Iterable[str], names: Names) -> tuple[str, Rational]:
    """Functions, then e_, metrics, vectors and spin lines, as `results.model.Layers` describes it.

    With the text comes the factor that is left when its roots are combined.
    """
    commuting = []
    calls: dict[str, list[list[str]]] = {}
    for factor in factors:
        if factor.startswith("Fun"):
            base, exponent = drivers.power(factor)
            commuting += [names.commuting[base.removeprefix("Fun")]] * exponent
            continue
        name, arguments = drivers.call(factor)
        if name[0] == "K":
            name, arguments = "K", [*arguments, name]
        calls.setdefault(name, []).append(arguments)
    summed: dict[str, str] = {}

    def slot(name: str) -> str:
        if name[0] == "K":
            return names.kinematics.declarations.vectors[int(name[1:]) - 1]
        return names.indices[name[1:]] if name[0] == "I" else summed.setdefault(name, f"N{len(summed) + 1}_?")

    def in_order(name: str) -> list[list[str]]:
        return sorted(calls.pop(name, []), key=lambda arguments: int(arguments[0].lstrip("I")))

    texts: list[str] = []
    for _, _, *arguments in sorted(calls.pop("Passed", []), key=lambda call: (int(call[0]), int(call[1]))):
        (first, *pieces), slots = names.function(arguments[:3]), arguments[3:]
        texts.append(first + "".join(slot(name) + piece for name, piece in zip(slots, pieces, strict=True)))
    texts, scale = names.kinematics.functions.arranged(texts, commuting) if commuting else (texts, ONE)
    texts += (f"e_({','.join(map(slot, slots))})" for slots in calls.pop("e_", []))
    texts += (f"d_({slot(mu)},{slot(nu)})" for mu, nu in in_order("d_"))
    texts += (f"{slot(vector)}({slot(mu)})" for mu, vector in in_order("K"))
    chains = sorted(calls.pop("Chain", []), key=lambda chain: names.spin_lines[chain[0]])
    ends = {(name, n): rest for name in _ENDS for n, *rest in calls.pop(name, [])}
    for number, *slots in chains:
        line = names.spin_lines[number]
        matrices = [f"g_({line},{','.join(map(slot, slots))})"] if slots else []
        matrices += [f"g5_({line})"] if ("Five", number) in ends else []
        matrices += (f"g{kind}_({line})" for kind in ends.get(("Chiral", number), []))
        left, right = (
            [
                f"{s.kind}({line},{s.momentum},{s.mass})"
                for s in map(names.spinors.__getitem__, ends.get((end, number), []))
            ]
            for end in ("LeftEnd", "RightEnd")
        )
        texts += [*left, *(matrices or [f"gi_({line})"]), *right]
    assert not calls, f"FORM left {calls}"
    return "*".join(texts) or "1", scale


_ENDS = ("Five", "Chiral", "LeftEnd", "RightEnd")
