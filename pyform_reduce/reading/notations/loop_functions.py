"""One-loop functions under the names that LoopTools, FormCalc, Package-X and FeynCalc give them, in either notation.

Each is a multiple of one Passarino-Veltman coefficient. With r pairs of zeros and n_i indices i, that of N lines is

    T = (-1)^(N+r+n) / 2^r * Gamma(N-2-r+ep) * Int dx delta(1 - sum x) * prod x_i^n_i * Delta^(2+r-N-ep),
    Delta = sum x_i m_i^2 - sum_{i<j} x_i x_j s_ij - i0,    n = sum n_i.

A line that stands w times gives a factor x^(w-1)/(w-1)!, which is how derivatives and raised powers are written.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import repeat
from math import comb, prod

from ...algebra.arguments import invariant_pairs, letter, line_count
from ...algebra.rational import ZERO, Rational
from .. import limits
from ..fault import Fault, brief
from ..meaning import scalars
from ..meaning.factor import Factor, scalar
from ..meaning.leaves import coefficient_arity
from ..meaning.meaning import Meaning, arguments
from ..meaning.products import product
from ..text.syntax import Syntax
from .options import take_option, without_options

_SIMPLIFICATIONS = dict.fromkeys(
    ("A0ToB0", "B0Real", "B0Unique", "BReduce", "PaVeAutoOrder", "PaVeAutoReduce"), ("True", "False")
)
"""FeynCalc's options that choose how it rewrites a function, and leave its value alone."""

_MOST_LINES = 10  # an index of a coefficient is one digit


def loop_function(meaning: Meaning, call: Syntax) -> Factor:
    """The value of a call whose name is among HEADS. Raises Fault for those that are refused."""
    if call.text in _REFUSED:
        raise Fault(f"{call.text} is not read: {_REFUSED[call.text]}", call.start)
    return _READ[call.text](meaning, call)


def _named(meaning: Meaning, call: Syntax) -> Factor:
    """`B0`, `DB1` and so on. LoopTools ends a name in C for complex masses, which every function here takes."""
    return _function(meaning, call.text.removesuffix("C"), without_options(call, _SIMPLIFICATIONS).parts)


def _by_identifier(meaning: Meaning, call: Syntax) -> Factor:
    """`B0i[bb1, ...]` is B1, and `B0i[dbb1, ...]` is DB1."""
    family = call.text[0]
    prefix = family.lower() * 2
    written = call.parts[0].text if call.parts and call.parts[0].kind == "name" else ""
    is_derivative = family == "B" and written.startswith("d")
    match = re.fullmatch(prefix + "([0-9]+)", written[1:] if is_derivative else written)
    if not match:
        raise Fault(f"the first argument of {call.text} names a coefficient, as {prefix}0 or {prefix}00", call.start)
    return _function(meaning, ("DB" if is_derivative else family) + match[1], call.parts[1:])


def _function(meaning: Meaning, name: str, parts: Sequence[Syntax]) -> Factor:
    """A coefficient, or a derivative such as DB00.

    The derivative of Delta by s is -x0 x1. So d/ds adds an index 1 and repeats line 0:
    DB0(s,a,b) = C1(s,s,0,a,b,a) and DB00(s,a,b) = C001(s,s,0,a,b,a), for any d.
    """
    if not name.startswith("DB"):
        return meaning.coefficient(name, parts)
    values = [meaning.rational(part, f"an argument of {name}") for part in parts]
    if len(values) != 3:
        raise Fault(f"{brief(name)} takes 3 arguments, p^2 and two squared masses, not {len(values)}")
    meaning.leaves.coefficient(name[1:], values)  # refuses indices that no two-point function has
    s, first, second = values
    digits = "" if name == "DB0" else name[2:]
    return meaning.leaves.coefficient(f"C{digits}1", [s, s, ZERO, first, second, first])


def _pave(meaning: Meaning, call: Syntax) -> Factor:
    """FeynCalc's `PaVe[i, j, ..., {invariants}, {squared masses}]`."""
    parts = without_options(call, _SIMPLIFICATIONS).parts
    indices, lists = parts[:-2], parts[-2:]
    digits = [part.text for part in indices if part.kind == "number" and len(part.text) == 1]
    if not digits or len(digits) < len(indices) or any(part.kind != "list" for part in lists) or not lists[1].parts:
        raise Fault("write PaVe[i, j, ..., {invariants}, {squared masses}]")
    invariants, masses = lists[0].parts, lists[1].parts
    limits.require(len(masses), limits.LEGS, "legs")
    return meaning.coefficient(letter(len(masses)) + "".join(digits), invariants + masses)


def _package_x_scalar(meaning: Meaning, call: Syntax) -> Factor:
    """Package-X's `ScalarC0` and `ScalarD0`, whose masses are not squared."""
    name = call.text.removeprefix("Scalar")
    parts = arguments(call, coefficient_arity(name), usage=f"{call.text}[invariants, masses], with unsquared masses")
    return meaning.leaves.coefficient(name, _with_squared_masses(meaning, parts, line_count(name)))


