"""Points: exact values for symbols, calls, products and four-vectors, which may follow from each other."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple, TypeAlias

from ...algebra.rational import IMAGINARY_UNIT, ZERO, Rational
from ...errors import InputError, InputWarning
from .. import limits
from ..fault import Fault, brief, did_you_mean, reporting_faults
from ..files import display_name, read_text
from ..job.fields import text_of
from ..text.decoding import replace_look_alikes
from ..text.preparation import expression_text, is_mathematica
from ..text.syntax import Syntax
from .formula import calculated, formula, is_elementary, operands, spelling
from .irrational import EULER_GAMMA, IMAGINARY, PI, Undefined

At: TypeAlias = Mapping[Any, object] | Iterable[str | os.PathLike[str]] | str | os.PathLike[str]
FourVector = tuple[Rational, ...]
"""Upper components: energy, then x, y and z."""

_SEPARATOR = re.compile(r"[][(){}]|[,;\n]")
_DEPTH_CHANGE = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}
_HINTS = {
    **dict.fromkeys(("i", "I", "j"), "; the imaginary unit is i_, or j after a number"),
    **dict.fromkeys(("pi", "PI", "π"), "; the number is pi_"),
    "E": "; Euler's number is exp(1)",
}


class UndefinedValueError(InputError):
    """A value is well-formed, but divides by zero or is infinite."""


@dataclass(frozen=True)
class Point:
    """Exact numbers and four-vectors by their keys, spelled with round brackets, and `a.b` in the order written."""

    values: Mapping[str, Rational]
    vectors: Mapping[str, FourVector]
    shared: frozenset[str] = field(default=frozenset(), compare=False)  # keys from files, which may serve many jobs
    auxiliary: frozenset[str] = field(default=frozenset(), compare=False)  # keys that other values are made of


class TypedNumber(NamedTuple):
    """One number as it was typed."""

    place: str
    text: str
    syntax: Syntax

    @staticmethod
    def of(value: object, place: str) -> TypedNumber:
        """Parses a text or a number. Raises InputError, which starts with `place`."""
        with reporting_faults(place):
            text = expression_text(text_of(value))
        with reporting_faults(place, text):
            return TypedNumber(place, text, formula(text))

    @property
    def needs(self) -> set[str]:
        """The keys of a point that it may use."""
        keys = {spelling(part) for part in operands(self.syntax)}
        vectors = {name for key in keys for name in key.split(".")}
        return keys | set(map(reversed_product, keys)) | vectors

    def at(self, point: Point) -> Rational:
        """The exact value. Raises InputError if the point lacks a name, and UndefinedValueError if it is infinite."""
        try:
            with reporting_faults(self.place, self.text):
                return calculated(self.syntax, lambda operand: self._operand(operand, point))
        except InputError as error:
            if isinstance(error.__context__, Undefined):
                raise UndefinedValueError(*error.args) from None
            raise

    def _operand(self, operand: Syntax, point: Point) -> Rational:
        key = spelling(operand)
        for written in (key, reversed_product(key)):
            if written in point.values:
                return point.values[written]
        factors = key.split(".")
        if len(factors) == 2 and all(name in point.vectors for name in factors):
            return minkowski(*(point.vectors[name] for name in factors))
        if key in point.vectors:
            raise Fault(f"expected a number, but {key} is a vector; write each component, or a product {key}.{key}")
        if key == "Pi":
            return PI
        if key == "EulerGamma":
            return EULER_GAMMA
        if key == "I" and is_mathematica(self.text):
            return IMAGINARY
        hint = _HINTS.get(key) or did_you_mean(key, point.values)
        raise Fault(f"expected a number, but it holds {brief(key)}, which has no value in the point{hint}")


class _Entry(NamedTuple):
    """One assignment as it was given."""

    file: str  # "" for none
    place: str  # the start of a message
    key: str
    value: object


class Assignment(NamedTuple):
    """The right side of one `name=value`."""

    file: str  # "" for none
    components: tuple[TypedNumber, ...]  # one, or four

    @property
    def texts(self) -> list[str]:
        """The components as they were typed."""
        return [component.text for component in self.components]

    @property
    def needs(self) -> set[str]:
        """The keys of a point that it may use."""
        return {key for component in self.components for key in component.needs}

    def at(self, point: Point) -> tuple[Rational, ...]:
        """The value of each component."""
        return tuple(component.at(point) for component in self.components)


class Assignments:
    """A point before its values are worked out: from a mapping, or from texts `name=value` and paths of point files.

    A text without `=` is a path. A vector is four numbers in brackets. A later text or file overrides an earlier file.
    """

    def __init__(self, at: At) -> None:
        self._assigned: dict[str, Assignment] = {}
        self._repeated: list[tuple[Assignment, Assignment]] = []
        for file, place, written, value in _entries(at):
            key = read_key(written, place)
            assignment = Assignment(file, _components(value, f"{place}value of {key}", is_product="." in key))
            earlier = self._assigned.pop(key, None) or self._assigned.pop(reversed_product(key), None)
            if earlier and earlier.file == file:
                self._repeated.append((earlier, assignment))
            elif earlier and not earlier.file and earlier.texts != assignment.texts:
                cause = f"this replaces the value of {key} given before; to keep that, give the file first"
                warnings.warn(place + cause, InputWarning, stacklevel=2)
            self._assigned[key] = assignment
        self._needs = {key: assignment.needs for key, assignment in self._assigned.items()}

    def __iter__(self) -> Iterator[str]:
        return iter(self._assigned)

    def point(self, scanned: Mapping[str, Rational] | None = None) -> Point:
        """The values. Those in `scanned` replace the assigned ones, and the others follow them."""
        values = dict(scanned or {})
        vectors: dict[str, FourVector] = {}
        needs = {key: needed & self._needs.keys() for key, needed in self._needs.items() if key not in values}
        shared = frozenset(key for key in needs if self._assigned[key].file)
        point = Point(values, vectors, shared, frozenset().union(*self._needs.values()))
        try:
            order = [key for key in TopologicalSorter(needs).static_order() if key in needs]
        except CycleError as error:
            raise InputError(f"the values of the point go round in a circle: {' -> '.join(error.args[1])}") from None
        for key in order:
            components = self._assigned[key].at(point)
            if len(components) == 1:
                values[key] = components[0]
            else:
                vectors[key] = components
        for earlier, later in self._repeated:
            if earlier.at(point) != later.at(point):
                raise InputError(f"{later.components[0].place}: it is given twice, with different values")
        return point


def read_point(at: At) -> Point:
    """The point that a mapping, texts `name=value` or point files give. Raises InputError for a bad one."""
    return Assignments(at).point()


def read_number(value: object) -> Rational:
    """Text such as `80.4`, `5/4`, `6400-160j` or `sqrt(2)`, or a number. A float is the decimal it prints as."""
    return TypedNumber.of(value, "number").at(Point({}, {}))


def read_key(written: str, place: str = "") -> str:
    """The spelling of a symbol, a vector, a call or a product."""
    text = _unquoted(expression_text(written)).replace('\\"', '"')
    problem = f"{place}{brief(written.strip())!r} is not a symbol, a vector, a call or a product a.b"
    try:
        syntax = formula(text, square_is_round="(" in text)
    except (Fault, RecursionError):
        raise InputError(problem) from None
    if syntax.kind == "power":
        raise InputError(f"{problem}; give a symbol unsquared, and the square of a vector as k.k")
    factors = syntax.parts if syntax.kind == "dot" else (syntax,)
    if len(factors) > 2 or any(factor.kind not in ("name", "call") or "." in spelling(factor) for factor in factors):
        raise InputError(problem)
    key = spelling(syntax)
    if key in ("d", "ep", IMAGINARY_UNIT) or (is_elementary(syntax) and not any(operands(syntax))):
        raise InputError(f"{place}{key} cannot be given a value")
    return key


def reversed_product(key: str) -> str:
    """`b.a` for `a.b`. Any other key stays as it is."""
    return ".".join(reversed(key.split(".")))


def minkowski(a: FourVector, b: FourVector) -> Rational:
    """The product in the metric (+, -, -, -)."""
    return a[0] * b[0] - sum((x * y for x, y in zip(a[1:], b[1:], strict=True)), ZERO)


def _entries(assignments: object) -> Iterator[_Entry]:
    """Each assignment, in the order given."""
    if isinstance(assignments, Mapping):
        yield from (_Entry("", "", str(key), value) for key, value in assignments.items())
        return
    items = assignments if isinstance(assignments, Iterable) and not isinstance(assignments, str) else [assignments]
    for item in items:
        if isinstance(item, str) and "=" in item and not os.path.isfile(item):
            yield from (_Entry("", "", key, value) for _, key, value in _assignments(replace_look_alikes(item), ""))
        elif isinstance(item, str) and item != "-" and not os.path.exists(item):
            raise InputError(f"{brief(item)!r} is neither of the form name=value nor a point file")
        elif isinstance(item, str | os.PathLike):
            yield from _file_entries(item)
        else:
            raise InputError(f"expected name=value, a mapping or the path of a point file, not {brief(repr(item))}")


def _file_entries(path: str | os.PathLike[str]) -> Iterator[_Entry]:
    """The assignments of a point file: a JSON object, or lines `name=value` with comments after #."""
    file, text = display_name(path), replace_look_alikes(read_text(path, limits.CHARACTERS))
    if not text.strip():
        raise InputError(f"{file}: the point file is empty")
    if text.lstrip().startswith("{"):
        import json

        try:
            pairs = json.loads(text, parse_float=str, parse_int=str, object_pairs_hook=list)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{file}: not valid JSON: {error}") from None
        yield from (_Entry(file, f"{file}: ", key, value) for key, value in pairs)
    else:
        for line, key, value in _assignments(re.sub(r"#.*", "", text), file):
            yield _Entry(file, f"{file}, line {line}: ", key, value)


