"""What the user asks for: `{"s": 2, "1/M": 4, "s,t": 2}`, or the same as the texts `s:2` of options."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ...algebra.expression import NAME
from ...core.layer_text import variables
from ...core.model import Header, Layers
from ...core.structure import PassedFunction
from ...errors import InputError
from ...results.calls import elementary, names_in, structures_of, tensor_names
from ..replaced import names_within, replacement
from ..symbols import SCALE

UNIT = 8
"""A small symbol is of the order t^8. Then m is t^4 if m^2 is small, and roots of roots are still whole powers of t."""

_HIGHEST_ORDER = 200
_SCALE = re.compile(rf"(1/)?({NAME.pattern}(?:[(\[].*[)\]])?)((?:\^|\*\*)2)?")
_COMMA_OUTSIDE_BRACKETS = re.compile(r",(?![^(\[]*[)\]])")
_NO_SCALES = {"d", "ep", "i_", "pi_", SCALE.name}


@dataclass(frozen=True)
class SeriesRequest:
    """One expansion, through the power `order`. Each symbol is multiplied by t to its weight."""

    text: str
    weights: Mapping[str, int]
    order: int


def read_requests(given: Mapping[str, int] | Iterable[str]) -> list[SeriesRequest]:
    """The expansions in the order in which they are made. Raises InputError for anything that is not one."""
    if isinstance(given, Mapping):
        pairs = list(given.items())
    elif isinstance(given, Iterable) and not isinstance(given, str | bytes):
        pairs = [_split(text) for text in given]
    else:
        raise InputError(f'series must map scales to orders, as {{"s": 2}} or {{"1/M": 4}} does, and is {given!r}')
    return [_request(text, order) for text, order in pairs]


def _split(option: object) -> tuple[str, int]:
    found = re.fullmatch(r"(.*):\s*(-?[0-9]{1,9})\s*", option) if isinstance(option, str) else None
    if not found:
        raise InputError(f"series {option!r}: write a scale and a whole order, as in s:2, 1/M:4 or s,t:2")
    return found[1], int(found[2])


def _request(text: object, order: object) -> SeriesRequest:
    if not isinstance(text, str):
        raise InputError(f'series {text!r}: give the scale as text, such as "s" or "1/M"')
    if not isinstance(order, int) or isinstance(order, bool) or abs(order) > _HIGHEST_ORDER:
        raise InputError(f"series {text}: the order must be a whole number up to {_HIGHEST_ORDER}, not {order!r}")
    text = "".join(text.split())
    weights = {}
    for scale in _COMMA_OUTSIDE_BRACKETS.split(text):
        if not (found := _SCALE.fullmatch(scale)):
            raise InputError(
                f"series {text}: {scale!r} is none of x, x^2, 1/x and 1/x^2 for a symbol x. For another limit, "
                'give its distance a name in the substitutions of the job, as in M = "m+x"'
            )
        name = found[2].replace("[", "(").replace("]", ")")
        if name in weights:
            raise InputError(f"series {text}: {name} stands twice")
        if name in _NO_SCALES:
            raise InputError(f"series {text}: {name} is no mass, invariant or parameter")
        weight = UNIT // 2 if found[3] else UNIT
        weights[name] = -weight if found[1] else weight
    return SeriesRequest(text, weights, order)


def scales_in(request: SeriesRequest, header: Header) -> dict[str, int]:
    """The weights under the names of a result, which calls MN(1) MN_1."""
    names = {spelling: name for name, spelling in header.calls.items()}
    return {names.get(name, name): weight for name, weight in request.weights.items()}


def weights_in(request: SeriesRequest, header: Header) -> dict[str, int]:
    """Those of the scales and of their square roots, which a master may hold."""
    weights = scales_in(request, header)
    roots = {}
    for name, spelling in header.calls.items():
        call = PassedFunction.read(spelling)
        if elementary(call.name, call.arguments) == "sqrt" and call.arguments[0] in weights:
            roots[name] = weights[call.arguments[0]] // 2
    return roots | weights


def check_requests(requests: Iterable[SeriesRequest], layers: Layers) -> None:
    """Refuses a scale that the result does not have, or has inside a function that cannot be expanded."""
    header = layers.header
    factors = [factor for structure in structures_of(layers) for factor in structure.factors(header.vectors)]
    functions = [factor for factor in factors if isinstance(factor, PassedFunction)]
    for request in requests:
        _refuse_unknown_scales(request, layers, functions)
        _refuse_unknown_functions(request, layers, functions)
        _refuse_functions_in_masters(request, layers)


def _refuse_unknown_scales(request: SeriesRequest, layers: Layers, functions: Iterable[PassedFunction]) -> None:
    header = layers.header
    texts = [*header.products.values(), *header.calls.values(), *map(str, functions)]
    names = {*variables(layers), *names_within(" ".join(texts), header)} - _NO_SCALES - tensor_names(header)
    known = {name for name in names if replacement(name, header) is None}
    for name in sorted(scales_in(request, header).keys() - known - set(header.calls)):
        if value := replacement(name, header):
            raise InputError(f"series {request.text}: the job replaces {name} by {value}")
        listed = ", ".join(sorted(known)) or "none"
        raise InputError(f"series {request.text}: the result has no symbol {name}. Its symbols are: {listed}")


def _refuse_unknown_functions(request: SeriesRequest, layers: Layers, functions: Iterable[PassedFunction]) -> None:
    """Such as F(s), in a structure or under a name. One that is inside an elementary function is met later."""
    header = layers.header
    scales = weights_in(request, header).keys()
    names = [name for name in variables(layers) if name in header.calls and name not in scales]
    for call in [*(PassedFunction.read(header.calls[name]) for name in names), *functions]:
        inside = names_within(str(call), header) & scales
        if inside and not elementary(call.name, call.arguments):
            raise InputError(
                f"series {request.text}: cannot expand {call}, an unknown function of {min(inside)}. "
                "Give it a name of its own in the job, or take it out of the amplitude"
            )


def _refuse_functions_in_masters(request: SeriesRequest, layers: Layers) -> None:
    """The differential equations need arguments that are rational in t."""
    header = layers.header
    scales = weights_in(request, header).keys()
    for master in layers.masters.values():
        for name in names_in(" ".join(master.arguments)):
            call = header.calls.get(name, "")
            if name not in scales and (inside := names_within(call, header) & scales):
                raise InputError(
                    f"series {request.text}: cannot expand {master.name} with {call} in an argument. "
                    f"Make that function a symbol, and write {min(inside)} in terms of it"
                )