def _package_x(meaning: Meaning, call: Syntax) -> Factor:
    """`PVC[r, n1, n2, s1, s12, s2, m0, m1, m2]` has r pairs of zeros, n1 ones and n2 twos."""
    family = call.text[-1].upper()
    lines = line_count(family)
    powers, rest = take_option(call, "Weights")
    counts = ", ".join(["r", *(f"n{line}" for line in range(1, lines))])
    parts = arguments(
        without_options(rest, {"Dimensions": ("4",)}),
        lines + coefficient_arity(family),
        usage=f"{call.text}[{counts}, invariants, masses], with unsquared masses",
    )
    values = _with_squared_masses(meaning, parts[lines:], lines)
    metrics, *raised = (_count(part, f"an index of {call.text}", least=0) for part in parts[:lines])
    weights = _weights(powers, lines) if powers else [1] * lines
    digits = "00" * metrics + "".join(str(line) * times for line, times in enumerate(raised, 1))
    coefficient = meaning.leaves.coefficient(letter(sum(weights)) + (digits or "0"), _repeated(values, weights))
    # The n indices of a line stand on one of its w copies, which gives x^(n+w-1) n!/(n+w-1)! for x^(n+w-1)/(w-1)!.
    multiple = prod(comb(n + w - 1, n) for n, w in zip(raised, weights[1:], strict=True))
    return product([scalar(Rational.of(multiple)), coefficient]) if multiple > 1 else coefficient


def _with_squared_masses(meaning: Meaning, parts: Sequence[Syntax], lines: int) -> list[Rational]:
    invariants = [meaning.rational(part, "an invariant") for part in parts[:-lines]]
    return invariants + [scalars.power(meaning.rational(part, "a mass"), 2) for part in parts[-lines:]]


def _count(syntax: Syntax, role: str, least: int) -> int:
    if syntax.kind != "number" or not re.fullmatch("[0-9]{1,2}", syntax.text) or int(syntax.text) < least:
        raise Fault(f"{role} must be an integer from {least} to 99", syntax.start)
    return int(syntax.text)


def _weights(syntax: Syntax, lines: int) -> list[int]:
    if syntax.kind != "list" or len(syntax.parts) != lines:
        raise Fault(f"Weights is a list with the powers of the {lines} propagators", syntax.start)
    weights = [_count(part, "a weight", least=1) for part in syntax.parts]
    limits.require(sum(weights), _MOST_LINES, "powers of propagators in Weights", syntax.start)
    return weights


def _repeated(values: Sequence[Rational], weights: Sequence[int]) -> list[Rational]:
    """The arguments of a function in which line i stands weights[i] times. The copies come last."""
    count = len(weights)
    invariants = dict(zip(map(frozenset, invariant_pairs(count)), values[:-count], strict=True))
    masses = values[-count:]
    lines = list(range(count))
    for line, weight in enumerate(weights):
        lines.extend(repeat(line, weight - 1))
    # No momentum flows between two copies of a line, so their invariant is 0.
    between = [invariants.get(frozenset({lines[i], lines[j]}), ZERO) for i, j in invariant_pairs(len(lines))]
    return between + [masses[line] for line in lines]


def _with_complex(*names: str) -> list[str]:
    return [*names, *(name + "C" for name in names)]


_READ: dict[str, Callable[[Meaning, Syntax], Factor]] = {
    **dict.fromkeys(_with_complex("A0", "A00", "B0", "B1", "B00", "B11", "B001", "B111", "C0", "D0", "E0"), _named),
    **dict.fromkeys(_with_complex("DB0", "DB1", "DB00", "DB11", "DB001"), _named),
    **dict.fromkeys(_with_complex("A0i", "B0i", "C0i", "D0i", "E0i", "F0i"), _by_identifier),
    **dict.fromkeys(("PVA", "PVB", "PVC", "PVD", "PaXpvA", "PaXpvB", "PaXpvC", "PaXpvD"), _package_x),
    **dict.fromkeys(("ScalarC0", "ScalarD0"), _package_x_scalar),
    "PaVe": _pave,
}
_REFUSED = {
    **dict.fromkeys(
        _with_complex(*(family + verb for family in "ABCDEF" for verb in ("get", "put", "val"))),
        "it goes through LoopTools' cache; name the coefficient, as in C0i[cc12, ...]",
    ),
    **dict.fromkeys(
        ("Acut", "Bcut", "Ccut", "Dcut", "Ecut", "Fcut", "Amas", "Bmas", "Cmas", "Dmas", "Emas", "Fmas"),
        "it belongs to FormCalc's OPP method; leave out the option OPP of CalcFeynAmp",
    ),
    **dict.fromkeys(
        ("DiscB", "PaXDiscB", "ScalarC0IR6", "ScalarD0IR12", "ScalarD0IR13", "ScalarD0IR16"),
        "it is only a part of a loop function; give the expression as it was before LoopRefine or PaXEvaluate",
    ),
    **dict.fromkeys(
        ("pvA", "pvA0", "pvB", "pvb", "pvC", "pvC0", "pvC0IR6"),
        "it belongs to Package-X 1, which orders arguments differently; write PVA, PVB, PVC or ScalarC0",
    ),
    "PVX": "write the function as E0i[ee0, ...] with squared masses, or give its integrand",
    "GenPaVe": "write PaVe[i, j, ..., {invariants}, {squared masses}], or give its integrand",
    "GLI": "its propagators are in its topology; apply FCLoopFromGLI in FeynCalc first",
}

HEADS = frozenset(_READ.keys() | _REFUSED.keys())
"""Every name that `loop_function` reads or refuses."""