def _assignments(text: str, file: str) -> Iterator[tuple[int, str, str]]:
    """The line, the key and the value of each `name=value` in a text."""
    for line, part in split_outside(text):
        key, equals, value = part.partition("=")
        if equals:
            yield line, key, value
        elif part.strip():
            hint = "; the decimal mark is a point, and a vector goes in brackets" if part.strip()[0].isdigit() else ""
            place = f"{file}, line {line}: " if file else ""
            raise InputError(f"{place}expected name=value, not {brief(part.strip())!r}{hint}")


def split_outside(text: str, separators: str = ",;\n") -> Iterator[tuple[int, str]]:
    """The parts between separators outside brackets, each with its line."""
    start, depth, line = 0, 0, 1
    for mark in _SEPARATOR.finditer(text):
        depth += _DEPTH_CHANGE.get(mark[0], 0)
        if depth <= 0 and mark[0] in separators:
            yield line, text[start : mark.start()]
            line += text.count("\n", start, mark.end())
            start = mark.end()
    yield line, text[start:]


def _components(value: object, place: str, is_product: bool) -> tuple[TypedNumber, ...]:
    """One formula for a number, and four for a vector."""
    if isinstance(value, str):
        text = _unquoted(value)
        if "," in text and _is_bracketed(text):
            text = text[1:-1].strip().removesuffix(",")
        value = [_unquoted(part) for _, part in split_outside(text, ",")]
    if isinstance(value, Mapping | Set | bytes | bytearray):
        raise InputError(f"{place}: expected a number or a list of four, not the {type(value).__name__} {brief(value)}")
    items = list(value) if isinstance(value, Iterable) else [value]
    if len(items) != 1 and (len(items) != 4 or is_product):
        raise InputError(
            f"{place}: expected one number or a vector of four, not {len(items)}; the decimal mark is a point"
        )
    return tuple(TypedNumber.of(item, place) for item in items)


def _is_bracketed(text: str) -> bool:
    """Whether the text starts with a bracket that its last character closes."""
    depth = 0
    for mark in _SEPARATOR.finditer(text):
        depth += _DEPTH_CHANGE.get(mark[0], 0)
        if depth == 0:
            return mark.end() == len(text) and text[0] + text[-1] in ("()", "[]", "{}")
    return False


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1].strip() if text[:1] + text[-1:] in ('""', "''") else text
