"""Scalar products that a Mathematica file sets in FeynCalc's way, as keys and values of `[products]`."""

from __future__ import annotations

import re

from ..fault import Fault, brief
from ..text.preparation import expression_text, is_mathematica
from .mathematica_syntax import as_call

PRODUCT_HEADS = frozenset({"SP", "SPD", "ScalarProduct", "Pair"})

_OPERAND = r"(?:(?!(?:I|Pi|D|E|d|Epsilon)\b)[A-Za-z][A-Za-z0-9]*+|[0-9]++(?:\.[0-9]++)?)"
_SAME_IN_BOTH_NOTATIONS = re.compile(rf"-?{_OPERAND}(?: ?[-+*/^] ?{_OPERAND})*+")


class FileKinematics:
    """One set of products holds for a whole job, so a file may not change them on the way."""

    def __init__(self) -> None:
        self.products: dict[str, str] = {}
        self._lines: dict[str, int] = {}
        self._has_expressions = False
        self._cleared_on = 0  # the line that cleared the products after an amplitude, if any

    def assign(self, target: str, value: str, line: int) -> None:
        """`SPD[p, k] = value`, or the same with SP, ScalarProduct or Pair."""
        call = as_call(target)
        momenta = call.arguments if call else []
        if call and call.head == "Pair":
            momenta = [_momentum(argument, target) for argument in momenta]
        if len(momenta) not in (1, 2) or re.search(r"_(?!\w)|->", target):
            raise Fault(f"{brief(target)} is not read; set each product by itself, as in SPD[p, k] = s/2")
        self._set(momenta[0], momenta[-1], value, line)

    def set_mandelstam(self, arguments: list[str], line: int) -> None:
        """All momenta flow in: s = (p1+p2)^2 = (p3+p4)^2, t = (p1+p3)^2 = (p2+p4)^2, u = (p1+p4)^2 = (p2+p3)^2."""
        if len(arguments) != 11 or any("{" in argument or "->" in argument for argument in arguments):
            raise Fault(
                "SetMandelstam is read only as SetMandelstam[s, t, u, p1, p2, p3, p4, m1, m2, m3, m4]; "
                "set each product by itself, as in SPD[p, k] = s/2"
            )
        s, t, u, p1, p2, p3, p4, *masses = arguments
        for momentum, mass in zip((p1, p2, p3, p4), masses, strict=True):
            self._set(momentum, momentum, _squared(mass), line)
        for a, b, invariant in ((p1, p2, s), (p3, p4, s), (p1, p3, t), (p2, p4, t), (p1, p4, u), (p2, p3, u)):
            total = f"{a} + {b}" if b.isalnum() else f"{a} + ({b})"
            self._set(total, total, invariant, line)

    def clear(self, line: int) -> None:
        """`FCClearScalarProducts[]`. After the last amplitude it only tidies up."""
        if not self._has_expressions:
            self.products.clear()
        elif self.products:
            self._cleared_on = line

    def note_expression(self) -> None:
        """Notes an amplitude. Raises Fault if the products were cleared since an earlier one."""
        self._has_expressions = True
        self._require_not_cleared()

    def _set(self, a: str, b: str, value: str, line: int) -> None:
        self._require_not_cleared()
        first, second = sorted(" ".join(momentum.split()) for momentum in (a, b))
        key, value = f"SPD[{first}, {second}]", _in_mathematicas_notation(" ".join(value.split()))
        if self.products.setdefault(key, value).replace(" ", "") != value.replace(" ", ""):
            raise Fault(
                f"{brief(key)} was set to another value on line {self._lines[key]}; a job has one set of kinematics, "
                "so make a job for each"
            )
        self._lines[key] = line

    def _require_not_cleared(self) -> None:
        if self._cleared_on:
            raise Fault(
                f"the scalar products were cleared on line {self._cleared_on}, between amplitudes; a job has one set "
                "of kinematics, so make a job for each"
            )


def _squared(mass: str) -> str:
    if mass == "0":
        return "0"
    is_name = mass.isalnum() and mass[0].isalpha()
    return f"{mass}^2" if is_name else f"({mass})^2"


def _momentum(argument: str, target: str) -> str:
    """The p of `Momentum[p]` or `Momentum[p, D]`."""
    call = as_call(argument)
    if not call or call.head != "Momentum" or not call.arguments or call.arguments[1:] not in ([], ["D"], ["4"]):
        raise Fault(f"{brief(target)} is no product of two momenta in 4 or D dimensions, and cannot be set")
    return call.arguments[0]


def _in_mathematicas_notation(value: str) -> str:
    """A value without square brackets would be read in FORM's notation, where `I` is a symbol and `2 m` an error."""
    if _SAME_IN_BOTH_NOTATIONS.fullmatch(value) or is_mathematica(expression_text(value)):
        return value
    return f"Complex[{value}, 0]"
