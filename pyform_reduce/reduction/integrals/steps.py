"""One step of the reduction for each integral, from FORM.

A step is written with names for the kinematics, such as InvC(1,2), so it holds for any amplitude whose lines fall in
the same case, and a process asks FORM for it only once.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...formlink.session import FormSession
from ...support.memo import Memo
from .. import drivers

MOST_LINES = 32  # as in pyform.h
AUXILIARY = 0
FIRST_VECTOR = MOST_LINES + 1


class Integral(NamedTuple):
    """In d + 2 shift dimensions. `probes` are the numbers of the vectors v in the numerator q.v q.w ..., ascending."""

    shift: int
    powers: tuple[int, ...]
    probes: tuple[int, ...]

    @property
    def lines(self) -> tuple[int, ...]:
        return tuple([j for j, power in enumerate(self.powers) if power > 0])

    def __str__(self) -> str:
        lines = "".join(f"*Den{j}^({-power})" for j, power in enumerate(self.powers, 1) if power)
        return f"Dplus^({self.shift}){lines}*Num({','.join(map(str, self.probes))})"


Entry = tuple[str, tuple[int, ...]]
"""A function of pyform.h and its arguments, or ("d", ())."""

StepCoefficient = tuple[tuple[str, tuple[Entry, ...]], ...]
"""A sum of terms, each a number and its factors."""

Step = tuple[tuple[Integral | None, StepCoefficient], ...]
"""Integrals and their coefficients. None stands for the integral itself, as a master."""

_STEPS: Memo[tuple[Integral, str], Step] = Memo(1_000_000)


def steps(marked: Sequence[tuple[Integral, str]], session: FormSession) -> list[Step]:
    """The integrals have equally many powers. Each comes with its marker: a `Sector`, or that of one rule."""
    known = {key: step for key in marked if (step := _STEPS.find(key)) is not None}
    new = [key for key in marked if key not in known]
    if new:
        count = len(new[0][0].powers)
        found: list[list[tuple[Integral | None, StepCoefficient]]] = [[] for _ in new]
        for outside, inside in drivers.brackets(session.run(drivers.render("step.frm.j2", marked=new, lines=count))):
            number, integral = _integral(outside, count)
            found[number].append((integral, _coefficient(inside)))
        for key, parts in zip(new, found, strict=True):
            known[key] = tuple(sorted(parts, key=lambda part: part[0] or ()))
            _STEPS.keep(key, known[key], 1 + len(parts))
    return [known[key] for key in marked]


def _integral(factors: list[str], count: int) -> tuple[int, Integral | None]:
    number, shift, powers, probes, master = 0, 0, [0] * count, [], False
    for factor in factors:
        base, exponent = drivers.power(factor)
        if base.startswith("Den"):
            powers[int(base[3:]) - 1] = -exponent
        elif base.startswith("Num"):
            probes = drivers.call(base)[1]
        elif base == "Dplus":
            shift = exponent
        elif base == "Master":
            master = True
        else:
            number = int(drivers.call(base)[1][0])
    return number, None if master else Integral(shift, tuple(powers), tuple(map(int, probes)))


_COEFFICIENTS: Memo[str, StepCoefficient] = Memo(100_000)


def _coefficient(text: str) -> StepCoefficient:
    def parse() -> StepCoefficient:
        return tuple(
            (number, tuple(e for f in factors for e in _entries(f))) for number, factors in drivers.terms(text)
        )

    return _COEFFICIENTS.get(text, parse)


def _entries(factor: str) -> list[Entry]:
    base, exponent = drivers.power(factor)
    name, arguments = drivers.call(base)
    return [(name, tuple(map(int, arguments)))] * exponent
