"""The fields of a job as Python or TOML gives them, checked and brought to one form."""

from __future__ import annotations

import glob
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ...algebra.rational import Rational
from ..fault import Fault, brief, did_you_mean
from ..text.names import plain_name
from ..text.preparation import expression_text, is_mathematica
from ..text.spelling import ELEMENTARY, QUOTED, spelling
from ..text.syntax import parse

_LISTED = re.compile(r"(?:\[[^][]*\]|[^\s,])+")
_RANGE = re.compile(r"\b([^\W\d]+)([0-9]{1,2})\s*,\s*\.\.\.\s*,\s*\1([0-9]{1,2})\b")


def is_reserved(name: str) -> bool:
    """Whether a name is ours or FORM's, and so cannot be declared."""
    return name in ("d", "ep", "prop") or name.endswith(("_", "?"))


def text_of(value: object) -> str:
    """An expression given as text, as a number or as a SymPy expression. A float is the decimal that Python prints."""
    if isinstance(value, str):
        return value
    if any(kind.__module__.startswith("sympy.") for kind in type(value).__mro__):
        from ..notations.from_sympy import sympy_text

        return sympy_text(value)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return str(Rational.of(int(value.numerator)) / int(value.denominator))
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        return f"{text_of(value.real)}+({text_of(value.imag)})*i_"
    if isinstance(value, numbers.Number) and not isinstance(value, bool):
        text = str(value)
        if not re.fullmatch(r"[-+0-9.eE]+", text):
            raise Fault(f"{brief(text)} is not a finite number")
        return text
    if isinstance(value, Rational):
        return str(value)
    raise Fault(f"expected an expression or a number, not {brief(repr(value))}")


def expression_of(value: object) -> str:
    """The text of an expression as the parser takes it."""
    return expression_text(text_of(value))


def name_of(value: object) -> str:
    """The name of a vector, index, symbol or function."""
    name = substitution_key(value)
    return plain_name(name) if "(" in name else name


def substitution_key(value: object) -> str:
    """A name, or the spelling of a call such as MN[1]."""
    name = expression_text(text_of(value)).strip()
    if name.endswith((")", "]")) and (call := parse(name, is_mathematica(name))).kind == "call":
        if call.text in ELEMENTARY:
            raise Fault(f"{brief(name)} has its value already; replace a name in its argument")
        is_quoted_name = call.text in QUOTED and [part.kind for part in call.parts] == ["string"]  # FCGV["MZ"]
        if not is_quoted_name:
            return spelling(call)
        name = call.parts[0].text
    if not name.isidentifier() or not re.fullmatch(r"\w+", name):
        raise Fault(f"{brief(name)!r} is not a name: it takes letters, digits and _, and starts with a letter")
    if is_reserved(name):
        raise Fault(f"the name {brief(name)} is reserved: so are d, ep, prop and all names that end in _")
    return name


def names_of(values: object) -> tuple[str, ...]:
    """From a list, or from one text such as "k1, k2" or FORM's "k1,...,k4"."""
    if isinstance(values, str):
        values = _LISTED.findall(_RANGE.sub(_range, values))
    names = tuple(map(name_of, items_of(values)))
    if len(set(names)) < len(names):
        raise Fault(f"{next(name for name in names if names.count(name) > 1)} is listed twice")
    return names


def optional_names_of(values: object) -> tuple[str, ...]:
    """As `names_of`, with no names for None."""
    return () if values is None else names_of(values)


def _range(dots: re.Match[str]) -> str:
    """k1,...,k3 as k1,k2,k3. A range that runs backwards stays, and is refused as a name."""
    return ",".join(f"{dots[1]}{number}" for number in range(int(dots[2]), int(dots[3]) + 1)) or dots[0]


def items_of(values: object) -> list[Any]:
    """The items of a list. A single item may stand for its list."""
    if isinstance(values, Mapping):
        raise Fault("expected a list, not a table")
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str | bytes) else [values]


def table_of(values: object) -> Mapping[Any, Any]:
    """A mapping as it is, and an empty one for None."""
    if not isinstance(values, Mapping | None):
        raise Fault(f"expected a table of names and values, not {brief(repr(values))}")
    return values or {}


def loop_of(value: object) -> str:
    """The name of the loop momentum. A list must have one item."""
    names = names_of(value)
    if len(names) != 1:
        raise Fault("give one name: a second loop momentum makes two loops, and only one loop is supported")
    return names[0]


def lines_of(values: object) -> tuple[int, ...]:
    """The numbers of spin lines, sorted, each once."""
    lines = [text_of(value).strip() for value in items_of(values)]
    if not all(re.fullmatch(r"[0-9]{1,6}", line) for line in lines):
        raise Fault("expected the numbers of spin lines, as in [1, 2]")
    return tuple(sorted(set(map(int, lines))))


def patterns_of(values: object, folder: str) -> tuple[str, ...]:
    """Absolute patterns, from patterns that may be relative to `folder`."""
    paths = items_of(values)
    if not all(isinstance(path, str | os.PathLike) and "\0" not in str(path) for path in paths):
        raise Fault('expected paths or patterns, as in ["diagrams/*.frm"]')
    return tuple(os.path.join(glob.escape(os.path.abspath(folder)), os.path.expanduser(path)) for path in paths)


def choice_of(value: object, *choices: str) -> Any:
    """One of the choices, which may be written in any case and with spaces."""
    text = value.replace(" ", "").lower() if isinstance(value, str) else str(value)
    if text not in choices:
        options = " or ".join(f'"{choice}"' for choice in choices)
        raise Fault(f"expected {options}, not {brief(repr(value))}{did_you_mean(text, choices)}")
    return text


def optional_choice_of(value: object, *choices: str) -> Any:
    """As `choice_of`, but None stays None."""
    return None if value is None else choice_of(value, *choices)


def flag_of(value: object) -> bool:
    """True or False. Nothing else is taken, since the text "false" would count as true."""
    if not isinstance(value, bool):
        raise Fault(f"expected true or false, not {brief(repr(value))}")
    return value


def colour_of(value: object) -> str | int | None:
    """The N of SU(N): the name of a symbol, or an integer from 2."""
    if value is None:
        return None
    text = text_of(value).strip()
    if not re.fullmatch("[0-9]{1,6}", text):
        return name_of(text)
    if int(text) < 2:
        raise Fault(f'SU({text}) has no generators; give an integer from 2, or a symbol as in "N"')
    return int(text)


def colour_head(value: object) -> str:
    """What one of the user's own functions is."""
    heads = ("T_", "f_", "dsym_", "dA_", "dF_")
    if value not in heads:
        raise Fault(f"expected one of {', '.join(heads)}, not {brief(repr(value))}")
    return str(value)


def amplitude_name(value: object) -> str:
    """Any printable text that is not blank."""
    if not isinstance(value, str) or not value.strip() or not value.isprintable():
        raise Fault(f"{brief(repr(value))} cannot be the name of an amplitude")
    return value


def function_name(value: object) -> str:
    """The name of a propagator function. A FORM user's own `prop` may differ from ours."""
    return "prop" if value == "prop" else name_of(value)
