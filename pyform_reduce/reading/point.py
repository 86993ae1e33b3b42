"""Exact numbers, and points: values for symbols, products and four-vectors."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from ..algebra.rational import IMAGINARY_UNIT, Rational
from ..errors import InputError
from . import limits
from .characters import NAME, expression_text, plain
from .declarations import Declarations
from .fault import Fault, brief, reported
from .fields import text_of
from .files import read_text, shown
from .notations.form import FormNotation
from .syntax import parse

_NUMBERS = FormNotation(Declarations("", (), {}, {}, (), frozenset()))
_KEY = re.compile(rf"({NAME.pattern})(?:\s*\.\s*({NAME.pattern})|\s*(\^|\*\*)\s*(?:2|\(2\)))?")
_SEPARATOR = re.compile(r"[][(){}]|[,;\n]")


@dataclass(frozen=True)
class Point:
    values: Mapping[str, Rational]  # of symbols, and of products `a.b` in the order written; complex ones hold `i_`
    vectors: Mapping[str, tuple[Rational, ...]]  # upper components: energy, then x, y and z


def read_number(value: object) -> Rational:
    """Text such as `80.4`, `5/4`, `1e-3`, `6400-160j` or `1+i_`, or a number. A float is the decimal it prints as."""
    return _number(value, "number")


def read_point(assignments: Iterable[str | os.PathLike[str]] | Mapping[str, object] | str | os.PathLike[str]) -> Point:
    """From a mapping, or from texts `name=value` and paths of point files. A text without `=` is a path.

    A vector's value is four numbers in brackets. A later text or file overrides an earlier file.
    """
    values: dict[str, Rational] = {}
    vectors: dict[str, tuple[Rational, ...]] = {}
    origins: dict[frozenset[str], tuple[str, str]] = {}
    for origin, place, key, value in _entries(assignments):
        name = _name(key, place)
        identity = frozenset(name.split(".")) | {"." * ("." in name)}
        place = f"{place}value of {name}"
        components = _components(value, place)
        if identity in origins:
            earlier_origin, earlier_name = origins[identity]
            earlier = vectors.pop(earlier_name, None) or (values.pop(earlier_name),)
            if earlier_origin == origin and earlier != components:
                raise InputError(f"{place}: it is given twice, with different values")
        origins[identity] = origin, name
        if len(components) == 1:
            values[name] = components[0]
        elif len(components) == 4 and "." not in name:
            vectors[name] = components
        else:
            raise InputError(
                f"{place}: expected one number or a vector of four, not {len(components)}; the decimal mark is a point"
            )
    return Point(values, vectors)


def _entries(assignments: object) -> Iterator[tuple[str, str, str, object]]:
    """The file ("" for none), the start of a message, the key and the value of each assignment."""
    if isinstance(assignments, Mapping):
        yield from (("", "", str(key), value) for key, value in assignments.items())
        return
    items = assignments if isinstance(assignments, Iterable) and not isinstance(assignments, str) else [assignments]
    for item in items:
        if isinstance(item, str) and "=" in item and not os.path.isfile(item):
            yield from (("", "", key, value) for _, key, value in _assignments(plain(item), ""))
        elif isinstance(item, str) and item != "-" and not os.path.exists(item):
            raise InputError(f"{brief(item)!r} is neither of the form name=value nor a point file")
        elif isinstance(item, str | os.PathLike):
            yield from _file_entries(item)
        else:
            raise InputError(f"expected name=value, a mapping or the path of a point file, not {brief(repr(item))}")


def _file_entries(path: str | os.PathLike[str]) -> Iterator[tuple[str, str, str, object]]:
    file, text = shown(path), plain(read_text(path, limits.CHARACTERS))
    if not text.strip():
        raise InputError(f"{file}: the point file is empty")
    if text.lstrip().startswith("{"):
        import json

        try:
            pairs = json.loads(text, parse_float=str, parse_int=str, object_pairs_hook=list)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{file}: not valid JSON: {error}") from None
        yield from ((file, f"{file}: ", key, value) for key, value in pairs)
    else:
        for line, key, value in _assignments(re.sub(r"#.*", "", text), file):
            yield file, f"{file}, line {line}: ", key, value


def _assignments(text: str, file: str) -> Iterator[tuple[int, str, str]]:
    for line, part in _split(text):
        key, equals, value = part.partition("=")
        if equals:
            yield line, key, value
        elif part.strip():
            hint = "; the decimal mark is a point, and a vector goes in brackets" * part.strip()[0].isdigit()
            place = f"{file}, line {line}: " * bool(file)
            raise InputError(f"{place}expected name=value, not {brief(part.strip())!r}{hint}")


def _split(text: str, separators: str = ",;\n") -> Iterator[tuple[int, str]]:
    """The parts between separators outside brackets, each with its line."""
    start, depth, line = 0, 0, 1
    for mark in _SEPARATOR.finditer(text):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if depth <= 0 and mark[0] in separators:
            yield line, text[start : mark.start()]
            line += text.count("\n", start, mark.end())
            start = mark.end()
    yield line, text[start:]


def _name(key: str, place: str) -> str:
    match = _KEY.fullmatch(_unquoted(expression_text(key)))
    if not match or match[3]:
        hint = "; give a symbol unsquared, and the square of a vector as k.k" if match else ""
        raise InputError(f"{place}{brief(key.strip())!r} is not a symbol, a vector or a product a.b{hint}")
    if match[0] in ("d", "ep", IMAGINARY_UNIT):
        raise InputError(f"{place}{match[0]} cannot be given a value")
    return f"{match[1]}.{match[2]}" if match[2] else match[1]


def _components(value: object, place: str) -> tuple[Rational, ...]:
    if isinstance(value, str):
        text = _unquoted(value)
        if "," in text and text[:1] + text[-1:] in ("()", "[]", "{}"):
            text = text[1:-1].strip().removesuffix(",")
        value = [_unquoted(part) for _, part in _split(text, ",")]
    return tuple(_number(item, place) for item in (value if isinstance(value, Iterable) else [value]))


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1].strip() if text[:1] + text[-1:] in ('""', "''") else text


def _number(value: object, place: str) -> Rational:
    with reported(place):
        text = expression_text(text_of(value))
    with reported(place, text):
        syntax = parse(text, mathematica=False)
        for part in syntax.walk():
            if part.kind in ("name", "call") and part.text != IMAGINARY_UNIT:
                hint = "; the imaginary unit is i_, or j after a number" * (part.text in ("i", "I", "j"))
                raise Fault(f"expected a number, but it holds {brief(part.text)}{hint}", part.start)
        number = _NUMBERS.rational(syntax, "a number")
    conjugate = Rational(number.ring, number.denominator).substitute(
        {IMAGINARY_UNIT: -Rational.variable(IMAGINARY_UNIT)}
    )
    factor = conjugate.parts_in(number.ring)[0]  # makes the denominator real
    return Rational(number.ring, number.numerator * factor, number.denominator * factor)
